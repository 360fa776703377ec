//! The chain's distinct samples, with what follows from their waves. Only a few points are in memory at a time.

use crate::{
    FitError, Point, ScalarShares,
    excluded::percent,
    posterior::Tally,
    remembered::Remembered,
    run_files::PotentialRecord,
    sampler::{COPIES, Sampled, resampled},
    space::{Sample, Space},
};
use rayon::ThreadPool;
use sagenet_cosmology::{Engine, NoSpectrum, Parameter, Summary, Waves};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Ctrl-C is looked for after this many rows.
const ROWS_AT_ONCE: usize = 1024;

/// Figures draw their bands from this many samples.
const DRAWN_SAMPLES: usize = 1200;

/// A distinct sample, which is one row of `chain.txt`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ChainRow {
    /// Its place among the sampler's weighted draws, and how many samples of equal weight it stands for.
    pub(crate) draw: u32,
    pub(crate) copies: u32,
    pub(crate) ln_likelihood: f64,
    pub(crate) ln_posterior: f64,
}

impl ChainRow {
    /// A value for each sample of equal weight, from one for each row.
    pub(crate) fn expanded(rows: &[Self], values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut all = Vec::with_capacity(rows.iter().map(|row| row.copies as usize).sum());
        rows.iter()
            .zip(values)
            .for_each(|(row, value)| all.extend(std::iter::repeat_n(value, row.copies as usize)));
        all
    }
}

pub(crate) struct SolvedRows {
    pub(crate) rows: Vec<ChainRow>,
    /// The model's outputs, but for those that it derives anew.
    pub(crate) outputs: Vec<Parameter>,
    /// The derived quantities and then those outputs: at each row, at the best sample and at any injected point.
    pub(crate) values: Vec<Vec<f64>>,
    pub(crate) best: Vec<f64>,
    pub(crate) truth: Option<Vec<f64>>,
    pub(crate) best_sample: Sample,
    /// The same for each of some draws of the prior that have a spectrum.
    pub(crate) allowed: Vec<Vec<f64>>,
    pub(crate) potential: Option<PotentialRecord>,
    /// Evenly spaced samples of equal weight.
    pub(crate) drawn: Vec<Sample>,
    samples: usize,
    saturated: usize,
    /// As counts of samples.
    scalar: Option<ScalarShares>,
    warnings: BTreeMap<&'static str, usize>,
}

fn values_of(
    space: &Space<'_>,
    outputs: &[Parameter],
    waves: &mut Waves<'_>,
) -> Result<Vec<f64>, NoSpectrum> {
    let mut values: Vec<f64> =
        space.chain_derived().iter().map(|one| one.of(waves)).collect::<Result<_, _>>()?;
    values.extend(outputs.iter().map(|&parameter| waves.parameters()[parameter]));
    Ok(values)
}

/// The values of [`values_of`], and the summary.
type Found = (Vec<f64>, Summary);

/// What gives the waves of a position.
struct Solving<'a> {
    space: &'a Space<'a>,
    search: &'a Space<'a>,
    engine: &'a dyn Engine,
    remembered: &'a Remembered,
    outputs: &'a [Parameter],
}

impl Solving<'_> {
    fn one(&self, position: &[f64], point: &Point) -> Result<Found, FitError> {
        let waves = self.remembered.waves(position, point, self.engine);
        let solved = waves
            .and_then(|mut waves| Ok((values_of(self.space, self.outputs, &mut waves)?, *waves.summary())));
        solved.map_err(|reason| FitError::Likelihood { point: point.to_string(), cause: reason.into() })
    }

    /// What `keep` makes of each position's sample and outcome.
    fn each<T: Send>(
        &self,
        positions: &[&[f64]],
        keep: impl Fn(&Sample, Result<Found, FitError>) -> T + Sync,
    ) -> Result<impl Iterator<Item = T>, FitError> {
        // The search's points are quicker to make, and serve where no spectrum is read and nothing is solved.
        let is_known =
            self.space.problem.derived.is_empty() && positions.iter().all(|one| self.remembered.has(one));
        let space = if is_known && self.space.problem.sources.is_empty() { self.search } else { self.space };
        let groups = space.in_groups(positions, |first, samples| {
            let pairs = samples.iter().zip(&positions[first..]);
            Ok(pairs
                .map(|(sample, position)| keep(sample, self.one(position, &sample.point)))
                .collect::<Vec<_>>())
        });
        Ok(groups?.into_iter().flatten())
    }
}

fn rows_of(space: &Space<'_>, sampled: &Sampled) -> Vec<ChainRow> {
    let chosen =
        resampled(&sampled.weights, (COPIES as f64 * sampled.effective_samples).ceil() as usize, 0.5);
    let row = |same: &[usize]| ChainRow {
        draw: same[0] as u32,
        copies: same.len() as u32,
        ln_likelihood: sampled.ln_l[same[0]],
        ln_posterior: sampled.ln_l[same[0]] + space.ln_prior(sampled.position(same[0])),
    };
    let mut rows: Vec<ChainRow> = chosen.chunk_by(|left, right| left == right).map(row).collect();
    rows.shrink_to_fit();
    rows
}

