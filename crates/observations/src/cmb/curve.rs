//! The CMB's reach as a power-law-integrated curve, to draw beside the other detectors' curves.

use crate::sensitivity::highest_power_law;
use sagenet_cosmology::constants::{HZ_PER_INVERSE_MPC, ln_k_of};

/// A multipole l sees k of about l over this distance to last scattering.
const DISTANCE_MPC: f64 = 14_000.0;

/// The frequencies in Hz that these multipoles see.
pub(super) fn band_hz(multipoles: [u32; 2]) -> [f64; 2] {
    multipoles.map(|l| f64::from(l) / DISTANCE_MPC * HZ_PER_INVERSE_MPC)
}

/// The time average of h^2 Omega_GW / P in the default cosmology. It joins the forms for modes that enter with
/// matter and with radiation, and a test holds it to the solver.
fn transfer(log10_f: f64) -> f64 {
    const OMEGA_MATTER_H2: f64 = 0.143;
    const OMEGA_RADIATION_H2: f64 = 4.18e-5;
    const CROSS_TERM: f64 = 0.85;
    let (matter, radiation) = (0.75 * OMEGA_MATTER_H2 / ln_k_of(log10_f).exp(), OMEGA_RADIATION_H2.sqrt());
    (matter * matter + CROSS_TERM * matter * radiation + radiation * radiation) / 24.0
}

/// log10 f and log10 h^2 Omega_GW. `amplitude` gives the A at which P = A (f / f_unit)^slope is just seen, from the
/// slope and log10 f_unit.
pub(super) fn power_law_integrated(
    multipoles: [u32; 2],
    amplitude: impl Fn(f64, f64) -> f64,
) -> Vec<[f64; 2]> {
    let primordial = highest_power_law(band_hz(multipoles).map(f64::log10), amplitude);
    primordial
        .into_iter()
        .map(|[log10_f, log10_power]| [log10_f, log10_power + transfer(log10_f).log10()])
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_solver::{Engine, Parameters, Solver};

    #[test]
    fn the_transfer_function_is_the_solvers() {
        let log10_f = [-18.0, -17.5, -17.0, -16.5, -16.0, -15.0];
        let solved = Solver::new().sample(&Parameters::from_names([("r", 1.0)]).unwrap(), &log10_f).unwrap();
        for (at, log10_omega) in log10_f.into_iter().zip(solved.log10_omega_gw) {
            let miss = log10_omega - (transfer(at) * 2.1e-9 / 0.6732f64.powi(2)).log10();
            // The solver gives today's value, which oscillates about the average at the lowest frequencies.
            assert!(miss.abs() < if at < -17.2 { 0.2 } else { 0.05 }, "{miss} at {at}");
        }
    }
}
