//! From the prior to the posterior through min(L / cap, 1), with a rising cap (eq. 18).
//!
//! Powers of L would not do. A loud signal is a thin sheet beside a wide plateau of quiet models, and
//! under L^beta the weight passes from one to the other at once, before any particle is on the sheet.
//!
//! The particles are two populations. Each moves under a mixture that was fitted to the other, since
//! one fitted to the particles that it moves would hold them where they are.

use super::{
    Points, Sampler,
    mixture::Mixture,
    moves::{Move, independent_jump, local_step},
    normalised, resampled,
    settings::{
        EARLIER_FRACTION, EFFECTIVE_FRACTION, FEWEST_LIVE_DRAWS, FIRST_SHRINKING, JUMPS_PER_STAGE,
        MOST_PRIOR_ROUNDS, MOST_STAGES, MOST_SWEEPS, PARTICLES, PRIOR_DRAWS, SELDOM_JUMPS, SHARPENING_POWERS,
    },
    uniform,
};
use crate::FitError;
use rand::RngExt;

pub(super) struct Tempered {
    /// That of the stages, and the same with any modes that they may have lost. `None` if the posterior was never reached.
    pub(super) ln_z: Option<[f64; 2]>,
    pub(super) mixture: Mixture,
    pub(super) population: Population,
}

pub(super) struct Population {
    particles: Points,
    stage: Stage,
    /// One for each half of the particles.
    mixtures: [Mixture; 2],
}

impl Population {
    fn mixture(&self) -> Mixture {
        self.mixtures[0].blended(&self.mixtures[1], 0.5)
    }
}

/// The distribution that the particles follow, over the prior.
#[derive(Clone, Copy)]
enum Stage {
    Prior,
    /// min(L / cap, 1), with ln cap.
    Capped(f64),
    /// L over a number of its size, with the logarithm of that.
    Posterior(f64),
    /// L to a power above 1.
    Sharpened(f64),
}

impl Stage {
    fn ln_density(self, ln_l: f64) -> f64 {
        match self {
            Self::Prior => 0.0,
            Self::Capped(ln_cap) => (ln_l - ln_cap).min(0.0),
            Self::Posterior(ln_scale) => ln_l - ln_scale,
            Self::Sharpened(power) => power * ln_l,
        }
    }

    /// What [`ln_density`](Self::ln_density) cannot pass, whatever L is.
    fn ln_ceiling(self) -> f64 {
        match self {
            Self::Prior | Self::Capped(_) => 0.0,
            Self::Posterior(_) | Self::Sharpened(_) => f64::INFINITY,
        }
    }

    /// The weights that take particles on to `next`, and the logarithm of what they summed to.
    fn weights_to(self, next: Self, ln_l: &[f64]) -> (Vec<f64>, f64) {
        normalised(ln_l.iter().map(|&value| next.ln_density(value) - self.ln_density(value)))
    }

    /// How many particles stay effective on the way to `next`, given their ascending ln L.
    fn effective_on_to(self, next: Self, levels: &[f64]) -> f64 {
        // The weights ascend too, and those this far below the highest add nothing.
        const NEGLIGIBLE: f64 = 40.0;
        let ln_weights = levels.iter().rev().map(|&level| next.ln_density(level) - self.ln_density(level));
        let highest = ln_weights.clone().next().unwrap_or(0.0);
        let weights = ln_weights.map(|one| one - highest).take_while(|&one| one > -NEGLIGIBLE).map(f64::exp);
        let [sum, squares] = weights.fold([0.0; 2], |[sum, squares], one| [sum + one, squares + one * one]);
        sum * sum / squares
    }

