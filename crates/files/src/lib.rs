//! Users' files: points and tables, as people really save them.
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

mod error;
mod limits;

mod cells;
mod numbers;
mod text;

mod entries;
mod ini;
mod json;
mod sidecar;
mod table;
mod yaml;

mod columns;
mod numpy;
mod quantity;
mod request;
mod selection;

mod frequencies;
mod points;
mod rows;
mod tables;

pub use error::ReadError;
pub use frequencies::read_frequencies;
pub use points::PointReader;
pub use rows::Row;
pub use sagenet_output::{Existing, PendingFile, WriteError, write};
pub use tables::{read_primordial, read_w_table};

use request::{Layout, Remarks, Request};

#[doc(hidden)]
pub mod internal {
    pub use crate::{
        frequencies::frequencies,
        numbers::parse_number,
        numpy::{Array, read_npy, read_npz},
        quantity::Quantity,
        request::{Layout, Remarks, Request},
        selection::{Selected, Selection},
        tables::{primordial, read_extensions, w_table},
        text::{parse_toml, read_text},
    };
}
