//! What solvers and emulators have in common.

use crate::{
    Extensions, OwnError, Parameter, Parameters, Samples, Spectrum, Waves, constants::DELTA_NEFF_LIMIT,
    obstacle::Obstacle, readable, rounded,
};
use std::{error::Error, sync::Arc};

/// What gives the vacuum's spectra: a solver, an emulator, or your own. Only [`spectrum`](Self::spectrum) is required.
///
/// ```
/// use sagenet_cosmology::{Background, Engine, Interpolation, NoSpectrum, Parameters, Spectrum};
///
/// /// Omega_GW = P Omega_r / 24, as if radiation had always ruled.
/// struct Plateau;
///
/// impl Engine for Plateau {
///     fn spectrum(&self, point: &Parameters) -> Result<Spectrum, NoSpectrum> {
///         let background = Background::new(point)?;
///         let log10_f = [background.log10_f_min(), background.log10_f_max()];
///         let level = (4.18e-5 / background.h0().powi(2) / 24.0).log10();
///         let values = log10_f.map(|at| background.primordial().log10_at(at) + level);
///         Spectrum::new(background.summary(), log10_f.into(), values.into(), Interpolation::Linear)
///     }
/// }
///
/// let found = Plateau.sample(&Parameters::from_names([("r", 0.01)])?, &[-13.0])?;
/// assert!((found.log10_omega_gw[0] + 16.09).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Engine: Send + Sync {
    /// The whole spectrum, from f_min to f_max, at frequencies of the engine's choosing.
    fn spectrum(&self, parameters: &Parameters) -> Result<Spectrum, NoSpectrum>;

    /// The spectrum at the given log10(f / Hz), in their order. A solver solves each one, and an
    /// emulator interpolates its curve.
    fn sample(&self, parameters: &Parameters, log10_f: &[f64]) -> Result<Samples, NoSpectrum> {
        Ok(self.spectrum(parameters)?.sample(log10_f))
    }

    /// [`spectrum`](Self::spectrum) for many points, on this thread. The LSTM is faster this way.
    fn spectra(&self, points: &[Parameters]) -> Vec<Result<Spectrum, NoSpectrum>> {
        points.iter().map(|point| self.spectrum(point)).collect()
    }

    /// [`sample`](Self::sample) for many points, on this thread.
    fn samples(&self, points: &[Parameters], log10_f: &[f64]) -> Vec<Result<Samples, NoSpectrum>> {
        points.iter().map(|point| self.sample(point, log10_f)).collect()
    }

    /// [`spectrum`](Self::spectrum) with tables or damping. An engine that does not know them refuses.
    fn spectrum_with(
        &self,
        parameters: &Parameters,
        extensions: &Extensions,
    ) -> Result<Spectrum, NoSpectrum> {
        extensions.refuse_tables_and_damping()?;
        extensions.saturation.applied_to(self.spectrum(parameters)?)
    }

    /// [`spectra`](Self::spectra) with tables or damping, which all the points share.
    fn spectra_with(
        &self,
        points: &[Parameters],
        extensions: &Extensions,
    ) -> Vec<Result<Spectrum, NoSpectrum>> {
        if extensions.is_empty() {
            return self.spectra(points);
        }
        points.iter().map(|point| self.spectrum_with(point, extensions)).collect()
    }

    /// The point, solved far enough to give its spectrum at any frequencies.
    fn waves(&self, parameters: &Parameters, extensions: &Extensions) -> Result<Waves<'_>, NoSpectrum> {
        Ok(Waves::of_spectrum(parameters, self.spectrum_with(parameters, extensions)?))
    }

    /// [`waves`](Self::waves) for many points, on this thread. The compact model is faster this way.
    fn waves_of_each(&self, points: &[(&Parameters, &Extensions)]) -> Vec<Result<Waves<'_>, NoSpectrum>> {
        points.iter().map(|(point, extensions)| self.waves(point, extensions)).collect()
    }

    /// How many points it has passed to another engine so far, as a [`Fallback`](crate::Fallback) does.
    fn handed_over(&self) -> usize {
        0
    }

    /// How many points to hand a thread at once: a millisecond of work, or what runs best together.
    fn batch_size(&self) -> usize {
        32
    }
}

