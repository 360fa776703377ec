//! What flags, files, Python and the page say of a model.

use crate::{Choice, Potential, PotentialError, Written};
use sagenet_cosmology::{
    Declaration, Extensions, Parameter, ParameterError, ParametersBuilder, Point, SourceError, TableError,
    internal::rounded,
};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A specification does not give a point.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is its type")]
pub enum SpecError {
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    Potential(#[from] PotentialError),
    #[error(transparent)]
    Table(#[from] TableError),
    #[error(transparent)]
    Source(#[from] SourceError),
}

/// The parts of a model, and those of their parameters that have a value. With all of them it gives a point, and a
/// fit or a map varies the rest. Through serde it has the keys of a parameter file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(into = "Written", try_from = "Written")]
#[non_exhaustive]
pub struct ModelSpec {
    /// The parameters. Those that are not given have their defaults.
    pub values: ParametersBuilder,
    /// The parts that have parameters of their own, with the values of those.
    pub choice: Choice,
    /// The tables and switches.
    pub extensions: Extensions,
}

impl ModelSpec {
    /// This, with all that `overrides` has in its place.
    #[must_use]
    pub fn overridden_by(&self, overrides: &Self) -> Self {
        let mut choice = self.choice.overridden_by(&overrides.choice);
        choice.w_re_from_the_potential &= overrides.values.get(Parameter::WRe).is_none();
        Self {
            values: self.values.overridden_by(&overrides.values),
            choice,
            extensions: self.extensions.overridden_by(&overrides.extensions),
        }
    }

    /// The checked point.
    pub fn point(&self) -> Result<Point, SpecError> {
        let mut extensions = self.extensions.clone();
        if extensions.potential.is_none() {
            extensions.potential = self.choice.inflaton()?;
        }
        let (sources, mut values) = (&self.choice.sources, self.values);
        if let (Some(potential), Some(inflaton), true) =
            (&self.choice.potential, &extensions.potential, self.choice.w_re_from_the_potential)
        {
            values = values.with(Parameter::WRe, potential.w_of_the_minimum(inflaton)?);
        }
        let mut point = Point::of(extensions.point(&values.beside(sources))?, extensions);
        point.sources = sources.shaped(&self.choice.shape)?;
        Ok(point)
    }

    /// What to tell the user of a point that this gave, whose `w_re` they have left at its default.
    #[doc(hidden)]
    pub fn note_on(&self, point: &Point) -> Option<String> {
        let is_default = self.values.get(Parameter::WRe).is_none() && !self.choice.w_re_from_the_potential;
        let inflaton =
            point.extensions.potential.as_ref().filter(|one| is_default && one.phi_start.is_none())?;
        Potential::parse(&inflaton.potential).ok()?.note_on_the_default_w(inflaton)
    }

    /// What gives this point again, without the parameters that are at their defaults.
    pub fn of(point: &Point) -> Result<Self, SpecError> {
        let mut spec = Self { extensions: point.extensions.clone(), ..Self::default() };
        for (parameter, value) in point.parameters.iter().filter(|one| one.0.default_value() != Some(one.1)) {
            spec.values.insert(parameter, value)?;
        }
        if let Some(inflaton) = spec.extensions.potential.take() {
            spec.choice.potential = Some(Potential::parse(&inflaton.potential)?.into());
            spec.choice.phi_start = inflaton.phi_start;
        }
        spec.choice.sources = point.sources.sources().clone();
        spec.choice.shape = point.shape().map(|(name, value)| (name.into(), value)).collect();
        Ok(spec)
    }

    /// The registry's parameters that have a value, by name.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, f64)> {
        Parameter::every().filter_map(|parameter| Some((parameter.name(), self.values.get(parameter)?)))
    }
}

impl fmt::Display for ModelSpec {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let potential =
            self.choice.potential.iter().map(|potential| format!("potential={}", potential.text()));
        let sources = self.choice.sources.declarations().map(Declaration::setting);
        let shape = self.choice.shape.iter().map(|(name, value)| format!("{name}={}", rounded(*value)));
        let values = self.given().map(|(name, value)| format!("{name}={}", rounded(value)));
        let words: Vec<_> = potential
            .chain(sources)
            .chain(shape)
            .chain(values)
            .chain(self.extensions.names().map(String::from))
            .collect();
        out.pad(&words.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_specification_goes_through_json_and_back_to_the_same_point() {
        let json = r#"{"params":{"T_re":1000.0},"w_table":[[0.0,0.2],[1.0,0.9]],"neutrino_damping":true,"saturation":"reject","potential":"phi^p","shape":{"p":2.0},"phi_start":20.0}"#;
        let point = serde_json::from_str::<ModelSpec>(json).unwrap().point().unwrap();
        assert_eq!(
            point.to_string(),
            "T_re=1000 w_table neutrino_damping saturation=reject potential=phi^p p=2"
        );
        assert_eq!(serde_json::to_string(&ModelSpec::of(&point).unwrap()).unwrap(), json);
        for faulty in [r#"{"params":{"Tre":1}}"#, r#"{"params":{"r":"1"}}"#, r#"{"potental":"natural"}"#] {
            assert!(serde_json::from_str::<ModelSpec>(faulty).is_err(), "{faulty}");
        }
    }
}
