//! How a result moves when the range of a parameter is halved and doubled.

use super::landscape::Evaluations;
use crate::{Column, Distribution, FitError, Posterior, Statistics, sampler::Sampler, space::Space};
use sagenet_cosmology::Parameter;

/// The effective samples of the fit with every range doubled, and of any further fit.
const SAMPLES_OF_ALL: usize = 8000;
const SAMPLES: usize = 1500;

/// A part of a posterior stands for a fit if it is worth this many samples. They give ln Z to 0.05.
const FEWEST_SAMPLES: f64 = 400.0;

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

/// Weighted samples under some prior.
struct Samples {
    prior: Vec<Distribution>,
    /// As the chain has them, with their weights, which sum to 1.
    rows: Vec<(Vec<f64>, f64)>,
    effective_samples: f64,
    ln_z_change: f64,
    ln_z_error: f64,
}

impl Samples {
    fn of_the_fit(posterior: &Posterior, prior: Vec<Distribution>) -> Self {
        const MOST: usize = 50_000;
        let (columns, count) = (&posterior.columns[..prior.len()], posterior.columns[0].samples.len());
        let places = (0..count).step_by(count.div_ceil(MOST));
        let weight = 1.0 / places.len() as f64;
        Self {
            rows: places
                .map(|place| (columns.iter().map(|column| column.samples[place]).collect(), weight))
                .collect(),
            effective_samples: posterior.effective_samples.min(0.5 / weight),
            prior,
            ln_z_change: 0.0,
            ln_z_error: 0.0,
        }
    }

    /// Those of a new fit under this prior, or why there are none.
    fn refitted(
        space: &Space<'_>,
        prior: Vec<Distribution>,
        samples: usize,
        posterior: &Posterior,
        evaluations: &mut Evaluations<'_>,
    ) -> Result<Result<Self, String>, FitError> {
        let (mut space, pool) = (space.redistributed(|axis, _| prior[axis]), evaluations.pool);
        let sampled = pool.install(|| space.plan_the_sources(space.problem.reading())).and_then(|()| {
            let mut ln_likelihood = |positions: &[&[f64]], _| evaluations.at(&space, positions);
            Sampler::new(space.dimensions, posterior.setup.seed, pool, &mut ln_likelihood).run(samples)
        });
        let sampled = match sampled {
            Ok(sampled) => sampled,
            Err(stop @ (FitError::Interrupted | FitError::OwnLikelihood(_))) => return Err(stop),
            Err(refusal) => return Ok(Err(refusal.to_string())),
        };
        if let Some(reason) = sampled.not_converged {
            return Ok(Err(format!("that fit has not converged: {reason}")));
        }
        let shown = |at: &[f64]| {
            prior.iter().zip(space.sampled_values(at)).map(|(one, value)| one.shown(value)).collect()
        };
        Ok(Ok(Self {
            rows: sampled.coordinates.chunks(space.dimensions).map(shown).zip(sampled.weights).collect(),
            effective_samples: sampled.effective_samples,
            prior,
            ln_z_change: sampled.ln_z - posterior.ln_z,
            ln_z_error: sampled.ln_z_error.hypot(posterior.ln_z_error),
        }))
    }

    /// Under a part of a flat prior, the posterior is the samples that lie in it. There is none if they are too few.
    fn outcome_under(&self, prior: &[Distribution], axis: usize, column: &Column) -> Option<Outcome> {
        let (mut cuts, mut ln_z_change) = (Vec::new(), self.ln_z_change);
        for (axis, (ours, wanted)) in
            self.prior.iter().zip(prior).enumerate().filter(|one| one.1.0 != one.1.1)
        {
            let ([least, most], [low, high]) = (ours.shown_range(), wanted.shown_range());
            if ours.normal.is_some() || ours.zero_share > 0.0 {
                return None;
            }
            ln_z_change += ((most - least) / (high - low)).ln();
            cuts.push((axis, low..=high));
        }
        let inside =
            || self.rows.iter().filter(|row| cuts.iter().all(|(axis, range)| range.contains(&row.0[*axis])));
        let (share, range) = (inside().map(|row| row.1).sum::<f64>().min(1.0), prior[axis].shown_range());
        (cuts.is_empty() || share * self.effective_samples >= FEWEST_SAMPLES).then(|| Outcome {
            range,
            statistics: column.without_a_limit_of_the_prior(Statistics::new(
                inside().map(|row| (row.0[axis], row.1 / share)).collect(),
                range,
            )),
            ln_z_change: ln_z_change + share.ln(),
            ln_z_error: self.ln_z_error.hypot(((1.0 / share - 1.0) / self.effective_samples).sqrt()),
        })
    }
}

pub(super) fn checks(
    space: &Space<'_>,
    posterior: &Posterior,
    evaluations: &mut Evaluations<'_>,
) -> Result<Vec<PriorCheck>, FitError> {
    let (inputs, own): (Vec<_>, Vec<Distribution>) = space.axes().into_iter().unzip();
    let wider = |axis: usize, factor: f64| {
        let [least, most] = inputs[axis].allowed;
        // r may pass 1, but only until the tensor power does, which depends on A_s too.
        let most = if inputs[axis].name == Parameter::R.name() { own[axis].bounds[1].max(1.0) } else { most };
        stretched(own[axis], posterior.columns[axis].statistics.quantiles[2], [least, most], factor)
    };
    let widest: Vec<Distribution> =
        (0..own.len()).map(|axis| wider(axis, 2.0).unwrap_or(own[axis])).collect();
    let of_the_fit = Ok(Samples::of_the_fit(posterior, own.clone()));
    let of_all = Samples::refitted(space, widest.clone(), SAMPLES_OF_ALL, posterior, evaluations)?;
    let part_of = |samples: &Result<Samples, String>, prior: &[Distribution], axis: usize| {
        let samples = samples.as_ref().map_err(String::clone)?;
        samples
            .outcome_under(prior, axis, &posterior.columns[axis])
            .ok_or("it has too few samples".to_owned())
    };
    let mut outcome = |axis: usize, factor: f64| -> Result<_, FitError> {
        let Some(changed) = wider(axis, factor) else {
            return Ok(Err("the model allows no other range".into()));
        };
        let mut prior = own.clone();
        prior[axis] = changed;
        if let Ok(outcome) = part_of(if factor < 1.0 { &of_the_fit } else { &of_all }, &prior, axis) {
            return Ok(Ok(outcome));
        }
        Ok(part_of(&Samples::refitted(space, prior.clone(), SAMPLES, posterior, evaluations)?, &prior, axis))
    };
    let check = |axis: usize| {
        Ok(PriorCheck {
            name: posterior.columns[axis].name.clone(),
            halved: outcome(axis, 0.5)?,
            doubled: outcome(axis, 2.0)?,
            all_doubled: part_of(&of_all, &widest, axis),
        })
    };
    (0..own.len()).map(check).collect()
}

impl PriorCheck {
    /// Each outcome, with its key in JSON.
    pub(super) fn outcomes(&self) -> [(&'static str, &Result<Outcome, String>); 3] {
        [("halved", &self.halved), ("doubled", &self.doubled), ("all_doubled", &self.all_doubled)]
    }
}