    /// The furthest stage that leaves `wanted` of these particles effective.
    fn next(self, ln_l: &[f64], wanted: f64) -> Self {
        const BISECTIONS: usize = 10;
        let mut levels = ln_l.to_vec();
        levels.sort_unstable_by(f64::total_cmp);
        let is_gentle = |next: Self| {
            // Below the present cap a lower one would weigh the highest particles least.
            matches!((self, next), (Self::Capped(now), Self::Capped(cap)) if cap <= now)
                || self.effective_on_to(next, &levels) >= wanted
        };
        let posterior = Self::Posterior(levels[levels.len() - 1]);
        if is_gentle(posterior) {
            return posterior;
        }
        // ln L spans many decades, so the search is among its own values first.
        let steep =
            levels.partition_point(|&level| is_gentle(Self::Capped(level))).max(1).min(levels.len() - 1);
        let halve = |[gentle, steep]: [f64; 2], _| {
            let middle = 0.5 * (gentle + steep);
            if is_gentle(Self::Capped(middle)) { [middle, steep] } else { [gentle, middle] }
        };
        Self::Capped((0..BISECTIONS).fold([levels[steep - 1], levels[steep]], halve)[1])
    }
}

impl Sampler<'_, '_> {
    /// The draws of the prior whose likelihood is above zero, and the logarithm of their share.
    fn live_draws(&mut self) -> Result<(Points, f64), FitError> {
        let (mut live, mut draws, dimensions) = (Points::default(), 0, self.dimensions);
        while live.ln_l.len() < FEWEST_LIVE_DRAWS && draws < MOST_PRIOR_ROUNDS * PRIOR_DRAWS {
            let positions = self.draws(PRIOR_DRAWS, |_, random| uniform(dimensions, random));
            for (ln_l, position) in
                self.evaluate(&positions)?.into_iter().zip(positions).filter(|draw| draw.0.is_finite())
            {
                live.positions.push(position);
                live.ln_l.push(ln_l);
            }
            draws += PRIOR_DRAWS;
        }
        let ln_prior_mass = (live.ln_l.len() as f64 / draws as f64).ln();
        if live.ln_l.is_empty() { Err(FitError::NoDrawFits { draws }) } else { Ok((live, ln_prior_mass)) }
    }

    pub(super) fn temper(&mut self) -> Result<Tempered, FitError> {
        let (particles, mut ln_prior_mass) = self.live_draws()?;
        let mixtures = [0, 1].map(|_| Mixture::of_cube(self.dimensions));
        let (mut wider, mut ln_z) = (mixtures[0].clone(), None);
        let mut population = Population { particles, stage: Stage::Prior, mixtures };
        for _ in 0..MOST_STAGES {
            wider = population.mixture();
            let (ln_l, before) = (&population.particles.ln_l, population.stage);
            let count = ln_l.len() as f64;
            self.keep_early(&population.particles);
            let stage = before.next(
                ln_l,
                (EFFECTIVE_FRACTION * PARTICLES as f64).max(count / FIRST_SHRINKING).min(0.5 * count),
            );
            ln_prior_mass += before.weights_to(stage, ln_l).1 - count.ln();
            self.progress.prior_share = ln_prior_mass.exp();
            self.advance(&mut population, stage)?;
            if let Stage::Posterior(ln_scale) = stage {
                ln_z = Some(ln_prior_mass + ln_scale);
                break;
            }
        }
        let (both, weights) = (population.mixture(), vec![1.0 / PARTICLES as f64; PARTICLES]);
        let mixture =
            self.pool.install(|| both.refitted(&population.particles.positions, &weights, &mut self.random));
        let mixture = mixture.blended(&wider, EARLIER_FRACTION);
        let Some(ln_z) = ln_z else { return Ok(Tempered { ln_z: None, mixture, population }) };
        let (mixture, with_them) = self.with_lost_modes(mixture, ln_z, &population.particles)?;
        Ok(Tempered { ln_z: Some([ln_z, with_them]), mixture, population })
    }

