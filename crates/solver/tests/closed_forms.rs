//! Limits in which the answer is known on paper.

mod support;

use sagenet_cosmology::constants::OMEGA_PHOTON_H2;
use sagenet_solver::{Engine, Method, Solver};
use std::f64::consts::PI;
use support::{evenly, largest_difference, point, tables};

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

/// With alpha = 2 / (1 + 3w), an era that ends in radiation multiplies the plateau by
/// Gamma(alpha + 1/2)^2 (2 / alpha)^(2 alpha) (f / f_end)^(2 - 2 alpha) / pi.
#[test]
fn an_era_of_any_w_has_its_slope_and_amplitude() {
    let gammas =
        [(-1.0 / 9.0, 3.323_351), (0.0, 1.329_340), (1.0 / 9.0, 1.0), (5.0 / 9.0, 0.906_402_5), (1.0, 1.0)];
    for ((w, gamma), [w_name, length]) in
        gammas.into_iter().flat_map(|era| [(era, ["w_re", "DN_re"]), (era, ["w_early", "DN_early"])])
    {
        let alpha: f64 = 2.0 / (1.0 + 3.0 * w);
        let point = point(&[("r", 1e-20), ("T_re", 1e9), (w_name, w), (length, 21.0 * alpha)]);
        let log10_f_re = Solver::new().background(&point).unwrap().log10_f_re();
        let amplitude = (gamma * gamma * (2.0 / alpha).powf(2.0 * alpha) / PI).log10();
        for solver in both_methods() {
            let values = solver.sample(&point, &[-3.0, 4.0, 5.0].map(|decades| log10_f_re + decades));
            let [plateau, lower, upper] = values.unwrap().log10_omega_gw[..] else { panic!() };
            let slope = 2.0 * (3.0 * w - 1.0) / (3.0 * w + 1.0);
            assert!((upper - lower - slope).abs() < 2e-4, "{w_name} = {w}: {}", upper - lower);
            assert!((lower - plateau - 4.0 * slope - amplitude).abs() < 1e-3, "{w_name} = {w}");
        }
    }
}

#[test]
fn a_softer_stiff_fluid_has_its_slope() {
    let point = point(&[("r", 1e-20), ("T_re", 1e15), ("kappa10", 1e3), ("w_stiff", 0.7)]);
    for solver in both_methods() {
        let values = solver.sample(&point, &[0.0, 1.0]).unwrap().log10_omega_gw;
        assert!((values[1] - values[0] - 2.0 * 1.1 / 3.1).abs() < 2e-4, "{values:?}");
    }
}

#[test]
fn tables_equal_the_same_model_given_as_numbers() {
    let common = [("r", 1e-6), ("T_re", 1e5), ("kappa10", 1e-6)];
    let eras = [("w_re", 0.1), ("DN_re", 5.0), ("w_early", 0.8), ("DN_early", 4.0), ("n_t", 0.3)];
    let (numbers, bare) = (point(&[&common[..], &eras].concat()), point(&common));
    let power_law = [1e-20, 1e-3, 1e20].map(|hertz: f64| [hertz, 7.0 * hertz.powf(0.3)]);
    let extensions = tables(
        Some(vec![[0.0, 0.1], [2.0, 0.1], [5.0, 0.1], [5.0, 0.8], [9.0, 0.8]]),
        Some(power_law.into()),
    );
    for solver in both_methods() {
        let ends = solver.background(&numbers).unwrap().summary();
        let log10_f = evenly(ends.log10_f_min + 0.01, ends.log10_f_max - 0.01, 90);
        let expected = solver.sample(&numbers, &log10_f).unwrap();
        let found = solver.waves(&bare, &extensions).unwrap().sample(&log10_f).unwrap();
        assert!(largest_difference(&found.log10_omega_gw, &expected.log10_omega_gw) < 1e-4);
        assert!((found.summary.log10_f_max - ends.log10_f_max).abs() < 1e-5);
        assert!(
            ends.delta_neff_gw > 1e-7
                && (found.summary.delta_neff_gw / ends.delta_neff_gw - 1.0).abs() < 1e-3
        );
    }
}

/// On the plateau, a peak of P adds its own area times the plateau's height.
#[test]
fn a_peak_of_any_width_is_in_the_curve_and_in_the_backreaction() {
    let (solver, point) = (Solver::new(), point(&[("r", 1e-6), ("T_re", 1e15)]));
    let flat = solver.sample(&point, &[1.234]).unwrap();
    for half_width in [1.0, 1e-2, 1e-6] {
        let (hertz, height) = (10f64.powf(1.234), 1e11);
        let [below, above] = [-1.0, 1.0].map(|side: f64| [hertz * (side * half_width).exp(), 1.0]);
        let peaked = tables(None, Some(vec![[1e-18, 1.0], below, [hertz, height], above, [1e12, 1.0]]));
        let spectrum = solver.spectrum_with(&point, &peaked).unwrap();
        let top = spectrum.log10_f().iter().position(|at| (at - 1.234).abs() < 1e-12).unwrap();
        assert!((spectrum.log10_omega_gw()[top] - flat.log10_omega_gw[0] - 11.0).abs() < 1e-3);
        let area =
            2.0 * half_width * ((height - 1.0) / height.ln() - 1.0) * 10f64.powf(flat.log10_omega_gw[0]);
        let added =
            area * 0.673_211_7f64.powi(2) / (0.875 * (4.0f64 / 11.0).powf(4.0 / 3.0) * OMEGA_PHOTON_H2);
        let found = spectrum.summary().delta_neff_gw - flat.summary.delta_neff_gw;
        assert!((found / added - 1.0).abs() < 2e-3, "{half_width}: {found} for {added}");
    }
}
