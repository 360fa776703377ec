//! A mixture of Gaussians, fitted to weighted points, and drawn with Student's tails (eq. 19).

use super::{
    effective_sample_size,
    packed::Packed,
    resampled,
    settings::{
        DEGREES_OF_FREEDOM, DRAWS_PER_STREAM, FITTING_ROUNDS, MOST_COMPONENTS, MOST_DIMENSIONS, MOST_FITTED,
        POINTS_PER_COEFFICIENT,
    },
};
use rand::{RngExt, rngs::ChaCha8Rng};
use rand_distr::StandardNormal;
use rayon::prelude::*;
use sagenet_vector::elementary::LANES;
use std::{f64::consts::PI, sync::OnceLock};

#[derive(Clone, Debug)]
struct Component {
    weight: f64,
    mean: Vec<f64>,
    /// The covariance's Cholesky factor L and its inverse, as square matrices.
    factor: Vec<f64>,
    inverse: Vec<f64>,
    /// det L.
    volume: f64,
}

impl Component {
    /// `None` if the covariance is singular. Only its lower triangle is read.
    fn new(weight: f64, mean: Vec<f64>, covariance: &[f64]) -> Option<Self> {
        // Keeps a ridge wider than the rounding of its coordinates.
        const LEAST_VARIANCE_FRACTION: f64 = 1e-14;
        let size = mean.len();
        let (mut factor, mut inverse) = (vec![0.0; size * size], vec![0.0; size * size]);
        for row in 0..size {
            for column in 0..=row {
                let rest = covariance[row * size + column]
                    - (0..column).map(|k| factor[row * size + k] * factor[column * size + k]).sum::<f64>();
                factor[row * size + column] = if row == column {
                    rest.max(LEAST_VARIANCE_FRACTION * covariance[row * size + row]).sqrt()
                } else {
                    rest / factor[column * size + column]
                };
            }
            for column in 0..=row {
                let rest = f64::from(row == column)
                    - (column..row).map(|k| factor[row * size + k] * inverse[k * size + column]).sum::<f64>();
                inverse[row * size + column] = rest / factor[row * size + row];
            }
        }
        let volume: f64 = factor.iter().step_by(size + 1).product();
        (volume > 1e-280 && volume.is_finite()).then_some(Self { weight, mean, factor, inverse, volume })
    }

    fn covariance(&self, row: usize, column: usize) -> f64 {
        let size = self.mean.len();
        (0..size).map(|k| self.factor[row * size + k] * self.factor[column * size + k]).sum()
    }

    /// The square of Mahalanobis's distance.
    #[inline]
    fn squared_distance(&self, position: &[f64]) -> f64 {
        let whitened = |(index, row): (usize, &[f64])| {
            let offsets = position.iter().zip(&self.mean).map(|(coordinate, mean)| coordinate - mean);
            row[..=index].iter().zip(offsets).map(|(entry, offset)| entry * offset).sum::<f64>()
        };
        self.inverse.chunks_exact(position.len()).enumerate().map(|row| whitened(row).powi(2)).sum()
    }

