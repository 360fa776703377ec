//! The part of a prior that has no spectrum, and so counts as zero likelihood.

use sagenet_cosmology::{NoSpectrum, internal::Obstacle};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The outcomes of draws from the prior itself.
#[derive(Default)]
pub(crate) struct Census {
    draws: usize,
    /// How many met each obstacle, and the first one's reason.
    found: BTreeMap<Obstacle, (usize, String)>,
    /// The positions of the first that have a spectrum.
    pub(crate) allowed: Vec<Vec<f64>>,
}

/// One reason, with its share of the prior.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Excluded {
    pub(crate) reason: String,
    pub(crate) share: f64,
    pub(crate) warning: Option<String>,
}

/// To a tenth of a percent, or to one figure if it is less than that.
pub(crate) fn percent(share: f64) -> String {
    let percent = 100.0 * share;
    format!("{percent:.*}%", (-percent.log10().floor()).clamp(1.0, 4.0) as usize)
}

impl Census {
    /// Whether it keeps the next position that has a spectrum.
    pub(crate) fn has_room(&self) -> bool {
        const MOST_ALLOWED: usize = 3000;
        self.allowed.len() < MOST_ALLOWED
    }

    pub(crate) fn count(&mut self, position: &[f64], failure: Option<&NoSpectrum>) {
        self.draws += 1;
        if failure.is_none() && self.has_room() {
            self.allowed.push(position.into());
        }
        if let Some((obstacle, reason)) = failure.and_then(|reason| Some((reason.obstacle()?, reason))) {
            self.found.entry(obstacle).or_insert_with(|| (0, reason.to_string())).0 += 1;
        }
    }

    /// From the largest share down.
    pub(crate) fn shares(&self) -> Vec<Excluded> {
        let excluded = |(obstacle, (count, example)): (&Obstacle, &(usize, String))| {
            let share = *count as f64 / self.draws as f64;
            let warning = obstacle.is_numerical().then(|| {
                format!(
                    "{} of the prior counts as zero likelihood only because of a numerical failure, so ln Z may be too low. \
                     At one such point, {example}",
                    percent(share)
                )
            });
            Excluded { reason: obstacle.name().into(), share, warning }
        };
        let mut all: Vec<Excluded> = self.found.iter().map(excluded).collect();
        all.sort_by(|left, right| right.share.total_cmp(&left.share));
        all
    }
}
