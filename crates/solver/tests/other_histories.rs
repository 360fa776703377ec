//! What holds for every history and primordial spectrum, on seeded draws.

mod support;

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::{Extensions, NoSpectrum, Parameter, Parameters, internal::delta_neff_of};
use sagenet_solver::{Engine, Method, Solver};
use std::f64::consts::LN_10;
use support::{Bounds, EXTENDED, damping, draws, evenly, largest_difference, percentile, tables};

/// Everything that the new parameters' checks let through.
const ALLOWED: &[Bounds] = &[
    ("r", 1e-60, 1.0, true),
    ("n_t", -3.0, 6.0, false),
    ("kappa10", 1e-40, 1e10, true),
    ("T_re", 1e-6, 1e19, true),
    ("DN_re", 0.0, 100.0, false),
    ("cr", -3.0, 1.0, false),
    ("w_stiff", 1.0 / 3.0, 1.0, false),
    ("w_re", -0.2, 1.0, false),
    ("w_early", -0.2, 1.0, false),
    ("DN_early", 0.0, 100.0, false),
    ("n_t_run", -1.0, 1.0, false),
];

/// Points in turn with no table, with ramps and jumps of w, and with a ragged primordial spectrum.
fn with_tables(points: Vec<Parameters>, seed: u64) -> Vec<(Parameters, Extensions)> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut extended = |(index, point): (usize, Parameters)| {
        let (mut at, rows) = (0.0, random.random_range(2..12));
        match index % 3 {
            0 => (point, Extensions::default()),
            1 => {
                let row = |row: usize| {
                    let is_jump = row % 3 == 2 && random.random_bool(0.5);
                    at += if row == 0 || is_jump { 0.0 } else { 10f64.powf(random.random_range(-2.0..0.6)) };
                    [at, random.random_range(-0.2..1.0)]
                };
                let point = point.to_builder().with(Parameter::DnEarly, 0.0).build().unwrap();
                (point, tables(Some((0..rows).map(row).collect()), None))
            }
            _ => {
                let row = |_| {
                    at += 10f64.powf(random.random_range(-1.5..0.9));
                    [10f64.powf(at - 12.0), 10f64.powf(random.random_range(-3.0..3.0))]
                };
                (point, tables(None, Some((0..rows).map(row).collect())))
            }
        }
    };
    points.into_iter().enumerate().map(&mut extended).collect()
}

#[test]
fn every_curve_is_finite_ordered_and_ends_on_the_cutoffs() {
    let mut solved = 0;
    for (prior, on_a_face) in [(EXTENDED, 0.0), (EXTENDED, 0.6), (ALLOWED, 0.0), (ALLOWED, 0.6)] {
        for (index, (point, mut extensions)) in
            with_tables(draws(prior, 1500, 21, on_a_face), 1).into_iter().enumerate()
        {
            extensions.neutrino_damping = index % 10 == 0;
            let spectrum = match Solver::new().spectrum_with(&point, &extensions) {
                Err(NoSpectrum::Rejected { .. } | NoSpectrum::Invalid { .. }) => continue,
                outcome => outcome.unwrap_or_else(|reason| panic!("{point} {extensions:?}: {reason}")),
            };
            let (log10_f, summary) = (spectrum.log10_f(), spectrum.summary());
            assert!(log10_f.len() <= 256 && log10_f.is_sorted_by(|low, high| low < high), "{point}");
            assert!(spectrum.log10_omega_gw().iter().all(|value| value.is_finite()), "{point}");
            assert_eq!(
                [log10_f[0], log10_f[log10_f.len() - 1]],
                [summary.log10_f_min, summary.log10_f_max],
                "{point}"
            );
            solved += 1;
        }
    }
    assert!(solved > 2500, "{solved}");
}

