//! Limits in which the answer is known on paper.

mod support;

use sagenet_cosmology::constants::OMEGA_PHOTON_H2;
use sagenet_solver::{Engine, Method, Solver};
use support::point;

fn both_methods() -> [Solver; 2] {
    [Method::Fast, Method::Diffsol].map(|method| Solver::new().with_method(method))
}

/// Modes that enter the horizon while p = w rho have the slope n_t + 2 (3w - 1) / (3w + 1).
#[test]
fn each_era_has_its_slope() {
    let tilt = ("n_t", 0.1);
    let reheating = point(&[("r", 1e-10), tilt, ("T_re", 1.0), ("DN_re", 40.0)]);
    let radiation = point(&[("r", 1e-10), tilt, ("T_re", 1e15)]);
    let kination = point(&[("r", 1e-20), tilt, ("T_re", 1e3), ("kappa10", 100.0)]);
    for (w, point, log10_f) in [(0.0, reheating, -4.0), (1.0 / 3.0, radiation, 3.0), (1.0, kination, -4.0)] {
        for solver in both_methods() {
            let values = solver.sample(&point, &[log10_f, log10_f + 1.0]).unwrap().log10_omega_gw;
            let expected = tilt.1 + 2.0 * (3.0 * w - 1.0) / (3.0 * w + 1.0);
            assert!((values[1] - values[0] - expected).abs() < 1e-3, "w = {w}: {values:?}");
        }
    }
}

/// Between matter equality and electron-positron annihilation, Omega_GW = P Omega_r / 24.
#[test]
fn the_radiation_plateau_has_its_height() {
    let point = point(&[("r", 1e-3), ("H0", 100.0), ("A_s", 2e-9)]);
    let radiation = OMEGA_PHOTON_H2 * (1.0 + 3.045 * 0.875 * (4.0f64 / 11.0).powf(4.0 / 3.0));
    for solver in both_methods() {
        let found = solver.sample(&point, &[-13.0]).unwrap().log10_omega_gw[0];
        assert!((found - (2e-12 * radiation / 24.0).log10()).abs() < 3e-4, "{found}");
    }
}

#[test]
fn a_blue_spectrum_ends_where_the_primordial_power_is_one() {
    // 1e-20 (f / 7.7313e-17 Hz)^2 = 1.
    let point = point(&[("r", 1e-11), ("A_s", 1e-9), ("n_t", 2.0)]);
    let summary = *Solver::new().spectrum(&point).unwrap().summary();
    assert!((summary.log10_f_max - 7.7313e-7f64.log10()).abs() < 1e-5);
}

#[test]
fn a_mode_of_the_radiation_era_is_a_spherical_bessel_function() {
    let history = Solver::new().history(&point(&[("r", 1e-3), ("T_re", 1e15)]), &[3.0]).unwrap();
    let transfer = &history.modes[0].transfer;
    assert!(transfer.last().unwrap().abs() < 0.02);
    for (found, horizon) in transfer.iter().zip(&history.log10_f_horizon) {
        let x = 10f64.powf(3.0 - horizon);
        assert!((found - x.sin() / x).abs() < 1e-3, "at k eta = {x}");
    }
}
