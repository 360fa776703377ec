//! The private extension behind the `sagenet_rs` package. `python/sagenet_rs/_core.pyi` lists its names.

mod detectors;
mod engine;
mod errors;
mod extensions;
mod fit;
mod likelihood;
mod map;
mod model;
mod parallel;
mod points;
mod posterior;
mod progress;
mod report;
mod row;
mod rows;
mod source;
mod stand_ins;
mod stored;
mod tables;

#[pyo3::pymodule]
mod _core {
    use sagenet_cosmology::constants;
    use sagenet_observations::{Binaries, Lvk, Neff};

    #[pymodule_export]
    use crate::{
        detectors::{Detector, Network, detector_names, foreground_names},
        engine::Engine,
        extensions::Extensions,
        fit::{fit, report},
        likelihood::{Likelihood, pta_of_arrays, read_lvk, read_pta},
        map::{Grid, run_map},
        points::{
            is_field, parameter_defaults, primordial_parameters, read_point, set_by_a_potential, synonym,
        },
        posterior::Posterior,
        report::{Comparison, Report, for_a_paper},
        rows::Rows,
        source::{Source, is_taken, thermal_table},
        stand_ins::{background, history, rejected_curve},
        stored::{injection_entry, open_data, stored_engine, table_entry},
        tables::is_column_name,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const H100_PER_SECOND: f64 = constants::H100_PER_SECOND;
    #[pymodule_export]
    const YEAR_SECONDS: f64 = constants::YEAR_SECONDS;
    #[pymodule_export]
    const DEFAULT_SAMPLES: usize = sagenet_inference::Fit::DEFAULT_SAMPLES;
    #[pymodule_export]
    const DEFAULT_REFERENCE_H0: f64 = Lvk::DEFAULT_REFERENCE_H0;
    #[pymodule_export]
    const CIRCULAR_GAMMA: f64 = Binaries::CIRCULAR_GAMMA;
    #[pymodule_export]
    const NEFF_MEAN: f64 = Neff::PLANCK_MEAN;
    #[pymodule_export]
    const NEFF_SIGMA: f64 = Neff::PLANCK_SIGMA;
    #[pymodule_export]
    const STANDARD_NEFF: f64 = sagenet_cosmology::internal::STANDARD_NEFF;
    #[pymodule_export]
    const DERIVED_BY_A_POTENTIAL: [&str; 7] = sagenet_cosmology::PivotValues::NAMES;
    #[pymodule_export]
    const DERIVED_BY_A_SCALAR: [&str; 4] = sagenet_cosmology::ScalarPeak::NAMES;
    /// Omega h^2 of one massless neutrino species.
    #[pymodule_export]
    const OMEGA_NEUTRINO_H2: f64 = constants::NEUTRINO_OVER_PHOTON * constants::OMEGA_PHOTON_H2;
}
