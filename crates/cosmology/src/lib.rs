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
//! The module `internal`, which is hidden from these pages, serves the other `sagenet-*` crates and may change.

// In the order that the physics flows.
pub mod constants;

mod extensions;
mod input;
mod names;
mod parameter;
mod parameters;
mod switches;
mod synonyms;
mod tables;

mod neutrino;
mod thermal;

mod background;
mod decay;
mod densities;
mod era;
mod expansion;
mod inflaton;
mod obstacle;
mod primordial;
mod saturation;
mod trajectory;

mod backreaction;
mod reheating;

mod source;

mod curves;
mod engine;
mod fallback;
mod others;
mod point;
mod solved;
mod spectrum;
mod waves;

mod numerics;
mod spline;
mod text;

mod released;

pub use background::Background;
pub use curves::{Curves, INDUCED, VACUUM};
pub use engine::{Engine, NoSpectrum};
pub use expansion::{Boundary, Expansion};
pub use extensions::Extensions;
pub use fallback::Fallback;
pub use inflaton::{Inflaton, PivotValues};
pub use input::{DefaultPrior, Input};
pub use parameter::Parameter;
pub use parameters::{ParameterError, Parameters, ParametersBuilder};
pub use point::{OwnError, Point};
pub use primordial::PrimordialPower;
pub use released::Inflation;
pub use saturation::Saturation;
pub use solved::Solved;
pub use source::{
    Declaration, FormulaSource, MOST_SOURCES, Quantity, ScalarPeak, Source, SourceError, SourceWaves,
    Sources, TableSource,
};
pub use spectrum::{Interpolation, Samples, Spectrum, Summary};
pub use switches::{Backreaction, Reheating};
pub use tables::{MOST_TABLE_ROWS, PrimordialTable, TableError, WTable};
pub use waves::Waves;

use text::{readable, rounded};

#[doc(hidden)]
pub mod internal {
    pub use crate::{
        background::{Internals, stiff_density},
        backreaction::{FixedPoint, Verdict, delta_neff_of, fixed_point},
        densities::Densities,
        engine::Cause,
        era::{Era, horizon_rate},
        names::{Field, NearMiss, is_reserved, near_miss, require_free_name, without_log10},
        numerics::{GAUSS_LEGENDRE, GAUSS_LEGENDRE_2, GAUSS_LEGENDRE_4, Real, smooth_step},
        obstacle::Obstacle,
        parameter::{Definition, Part, UsualRange},
        reheating::{matter_era_energy, matter_era_mode},
        source::{
            BlackHoleBinaries, InducedWaves, PowerAt, Recipe, ScalarModes, built_in_sources,
            panels::{Panel, Piece, Spectral, hertz_of, nodes, nodes_hz, panels, pieces},
        },
        spectrum::spline_samples,
        spline::{Spline, interval_of},
        synonyms::{STANDARD_NEFF, Synonym, implied_tilt},
        text::{quoted, readable, rounded, trimmed},
        thermal::{free_streaming_neutrinos, ln_a_at_temperature, radiation, thermal_rows},
        trajectory::{Blend, Moment, Trajectory},
    };
}