impl SolvedRows {
    /// `go_on` is called on this thread, and stops the work by returning `false`.
    pub(crate) fn new(
        [space, search]: [&Space<'_>; 2],
        engine: &dyn Engine,
        pool: &ThreadPool,
        sampled: &Sampled,
        Tally { census, remembered, .. }: &Tally,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<Self, FitError> {
        let mut outputs = space.problem.model.outputs();
        outputs.retain(|parameter| space.derived.iter().all(|one| one.input.name != parameter.name()));
        let Sample { point, numbers } = pool.install(|| space.samples(&[&sampled.best.1]))?.swap_remove(0);
        let best_point = point.alone();
        let solving = Solving { space, search, engine, remembered, outputs: &outputs };
        let (rows, best) = (rows_of(space, sampled), solving.one(&sampled.best.1, &best_point)?.0);
        let mut solved = Self {
            values: best.iter().map(|_| Vec::with_capacity(rows.len())).collect(),
            truth: Self::at_the_truth(space, &outputs),
            potential: PotentialRecord::of(&best_point),
            allowed: Vec::new(),
            rows: Vec::new(),
            drawn: Vec::new(),
            samples: 0,
            saturated: 0,
            scalar: None,
            warnings: BTreeMap::new(),
            outputs: outputs.clone(),
            best,
            best_sample: Sample { point: best_point, numbers },
        };
        let mut drawn = Vec::new();
        let stride = rows.iter().map(|row| row.copies as usize).sum::<usize>().div_ceil(DRAWN_SAMPLES);
        for rows in rows.chunks(ROWS_AT_ONCE) {
            go_on().then_some(()).ok_or(FitError::Interrupted)?;
            let positions: Vec<&[f64]> = rows.iter().map(|row| sampled.position(row.draw as usize)).collect();
            let found = pool.install(|| solving.each(&positions, |sample, found| (sample.clone(), found)))?;
            for (row, (sample, found)) in rows.iter().zip(found) {
                solved.add(row.copies as usize, &sample, found?);
                drawn.resize(solved.samples.div_ceil(stride), sampled.position(row.draw as usize));
            }
        }
        for positions in census.allowed.chunks(ROWS_AT_ONCE) {
            go_on().then_some(()).ok_or(FitError::Interrupted)?;
            let positions: Vec<&[f64]> = positions.iter().map(Vec::as_slice).collect();
            let values = pool.install(|| solving.each(&positions, |_, found| Some(found.ok()?.0)))?;
            solved.allowed.extend(values.flatten());
        }
        let alone = |Sample { point, numbers }| Sample { point: point.alone(), numbers };
        let drawn = pool.install(|| space.samples(&drawn))?.into_iter().map(alone).collect();
        Ok(Self { rows, drawn, ..solved })
    }

    fn at_the_truth(space: &Space<'_>, outputs: &[Parameter]) -> Option<Vec<f64>> {
        let (injection, in_the_priors_terms) = (space.problem.injection()?, space.problem.truth());
        let mut values = values_of(space, &[], &mut injection.solved.waves()).ok()?;
        values.extend(
            outputs.iter().map(|&parameter| in_the_priors_terms.map_or(f64::NAN, |truth| truth[parameter])),
        );
        Some(values)
    }

    fn add(&mut self, copies: usize, sample: &Sample, (values, summary): Found) {
        self.values.iter_mut().zip(values).for_each(|(column, value)| column.push(value));
        self.potential = self.potential.take().and_then(|record| record.shared_with(&sample.point));
        self.saturated += copies * usize::from(summary.power_reaches_one);
        if let Some(peak) = summary.scalar {
            self.scalar.get_or_insert_default().add(peak, copies as f64);
        }
        if let Some(warning) = summary.warning() {
            *self.warnings.entry(warning).or_default() += copies;
        }
        self.samples += copies;
    }

    pub(crate) fn saturated_share(&self) -> f64 {
        self.saturated as f64 / self.samples as f64
    }

    pub(crate) fn scalar_shares(&self) -> Option<ScalarShares> {
        Some(self.scalar?.over(self.samples as f64))
    }

    /// What the samples' spectra leave out.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let share = |count: usize| percent(count as f64 / self.samples as f64);
        self.warnings
            .iter()
            .map(move |(warning, &count)| format!("in {} of the posterior, {warning}", share(count)))
            .chain(self.scalar_shares().and_then(|shares| shares.warning()))
    }

    /// The outputs that every sample shares and that are not defaults.
    pub(crate) fn fixed_outputs(&self) -> impl Iterator<Item = (Parameter, f64)> {
        let first = self.best.len() - self.outputs.len();
        let outputs = self.outputs.iter().zip(&self.best[first..]).zip(&self.values[first..]);
        let shared = outputs.filter(|((_, best), values)| values.iter().all(|value| value == *best));
        shared
            .map(|((&parameter, &value), _)| (parameter, value))
            .filter(|one| one.0.default_value() != Some(one.1))
    }
}
