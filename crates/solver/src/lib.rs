//! Exact spectra of the stiff-amplified gravitational-wave background from inflation.
//!
//! Within this crate a_re is where the standard history begins. Under gradual reheating, that is once the inflaton is gone.
//!
//! ```
//! use sagenet_solver::{Engine, Parameters, Solver};
//!
//! let point = Parameters::from_names([("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)])?;
//! let solver = Solver::new();
//!
//! let spectrum = solver.spectrum(&point)?;
//! assert!((spectrum.summary().delta_neff_gw - 0.00226).abs() < 1e-5);
//!
//! // log10 Omega_GW at 1 nHz and 100 Hz, solved there.
//! let samples = solver.sample(&point, &[-9.0, 2.0])?;
//! assert!(samples.log10_omega_gw[0] < samples.log10_omega_gw[1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod precision;

mod damping;
mod dynamical_system;
mod fast;
mod modes;

mod envelope;
mod quadrature;
mod ringing;
mod sampling;

mod history;
mod solver;

pub use history::{History, ModeHistory};
pub use sagenet_cosmology::{
    Background, Engine, Expansion, Extensions, NoSpectrum, Parameter, Parameters, PrimordialTable, Samples,
    Spectrum, Summary, WTable, Waves,
};
pub use sagenet_vector::Instructions;
pub use solver::{Method, SettingError, Solver};
