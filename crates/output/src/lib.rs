//! Writing that loses nothing, when the disk is full or the program is stopped.
//!
//! ```
//! use sagenet_output::{Existing, write};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("result.txt");
//! write(&path, b"first", Existing::Keep)?;
//! assert!(write(&path, b"second", Existing::Keep).is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file;
mod folder;
mod scratch;
mod signals;

#[doc(hidden)]
pub use file::require_writable;
pub use file::{Existing, PendingFile, WriteError, write};
#[doc(hidden)]
pub use folder::Contents;
pub use folder::Folder;
#[doc(hidden)]
pub use signals::{catch_interrupts, interrupted};
