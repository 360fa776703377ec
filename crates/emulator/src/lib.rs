//! Neural emulators of the stiff-amplified gravitational-wave background, with their weights.
//!
//! ```
//! use sagenet_emulator::{Emulator, Engine, NoSpectrum, Parameters};
//!
//! let emulator = Emulator::compact()?;
//! let point = Parameters::from_names([("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)])?;
//! let spectrum = emulator.spectrum(&point)?;
//! assert!((spectrum.summary().delta_neff_gw - 0.00226).abs() < 2e-5);
//!
//! // An emulator never extrapolates.
//! let outside = Parameters::from_names([("r", 0.01), ("n_t", 7.0)])?;
//! assert!(matches!(emulator.spectrum(&outside), Err(NoSpectrum::OutOfRange { .. })));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Items that are hidden from these pages serve `sagenet-training`, and may change.

#[doc(hidden)]
pub mod file;
#[doc(hidden)]
pub mod ranges;

mod layers;
mod quadrature;

#[doc(hidden)]
pub mod compact;
#[doc(hidden)]
pub mod lstm;

mod emulator;

pub use emulator::{Emulator, ModelError};
pub use sagenet_cosmology::{
    Engine, Extensions, Fallback, NoSpectrum, Parameter, Parameters, Samples, Spectrum, Summary,
};
pub use sagenet_vector::Instructions;
