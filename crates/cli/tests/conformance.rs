//! One suite for both solver methods and both emulators, each with its own tolerance.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use sagenet_cosmology::{Engine, NoSpectrum};
use sagenet_emulator::{Emulator, Instructions};
use sagenet_solver::{Method, Solver};
use support::{Bounds, PAPER, WIDE, cases, draws, evenly, largest_difference, percentile, point};

struct Subject {
    engine: Box<dyn Engine>,
    portable: Box<dyn Engine>,
    prior: &'static [Bounds],
    draws: usize,
    /// The error in dex from 1e-16 Hz up: median, 99th percentile and maximum.
    dex: [f64; 3],
    /// The same below 1e-16 Hz, where the spectrum oscillates.
    dex_below: [f64; 3],
    /// At the 99th percentile: the error in log10 f_max, and in Delta N_eff,GW over (itself + 1e-3).
    log10_f_max: f64,
    delta_neff: f64,
    /// The share of draws whose status may differ from the solver's.
    other_status: f64,
}

fn solver(method: Method, draws: usize, dex: f64) -> Subject {
    let solver = Solver::new().with_method(method);
    Subject {
        engine: Box::new(solver),
        portable: Box::new(solver.with_instructions(Instructions::portable())),
        prior: WIDE,
        draws,
        dex: [dex; 3],
        dex_below: [dex; 3],
        log10_f_max: 1e-4,
        delta_neff: 2e-3,
        other_status: 0.0,
    }
}

fn compact() -> Subject {
    let emulator = Emulator::compact().unwrap();
    Subject {
        portable: Box::new(emulator.clone().with_instructions(Instructions::portable())),
        engine: Box::new(emulator),
        prior: WIDE,
        draws: 2000,
        dex: [2.4e-5, 1.2e-3, 0.01],
        dex_below: [1e-4, 0.012, 0.1],
        log10_f_max: 1e-7,
        delta_neff: 3.6e-3,
        other_status: 0.0,
    }
}

fn lstm() -> Subject {
    let emulator = Emulator::lstm().unwrap();
    Subject {
        portable: Box::new(emulator.clone().with_instructions(Instructions::portable())),
        engine: Box::new(emulator),
        prior: PAPER,
        draws: 1000,
        dex: [0.09, 0.6, 2.8],
        dex_below: [0.1, 0.8, 1.3],
        log10_f_max: 0.48,
        delta_neff: 2.0,
        other_status: 0.012,
    }
}

#[track_caller]
fn assert_within(mut misses: Vec<f64>, dex: [f64; 3]) {
    assert!(misses.len() > 100);
    let found = [50, 99, 100].map(|percent| percentile(&mut misses, percent));
    assert!(found.iter().zip(dex).all(|(found, most)| *found <= most), "{found:?} dex");
}

impl Subject {
    fn matches_the_reference_cases(&self) {
        let mut misses = Vec::new();
        for case in cases("converged").iter().filter(|case| case.json["status"] == "ok").take(self.draws) {
            let log10_f = case.numbers("log10_f");
            let Ok(found) = self.engine.sample(&case.point, &log10_f) else { continue };
            let pairs = found.log10_omega_gw.iter().zip(case.numbers("log10_omega_gw")).zip(log10_f);
            let shared = pairs.filter(|&(_, log10_f)| log10_f >= -16.0 && found.summary.covers(log10_f));
            misses.extend(shared.map(|((found, expected), _)| (found - expected).abs()));
        }
        assert_within(misses, self.dex);
    }

