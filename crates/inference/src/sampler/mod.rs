//! The sampler, which knows no physics: eqs. 18 to 20 of docs/methods.md. The prior is uniform on the unit cube.
//!
//! Sequential Monte Carlo takes particles from the prior to the posterior, and fits a mixture
//! to them on the way. Importance sampling from that mixture then gives independent samples and Z. Each
//! stage has its own estimate of Z, and they must agree.
//!
//! Threads only share out work whose random numbers are fixed beforehand, so they never change a result.

mod component;
mod expectation;
mod flat;
mod importance;
mod lost_modes;
mod mixture;
mod moves;
mod packed;
mod settings;
mod tempering;
#[cfg(test)]
mod tests;

pub(crate) use settings::{COPIES, DEFAULT_SAMPLES, LARGEST_BATCH, PRIOR_DRAWS};

use crate::{FitError, optimiser::Peak};
use rand::{Rng, RngExt, SeedableRng, rngs::ChaCha8Rng};
use rayon::{ThreadPool, prelude::*};
use settings::{DRAWS_PER_STREAM, LN_Z_AGREEMENT, MOST_DIMENSIONS};

/// How far a fit has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// Likelihoods worked out so far.
    pub evaluations: usize,
    /// The share of the prior to which the search has narrowed.
    pub prior_share: f64,
    /// Effective samples so far, once it has reached the posterior.
    pub effective_samples: f64,
    /// Whether the draws may now become samples.
    pub(crate) is_weighing: bool,
}

/// Points of the cube with their ln L.
#[derive(Clone, Debug, Default)]
pub(crate) struct Points {
    pub(crate) positions: Vec<Vec<f64>>,
    pub(crate) ln_l: Vec<f64>,
}

/// Weighted samples of the posterior.
pub(crate) struct Sampled {
    pub(crate) dimensions: usize,
    /// Their positions, end to end.
    pub(crate) coordinates: Vec<f64>,
    pub(crate) ln_l: Vec<f64>,
    /// They sum to 1.
    pub(crate) weights: Vec<f64>,
    pub(crate) ln_z: f64,
    pub(crate) ln_z_error: f64,
    pub(crate) effective_samples: f64,
    pub(crate) evaluations: usize,
    /// The highest ln L of the whole run, and its position.
    pub(crate) best: (f64, Vec<f64>),
    /// Why the result is not to be trusted, if it is not.
    pub(crate) not_converged: Option<String>,
}

impl Sampled {
    pub(crate) fn position(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimensions..][..self.dimensions]
    }
}

/// ln L of each position, which may be minus infinity.
pub(crate) type LnLikelihood<'a> = dyn FnMut(&[&[f64]], Progress) -> Result<Vec<f64>, FitError> + 'a;

pub(crate) struct Sampler<'a, 'b> {
    dimensions: usize,
    pool: &'a ThreadPool,
    ln_likelihood: &'a mut LnLikelihood<'b>,
    random: ChaCha8Rng,
    progress: Progress,
    best: (f64, Vec<f64>),
    /// Particles of the stages that may belong to a mode of their own.
    outliers: Vec<Peak>,
    /// The first particles of all, each as its ln L and then its position.
    early: Vec<f64>,
}

impl<'a, 'b> Sampler<'a, 'b> {
    pub(crate) fn new(
        dimensions: usize,
        seed: u64,
        pool: &'a ThreadPool,
        ln_likelihood: &'a mut LnLikelihood<'b>,
    ) -> Self {
        let best = (f64::NEG_INFINITY, Vec::new());
        Self {
            dimensions,
            pool,
            ln_likelihood,
            random: ChaCha8Rng::seed_from_u64(seed),
            progress: Progress { prior_share: 1.0, ..Progress::default() },
            best,
            outliers: Vec::new(),
            early: Vec::new(),
        }
    }

