//! Which model do the data favour? Priors, a sampler that needs no tuning, posteriors and their files.
//!
//! ```
//! use sagenet_emulator::{Emulator, Fallback};
//! use sagenet_inference::{Fit, Prior};
//! use sagenet_observations::{Likelihood, Neff};
//! use sagenet_solver::Solver;
//!
//! let engine = Fallback::new(Emulator::compact()?, Solver::new());
//! let fit = Fit::new(Prior::named_or_file("paper")?, vec![Likelihood::Neff(Neff::default())])?;
//! let posterior = fit.with_samples(500)?.run(&engine, |_| true)?;
//! // N_eff rules out a part of the paper's prior, and most of it has too few waves to matter.
//! assert!((-1.0..-0.15).contains(&posterior.ln_z()));
//! println!("{posterior}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A likelihood of your own is a [`DataSet`](sagenet_observations::DataSet), and a theory is a [`Model`].
//! `examples/own_likelihood.rs` has one of each.

mod error;

mod prior;

mod optimiser;
mod sampler;

mod data_spec;
mod derived;
mod evaluation;
mod excluded;
mod fit;
mod model;
mod potential;
mod problem;
mod shear;
mod sources;
mod space;
mod spec;
mod without_waves;

mod map;

mod bands;
mod bibtex;
mod chain;
mod columns;
mod compare;
mod figures;
mod information;
mod labels;
mod latex;
mod load;
mod plane;
mod posterior;
mod printed;
mod remembered;
mod report;
mod rows;
mod run_files;
mod scalar;
mod scene;
mod setup;
mod statistics;
mod summary;

mod released;

pub use chain::OutputFolder;
pub use columns::Column;
pub use compare::Comparison;
#[doc(hidden)]
pub use data_spec::{Data, DataFinder, DataSpec, DetectorSpec, TableSpec};
pub use derived::Derived;
pub use error::{FitError, PriorError};
pub use fit::{Fit, OwnLikelihood};
pub use map::{Grid, Map, MapAxis, Reach};
pub use model::{Draw, Model, PaperModel};
pub use posterior::Posterior;
pub use potential::PotentialModel;
pub use prior::{Distribution, Distributions, Prior};
pub use released::{FixedPoint, Marginal};
pub use report::{BestFit, DataShare, Outcome, PriorCheck, Profile, Questions, Report};
pub use sagenet_cosmology::{OwnError, Point};
pub use sagenet_inflation::ModelSpec;
pub use sampler::Progress;
pub use scalar::ScalarShares;
pub use spec::FitSpec;
pub use statistics::{LEVELS, Limit, Statistics};
