//! Axes that the data say nothing of. A Gaussian fits those badly, and wastes its draws outside the cube, so the
//! mixture is uniform along them. A wrong choice only costs time, and is made anew at each fitting.

use super::settings::{FLAT_CORRELATION, FLAT_QUARTERS};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct FlatAxes(u64);

/// The correlations of these columns, for weights that sum to 1.
fn correlations(columns: &[Vec<f64>], weights: &[f64]) -> Vec<Vec<f64>> {
    let standardised = |column: &Vec<f64>| -> Vec<f64> {
        let mean: f64 = column.iter().zip(weights).map(|(value, weight)| value * weight).sum();
        let offsets = || column.iter().zip(weights).map(|(value, weight)| (value - mean) * weight.sqrt());
        let length = offsets().map(|offset| offset * offset).sum::<f64>().sqrt();
        offsets().map(|offset| offset / length).collect()
    };
    let columns: Vec<Vec<f64>> = columns.iter().map(standardised).collect();
    let product = |left: &Vec<f64>, right: &Vec<f64>| left.iter().zip(right).map(|(a, b)| a * b).sum();
    columns.iter().map(|left| columns.iter().map(|right| product(left, right)).collect()).collect()
}

impl FlatAxes {
    /// Those along which the points are even, and tied neither to another axis nor to how far out they lie on it.
    pub(super) fn of(positions: &[&[f64]], weights: &[f64]) -> Self {
        let size = positions.first().map_or(0, |position| position.len());
        let is_even = |axis: &usize| {
            let mut quarters = [0.0; 4];
            for (position, weight) in positions.iter().zip(weights) {
                quarters[((4.0 * position[*axis]) as usize).min(3)] += weight;
            }
            quarters.iter().all(|quarter| FLAT_QUARTERS.contains(quarter))
        };
        let even: Vec<usize> = (0..size).filter(is_even).collect();
        if even.is_empty() {
            return Self(0);
        }
        let mut columns: Vec<Vec<f64>> =
            (0..size).map(|axis| positions.iter().map(|one| one[axis]).collect()).collect();
        for axis in 0..size {
            let mean: f64 = columns[axis].iter().zip(weights).map(|(value, weight)| value * weight).sum();
            columns.push(columns[axis].iter().map(|value| (value - mean).abs()).collect());
        }
        let correlations = correlations(&columns, weights);
        let is_alone = |axis: &usize| {
            let mut others = (0..2 * size).filter(|other| other % size != *axis);
            others.all(|other| {
                [*axis, size + axis].iter().all(|&own| correlations[own][other].abs() < FLAT_CORRELATION)
            })
        };
        Self(even.into_iter().filter(is_alone).map(|axis| 1 << axis).sum())
    }

    pub(super) fn has(self, axis: usize) -> bool {
        self.0 >> axis & 1 == 1
    }

    pub(super) fn among(self, size: usize) -> impl Iterator<Item = usize> {
        (0..size).filter(move |&axis| self.has(axis))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

    #[test]
    fn an_even_axis_is_flat_unless_another_follows_it() {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let draw = |_| {
            let [free, ridge, bent, narrow]: [f64; 4] = random.random();
            [free, ridge, 1.0 - ridge, bent, (2.0 * bent - 1.0).powi(2), 0.3 * narrow]
        };
        let positions: Vec<[f64; 6]> = (0..2000).map(draw).collect();
        let found = FlatAxes::of(&positions.iter().map(|one| &one[..]).collect::<Vec<_>>(), &[5e-4; 2000]);
        assert_eq!(found.among(6).collect::<Vec<_>>(), [0]);
    }
}
