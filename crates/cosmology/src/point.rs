//! A point of a model: the values of all its parts.

use crate::{Engine, Extensions, NoSpectrum, Parameters, ParametersBuilder, Solved, Waves};
use std::{error::Error, fmt};

/// Any error of a model, a source or a likelihood of your own.
pub type OwnError = Box<dyn Error + Send + Sync>;

/// All that an engine needs.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is its type")]
pub struct Point {
    pub parameters: Parameters,
    pub extensions: Extensions,
}

impl Point {
    /// The checked point that these values give with these extensions.
    pub fn new(values: &ParametersBuilder, extensions: Extensions) -> Result<Self, OwnError> {
        Ok(Self::of(extensions.point(values)?, extensions))
    }

    /// From what [`Extensions::point`] gave.
    pub fn of(parameters: Parameters, extensions: Extensions) -> Self {
        Self { parameters, extensions }
    }

    /// The parameters of its parts that the registry lacks, by name.
    pub fn shape(&self) -> impl Iterator<Item = (&str, f64)> {
        let of_the_potential = self.extensions.potential.iter().flat_map(|inflaton| &inflaton.shape);
        of_the_potential.map(|(name, value)| (name.as_str(), *value))
    }

    /// Solves it far enough to give its spectrum at any frequencies.
    pub fn waves<'a>(&'a self, engine: &'a dyn Engine) -> Result<Waves<'a>, NoSpectrum> {
        Ok(engine.waves(&self.parameters, &self.extensions)?.of(self))
    }

    /// The same for many points, on this thread. The compact model is faster this way.
    pub fn waves_of_each<'a>(
        points: &[&'a Self],
        engine: &'a dyn Engine,
    ) -> Vec<Result<Waves<'a>, NoSpectrum>> {
        let pairs: Vec<_> = points.iter().map(|point| (&point.parameters, &point.extensions)).collect();
        let outcomes = engine.waves_of_each(&pairs).into_iter().zip(points);
        outcomes.map(|(outcome, point)| Ok(outcome?.of(point))).collect()
    }

    /// Solves its whole curve.
    pub fn solved(&self, engine: &dyn Engine) -> Result<Solved, NoSpectrum> {
        Ok(Solved::new(self.clone(), engine.spectrum_with(&self.parameters, &self.extensions)?))
    }
}

/// Shows what differs from the defaults.
impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.parameters)?;
        let mut names = self.extensions.names().filter(|&name| name != "potential");
        names.try_for_each(|name| write!(out, " {name}"))?;
        self.extensions.potential.iter().try_for_each(|potential| write!(out, " potential={potential}"))
    }
}
