//! Modes that the stages have lost.
//!
//! At one level of L, a mode of half the width holds 2^-10 of the volume in ten dimensions. Its few particles die out long
//! before their L can show what it weighs, and both estimates of Z then agree without it. But while they live they stand apart
//! from the others. So outliers are kept: each stage's loneliest particles, and early ones whose L is high for their distance from the
//! posterior. Those that a valley parts from the posterior climb to their own peaks,
//! and a peak that the mixture misses is weighed, and joins it.

use super::{
    Points, Sampler,
    importance::{ln_proposal_density, tempered_weights},
    mixture::Mixture,
    normalised,
    settings::{
        CLIMBS, EARLY_PARTICLES, EARLY_PER_OUTLIER, LEAST_LOST_SHARE, LOST_FRACTIONS, MISSED_WEIGHT,
        OUTLIERS_PER_STAGE, WEIGHING_DRAWS, WEIGHING_ROUNDS,
    },
};
use crate::{
    FitError,
    optimiser::{Effort, Peak, Search, climb},
};
use rand::Rng;

/// An early particle beyond a valley.
struct Stray {
    particle: Peak,
    /// From the particle of the posterior that it was led to.
    distance: f64,
    /// How far ln L sags below a straight line on the way there, as a share of the whole rise.
    depth: f64,
}

fn distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (from - to).powi(2)).sum::<f64>().sqrt()
}

impl Sampler<'_, '_> {
    /// Keeps the particles at which the other half's mixture has its lowest `densities`.
    pub(super) fn keep_outliers(&mut self, particles: &Points, densities: &[f64]) {
        let mut order: Vec<usize> = (0..densities.len()).collect();
        order.sort_by(|&left, &right| densities[left].total_cmp(&densities[right]));
        order.dedup_by_key(|index| densities[*index]);
        let outlier = |&index: &usize| Peak {
            position: particles.positions[index].clone(),
            ln_l: particles.ln_l[index],
        };
        self.outliers.extend(order.iter().take(OUTLIERS_PER_STAGE).map(outlier));
    }

    pub(super) fn keep_early(&mut self, particles: &Points) {
        let room = EARLY_PARTICLES - self.early.len() / (self.dimensions + 1);
        for (position, ln_l) in particles.positions.iter().zip(&particles.ln_l).take(room) {
            self.early.push(*ln_l);
            self.early.extend(position);
        }
    }

    /// Of the early particles at each of Mahalanobis's distances from the posterior, that with the highest L.
    fn early_outliers(&mut self, posterior: &Points) -> Vec<Peak> {
        let early = std::mem::take(&mut self.early);
        let Some(whole) = Mixture::of_moments(&posterior.positions) else { return Vec::new() };
        let mut rows: Vec<(f64, &[f64])> =
            early.chunks(self.dimensions + 1).map(|row| (whole.density(&row[1..]), row)).collect();
        rows.sort_unstable_by(|left, right| left.0.total_cmp(&right.0));
        let highest = rows
            .chunks(EARLY_PER_OUTLIER)
            .filter_map(|near| near.iter().max_by(|left, right| left.1[0].total_cmp(&right.1[0])));
        highest.map(|(_, row)| Peak { position: row[1..].into(), ln_l: row[0] }).collect()
    }

    /// The outliers from which ln L is not concave on the way to the posterior, from the deepest valley up.
    fn strays(&mut self, posterior: &Points) -> Result<Vec<Stray>, FitError> {
        const STOPS: [f64; 3] = [0.125, 0.25, 0.5];
        const ANCHORS: usize = 128;
        let mut outliers = [std::mem::take(&mut self.outliers), self.early_outliers(posterior)].concat();
        outliers.sort_by(|left, right| left.ln_l.total_cmp(&right.ln_l));
        outliers.dedup_by(|next, last| next.position == last.position);
        // The nearest particle tells of a valley best. But a few may be stuck on the flank of a lost mode, so every other
        // outlier goes to any particle at all.
        let count = posterior.ln_l.len();
        let anchor = |(rank, outlier): (usize, &Peak)| {
            let choice = (0..if rank % 2 == 0 { ANCHORS } else { 1 })
                .map(|one| (7 * rank + one * count / ANCHORS) % count);
            let apart = choice.map(|index| (index, distance(&outlier.position, &posterior.positions[index])));
            apart.min_by(|left, right| left.1.total_cmp(&right.1)).unwrap_or_default()
        };
        let anchors: Vec<(usize, f64)> = outliers.iter().enumerate().map(anchor).collect();
        let on_the_way = |(outlier, &(anchor, _)): (&Peak, &(usize, f64))| {
            let ends = || outlier.position.iter().zip(&posterior.positions[anchor]);
            STOPS.map(|share| ends().map(|(from, to)| from + share * (to - from)).collect::<Vec<f64>>())
        };
        let probes =
            self.evaluate(&outliers.iter().zip(&anchors).flat_map(on_the_way).collect::<Vec<_>>())?;

        let mut strays = Vec::new();
        for ((particle, (anchor, distance)), probes) in
            outliers.into_iter().zip(anchors).zip(probes.chunks(STOPS.len()))
        {
            let rise = posterior.ln_l[anchor] - particle.ln_l;
            // Each probe lies midway between the outlier and the next point on the way.
            let ends = probes[1..].iter().chain([&posterior.ln_l[anchor]]);
            let sags = probes.iter().zip(ends).map(|(middle, end)| 0.5 * (particle.ln_l + end) - middle);
            // A ripple of 1 in ln L parts nothing.
            let depth = (sags.fold(0.0, f64::max) - 1.0) / (rise.abs() + 1.0);
            strays.extend((depth > 0.0).then_some(Stray { particle, distance, depth }));
        }
        strays.sort_by(|left, right| right.depth.total_cmp(&left.depth));
        Ok(strays)
    }