    pub(crate) fn run(mut self, samples: usize) -> Result<Sampled, FitError> {
        if self.dimensions > MOST_DIMENSIONS {
            return Err(FitError::Setting(format!(
                "{} numbers vary, and the sampler takes up to {MOST_DIMENSIONS}: fix some, or use Cobaya",
                self.dimensions
            )));
        }
        let tempered = self.temper()?;
        let mut sampled =
            self.importance_sample(tempered.mixture, tempered.ln_z.map(|_| tempered.population), samples)?;
        match tempered.ln_z.map(|[least, most]| sampled.ln_z - sampled.ln_z.max(least).min(most)) {
            None => sampled.not_converged = Some("the posterior is too narrow to reach".into()),
            Some(gap) if gap.abs() > LN_Z_AGREEMENT[usize::from(gap > 0.0)] + 3.0 * sampled.ln_z_error => {
                let gap = gap.abs();
                sampled.not_converged =
                    Some(format!("its two estimates of ln Z differ by {gap:.2}, so a mode may be missing"));
            }
            Some(_) => {}
        }
        Ok(sampled)
    }

    /// ln L of each position. Those outside the cube cost nothing.
    fn evaluate(&mut self, positions: &[impl AsRef<[f64]>]) -> Result<Vec<f64>, FitError> {
        let inside: Vec<usize> = (0..positions.len())
            .filter(|&index| {
                positions[index].as_ref().iter().all(|coordinate| (0.0..1.0).contains(coordinate))
            })
            .collect();
        let mut ln_l = vec![f64::NEG_INFINITY; positions.len()];
        for batch in inside.chunks(LARGEST_BATCH) {
            let asked: Vec<&[f64]> = batch.iter().map(|&index| positions[index].as_ref()).collect();
            for (&index, value) in batch.iter().zip((self.ln_likelihood)(&asked, self.progress)?) {
                ln_l[index] = value;
                if value > self.best.0 {
                    self.best = (value, positions[index].as_ref().into());
                }
            }
            self.progress.evaluations += batch.len();
        }
        Ok(ln_l)
    }

    /// `draw` for each index up to `count`, in parallel, each run of indices with its own stream.
    fn draws<T: Send>(&mut self, count: usize, draw: impl Fn(usize, &mut ChaCha8Rng) -> T + Sync) -> Vec<T> {
        let (seed, draw) = (self.random.next_u64(), &draw);
        let run = |stream: usize| {
            let mut random = ChaCha8Rng::seed_from_u64(seed);
            random.set_stream(stream as u64);
            (stream * DRAWS_PER_STREAM..count.min((stream + 1) * DRAWS_PER_STREAM))
                .map(move |index| draw(index, &mut random))
        };
        self.pool
            .install(|| (0..count.div_ceil(DRAWS_PER_STREAM)).into_par_iter().flat_map_iter(run).collect())
    }
}

fn uniform(dimensions: usize, random: &mut ChaCha8Rng) -> Vec<f64> {
    (0..dimensions).map(|_| random.random()).collect()
}

/// Weights that sum to 1, and the logarithm of what they summed to.
fn normalised(ln_weights: impl Iterator<Item = f64> + Clone) -> (Vec<f64>, f64) {
    let highest = ln_weights.clone().fold(f64::MIN, f64::max);
    let weights: Vec<f64> = ln_weights.map(|value| (value - highest).exp()).collect();
    let total = weights.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    (weights.iter().map(|weight| weight / total).collect(), highest + total.ln())
}

/// Kish's effective number of samples, for weights that sum to 1.
fn effective_sample_size(weights: &[f64]) -> f64 {
    Some(1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>())
        .filter(|count| count.is_finite())
        .unwrap_or(0.0)
}

/// Systematic resampling: `count` ascending indices, for weights that sum to 1 and an `offset` from 0 to 1.
pub(crate) fn resampled(weights: &[f64], count: usize, offset: f64) -> Vec<usize> {
    let (mut chosen, mut reached) = (Vec::with_capacity(count), 0.0);
    for (index, weight) in weights.iter().enumerate().filter(|(_, weight)| **weight > 0.0) {
        reached += weight * count as f64;
        chosen.resize(((reached - offset).ceil() as usize).clamp(chosen.len(), count), index);
    }
    // Rounding may leave one short.
    chosen.extend(chosen.last().copied().filter(|_| chosen.len() < count));
    chosen
}
