//! Users' files: parameter and frequency files as people really save them, and writing that loses nothing.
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

mod error;
mod limits;

mod cells;
mod names;
mod numbers;
mod text;

mod json;
mod table;
mod yaml;

mod frequencies;
mod points;

mod output;

pub use error::ReadError;
pub use frequencies::read_frequencies;
#[doc(hidden)]
pub use numbers::parse_number;
pub use output::{Existing, PendingFile, WriteError, write};
pub use points::{PointReader, Row};
#[doc(hidden)]
pub use text::read_text;
