//! How a result moves when the range of a parameter is halved and doubled.

use super::landscape::Evaluations;
use crate::{Column, Distribution, FitError, Limit, Posterior, Statistics, sampler::Sampler, space::Space};
use sagenet_cosmology::Parameter;

/// The effective samples of each further fit. They give ln Z to 0.03.
const SAMPLES: usize = 1500;

/// A parameter's posterior under another prior.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The ends of that prior, as the chain has the parameter.
    pub range: [f64; 2],
    /// Its posterior there.
    pub statistics: Statistics,
    /// ln Z less the fit's own.
    pub ln_z_change: f64,
    /// The standard error of that.
    pub ln_z_error: f64,
}

/// One parameter's part of that check. Where there is no outcome, there is the reason.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PriorCheck {
    /// As the chain has it.
    pub name: String,
    /// With its own range halved.
    pub halved: Result<Outcome, String>,
    /// With its own range doubled.
    pub doubled: Result<Outcome, String>,
    /// With every range doubled.
    pub all_doubled: Result<Outcome, String>,
}

/// The distribution `factor` times as wide, within the `allowed` values, unless that leaves it as it is.
///
/// A flat one is doubled about its middle, and halved about the posterior's median, so that it still holds the posterior.
/// What one end cannot take goes to the other. A normal one is stretched about its mean.
fn stretched(marginal: Distribution, median: f64, allowed: [f64; 2], factor: f64) -> Option<Distribution> {
    let even = |value: f64| if marginal.logarithmic { value.max(0.0).log10() } else { value };
    let [low, high] = marginal.bounds.map(even);
    let [least, most] = if factor < 1.0 { [low, high] } else { allowed.map(even) };
    let [from, to] = match marginal.normal {
        Some([mean, _]) => [low, high].map(|end| mean.max(low).min(high) * (1.0 - factor) + factor * end),
        None => {
            let median = if marginal.is_shown_as_log10() { median } else { even(median).max(low) };
            let centre = if factor < 1.0 { median } else { 0.5 * (low + high) };
            [-0.5, 0.5].map(|side| centre + side * factor * (high - low))
        }
    };
    let shift = if marginal.normal.is_some() { 0.0 } else { (least - from).max(0.0) - (to - most).max(0.0) };
    let plain =
        |end: f64| (if marginal.logarithmic { 10f64.powf(end) } else { end }).max(allowed[0]).min(allowed[1]);
    let changed = Distribution {
        bounds: [from + shift, to + shift].map(plain),
        normal: marginal.normal.map(|[mean, sigma]| [mean, factor * sigma]),
        ..marginal
    };
    let width = even(changed.bounds[1]) - even(changed.bounds[0]);
    (low < high && (marginal.normal.is_some() || (width / (high - low) - 1.0).abs() > 1e-6))
        .then_some(changed)
}

fn range_of(marginal: Distribution) -> [f64; 2] {
    let [low, high] = marginal.bounds.map(|end| marginal.shown(end));
    if marginal.zero_share > 0.0 { [low.min(0.0), high.max(0.0)] } else { [low, high] }
}

/// What the data say nothing of has no limit under another prior either.
fn statistics(column: &Column, weighted: Vec<(f64, f64)>, range: [f64; 2]) -> Statistics {
    let found = Statistics::new(weighted, range);
    let is_the_priors = column.teaches_nothing() && matches!(found.limit, Limit::Upper(_) | Limit::Lower(_));
    Statistics { limit: if is_the_priors { Limit::Unconstrained } else { found.limit }, ..found }
}

/// Under a part of a flat prior, the posterior is the samples that lie in it.
fn narrowed(posterior: &Posterior, column: &Column, range: [f64; 2]) -> Outcome {
    let inside: Vec<f64> =
        column.samples.iter().copied().filter(|value| (range[0]..=range[1]).contains(value)).collect();
    let share = inside.len() as f64 / column.samples.len() as f64;
    Outcome {
        range,
        statistics: statistics(
            column,
            inside.iter().map(|&value| (value, 1.0 / inside.len() as f64)).collect(),
            range,
        ),
        ln_z_change: (share * (column.bounds[1] - column.bounds[0]) / (range[1] - range[0])).ln(),
        ln_z_error: ((1.0 / share - 1.0) / posterior.effective_samples).sqrt(),
    }
}

