//! Bumps, steps and plateaus, from any start.

mod common;

use common::{found, waves};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

const STAROBINSKY: &str = "(1-exp(-sqrt(2/3)*phi))^2";

#[test]
fn the_usual_bump_gives_one_answer_from_every_start() {
    let (formula, shape) =
        ("phi^2/(0.36+phi^2)*(1+A*exp(-((phi-c)/s)^2))", [("c", 2.25), ("s", 0.027), ("A", 0.001833368)]);
    for step in 0..60 {
        let ours = found(formula, &shape, Some(3.6 + 0.02 * f64::from(step)), &[]);
        assert!((ours.n_s - 0.95885).abs() < 1e-5 && (ours.r - 0.003891).abs() < 1e-6, "{step}: {ours:?}");
    }
}

#[test]
fn a_narrow_barrier_of_any_form_traps_the_field_from_every_start() {
    for barrier in [
        "5e-3*exp(-(phi-4.6)^2/(2*0.002^2))",
        "5e-3*exp(-(phi^2-9.2*phi+21.16)/1e-8)",
        "5e-3/cosh((phi-4.6)/1e-6)^2",
        "5e-3/(1+(ln(phi/4.6)/1e-5)^4)",
        "5e-3/(1+(phi/4.6)^1e5)",
        "5e-3*max(0, 1-abs(phi-4.6)/1e-4)",
        "2e-3*(tanh((phi-4.6)/1e-5)-tanh((phi-4.6001)/1e-5))",
    ] {
        for phi_start in (0..40).map(|step| 5.6 + 0.0137 * f64::from(step)).chain([9.0, 60.0]) {
            let outcome = waves(&format!("{STAROBINSKY}*(1+{barrier})"), &[], Some(phi_start), &[]);
            let reason = outcome.err().unwrap_or_else(|| panic!("{barrier} from {phi_start}")).to_string();
            assert!(reason.contains("trapped"), "{barrier} from {phi_start}: {reason}");
        }
    }
}

/// r to first order at N_star, by RK4 in fixed steps of N from `phi`. `ln_v` is differenced.
fn ratio_by_brute_force(ln_v: impl Fn(f64) -> f64, phi: f64, n_star: f64) -> f64 {
    const STEP: f64 = 2e-4;
    let slope = |phi: f64| (ln_v(phi + 1e-7) - ln_v(phi - 1e-7)) / 2e-7;
    let rate = |[phi, p]: [f64; 2]| [p, -(3.0 - 0.5 * p * p) * (p + slope(phi))];
    let (mut state, mut speeds) = ([phi, -slope(phi)], Vec::new());
    while state[1].powi(2) < 2.0 {
        let ahead = |by: [f64; 2], h: f64| rate([state[0] + h * by[0], state[1] + h * by[1]]);
        let first = rate(state);
        let second = ahead(first, 0.5 * STEP);
        let third = ahead(second, 0.5 * STEP);
        let fourth = ahead(third, STEP);
        state = [0, 1].map(|i| state[i] + STEP / 6.0 * (first[i] + 2.0 * (second[i] + third[i]) + fourth[i]));
        speeds.push(state[1]);
    }
    let at = speeds.len() - (n_star / STEP) as usize;
    let epsilon_2 = 2.0 * (speeds[at + 500] / speeds[at - 500]).ln() / (1000.0 * STEP);
    8.0 * speeds[at].powi(2) * (1.0 - 0.7296 * epsilon_2)
}

