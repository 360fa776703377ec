//! Both methods against independent solutions.

mod support;

use sagenet_cosmology::{NoSpectrum, Parameter};
use sagenet_solver::{Engine, Instructions, Method, Solver};
use support::{Case, WIDE, cases, draws, evenly, largest_difference, percentile};

fn converged() -> Vec<Case> {
    Some(cases("converged")).filter(|cases| cases.len() == 126).unwrap()
}

fn extended(damped: bool) -> Vec<Case> {
    let chosen: Vec<_> =
        cases("extended").into_iter().filter(|case| case.extensions.neutrino_damping == damped).collect();
    assert_eq!(chosen.len(), if damped { 11 } else { 64 });
    chosen
}

fn agrees_with(cases: Vec<Case>, solver: Solver, tolerance_dex: f64) {
    for case in cases {
        let waves = solver.waves(&case.point, &case.extensions);
        let (name, outcome) =
            (&case.json["name"], waves.and_then(|mut waves| waves.sample(&case.numbers("log10_f"))));
        assert_eq!(outcome.as_ref().map_or_else(NoSpectrum::status, |_| "ok"), case.json["status"], "{name}");
        let Ok(found) = outcome else { continue };
        let miss = largest_difference(&found.log10_omega_gw, &case.numbers("log10_omega_gw"));
        assert!(miss < tolerance_dex, "{name}: {miss} dex");
        assert!((found.summary.log10_f_max - case.number("log10_f_max")).abs() < 1e-4, "{name}");
        assert!((found.summary.log10_f_re - case.number("log10_f_re")).abs() < 1e-4, "{name}");
        let expected = case.number("delta_neff_gw");
        assert!((found.summary.delta_neff_gw - expected).abs() < 2e-3 * expected + 1e-6, "{name}");
    }
}

#[test]
fn the_fast_method_matches_the_converged_cases_with_any_instructions() {
    for instructions in Instructions::available() {
        agrees_with(converged(), Solver::new().with_instructions(instructions), 4e-5);
    }
}

#[test]
fn the_diffsol_method_matches_the_converged_cases() {
    agrees_with(converged(), Solver::new().with_method(Method::Diffsol), 3e-5);
}

#[test]
fn the_fast_method_matches_the_cases_beyond_the_papers_model() {
    for instructions in Instructions::available() {
        agrees_with(extended(false), Solver::new().with_instructions(instructions), 3e-5);
    }
}

#[test]
fn the_fast_method_matches_the_damped_cases() {
    for instructions in Instructions::available() {
        agrees_with(extended(true), Solver::new().with_instructions(instructions), 1e-3);
    }
}

#[test]
fn the_diffsol_method_matches_the_cases_beyond_the_papers_model() {
    agrees_with(extended(false), Solver::new().with_method(Method::Diffsol), 1e-4);
    agrees_with(extended(true), Solver::new().with_method(Method::Diffsol), 1e-3);
}

#[test]
fn the_standard_history_matches_class_with_and_without_damping() {
    for (key, miss) in support::misses_from_class() {
        assert!(miss < 3e-3, "{key}: {miss} dex");
    }
}

#[test]
fn stiffgwpy_differs_by_no_more_than_its_known_errors() {
    for case in cases("stiffgwpy") {
        let (name, outcome) = (&case.json["name"], Solver::new().background(&case.point));
        assert_eq!(outcome.is_ok(), case.json["status"] == "ok", "{name}");
        let Ok(background) = outcome else { continue };
        let log10_f = case.numbers("log10_f");
        let found = Solver::new().sample(&case.point, &log10_f).unwrap();
        assert!((found.summary.log10_f_max - log10_f[log10_f.len() - 1]).abs() < 0.008, "{name}");
        let close = |ours: f64, key: &str, share: f64| (ours - case.number(key)).abs() <= share * ours.abs();
        assert!(close(background.kappa_s(), "kappa_s", 0.01), "{name}");
        if found.summary.delta_neff_gw > 1e-4 {
            assert!(close(found.summary.delta_neff_gw, "delta_neff_gw", 0.04), "{name}");
            // kappa_r goes as DN_eff + Delta N_eff,GW, whose terms may cancel.
            let their_total = case.point[Parameter::DnEff] + case.number("delta_neff_gw");
            assert!(
                close(background.kappa_r() / background.delta_neff() * their_total, "kappa_r", 0.01),
                "{name}"
            );
        }
    }
    let weighted = support::misses_from_stiffgwpy().into_iter().flat_map(|(miss, weight)| vec![miss; weight]);
    let mut misses: Vec<f64> = weighted.collect();
    let [median, most] = [50, 100].map(|percent| percentile(&mut misses, percent));
    // Both bounds are known to the figures given.
    assert!(median < 0.0025 && most < 0.0345, "{median} and {most} dex");
}

#[test]
fn diffsol_and_the_fast_method_agree_across_the_wide_prior() {
    let mut compared = 0;
    for point in draws(WIDE, 40, 11, 0.2) {
        let Ok(background) = Solver::new().background(&point) else { continue };
        let mut log10_f = evenly(background.log10_f_min(), background.log10_f_max() - 1e-3, 24);
        log10_f.extend(evenly(-1.0, 1.0, 8).iter().map(|offset| background.log10_f_re() + offset));
        log10_f.retain(|&log10_f| log10_f < background.log10_f_max() - 1e-4);
        let [fast, diffsol] = [Method::Fast, Method::Diffsol]
            .map(|method| Solver::new().with_method(method).sample(&point, &log10_f[1..]).unwrap());
        assert!(largest_difference(&fast.log10_omega_gw, &diffsol.log10_omega_gw) < 2e-4, "{point}");
        compared += 1;
    }
    assert!(compared > 20);
}