/// Each parameter's outcome of a new fit over this space, or why there is none.
fn refitted(
    mut space: Space<'_>,
    posterior: &Posterior,
    evaluations: &mut Evaluations<'_>,
) -> Result<Result<Vec<Outcome>, String>, FitError> {
    let pool = evaluations.pool;
    let sampled = pool.install(|| space.plan_the_sources(space.problem.reading())).and_then(|()| {
        let mut ln_likelihood = |positions: &[&[f64]], _| evaluations.at(&space, positions);
        Sampler::new(space.dimensions, posterior.setup.seed, pool, &mut ln_likelihood).run(SAMPLES)
    });
    let sampled = match sampled {
        Ok(sampled) => sampled,
        Err(stop @ (FitError::Interrupted | FitError::OwnLikelihood(_))) => return Err(stop),
        Err(refusal) => return Ok(Err(refusal.to_string())),
    };
    if let Some(reason) = sampled.not_converged {
        return Ok(Err(format!("that fit has not converged: {reason}")));
    }
    let values: Vec<Vec<f64>> =
        sampled.coordinates.chunks(space.dimensions).map(|at| space.sampled_values(at)).collect();
    let outcome = |(axis, (_, marginal)): (usize, (_, Distribution))| {
        let weighted =
            values.iter().map(|values| marginal.shown(values[axis])).zip(sampled.weights.iter().copied());
        Outcome {
            range: range_of(marginal),
            statistics: statistics(&posterior.columns[axis], weighted.collect(), range_of(marginal)),
            ln_z_change: sampled.ln_z - posterior.ln_z,
            ln_z_error: sampled.ln_z_error.hypot(posterior.ln_z_error),
        }
    };
    Ok(Ok(space.axes().into_iter().enumerate().map(outcome).collect()))
}

pub(super) fn checks(
    space: &Space<'_>,
    posterior: &Posterior,
    evaluations: &mut Evaluations<'_>,
) -> Result<Vec<PriorCheck>, FitError> {
    let axes = space.axes();
    let wider = |axis: usize, factor: f64| {
        let (input, marginal) = &axes[axis];
        // r may pass 1, but only until the tensor power does, which depends on A_s too.
        let most =
            if input.name == Parameter::R.name() { marginal.bounds[1].max(1.0) } else { input.allowed[1] };
        stretched(
            *marginal,
            posterior.columns[axis].statistics.quantiles[2],
            [input.allowed[0], most],
            factor,
        )
    };
    let all_wider = space.redistributed(|axis, marginal| wider(axis, 2.0).unwrap_or(marginal));
    let all_doubled = refitted(all_wider, posterior, evaluations)?;
    let mut outcome = |axis: usize, factor: f64| -> Result<_, FitError> {
        let Some(changed) = wider(axis, factor) else { return Ok(Err("it has no other values".into())) };
        if factor < 1.0 && changed.normal.is_none() && changed.zero_share == 0.0 {
            return Ok(Ok(narrowed(posterior, &posterior.columns[axis], range_of(changed))));
        }
        let other = space.redistributed(|one, marginal| if one == axis { changed } else { marginal });
        Ok(refitted(other, posterior, evaluations)?.map(|mut all| all.swap_remove(axis)))
    };
    let check = |axis: usize| {
        Ok(PriorCheck {
            name: posterior.columns[axis].name.clone(),
            halved: outcome(axis, 0.5)?,
            doubled: outcome(axis, 2.0)?,
            all_doubled: all_doubled.clone().map(|mut all| all.swap_remove(axis)),
        })
    };
    (0..axes.len()).map(check).collect()
}

impl PriorCheck {
    /// Each outcome, with its key in JSON.
    pub(super) fn outcomes(&self) -> [(&'static str, &Result<Outcome, String>); 3] {
        [("halved", &self.halved), ("doubled", &self.doubled), ("all_doubled", &self.all_doubled)]
    }
}