#[test]
fn the_time_spent_on_a_bump_is_that_of_brute_force() {
    let (mut random, mut passed) = (ChaCha8Rng::seed_from_u64(3), 0);
    for _ in 0..12 {
        let (centre, width) = (random.random_range(3.0..4.2), 10f64.powf(random.random_range(-3.0..-1.3)));
        // About the height that stops the field.
        let slope = 2.0 * (2f64 / 3.0).sqrt() / (((2f64 / 3.0).sqrt() * centre).exp() - 1.0);
        let height = random.random_range(0.6..1.0) * (slope * slope / 6.0 + 0.6 * slope * width);
        let (formula, shape) = (
            format!("{STAROBINSKY}*(1+A*exp(-((phi-c)/s)^2))"),
            [("A", height), ("c", centre), ("s", width)],
        );
        let Ok(waves) = waves(&formula, &shape, Some(6.5), &[]) else { continue };
        let ours = waves.summary().inflation.unwrap();
        let ln_v = |phi: f64| {
            2.0 * (-(-(2f64 / 3.0).sqrt() * phi).exp()).ln_1p()
                + (height * (-((phi - centre) / width).powi(2)).exp()).ln_1p()
        };
        // r goes as N^-2, so this is 0.01 e-folds.
        assert!((ours.r / ratio_by_brute_force(ln_v, 5.7, ours.n_star) - 1.0).abs() < 4e-4, "{shape:?}");
        passed += 1;
    }
    assert!(passed > 6, "{passed}");
}

#[test]
fn a_feature_whose_formula_overflows_is_followed() {
    // The bounds are those of slow roll against exact modes.
    let ours = found("phi^2*(1+0.0002/cosh((phi-9)/0.01))", &[], Some(17.0), &[]);
    assert!((ours.n_s - 0.96333).abs() < 5e-5 && (ours.r / 0.14417 - 1.0).abs() < 3e-4, "{ours:?}");
}

#[test]
fn a_plateau_may_be_flat_to_rounding_and_last_for_any_time() {
    for alpha in [1e-6, 1e-4, 0.01, 0.19, 1.0] {
        let built_in = found("t-model", &[("alpha", alpha)], None, &[]);
        for formula in [
            "tanh(phi/sqrt(6*alpha))^2",
            "(sinh(phi/sqrt(6*alpha))/cosh(phi/sqrt(6*alpha)))^2",
            "1-sech(phi/sqrt(6*alpha))^2",
        ] {
            for phi_start in [20.0, -33.3, 1000.0] {
                let ours = found(formula, &[("alpha", alpha)], Some(phi_start), &[]);
                assert!(
                    (ours.n_s - built_in.n_s).abs() < 1e-5 && (ours.r / built_in.r - 1.0).abs() < 1e-4,
                    "{formula} {alpha}"
                );
            }
        }
    }
    // The field crosses a small step, and then has a million e-folds to go.
    let after_a_step = found(&format!("{STAROBINSKY}*(1+1e-9*tanh((phi-18)/0.01))"), &[], Some(19.0), &[]);
    assert!((after_a_step.n_s - found("starobinsky", &[], None, &[]).n_s).abs() < 1e-5);
}

#[test]
fn a_jump_in_the_potential_is_refused() {
    let reason = waves("phi^2*(1+0.01*heaviside(phi-9))", &[], Some(17.0), &[]).err().unwrap().to_string();
    assert!(reason.contains("jumps at phi = 9"), "{reason}");
}

#[test]
fn a_peak_brings_a_warning_and_one_too_near_the_pivot_gives_no_tilt() {
    let bump = |centre: f64, height: f64| {
        let formula = "(1+A/cosh((phi-c)/0.02525)^2)*tanh(phi/sqrt(6))^2";
        waves(formula, &[("A", height), ("c", centre)], Some(7.5), &[])
            .map(|waves| waves.summary().inflation.unwrap())
    };
    assert!(bump(4.85, 2.0448e-3).unwrap().warning().is_some_and(|warning| warning.contains("induces")));
    assert!(bump(4.85, 2e-4).unwrap().warning().is_none());
    // Some of these peaks come 4 to 8 e-folds after the pivot, outside the window of the slow-roll check.
    let near = (0..3000).filter_map(|step| bump(5.3, 1.0e-3 + 2e-7 * f64::from(step)).err());
    assert!(
        near.take_while(|reason| !reason.to_string().contains("trapped"))
            .any(|reason| reason.to_string().contains("n_s moves by"))
    );
}
