//! The result of a fit.

use crate::{
    Fit, FitError, Marginal, Statistics, binaries_alone,
    figures::Bands,
    fit::Space,
    sampler::{Sampled, resampled},
};
use rayon::prelude::*;
use sagenet_cosmology::{Background, Engine, Parameter, Parameters, Summary};
use sagenet_observations::Binaries;

/// Samples of equal weight for each effective one. With two, the chain keeps nine tenths of their worth.
const COPIES: f64 = 2.0;

/// A sampled or derived quantity.
#[derive(Clone, Debug)]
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

/// A posterior with its evidence. It displays as a summary that fits a screen.
#[derive(Clone, Debug)]
pub struct Posterior {
    pub(crate) fit: Fit,
    pub(crate) columns: Vec<Column>,
    /// Each distinct sample's first row, its number of rows, and ln L.
    pub(crate) runs: Vec<(usize, usize, f64)>,
    ln_posteriors: Vec<f64>,
    pub(crate) ln_z: [f64; 2],
    pub(crate) ln_z_binaries_alone: Option<f64>,
    pub(crate) best_ln_likelihood: f64,
    saturated_share: f64,
    pub(crate) effective_samples: f64,
    pub(crate) evaluations: usize,
    pub(crate) handed_over: usize,
    pub(crate) doubt: Option<String>,
    pub(crate) bands: Bands,
    pub(crate) has_binaries: bool,
    pub(crate) has_own_likelihood: bool,
    pub(crate) engine_name: Option<String>,
}

