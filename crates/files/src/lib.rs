//! Users' parameter files and chains, as people really save them.
//!
//! ```
//! use sagenet_cosmology::Parameter;
//! use sagenet_files::PointReader;
//!
//! let saved_in_paris = "Scan of 3 May\r\nlog10r;N_T\r\n-2;0,5\r\n";
//! for row in PointReader::new("scan.csv", saved_in_paris.as_bytes())? {
//!     let point = row?.point(&Default::default())?;
//!     assert_eq!((point[Parameter::R], point[Parameter::Nt]), (0.01, 0.5));
//! }
//! # Ok::<(), sagenet_files::ReadError>(())
//! ```
//!
//! The module `internal`, which is hidden from these pages, serves the other `sagenet-*` crates and may change.

mod entries;
mod ini;
mod json;
mod potential;
mod run;
mod sources;
mod table;
mod value;
mod yaml;

mod points;
mod rows;

mod released;

pub use points::PointReader;
pub use rows::Row;
pub use sagenet_output::{Existing, PendingFile, WriteError, write};
pub use sagenet_tables::{ReadError, read_frequencies, read_primordial, read_w_table};

use sagenet_tables::{cells, error, limits, numbers, text};

#[doc(hidden)]
pub mod internal {
    pub use crate::{sources::OpenedSource, yaml::parse_yaml};
    pub use sagenet_tables::internal::*;
}
