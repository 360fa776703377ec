//! The cosmological model behind the stiff-amplified gravitational-wave background from inflation
//! (Zhang et al. 2025, ApJS 279, 44): parameters, thermal history, expansion and primordial power.
//!
//! The spectra themselves come from an [`Engine`]: see `sagenet-solver` and `sagenet-emulator`.
//!
//! ```
//! use sagenet_cosmology::{Background, Parameters};
//!
//! let parameters = Parameters::from_names([("r", 0.01), ("T_re", 2e3), ("kappa10", 0.01)])?;
//! let background = Background::new(&parameters)?;
//! // The stiff fluid rules when reheating ends: sigma = 1 + w is near 2.
//! assert!(background.sigma(background.ln_a_re()) > 1.99);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Items that are hidden from these pages serve the other `sagenet-*` crates, and may change.

// In the order that the physics flows.
pub mod constants;

mod parameter;
mod parameters;

mod neutrino;
mod thermal;

mod background;
mod primordial;

#[doc(hidden)]
pub mod backreaction;

#[doc(hidden)]
pub mod reheating;

mod engine;
mod spectrum;

#[doc(hidden)]
pub mod numerics;
mod spline;

pub use background::Background;
#[doc(hidden)]
pub use background::Densities;
pub use engine::{Engine, NoSpectrum};
pub use parameter::Parameter;
pub use parameters::{ParameterError, Parameters, ParametersBuilder};
pub use primordial::PrimordialPower;
#[doc(hidden)]
pub use spectrum::Interpolation;
pub use spectrum::{Samples, Spectrum, Summary};
#[doc(hidden)]
pub use thermal::{ln_a_at_temperature, radiation};

/// A number as people write it: plain when it is of ordinary size, else with an exponent.
#[doc(hidden)]
pub fn readable(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { format!("{value}") } else { format!("{value:e}") }
}

/// As [`readable`], to four figures.
#[doc(hidden)]
pub fn rounded(value: f64) -> String {
    readable(format!("{value:.3e}").parse().unwrap_or(value))
}
