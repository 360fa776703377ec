//! One canonical field, from its potential to the end of inflation. The field is in reduced Planck masses.
//!
//! ```
//! use sagenet_cosmology::{Engine, Extensions, Parameter, Parameters};
//! use sagenet_inflation::Potential;
//! use sagenet_solver::Solver;
//!
//! let mut extensions = Extensions::default();
//! extensions.potential = Some(Potential::parse("t-model")?.inflaton(&[("alpha".into(), 2.0)], None)?);
//! let point = extensions.point(&Parameters::builder().with(Parameter::TRe, 1e9))?;
//! let spectrum = Solver::new().spectrum_with(&point, &extensions)?;
//! assert!(spectrum.summary().inflation.is_some_and(|found| (found.n_s - 0.96).abs() < 0.005));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aftermath;
mod built_in;
mod choice;
mod family;
mod features;
mod formula;
mod landscape;
mod modes;
mod potential;
mod pump;
mod roll;
mod slow_roll;
mod spec;
mod step;
mod written;
mod written_source;

mod released;

pub use choice::Choice;
#[doc(hidden)]
pub use family::Family;
pub use potential::{Potential, PotentialError, ShapeParameter};
pub use released::ShapeNumber;
pub use spec::{ModelSpec, SpecError};
#[doc(hidden)]
pub use {written::Written, written_source::WrittenSource};
