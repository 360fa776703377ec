//! Independent draws from the mixture, weighted by L / q (eq. 20).
//!
//! Where q is too thin, a few draws get huge weights and most of that region is never seen. The effective
//! number of samples can look fine all the same, so the tail of the weights is watched, and q is adapted there.

use super::{
    Sampled, Sampler, effective_sample_size,
    mixture::Mixture,
    normalised,
    settings::{
        ADAPTATION_FRACTION, ADAPTATION_POINTS, ALLOWANCE_PER_ROUND, COPIES, DRAWS_AFTER_ADAPTATION,
        FEWEST_SAMPLES, FEWEST_THINNED, FIRST_ALLOWANCE, HOPELESS_TAIL, LARGEST_BATCH, LAST_ALLOWANCE,
        MOST_ADAPTED_COMPONENTS, MOST_DRAWS_AT_ONCE, MOST_ROUNDS, PILOT_DRAWS, PRIOR_FRACTION,
        SHARPENED_FRACTION, SOUND_TAIL, TAIL_WEIGHTS,
    },
    tempering::Population,
    uniform,
};
use crate::FitError;
use rand::RngExt;

/// The draws of one round.
#[derive(Default)]
struct Weighted {
    /// The kept draws' coordinates, end to end.
    coordinates: Vec<f64>,
    ln_l: Vec<f64>,
    ln_weights: Vec<f64>,
    draws: usize,
    /// Over all draws: ln of the highest weight, and the sums of the weights and of their squares in units of that.
    highest: Option<f64>,
    sums: [f64; 2],
    effective_samples: f64,
    /// Thinning leaves at most this many draws.
    most_kept: usize,
}

impl Weighted {
    fn for_samples(samples: usize) -> Self {
        Self { most_kept: (COPIES * samples).max(FEWEST_THINNED), ..Self::default() }
    }

    fn add(&mut self, position: &[f64], ln_l: f64, ln_weight: f64) {
        // A weight this far below the highest, in its logarithm, is not worth its memory.
        const NEGLIGIBLE: f64 = 25.0;
        let before = self.highest.unwrap_or(f64::MIN);
        if ln_weight <= before - NEGLIGIBLE {
            return;
        }
        let highest = *self.highest.insert(before.max(ln_weight));
        let (shrinking, weight) = ((before - highest).exp(), (ln_weight - highest).exp());
        self.sums =
            [self.sums[0] * shrinking + weight, self.sums[1] * shrinking * shrinking + weight * weight];
        self.effective_samples = self.sums[0] * self.sums[0] / self.sums[1];
        self.coordinates.extend_from_slice(position);
        self.ln_l.push(ln_l);
        self.ln_weights.push(ln_weight);
    }

    fn ln_total(&self) -> f64 {
        self.highest.unwrap_or(f64::MIN) + self.sums[0].ln()
    }

    /// Keeps at most `most_kept` draws. One that weighs less than that share of the total is kept with a chance in
    /// proportion to its weight, and then has that share. So no mean is biased.
    fn thin(&mut self, mut offset: f64) {
        let (least, dimensions) =
            (self.ln_total() - (self.most_kept as f64).ln(), self.coordinates.len() / self.ln_l.len());
        let mut kept = 0;
        for index in 0..self.ln_l.len() {
            offset += (self.ln_weights[index] - least).min(0.0).exp();
            if offset >= 1.0 {
                self.coordinates.copy_within(index * dimensions..(index + 1) * dimensions, kept * dimensions);
                (self.ln_l[kept], self.ln_weights[kept]) =
                    (self.ln_l[index], self.ln_weights[index].max(least));
                (offset, kept) = (offset - 1.0, kept + 1);
            }
        }
        self.coordinates.truncate(kept * dimensions);
        self.ln_l.truncate(kept);
        self.ln_weights.truncate(kept);
    }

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

    /// Below a power of 1 these are a step from q toward the posterior. Above, they lean toward where q is too thin.
    fn weights_for_adaptation(&self) -> Vec<f64> {
        tempered_weights(&self.ln_weights, ADAPTATION_POINTS.min(0.5 * self.ln_weights.len() as f64), 2.0)
    }
}

/// The weights to the highest power, up to `most`, that leaves `wanted` points effective.
pub(super) fn tempered_weights(ln_weights: &[f64], wanted: f64, most: f64) -> Vec<f64> {
    const BISECTIONS: usize = 7;
    let to_the = |power: f64| normalised(ln_weights.iter().map(move |one| power * one)).0;
    let halve = |[low, high]: [f64; 2], _| {
        let middle = 0.5 * (low + high);
        if effective_sample_size(&to_the(middle)) >= wanted { [middle, high] } else { [low, middle] }
    };
    to_the((0..BISECTIONS).fold([0.0, most], halve)[0])
}

