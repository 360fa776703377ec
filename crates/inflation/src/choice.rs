//! What flags, files and keywords say of a potential, each of which may say only a part.

use crate::{Potential, PotentialError};
use sagenet_cosmology::{Inflaton, internal::without_log10};
use std::sync::Arc;

/// A potential, numbers of its shape and a start, any of which may be missing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// Without one, the point is one of the paper's model.
    pub potential: Option<Arc<Potential>>,
    /// Numbers by their names, which may follow `log10`.
    pub shape: Vec<(String, f64)>,
    /// Where a formula's field starts.
    pub phi_start: Option<f64>,
}

impl Choice {
    /// This, with all that `overrides` has in its place.
    #[must_use]
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let is_kept = |own: &&(String, f64)| {
            overrides.shape.iter().all(|other| without_log10(&other.0) != without_log10(&own.0))
        };
        Self {
            potential: overrides.potential.clone().or_else(|| self.potential.clone()),
            shape: self.shape.iter().filter(is_kept).chain(&overrides.shape).cloned().collect(),
            phi_start: overrides.phi_start.or(self.phi_start),
        }
    }

    /// Its potential. A shape or a start without one is refused.
    pub fn checked_potential(&self) -> Result<Option<&Arc<Potential>>, PotentialError> {
        if self.potential.is_none() && (!self.shape.is_empty() || self.phi_start.is_some()) {
            return Err(PotentialError(
                "a shape or phi_start needs a potential: name one, or leave them out".into(),
            ));
        }
        Ok(self.potential.as_ref())
    }

    /// The field's path, if there is a potential.
    pub fn inflaton(&self) -> Result<Option<Arc<Inflaton>>, PotentialError> {
        self.checked_potential()?.map(|potential| potential.inflaton(&self.shape, self.phi_start)).transpose()
    }
}
