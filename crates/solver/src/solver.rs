//! The public face of both methods.

use crate::{
    History,
    damping::{Damped, Damping},
    dynamical_system::DynamicalSystem,
    fast::FastModes,
    history,
    modes::Modes,
    precision::{
        DEFAULT_MAX_POINTS, DEFAULT_TOLERANCE_DEX, FIXED_POINT_TOLERANCE, LEAST_TOLERANCE_FOR_NODES,
    },
    quadrature, sampling,
};
use sagenet_cosmology::{
    Background, Engine, Expansion, Extensions, NoSpectrum, Parameters, Samples, Spectrum, Waves,
    internal::{fixed_point, readable},
};
use sagenet_vector::Instructions;
use std::{fmt, ops::RangeInclusive, str::FromStr};

/// A finer tolerance would chase the modes' own error.
const TOLERANCES_DEX: RangeInclusive<f64> = 1e-5..=1.0;
const POINT_LIMITS: RangeInclusive<usize> = 32..=100_000;

/// How the tensor modes are solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A vectorised propagator whose steps do not shrink with frequency.
    #[default]
    Fast,
    /// The paper's equations through a general integrator: thousands of times slower, and the check on `Fast`.
    Diffsol,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Fast => "fast",
            Self::Diffsol => "diffsol",
        })
    }
}

impl FromStr for Method {
    type Err = SettingError;

    fn from_str(name: &str) -> Result<Self, SettingError> {
        [Self::Fast, Self::Diffsol]
            .into_iter()
            .find(|method| method.to_string() == name)
            .ok_or_else(|| SettingError::Method(name.into()))
    }
}

/// A solver setting that is not allowed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants")]
pub enum SettingError {
    #[error("unknown method `{0}`: use fast or diffsol")]
    Method(String),
    #[error(
        "a tolerance of {} dex is not allowed: it must be from {:e} to {}",
        readable(*.0), TOLERANCES_DEX.start(), TOLERANCES_DEX.end()
    )]
    Tolerance(f64),
    #[error("a limit of {} points is not allowed: it must be from {} to {}", .0, POINT_LIMITS.start(), POINT_LIMITS.end())]
    MaxPoints(usize),
}

/// The exact solver. It is an [`Engine`], holds only its settings, and may be shared between threads.
///
/// Tables and neutrino damping go to [`Engine::spectrum_with`] and [`Engine::waves`].
#[derive(Clone, Copy, Debug)]
pub struct Solver {
    method: Method,
    tolerance_dex: f64,
    max_points: usize,
    instructions: Instructions,
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// The fast method, with curves of at most 256 points that interpolate to 2e-3 dex.
    pub fn new() -> Self {
        Self {
            method: Method::Fast,
            tolerance_dex: DEFAULT_TOLERANCE_DEX,
            max_points: DEFAULT_MAX_POINTS,
            instructions: Instructions::detect(),
        }
    }

    /// Chooses the method.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets how well a curve interpolates, in dex: by straight lines above 1.3e-17 Hz, and by a
    /// cubic spline below. See [`Spectrum::unresolved`] for when the points run out first.
    pub fn with_tolerance_dex(self, tolerance_dex: f64) -> Result<Self, SettingError> {
        TOLERANCES_DEX
            .contains(&tolerance_dex)
            .then_some(Self { tolerance_dex, ..self })
            .ok_or(SettingError::Tolerance(tolerance_dex))
    }

    /// Sets the most points that a curve may have.
    pub fn with_max_points(self, max_points: usize) -> Result<Self, SettingError> {
        POINT_LIMITS
            .contains(&max_points)
            .then_some(Self { max_points, ..self })
            .ok_or(SettingError::MaxPoints(max_points))
    }

    /// Chooses the machine instructions, in place of the widest that the processor has.
    #[must_use]
    pub fn with_instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The tolerance of a curve's interpolation.
    pub fn tolerance_dex(&self) -> f64 {
        self.tolerance_dex
    }

    /// The most points that a curve may have.
    pub fn max_points(&self) -> usize {
        self.max_points
    }

    /// The expansion history with the waves' backreaction at its fixed point.
    pub fn background(&self, parameters: &Parameters) -> Result<Background, NoSpectrum> {
        Ok(*self.converge(parameters, &Extensions::default(), Damping::OfEachMode)?.background())
    }

