//! From the sampler's weighted draws to a chain of equal weights, with a column for each quantity.

use crate::{
    Fit, FitError, Marginal, Statistics,
    fit::Space,
    sampler::{Sampled, resampled},
};
use rayon::prelude::*;
use sagenet_cosmology::{Engine, Parameters, Summary};
use sagenet_observations::Binaries;
use serde::{Deserialize, Serialize};

/// Samples of equal weight for each effective one. With two, the chain keeps nine tenths of their worth.
const COPIES: f64 = 2.0;

/// A sampled or derived quantity.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// A parameter's name, after `log10` if its prior is log-uniform; `delta_neff_gw`; or `log10_f_max`.
    pub name: String,
    /// Samples of equal weight. Neighbours may be the same.
    pub samples: Vec<f64>,
    /// Its posterior in numbers.
    pub statistics: Statistics,
    /// Its value where the likelihood was highest.
    pub best: f64,
    /// The value that was injected, if any.
    pub truth: Option<f64>,
    /// The ends of its prior, which may be infinite.
    pub bounds: [f64; 2],
    /// Whether it follows from the others.
    pub is_derived: bool,
}

/// A distinct sample, which is one row of `chain.txt`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ChainRow {
    /// Its first place among the samples of equal weight, and their number.
    pub(crate) first: usize,
    pub(crate) copies: usize,
    pub(crate) ln_likelihood: f64,
    pub(crate) ln_prior: f64,
}

pub(crate) type Draw = (Parameters, Option<Binaries>);

pub(crate) struct Chain<'a> {
    fit: &'a Fit,
    sampled: &'a Sampled,
    draws: Vec<Draw>,
    best: Draw,
    /// The draw behind each sample of equal weight.
    chosen: Vec<usize>,
    pub(crate) rows: Vec<ChainRow>,
    /// Of each row, and of the best draw.
    summaries: Vec<Summary>,
    best_summary: Summary,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(
        fit: &'a Fit,
        engine: &dyn Engine,
        space: &Space<'_>,
        sampled: &'a Sampled,
    ) -> Result<Self, FitError> {
        let chosen = resampled(&sampled.weights, (COPIES * sampled.effective_samples).ceil() as usize, 0.5);
        let draws: Vec<Draw> =
            sampled.positions.par_iter().map(|position| space.at(position)).collect::<Result<_, _>>()?;
        let (mut rows, mut first) = (Vec::new(), 0);
        for same in chosen.chunk_by(|left, right| left == right) {
            let (ln_likelihood, ln_prior) =
                (sampled.ln_l[same[0]], space.ln_prior(&sampled.positions[same[0]]));
            rows.push(ChainRow { first, copies: same.len(), ln_likelihood, ln_prior });
            first += same.len();
        }
        let summary_of = |point: &Parameters| match engine.waves(point, fit.prior.extensions()) {
            Ok(waves) => Ok(*waves.summary()),
            Err(reason) => Err(FitError::Likelihood { point: point.to_string(), cause: reason.into() }),
        };
        let summaries =
            rows.par_iter().map(|row| summary_of(&draws[chosen[row.first]].0)).collect::<Result<_, _>>()?;
        let best = space.at(&sampled.best.1)?;
        Ok(Self { fit, sampled, best_summary: summary_of(&best.0)?, draws, best, chosen, rows, summaries })
    }

    /// The samples of equal weight.
    pub(crate) fn draws(&self) -> Vec<&Draw> {
        self.chosen.iter().map(|&index| &self.draws[index]).collect()
    }

    fn sampled_column(&self, name: &str, marginal: Marginal, value: impl Fn(&Draw) -> Option<f64>) -> Column {
        let is_log10 = marginal.is_shown_as_log10();
        let shown = |value: f64| if is_log10 { value.log10() } else { value };
        let values: Vec<f64> = self.draws.iter().filter_map(&value).map(shown).collect();
        let [low, high] = marginal.bounds;
        let bounds = if marginal.zero_share > 0.0 {
            [low.min(0.0), high.max(0.0)]
        } else {
            marginal.bounds.map(shown)
        };
        Column {
            name: format!("{}{name}", if is_log10 { "log10" } else { "" }),
            samples: self.chosen.iter().map(|&index| values[index]).collect(),
            statistics: Statistics::new(&values, &self.sampled.weights, bounds),
            best: value(&self.best).map_or(f64::NAN, shown),
            truth: self
                .fit
                .truth()
                .and_then(|truth| value(&(truth, None)))
                .map(shown)
                .filter(|value| value.is_finite()),
            bounds,
            is_derived: false,
        }
    }

    fn of_each_sample(&self, value: fn(&Summary) -> f64) -> Vec<f64> {
        let rows = self.summaries.iter().zip(&self.rows);
        rows.flat_map(|(summary, row)| std::iter::repeat_n(value(summary), row.copies)).collect()
    }

    fn derived_column(&self, name: &str, least: f64, value: fn(&Summary) -> f64) -> Column {
        let (samples, bounds) = (self.of_each_sample(value), [least, f64::INFINITY]);
        Column {
            name: name.into(),
            statistics: Statistics::new(&samples, &vec![1.0 / samples.len() as f64; samples.len()], bounds),
            samples,
            best: value(&self.best_summary),
            truth: self.fit.mock().map(|mock| value(mock.spectrum().summary())),
            bounds,
            is_derived: true,
        }
    }

    pub(crate) fn columns(&self, space: &Space<'_>) -> Vec<Column> {
        let mut columns = Vec::new();
        for (parameter, marginal) in self.fit.prior.marginals().filter(|entry| entry.1.varies()) {
            columns.push(self.sampled_column(parameter.name(), marginal, |draw| Some(draw.0[parameter])));
        }
        let of_binaries = space.binaries.iter().flat_map(|prior| prior.marginals).enumerate();
        for (index, marginal) in of_binaries.filter(|entry| entry.1.varies()) {
            let value = |draw: &Draw| draw.1.map(|one| [one.log10_amplitude, one.gamma][index]);
            columns.push(self.sampled_column(Binaries::NAMES[index], marginal, value));
        }
        columns.push(self.derived_column("delta_neff_gw", 0.0, |summary| summary.delta_neff_gw));
        columns.push(self.derived_column("log10_f_max", f64::NEG_INFINITY, |summary| summary.log10_f_max));
        columns
    }

    pub(crate) fn saturated_share(&self) -> f64 {
        self.of_each_sample(|summary| summary.saturated.into()).iter().sum::<f64>() / self.chosen.len() as f64
    }
}
