//! What flags, files and keywords say of a potential and of sources, each of which may say only a part.

use crate::{Potential, PotentialError};
use sagenet_cosmology::{
    Inflaton, Sources,
    internal::{quoted, without_log10},
};
use std::sync::Arc;

/// The parts that have parameters of their own, and values for those. Any may be missing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// Without one, the point is one of the paper's model.
    pub potential: Option<Arc<Potential>>,
    /// The parameters of the potential and of the sources by their names, which may follow `log10`.
    pub shape: Vec<(String, f64)>,
    /// Where a formula's field starts.
    pub phi_start: Option<f64>,
    /// The sources beside the vacuum's waves, with any scalar power.
    pub sources: Sources,
    /// Whether the power of the potential's minimum sets `w_re`.
    pub w_re_from_the_potential: bool,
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
            w_re_from_the_potential: self.w_re_from_the_potential || overrides.w_re_from_the_potential,
            phi_start: overrides.phi_start.or(self.phi_start),
            sources: self.sources.overridden_by(&overrides.sources),
        }
    }

    /// The names of its parts' parameters.
    #[doc(hidden)]
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let of_the_potential =
            self.potential.iter().flat_map(|potential| potential.numbers()).map(|one| one.name.as_str());
        of_the_potential.chain(self.sources.inputs().iter().map(|input| input.name.as_str()))
    }

    /// Whether a name is one of those, or that after `log10`.
    #[doc(hidden)]
    pub fn has(&self, name: &str) -> bool {
        self.names().any(|known| known == name || known == without_log10(name))
    }

    /// The parameter that a name means, which may follow `log10`, and its plain value.
    #[doc(hidden)]
    pub fn plain(&self, name: &str, value: f64) -> Result<(&str, f64), PotentialError> {
        let problem = match (self.sources.plain(name, value), &self.potential) {
            (Some(found), _) => return Ok(found),
            (None, Some(potential)) if self.sources.is_empty() || potential.has_number(name) => {
                return potential.plain(name, value);
            }
            _ if self.sources.is_empty() => {
                "a shape needs a potential or a source: name one, or leave it out".into()
            }
            _ => {
                let names = self.names().collect::<Vec<_>>().join(", ");
                format!(
                    "no part of the model has the parameter {}: they have {}",
                    quoted(name),
                    if names.is_empty() { "none" } else { &names }
                )
            }
        };
        Err(PotentialError(problem))
    }

    /// Its potential. A shape or a start that belongs to no part is refused.
    pub fn checked_potential(&self) -> Result<Option<&Arc<Potential>>, PotentialError> {
        if self.potential.is_none() && self.w_re_from_the_potential {
            return Err(PotentialError(
                "w_re can follow the potential only if there is one: name one, or give w_re a number".into(),
            ));
        }
        if self.potential.is_none()
            && (!self.shape.is_empty() && self.sources.is_empty() || self.phi_start.is_some())
        {
            return Err(PotentialError(
                "a shape or phi_start needs a potential: name one, or leave them out. For the shape of a source, name that beside it".into(),
            ));
        }
        if self.sources.is_empty() {
            return Ok(self.potential.as_ref());
        }
        self.shape.iter().try_for_each(|(name, value)| self.plain(name, *value).map(drop))?;
        let is_shared = |name: &&str| {
            self.sources.plain(name, 0.0).is_some() && self.potential.iter().any(|one| one.has_number(name))
        };
        match self.names().find(is_shared) {
            Some(name) => Err(PotentialError(format!(
                "the potential and a source both have {name}: rename the source's"
            ))),
            None => Ok(self.potential.as_ref()),
        }
    }

    /// The field's path, if there is a potential.
    pub fn inflaton(&self) -> Result<Option<Arc<Inflaton>>, PotentialError> {
        let Some(potential) = self.checked_potential()? else { return Ok(None) };
        let own = self.shape.iter().filter(|(name, _)| self.sources.plain(name, 0.0).is_none());
        potential.inflaton(&own.cloned().collect::<Vec<_>>(), self.phi_start).map(Some)
    }
}
