//! What solvers and emulators have in common.

use crate::{Parameter, Parameters, Samples, Spectrum, constants::DELTA_NEFF_LIMIT, readable, rounded};

/// A source of spectra: a solver or an emulator.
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
    /// Under the consistency relation, inflation would end below the reheating density.
    #[error(
        "the consistency relation gives DN_re = {dn_re:.3}: inflation would end below the reheating \
         density; raise r, or lower T_re or kappa10"
    )]
    Invalid {
        /// The e-folds that reheating would last, which are negative.
        dn_re: f64,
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
    /// The computation broke down, as with damaged weights. This says nothing about the point.
    #[error("the computation failed: {cause}")]
    Failed {
        /// What went wrong.
        cause: String,
    },
}

impl NoSpectrum {
    /// The word for this outcome in files: `rejected`, `invalid`, `out_of_range` or `failed`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Rejected { .. } => "rejected",
            Self::Invalid { .. } => "invalid",
            Self::OutOfRange { .. } => "out_of_range",
            Self::Failed { .. } => "failed",
        }
    }
}
