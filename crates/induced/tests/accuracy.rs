//! The waves against brute force and against the closed form of radiation.

mod common;

use common::{
    Named,
    brute_force::{self, Settings},
    closed_form, h2_omega, lognormal, point_of, solve, worst,
};
use sagenet_cosmology::{
    Background, Quantity, Solved, TableSource, constants::OMEGA_PHOTON_H2, internal::radiation,
};
use sagenet_induced::Scalar;
use sagenet_solver::Solver;
use serde_json::Value;
use std::f64::consts::TAU;

/// Far above the thermal table's end, w is 1/3.
const HOT: [(&str, f64); 1] = [("T_re", 1e19)];
const PEAK_HZ: f64 = 1e3;

fn named(values: &Value) -> Vec<(&str, f64)> {
    values.as_object().unwrap().iter().map(|(name, value)| (name.as_str(), value.as_f64().unwrap())).collect()
}

fn powers_of_ten(values: &Value) -> Vec<f64> {
    values.as_array().unwrap().iter().map(|value| 10f64.powf(value.as_f64().unwrap())).collect()
}

/// A log-normal by brute force, over ours.
fn brute_force_over_ours(shape: [f64; 3], parameters: Named<'_>, hertz: f64, settings: Settings) -> f64 {
    let ([amplitude, f_peak, width], solved) = (shape, lognormal(shape, parameters).unwrap());
    let power =
        |f: f64| amplitude * (-0.5 * ((f / f_peak).ln() / width).powi(2)).exp() / (TAU.sqrt() * width);
    let background = Background::new(&solved.point().parameters).unwrap();
    brute_force::h2_omega(&background, &power, hertz, settings) / h2_omega(&solved, &[hertz])[0]
}

/// Each case's name, and the ratio of ours to the reference at each frequency.
fn reference_ratios(has_stiff_fluid: bool) -> Vec<(String, Vec<f64>)> {
    let cases = include_str!("../../../data/reference/induced.jsonl")
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap());
    let ratios = |case: Value| {
        let solved =
            solve(case["scalar"].as_str().unwrap(), &named(&case["shape"]), &named(&case["params"])).unwrap();
        let both = h2_omega(&solved, &powers_of_ten(&case["log10_f"]))
            .into_iter()
            .zip(powers_of_ten(&case["log10_omega_induced"]));
        (
            case["name"].as_str().unwrap().into(),
            both.map(|(ours, theirs)| ours / (theirs * solved.point().h2())).collect(),
        )
    };
    cases.filter(|case| case["params"].get("kappa10").is_some() == has_stiff_fluid).map(ratios).collect()
}

const CONVERGED: Settings = Settings { start: 0.05, obeys_poisson: true, end: 600.0, highest_s: 2.6 };

#[test]
fn the_reference_cases_without_a_stiff_fluid_are_met_to_a_percent_but_for_one_value() {
    let all = reference_ratios(false);
    let misses: Vec<(&str, usize)> = (all.iter())
        .flat_map(|(name, ratios)| {
            (0..ratios.len())
                .filter(|&place| (ratios[place] - 1.0).abs() > 0.01)
                .map(|place| (name.as_str(), place))
        })
        .collect();
    assert_eq!((all.len(), misses), (25, vec![("electroweak-lognormal-0.5", 6)]));
    // The reference is 1.1% above us there, and brute force sides with us.
    let ratio = brute_force_over_ours(
        [1e-4, 4e-6, 0.5],
        &[],
        8.8e-6,
        Settings { end: 1000.0, highest_s: 3.5, ..CONVERGED },
    );
    assert!((0.992..1.003).contains(&ratio), "{ratio}");
}

