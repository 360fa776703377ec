//! Potentials against exact modes, closed forms and each other.

mod common;

use common::{SOLVER, found, point, waves};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::{Engine, NoSpectrum, Parameter, PivotValues};
use sagenet_inflation::Potential;
use serde_json::Value;

#[test]
fn the_reference_cases_by_exact_modes_are_met() {
    const LIMITS: [f64; 8] = [1e-3, 5e-5, 1e-3, 0.01, 1e-3, 5e-3, 2e-5, 1e-3];
    let (mut worst, lines) = ([0.0f64; 8], include_str!("../../../data/reference/inflation.jsonl").lines());
    assert_eq!(lines.clone().count(), 22);
    for case in lines.map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let number = |value: &Value| value.as_f64().unwrap();
        let named = |key: &str| {
            case[key]
                .as_object()
                .unwrap()
                .iter()
                .map(|(name, value)| (&**name, number(value)))
                .collect::<Vec<_>>()
        };
        let outcome = waves(case["potential"].as_str().unwrap(), &named("shape"), None, &named("params"));
        assert_eq!(
            outcome.as_ref().map_or_else(NoSpectrum::status, |_| "ok"),
            case["status"],
            "{}",
            case["name"]
        );
        let Ok(mut waves) = outcome else { continue };
        let (summary, derived) = (*waves.summary(), &case["derived"]);
        let list = |key: &str| case[key].as_array().unwrap().iter().map(number).collect::<Vec<_>>();
        let (ours, values) =
            (summary.inflation.unwrap(), waves.sample(&list("log10_f")).unwrap().log10_omega_gw);
        let misses = [
            values
                .iter()
                .zip(list("log10_omega_gw"))
                .map(|(ours, exact)| (ours - exact).abs())
                .fold(0.0, f64::max),
            ours.n_s - number(&derived["n_s"]),
            ours.r / number(&derived["r"]) - 1.0,
            ours.n_star - number(&derived["N_star"]),
            summary.log10_f_max - number(&case["log10_f_max"]),
            summary.delta_neff_gw / number(&case["delta_neff_gw"]) - 1.0,
            ours.n_s_run - number(&derived["n_s_run"]),
            ours.h_end_gev / number(&derived["H_end"]) - 1.0,
        ];
        assert!(
            misses.iter().zip(LIMITS).all(|(miss, limit)| miss.abs() < limit),
            "{}: {misses:?}",
            case["name"]
        );
        worst = std::array::from_fn(|index| worst[index].max(misses[index].abs()));
    }
    println!("dex, n_s, r, N_star, log10 f_max, Delta N_eff,GW, running and H_end are at most {worst:?} off");
}

#[test]
fn slow_rolls_closed_forms_hold_to_their_next_order() {
    for p in [0.5, 2.0, 4.0] {
        let PivotValues { n_s, r, n_t, n_star, .. } = found("monomial", &[("p", p)], None, &[("T_re", 1e14)]);
        let n = n_star + p / 4.0;
        assert!(
            (r * n / (4.0 * p) - 1.0).abs() < 0.04 && ((1.0 - n_s) * 2.0 * n / (p + 2.0) - 1.0).abs() < 0.03,
            "{p}: {r} {n_s} {n}"
        );
        // The consistency relation to second order (Copeland et al. 1993).
        assert!((n_t / (-r / 8.0 * (2.0 - n_s - r / 16.0)) - 1.0).abs() < 2e-3, "{p}");
    }
    // Far up a hilltop the motion is linear: phi grows as exp(s N), with s (3 + s) = 3 / (2 f^2), and n_s = 1 - 2 s.
    let growth = 0.5 * ((9.0 + 6.0 / 2.2f64.powi(2)).sqrt() - 3.0);
    assert!(
        (found("natural", &[("f", 2.2)], None, &[("T_re", 1e13)]).n_s - (1.0 - 2.0 * growth)).abs() < 1e-4
    );
}

#[test]
fn reheating_as_radiation_hides_its_own_length() {
    let [early, late] =
        [1e13, 1e6].map(|t_re| found("starobinsky", &[], None, &[("T_re", t_re), ("w_re", 1.0 / 3.0)]));
    assert!(
        (early.n_star - late.n_star).abs() < 5e-3 && (late.dn_re - early.dn_re - 1e7f64.ln()).abs() < 0.02
    );
}

