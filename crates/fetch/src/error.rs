//! Why public data are not to be had.

use sagenet_observations::ObservationError;
use std::path::PathBuf;

/// Data could not be fetched or opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum FetchError {
    #[error("cannot fetch {address}: {problem}. To do it by hand, save that file in the folder {}", folder.display())]
    Download { address: String, problem: String, folder: PathBuf },
    #[error("{} is not the file at {address}: {problem}. Delete it, and it is fetched again", path.display())]
    Damaged { path: PathBuf, address: String, problem: String },
    #[error("cannot write in {}: {cause}. SAGENET_DATA names another folder", folder.display())]
    Folder { folder: PathBuf, cause: std::io::Error },
    #[error("{0}")]
    Setting(String),
    #[error(transparent)]
    Data(#[from] ObservationError),
    #[error("interrupted; nothing was kept")]
    Interrupted,
}

/// Why one try at a download failed.
pub(crate) enum Fault {
    /// Another try may work.
    Passing(String),
    /// The same, after this time.
    Busy(String, std::time::Duration),
    Lasting(String),
    Disk(std::io::Error),
    Interrupted,
}
