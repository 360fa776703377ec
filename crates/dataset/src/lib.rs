//! Data sets of spectra: priors, Latin hypercubes, parallel generation and HDF5 files.
//!
//! HDF5 is built from source. Outside the SageNet workspace, that needs cmake on the path.
//!
//! ```
//! use sagenet_dataset::{DataSet, Design, Prior, generate};
//! use sagenet_files::Existing;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("small.h5");
//! let design = Design::new(Prior::named_or_file("paper")?, 100, 7)?;
//! let census = generate(&design, &path, Existing::Keep, |_| true)?;
//! assert_eq!(DataSet::open(&path)?.points().len(), census.kept);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;

mod design;
mod hypercube;
mod open_file;
mod prior;

mod census;
mod draw;
mod figure;
mod generate;
mod resample;

mod reader;
mod writer;

#[doc(hidden)]
pub mod program;

pub use census::Census;
pub use design::Design;
pub use error::DataSetError;
#[doc(hidden)]
pub use figure::figure;
pub use generate::generate;
pub use prior::Prior;
pub use reader::{Curves, DataSet};
pub use resample::{CURVE_POINTS, Resampling};
pub use sagenet_inference::{Distribution, Marginal};

/// The layout that this release writes, and the newest that it reads.
const FORMAT_VERSION: u32 = 1;