    fn matches_the_other_method_on_fresh_points(&self, judge: Method) {
        let (mut misses, mut cutoffs, mut energies, mut other_status) = (vec![], vec![], vec![], 0.0);
        let (judge, mut misses_below) = (Solver::new().with_method(judge), vec![]);
        for point in draws(
            self.prior,
            self.draws.min(if judge.method() == Method::Fast { usize::MAX } else { 20 }),
            21,
            0.0,
        ) {
            let (exact, found) = match (judge.background(&point), self.engine.sample(&point, &[])) {
                (Ok(exact), Ok(found)) => (exact.summary(), found.summary),
                (exact, found) => {
                    let same = exact.err().map(|reason| reason.status())
                        == found.err().map(|reason| reason.status());
                    other_status += f64::from(!same);
                    continue;
                }
            };
            let compare = |log10_f: Vec<f64>| {
                let [expected, values] = [&judge, &*self.engine]
                    .map(|engine: &dyn Engine| engine.sample(&point, &log10_f).unwrap().log10_omega_gw);
                values.into_iter().zip(expected).map(|(value, expected)| (value - expected).abs())
            };
            misses.extend(compare(evenly(-16.0, exact.log10_f_max.min(found.log10_f_max), 30)));
            misses_below.extend(compare(evenly(exact.log10_f_min.max(found.log10_f_min), -16.0, 20)));
            cutoffs.push((found.log10_f_max - exact.log10_f_max).abs());
            energies.push((found.delta_neff_gw - exact.delta_neff_gw).abs() / (exact.delta_neff_gw + 1e-3));
        }
        assert_within(misses, self.dex);
        assert_within(misses_below, self.dex_below);
        let [cutoff, energy] = [&mut cutoffs, &mut energies].map(|errors| percentile(errors, 99));
        assert!(cutoff <= self.log10_f_max && energy <= self.delta_neff, "{cutoff}, {energy}");
        assert!(other_status <= self.other_status * self.draws as f64, "{other_status}");
    }

    fn curves_are_whole_and_the_same_in_a_batch(&self) {
        let points = draws(self.prior, self.draws / 4, 22, 0.5);
        for (point, outcome) in points.iter().zip(self.engine.spectra(&points)) {
            assert_eq!(outcome, self.engine.spectrum(point), "{point}");
            let spectrum = match outcome {
                Err(NoSpectrum::Rejected { .. } | NoSpectrum::Invalid { .. }) => continue,
                outcome => outcome.unwrap_or_else(|reason| panic!("{point}: {reason}")),
            };
            assert!(spectrum.log10_f().is_sorted_by(|low, high| low < high));
            assert!(spectrum.log10_omega_gw().iter().all(|value| value.is_finite()));
            assert_eq!(spectrum.log10_f().last(), Some(&spectrum.summary().log10_f_max));
        }
    }

    fn samples_keep_their_order_and_stop_at_f_max(&self) {
        let point = point(&[("r", 1e-10), ("n_t", 0.2), ("kappa10", 0.01), ("T_re", 100.0), ("DN_re", 10.0)]);
        let end = self.engine.spectrum(&point).unwrap().summary().log10_f_max;
        let at = [end + 1e-6, -9.0, end - 1e-3, -15.0, -9.0];
        let values = self.engine.sample(&point, &at).unwrap().log10_omega_gw;
        assert!(values[0] == f64::NEG_INFINITY && values[3] < values[1] && values[1] < values[2]);
        assert!((values[1] - values[4]).abs() < 1e-9);
        let portable = self.portable.sample(&point, &at[1..]).unwrap().log10_omega_gw;
        assert!(largest_difference(&values[1..], &portable) < 1e-3 * self.dex[2]);
    }

    fn far_too_much_radiation_is_rejected(&self) {
        let point = point(&[("r", 0.1), ("n_t", 0.5), ("kappa10", 10.0), ("T_re", 1e5), ("DN_re", 10.0)]);
        assert!(matches!(self.engine.spectrum(&point), Err(NoSpectrum::Rejected { .. })));
    }
}

macro_rules! suite {
    ($name:ident, $subject:expr, judged by $judge:expr) => {
        mod $name {
            use super::*;
            suite!($subject; matches_the_reference_cases(), matches_the_other_method_on_fresh_points($judge),
                curves_are_whole_and_the_same_in_a_batch(), samples_keep_their_order_and_stop_at_f_max(),
                far_too_much_radiation_is_rejected());
        }
    };
    ($subject:expr; $($test:ident($($argument:expr)?)),+) => {
        $(#[test] fn $test() { $subject.$test($($argument)?) })+
    };
}

suite!(fast, solver(Method::Fast, 2000, 4e-5), judged by Method::Diffsol);
suite!(diffsol, solver(Method::Diffsol, 20, 4e-5), judged by Method::Fast);
suite!(compact_model, compact(), judged by Method::Fast);
suite!(lstm_model, lstm(), judged by Method::Fast);
