//! A point of a model: the values of all its parts.

use crate::{
    Engine, Expansion, Extensions, NoSpectrum, Parameter, Parameters, ParametersBuilder, Solved, SourceWaves,
    Spectrum, Summary, Waves, constants::DELTA_NEFF_LIMIT, rounded,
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

    /// The energy of its primordial sources, in neutrino species. It does not depend on the history, so to the
    /// vacuum's waves it is so much more extra radiation.
    fn energy_of_sources(&self) -> Result<f64, NoSpectrum> {
        if self.sources.is_empty() {
            return Ok(0.0);
        }
        let energy = self.sources.delta_neff(self.h2())?;
        let delta_neff = self.parameters[Parameter::DnEff] + energy;
        if delta_neff > DELTA_NEFF_LIMIT { Err(NoSpectrum::Rejected { delta_neff }) } else { Ok(energy) }
    }

    /// The summary of a point without vacuum waves, whose sources have this energy.
    fn bare_summary(&self, energy: f64) -> Result<Summary, NoSpectrum> {
        let summary =
            Expansion::new(&self.parameters, &self.extensions)?.with_waves(energy)?.background().summary();
        Ok(Summary { log10_f_min: f64::NEG_INFINITY, log10_f_max: f64::NEG_INFINITY, ..summary })
    }

    /// Solves it far enough to give its spectrum at any frequencies.
    pub fn waves<'a>(&'a self, engine: &'a dyn Engine) -> Result<Waves<'a>, NoSpectrum> {
        let energy = self.energy_of_sources()?;
        if !self.parameters.has_vacuum_waves() {
            return Ok(Waves::without_a_vacuum(&self.parameters, self.bare_summary(energy)?).of(self));
        }
        let vacuum = engine.waves(&self.parameters.with_more_radiation(energy), &self.extensions)?;
        Ok(vacuum.with_more_energy(energy).of(self))
    }

    /// The same for many points, on this thread. The compact model is faster this way.
    pub fn waves_of_each<'a>(
        points: &[&'a Self],
        engine: &'a dyn Engine,
    ) -> Vec<Result<Waves<'a>, NoSpectrum>> {
        let is_plain = |point: &&Self| {
            point.parameters.has_vacuum_waves()
                && !point.sources.sources().declarations().any(|one| one.is_primordial)
        };
        if !points.iter().all(is_plain) {
            return points.iter().map(|point| point.waves(engine)).collect();
        }
        let pairs: Vec<_> = points.iter().map(|point| (&point.parameters, &point.extensions)).collect();
        let outcomes = engine.waves_of_each(&pairs).into_iter().zip(points);
        outcomes.map(|(outcome, point)| Ok(outcome?.of(point))).collect()
    }

    /// Solves the vacuum's whole curve.
    pub fn solved(&self, engine: &dyn Engine) -> Result<Solved, NoSpectrum> {
        self.solved_by(|parameters| engine.spectrum_with(parameters, &self.extensions))
    }

    /// The same, where `vacuum` gives the spectrum for these parameters and the point's extensions.
    #[doc(hidden)]
    pub fn solved_by(
        &self,
        vacuum: impl FnOnce(&Parameters) -> Result<Spectrum, NoSpectrum>,
    ) -> Result<Solved, NoSpectrum> {
        let (energy, point) = (self.energy_of_sources()?, self.clone().alone());
        if !self.parameters.has_vacuum_waves() {
            return Ok(Solved { summary: self.bare_summary(energy)?, vacuum: None, point });
        }
        let mut solved = Solved::new(point, vacuum(&self.parameters.with_more_radiation(energy))?);
        solved.summary.delta_neff_gw += energy;
        Ok(solved)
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
