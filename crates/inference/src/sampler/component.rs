//! One component of a mixture: a Gaussian that is drawn with Student's tails, and is uniform along any flat axes.

use super::{
    flat::FlatAxes,
    settings::{DEGREES_OF_FREEDOM, MOST_DIMENSIONS},
};
use rand::{RngExt, rngs::ChaCha8Rng};
use rand_distr::StandardNormal;
use sagenet_vector::Cholesky;
use std::f64::consts::PI;

#[derive(Clone, Debug)]
pub(super) struct Component {
    pub(super) weight: f64,
    pub(super) mean: Vec<f64>,
    /// The covariance's Cholesky factor L and its inverse, row by row.
    factor: Cholesky,
    pub(super) inverse: Vec<f64>,
    /// det L.
    pub(super) volume: f64,
    flat: FlatAxes,
    /// nu, chosen so that the density's exponent (nu + d)/2 is whole, and that density at the mean.
    pub(super) degrees_of_freedom: f64,
    pub(super) exponent: i32,
    height: f64,
}

impl Component {
    /// `None` if the covariance is singular. Only its lower triangle is read.
    pub(super) fn new(
        weight: f64,
        mut mean: Vec<f64>,
        mut covariance: Vec<f64>,
        flat: FlatAxes,
    ) -> Option<Self> {
        // Keeps a ridge wider than the rounding of its coordinates.
        const LEAST_VARIANCE_FRACTION: f64 = 1e-14;
        let size = mean.len();
        for axis in flat.among(size) {
            mean[axis] = 0.5;
            for other in 0..size {
                covariance[axis.max(other) * size + axis.min(other)] = f64::from(axis == other) / 12.0;
            }
        }
        let entry = |row: usize, column: usize| covariance[row * size + column];
        let factor = Cholesky::new(size, entry, |row| LEAST_VARIANCE_FRACTION * entry(row, row));
        let mut inverse = factor.inverse();
        flat.among(size).for_each(|axis| inverse[axis * size..][..size].fill(0.0));
        let volume: f64 =
            (0..size).filter(|&axis| !flat.has(axis)).map(|axis| factor.row(axis)[axis]).product();
        let dimensions = size - flat.among(size).count();
        let nu = DEGREES_OF_FREEDOM + (DEGREES_OF_FREEDOM + dimensions) % 2;
        let (degrees_of_freedom, exponent) = (nu as f64, (nu + dimensions) as i32 / 2);
        let height = libm::tgamma(exponent.into())
            / (libm::tgamma(0.5 * degrees_of_freedom)
                * (degrees_of_freedom * PI).powf(0.5 * dimensions as f64)
                * volume);
        let is_sound = volume > 1e-280 && volume.is_finite();
        is_sound.then_some(Self {
            weight,
            mean,
            factor,
            inverse,
            volume,
            flat,
            degrees_of_freedom,
            exponent,
            height,
        })
    }

    /// Its weight times its density at its mean.
    pub(super) fn peak(&self) -> f64 {
        self.weight * self.height
    }

    /// Its weight times its density at a position in the cube.
    #[inline]
    pub(super) fn term(&self, position: &[f64]) -> f64 {
        let nu = self.degrees_of_freedom;
        self.peak() * (nu / (nu + self.squared_distance(position))).powi(self.exponent)
    }

    pub(super) fn draw(&self, random: &mut ChaCha8Rng) -> Vec<f64> {
        let chi2: f64 = (0..self.degrees_of_freedom as u32)
            .map(|_| random.sample::<f64, _>(StandardNormal).powi(2))
            .sum();
        let mut position = self.step(&self.mean, (self.degrees_of_freedom / chi2).sqrt(), random);
        self.flat.among(self.mean.len()).for_each(|axis| position[axis] = random.random());
        position
    }

    pub(super) fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    pub(super) fn covariance(&self, row: usize, column: usize) -> f64 {
        self.factor.row(row).iter().zip(self.factor.row(column)).map(|(left, right)| left * right).sum()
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

    /// `from` plus `scale` times a draw of the Gaussian. Along a flat axis it stays.
    pub(super) fn step(&self, from: &[f64], scale: f64, random: &mut ChaCha8Rng) -> Vec<f64> {
        let mut normal = [0.0; MOST_DIMENSIONS];
        for axis in (0..from.len()).filter(|&axis| !self.flat.has(axis)) {
            normal[axis] = random.sample(StandardNormal);
        }
        let along = |(axis, start): (usize, &f64)| {
            start + scale * self.factor.row(axis).iter().zip(&normal).map(|(entry, z)| entry * z).sum::<f64>()
        };
        from.iter().enumerate().map(along).collect()
    }
}
