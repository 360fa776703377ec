//! Why the program stops.

use sagenet_cosmology::NoSpectrum;
use sagenet_fetch::FetchError;
use sagenet_inference::FitError;
use sagenet_output::WriteError;
use sagenet_plot::PlotError;
use std::{io, path::PathBuf};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error(transparent)]
    Parameter(#[from] sagenet_cosmology::ParameterError),
    #[error(transparent)]
    Spec(#[from] sagenet_inflation::SpecError),
    #[error(
        "no point is given: add --r, as in `--r 0.01`, or --params FILE, or --potential NAME, or --scalar NAME, or --source"
    )]
    NoPoint,
    #[error("cannot open {}: {cause}", path.display())]
    Open { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Read(#[from] sagenet_files::ReadError),
    #[error(transparent)]
    Setting(#[from] sagenet_solver::SettingError),
    #[error(transparent)]
    Model(#[from] sagenet_emulator::ModelError),
    #[error("{found} frequencies are over the limit of {limit} modes in a history")]
    TooManyModes { found: usize, limit: usize },
    #[error(transparent)]
    Plot(#[from] PlotError),
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Observation(#[from] sagenet_observations::ObservationError),
    #[error(transparent)]
    Fit(#[from] FitError),
    #[error(transparent)]
    Fetch(#[from] FetchError),
    #[error("point {number}: {reason}")]
    Source { number: usize, reason: NoSpectrum },
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
    #[error("cannot write the results: {0}")]
    Output(io::Error),
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::Output(cause)
    }
}

impl Failure {
    /// A source's bad value stops the run. Any other reason is that point's own outcome.
    pub(crate) fn of_a_source(number: usize, reason: Option<&NoSpectrum>) -> Result<(), Self> {
        match reason {
            Some(reason @ NoSpectrum::BadSource { .. }) => {
                Err(Self::Source { number, reason: reason.clone() })
            }
            _ => Ok(()),
        }
    }

    /// 2 for what the user gave, 1 for what the machine refused, and 130 after Ctrl-C.
    pub(crate) fn exit_code(&self) -> u8 {
        match self {
            Self::Fit(FitError::Interrupted) | Self::Fetch(FetchError::Interrupted) => 130,
            Self::Fetch(FetchError::Folder { .. }) => 1,
            Self::Fit(FitError::NoDrawFits { .. }) => crate::NOT_OK,
            Self::Threads(_) | Self::Output(_) | Self::Fit(FitError::Threads(_)) => 1,
            Self::Fit(FitError::Write(WriteError::Io { .. }))
            | Self::Plot(PlotError::Write(WriteError::Io { .. })) => 1,
            _ => 2,
        }
    }
}
