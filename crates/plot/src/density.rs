//! Smooth densities of samples in the unit square.
//!
//! The kernel K is a Gaussian. With the counts c and the area m of the square, f0 = K*c / K*m. At an edge, where a
//! prior may end, K leans so that f0 keeps its height and slope. f = f0 K*(c / f0) / K*m then takes out most of the
//! blur (Jones, Linton and Nielsen 1995), so the kernel can be wide. Its widths are those with which one half of the
//! samples best predicts the other.

use crate::contour::Field;

/// Nodes along each side: for one variable, for two, and for choosing the kernel of two.
const LINE_NODES: usize = 161;
const NODES: usize = 81;
const COARSE_NODES: usize = 41;

/// The kernel's widths to choose from, over the samples' own. The search starts in the middle.
const WIDTHS: [f64; 7] = [0.1, 0.14, 0.2, 0.28, 0.4, 0.56, 0.8];

/// A kernel of width w must gain this over w^2 in mean ln density, in each dimension that the density has. The
/// logarithm prizes sharp ends far more than the eye does, and would buy them with noise everywhere.
const PRICE_OF_ROUGHNESS: f64 = 5e-4;
/// Wider kernels than this get no favour. At this width a Gaussian comes out 0.5% too wide.
const SMOOTH_ENOUGH: f64 = 0.48;

/// An island or a hole is noise if it covers under this part of the square, and stays within this factor of the level.
const SPECK_AREA: f64 = 0.02;
const SPECK_CONTRAST: f64 = 1.3;

/// In units of the square. The kernel spreads across, and then up along a line on which x changes by `slope` times y.
#[derive(Clone, Copy)]
struct Kernel {
    widths: [f64; 2],
    slope: f64,
}

/// Counts or densities at the nodes, row by row.
#[derive(Clone)]
struct Grid {
    size: [usize; 2],
    values: Vec<f32>,
}

/// Each step from the centre that a Gaussian of this width reaches among `count` nodes, with its weight.
fn taps(width: f64, count: usize) -> impl Iterator<Item = (isize, f32)> {
    const LEAST_NODES: f64 = 0.5;
    let nodes = (width * (count - 1) as f64).max(LEAST_NODES);
    let reach = ((3.5 * nodes) as isize).min(count as isize - 1);
    (-reach..=reach).map(move |step| (step, (-0.5 * (step as f64 / nodes).powi(2)).exp() as f32))
}

impl Grid {
    /// Each sample is shared between the nodes around it.
    fn of_counts(size: [usize; 2], x: &[f64], y: &[f64]) -> Self {
        let mut values = vec![0.0; size[0] * size[1]];
        let around = |at: f64, count: usize| {
            let place = at * (count - 1) as f64;
            let (below, above) = (place as usize, (place as usize + 1).min(count - 1));
            [(below, 1.0 - (place - below as f64)), (above, place - below as f64)]
        };
        for (&x, &y) in x.iter().zip(y).filter(|(x, y)| (0.0..=1.0).contains(*x) && (0.0..=1.0).contains(*y))
        {
            for (row, up) in around(y, size[1]) {
                for (column, across) in around(x, size[0]) {
                    values[row * size[0] + column] += (up * across) as f32;
                }
            }
        }
        Self { size, values }
    }

    /// Each node's area, which is halved at an edge.
    fn of_areas(size: [usize; 2]) -> Self {
        let side = |place: usize, count: usize| if place == 0 || place == count - 1 { 0.5 } else { 1.0 };
        let area = |index: usize| side(index % size[0], size[0]) * side(index / size[0], size[1]);
        Self { size, values: (0..size[0] * size[1]).map(area).collect() }
    }

    /// Adds `other` times a weight, moved by whole nodes.
    fn add_moved(&mut self, other: &Self, [across, up]: [isize; 2], weight: f32) {
        let (columns, [right, down]) = (self.size[0], [across, up].map(|step| step.max(0) as usize));
        let [left, skipped] = [across, up].map(|step| (-step).max(0) as usize);
        if weight == 0.0 || right.max(left) >= columns {
            return;
        }
        let rows = self.values.chunks_mut(columns).skip(down).zip(other.values.chunks(columns).skip(skipped));
        for (sums, row) in rows {
            sums[right..].iter_mut().zip(&row[left..]).for_each(|(sum, value)| *sum += weight * value);
        }
    }