/// A derived quantity's name, its value, and the least that it can be.
type Derived = (&'static str, fn(&Summary) -> f64, f64);

type Draw = (Parameters, Option<Binaries>);

/// Under the consistency relation, the point without it that has the same spectrum.
fn in_force(point: &Parameters, prior_has_cr: bool) -> Parameters {
    let same = |background: Background| {
        let values =
            point.to_builder().with(Parameter::Cr, 0.0).with(Parameter::Nt, background.primordial().tilt());
        values.with(Parameter::DnRe, background.dn_re()).build().ok()
    };
    Background::new(point).ok().filter(|_| !prior_has_cr).and_then(same).unwrap_or(*point)
}

impl Posterior {
    pub(crate) fn new(
        fit: &Fit,
        engine: &dyn Engine,
        space: &Space<'_>,
        sampled: &Sampled,
        handed_over: usize,
        has_own_likelihood: bool,
    ) -> Result<Self, FitError> {
        if sampled.places.is_empty() {
            return Err(FitError::NoDrawFits { draws: sampled.evaluations });
        }
        let chosen = resampled(&sampled.weights, (COPIES * sampled.effective_samples).ceil() as usize, 0.5);
        let draws: Vec<Draw> =
            sampled.places.par_iter().map(|place| space.at(place)).collect::<Result<_, _>>()?;
        let (best, truth) = (space.at(&sampled.best.1)?, fit.truth());

        let mut columns = Vec::new();
        let mut add = |name: &str, marginal: Marginal, value: &dyn Fn(&Draw) -> Option<f64>| {
            let is_log10 = marginal.is_shown_as_log10();
            let shown = |value: f64| if is_log10 { value.log10() } else { value };
            let values: Vec<f64> = draws.iter().filter_map(value).map(shown).collect();
            let [low, high] = marginal.bounds;
            let bounds = if marginal.zero_share > 0.0 {
                [low.min(0.0), high.max(0.0)]
            } else {
                marginal.bounds.map(shown)
            };
            columns.push(Column {
                name: format!("{}{name}", if is_log10 { "log10" } else { "" }),
                samples: chosen.iter().map(|&index| values[index]).collect(),
                statistics: Statistics::new(&values, &sampled.weights, bounds),
                best: value(&best).map_or(f64::NAN, shown),
                truth: truth
                    .and_then(|truth| value(&(truth, None)))
                    .map(shown)
                    .filter(|value| value.is_finite()),
                bounds,
                is_derived: false,
            });
        };
        for (parameter, marginal) in fit.prior.marginals().filter(|entry| entry.1.varies()) {
            add(parameter.name(), marginal, &|draw| Some(draw.0[parameter]));
        }
        for (index, marginal) in space
            .binaries
            .iter()
            .flat_map(|prior| prior.marginals)
            .enumerate()
            .filter(|entry| entry.1.varies())
        {
            add(Binaries::NAMES[index], marginal, &|draw| {
                draw.1.map(|one| [one.log10_amplitude, one.gamma][index])
            });
        }

        let mut runs = Vec::new();
        for run in chosen.chunk_by(|left, right| left == right) {
            runs.push((
                runs.last().map_or(0, |(first, rows, _)| first + rows),
                run.len(),
                sampled.ln_l[run[0]],
            ));
        }
        let summary_of = |point: &Parameters| {
            let waves = engine.waves(point, fit.prior.extensions());
            waves
                .map(|waves| *waves.summary())
                .map_err(|reason| FitError::Likelihood { point: point.to_string(), cause: reason.into() })
        };
        let summaries: Vec<Summary> =
            runs.par_iter().map(|run| summary_of(&draws[chosen[run.0]].0)).collect::<Result<_, _>>()?;
        let derived: [Derived; 2] = [
            ("delta_neff_gw", |one| one.delta_neff_gw, 0.0),
            ("log10_f_max", |one| one.log10_f_max, f64::NEG_INFINITY),
        ];
        for (name, value, least) in derived {
            let samples: Vec<f64> = summaries
                .iter()
                .zip(&runs)
                .flat_map(|(summary, run)| std::iter::repeat_n(value(summary), run.1))
                .collect();
            let bounds = [least, f64::INFINITY];
            let statistics =
                Statistics::new(&samples, &vec![1.0 / samples.len() as f64; samples.len()], bounds);
            let truth = fit.mock().map(|mock| value(mock.spectrum().summary()));
            columns.push(Column {
                name: name.into(),
                samples,
                statistics,
                best: value(&summary_of(&best.0)?),
                truth,
                bounds,
                is_derived: true,
            });
        }

        let saturated = summaries.iter().zip(&runs).filter(|(summary, _)| summary.saturated);
        Ok(Self {
            saturated_share: saturated.map(|(_, run)| run.1).sum::<usize>() as f64 / chosen.len() as f64,
            ln_posteriors: chosen
                .iter()
                .map(|&index| sampled.ln_l[index] + space.ln_prior(&sampled.places[index]))
                .collect(),
            fit: fit.clone(),
            bands: Bands::new(fit, engine, &chosen.iter().map(|&index| &draws[index]).collect::<Vec<_>>()),
            columns,
            runs,
            ln_z: [sampled.ln_z, sampled.ln_z_error],
            ln_z_binaries_alone: binaries_alone::ln_z(fit, space.binaries).filter(|_| !has_own_likelihood),
            best_ln_likelihood: sampled.best.0,
            effective_samples: sampled.effective_samples,
            evaluations: sampled.evaluations,
            handed_over,
            doubt: sampled.doubt.clone(),
            has_binaries: space.binaries.is_some(),
            has_own_likelihood,
            engine_name: None,
        })
    }

    /// Names the engine, for the summary.
    #[must_use]
    pub fn with_engine_name(self, name: &str) -> Self {
        Self { engine_name: Some(name.into()), ..self }
    }

    /// The sampled parameters, and then the derived ones.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// ln L of each sample.
    pub fn ln_likelihoods(&self) -> Vec<f64> {
        self.runs.iter().flat_map(|&(_, rows, ln_l)| std::iter::repeat_n(ln_l, rows)).collect()
    }

    /// ln L plus ln of the prior's density for each sample. That leaves out constant factors, so a flat prior adds 0.
    pub fn ln_posteriors(&self) -> &[f64] {
        &self.ln_posteriors
    }

    /// The logarithm of the evidence.
    pub fn ln_z(&self) -> f64 {
        self.ln_z[0]
    }

    /// Its standard error.
    pub fn ln_z_error(&self) -> f64 {
        self.ln_z[1]
    }

    /// ln of the Bayes factor against binaries alone, if the data hold pulsars.
    pub fn ln_bayes_factor(&self) -> Option<f64> {
        self.ln_z_binaries_alone.map(|alone| self.ln_z() - alone)
    }

    /// The fraction of the posterior whose spectrum ends where P = 1.
    pub fn saturated_share(&self) -> f64 {
        self.saturated_share
    }

    /// What the samples are worth, as independent ones.
    pub fn effective_samples(&self) -> f64 {
        self.effective_samples
    }

    /// How many likelihoods it took.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// How many of those points an emulator handed to the solver.
    pub fn handed_over(&self) -> usize {
        self.handed_over
    }

    /// Whether the sampler's own checks passed.
    pub fn has_converged(&self) -> bool {
        self.doubt.is_none()
    }

    /// What the user must know before trusting it: that it has not converged, or that the injected point is outside the prior.
    pub fn warnings(&self) -> Vec<String> {
        let unconverged = self.doubt.iter().map(|doubt| {
            format!("the fit has not converged: {doubt}. Narrow the prior, or compare other seeds")
        });
        unconverged.chain(self.fit.mismatch()).collect()
    }
}

impl Fit {
    /// The injected point, in the prior's terms.
    fn truth(&self) -> Option<Parameters> {
        let has_cr = self
            .prior
            .marginals()
            .any(|(parameter, marginal)| parameter == Parameter::Cr && marginal.bounds[1] > 0.0);
        self.mock().map(|mock| in_force(mock.truth(), has_cr))
    }

    fn mismatch(&self) -> Option<String> {
        let truth = self.truth()?;
        let is_outside = |&parameter: &Parameter| {
            let marginal = self
                .prior
                .marginals()
                .find(|entry| entry.0 == parameter)
                .map(|entry| entry.1)
                .or(parameter.default_value().map(Marginal::fixed));
            marginal.is_some_and(|marginal| !marginal.holds(truth[parameter]))
        };
        let mut outside: Vec<_> = Parameter::every()
            .filter(is_outside)
            .map(|parameter| {
                format!("{parameter}={}", sagenet_cosmology::internal::rounded(truth[parameter]))
            })
            .collect();
        outside.extend(
            (self.mock()?.extensions() != self.prior.extensions())
                .then(|| "its tables or damping differ".into()),
        );
        (!outside.is_empty()).then(|| {
            format!(
                "the injected point is outside the prior ({}), so the fit may not recover it",
                outside.join(", ")
            )
        })
    }
}