/// ln q, where some draws come from the prior and the rest from this mixture.
pub(super) fn ln_proposal_density(mixture: &Mixture, position: &[f64]) -> f64 {
    (PRIOR_FRACTION + (1.0 - PRIOR_FRACTION) * mixture.density(position)).ln()
}

impl Sampler<'_, '_> {
    pub(super) fn importance_sample(
        &mut self,
        mut fitted: Mixture,
        mut population: Option<Population>,
        samples: usize,
    ) -> Result<Sampled, FitError> {
        let (samples, mut proposal) = (samples.max(FEWEST_SAMPLES), fitted.clone());
        self.progress.is_weighing = true;
        // Until now L may have been rough.
        let best = std::mem::replace(&mut self.best, (f64::NEG_INFINITY, Vec::new())).1;
        self.evaluate(&[best])?;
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
            let weights = weighted.weights_for_adaptation();
            let positions: Vec<&[f64]> = weighted.coordinates.chunks(self.dimensions).collect();
            fitted = self.pool.install(|| fitted.refitted(&positions, &weights, &mut self.random));
            proposal = proposal.blended(&fitted, ADAPTATION_FRACTION).pruned(MOST_ADAPTED_COMPONENTS);
        }
        let mut weighted = Weighted::for_samples(samples);
        self.extend(&mut weighted, &proposal, samples, LAST_ALLOWANCE * samples)?;
        Ok(self.finished(weighted, samples))
    }

    /// Draws a pilot, and goes on only if that looks sound and efficient enough for this round.
    fn try_out(&mut self, proposal: &Mixture, samples: usize, round: usize) -> Result<Weighted, FitError> {
        let (mut weighted, allowance) =
            (Weighted::for_samples(samples), FIRST_ALLOWANCE + round * ALLOWANCE_PER_ROUND);
        let (pilot_samples, fewest_draws) =
            if round == 0 { (samples, 0) } else { (usize::MAX, DRAWS_AFTER_ADAPTATION) };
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
        let dimensions = self.dimensions;
        while weighted.effective_samples < samples as f64 && weighted.draws < most_draws {
            let count = (weighted.draws / 8).clamp(LARGEST_BATCH, MOST_DRAWS_AT_ONCE);
            let drawn = self.draws(count, |_, random| {
                let position = if random.random_bool(PRIOR_FRACTION) {
                    uniform(dimensions, random)
                } else {
                    proposal.draw(random)
                };
                let ln_density = ln_proposal_density(proposal, &position);
                (position, ln_density)
            });
            let (positions, ln_densities): (Vec<_>, Vec<_>) = drawn.into_iter().unzip();
            if weighted.ln_l.len() > weighted.most_kept {
                weighted.thin(self.random.random());
            }
            let all_ln_l = self.evaluate(&positions)?;
            // Doubling would take far more memory than is needed.
            weighted.coordinates.reserve_exact(count * dimensions);
            weighted.ln_l.reserve_exact(count);
            weighted.ln_weights.reserve_exact(count);
            for ((ln_l, position), ln_density) in all_ln_l.into_iter().zip(positions).zip(ln_densities) {
                weighted.add(&position, ln_l, ln_l - ln_density);
            }
            weighted.draws += count;
            self.progress.effective_samples = weighted.effective_samples;
        }
        Ok(())
    }

    fn finished(&mut self, mut weighted: Weighted, samples: usize) -> Sampled {
        let (ln_total, draws) = (weighted.ln_total(), weighted.draws as f64);
        let effective_samples = weighted.effective_samples;
        let not_converged = if effective_samples < samples as f64 {
            Some(format!("it reached {effective_samples:.0} of {samples} effective samples"))
        } else {
            (weighted.tail_index() > HOPELESS_TAIL)
                .then(|| "a few draws weigh so much that a part of the posterior is missed".into())
        };
        if weighted.ln_l.len() > FEWEST_THINNED {
            weighted.thin(self.random.random());
        }
        weighted.coordinates.shrink_to_fit();
        weighted.ln_l.shrink_to_fit();
        Sampled {
            dimensions: self.dimensions,
            coordinates: weighted.coordinates,
            ln_l: weighted.ln_l,
            weights: normalised(weighted.ln_weights.iter().copied()).0,
            ln_z: ln_total - draws.ln(),
            ln_z_error: (1.0 / effective_samples - 1.0 / draws).max(0.0).sqrt(),
            effective_samples,
            evaluations: self.progress.evaluations,
            best: self.best.clone(),
            not_converged,
        }
    }
}
