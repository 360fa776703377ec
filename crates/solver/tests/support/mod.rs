//! Reference cases and random points, for the tests and benchmarks of the solver and of the program.
#![allow(dead_code, reason = "each test program uses its own part")]

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use sagenet_cosmology::Parameters;
use serde_json::Value;

/// A line of a file in data/reference.
pub(crate) struct Case {
    pub(crate) point: Parameters,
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
        Case { point: Parameters::from_names(values).unwrap(), json }
    };
    std::fs::read_to_string(reference_path(name)).unwrap().lines().map(case).collect()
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
