//! One row of a parameter file, on its way to a checked point.

use crate::{ReadError, entries::Given, error::Problem};
use sagenet_cosmology::{
    Extensions, Inflaton, Parameter, Parameters, ParametersBuilder,
    internal::{NearMiss, implied_tilt},
};
use sagenet_inflation::Choice;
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
        let Given { values, extensions, choice, .. } = &source.fixed;
        let given = Given {
            values: values.overridden_by(&own.values),
            extensions: extensions.overridden_by(&own.extensions),
            choice: choice.overridden_by(&own.choice).overridden_by(&source.overrides),
            ..own
        };
        Self { source, line, given }
    }

    /// The values that the file gives, not yet checked.
    pub fn values(&self) -> &ParametersBuilder {
        &self.given.values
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

    /// The row as a checked point, with the values of `overrides` in place of its own. A row with a
    /// table or damping is refused, as the point alone would lose them: see [`point_with`](Self::point_with).
    pub fn point(&self, overrides: &ParametersBuilder) -> Result<Parameters, ReadError> {
        let (point, extensions) = self.point_with(overrides, &Extensions::default())?;
        let lost = |name| Problem::Syntax(format!("{name} cannot be used here: leave it out")).at(self.line);
        extensions.names().next().map_or(Ok(point), |name| Err(lost(name).in_source(&self.source.name)))
    }

    /// The row as a checked point with its tables and damping. `overrides` and `extensions` take the
    /// place of its own.
    pub fn point_with(
        &self,
        overrides: &ParametersBuilder,
        extensions: &Extensions,
    ) -> Result<(Parameters, Extensions), ReadError> {
        let (values, mut extensions) =
            (self.given.values.overridden_by(overrides), self.given.extensions.overridden_by(extensions));
        if extensions.potential.is_none() {
            let located =
                |error| Problem::Syntax(format!("{error}")).at(self.line).in_source(&self.source.name);
            extensions.potential = self.given.choice.inflaton().map_err(located)?;
        }
        let is_set = |parameter: Parameter| {
            values.get(parameter).is_some()
                || extensions.potential.is_some() && Inflaton::SETS.contains(&parameter)
        };
        let point = match self.source.doubts.iter().find(|doubt| !is_set(doubt.parameter)) {
            Some(doubt) => Err(Problem::Syntax(doubt.advice.clone()).at(self.source.header_line)),
            None => extensions
                .point(&self.with_implied_tilt(values, &extensions))
                .map_err(|error| Problem::from(error).at(self.line)),
        };
        Ok((point.map_err(|located| located.in_source(&self.source.name))?, extensions))
    }
}
