//! One row of a parameter file, on its way to a checked point.

use crate::{ReadError, entries::Given, error::Problem};
use sagenet_cosmology::{
    Extensions, Parameter, ParametersBuilder, Point,
    internal::{NearMiss, implied_tilt},
};
use sagenet_inflation::{Choice, ModelSpec};
use std::sync::Arc;

/// What the rows of a file share.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub(crate) name: String,
    /// What the run of a chain fixed.
    pub(crate) fixed: Given,
    /// What the caller says of the potential.
    pub(crate) overrides: Choice,
    /// Parameters that must not take their defaults, as a column that we do not read may be meant for them.
    pub(crate) doubts: Vec<NearMiss>,
    /// If the run left the tensor tilt to CAMB or CLASS, the scalar tilt for rows without their own.
    pub(crate) scalar_tilt: Option<f64>,
    pub(crate) header_line: usize,
    /// What is taken from the logarithms of weights, so that the weights fit in a float.
    pub(crate) ln_unit_of_weight: f64,
}

/// The values on one row of a file.
#[derive(Clone, Debug)]
pub struct Row {
    source: Arc<Source>,
    line: usize,
    given: Given,
}

impl Row {
    pub(crate) fn new(source: Arc<Source>, line: usize, own: Given) -> Self {
        let mut spec = source.fixed.spec.overridden_by(&own.spec);
        spec.choice = spec.choice.overridden_by(&source.overrides);
        Self { source, line, given: Given { spec, ..own } }
    }

    /// The values that the file gives, not yet checked.
    pub fn values(&self) -> &ParametersBuilder {
        &self.given.spec.values
    }

    /// Its weight, if the file is a chain. Any mean over the rows must use it.
    pub fn weight(&self) -> Option<f64> {
        self.given
            .weight
            .or(self.given.ln_weight.map(|ln_weight| (ln_weight - self.source.ln_unit_of_weight).exp()))
    }

    pub(crate) fn ln_weight(&self) -> Option<f64> {
        self.given.ln_weight
    }

    /// These values with the tilt that CAMB or CLASS took, if the run left it to them.
    fn with_implied_tilt(&self, values: ParametersBuilder, extensions: &Extensions) -> ParametersBuilder {
        let has_a_tilt = values.get(Parameter::Nt).is_some()
            || values.get(Parameter::Cr).is_some_and(|cr| cr > 0.0)
            || extensions.primordial.is_some();
        match (self.source.scalar_tilt, values.get(Parameter::R)) {
            (Some(n_s), Some(r)) if !has_a_tilt => {
                values.with(Parameter::Nt, implied_tilt(r, self.given.scalar_tilt.unwrap_or(n_s)))
            }
            _ => values,
        }
    }

    /// The row as a checked point, with all that `overrides` has in place of its own.
    pub fn point_under(&self, overrides: &ModelSpec) -> Result<Point, ReadError> {
        let mut spec = self.given.spec.overridden_by(overrides);
        let has_a_potential = spec.choice.potential.is_some() || spec.extensions.potential.is_some();
        let is_set = |parameter: Parameter| {
            spec.values.get(parameter).is_some() || has_a_potential && parameter.is_set_by_a_potential()
        };
        if let Some(doubt) = self.source.doubts.iter().find(|doubt| !is_set(doubt.parameter)) {
            return Err(Problem::Syntax(doubt.advice.clone())
                .at(self.source.header_line)
                .in_source(&self.source.name));
        }
        spec.values = self.with_implied_tilt(spec.values, &spec.extensions);
        spec.point().map_err(|error| self.refusal(error))
    }

    pub(crate) fn refusal(&self, problem: impl ToString) -> ReadError {
        Problem::Syntax(problem.to_string()).at(self.line).in_source(&self.source.name)
    }
}
