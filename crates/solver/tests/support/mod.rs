//! Reference cases and random points, for the tests and benchmarks of the solver and of the program.
#![allow(dead_code, reason = "each test program uses its own part")]

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::{Extensions, Parameters, PrimordialTable, WTable};
use sagenet_solver::{Engine, Solver};
use serde_json::Value;

/// A line of a file in data/reference.
pub(crate) struct Case {
    pub(crate) point: Parameters,
    pub(crate) extensions: Extensions,
    pub(crate) json: Value,
}

impl Case {
    pub(crate) fn number(&self, key: &str) -> f64 {
        self.json[key].as_f64().unwrap()
    }

    pub(crate) fn numbers(&self, key: &str) -> Vec<f64> {
        self.json[key]
            .as_array()
            .map_or(Vec::new(), |values| values.iter().map(|value| value.as_f64().unwrap()).collect())
    }
}

pub(crate) fn reference_path(name: &str) -> String {
    format!("{}/../../data/reference/{name}.jsonl", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn cases(name: &str) -> Vec<Case> {
    let case = |line: &str| {
        let json: Value = serde_json::from_str(line).unwrap();
        let values = json["params"]
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, value)| (name.as_str(), value.as_f64().unwrap()));
        let rows = |key: &str| serde_json::from_value::<Vec<[f64; 2]>>(json[key].clone()).ok();
        let mut extensions = tables(rows("w_table"), rows("primordial"));
        extensions.neutrino_damping = json["neutrino_damping"] == true;
        Case { point: Parameters::from_names(values).unwrap(), extensions, json }
    };
    std::fs::read_to_string(reference_path(name)).unwrap().lines().map(case).collect()
}

/// The largest difference from CLASS in dex, without and with damping.
pub(crate) fn misses_from_class() -> [(&'static str, f64); 2] {
    let class: Value = serde_json::from_str(include_str!("../../../../data/reference/class.json")).unwrap();
    let column = |key: &str| serde_json::from_value::<Vec<f64>>(class[key].clone()).unwrap();
    let point = point(&[("r", class["params"]["r"].as_f64().unwrap())]);
    [(Extensions::default(), "log10_omega_gw"), (damping(), "log10_omega_gw_damped")].map(
        |(extensions, key)| {
            let found = Solver::new().waves(&point, &extensions).unwrap().sample(&column("log10_f")).unwrap();
            (key, largest_difference(&found.log10_omega_gw, &column(key)))
        },
    )
}

/// The difference in dex at each of stiffGWpy's points from 1e-16 Hz up. They crowd at f_re, so each
/// comes with the hundredths of a decade that it stands for.
pub(crate) fn misses_from_stiffgwpy() -> Vec<(f64, usize)> {
    let mut misses = Vec::new();
    for case in cases("stiffgwpy") {
        let (log10_f, theirs) = (case.numbers("log10_f"), case.numbers("log10_omega_gw"));
        let Ok(found) = Solver::new().sample(&case.point, &log10_f) else { continue };
        for point in (1..log10_f.len()).filter(|&point| log10_f[point] >= -16.0) {
            let width = 0.5 * (log10_f[(point + 1).min(log10_f.len() - 1)] - log10_f[point - 1]);
            let miss = (found.log10_omega_gw[point] - theirs[point]).abs();
            misses.extend(miss.is_finite().then_some((miss, (100.0 * width).ceil() as usize)));
        }
    }
    misses
}

pub(crate) fn tables(w_table: Option<Vec<[f64; 2]>>, primordial: Option<Vec<[f64; 2]>>) -> Extensions {
    let mut extensions = Extensions::default();
    extensions.w_table = w_table.map(|rows| WTable::new(rows).unwrap().into());
    extensions.primordial = primordial.map(|rows| PrimordialTable::new(rows).unwrap().into());
    extensions
}

pub(crate) fn damping() -> Extensions {
    let mut extensions = Extensions::default();
    extensions.neutrino_damping = true;
    extensions
}

pub(crate) fn point(values: &[(&str, f64)]) -> Parameters {
    Parameters::from_names(values.iter().copied()).unwrap()
}

/// A parameter's name, its bounds, and whether it is uniform in the logarithm.
pub(crate) type Bounds = (&'static str, f64, f64, bool);

pub(crate) const PAPER: &[Bounds] = &[
    ("r", 1e-25, 1.0, true),
    ("n_t", -1.0, 6.0, false),
    ("kappa10", 1e-7, 1e3, true),
    ("T_re", 1e-3, 1e7, true),
    ("DN_re", 0.0, 40.0, false),
];

pub(crate) const WIDE: &[Bounds] = &[
    ("r", 1e-40, 1.0, true),
    ("n_t", -1.0, 6.0, false),
    ("kappa10", 1e-27, 1e3, true),
    ("T_re", 1e-3, 1e16, true),
    ("DN_re", 0.0, 40.0, false),
    ("cr", -2.0, 1.0, false),
    ("DN_eff", -1.0, 5.0, false),
    ("Omega_bh2", 0.005, 0.1, false),
    ("Omega_ch2", 0.001, 0.99, false),
    ("H0", 20.0, 100.0, false),
    ("A_s", 5.003e-10, 4.989e-9, true),
];

/// The parameters beyond the paper's, with a tilt that lets most spectra reach the early eras.
pub(crate) const EXTENDED: &[Bounds] = &[
    ("r", 1e-25, 1.0, true),
    ("n_t", -0.5, 0.7, false),
    ("kappa10", 1e-20, 1e3, true),
    ("T_re", 1e-3, 1e12, true),
    ("DN_re", 0.0, 20.0, false),
    ("w_stiff", 1.0 / 3.0, 1.0, false),
    ("w_re", -0.2, 1.0, false),
    ("w_early", -0.2, 1.0, false),
    ("DN_early", 0.0, 12.0, false),
    ("n_t_run", -0.02, 0.01, false),
];

/// Seeded points. Each parameter sits on one of its bounds with the probability `on_a_face`.
pub(crate) fn draws(prior: &[Bounds], count: usize, seed: u64, on_a_face: f64) -> Vec<Parameters> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut value = |&(name, low, high, logarithmic): &Bounds| {
        let share: f64 = random.random();
        let inside = if logarithmic {
            (low.ln() + share * (high.ln() - low.ln())).exp()
        } else {
            low + share * (high - low)
        };
        (
            name,
            if random.random_bool(on_a_face) {
                [low, high][usize::from(share > 0.5)]
            } else {
                inside.clamp(low, high)
            },
        )
    };
    (0..count).map(|_| Parameters::from_names(prior.iter().map(&mut value)).unwrap()).collect()
}

pub(crate) fn largest_difference(left: &[f64], right: &[f64]) -> f64 {
    assert_eq!(left.len(), right.len());
    left.iter()
        .zip(right)
        .map(|(left, right)| (left - right).abs())
        .map(|gap| if gap.is_nan() { f64::INFINITY } else { gap })
        .fold(0.0, f64::max)
}

/// `count` even steps from `from` to `to`, with both ends.
pub(crate) fn evenly(from: f64, to: f64, count: usize) -> Vec<f64> {
    (0..=count).map(|step| from + (to - from) * step as f64 / count as f64).collect()
}

pub(crate) fn percentile(values: &mut [f64], percent: usize) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) * percent / 100]
}
