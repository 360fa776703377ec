//! Gradual reheating.

mod support;

use sagenet_cosmology::{Extensions, NoSpectrum, Reheating};
use sagenet_solver::{Engine, Method, Solver};
use support::{EXTENDED, WIDE, cases, draws, evenly, largest_difference, point};

fn gradual() -> Extensions {
    let mut extensions = Extensions::default();
    extensions.reheating = Reheating::Gradual;
    extensions
}

#[test]
fn the_reference_cases_are_met() {
    for case in cases("gradual") {
        let found =
            Solver::new().waves(&case.point, &gradual()).unwrap().sample(&case.numbers("log10_f")).unwrap();
        let miss = largest_difference(&found.log10_omega_gw, &case.numbers("log10_omega_gw"));
        assert!(miss < 1e-3, "{}: {miss}", case.json["name"]);
        assert!((found.summary.log10_f_re - case.number("log10_f_re")).abs() < 1e-5);
        assert!((found.summary.log10_f_max - case.number("log10_f_max")).abs() < 1e-3);
    }
}

#[test]
fn only_the_waves_above_f_re_are_raised() {
    let point = point(&[("r", 0.01), ("T_re", 1e7), ("DN_re", 25.0)]);
    let log10_f_re = Solver::new().spectrum(&point).unwrap().summary().log10_f_re;
    let log10_f = [log10_f_re - 3.0, log10_f_re + 3.0];
    let [sudden, gradual] = [Extensions::default(), gradual()]
        .map(|one| Solver::new().waves(&point, &one).unwrap().sample(&log10_f).unwrap().log10_omega_gw);
    assert!((gradual[0] - sudden[0]).abs() < 1e-4);
    assert!((10f64.powf(gradual[1] - sudden[1]) - 2.6).abs() < 0.05);
}

#[test]
fn every_curve_is_finite_and_reads_as_the_waves_do() {
    let mut solved = 0;
    for point in [(WIDE, 0.0), (EXTENDED, 0.0), (EXTENDED, 0.6)]
        .into_iter()
        .flat_map(|(prior, on_a_face)| draws(prior, 300, 5, on_a_face))
    {
        let spectrum = match Solver::new().spectrum_with(&point, &gradual()) {
            Err(NoSpectrum::Rejected { .. } | NoSpectrum::Invalid { .. }) => continue,
            outcome => outcome.unwrap_or_else(|reason| panic!("{point}: {reason}")),
        };
        assert!(spectrum.log10_omega_gw().iter().all(|value| value.is_finite()), "{point}");
        assert!(spectrum.log10_f().is_sorted_by(|low, high| low < high), "{point}");
        solved += 1;
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn the_slow_method_agrees() {
    let (mut compared, solver, diffsol) = (0, Solver::new(), Solver::new().with_method(Method::Diffsol));
    for point in draws(EXTENDED, 20, 9, 0.0) {
        let Ok(fast) = solver.waves(&point, &gradual()) else { continue };
        let log10_f_re = fast.summary().log10_f_re;
        let log10_f = evenly(log10_f_re - 2.0, (log10_f_re + 1.5).min(fast.summary().log10_f_max), 8);
        let slow = diffsol.waves(&point, &gradual()).unwrap();
        let [fast, slow] = [fast, slow].map(|mut waves| waves.sample(&log10_f).unwrap().log10_omega_gw);
        assert!(largest_difference(&fast, &slow) < 1e-3, "{point}");
        compared += 1;
    }
    assert!(compared > 5, "{compared}");
}

/// log10 of the factor by which the decay moves every early frequency, in pure radiation, by small midpoint steps.
fn shift_by_plain_steps(w: f64, e_folds: f64) -> f64 {
    const STEP: f64 = 1e-4;
    // The inflaton's ln density and the radiation's density times a^4, with H_re = 1 and a = 1 at the start.
    let rates = |ln_a: f64, [ln_inflaton, radiation]: [f64; 2]| {
        let decay = 3.0 / (ln_inflaton.exp() + radiation * (-4.0 * ln_a).exp()).sqrt();
        [-3.0 * (1.0 + w) - decay, decay * (ln_inflaton + 4.0 * ln_a).exp()]
    };
    let (mut ln_a, mut state) = (0.0, [3.0 * (1.0 + w) * e_folds, 0.0]);
    while state[0] > -60.0 {
        let moved = |by: [f64; 2], length: f64| [0, 1].map(|part| state[part] + length * by[part]);
        state = moved(rates(ln_a + 0.5 * STEP, moved(rates(ln_a, state), 0.5 * STEP)), STEP);
        ln_a += STEP;
    }
    (e_folds - 0.25 * state[1].ln()) / std::f64::consts::LN_10
}

#[test]
fn the_end_of_inflation_moves_as_plain_steps_say() {
    for (w, e_folds) in [-0.2, 0.0, 0.6, 1.0].into_iter().flat_map(|w| [0.5, 3.0, 6.0, 14.0].map(|n| (w, n)))
    {
        let point = point(&[("r", 1e-20), ("T_re", 1e9), ("DN_re", e_folds), ("w_re", w)]);
        let [sudden, gradual] = [Extensions::default(), gradual()]
            .map(|one| Solver::new().spectrum_with(&point, &one).unwrap().summary().log10_f_max);
        let miss = gradual - sudden - shift_by_plain_steps(w, e_folds);
        // At a fixed frequency, Omega_GW goes as this power of the shift.
        let power = 4.0 - 2.0 * (3.0 * w - 1.0) / (3.0 * w + 1.0);
        assert!(power * miss.abs() < 1e-3, "w = {w}, {e_folds} e-folds: {miss}");
    }
}
