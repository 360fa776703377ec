//! A point of a model: the values of all its parts.

use crate::{
    Engine, Expansion, Extensions, NoSpectrum, Parameter, Parameters, ParametersBuilder, Solved, SourceWaves,
    Spectrum, Summary, VACUUM, Waves, others::Others, rounded,
};
use std::{error::Error, fmt};

/// Any error of a model, a source or a likelihood of your own.
pub type OwnError = Box<dyn Error + Send + Sync>;

/// One point of a model. An engine solves the vacuum's waves from the first two fields, and the sources add theirs.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is its type")]
pub struct Point {
    pub parameters: Parameters,
    pub extensions: Extensions,
    pub sources: SourceWaves,
}

impl Point {
    /// The checked point that these values give with these extensions.
    pub fn new(values: &ParametersBuilder, extensions: Extensions) -> Result<Self, OwnError> {
        Ok(Self::of(extensions.point(values)?, extensions))
    }

    /// From what [`Extensions::point`] gave.
    pub fn of(parameters: Parameters, extensions: Extensions) -> Self {
        Self { parameters, extensions, sources: SourceWaves::default() }
    }

    /// The parameters of its parts that the registry lacks, by name.
    pub fn shape(&self) -> impl Iterator<Item = (&str, f64)> {
        let of_the_potential = self.extensions.potential.iter().flat_map(|inflaton| &inflaton.shape);
        of_the_potential.map(|(name, value)| (name.as_str(), *value)).chain(self.sources.shape())
    }

    /// h^2, with h = H0 / (100 km/s/Mpc).
    pub fn h2(&self) -> f64 {
        (self.parameters[Parameter::H0] / 100.0).powi(2)
    }

    /// The names of its parts: the vacuum's waves if it has any, induced ones, and each source.
    pub fn parts(&self) -> impl Iterator<Item = &str> {
        let sources = self.sources.sources().declarations().map(|one| one.name.as_str());
        self.parameters.has_vacuum_waves().then_some(VACUUM).into_iter().chain(sources)
    }

    pub(crate) fn has_a_feature(&self) -> bool {
        self.extensions.potential.as_ref().is_some_and(|inflaton| inflaton.has_a_feature())
    }

    /// Whether it has sources, or a potential that may induce waves. An engine alone then gives only a part of its spectrum.
    pub fn may_have_other_waves(&self) -> bool {
        !self.sources.is_empty() || self.has_a_feature()
    }

    /// The summary of the vacuum's waves where there are none.
    fn bare_summary(&self, others: &Others) -> Result<Summary, NoSpectrum> {
        let history = Expansion::new(&self.parameters, &self.extensions)?.with_waves(others.energy())?;
        let (summary, nowhere) = (history.background().summary(), f64::NEG_INFINITY);
        Ok(Summary { delta_neff_gw: 0.0, log10_f_min: nowhere, log10_f_max: nowhere, ..summary })
    }

    /// Solves it far enough to give its spectrum at any frequencies.
    pub fn waves<'a>(&'a self, engine: &'a dyn Engine) -> Result<Waves<'a>, NoSpectrum> {
        if !self.parameters.has_vacuum_waves() {
            let others = Others::alone(self)?;
            return Ok(
                Waves::without_a_vacuum(&self.parameters, self.bare_summary(&others)?).beside(others, self)
            );
        }
        let (others, vacuum) = Others::with_the_vacuum(self, |parameters| {
            engine.waves(parameters, &self.extensions).map(|waves| (waves.summary().delta_neff_gw, waves))
        })?;
        Ok(vacuum.beside(others, self))
    }

    /// The same for many points, on this thread. The compact model is faster this way.
    pub fn waves_of_each<'a>(
        points: &[&'a Self],
        engine: &'a dyn Engine,
    ) -> Vec<Result<Waves<'a>, NoSpectrum>> {
        let is_plain = |point: &&Self| {
            point.parameters.has_vacuum_waves()
                && !point.has_a_feature()
                && !point.sources.sources().declarations().any(|one| one.is_primordial)
        };
        if !points.iter().all(is_plain) {
            return points.iter().map(|point| point.waves(engine)).collect();
        }
        let pairs: Vec<_> = points.iter().map(|point| (&point.parameters, &point.extensions)).collect();
        let mut outcomes = engine.waves_of_each(&pairs);
        for (outcome, point) in outcomes.iter_mut().zip(points) {
            outcome.iter_mut().for_each(|waves| waves.join(point));
        }
        outcomes
    }

    /// Solves the vacuum's whole curve.
    pub fn solved(&self, engine: &dyn Engine) -> Result<Solved, NoSpectrum> {
        self.solved_by(|parameters| engine.spectrum_with(parameters, &self.extensions))
    }

    /// The same, where `vacuum` gives the spectrum for these parameters and the point's extensions.
    #[doc(hidden)]
    pub fn solved_by(
        &self,
        mut vacuum: impl FnMut(&Parameters) -> Result<Spectrum, NoSpectrum>,
    ) -> Result<Solved, NoSpectrum> {
        let (others, summary, vacuum) = if self.parameters.has_vacuum_waves() {
            let solve = |parameters: &Parameters| {
                vacuum(parameters).map(|curve| (curve.summary().delta_neff_gw, curve))
            };
            let (others, curve) = Others::with_the_vacuum(self, solve)?;
            (others, *curve.summary(), Some(curve))
        } else {
            let others = Others::alone(self)?;
            let summary = self.bare_summary(&others)?;
            (others, summary, None)
        };
        Ok(Solved { summary: others.added_to(summary), vacuum, point: others.kept_in(self.clone().alone()) })
    }
}

/// Shows what differs from the defaults.
impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = self.extensions.names().filter(|&name| name != "potential").map(String::from);
        let potential = self.extensions.potential.iter().map(|potential| format!("potential={potential}"));
        let shape = self.sources.shape().map(|(name, value)| format!("{name}={}", rounded(value)));
        let mut words: Vec<_> =
            [self.parameters.to_string()].into_iter().chain(names).chain(potential).chain(shape).collect();
        words.retain(|word| !word.is_empty() || self.sources.is_empty());
        out.write_str(&words.join(" "))
    }
}
