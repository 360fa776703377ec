//! Independent draws from the mixture, weighted by L / q (eq. 20).

use super::{
    Points, Sampled, Sampler, effective_sample_size,
    mixture::Mixture,
    normalised,
    settings::{ATTEMPTS, EARLIER_FRACTION, FEWEST_SAMPLES, LARGEST_BATCH, PRIOR_FRACTION},
    uniform,
};
use crate::FitError;
use rand::RngExt;

impl Sampler<'_, '_> {
    pub(super) fn importance_sample(
        &mut self,
        mut fitted: Mixture,
        samples: usize,
    ) -> Result<Sampled, FitError> {
        let samples = samples.max(FEWEST_SAMPLES);
        let mut proposal = fitted.clone();
        let mut sampled = self.attempt(&proposal, samples, ATTEMPTS[0] * samples)?;
        for allowance in &ATTEMPTS[1..] {
            if sampled.not_converged.is_none() {
                break;
            }
            // Draws that shaped a mixture are not weighed by it, so each attempt starts afresh.
            let before = fitted;
            let roots = normalised(sampled.weights.iter().map(|weight| 0.5 * weight.ln())).0;
            let is_too_uneven = sampled.effective_samples < FEWEST_SAMPLES as f64;
            fitted = self.pool.install(|| {
                before.refitted(
                    &sampled.positions,
                    if is_too_uneven { &roots } else { &sampled.weights },
                    &mut self.random,
                )
            });
            proposal = fitted.blended(&proposal, EARLIER_FRACTION);
            sampled = self.attempt(&proposal, samples, allowance * samples)?;
        }
        Ok(sampled)
    }

    /// Draws until `samples` are effective_sample_size, or `most_draws` are spent.
    fn attempt(
        &mut self,
        proposal: &Mixture,
        samples: usize,
        most_draws: usize,
    ) -> Result<Sampled, FitError> {
        // A weight this far below the highest, in its logarithm, is not worth its memory.
        const NEGLIGIBLE: f64 = 25.0;
        let (mut kept, mut ln_weights, mut draws, dimensions) =
            (Points::default(), Vec::new(), 0, self.dimensions);
        let mut highest = f64::MIN;
        loop {
            let count = LARGEST_BATCH.max(draws / 8);
            let drawn = self.draws(count, |_, random| {
                let position = if random.random_bool(PRIOR_FRACTION) {
                    uniform(dimensions, random)
                } else {
                    proposal.draw(random)
                };
                let ln_density = (PRIOR_FRACTION + (1.0 - PRIOR_FRACTION) * proposal.density(&position)).ln();
                (position, ln_density)
            });
            let (positions, ln_densities): (Vec<_>, Vec<_>) = drawn.into_iter().unzip();
            for ((ln_l, position), ln_density) in
                self.evaluate(&positions)?.into_iter().zip(positions).zip(ln_densities)
            {
                highest = highest.max(ln_l - ln_density);
                if ln_l - ln_density > highest - NEGLIGIBLE {
                    kept.positions.push(position);
                    kept.ln_l.push(ln_l);
                    ln_weights.push(ln_l - ln_density);
                }
            }
            draws += count;
            let (weights, ln_total) = normalised(ln_weights.iter().copied());
            let effective_samples = effective_sample_size(&weights);
            self.progress.effective_samples = effective_samples;
            let is_enough = effective_samples >= samples as f64;
            if is_enough || draws >= most_draws {
                return Ok(Sampled {
                    positions: kept.positions,
                    ln_l: kept.ln_l,
                    weights,
                    ln_z: ln_total - (draws as f64).ln(),
                    ln_z_error: (1.0 / effective_samples - 1.0 / draws as f64).max(0.0).sqrt(),
                    effective_samples,
                    evaluations: self.progress.evaluations,
                    best: self.best.clone(),
                    not_converged: (!is_enough)
                        .then(|| format!("it reached {effective_samples:.0} of {samples} effective samples")),
                });
            }
        }
    }
}