    /// The point's history, with the transfer functions of the modes at `log10_f`.
    ///
    /// The way there is always diffsol's, so this takes about a tenth of a second.
    pub fn history(&self, parameters: &Parameters, log10_f: &[f64]) -> Result<History, NoSpectrum> {
        self.history_with(parameters, &Extensions::default(), log10_f)
    }

    /// The same with tables. A history cannot follow the neutrinos' damping, and fails with it.
    pub fn history_with(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
        log10_f: &[f64],
    ) -> Result<History, NoSpectrum> {
        if extensions.neutrino_damping {
            return Err(NoSpectrum::Failed {
                cause: "a history has no neutrino damping: leave it out".into(),
            });
        }
        history::trace(&mut *self.converge(parameters, extensions, Damping::OfEachMode)?, log10_f)
    }

    /// [`Engine::waves`], for a caller that has the backreaction already.
    pub fn waves_on(&self, expansion: &Expansion) -> Waves<'static> {
        waves(self.modes(expansion, Damping::OfEachMode))
    }

    /// log10(Omega_GW / P) on a fixed background, without cutoffs: what the compact emulator learns.
    /// The frequencies ascend from 1e-20 Hz or more.
    #[doc(hidden)]
    pub fn log10_transfer(&self, background: &Background, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        self.modes(&(*background).into(), Damping::OfEachMode).log10_transfer(log10_f)
    }

    fn modes(&self, expansion: &Expansion, damping: Damping) -> Box<dyn Modes> {
        let undamped: Box<dyn Modes> = match self.method {
            Method::Fast => Box::new(FastModes::new(self.instructions, expansion)),
            Method::Diffsol => Box::new(DynamicalSystem(expansion.clone())),
        };
        if expansion.extensions().neutrino_damping {
            Box::new(Damped::new(self.instructions, undamped, damping))
        } else {
            undamped
        }
    }

    fn converge(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
        damping: Damping,
    ) -> Result<Box<dyn Modes>, NoSpectrum> {
        if !parameters.has_vacuum_waves() {
            return Err(NoSpectrum::Failed {
                cause: "the point has no r, and so no tensor modes to solve".into(),
            });
        }
        let start = Expansion::new(parameters, extensions)?;
        let mut modes = self.modes(&start, damping);
        let settled = fixed_point(start.background(), FIXED_POINT_TOLERANCE, |trial| {
            if trial.delta_neff_gw() != modes.background().delta_neff_gw() {
                modes.set_expansion(&start.with_waves(trial.delta_neff_gw())?);
            }
            quadrature::omega_gw_total(&mut *modes)
        })?;
        modes.set_expansion(&start.with_waves(settled.delta_neff_gw())?);
        Ok(modes)
    }
}

fn waves(mut modes: Box<dyn Modes>) -> Waves<'static> {
    let (background, table) = (*modes.background(), modes.expansion().extensions().primordial.clone());
    Waves::new(background.parameters(), background.summary(), table, move |log10_f| {
        modes.log10_omega_gw(log10_f)
    })
}

impl Engine for Solver {
    fn spectrum(&self, parameters: &Parameters) -> Result<Spectrum, NoSpectrum> {
        self.spectrum_with(parameters, &Extensions::default())
    }

    fn spectrum_with(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
    ) -> Result<Spectrum, NoSpectrum> {
        let damping = if self.tolerance_dex >= LEAST_TOLERANCE_FOR_NODES {
            Damping::FromNodes
        } else {
            Damping::OfEachMode
        };
        let modes = &mut *self.converge(parameters, extensions, damping)?;
        sampling::sample(modes, self.instructions, self.tolerance_dex, self.max_points)
    }

    fn sample(&self, parameters: &Parameters, log10_f: &[f64]) -> Result<Samples, NoSpectrum> {
        self.waves(parameters, &Extensions::default())?.sample(log10_f)
    }

    fn waves(&self, parameters: &Parameters, extensions: &Extensions) -> Result<Waves<'_>, NoSpectrum> {
        self.converge(parameters, extensions, Damping::OfEachMode).map(waves)
    }

    fn batch_size(&self) -> usize {
        if self.method == Method::Fast { 32 } else { 1 }
    }
}