#[test]
fn brute_force_agrees_with_a_stiff_fluid_and_between_the_kernels_histories() {
    let cases: [([f64; 3], Named<'_>, f64, f64); 5] = [
        ([1e-4, 1e-4, 0.25], &[("kappa10", 1e-7)], 2.2e-4, 2.6),
        ([1e-4, 3e-8, 0.25], &[("kappa10", 1.5e-3)], 4.5e-8, 2.8),
        ([1e-4, 3e-8, 0.12], &[("kappa10", 3.2e-3), ("DN_eff", 0.8)], 1e-8, 9.0),
        ([1e-4, 4e-8, 0.25], &[("kappa10", 0.07), ("w_stiff", 0.8)], 3e-8, 5.5),
        ([1e-4, 5e-8, 0.15], &[("DN_eff", -0.6)], 2e-8, 8.0),
    ];
    for (shape, parameters, hertz, highest_s) in cases {
        let end = if highest_s > 3.0 { 200.0 } else { 1200.0 };
        let ratio = brute_force_over_ours(shape, parameters, hertz, Settings { end, highest_s, ..CONVERGED });
        println!("{parameters:?}: {ratio:.4}");
        assert!((ratio - 1.0).abs() < 0.012, "{parameters:?}: {ratio}");
    }
}

/// The reference's cases with a stiff fluid lie up to 10% below us. Brute force does the same if Phi starts from its limit far
/// outside the horizon, and comes to us as the root of the starting time.
#[test]
fn the_reference_with_a_stiff_fluid_holds_an_error_of_its_start() {
    let from = |start: f64| {
        let settings = Settings { start, obeys_poisson: false, end: 300.0, highest_s: 2.6 };
        brute_force_over_ours([1e-4, 1e-4, 0.25], &[("kappa10", 1e-7)], 2.2e-4, settings)
    };
    let (late, early) = (from(0.032), from(0.008));
    let all = reference_ratios(true);
    let reference = 1.0 / all.iter().find(|case| case.0 == "kination-lognormal-0.25").unwrap().1[6];
    assert!((early / reference - 1.0).abs() < 0.02, "{early}, {reference}");
    assert!((early * early / late - 1.0).abs() < 0.015, "{early}, {late}");
}

/// The worst error at these ln(f / f_peak), where the waves are within `depth` of their peak. The power is in ln(p / f_peak).
fn against_the_closed_form(
    solved: &Solved,
    power: &dyn Fn(f64) -> f64,
    highest: f64,
    places: &[f64],
    depth: f64,
) -> f64 {
    let today = OMEGA_PHOTON_H2 * radiation(-60.0).0;
    let all: Vec<[f64; 2]> =
        places.iter().map(|&at| [at, today * closed_form::omega(power, at, highest)]).collect();
    let top = all.iter().map(|one| one[1]).fold(0.0, f64::max);
    let (hertz, expected): (Vec<f64>, Vec<f64>) = all
        .iter()
        .filter(|[at, value]| *at < 0.0 || *value > depth * top)
        .map(|[at, value]| (PEAK_HZ * at.exp(), value))
        .unzip();
    worst(&h2_omega(solved, &hertz), &expected)
}

const PLACES: [f64; 20] = [
    -9.21, -7.0, -5.1, -4.2, -3.3, -2.6, -2.0, -1.4, -0.9, -0.5, -0.27, -0.2, -0.13, 0.02, 0.1, 0.144, 0.2,
    0.29, 0.42, 0.6,
];

#[test]
fn a_lognormal_of_any_width_follows_the_closed_form() {
    for width in [0.05, 0.07, 0.094, 0.13, 0.2, 0.37, 0.41, 0.7, 1.0, 2.2, 5.0] {
        let power = |x: f64| 0.01 * (-0.5 * (x / width).powi(2)).exp() / (TAU.sqrt() * width);
        let above = (1..9).map(|step| (0.6 + 0.55 * width * f64::from(step)).min(15.0));
        let places: Vec<f64> = PLACES.into_iter().chain(above).collect();
        let error = against_the_closed_form(
            &lognormal([0.01, PEAK_HZ, width], &HOT).unwrap(),
            &power,
            (8.0 * width).min(25.0),
            &places,
            1e-8,
        );
        println!("width {width}: {error:.4}");
        assert!(error < 0.01, "width {width}: {error}");
    }
}

#[test]
fn broken_power_laws_follow_the_closed_form() {
    for (rise, fall) in [(4.0, 2.0), (1.0, 0.5), (3.0, 6.0), (30.0, 1.0)] {
        let power = |x: f64| 0.01 * (rise + fall) / (fall * (-rise * x).exp() + rise * (fall * x).exp());
        let solved =
            solve("broken", &[("A_zeta", 0.01), ("f_peak", PEAK_HZ), ("rise", rise), ("fall", fall)], &HOT)
                .unwrap();
        let error =
            against_the_closed_form(&solved, &power, 12.0, &[&PLACES[..], &[1.0, 2.0, 4.0]].concat(), 1e-12);
        assert!(error < 0.01, "{rise}, {fall}: {error}");
    }
}

#[test]
fn a_box_follows_the_closed_form() {
    for half in [0.1, 0.35, 2.0f64] {
        let shape = [("A_zeta", 0.01), ("f_low", PEAK_HZ * (-half).exp()), ("f_high", PEAK_HZ * half.exp())];
        // A step this soft is sharp to the lattice, and smooth to the closed form's quadrature.
        let power = |x: f64| 0.01 * (0.5 + 0.5 * ((half - x.abs()) / 1e-4).tanh());
        let error =
            against_the_closed_form(&solve("box", &shape, &HOT).unwrap(), &power, half + 0.1, &PLACES, 1e-3);
        assert!(error < if half < 0.2 { 0.015 } else { 0.005 }, "{half}: {error}");
    }
}

#[test]
fn a_formula_in_f_or_k_and_a_table_give_what_the_named_shape_does() {
    let hertz: Vec<f64> = (-40..8).map(|step| 3e-8 * (0.1 * f64::from(step)).exp()).collect();
    for width in [0.06, 0.3, 1.5] {
        let (shape, k_peak) =
            ([("A", 0.01), ("w", width)], 3e-8 / sagenet_cosmology::constants::HZ_PER_INVERSE_MPC);
        let expected = h2_omega(&lognormal([0.01, 3e-8, width], &[]).unwrap(), &hertz);
        for ratio in ["f/3e-8".into(), format!("k/{k_peak}")] {
            let solved =
                solve(&format!("A/(sqrt(2*pi)*w)*exp(-ln({ratio})^2/(2*w^2))"), &shape, &[]).unwrap();
            assert!(
                worst(&h2_omega(&solved, &hertz), &expected) < 0.01,
                "{ratio}, {width} {}",
                worst(&h2_omega(&solved, &hertz), &expected)
            );
        }
        let row = |x: f64| [3e-8 * (x * width).exp(), 0.01 * (-0.5 * x * x).exp() / (TAU.sqrt() * width)];
        let table =
            TableSource::new(Quantity::PZeta, (-160..=140).map(|step| row(0.05 * f64::from(step))).collect())
                .unwrap();
        let solved =
            point_of(Scalar::of(std::sync::Arc::new(table)), &[], &[]).solved(&Solver::new()).unwrap();
        assert!(
            worst(&h2_omega(&solved, &hertz), &expected) < 0.01,
            "a table, {width} {}",
            worst(&h2_omega(&solved, &hertz), &expected)
        );
    }
}

#[test]
fn the_black_holes_are_those_of_pbhstat() {
    for (shape, expected) in
        [([0.008, 1e-7, 0.5], 2.556), ([0.012, 1e-7, 1.0], 0.2709), ([0.004, 3e-3, 0.5], 9.35e-5)]
    {
        let found = lognormal(shape, &[]).unwrap().waves().value("f_pbh").unwrap();
        assert!((found / expected - 1.0).abs() < 2e-3, "{shape:?}: {found}");
    }
}
