//! What can go wrong with a prior or a data set.

use sagenet_files::WriteError;
use std::path::PathBuf;

/// A prior or a data set could not be read, or a data set could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum DataSetError {
    #[error("prior {name}: {problem}")]
    Prior { name: String, problem: String },
    #[error("{draws} draws are not allowed: ask for 1 to {limit}")]
    Draws { draws: usize, limit: usize },
    #[error("there is no data set at {}: make one with `cargo xtask gen-data`", path.display())]
    Missing { path: PathBuf },
    #[error("{} is not a whole SageNet data set ({problem}): make it again with `cargo xtask gen-data`", path.display())]
    Damaged { path: PathBuf, problem: String },
    #[error(
        "{} has format version {found}, and this release reads up to {}: upgrade SageNet",
        path.display(), crate::FORMAT_VERSION
    )]
    Newer { path: PathBuf, found: u32 },
    #[error("the solver failed at {point}: {cause}")]
    Solver { point: String, cause: String },
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error("interrupted; nothing was written")]
    Interrupted,
}