    /// One pass of the kernel, along x for `axis` 0 and along its slope for 1. With `power` 1, each term is
    /// multiplied by its step.
    fn spread(&self, kernel: Kernel, axis: usize, power: i32) -> Self {
        let mut sums = Self { size: self.size, values: vec![0.0; self.values.len()] };
        for (step, weight) in taps(kernel.widths[axis], self.size[axis]) {
            let weight = weight * (step as f32).powi(power);
            let (across, up) = if axis == 0 { (step as f64, 0) } else { (kernel.slope * step as f64, step) };
            let part = across.rem_euclid(1.0) as f32;
            sums.add_moved(self, [across.floor() as isize, up], weight * (1.0 - part));
            sums.add_moved(self, [across.floor() as isize + 1, up], weight * part);
        }
        sums
    }

    fn blurred(&self, kernel: Kernel) -> Self {
        self.spread(kernel, 0, 0).spread(kernel, 1, 0)
    }

    /// The same with a kernel that leans near an edge, so that its mean step there is still 0.
    fn blurred_without_drift(&self, kernel: Kernel) -> Self {
        (0..2).filter(|&axis| self.size[axis] > 1).fold(self.clone(), |grid, axis| {
            let count = self.size[axis] as isize;
            let taps: Vec<_> = taps(kernel.widths[axis], self.size[axis]).collect();
            let lean = |place: isize| {
                let inside = || taps.iter().filter(|tap| (0..count).contains(&(place - tap.0)));
                let moment =
                    |power| inside().map(|&(step, weight)| weight * (step as f32).powi(power)).sum::<f32>();
                moment(1) / moment(2)
            };
            let (leans, mut sums): (Vec<f32>, _) =
                ((0..count).map(lean).collect(), grid.spread(kernel, axis, 0));
            for (index, (sum, moment)) in
                sums.values.iter_mut().zip(grid.spread(kernel, axis, 1).values).enumerate()
            {
                *sum -= moment * leans[if axis == 0 { index % self.size[0] } else { index / self.size[0] }];
            }
            sums
        })
    }

    fn combined(&self, other: &Self, operation: impl Fn(f32, f32) -> f32) -> Self {
        Self {
            size: self.size,
            values: self.values.iter().zip(&other.values).map(|(&a, &b)| operation(a, b)).collect(),
        }
    }

    /// The density of these counts, whose mean over the square is 1.
    fn density(&self, kernel: Kernel) -> Self {
        let (areas, over) = (Self::of_areas(self.size), |a: f32, b: f32| if b > 0.0 { a / b } else { 0.0 });
        let (inside, leaning_inside) = (areas.blurred(kernel), areas.blurred_without_drift(kernel));
        let smoothed = |counts: &Self| {
            // This is the leaning estimate where the two are close, and is never negative (Jones and Foster 1996).
            let positive = |plain: f32, leaning: f32| plain * (over(leaning, plain).min(2.5) - 1.0).exp();
            let leaning = counts.blurred_without_drift(kernel).combined(&leaning_inside, over);
            counts.blurred(kernel).combined(&inside, over).combined(&leaning, positive)
        };
        let first = smoothed(self);
        let mut density =
            first.combined(&smoothed(&self.combined(&first, over)), |first, correction| first * correction);
        let total: f32 = density.combined(&areas, |value, area| value * area).values.iter().sum();
        let mean = total / areas.values.iter().sum::<f32>();
        density.values.iter_mut().for_each(|value| *value = over(*value, mean));
        density
    }

