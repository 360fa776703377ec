//! Independent draws from the mixture, weighted by L / q (eq. 20).
//!
//! Where q is too thin, a few draws get huge weights and most of that region is never seen. The effective
//! number of samples can look fine all the same, so the tail of the weights is watched, and q is mended there.

use super::{
    Points, Sampled, Sampler, effective_sample_size,
    mixture::Mixture,
    normalised,
    settings::{
        ALLOWANCE_PER_ROUND, DRAWS_AFTER_MENDING, FEWEST_SAMPLES, FIRST_ALLOWANCE, HOPELESS_TAIL,
        LARGEST_BATCH, LAST_ALLOWANCE, MENDING_FRACTION, MENDING_POINTS, MOST_MENDED_COMPONENTS, MOST_ROUNDS,
        PILOT_DRAWS, PRIOR_FRACTION, SHARPENED_FRACTION, SOUND_TAIL, TAIL_WEIGHTS,
    },
    tempering::Population,
    uniform,
};
use crate::FitError;
use rand::RngExt;

/// The draws of one round.
#[derive(Default)]
struct Weighted {
    kept: Points,
    ln_weights: Vec<f64>,
    draws: usize,
    effective_samples: f64,
}

impl Weighted {
    /// Hill's estimate of the Pareto index of the largest weights.
    fn tail_index(&self) -> f64 {
        let mut ln_weights = self.ln_weights.clone();
        if ln_weights.len() <= TAIL_WEIGHTS {
            return f64::INFINITY;
        }
        let (largest, next, _) =
            ln_weights.select_nth_unstable_by(TAIL_WEIGHTS, |left, right| right.total_cmp(left));
        largest.iter().map(|one| one - *next).sum::<f64>() / TAIL_WEIGHTS as f64
    }

    /// The weights to the highest power up to 2 that leaves enough points effective. Below 1 that is a step
    /// from q toward the posterior. Above, it leans toward where q is too thin.
    fn weights_for_mending(&self) -> Vec<f64> {
        const BISECTIONS: usize = 7;
        let to_the = |power: f64| normalised(self.ln_weights.iter().map(move |one| power * one)).0;
        let wanted = MENDING_POINTS.min(0.5 * self.ln_weights.len() as f64);
        let halve = |[low, high]: [f64; 2], _| {
            let middle = 0.5 * (low + high);
            if effective_sample_size(&to_the(middle)) >= wanted { [middle, high] } else { [low, middle] }
        };
        to_the((0..BISECTIONS).fold([0.0, 2.0], halve)[0])
    }
}

impl Sampler<'_, '_> {
    pub(super) fn importance_sample(
        &mut self,
        mut fitted: Mixture,
        mut population: Option<Population>,
        samples: usize,
    ) -> Result<Sampled, FitError> {
        let (samples, mut proposal) = (samples.max(FEWEST_SAMPLES), fitted.clone());
        for round in 0..MOST_ROUNDS {
            // Draws that shaped a mixture are not weighed by it, so each round starts afresh.
            let weighted = self.try_out(&proposal, samples, round)?;
            if weighted.effective_samples >= samples as f64 && weighted.tail_index() < SOUND_TAIL {
                return Ok(self.finished(weighted, samples));
            }
            if let Some(population) = population.take() {
                proposal = proposal.blended(&self.sharpen(population)?, SHARPENED_FRACTION);
                continue;
            }
            let weights = weighted.weights_for_mending();
            fitted =
                self.pool.install(|| fitted.refitted(&weighted.kept.positions, &weights, &mut self.random));
            proposal = proposal.blended(&fitted, MENDING_FRACTION).pruned(MOST_MENDED_COMPONENTS);
        }
        let mut weighted = Weighted::default();
        self.extend(&mut weighted, &proposal, samples, LAST_ALLOWANCE * samples)?;
        Ok(self.finished(weighted, samples))
    }

    /// Draws a pilot, and goes on only if that looks sound and efficient enough for this round.
    fn try_out(&mut self, proposal: &Mixture, samples: usize, round: usize) -> Result<Weighted, FitError> {
        let (mut weighted, allowance) = (Weighted::default(), FIRST_ALLOWANCE + round * ALLOWANCE_PER_ROUND);
        let (pilot_samples, fewest_draws) =
            if round == 0 { (samples, 0) } else { (usize::MAX, DRAWS_AFTER_MENDING) };
        self.extend(&mut weighted, proposal, pilot_samples, PILOT_DRAWS)?;
        if weighted.tail_index() < SOUND_TAIL
            && weighted.draws as f64 <= allowance as f64 * weighted.effective_samples
        {
            self.extend(&mut weighted, proposal, usize::MAX, fewest_draws)?;
            self.extend(&mut weighted, proposal, samples, 2 * allowance * samples)?;
        }
        Ok(weighted)
    }

    /// Draws until `samples` are effective, or there are `most_draws`.
    fn extend(
        &mut self,
        weighted: &mut Weighted,
        proposal: &Mixture,
        samples: usize,
        most_draws: usize,
    ) -> Result<(), FitError> {
        // A weight this far below the highest, in its logarithm, is not worth its memory.
        const NEGLIGIBLE: f64 = 25.0;
        let (dimensions, mut highest) =
            (self.dimensions, weighted.ln_weights.iter().copied().fold(f64::MIN, f64::max));
        while weighted.effective_samples < samples as f64 && weighted.draws < most_draws {
            let count = LARGEST_BATCH.max(weighted.draws / 8);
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
                    weighted.kept.positions.push(position);
                    weighted.kept.ln_l.push(ln_l);
                    weighted.ln_weights.push(ln_l - ln_density);
                }
            }
            weighted.draws += count;
            weighted.effective_samples =
                effective_sample_size(&normalised(weighted.ln_weights.iter().copied()).0);
            self.progress.effective_samples = weighted.effective_samples;
        }
        Ok(())
    }

    fn finished(&self, weighted: Weighted, samples: usize) -> Sampled {
        let ((weights, ln_total), draws) =
            (normalised(weighted.ln_weights.iter().copied()), weighted.draws as f64);
        let effective_samples = weighted.effective_samples;
        let not_converged = if effective_samples < samples as f64 {
            Some(format!("it reached {effective_samples:.0} of {samples} effective samples"))
        } else {
            (weighted.tail_index() > HOPELESS_TAIL)
                .then(|| "a few draws weigh so much that a part of the posterior is missed".into())
        };
        Sampled {
            positions: weighted.kept.positions,
            ln_l: weighted.kept.ln_l,
            weights,
            ln_z: ln_total - draws.ln(),
            ln_z_error: (1.0 / effective_samples - 1.0 / draws).max(0.0).sqrt(),
            effective_samples,
            evaluations: self.progress.evaluations,
            best: self.best.clone(),
            not_converged,
        }
    }
}