    /// `from` plus `scale` times a draw of the Gaussian.
    fn step(&self, from: &[f64], scale: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
        let mut normal = [0.0; MOST_DIMENSIONS];
        normal[..from.len()].fill_with(|| random.sample(StandardNormal));
        let along = |(row, start): (&[f64], &f64)| {
            start + scale * row.iter().zip(&normal).map(|(entry, z)| entry * z).sum::<f64>()
        };
        self.factor.chunks_exact(from.len()).zip(from).map(along).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Mixture {
    components: Vec<Component>,
    /// nu, chosen so that the density's exponent (nu + d)/2 is whole.
    degrees_of_freedom: usize,
    exponent: i32,
    normalisation: f64,
    /// The components for [`density`](Self::density), with each one's density at its mean.
    packed: OnceLock<(Packed, Vec<[f64; LANES]>)>,
}

impl Mixture {
    /// One component that covers the cube.
    pub(super) fn of_cube(dimensions: usize) -> Self {
        let covariance: Vec<f64> = (0..dimensions * dimensions)
            .map(|entry| f64::from(entry % (dimensions + 1) == 0) / 12.0)
            .collect();
        let degrees_of_freedom = DEGREES_OF_FREEDOM + (DEGREES_OF_FREEDOM + dimensions) % 2;
        let (nu, exponent) = (degrees_of_freedom as f64, (degrees_of_freedom + dimensions) as i32 / 2);
        let normalisation =
            libm::tgamma(exponent.into()) / libm::tgamma(0.5 * nu) / (nu * PI).powf(0.5 * dimensions as f64);
        Self {
            components: Component::new(1.0, vec![0.5; dimensions], &covariance).into_iter().collect(),
            degrees_of_freedom,
            exponent,
            normalisation,
            packed: OnceLock::new(),
        }
    }

    fn with_components(&self, components: Vec<Component>) -> Self {
        Self { components, packed: OnceLock::new(), ..*self }
    }

    fn pack(&self) -> Packed {
        Packed::new(
            self.components[0].mean.len(),
            self.components.iter().map(|one| (&one.mean[..], &one.inverse[..])),
        )
    }

    /// This mixture with `fraction` of it given to another.
    pub(super) fn blended(&self, other: &Self, fraction: f64) -> Self {
        let scaled = |(mixture, fraction): (&Self, f64)| {
            mixture
                .components
                .clone()
                .into_iter()
                .map(move |one| Component { weight: one.weight * fraction, ..one })
        };
        self.with_components(
            [(self, 1.0 - fraction), (other, fraction)].into_iter().flat_map(scaled).collect(),
        )
    }

    /// Its heaviest components.
    pub(super) fn pruned(mut self, count: usize) -> Self {
        self.components.sort_by(|left, right| right.weight.total_cmp(&left.weight));
        self.components.truncate(count);
        let total: f64 = self.components.iter().map(|one| one.weight).sum();
        self.with_components(
            self.components
                .iter()
                .map(|one| Component { weight: one.weight / total, ..one.clone() })
                .collect(),
        )
    }

    #[inline]
    fn term(&self, component: &Component, position: &[f64]) -> f64 {
        let nu = self.degrees_of_freedom as f64;
        self.normalisation * component.weight / component.volume
            * (nu / (nu + component.squared_distance(position))).powi(self.exponent)
    }

    pub(super) fn density(&self, position: &[f64]) -> f64 {
        let (packed, peaks) = self.packed.get_or_init(|| {
            let mut peaks = vec![[0.0; LANES]; self.components.len().div_ceil(LANES)];
            for (peak, one) in peaks.as_flattened_mut().iter_mut().zip(&self.components) {
                *peak = self.normalisation * one.weight / one.volume;
            }
            (self.pack(), peaks)
        });
        packed.student_density(position, peaks, self.degrees_of_freedom as f64, self.exponent)
    }

    /// The component in whose part of `total` a uniform draw falls.
    fn pick(&self, total: f64, weight: impl Fn(&Component) -> f64, random: &mut ChaCha8Rng) -> &Component {
        let mut left = total * random.random::<f64>();
        let found = self.components.iter().find(|component| {
            left -= weight(component);
            left < 0.0
        });
        found.unwrap_or(&self.components[0])
    }

    pub(super) fn draw(&self, random: &mut ChaCha8Rng) -> Vec<f64> {
        let component = self.pick(1.0, |component| component.weight, random);
        let chi2: f64 =
            (0..self.degrees_of_freedom).map(|_| random.sample::<f64, _>(StandardNormal).powi(2)).sum();
        component.step(&component.mean, (self.degrees_of_freedom as f64 / chi2).sqrt(), random)
    }

    /// A step from a position of this `density`, shaped as a component that holds it. Returns where it
    /// leads, the density there, and Hastings's ratio: that of the chances of picking the component.
    pub(super) fn local_step(
        &self,
        from: &[f64],
        density: f64,
        scale: f64,
        random: &mut ChaCha8Rng,
    ) -> (Vec<f64>, f64, f64) {
        let component = self.pick(density, |component| self.term(component, from), random);
        let to = component.step(from, scale, random);
        let there = self.density(&to);
        let ratio = self.term(component, &to) / there / (self.term(component, from) / density);
        (to, there, ratio)
    }

    /// Fits to points whose weights sum to 1, starting from this mixture and splitting its components.
    pub(super) fn refitted(&self, positions: &[Vec<f64>], weights: &[f64], random: &mut ChaCha8Rng) -> Self {
        let chosen = resampled(weights, MOST_FITTED, random.random());
        let runs = chosen.chunk_by(|left, right| left == right);
        let (positions, weights): (Vec<&[f64]>, Vec<f64>) =
            runs.map(|run| (&positions[run[0]][..], run.len() as f64 / MOST_FITTED as f64)).unzip();
        let (count, size) = (effective_sample_size(&weights), self.components[0].mean.len());
        let wanted = ((count / (POINTS_PER_COEFFICIENT * ((size + 1) * (size + 2) / 2) as f64)) as usize)
            .clamp(1, MOST_COMPONENTS);

        let mut mixture = self.with_components(self.components.clone());
        mixture.improve(&positions, &weights, count);
        mixture.components.sort_by(|left, right| right.weight.total_cmp(&left.weight));
        mixture.components.truncate(wanted);
        // Components that starve are dropped, so the number may never be reached.
        for _ in 0..=(wanted / mixture.components.len()).ilog2() {
            mixture.split(wanted, random);
            (0..FITTING_ROUNDS).for_each(|_| mixture.improve(&positions, &weights, count));
        }
        mixture
    }

    /// Cuts the heaviest components in two, each in a random direction.
    fn split(&mut self, wanted: usize, random: &mut ChaCha8Rng) {
        self.components.sort_by(|left, right| right.weight.total_cmp(&left.weight));
        for index in 0..self.components.len().min(wanted.saturating_sub(self.components.len())) {
            let parent = &mut self.components[index];
            let moved = parent.step(&parent.mean, 0.7 / (parent.mean.len() as f64).sqrt(), random);
            parent.weight *= 0.5;
            let mean = parent.mean.iter().zip(&moved).map(|(centre, moved)| 2.0 * centre - moved).collect();
            let other = Component { mean, ..parent.clone() };
            parent.mean = moved;
            self.components.push(other);
        }
    }

    /// What each component is responsible for: their weight, and their moments about its mean.
    fn moments(&self, packed: &Packed, positions: &[&[f64]], weights: &[f64]) -> Vec<f64> {
        // A component this far below the best one's ln density is not responsible for a point.
        const NEGLIGIBLE: f64 = 7.0;
        let size = self.components[0].mean.len();
        let ln_peaks: Vec<f64> = self.components.iter().map(|one| (one.weight / one.volume).ln()).collect();
        let (mut sums, mut responsibilities) =
            (vec![0.0; ln_peaks.len() * (1 + size + size * size)], ln_peaks.clone());
        let mut distances = vec![[0.0; LANES]; ln_peaks.len().div_ceil(LANES)];
        for (position, weight) in positions.iter().zip(weights) {
            packed.squared_distances(position, &mut distances);
            for ((responsibility, distance), ln_peak) in
                responsibilities.iter_mut().zip(distances.as_flattened()).zip(&ln_peaks)
            {
                *responsibility = ln_peak - 0.5 * distance;
            }
            let highest = responsibilities.iter().copied().fold(f64::MIN, f64::max);
            responsibilities.iter_mut().for_each(|responsibility| {
                *responsibility = if *responsibility > highest - NEGLIGIBLE {
                    (*responsibility - highest).exp()
                } else {
                    0.0
                }
            });
            let scale = weight / responsibilities.iter().sum::<f64>();
            for ((sums, one), responsibility) in sums
                .chunks_exact_mut(1 + size + size * size)
                .zip(&self.components)
                .zip(&responsibilities)
                .filter(|each| *each.1 > 0.0)
            {
                sums[0] += scale * responsibility;
                for row in 0..size {
                    let pull = scale * responsibility * (position[row] - one.mean[row]);
                    sums[1 + row] += pull;
                    (0..=row).for_each(|column| {
                        sums[1 + size + row * size + column] += pull * (position[column] - one.mean[column])
                    });
                }
            }
        }
        sums
    }

    /// A round of expectation and maximisation on points that are worth `count`. Each covariance keeps
    /// a few points' worth of its last value, and a component with too few points of its own is dropped.
    fn improve(&mut self, positions: &[&[f64]], weights: &[f64], count: f64) {
        let size = self.components[0].mean.len();
        let packed = self.pack();
        let batches = positions.par_chunks(DRAWS_PER_STREAM).zip(weights.par_chunks(DRAWS_PER_STREAM));
        let parts: Vec<Vec<f64>> =
            batches.map(|(positions, weights)| self.moments(&packed, positions, weights)).collect();
        let sums: Vec<f64> = (0..parts.first().map_or(0, Vec::len))
            .map(|entry| parts.iter().map(|part| part[entry]).sum())
            .collect();
        let kept = (size + 1) as f64 / count;
        let updated = |(old, sums): (&Component, &[f64])| {
            let (weight, shift) = (sums[0], |row: usize| sums[1 + row] / sums[0]);
            let entry = |entry: usize| {
                let (row, column) = (entry / size, entry % size);
                (sums[1 + size + entry] - weight * shift(row) * shift(column)
                    + kept * old.covariance(row, column))
                    / (weight + kept)
            };
            let mean = (0..size).map(|row| old.mean[row] + shift(row)).collect();
            Component::new(weight, mean, &(0..size * size).map(entry).collect::<Vec<_>>())
                .filter(|_| weight > kept.min(0.5))
        };
        let components: Vec<_> = self
            .components
            .iter()
            .zip(sums.chunks_exact(1 + size + size * size))
            .filter_map(updated)
            .collect();
        if !components.is_empty() {
            self.components = components;
        }
        let total: f64 = self.components.iter().map(|one| one.weight).sum();
        self.components.iter_mut().for_each(|one| one.weight /= total);
    }
}
