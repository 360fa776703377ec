//! One row of a parameter file, on its way to a checked point.

use crate::{ReadError, entries::Given, error::Problem};
use sagenet_cosmology::{Extensions, Parameters, ParametersBuilder, internal::NearMiss};
use std::sync::Arc;

/// What the rows of a file share.
#[derive(Debug, Default)]
pub(crate) struct Source {
    pub(crate) name: String,
    /// What a sidecar fixes.
    pub(crate) fixed: Given,
    /// Parameters that must not take their defaults, as a column that we do not read may be meant for them.
    pub(crate) doubts: Vec<NearMiss>,
    pub(crate) header_line: usize,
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
        let Given { values, extensions } = &source.fixed;
        let given = Given {
            values: values.overridden_by(&own.values),
            extensions: extensions.overridden_by(&own.extensions),
        };
        Self { source, line, given }
    }

    /// The values that the file gives, not yet checked.
    pub fn values(&self) -> &ParametersBuilder {
        &self.given.values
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
        let (values, extensions) =
            (self.given.values.overridden_by(overrides), self.given.extensions.overridden_by(extensions));
        let point = match self.source.doubts.iter().find(|doubt| values.get(doubt.parameter).is_none()) {
            Some(doubt) => Err(Problem::Syntax(doubt.advice.clone()).at(self.source.header_line)),
            None => extensions.point(&values).map_err(|error| Problem::from(error).at(self.line)),
        };
        Ok((point.map_err(|located| located.in_source(&self.source.name))?, extensions))
    }
}
