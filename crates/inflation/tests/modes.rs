//! The scalar power from the modes, and the waves that it induces.

mod common;

use common::{Named, SOLVER, point};
use sagenet_cosmology::{
    Backreaction, NoSpectrum, Parameter, Point, Quantity, Sources, TableSource, constants::F_PIVOT_HZ,
};
use sagenet_induced::Scalar;
use serde_json::Value;
use std::sync::Arc;

fn point_of(potential: &str, shape: Named<'_>, phi_start: Option<f64>, values: Named<'_>) -> Point {
    let (parameters, extensions) = point(potential, shape, phi_start, values);
    Point::of(parameters, extensions)
}

fn p_zeta(point: &Point, hertz: &[f64]) -> Vec<f64> {
    point.waves(&*SOLVER).unwrap().p_zeta(hertz).unwrap().unwrap()
}

#[test]
fn the_reference_cases_are_met() {
    for line in include_str!("../../../data/reference/features.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let named = |key: &str| -> Vec<(&str, f64)> {
            case[key]
                .as_object()
                .unwrap()
                .iter()
                .map(|one| (one.0.as_str(), one.1.as_f64().unwrap()))
                .collect()
        };
        let list = |key: &str| serde_json::from_value::<Vec<f64>>(case[key].clone()).unwrap_or_default();
        let (name, start) = (&case["name"], case["phi_start"].as_f64());
        let point = point_of(case["potential"].as_str().unwrap(), &named("shape"), start, &named("params"));
        let mut waves = point.waves(&*SOLVER).unwrap();
        let miss = waves.value("n_s").unwrap() - case["derived"]["n_s"].as_f64().unwrap();
        assert!(miss.abs() < 1e-4 && waves.summary().warning().is_none(), "{name}: {miss}");

        let found = waves.log10_p_zeta(&list("scalar_log10_f")).unwrap().unwrap();
        let misses = found.iter().zip(list("log10_p_zeta")).map(|(found, expected)| {
            (10f64.powf(*found) - 10f64.powf(expected)) / (0.02 * 10f64.powf(expected) + 2e-10)
        });
        let misses: Vec<f64> = misses.collect();
        assert!(misses.iter().all(|miss| miss.abs() < 1.0), "{name}: {misses:.2?}");

        let curves = waves.parts(&list("log10_f")).unwrap();
        assert_eq!(curves.parts.len() == 2, !curves.log10_f.is_empty(), "{name}");
        for (found, expected) in curves.parts.last().unwrap().1.iter().zip(list("log10_omega_induced")) {
            assert!((10f64.powf(found - expected) - 1.0).abs() < 0.05, "{name}: {found} and {expected}");
        }
    }
}

#[test]
fn a_smooth_potential_has_a_s_and_its_tilt_at_the_pivot() {
    for name in ["starobinsky", "t-model", "monomial", "natural"] {
        let point = point_of(name, &[("f", 7.0)][..usize::from(name == "natural")], None, &[("T_re", 1e12)]);
        assert!(!point.may_have_other_waves());
        let power = p_zeta(&point, &[-1f64, 0.0, 1.0].map(|step| F_PIVOT_HZ * step.exp()));
        let n_s = point.waves(&*SOLVER).unwrap().value("n_s").unwrap();
        assert!((power[1] / point.parameters[Parameter::As] - 1.0).abs() < 3e-3, "{name}: {power:?}");
        assert!((1.0 + 0.5 * (power[2] / power[0]).ln() - n_s).abs() < 2e-4, "{name}: {power:?}");
    }
}

