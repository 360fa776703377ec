//! What the sky says of a spectrum: the likelihoods of pulsar timing, the LVK search, N_eff and
//! nucleosynthesis, and what the next detectors would see.
//!
//! ```
//! use sagenet_observations::{Detector, Neff, Network};
//! use sagenet_solver::{Engine, Parameters, Solver};
//!
//! let point = Parameters::from_names([("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)])?;
//! let solver = Solver::new();
//! let mut waves = solver.waves(&point, &Default::default())?;
//! assert!(Neff::default().ln_likelihood(&waves) > -0.1);
//!
//! let network = Network::new(vec![Detector::named_or_file("lisa")?]);
//! assert!(network.snr(&mut waves)?[0].with_foregrounds > 10.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod citation;
mod data_set;
mod error;
mod measurement;
mod provenance;

mod moments;
mod sensitivity;

mod bbn;
mod binaries;
mod black_holes;
mod cmb;
mod gaussian;
mod lvk;
mod neff;
mod pta;

mod detectors;
mod mock;
mod snr;
mod unknowns;

mod catalogue;
mod released;

pub use bbn::{Abundances, Bbn};
pub use binaries::Binaries;
pub use black_holes::BlackHoles;
#[doc(hidden)]
pub use catalogue::{BUILT_IN, BuiltIn};
pub use citation::Citation;
pub use cmb::{BModes, Planck};
pub use data_set::{DataSet, FitContext, Injection, LATE_UNIVERSE, Overlay, PerfectFit, Reading};
pub use detectors::{Detector, Foreground, NoiseKind};
pub use error::ObservationError;
pub use gaussian::Gaussian;
pub use lvk::{CompactBinaries, Lvk};
pub use measurement::Measurement;
pub use mock::Mock;
pub use neff::Neff;
pub use provenance::Provenance;
pub use pta::{FreeSpectrum, Pta};
pub use released::{Likelihood, Source};
pub use sagenet_cosmology::{DefaultPrior, Input};
pub use snr::{Network, Snr, SnrKind, characteristic_strain};
