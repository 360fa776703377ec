//! What can go wrong with a prior or a fit.

use sagenet_observations::ObservationError;
use std::error::Error;

/// A prior could not be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("prior {name}: {problem}")]
#[non_exhaustive]
pub struct PriorError {
    /// Its name or path.
    pub name: String,
    /// What is wrong, and the mend.
    pub problem: String,
}

/// A fit could not be run, or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum FitError {
    #[error(transparent)]
    Prior(#[from] PriorError),
    #[error("{0}")]
    Setting(String),
    #[error("at {point}: {cause}")]
    Likelihood { point: String, cause: ObservationError },
    #[error("{0}")]
    OwnLikelihood(Box<dyn Error + Send + Sync>),
    #[error("{0}")]
    Model(Box<dyn Error + Send + Sync>),
    #[error(
        "no draw fits the data: all {draws} from the prior have a likelihood of zero. Check the data, or change the prior"
    )]
    NoDrawFits { draws: usize },
    #[error("cannot start the threads: {0}")]
    Threads(String),
    #[error(transparent)]
    Write(#[from] sagenet_output::WriteError),
    #[error(transparent)]
    Plot(#[from] sagenet_plot::PlotError),
    #[error("interrupted; nothing was written")]
    Interrupted,
}