/// Starobinsky 1992, JETP Lett. 55, 489: a straight potential whose slope changes by a factor.
#[test]
fn a_kink_has_starobinskys_closed_form() {
    for ratio in [0.05, 0.3, 3.0] {
        // The last factor ends inflation, long after the kink.
        let formula = "(1+a*(phi-1)+(b-a)*(phi-1-abs(phi-1))/2)*(1-exp(-(phi-d)/w))";
        let (before, after) = (2e-3, 2e-3 * ratio);
        let shape = [("a", before), ("b", after), ("d", 1.0 - 30.0 * after), ("w", 0.2 * after)];
        let point = point_of(formula, &shape, Some(1.0 + 50.0 * before), &[("T_re", 1e12)]);
        let exact = |y: f64| {
            let (change, (sin, cos)) = (3.0 * (ratio - 1.0) / y, (2.0 * y).sin_cos());
            let [minus, plus] = [1.0 - y.powi(-2), 1.0 + y.powi(-2)];
            (1.0 - change * (minus * sin + 2.0 * cos / y)
                + 0.5 * change * change * plus * (plus + minus * cos - 2.0 * sin / y))
                / (ratio * ratio)
        };
        let ln_f: Vec<f64> = (0..2400).map(|step| -22.0 + 0.01 * f64::from(step)).collect();
        let power = p_zeta(&point, &ln_f.iter().map(|ln_f| ln_f.exp()).collect::<Vec<_>>());
        // The kink's own frequency is the one number that the closed form lacks.
        let worst = |ln_f_kink: f64| {
            let near = ln_f.iter().zip(&power).filter(|one| (-3.0..4.0).contains(&(one.0 - ln_f_kink)));
            let misses = near.map(|(ln_f, power)| {
                let expected = exact((ln_f - ln_f_kink).exp());
                (power / point.parameters[Parameter::As] - expected).abs() / (expected + 0.3)
            });
            misses.fold(0.0, f64::max)
        };
        let best = (0..12_000).map(|step| worst(-15.0 + 1e-3 * f64::from(step))).fold(f64::MAX, f64::min);
        assert!(best < 0.02, "{ratio}: {best}");
    }
}

fn warning(point: &Point) -> Result<&'static str, NoSpectrum> {
    point.waves(&*SOLVER).map(|waves| waves.summary().warning().unwrap_or_default())
}

#[test]
fn a_peak_that_enters_before_reheating_ends_brings_a_warning() {
    let formula = "phi^2/(0.25+phi^2)*(1+0.001868*exp(-((phi-2.005)/0.01993)^2/2))";
    let [hot, cold] =
        [1e15, 1e3].map(|t_re| warning(&point_of(formula, &[], Some(4.2), &[("T_re", t_re)])).unwrap());
    assert!(hot.is_empty() && cold.contains("before reheating ends"), "{cold}");
}

#[test]
fn on_the_way_to_a_trapped_field_the_power_passes_one() {
    let formula = "(1+A/cosh((phi-4.850001)/0.02524999)^2)*tanh(phi/sqrt(6))^2";
    let outcomes = (0..200).map(|step| {
        let mut point =
            point_of(formula, &[("A", 2.04488e-3 + 1e-9 * f64::from(step))], Some(7.5), &[("T_re", 1e15)]);
        point.extensions.backreaction = Backreaction::Off;
        warning(&point).map_or_else(|reason| reason.to_string(), String::from)
    });
    let mut before_the_trap = outcomes.take_while(|outcome| !outcome.contains("trapped"));
    assert!(before_the_trap.any(|outcome| outcome.contains("P_zeta passes 1")));
}

#[test]
fn a_steep_step_down_induces_waves_though_slow_roll_shows_no_peak() {
    let formula = "(1-exp(-sqrt(2/3)*phi))^2*(1+0.2*tanh((phi-4.95)/0.001))";
    let point = point_of(formula, &[], Some(6.6), &[("T_re", 1e15)]);
    let solved = point.solved(&*SOLVER).unwrap();
    let peak = solved.summary().scalar.unwrap();
    // The same power as a fine table goes another way to its waves.
    let hertz: Vec<f64> =
        (-2500..2500).map(|step| 10f64.powf(peak.log10_f + 1e-3 * f64::from(step))).collect();
    let rows = hertz.iter().zip(p_zeta(&point, &hertz)).map(|(&f, power)| [f, power]).collect();
    let table = Scalar::of(Arc::new(TableSource::new(Quantity::PZeta, rows).unwrap()));
    let mut tabulated = point.clone();
    tabulated.sources = Sources::default().with(Arc::new(table)).unwrap().shaped(&[]).unwrap();
    let log10_f = [-1.0, -0.3, 0.0, 0.3].map(|away| peak.log10_f + away);
    let expected = tabulated.waves(&*SOLVER).unwrap().part(1, &log10_f).unwrap();
    for (found, expected) in solved.waves().part(1, &log10_f).unwrap().into_iter().zip(expected) {
        assert!((found - expected).abs() < 0.02, "{found} and {expected}");
    }
}