#[test]
fn a_formula_gives_what_its_built_in_shape_does_and_every_curve_is_sound() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..40 {
        let (scale, p) = (10f64.powf(random.random_range(-2.0..2.0)), random.random_range(2.0..5.0));
        let (root, wide) = (scale.sqrt(), 5.0 + scale);
        let values =
            [("T_re", 10f64.powf(random.random_range(8.0..13.0))), ("w_re", random.random_range(0.0..0.8))];
        for (name, formula, shape, phi_start) in [
            ("e-model", "(1-exp(-sqrt(2/(3*alpha))*phi))^p", &[("alpha", scale), ("p", p)][..], 20.0 * root),
            ("t-model", "tanh(phi/sqrt(6*alpha))^p", &[("alpha", scale), ("p", p)], 20.0 * root),
            ("monomial", "phi^p", &[("p", p)], 1e3),
            ("natural", "1+cos(phi/f)", &[("f", wide)], 0.01),
            ("hilltop", "(1-(phi/mu)^p)^2", &[("mu", wide), ("p", p + 1.0)], 0.01),
        ] {
            let (ours, theirs) =
                (found(name, shape, None, &values), found(formula, shape, Some(phi_start), &values));
            let misses = [
                ours.n_s - theirs.n_s,
                (ours.r / theirs.r - 1.0) / 20.0,
                (ours.n_star - theirs.n_star) / 100.0,
            ];
            assert!(misses.iter().all(|miss| miss.abs() < 5e-6), "{name} {shape:?}: {misses:?}");

            // H only falls, so the power does; and the curve follows the modes up to its edge.
            let (parameters, extensions) = point(name, shape, None, &values);
            let (curve, mut exact) = (
                SOLVER.spectrum_with(&parameters, &extensions).unwrap(),
                SOLVER.waves(&parameters, &extensions).unwrap(),
            );
            let near_the_end: Vec<f64> =
                (0..60).map(|step| curve.summary().log10_f_max - 3.0 * 0.8f64.powi(step)).collect();
            let (drawn, solved) = (curve.sample(&near_the_end), exact.sample(&near_the_end).unwrap());
            let mut pairs = drawn.log10_omega_gw.iter().zip(solved.log10_omega_gw);
            assert!(
                ours.n_t < 0.0 && pairs.all(|(drawn, solved)| (drawn - solved).abs() < 2.5e-3),
                "{name} {shape:?}"
            );
        }
    }
}

#[test]
fn the_field_may_roll_either_way_and_over_a_feature_far_from_the_pivot() {
    let of = |formula: &str, phi_start: f64| found(formula, &[], Some(phi_start), &[]);
    assert!((of("phi^2", -20.0).n_s - of("phi^2", 20.0).n_s).abs() < 1e-7);
    assert!(of("phi^2*(1+0.05*tanh((phi-6)/0.3))", 20.0).r > 0.1);
}

#[test]
fn each_failure_has_a_status_and_its_reason() {
    for (formula, phi_start, reason) in [
        ("1+phi^2", 5.0, "never ends"),
        ("exp(-0.3*phi)", 0.0, "never ends"),
        ("1+0*phi", 1.0, "never ends"),
        ("phi^2", 12.0, "too short: it lasts 3"),
        ("phi^2", 1.0, "too short"),
        ("-phi^2", 20.0, "is negative at phi = 20"),
        ("1+sqrt(phi-15)/100", 20.0, "is not finite at phi = 15"),
        ("phi^2*(1+0.002*tanh((phi-14.4)/0.05))", 20.0, "slow roll fails near the pivot"),
        ("1+cos(phi)", 1e-30, "slow roll fails near the pivot"),
    ] {
        let failure = waves(formula, &[], Some(phi_start), &[]).err().unwrap_or_else(|| panic!("{formula}"));
        assert!(
            failure.status() == "invalid" && failure.to_string().contains(reason),
            "{formula}: {failure}"
        );
    }
}

#[test]
fn every_allowed_shape_has_a_spectrum_or_a_reason() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for name in Potential::NAMES.into_iter().cycle().take(1200) {
        let potential = Potential::parse(name).unwrap();
        let mut draw = |[least, most]: [f64; 2]| random.random_range(least.ln()..most.ln()).exp();
        let shape: Vec<_> =
            potential.numbers().iter().map(|number| (&*number.name, draw(number.allowed))).collect();
        let values = [("T_re", draw([1e-3, 1e16])), ("w_re", draw([0.8, 2.0]) - 1.0)];
        match waves(name, &shape, None, &values) {
            Ok(waves) => {
                assert!((0.5..1.01).contains(&waves.summary().inflation.unwrap().n_s), "{name} {shape:?}")
            }
            Err(reason) => {
                let is_ours = ["never", "short", "no slope", "too fast"]
                    .iter()
                    .any(|fault| reason.to_string().contains(fault));
                assert!(reason.is_ruled_out() && !is_ours, "{name} {shape:?} {values:?}: {reason}");
            }
        }
    }
}

#[test]
fn what_a_potential_sets_cannot_be_given_and_its_point_is_useless_alone() {
    let (parameters, extensions) = point("starobinsky", &[], None, &[]);
    for parameter in [Parameter::R, Parameter::Nt, Parameter::DnRe, Parameter::Cr, Parameter::NtRun] {
        let refusal = extensions.point(&parameters.to_builder().with(parameter, 0.1)).unwrap_err();
        assert!(refusal.to_string().starts_with(&format!("the potential sets {parameter}")));
    }
    assert_eq!(SOLVER.spectrum(&parameters).unwrap_err().status(), "failed");
}

#[test]
fn a_shape_is_followed_once_for_as_long_as_it_stays() {
    let potential = Potential::parse("t-model").unwrap();
    let [first, same, other] = [("alpha", 10.0), ("log10alpha", 1.0), ("alpha", 2.0)]
        .map(|(name, value)| potential.inflaton(&[(name.into(), value)], None).unwrap());
    assert!(std::sync::Arc::ptr_eq(&first, &same) && other.shape[0].1 == 2.0);
}