/// Why a well-formed point has no spectrum. These are ordinary outcomes of a fit, not faults in the input.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoSpectrum {
    /// There is too much extra radiation. A sampler treats this as zero likelihood.
    #[error("DN_eff + Delta N_eff,GW is at least {}, above the limit of {DELTA_NEFF_LIMIT}", rounded(*delta_neff))]
    Rejected {
        /// A lower bound on `DN_eff` + Delta N_eff,GW.
        delta_neff: f64,
    },
    /// The primordial power reaches 1, and the rule is to reject such points.
    #[error("the primordial power reaches 1 at {} Hz, and saturation is set to reject", rounded(10f64.powf(*log10_f)))]
    #[non_exhaustive]
    Saturated {
        /// Where it does, as log10(f / Hz).
        log10_f: f64,
    },
    /// Under the consistency relation, inflation would end below the reheating density.
    #[error(
        "the consistency relation gives DN_re = {dn_re:.3}: inflation would end below the reheating \
         density; raise r, or lower T_re or kappa10"
    )]
    Invalid {
        /// The e-folds that reheating would last, which are negative.
        dn_re: f64,
    },
    /// A potential gives no inflation that ends, lasts long enough, rolls slowly at the pivot and can reheat.
    #[error("{reason}")]
    #[non_exhaustive]
    NoInflation {
        /// Which of those fails.
        reason: String,
        #[doc(hidden)]
        obstacle: Obstacle,
    },
    /// An emulator was not trained here. The solver has the answer.
    #[error("{parameter} = {} is outside this model's range ({range}): use `solve` for this point", readable(*value))]
    OutOfRange {
        /// The first parameter that is out of range.
        parameter: Parameter,
        /// Its value.
        value: f64,
        /// The model's range, in words.
        range: String,
    },
    /// An emulator knows no tables and no damping. The solver has the answer.
    #[error("{name} is outside this model's range: use `solve` for this point")]
    #[non_exhaustive]
    Unsupported {
        /// One of [`Extensions::names`].
        name: &'static str,
    },
    /// A scalar power lies where the model does not say what it induces. The point is not ruled out, so a fit stops.
    #[error("{reason}")]
    #[non_exhaustive]
    NoInducedWaves {
        /// Why, and which parameter to change.
        reason: String,
    },
    /// A source gave a value that is negative or not finite, or failed itself. That is a fault in the input, and stops a run.
    #[error("{problem}")]
    #[non_exhaustive]
    BadSource {
        /// The source, its parameters and what it gave.
        problem: String,
        #[doc(hidden)]
        cause: Cause,
    },
    /// The computation broke down, as with damaged weights. This says nothing about the point.
    #[error("the computation failed: {cause}")]
    Failed {
        /// What went wrong.
        cause: String,
    },
}

/// A source's own error, if it had one. Outcomes are compared without it.
#[derive(Clone, Debug)]
pub struct Cause(pub Option<Arc<dyn Error + Send + Sync>>);

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl NoSpectrum {
    pub(crate) fn bad_source(problem: String, cause: Option<OwnError>) -> Self {
        Self::BadSource { problem, cause: Cause(cause.map(Arc::from)) }
    }

    #[doc(hidden)]
    pub fn no_induced_waves(reason: String) -> Self {
        Self::NoInducedWaves { reason: format!("there is no induced spectrum: {reason}") }
    }

    /// Whether the model itself rules the point out, so that its likelihood is zero.
    pub fn is_ruled_out(&self) -> bool {
        self.obstacle().is_some()
    }

    /// The kind of reason for which the model rules the point out, if it does.
    #[doc(hidden)]
    pub fn obstacle(&self) -> Option<Obstacle> {
        match self {
            Self::Rejected { .. } => Some(Obstacle::TooMuchRadiation),
            Self::Saturated { .. } => Some(Obstacle::Saturated),
            Self::Invalid { .. } => Some(Obstacle::NoReheating),
            Self::NoInflation { obstacle, .. } => Some(*obstacle),
            Self::OutOfRange { .. }
            | Self::Unsupported { .. }
            | Self::NoInducedWaves { .. }
            | Self::BadSource { .. }
            | Self::Failed { .. } => None,
        }
    }

    pub(crate) fn is_out_of_range(&self) -> bool {
        matches!(self, Self::OutOfRange { .. } | Self::Unsupported { .. })
    }

    /// The word for this outcome in files: `rejected`, `invalid`, `out_of_range` or `failed`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Rejected { .. } | Self::Saturated { .. } => "rejected",
            Self::Invalid { .. } | Self::NoInflation { .. } => "invalid",
            Self::OutOfRange { .. } | Self::Unsupported { .. } | Self::NoInducedWaves { .. } => {
                "out_of_range"
            }
            Self::BadSource { .. } | Self::Failed { .. } => "failed",
        }
    }
}