    /// Climbs from the first strays that lie apart from each other.
    fn peaks_of(&mut self, strays: Vec<Stray>) -> Result<Vec<Search>, FitError> {
        let mut searches: Vec<Search> = Vec::new();
        for Stray { particle, distance: way, .. } in strays {
            let is_new =
                searches.iter().all(|other| distance(&other.best.position, &particle.position) > 0.3 * way);
            if is_new && searches.len() < CLIMBS {
                // Longer steps would cross the valley.
                let step = 0.05 * way / (self.dimensions as f64).sqrt();
                let covariance = |row: usize, column: usize| step * step * f64::from(row == column);
                let axes = (0..self.dimensions).collect();
                let mut search =
                    Search::new(particle, axes, covariance, Effort::ROUGH, self.random.next_u64());
                search.longest_step = step;
                searches.push(search);
            }
        }
        let pool = self.pool;
        climb(&mut searches, pool, &mut |positions| self.evaluate(positions))?;
        searches.sort_by(|left, right| right.best.ln_l.total_cmp(&left.best.ln_l));
        Ok(searches)
    }

    /// Fits `mode` to the part of the posterior that `is_missed`, and returns it with ln of that part's evidence.
    fn weigh(
        &mut self,
        mut mode: Mixture,
        is_missed: impl Fn(&[f64], f64) -> bool,
    ) -> Result<(Mixture, f64), FitError> {
        let mut ln_z = f64::NEG_INFINITY;
        for _ in 0..WEIGHING_ROUNDS {
            let positions = self.draws(WEIGHING_DRAWS, |_, random| mode.draw(random));
            let ln_l = self.evaluate(&positions)?;
            let (missed, ln_weights): (Vec<&Vec<f64>>, Vec<f64>) = (positions.iter().zip(ln_l))
                .filter(|(position, ln_l)| is_missed(position, *ln_l))
                .map(|(position, ln_l)| (position, ln_l - mode.density(position).ln()))
                .unzip();
            ln_z = normalised(ln_weights.iter().copied()).1 - (WEIGHING_DRAWS as f64).ln();
            if missed.len() < 4 * (self.dimensions + 1) {
                break;
            }
            let weights = tempered_weights(&ln_weights, 0.25 * missed.len() as f64, 1.0);
            mode = self.pool.install(|| mode.refitted(&missed, &weights, &mut self.random));
        }
        Ok((mode, ln_z))
    }

    /// The mixture and the stages' ln Z, with any modes that they lack.
    pub(super) fn with_lost_modes(
        &mut self,
        mut mixture: Mixture,
        mut ln_z: f64,
        posterior: &Points,
    ) -> Result<(Mixture, f64), FitError> {
        // The width that a search learns is rough, so a peak is weighed even if it seems this much too light.
        const DOUBT: f64 = 1000.0;
        let strays = self.strays(posterior)?;
        for search in self.peaks_of(strays)? {
            let is_missed = |position: &[f64], ln_l: f64| {
                ln_l - ln_proposal_density(&mixture, position) > ln_z + MISSED_WEIGHT.ln()
            };
            let Peak { position, ln_l } = &search.best;
            let Some(mode) = Mixture::of_peak(position, search.covariance_of_the_peak()) else { continue };
            let rough_share = (ln_l - mode.density(position).ln() - ln_z).exp();
            if !is_missed(position, *ln_l) || DOUBT * rough_share < LEAST_LOST_SHARE {
                continue;
            }
            let (mode, ln_z_lost) = self.weigh(mode, is_missed)?;
            let (shares, ln_total) = normalised([ln_z, ln_z_lost].into_iter());
            if shares[1] >= LEAST_LOST_SHARE {
                mixture = mixture.blended(&mode, shares[1].clamp(LOST_FRACTIONS[0], LOST_FRACTIONS[1]));
                ln_z = ln_total;
            }
        }
        Ok((mixture, ln_z))
    }
}
