//! The private extension behind the `sagenet_rs` package. `python/sagenet_rs/_core.pyi` lists its names.

mod engine;
mod errors;
mod history;
mod lvk;
mod parallel;
mod points;
mod row;
mod rows;

#[pyo3::pymodule]
mod _core {
    use sagenet_cosmology::constants;

    #[pymodule_export]
    use crate::{
        engine::Engine,
        history::history,
        lvk::CrossCorrelation,
        points::{parameter_defaults, read_point},
        rows::Rows,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const H100_PER_SECOND: f64 = constants::H100_PER_SECOND;
    /// Omega h^2 of one massless neutrino species.
    #[pymodule_export]
    const OMEGA_NEUTRINO_H2: f64 = constants::NEUTRINO_OVER_PHOTON * constants::OMEGA_PHOTON_H2;
}
