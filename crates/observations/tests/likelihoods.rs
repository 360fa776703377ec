//! The likelihoods against plain sums and reference values. The Python tests cover NumPy's files.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, Extensions, Parameter, Waves};
use sagenet_observations::{Bbn, FreeSpectrum, Lvk, Pta};
use sagenet_solver::Solver;
use support::{evenly, point, tables};

#[test]
fn abundances_match_primat_off_the_grid() {
    let mut worst = [0.0f64; 2];
    let lines = include_str!("../../../data/reference/bbn_checks.csv").lines().skip(1);
    assert_eq!(lines.clone().count(), 40);
    for line in lines {
        let row: Vec<f64> = line.split(',').map(|cell| cell.parse().unwrap()).collect();
        let with = |kappa10: f64| {
            point(&[
                ("r", 1e-30),
                ("Omega_bh2", row[0]),
                ("DN_eff", row[1]),
                ("kappa10", kappa10),
                ("w_stiff", row[3]),
            ])
        };
        let found = Bbn::new().abundances(&Waves::none(&with(row[2] / with(1.0).kappa_at(1e-3)))).unwrap();
        worst = [
            worst[0].max((found.helium / row[4] - 1.0).abs()),
            worst[1].max((found.deuterium / row[5] - 1.0).abs()),
        ];
    }
    println!("Y_p and D/H are at most {worst:?} off");
    assert!(worst[0] < 1e-3 && worst[1] < 2e-3);
}

#[test]
fn bbn_rules_out_late_reheating_and_has_no_answer_outside_its_table() {
    let at = |name, value| {
        Bbn::new()
            .ln_likelihood(&Waves::none(&point(&[("r", 0.01), (name, value)])))
            .map_err(|error| error.to_string())
    };
    assert!(at("T_re", 4e-3).unwrap() > -4.0 && at("kappa10", 500.0).unwrap() < -10.0);
    assert_eq!([at("T_re", 3e-3), at("kappa10", 1e4)], [Ok(f64::NEG_INFINITY), Ok(f64::NEG_INFINITY)]);
    assert!(
        at("Omega_bh2", 0.05)
            .unwrap_err()
            .contains("Omega_bh2 = 0.05 is outside the BBN table (0.015 to 0.034)")
    );
    assert!(at("DN_eff", -2.0).unwrap_err().contains("outside"));
}

#[test]
fn the_lvk_likelihood_is_the_plain_sum_with_a_cutoff_or_a_spike_in_the_band() {
    let hertz = evenly(20.0, 400.0, 12_160);
    let (estimates, sigmas): (Vec<f64>, Vec<f64>) =
        hertz.iter().map(|f| (1e-7 * (7.0 * f).sin(), 1e-7 * (f / 25.0).powi(2))).unzip();
    let (lvk, solver) =
        (Lvk::from_columns([&hertz, &estimates, &sigmas], 67.9, Vec::new()).unwrap(), Solver::new());
    let log10_f: Vec<f64> = hertz.iter().map(|f| f.log10()).collect();
    let spike = tables(None, Some(vec![[1e-18, 1.0], [30.0, 1.0], [30.2, 1e9], [30.4, 1.0], [50.0, 1.0]]));
    for (point, extensions) in [
        (point(&[("r", 0.01), ("n_t", 0.45), ("T_re", 1e9), ("DN_re", 1.5)]), Extensions::default()),
        (point(&[("r", 0.01)]), spike),
    ] {
        let mut waves = solver.waves(&point, &extensions).unwrap();
        let omega = waves
            .sample(&log10_f)
            .unwrap()
            .log10_omega_gw
            .into_iter()
            .map(|value| 10f64.powf(value) * (point[Parameter::H0] / 67.9).powi(2));
        let gain: f64 = omega
            .zip(&estimates)
            .zip(&sigmas)
            .map(|((omega, estimate), sigma)| (estimate - 0.5 * omega) * omega / (sigma * sigma))
            .sum();
        let found =
            lvk.ln_likelihood(&mut waves).unwrap() - lvk.ln_likelihood(&mut Waves::none(&point)).unwrap();
        assert!(gain.abs() > 0.05 && (found / gain - 1.0).abs() < 1e-5, "{found} for {gain}");
    }
}

#[test]
fn a_plateau_that_stops_at_a_priors_edge_is_held_and_a_detection_is_not() {
    let grid = evenly(-15.5, 0.0, 1550);
    let quiet = |shape: fn(f64) -> f64, floor: Option<f64>| {
        let ln_density = (0..4).flat_map(|_| grid.iter().map(|&x| shape(x))).collect();
        let pta = Pta::new(
            &FreeSpectrum::of_parts([vec![2e-9, 4e-9, 6e-9, 8e-9], grid.clone(), ln_density], Vec::new()),
            4,
            floor,
        )
        .unwrap();
        (
            pta.ln_likelihood(&mut Waves::none(&point(&[("r", 1e-9)])), None).unwrap(),
            pta.detected_floor().is_some(),
        )
    };
    let plateau = |x: f64| if (-9.1..-7.0).contains(&x) { -1.0 } else { f64::NAN };
    assert_eq!([quiet(plateau, None), quiet(plateau, Some(-12.0))], [(-4.0, true), (-144.0, false)]);
    for peak in [
        |x: f64| (-0.5 * ((x + 7.0) / 0.3).powi(2)).max(-36.0),
        |x: f64| (-0.5 * ((x + 7.0) / 0.04).powi(2)).max(-36.0),
    ] {
        assert_eq!(quiet(peak, None), (-144.0, false));
    }
}
