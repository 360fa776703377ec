//! What holds at every point, on seeded draws.

mod support;

use sagenet_cosmology::{NoSpectrum, Parameter, internal::delta_neff_of};
use sagenet_solver::{Engine, Instructions, Solver};
use std::f64::consts::LN_10;
use support::{Bounds, PAPER, WIDE, draws, evenly, largest_difference, percentile};

/// Everything that the parameters' checks let through.
const ALLOWED: &[Bounds] = &[
    ("r", 1e-250, 50.0, true),
    ("n_t", -10.0, 20.0, false),
    ("kappa10", 1e-60, 1e10, true),
    ("T_re", 1e-6, 1e19, true),
    ("DN_re", 0.0, 100.0, false),
    ("cr", -2.0, 1.0, false),
    ("DN_eff", -2.5, 5.0, false),
    ("Omega_bh2", 0.0, 2.0, false),
    ("Omega_ch2", 0.0, 2.0, false),
    ("H0", 10.0, 200.0, false),
    ("A_s", 1e-20, 1e-2, true),
];

#[test]
fn every_curve_is_finite_ordered_and_ends_on_the_cutoffs() {
    let solver = Solver::new();
    for (prior, on_a_face) in [(WIDE, 0.0), (WIDE, 0.5), (WIDE, 1.0), (ALLOWED, 0.0), (ALLOWED, 0.7)] {
        for point in draws(prior, 3000, 5, on_a_face) {
            let spectrum = match solver.spectrum(&point) {
                Err(NoSpectrum::Rejected { .. } | NoSpectrum::Invalid { .. }) => continue,
                outcome => outcome.unwrap_or_else(|reason| panic!("{point}: {reason}")),
            };
            let (log10_f, background) = (spectrum.log10_f(), solver.background(&point).unwrap());
            assert!(log10_f.len() <= 256 && log10_f.is_sorted_by(|low, high| low < high), "{point}");
            assert!(spectrum.log10_omega_gw().iter().all(|value| value.is_finite()), "{point}");
            let ends = [log10_f[0], log10_f[log10_f.len() - 1]];
            assert_eq!(ends, [background.log10_f_min(), background.log10_f_max()], "{point}");
            assert!(background.delta_neff_gw() >= 0.0 && background.delta_neff() <= 5.0, "{point}");
        }
    }
}

#[test]
fn vector_instructions_give_the_portable_answer() {
    let portable = Solver::new().with_instructions(Instructions::portable());
    for point in draws(WIDE, 300, 6, 0.2) {
        let Ok(spectrum) = portable.spectrum(&point) else { continue };
        let inner = &spectrum.log10_f()[1..spectrum.log10_f().len() - 1];
        let expected = portable.sample(&point, inner).unwrap().log10_omega_gw;
        for instructions in Instructions::available() {
            let found = Solver::new().with_instructions(instructions).sample(&point, inner).unwrap();
            assert!(largest_difference(&found.log10_omega_gw, &expected) < 1e-8, "{point}");
        }
    }
}

#[test]
fn straight_lines_through_a_curve_meet_its_tolerance() {
    for (tolerance, max_points) in [(2e-2, 256), (2e-3, 256), (2e-4, 5000)] {
        let solver =
            Solver::new().with_tolerance_dex(tolerance).unwrap().with_max_points(max_points).unwrap();
        let mut worst = Vec::new();
        for point in [draws(PAPER, 200, 7, 0.0), draws(WIDE, 200, 7, 0.1)].concat() {
            let Ok(spectrum) = solver.spectrum(&point) else { continue };
            let from = spectrum.unresolved().map_or(-16.9, |[_, top]| top.max(-16.9));
            let first = spectrum.log10_f().partition_point(|&log10_f| log10_f < from);
            let middles = |values: &[f64]| -> Vec<f64> {
                values[first..].windows(2).map(|pair| 0.5 * (pair[0] + pair[1])).collect()
            };
            let exact = solver.sample(&point, &middles(spectrum.log10_f())).unwrap().log10_omega_gw;
            worst.push(largest_difference(&middles(spectrum.log10_omega_gw()), &exact) / tolerance);
        }
        let [median, most] = [50, 100].map(|percent| percentile(&mut worst, percent));
        assert!(median > 0.3 && most < 1.0, "{median} and {most} of {tolerance}");
    }
}

#[test]
fn a_curve_that_runs_out_of_points_says_so() {
    let point = support::point(&[("r", 0.01), ("cr", 1.0), ("T_re", 2e3), ("kappa10", 0.01)]);
    let [few, many] =
        [32, 2000].map(|limit| Solver::new().with_max_points(limit).unwrap().spectrum(&point).unwrap());
    assert!(few.log10_f().len() <= 32 && few.unresolved().is_some());
    assert_eq!(many.unresolved(), None);
}

#[test]
fn the_backreaction_is_a_fixed_point_of_a_plain_integral() {
    let mut strong = 0;
    for point in draws(WIDE, 250, 8, 0.0) {
        let Ok(background) = Solver::new().background(&point) else { continue };
        let log10_f = evenly(background.log10_f_min(), background.log10_f_max(), 20_000);
        let values = Solver::new().sample(&point, &log10_f).unwrap().log10_omega_gw;
        let trapezoids: f64 = values.windows(2).map(|pair| 10f64.powf(pair[0]) + 10f64.powf(pair[1])).sum();
        let integral = delta_neff_of(&background, 0.5 * trapezoids * (log10_f[1] - log10_f[0]) * LN_10);
        assert!((background.delta_neff_gw() / integral - 1.0).abs() < 2e-3, "{point}");
        strong += usize::from(integral > 0.1);
    }
    assert!(strong > 10);
}

#[test]
fn a_history_ends_at_the_solvers_energy() {
    for point in draws(WIDE, 16, 9, 0.0) {
        let Ok(history) = Solver::new().history(&point, &[]) else { continue };
        let (last, expected) = (history.ln_a.len() - 1, history.background.delta_neff_gw());
        assert!((history.delta_neff_gw[last] / expected - 1.0).abs() < 1e-3, "{point}");
        assert!(history.ln_a.is_sorted_by(|early, late| early < late) && history.ln_a[last] == 0.0);
        assert!(history.sigma[0] == 1.0 || point[Parameter::DnRe] == 0.0);
    }
}
