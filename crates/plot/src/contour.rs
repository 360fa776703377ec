//! Smooth densities of samples in the unit square, and their contours.

use std::collections::BTreeMap;

/// Cells along each side.
pub(crate) const CELLS: usize = 72;

/// The kernel is the samples' own covariance, scaled by the square of this, so a thin ridge stays thin.
const BANDWIDTH: f64 = 0.17;

/// Bounds on its width along each axis, in cells.
const KERNEL_CELLS: [f64; 2] = [0.7, 3.0];

fn cell_of(x: f64) -> Option<usize> {
    (0.0..=1.0).contains(&x).then(|| ((x * CELLS as f64) as usize).min(CELLS - 1))
}

fn covariance(first: &[f64], second: &[f64]) -> f64 {
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let means = [mean(first), mean(second)];
    first.iter().zip(second).map(|(x, y)| (x - means[0]) * (y - means[1])).sum::<f64>() / first.len() as f64
}

fn kernel_width(values: &[f64]) -> f64 {
    let cells = BANDWIDTH * covariance(values, values).sqrt() * CELLS as f64;
    if cells.is_nan() { KERNEL_CELLS[0] } else { cells.clamp(KERNEL_CELLS[0], KERNEL_CELLS[1]) }
}

/// The density in each cell, as a share of its highest. Near an edge only the kernel inside counts, as priors end there.
pub(crate) fn marginal(values: &[f64]) -> Vec<f64> {
    let (mut counts, width) = ([0.0; CELLS], kernel_width(values));
    values.iter().filter_map(|&x| cell_of(x)).for_each(|cell| counts[cell] += 1.0);
    let smooth = |cell: usize| {
        let kernel = (0..CELLS).map(|other| (-0.5 * ((other as f64 - cell as f64) / width).powi(2)).exp());
        kernel.clone().zip(counts).map(|(weight, count)| weight * count).sum::<f64>() / kernel.sum::<f64>()
    };
    let density: Vec<f64> = (0..CELLS).map(smooth).collect();
    let highest = density.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    density.into_iter().map(|value| value / highest).collect()
}

/// A density over the cells, row by row.
pub(crate) struct Joint(Vec<f64>);

impl Joint {
    pub(crate) fn new(x: &[f64], y: &[f64]) -> Self {
        let mut counts = vec![0.0; CELLS * CELLS];
        x.iter()
            .zip(y)
            .filter_map(|(&x, &y)| Some(cell_of(y)? * CELLS + cell_of(x)?))
            .for_each(|cell| counts[cell] += 1.0);
        let widths = [kernel_width(x), kernel_width(y)];
        // The kernel is no thinner than the cells can show.
        let most = (1.0 - KERNEL_CELLS[0].powi(2) / (widths[0] * widths[1])).max(0.0);
        let rho = (covariance(x, y) / (covariance(x, x) * covariance(y, y)).sqrt().max(f64::MIN_POSITIVE))
            .max(-most)
            .min(most);
        let reach = widths.map(|width| (2.5 * width).ceil() as isize);
        let (mut sums, mut weights) = (vec![0.0; CELLS * CELLS], vec![0.0; CELLS * CELLS]);
        for (across, up) in
            (-reach[0]..=reach[0]).flat_map(|across| (-reach[1]..=reach[1]).map(move |up| (across, up)))
        {
            let (u, v) = (across as f64 / widths[0], up as f64 / widths[1]);
            let weight = (-0.5 * (u * u - 2.0 * rho * u * v + v * v) / (1.0 - rho * rho)).exp();
            let inside = |shift: isize| (-shift).max(0)..CELLS as isize - shift.max(0);
            for cell in
                inside(up).flat_map(|row| inside(across).map(move |column| row * CELLS as isize + column))
            {
                sums[cell as usize] += weight * counts[(cell + up * CELLS as isize + across) as usize];
                weights[cell as usize] += weight;
            }
        }
        Self(sums.iter().zip(weights).map(|(sum, weight)| sum / weight).collect())
    }

    /// The closed contours around the densest cells that hold this share, each with its inside on the left.
    pub(crate) fn contours(&self, share: f64) -> Vec<Vec<(f64, f64)>> {
        let mut sorted = self.0.clone();
        sorted.sort_by(|left, right| right.total_cmp(left));
        let mut left = share * sorted.iter().sum::<f64>();
        let level = sorted.into_iter().find(|value| {
            left -= value;
            left <= 0.0
        });
        let level = level.unwrap_or(0.0).max(f64::MIN_POSITIVE);
        // Marching squares, with a rim of empty cells that closes every contour on the frame.
        type Node = [isize; 2];
        let value = |node: Node| {
            node.iter()
                .all(|index| (0..CELLS as isize).contains(index))
                .then(|| self.0[node[1] as usize * CELLS + node[0] as usize])
        };
        let is_inside = |node: Node| value(node).is_some_and(|value| value >= level);
        let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
        for (x, y) in (-1..CELLS as isize).flat_map(|x| (-1..CELLS as isize).map(move |y| (x, y))) {
            let corner = |turn: usize| [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]][turn % 4];
            for exit in (0..4).filter(|&turn| is_inside(corner(turn)) && !is_inside(corner(turn + 1))) {
                let entry = (exit + 1..).find(|&turn| is_inside(corner(turn + 1))).unwrap_or(exit);
                next.insert([corner(exit), corner(exit + 1)], [corner(entry + 1), corner(entry)]);
            }
        }
        let crossing = |[inner, outer]: [Node; 2]| {
            let share =
                value(inner).zip(value(outer)).map_or(0.5, |(high, low)| (high - level) / (high - low));
            [0, 1]
                .map(|axis| {
                    (inner[axis] as f64 + 0.5 + share * (outer[axis] - inner[axis]) as f64) / CELLS as f64
                })
                .into()
        };
        let mut contours = Vec::new();
        while let Some((start, mut edge)) = next.pop_first() {
            let mut contour = vec![crossing(start), crossing(edge)];
            while let Some(after) = next.remove(&edge) {
                contour.push(crossing(after));
                edge = after;
            }
            contours.push(contour);
        }
        contours
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_68_percent_contour_of_a_gaussian_is_a_circle_of_1_5_sigma() {
        // A spiral with the golden angle, whose radii are the Gaussian's quantiles.
        let polar = (0..20_000)
            .map(f64::from)
            .map(|index| (0.1 * (-2.0 * ((index + 0.5) / 2e4).ln()).sqrt(), 2.399_963 * index));
        let (x, y): (Vec<f64>, Vec<f64>) =
            polar.map(|(radius, angle)| (0.5 + radius * angle.cos(), 0.5 + radius * angle.sin())).unzip();
        let contours = Joint::new(&x, &y).contours(0.68);
        assert_eq!(contours.len(), 1);
        assert!(contours[0].iter().all(|(x, y)| ((x - 0.5).hypot(y - 0.5) / 0.151 - 1.0).abs() < 0.04));
    }
}