    /// Takes the particles on past the posterior, to powers of L, and returns a mixture of all those stages.
    /// A thin ridge of high L holds few particles of the posterior, and many of these.
    pub(super) fn sharpen(&mut self, mut population: Population) -> Result<Mixture, FitError> {
        let mut all = population.mixture();
        for (count, power) in (1..).zip(SHARPENING_POWERS) {
            self.advance(&mut population, Stage::Sharpened(power))?;
            all = all.blended(&population.mixture(), 1.0 / f64::from(count));
        }
        Ok(all)
    }

    /// Resamples the particles for a stage, fits each half's mixture, and moves them.
    fn advance(&mut self, population: &mut Population, stage: Stage) -> Result<(), FitError> {
        let (particles, mut next) = (&population.particles, Points::default());
        let count = particles.ln_l.len();
        for (mixture, half) in population.mixtures.iter_mut().zip([0..count.div_ceil(2), count / 2..count]) {
            let (positions, ln_l) = (&particles.positions[half.clone()], &particles.ln_l[half]);
            let weights = population.stage.weights_to(stage, ln_l).0;
            *mixture = self.pool.install(|| mixture.refitted(positions, &weights, &mut self.random));
            for index in resampled(&weights, PARTICLES / 2, self.random.random()) {
                next.positions.push(positions[index].clone());
                next.ln_l.push(ln_l[index]);
            }
        }
        (population.particles, population.stage) = (next, stage);
        self.rejuvenate(&mut population.particles, &population.mixtures, stage)
    }

    /// Metropolis-Hastings sweeps at one stage: independent jumps, and where those are seldom accepted, local
    /// steps too.
    fn rejuvenate(
        &mut self,
        particles: &mut Points,
        mixtures: &[Mixture; 2],
        stage: Stage,
    ) -> Result<(), FitError> {
        let mixture_for = |index: usize| &mixtures[usize::from(index < PARTICLES / 2)];
        let mut densities =
            self.draws(PARTICLES, |index, _| mixture_for(index).density(&particles.positions[index]));
        self.keep_outliers(particles, &densities);
        let mut jumps = 0;
        for _ in 0..MOST_SWEEPS {
            let accepted = self.sweep(independent_jump, particles, &mut densities, &mixture_for, stage)?;
            jumps += accepted;
            if jumps as f64 >= JUMPS_PER_STAGE * PARTICLES as f64 {
                break;
            }
            if (accepted as f64) < SELDOM_JUMPS * PARTICLES as f64 {
                self.sweep(local_step, particles, &mut densities, &mixture_for, stage)?;
            }
        }
        Ok(())
    }

    /// Proposes one move to each particle, and returns how many are accepted.
    fn sweep<'m>(
        &mut self,
        propose: Move,
        particles: &mut Points,
        densities: &mut [f64],
        mixture_for: &(impl Fn(usize) -> &'m Mixture + Sync),
        stage: Stage,
    ) -> Result<usize, FitError> {
        let proposals = self.draws(PARTICLES, |index, random| {
            let proposal = propose(mixture_for(index), &particles.positions[index], densities[index], random);
            let least_gain = (random.random::<f64>() / proposal.hastings_ratio).ln();
            let least_ln_density = stage.ln_density(particles.ln_l[index]) + least_gain;
            // A move that even the highest L would not save needs no L.
            (least_ln_density < stage.ln_ceiling()).then_some((index, proposal, least_ln_density))
        });
        let hopeful: Vec<_> = proposals.into_iter().flatten().collect();
        let positions: Vec<&[f64]> = hopeful.iter().map(|one| &one.1.position[..]).collect();
        let (all_ln_l, mut accepted) = (self.evaluate(&positions)?, 0);
        for ((index, proposal, least_ln_density), ln_l) in hopeful.into_iter().zip(all_ln_l) {
            if stage.ln_density(ln_l) > least_ln_density {
                (particles.positions[index], particles.ln_l[index], densities[index]) =
                    (proposal.position, ln_l, proposal.density);
                accepted += 1;
            }
        }
        Ok(accepted)
    }
}
