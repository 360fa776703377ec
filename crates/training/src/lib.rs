//! Training and evaluation of SageNet's emulators. This is the only crate that links burn.
//!
//! Its interface is two programs, `cargo xtask train` and `cargo xtask evaluate`, which can also
//! be run from Rust with the same arguments:
//!
//! ```
//! use clap::Parser;
//! use sagenet_dataset::{Design, Prior, generate};
//! use sagenet_files::Existing;
//! use sagenet_training::Evaluate;
//!
//! let folder = tempfile::tempdir()?;
//! let data = folder.path().join("fresh.h5");
//! generate(&Design::new(Prior::named_or_file("wide")?, 50, 9)?, &data, Existing::Keep, |_| true)?;
//! let report = Evaluate::try_parse_from(["evaluate", "--model", "compact", "--data", &data.to_string_lossy()])?.run()?;
//! assert!(report.contains("Error in dex"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;

mod device;
#[cfg(any(feature = "cuda", feature = "gpu"))]
mod gpu;
mod recipe;
mod split;

mod compact;
mod lstm;
mod task;
mod weights;

mod checkpoint;
mod model;
mod optimiser;
mod trainer;

mod benchmark;

mod evaluation;

mod evaluate;
mod train;

pub use error::TrainingError;
pub use evaluate::Evaluate;
pub use train::Train;
