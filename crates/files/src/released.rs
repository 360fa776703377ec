//! Adapters that keep released names working. Nothing else in this crate uses them.

use crate::{ReadError, Row};
use sagenet_cosmology::{Extensions, Parameters, ParametersBuilder};
use sagenet_inflation::ModelSpec;

impl Row {
    /// The row as a checked point, with the values of `overrides` in place of its own. A row with a
    /// table or damping is refused, as the point alone would lose them: see [`point_under`](Self::point_under).
    pub fn point(&self, overrides: &ParametersBuilder) -> Result<Parameters, ReadError> {
        let (point, extensions) = self.point_with(overrides, &Extensions::default())?;
        extensions.names().next().map_or(Ok(point), |name| Err(self.lost(name)))
    }

    /// The row as a checked point with its tables and damping. `overrides` and `extensions` take the
    /// place of its own.
    pub fn point_with(
        &self,
        overrides: &ParametersBuilder,
        extensions: &Extensions,
    ) -> Result<(Parameters, Extensions), ReadError> {
        let mut spec = ModelSpec::default();
        (spec.values, spec.extensions) = (*overrides, extensions.clone());
        let point = self.point_under(&spec)?;
        if !point.sources.is_empty() {
            return Err(self.lost("a source"));
        }
        Ok((point.parameters, point.extensions))
    }

    fn lost(&self, name: &str) -> ReadError {
        self.refusal(format!("{name} cannot be used here: leave it out"))
    }
}
