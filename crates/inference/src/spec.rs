//! What flags and Python say of a fit.

use crate::{Derived, Distributions, Fit, FitError, Model, PaperModel, PotentialModel, problem::Problem};
use sagenet_inflation::{ModelSpec, PotentialError};
use sagenet_observations::{DataSet, Input};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// All of a fit but its data. The fit's folder keeps it as `specification.json`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct FitSpec {
    /// The parts. A parameter that has a value here is held fixed, whatever the prior says.
    pub model: ModelSpec,
    /// Without one it is `paper`, or a potential's own. With sources and no potential, it is only what those declare.
    pub prior: Option<Distributions>,
    /// Whether the pulsars see black-hole binaries too.
    pub binaries: bool,
    /// Frequencies in Hz at which Omega_GW is a derived number.
    pub omega_at: Vec<f64>,
    /// What to call the engine that it is run with.
    pub engine: String,
    /// The least number of effective samples.
    pub samples: usize,
    /// One seed gives one result.
    pub seed: u64,
}

/// The prior and the model that a specification gives.
pub(crate) fn prior_and_model(
    prior: Option<Distributions>,
    ModelSpec { values, choice, extensions, .. }: &ModelSpec,
) -> Result<(Distributions, Arc<dyn Model>), FitError> {
    let refusal = |error: PotentialError| FitError::Setting(error.to_string());
    let potential = choice.checked_potential().map_err(refusal)?;
    let of_the_potential = potential.map(|one| {
        PotentialModel::new(one.clone(), choice.phi_start, extensions.clone())
            .setting_w_re(choice.w_re_from_the_potential)
    });
    let prior = match (prior, &of_the_potential) {
        (Some(prior), _) => prior,
        (None, Some(model)) => model.default_prior()?,
        (None, None) if choice.sources.is_empty() => Distributions::open("paper")?,
        (None, None) => Distributions::of_defaults("the sources' own", std::iter::empty()),
    };
    let (mut prior, mut fixed) = (prior.claiming(choice.names().map(String::from)), Vec::new());
    for (name, value) in &choice.shape {
        let (name, value) = choice.plain(name, *value).map_err(refusal)?;
        if fixed.contains(&name) {
            return Err(FitError::Setting(format!("{name} is given twice: keep one")));
        }
        fixed.push(name);
        prior = prior.with_value(name, value);
    }
    let prior = prior.with_fixed(values);
    let Some((potential, model)) = potential.zip(of_the_potential) else {
        return Ok((prior, Arc::new(PaperModel::new(extensions.clone()))));
    };
    for parameter in potential.numbers() {
        if prior.of_input(&Input::named(&parameter.name))?.is_some_and(|marginal| marginal.varies()) {
            potential.require_an_effect(&parameter.name).map_err(refusal)?;
        }
    }
    Ok((prior, Arc::new(model)))
}

impl FitSpec {
    /// A fit of this model, with the default prior and the seed 0.
    pub fn new(model: ModelSpec, engine: &str) -> Self {
        let (engine, samples) = (engine.into(), Fit::DEFAULT_SAMPLES);
        Self { model, prior: None, binaries: false, omega_at: Vec::new(), engine, samples, seed: 0 }
    }

    /// The fit to these data.
    pub fn fit(&self, data: Vec<Arc<dyn DataSet>>) -> Result<Fit, FitError> {
        let (prior, model) = self.prior_and_model()?;
        self.fit_of(prior, model, data)
    }

    /// The first half of that, which needs no data.
    #[doc(hidden)]
    pub fn prior_and_model(&self) -> Result<(Distributions, Arc<dyn Model>), FitError> {
        prior_and_model(self.prior.clone(), &self.model)
    }

    /// The second half. The caller may have added to the prior and the model.
    #[doc(hidden)]
    pub fn fit_of(
        &self,
        prior: Distributions,
        model: Arc<dyn Model>,
        data: Vec<Arc<dyn DataSet>>,
    ) -> Result<Fit, FitError> {
        let mut fit = Fit::of_problem(Problem::new(prior, model, self.model.choice.sources.clone(), data)?)
            .with_samples(self.samples)?;
        for &hertz in &self.omega_at {
            fit = fit.with_derived(Derived::omega_at(hertz)?);
        }
        fit.problem.notes.extend(crate::potential::note_on_w_re(&self.model, &fit.problem));
        fit.problem.spec = Some(self.clone());
        Ok(fit.with_binaries(self.binaries).with_seed(self.seed))
    }
}