#[test]
fn a_curve_meets_its_tolerance_wherever_it_does_not_say_otherwise() {
    let (solver, mut worst) = (Solver::new(), Vec::new());
    for (point, extensions) in with_tables(draws(EXTENDED, 240, 22, 0.1), 2) {
        let Ok(spectrum) = solver.spectrum_with(&point, &extensions) else { continue };
        let from = spectrum.unresolved().map_or(-16.9, |[_, top]| top.max(-16.9));
        let log10_f = evenly(from, spectrum.summary().log10_f_max, 3000);
        let exact = solver.waves(&point, &extensions).unwrap().sample(&log10_f).unwrap();
        worst.push(largest_difference(&spectrum.sample(&log10_f).log10_omega_gw, &exact.log10_omega_gw));
    }
    let [most, all] = [95, 100].map(|percent| percentile(&mut worst, percent));
    assert!(worst.len() > 150 && most < 2e-3 && all < 3e-3, "{most} and {all} dex");
}

#[test]
fn the_backreaction_is_that_of_a_plain_integral() {
    let (solver, mut strong) = (Solver::new(), 0);
    for (point, extensions) in with_tables(draws(EXTENDED, 270, 23, 0.1), 3) {
        let Ok(mut waves) = solver.waves(&point, &extensions) else { continue };
        let summary = *waves.summary();
        let log10_f = evenly(summary.log10_f_min, summary.log10_f_max, 60_000);
        let values = waves.sample(&log10_f).unwrap().log10_omega_gw;
        let trapezoids: f64 = values.windows(2).map(|pair| 10f64.powf(pair[0]) + 10f64.powf(pair[1])).sum();
        let background = sagenet_cosmology::Background::new(&point).unwrap();
        let integral = delta_neff_of(&background, 0.5 * trapezoids * (log10_f[1] - log10_f[0]) * LN_10);
        assert!((summary.delta_neff_gw - integral).abs() < 2e-3 * integral + 1e-9, "{point} {extensions:?}");
        strong += usize::from(integral > 1e-4);
    }
    assert!(strong > 10, "{strong}");
}

#[test]
fn diffsol_and_the_fast_method_agree() {
    let mut compared = 0;
    for (point, extensions) in with_tables(draws(EXTENDED, 30, 24, 0.2), 4) {
        let [fast, diffsol] = [Method::Fast, Method::Diffsol].map(|method| Solver::new().with_method(method));
        let Ok(mut waves) = fast.waves(&point, &extensions) else { continue };
        let top = waves.summary().log10_f_max - 1e-3;
        let log10_f = evenly((waves.summary().log10_f_re - 2.0).min(top - 4.0).max(-16.0), top, 24);
        let found = waves.sample(&log10_f).unwrap().log10_omega_gw;
        let expected = diffsol.waves(&point, &extensions).unwrap().sample(&log10_f).unwrap().log10_omega_gw;
        assert!(largest_difference(&found, &expected) < 2e-4, "{point} {extensions:?}");
        compared += 1;
    }
    assert!(compared > 18);
}

#[test]
fn damping_only_lowers_the_time_average_and_fades_above_decoupling() {
    for point in draws(EXTENDED, 100, 25, 0.1) {
        let (solver, log10_f) = (Solver::new(), evenly(-16.0, -4.0, 48));
        let Ok(undamped) = solver.sample(&point, &log10_f) else { continue };
        let damped = solver.waves(&point, &damping()).unwrap().sample(&log10_f).unwrap().log10_omega_gw;
        for ((at, with), without) in log10_f.iter().zip(damped).zip(undamped.log10_omega_gw) {
            let most = if *at > -7.0 { 2e-3 } else { 0.3 };
            assert!(with == without || (-1e-4..most).contains(&(without - with)), "{point} at {at}");
        }
    }
}

#[test]
fn a_damped_curve_agrees_with_modes_that_are_solved_one_by_one() {
    let solver = Solver::new();
    for point in [draws(support::PAPER, 25, 8, 0.0), draws(EXTENDED, 25, 8, 0.0)].concat() {
        let Ok(curve) = solver.spectrum_with(&point, &damping()) else { continue };
        let mut waves = solver.waves(&point, &damping()).unwrap();
        let solved = waves.sample(curve.log10_f()).unwrap().log10_omega_gw;
        for ((at, read), solved) in curve.log10_f().iter().zip(curve.log10_omega_gw()).zip(solved) {
            assert!(
                solved.is_infinite() || (read - solved).abs() < 1e-3,
                "{read} and {solved} at {at}: {point:?}"
            );
        }
    }
}
