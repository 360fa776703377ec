//! A mixture's components side by side, so that one pass over a point gives its distances from eight of them.

use sagenet_vector::{Instructions, dispatch, elementary::LANES, f64x8, prelude::*};

/// Each component as the rows of z = A x - b, where |z|^2 is the square of Mahalanobis's distance.
#[derive(Clone, Debug)]
pub(super) struct Packed {
    /// For each group of eight, row by row: -b, and then A up to its diagonal.
    entries: Vec<[f64; LANES]>,
    entries_per_group: usize,
    instructions: Instructions,
}

/// Student's densities of eight components: peak (nu / (nu + distance^2))^exponent.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Tails {
    peaks: [f64; LANES],
    degrees_of_freedom: [f64; LANES],
    exponents: [f64; LANES],
    highest_exponent: i32,
}

impl Tails {
    pub(super) fn set(&mut self, lane: usize, peak: f64, nu: f64, exponent: i32) {
        (self.peaks[lane], self.degrees_of_freedom[lane], self.exponents[lane]) = (peak, nu, exponent.into());
        self.highest_exponent = self.highest_exponent.max(exponent);
    }
}

impl Packed {
    /// From each component's mean, and its lower-triangular A as a square matrix.
    pub(super) fn new<'a>(
        dimensions: usize,
        components: impl ExactSizeIterator<Item = (&'a [f64], &'a [f64])>,
    ) -> Self {
        let entries_per_group = dimensions * (dimensions + 3) / 2;
        let mut entries = vec![[0.0; LANES]; entries_per_group * components.len().div_ceil(LANES)];
        for (index, (mean, matrix)) in components.enumerate() {
            let rows = matrix.chunks_exact(dimensions).enumerate().flat_map(|(row, all)| {
                let shift: f64 = all[..=row].iter().zip(mean).map(|(entry, mean)| entry * mean).sum();
                [-shift].into_iter().chain(all[..=row].iter().copied())
            });
            entries[index / LANES * entries_per_group..]
                .iter_mut()
                .zip(rows)
                .for_each(|(lanes, entry)| lanes[index % LANES] = entry);
        }
        Self { entries, entries_per_group, instructions: Instructions::detect() }
    }

    #[inline(always)]
    fn group<S: Simd>(simd: S, mut entries: &[[f64; LANES]], position: &[f64]) -> f64x8<S> {
        let mut sum = f64x8::splat(simd, 0.0);
        for row in 0..position.len() {
            let own;
            (own, entries) = entries.split_at(row + 2);
            let mut z = f64x8::load_array(simd, own[0]);
            for (entry, &coordinate) in own[1..].iter().zip(position) {
                z = f64x8::load_array(simd, *entry).mul_add(coordinate, z);
            }
            sum = z.mul_add(z, sum);
        }
        sum
    }

    /// Each component's squared distance from a position.
    #[inline(always)]
    pub(super) fn squared_distances<S: Simd>(&self, simd: S, position: &[f64], out: &mut [[f64; LANES]]) {
        for (entries, out) in self.entries.chunks_exact(self.entries_per_group).zip(out) {
            *out = Self::group(simd, entries, position).to_array();
        }
    }

    /// The sum of the components' densities.
    pub(super) fn student_density(&self, position: &[f64], tails: &[Tails]) -> f64 {
        dispatch!(self.instructions.level(), simd => {
            let mut total = f64x8::splat(simd, 0.0);
            for (entries, tails) in self.entries.chunks_exact(self.entries_per_group).zip(tails) {
                let (nu, exponents) = (f64x8::load_array(simd, tails.degrees_of_freedom), f64x8::load_array(simd, tails.exponents));
                let base = nu / (Self::group(simd, entries, position) + nu);
                let mut term = f64x8::load_array(simd, tails.peaks);
                for power in 0..tails.highest_exponent {
                    term = exponents.simd_gt(f64::from(power)).select(term * base, term);
                }
                total += term;
            }
            total.reduce_sum()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_instruction_set_gives_the_plain_distances() {
        let matrices: Vec<[f64; 4]> = (1..=11).map(|scale| [f64::from(scale), 0.0, -1.0, 2.0]).collect();
        for instructions in Instructions::available() {
            let packed = Packed::new(2, matrices.iter().map(|matrix| (&[0.5, 0.25][..], &matrix[..])));
            let (packed, mut found) = (Packed { instructions, ..packed }, [[0.0; LANES]; 2]);
            dispatch!(instructions.level(), simd => packed.squared_distances(simd, &[1.0, 1.0], &mut found));
            assert!(
                matrices
                    .iter()
                    .zip(found.as_flattened())
                    .all(|(matrix, &found)| found == 0.25 * matrix[0].powi(2) + 1.0)
            );
            let mut tails = [Tails::default(); 2];
            tails[0].set(1, 1.0, 2.0, 2);
            tails[0].set(5, 8.0, 10.0, 3);
            assert_eq!(packed.student_density(&[1.0, 1.0], &tails), 1.25);
        }
    }
}
