//! Columns of numbers in users' files: frequencies, noise curves, spectra and equations of state.
//!
//! ```
//! let log10_f = sagenet_tables::read_frequencies("1e-9,100")?;
//! assert_eq!(log10_f, [-9.0, 2.0]);
//! # Ok::<(), sagenet_tables::ReadError>(())
//! ```
//!
//! What is hidden from these pages serves the other `sagenet-*` crates and may change.

#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod limits;

#[doc(hidden)]
pub mod cells;
#[doc(hidden)]
pub mod numbers;
#[doc(hidden)]
pub mod text;

mod columns;
mod json;
mod numpy;
mod quantity;
mod request;
mod selection;

mod frequencies;
mod histories;
mod spectra;

pub use error::ReadError;
pub use frequencies::read_frequencies;
pub use histories::{read_primordial, read_w_table};

use request::{Layout, Remarks, Request};

#[doc(hidden)]
pub mod internal {
    pub use crate::{
        frequencies::frequencies,
        histories::{primordial, read_extensions, w_table},
        numbers::parse_number,
        numpy::{Array, read_npy, read_npz},
        quantity::Quantity,
        request::{Layout, Remarks, Request},
        selection::{Selected, Selection},
        spectra::{SCALAR_OPTIONS, SOURCE_OPTIONS, scalar_table, source_table},
        text::{parse_toml, read_text},
    };
}
