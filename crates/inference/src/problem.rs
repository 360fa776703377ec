//! What is inferred from what: a prior, a model and data. A fit samples it, and a map puts a grid on it.

use crate::{Derived, Distributions, FitError, FitSpec, Model, Prior};
use sagenet_cosmology::{Background, Parameter, Parameters, Sources};
use sagenet_observations::{Binaries, DataSet, Injection, Measurement, Reading};
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) prior: Prior,
    pub(crate) model: Arc<dyn Model>,
    pub(crate) sources: Sources,
    pub(crate) data: Vec<Arc<dyn DataSet>>,
    pub(crate) derived: Vec<Derived>,
    pub(crate) wants_binaries: bool,
    /// A line for the user on each parameter that is not sampled, as it has no effect.
    pub(crate) notes: Vec<String>,
    /// What it was made from, if that was a specification.
    pub(crate) spec: Option<FitSpec>,
}

/// Under the consistency relation, the point without it that has the same spectrum.
fn in_force(point: &Parameters, prior_has_cr: bool) -> Parameters {
    let same = |background: Background| {
        let values =
            point.to_builder().with(Parameter::Cr, 0.0).with(Parameter::Nt, background.primordial().tilt());
        values.with(Parameter::DnRe, background.dn_re()).build().ok()
    };
    Background::new(point).ok().filter(|_| !prior_has_cr).and_then(same).unwrap_or(*point)
}

impl Problem {
    pub(crate) fn new(
        prior: Distributions,
        model: Arc<dyn Model>,
        sources: Sources,
        data: Vec<Arc<dyn DataSet>>,
    ) -> Result<Self, FitError> {
        Measurement::require_distinct(data.iter().flat_map(|one| one.measurements()))
            .map_err(|error| FitError::Setting(error.to_string()))?;
        let inputs = model
            .inputs()
            .into_iter()
            .chain(sources.inputs().to_vec())
            .chain(data.iter().flat_map(|one| one.inputs()));
        let names: Vec<String> = inputs.map(|input| input.name).collect();
        let found = Prior::of(prior.clone(), &model.extensions(), &model.outputs(), &sources);
        // A misspelt name may be why a parameter is missing.
        let misspelt = || {
            prior
                .require_known(&names.iter().map(String::as_str).chain(Binaries::NAMES).collect::<Vec<_>>())
                .err()
        };
        let (prior, notes) = found.map_err(|error| misspelt().unwrap_or(error))?.without_inactive_ranges();
        Ok(Self {
            prior,
            model,
            sources,
            data,
            derived: Vec::new(),
            wants_binaries: false,
            notes,
            spec: None,
        })
    }

    /// The same with a quicker model, if there is one.
    pub(crate) fn for_a_search(&self) -> Option<Self> {
        Some(Self { model: self.model.for_a_search(&self.prior.distributions)?, ..self.clone() })
    }

    /// What its data read of a point.
    pub(crate) fn reading(&self) -> Reading {
        self.data.iter().map(|one| one.reading()).fold(Reading::default(), Reading::and)
    }

    pub(crate) fn injection(&self) -> Option<Injection<'_>> {
        self.data.iter().find_map(|one| one.injection())
    }

    /// The injected point, in the prior's terms.
    pub(crate) fn truth(&self) -> Option<Parameters> {
        let has_cr = self
            .prior
            .marginals()
            .any(|(parameter, marginal)| parameter == Parameter::Cr && marginal.bounds[1] > 0.0);
        let truth = self.injection()?;
        if !truth.parameters.has_vacuum_waves() {
            return Some(*truth.parameters);
        }
        let Some(found) = truth.solved.summary().inflation else {
            return Some(in_force(truth.parameters, has_cr));
        };
        let values = truth.parameters.to_builder().with(Parameter::R, found.r).with(Parameter::Nt, found.n_t);
        values.with(Parameter::DnRe, found.dn_re).build().ok()
    }

    /// The value that a parameter of the injected point's shape has.
    pub(crate) fn true_shape(&self, name: &str) -> Option<f64> {
        self.injection()?.solved.point().shape().find(|one| one.0 == name).map(|one| one.1)
    }
}