    /// The mean ln density at these counts. The floor keeps a few far samples from deciding.
    fn score(&self, counts: &Self) -> f64 {
        const FLOOR: f32 = 3e-3;
        let pairs = counts.values.iter().zip(&self.values).filter(|pair| *pair.0 > 0.0);
        let sum: f64 = pairs.map(|(count, value)| f64::from(count * (value + FLOOR).ln())).sum();
        sum / f64::from(counts.values.iter().sum::<f32>().max(1.0))
    }
}

fn covariance(first: &[f64], second: &[f64]) -> f64 {
    let pairs =
        || first.iter().zip(second).filter(|(x, y)| (0.0..=1.0).contains(*x) && (0.0..=1.0).contains(*y));
    let count = pairs().count().max(1) as f64;
    let [x_mean, y_mean] = pairs().fold([0.0; 2], |[a, b], (x, y)| [a + x / count, b + y / count]);
    pairs().map(|(x, y)| (x - x_mean) * (y - y_mean)).sum::<f64>() / count
}

/// The best multiple of the widths of `own`, with its score. It climbs one step at a time.
fn best_multiple(own: Kernel, [first, second]: &[Grid; 2]) -> (Kernel, f64) {
    let kernel = |steps: [usize; 2]| Kernel {
        widths: [0, 1].map(|axis| WIDTHS[steps[axis]] * own.widths[axis]),
        ..own
    };
    let dimensions = first.size.iter().filter(|&&count| count > 1).count() as f64;
    let score = |steps: [usize; 2]| {
        let roughness: f64 = steps.iter().map(|&step| WIDTHS[step].min(SMOOTH_ENOUGH).powi(-2)).sum();
        first.density(kernel(steps)).score(second) - PRICE_OF_ROUGHNESS * dimensions * roughness
    };
    let mut steps = [WIDTHS.len() / 2; 2];
    let mut best = score(steps);
    for axis in (0..2).filter(|&axis| first.size[axis] > 1) {
        for direction in [1, -1] {
            let start = steps;
            while let Some(next) =
                steps[axis].checked_add_signed(direction).filter(|&next| next < WIDTHS.len())
            {
                let trial = if axis == 0 { [next, steps[1]] } else { [steps[0], next] };
                let found = score(trial);
                if found <= best {
                    break;
                }
                (steps, best) = (trial, found);
            }
            if steps != start {
                break;
            }
        }
    }
    (kernel(steps), best)
}

fn best_kernel(size: [usize; 2], x: &[f64], y: &[f64]) -> Kernel {
    const WEAK_CORRELATION: f64 = 0.25;
    let middle = x.len().min(y.len()) / 2;
    let halves = [Grid::of_counts(size, &x[..middle], y), Grid::of_counts(size, &x[middle..], &y[middle..])];
    let (xx, xy, yy) = (covariance(x, x), covariance(x, y), covariance(y, y));
    let upright = best_multiple(Kernel { widths: [xx.sqrt(), yy.sqrt()], slope: 0.0 }, &halves);
    if xy * xy <= WEAK_CORRELATION.powi(2) * xx * yy {
        return upright.0;
    }
    // Along the samples' own slope, a thin ridge stays thin.
    let tilted = Kernel { widths: [(xx - xy * xy / yy).max(0.0).sqrt(), yy.sqrt()], slope: xy / yy };
    let tilted = best_multiple(tilted, &halves);
    if tilted.1 > upright.1 { tilted.0 } else { upright.0 }
}

/// The density at even nodes from 0 to 1. Its mean is 1.
pub(crate) fn marginal(x: &[f64]) -> Vec<f64> {
    let (size, y) = ([LINE_NODES, 1], vec![0.0; x.len()]);
    Grid::of_counts(size, x, &y).density(best_kernel(size, x, &y)).values.into_iter().map(f64::from).collect()
}

/// The density of two variables.
pub(crate) struct Joint(Field);

impl Joint {
    pub(crate) fn new(x: &[f64], y: &[f64]) -> Self {
        let density = Grid::of_counts([NODES; 2], x, y).density(best_kernel([COARSE_NODES; 2], x, y));
        Self(Field { size: density.size, values: density.values.into_iter().map(f64::from).collect() })
    }

