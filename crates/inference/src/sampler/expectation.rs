//! The expectation step of fitting a mixture, for eight components at a time.

use super::{component::Component, packed::Packed};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp},
    f64x8,
    prelude::*,
};

/// A component this far below the best one's ln density is not responsible for a point.
const NEGLIGIBLE: f64 = 7.0;

type Lanes = [f64; LANES];

/// A mixture's Gaussians, in groups of eight.
pub(super) struct Gaussians {
    dimensions: usize,
    packed: Packed,
    /// Group by group, each coordinate.
    means: Vec<Lanes>,
    ln_peaks: Vec<Lanes>,
}

/// What each component is responsible for: their weight, and their moments about its mean.
pub(super) struct Moments {
    dimensions: usize,
    /// For each group: the weight, and then row by row the first moment and the second ones up to the diagonal.
    sums: Vec<Lanes>,
}

fn entries_per_group(dimensions: usize) -> usize {
    1 + dimensions * (dimensions + 3) / 2
}

impl Gaussians {
    pub(super) fn new(components: &[Component], packed: Packed) -> Self {
        let (dimensions, groups) = (components[0].mean.len(), components.len().div_ceil(LANES));
        let mut means = vec![[0.0; LANES]; groups * dimensions];
        let mut ln_peaks = vec![[f64::NEG_INFINITY; LANES]; groups];
        for (index, one) in components.iter().enumerate() {
            let (group, lane) = (index / LANES, index % LANES);
            ln_peaks[group][lane] = (one.weight / one.volume).ln();
            means[group * dimensions..]
                .iter_mut()
                .zip(&one.mean)
                .for_each(|(lanes, mean)| lanes[lane] = *mean);
        }
        Self { dimensions, packed, means, ln_peaks }
    }

    pub(super) fn moments(
        &self,
        instructions: Instructions,
        positions: &[&[f64]],
        weights: &[f64],
    ) -> Moments {
        let per_group = entries_per_group(self.dimensions);
        let mut sums = vec![[0.0; LANES]; self.ln_peaks.len() * per_group];
        let (mut shares, mut offsets) = (self.ln_peaks.clone(), vec![[0.0; LANES]; self.dimensions]);
        dispatch!(instructions.level(), simd => {
            for (position, weight) in positions.iter().zip(weights) {
                self.packed.squared_distances(simd, position, &mut shares);
                let scale = weight / self.to_densities(simd, &mut shares);
                let groups = sums.chunks_exact_mut(per_group).zip(self.means.chunks_exact(self.dimensions));
                for ((sums, means), share) in groups.zip(&shares) {
                    let share = f64x8::load_array(simd, *share);
                    if share.simd_gt(0.0).any_true() {
                        add_point(share * scale, position, means, &mut offsets, sums);
                    }
                }
            }
        });
        Moments { dimensions: self.dimensions, sums }
    }

    /// Turns squared distances into densities over the highest, and returns their sum.
    #[inline(always)]
    fn to_densities<S: Simd>(&self, simd: S, values: &mut [Lanes]) -> f64 {
        let (mut highest, zero) = (f64x8::splat(simd, f64::MIN), f64x8::splat(simd, 0.0));
        for (value, ln_peak) in values.iter_mut().zip(&self.ln_peaks) {
            let ln_density = f64x8::load_array(simd, *value).mul_add(-0.5, f64x8::load_array(simd, *ln_peak));
            (*value, highest) =
                (ln_density.to_array(), ln_density.simd_gt(highest).select(ln_density, highest));
        }
        let (highest, mut total) = (highest.reduce_max(), zero);
        for value in values {
            let below = f64x8::load_array(simd, *value) - highest;
            let density = below.simd_gt(-NEGLIGIBLE).select(exp(below), zero);
            (*value, total) = (density.to_array(), total + density);
        }
        total.reduce_sum()
    }
}

#[inline(always)]
fn add_point<S: Simd>(
    weight: f64x8<S>,
    position: &[f64],
    means: &[Lanes],
    offsets: &mut [Lanes],
    sums: &mut [Lanes],
) {
    let (simd, (total, mut rows)) = (weight.simd, sums.split_at_mut(1));
    total[0] = (f64x8::load_array(simd, total[0]) + weight).to_array();
    for (row, (mean, &coordinate)) in means.iter().zip(position).enumerate() {
        let own;
        (own, rows) = rows.split_at_mut(row + 2);
        let offset = -f64x8::load_array(simd, *mean) + coordinate;
        let pull = weight * offset;
        (offsets[row], own[0]) = (offset.to_array(), (f64x8::load_array(simd, own[0]) + pull).to_array());
        for (sum, other) in own[1..].iter_mut().zip(&*offsets) {
            *sum = pull.mul_add(f64x8::load_array(simd, *other), f64x8::load_array(simd, *sum)).to_array();
        }
    }
}

impl Moments {
    pub(super) fn joined(mut self, other: Self) -> Self {
        let pairs = self.sums.as_flattened_mut().iter_mut().zip(other.sums.as_flattened());
        pairs.for_each(|(sum, more)| *sum += more);
        self
    }

    fn entry(&self, component: usize, entry: usize) -> f64 {
        self.sums[component / LANES * entries_per_group(self.dimensions) + entry][component % LANES]
    }

    pub(super) fn weight(&self, component: usize) -> f64 {
        self.entry(component, 0)
    }

    pub(super) fn first(&self, component: usize, row: usize) -> f64 {
        self.entry(component, entries_per_group(row))
    }

    pub(super) fn second(&self, component: usize, row: usize, column: usize) -> f64 {
        self.entry(component, entries_per_group(row.max(column)) + 1 + row.min(column))
    }
}

#[cfg(test)]
mod tests {
    use super::{super::flat::FlatAxes, *};

    #[test]
    fn a_point_midway_is_shared_and_a_far_component_gets_nothing() {
        let at = |mean: [f64; 2]| {
            Component::new(0.1, mean.into(), vec![1e-2, 0.0, 0.0, 1e-2], FlatAxes::default())
        };
        let mut components: Vec<_> = (0..9).filter_map(|_| at([9.0, 9.0])).collect();
        (components[1], components[8]) = (at([0.4, 0.3]).unwrap(), at([0.6, 0.7]).unwrap());
        let packed = Packed::new(2, components.iter().map(|one| (&one.mean[..], &one.inverse[..])));
        let gaussians = Gaussians::new(&components, packed);
        for instructions in Instructions::available() {
            let found = gaussians.moments(instructions, &[&[0.5, 0.5]], &[2.0]);
            let values = [
                found.weight(0),
                found.weight(1),
                found.first(8, 1),
                found.second(1, 0, 1),
                found.second(8, 1, 1),
            ];
            assert!(
                values.iter().zip([0.0, 1.0, -0.2, 0.02, 0.04]).all(|(a, b)| (a - b).abs() < 1e-9),
                "{values:?}"
            );
        }
    }
}
