//! A mixture of Gaussians, fitted to weighted points, and drawn with Student's tails (eq. 19).

use super::{
    component::Component,
    effective_sample_size,
    expectation::{Gaussians, Moments},
    flat::FlatAxes,
    packed::{Packed, Tails},
    resampled,
    settings::{FITTING_ROUNDS, MOST_COMPONENTS, MOST_FITTED, POINTS_AT_ONCE, POINTS_PER_COEFFICIENT},
};
use crate::statistics::moments;
use rand::{RngExt, rngs::ChaCha8Rng};
use rayon::prelude::*;
use sagenet_vector::{Instructions, elementary::LANES};
use std::sync::OnceLock;

#[derive(Clone, Debug)]
pub(super) struct Mixture {
    components: Vec<Component>,
    /// The components for [`density`](Self::density).
    packed: OnceLock<(Packed, Vec<Tails>)>,
}

impl Mixture {
    /// One component that covers the cube.
    pub(super) fn of_cube(dimensions: usize) -> Self {
        let covariance: Vec<f64> = (0..dimensions * dimensions)
            .map(|entry| f64::from(entry % (dimensions + 1) == 0) / 12.0)
            .collect();
        Self::of(
            Component::new(1.0, vec![0.5; dimensions], covariance, FlatAxes::default()).into_iter().collect(),
        )
    }

    /// One component about a peak, which is made no wider than the cube along any axis.
    pub(super) fn of_peak(mean: &[f64], covariance: Vec<f64>) -> Option<Self> {
        let size = mean.len();
        let shrinking = |axis: usize| (12.0 * covariance[axis * (size + 1)]).max(1.0).sqrt();
        let entry = |entry: usize| covariance[entry] / (shrinking(entry / size) * shrinking(entry % size));
        let component =
            Component::new(1.0, mean.into(), (0..size * size).map(entry).collect(), FlatAxes::default())?;
        Some(Self::of(vec![component]))
    }

    /// One component with the mean and the covariance of these positions.
    pub(super) fn of_moments(positions: &[Vec<f64>]) -> Option<Self> {
        let (mean, covariance) = moments(positions.iter().map(Vec::as_slice));
        Self::of_peak(&mean, covariance)
    }

    fn of(components: Vec<Component>) -> Self {
        Self { components, packed: OnceLock::new() }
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
            mixture.components.clone().into_iter().map(move |one| {
                let weight = one.weight * fraction;
                one.with_weight(weight)
            })
        };
        Self::of([(self, 1.0 - fraction), (other, fraction)].into_iter().flat_map(scaled).collect())
    }

    /// Its heaviest components.
    pub(super) fn pruned(mut self, count: usize) -> Self {
        self.components.sort_by(|left, right| right.weight.total_cmp(&left.weight));
        self.components.truncate(count);
        let total: f64 = self.components.iter().map(|one| one.weight).sum();
        Self::of(self.components.iter().map(|one| one.clone().with_weight(one.weight / total)).collect())
    }

    pub(super) fn density(&self, position: &[f64]) -> f64 {
        let (packed, tails) = self.packed.get_or_init(|| {
            let mut tails = vec![Tails::default(); self.components.len().div_ceil(LANES)];
            for (index, one) in self.components.iter().enumerate() {
                tails[index / LANES].set(index % LANES, one.peak(), one.degrees_of_freedom, one.exponent);
            }
            (self.pack(), tails)
        });
        packed.student_density(position, tails)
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
        self.pick(1.0, |component| component.weight, random).draw(random)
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
        let component = self.pick(density, |component| component.term(from), random);
        let to = component.step(from, scale, random);
        let there = self.density(&to);
        let ratio = component.term(&to) / there / (component.term(from) / density);
        (to, there, ratio)
    }

    /// Fits to points whose weights sum to 1, starting from this mixture and splitting its components.
    pub(super) fn refitted(
        &self,
        positions: &[impl AsRef<[f64]>],
        weights: &[f64],
        random: &mut ChaCha8Rng,
    ) -> Self {
        let chosen = resampled(weights, MOST_FITTED, random.random());
        let runs = chosen.chunk_by(|left, right| left == right);
        let (positions, weights): (Vec<&[f64]>, Vec<f64>) =
            runs.map(|run| (positions[run[0]].as_ref(), run.len() as f64 / MOST_FITTED as f64)).unzip();
        let (count, flat) = (effective_sample_size(&weights), FlatAxes::of(&positions, &weights));
        let size = (0..self.components[0].mean.len()).filter(|&axis| !flat.has(axis)).count();
        let wanted = ((count / (POINTS_PER_COEFFICIENT * ((size + 1) * (size + 2) / 2) as f64)) as usize)
            .clamp(1, if size == 0 { 1 } else { MOST_COMPONENTS });

        let mut mixture = Self::of(self.components.clone());
        mixture.improve(&positions, &weights, count, flat);
        mixture.components.sort_by(|left, right| right.weight.total_cmp(&left.weight));
        mixture.components.truncate(wanted);
        // Components that starve are dropped, so the number may never be reached.
        for _ in 0..=(wanted / mixture.components.len()).ilog2() {
            mixture.split(wanted, random);
            (0..FITTING_ROUNDS).for_each(|_| mixture.improve(&positions, &weights, count, flat));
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
            let mut other = parent.clone();
            other.mean = mean;
            parent.mean = moved;
            self.components.push(other);
        }
    }

    /// A round of expectation and maximisation on points that are worth `count`. Each covariance keeps
    /// a few points' worth of its last value, and a component with too few points of its own is dropped.
    fn improve(&mut self, positions: &[&[f64]], weights: &[f64], count: f64, flat: FlatAxes) {
        let size = self.components[0].mean.len();
        let (gaussians, instructions) =
            (Gaussians::new(&self.components, self.pack()), Instructions::detect());
        let batches = positions.par_chunks(POINTS_AT_ONCE).zip(weights.par_chunks(POINTS_AT_ONCE));
        let parts: Vec<Moments> =
            batches.map(|(positions, weights)| gaussians.moments(instructions, positions, weights)).collect();
        let Some(sums) = parts.into_iter().reduce(Moments::joined) else { return };
        let kept = (size + 1) as f64 / count;
        let updated = |(index, old): (usize, &Component)| {
            let weight = sums.weight(index);
            let shift = |row: usize| sums.first(index, row) / weight;
            let entry = |entry: usize| {
                let (row, column) = (entry / size, entry % size);
                (sums.second(index, row, column) - weight * shift(row) * shift(column)
                    + kept * old.covariance(row, column))
                    / (weight + kept)
            };
            let mean = (0..size).map(|row| old.mean[row] + shift(row)).collect();
            Component::new(weight, mean, (0..size * size).map(entry).collect(), flat)
                .filter(|_| weight > kept.min(0.5))
        };
        let components: Vec<_> = self.components.iter().enumerate().filter_map(updated).collect();
        if !components.is_empty() {
            self.components = components;
        }
        let total: f64 = self.components.iter().map(|one| one.weight).sum();
        self.components.iter_mut().for_each(|one| one.weight /= total);
    }
}