    /// The outlines of the densest region that holds this fraction of the samples.
    pub(crate) fn region(&self, fraction: f64) -> Vec<Vec<(f64, f64)>> {
        let areas = Grid::of_areas(self.0.size).values.into_iter().map(f64::from);
        let mut nodes: Vec<(f64, f64)> = self.0.values.iter().copied().zip(areas).collect();
        nodes.sort_by(|left, right| right.0.total_cmp(&left.0));
        let mut left = fraction * nodes.iter().map(|(value, area)| value * area).sum::<f64>();
        let level = nodes.iter().find(|(value, area)| {
            left -= value * area;
            left <= 0.0
        });
        let level = level.map_or(0.0, |node| node.0).max(f64::MIN_POSITIVE);

        let (mut field, near) = (self.0.clone(), level / SPECK_CONTRAST..level * SPECK_CONTRAST);
        for patch in self.0.patches(level) {
            let is_small = (patch.len() as f64) < SPECK_AREA * nodes.len() as f64;
            if is_small && patch.iter().all(|&index| near.contains(&self.0.values[index])) {
                patch
                    .into_iter()
                    .for_each(|index| field.values[index] = 2.0 * level - field.values[index] - 1e-12);
            }
        }
        field.outlines(level)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    /// 6,000 samples, from two even random numbers each.
    fn drawn(seed: u64, sample: impl Fn(f64, f64) -> (f64, f64)) -> (Vec<f64>, Vec<f64>) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        (0..6000).map(|_| sample(random.random(), random.random())).unzip()
    }

    #[test]
    fn the_regions_of_a_tilted_gaussian_are_its_ellipses() {
        for seed in 0..5 {
            let (x, y) = drawn(seed, |u, v| {
                let (radius, (sin, cos)) = ((-2.0 * u.ln()).sqrt(), (std::f64::consts::TAU * v).sin_cos());
                (0.5 + radius * (0.1 * sin + 0.04 * cos), 0.5 + 0.12 * radius * sin)
            });
            for (fraction, sigmas) in [(0.68, 1.51), (0.95, 2.448)] {
                let outlines = Joint::new(&x, &y).region(fraction);
                let distance =
                    |&(x, y): &(f64, f64)| ((y - 0.5) / 0.12).hypot((x - 0.5 - (y - 0.5) / 1.2) / 0.04);
                assert_eq!(outlines.len(), 1);
                assert!(
                    outlines[0].iter().all(|point| (distance(point) / sigmas - 1.0).abs() < 0.09),
                    "{seed}"
                );
            }
        }
    }

    #[test]
    fn a_density_that_peaks_at_an_edge_keeps_its_height_and_has_no_holes() {
        for seed in 0..5 {
            // e^(-4x), beside a variable that is flat.
            let (x, y) = drawn(seed, |u, v| (-(1.0 - u * (1.0 - (-4f64).exp())).ln() / 4.0, v));
            assert!((marginal(&x)[0] / 4.075 - 1.0).abs() < 0.07, "{}", marginal(&x)[0]);
            assert!(marginal(&y).iter().all(|value| (value - 1.0).abs() < 0.15));
            let outlines = Joint::new(&x, &y).region(0.95);
            let free = outlines[0].iter().filter(|point| point.0 > 0.0 && point.1 > 0.0 && point.1 < 1.0);
            assert!(
                outlines.len() == 1 && free.clone().all(|point| (point.0 - 0.674).abs() < 0.07),
                "{seed}"
            );
        }
    }

    #[test]
    fn a_ring_keeps_its_hole() {
        let (x, y) = drawn(0, |u, v| {
            let (radius, (sin, cos)) = (0.3 + 0.1 * u, (std::f64::consts::TAU * v).sin_cos());
            (0.5 + radius * cos, 0.5 + radius * sin)
        });
        let outlines = Joint::new(&x, &y).region(0.95);
        let radii = outlines.iter().flatten().map(|(x, y)| (x - 0.5).hypot(y - 0.5));
        assert!(outlines.len() == 2 && radii.into_iter().all(|radius| (0.27..0.43).contains(&radius)));
    }
}
