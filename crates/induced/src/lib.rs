//! The waves that scalar perturbations induce at second order, on the expansion history after reheating.
//!
//! A [`Scalar`] goes among a point's sources. Its waves then add to the vacuum's, and to Delta N_eff,GW.
//!
//! ```
//! use sagenet_cosmology::{Extensions, OwnError, Parameters, Point, Sources};
//! use sagenet_induced::Scalar;
//! use sagenet_solver::Solver;
//!
//! let sources = Sources::default().with(std::sync::Arc::new(Scalar::parse("lognormal")?))?;
//! let mut point = Point::new(&Parameters::builder().beside(&sources), Extensions::default())?;
//! point.sources = sources.shaped(&[("A_zeta".into(), 0.01), ("f_peak".into(), 3e-3), ("width".into(), 0.5)])?;
//! let solver = Solver::new();
//! let mut waves = point.waves(&solver)?;
//! assert!((waves.sample(&[3.3e-3f64.log10()])?.log10_omega_gw[0] + 8.946).abs() < 0.005);
//! assert!(waves.value("f_pbh").is_some_and(|share| share > 1.0));
//! # Ok::<(), OwnError>(())
//! ```

// The history and its modes.
mod history;
mod modes;
mod plasma;
mod tensor;

// The kernel J^2.
mod far;
mod near;
mod pairs;

// Its integral against a power on a lattice.
mod band;
mod histories;
mod kernel;
mod lagrange;
mod lattice;
mod level;
mod quadrature;

// From a power to its waves and its black holes.
mod black_holes;
mod curve;
mod outline;
mod sampled;
mod scalar;
mod shapes;
mod survey;

#[doc(hidden)]
pub use sampled::waves_of_modes;
pub use scalar::Scalar;
