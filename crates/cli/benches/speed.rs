//! `cargo xtask bench`: times on the paper's prior, errors on the reference cases, and with
//! `--peers PYTHON` the same for the published codes, in the same run.

#[path = "../../solver/tests/support/mod.rs"]
mod support;

use rayon::prelude::*;
use sagenet_cosmology::{Engine, Parameters};
use sagenet_emulator::Emulator;
use sagenet_solver::{Method, Solver};
use serde_json::Value;
use std::{
    hint::black_box,
    process::{Command, Stdio},
    time::{Instant, UNIX_EPOCH},
};
use support::percentile;

/// The peers are timed on fresh draws, of which each turn of each run takes its own 500.
const PEER_POINTS: usize = 7500;

fn microseconds(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64() * 1e6
}

/// The median time of a whole spectrum, one at a time, in the best of three rounds.
fn alone(engine: &dyn Engine, points: &[Parameters]) -> f64 {
    let time = |point| microseconds(|| drop(black_box(engine.spectrum(point))));
    let round = |_| percentile(&mut points.iter().map(time).collect::<Vec<_>>(), 50);
    (0..3).map(round).fold(f64::INFINITY, f64::min)
}

/// The mean time a spectrum in a batch on each number of threads, in the best of seven. They take
/// turns, so that a busy spell on a shared machine slows both alike.
fn in_a_batch(engine: &dyn Engine, points: &[Parameters], threads: [usize; 2]) -> [f64; 2] {
    let pools = threads.map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let batch =
        || points.par_chunks(engine.batch_size()).for_each(|points| drop(black_box(engine.spectra(points))));
    (0..7).fold([f64::INFINITY; 2], |best, _| {
        [0, 1].map(|pool| best[pool].min(microseconds(|| pools[pool].install(batch)) / points.len() as f64))
    })
}

/// The median and 99th percentile of the error in dex from 1e-16 Hz up, after interpolating the curve.
fn errors(engine: &dyn Engine) -> [f64; 2] {
    let mut errors = Vec::new();
    for case in support::cases("converged") {
        let (log10_f, Ok(spectrum)) = (case.numbers("log10_f"), engine.spectrum(&case.point)) else {
            continue;
        };
        let pairs = spectrum.sample(&log10_f).log10_omega_gw.into_iter().zip(case.numbers("log10_omega_gw"));
        errors.extend(
            pairs
                .zip(&log10_f)
                .filter(|(pair, log10_f)| **log10_f >= -16.0 && pair.0.is_finite())
                .map(|(pair, _)| (pair.0 - pair.1).abs()),
        );
    }
    [50, 99].map(|percent| percentile(&mut errors, percent))
}

fn start_up_milliseconds() -> f64 {
    let mut predict = Command::new(env!("CARGO_BIN_EXE_sagenet"));
    predict.args(["predict", "--r", "0.01"]).stdout(Stdio::null());
    percentile(
        &mut (0..50)
            .map(|_| microseconds(|| assert!(predict.status().unwrap().success())) / 1e3)
            .collect::<Vec<_>>(),
        50,
    )
}

/// Each peer's name, median time in each run, and errors.
fn peers(python: &str, points: &[Parameters]) -> Vec<(String, Vec<f64>, [f64; 2])> {
    let as_json = |point: &Parameters| {
        Value::Object(
            point.iter().map(|(parameter, value)| (parameter.name().into(), value.into())).collect(),
        )
    };
    let file = tempfile::NamedTempFile::new().unwrap();
    serde_json::to_writer(&file, &points.iter().map(as_json).collect::<Vec<_>>()).unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers.py");
    let output = Command::new(python)
        .arg(script)
        .arg(file.path())
        .arg(support::reference_path("converged"))
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    assert!(output.status.success(), "the peers did not run");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn main() {
    let (solver, cores) = (Solver::new(), std::thread::available_parallelism().map_or(1, usize::from));
    // A rejected point ends early, so only points with a spectrum are timed.
    let mut points = support::draws(support::PAPER, 60_000, 1, 0.0);
    points.retain(|point| solver.background(point).is_ok());
    let engines: [(&str, &dyn Engine, usize); 4] = [
        ("solver, fast", &solver, 10_000),
        ("solver, diffsol", &solver.with_method(Method::Diffsol), 4 * cores),
        ("compact", &Emulator::compact().unwrap(), points.len()),
        ("lstm", &Emulator::lstm().unwrap(), 96 * cores),
    ];

    println!("Microseconds a spectrum on the paper's prior, and errors in dex on the reference cases\n");
    println!(
        "{:<40}{:>12}{:>14}{:>16}{:>9}{:>11}{:>11}",
        "",
        "alone",
        "batch, 1 core",
        format!("batch, {cores} cores"),
        "scaling",
        "median",
        "99%"
    );
    let [fast, _, compact, lstm] = engines.map(|(name, engine, count)| {
        let points = &points[..count.min(points.len())];
        let (alone, [one, all]) = (alone(engine, points), in_a_batch(engine, points, [1, cores]));
        let [median, p99] = errors(engine);
        println!(
            "{name:<40}{alone:>12.2}{one:>14.2}{all:>16.2}{:>9.2}{median:>11.1e}{p99:>11.1e}",
            one / all
        );
        [alone, one, all]
    });
    let mut ratios = vec![
        ("compact over the solver", fast[0] / compact[0]),
        ("lstm, a batch on all cores over one alone", lstm[0] / lstm[2]),
        ("lstm, a batch on one core over one alone", lstm[0] / lstm[1]),
    ];

    if let Some(python) = std::env::args().skip_while(|argument| argument != "--peers").nth(1) {
        let seed = UNIX_EPOCH.elapsed().unwrap().as_secs();
        let mut fresh = support::draws(support::PAPER, 2 * PEER_POINTS, seed, 0.0);
        fresh.retain(|point| solver.background(point).is_ok());
        let peers = peers(&python, &fresh[..PEER_POINTS]);
        for (name, runs, [median, p99]) in &peers {
            let alone = percentile(&mut runs.clone(), 50);
            println!("{name:<40}{alone:>12.2}{:>39}{median:>11.1e}{p99:>11.1e}", "");
        }
        let fastest = |run: usize, start: &str, end: &str| {
            let chosen = peers.iter().filter(|peer| peer.0.starts_with(start) && peer.0.ends_with(end));
            chosen.map(|peer| peer.1[run]).fold(f64::INFINITY, f64::min)
        };
        let lowest = |start: &str, end: &str, ours: &str| {
            let ratio = |run: usize| fastest(run, start, end) / fastest(run, "Python", ours);
            (0..peers[0].1.len()).map(ratio).fold(f64::INFINITY, f64::min)
        };
        println!("\nEach ratio to a peer is the lowest of three runs, on draws of seed {seed}");
        ratios.extend([
            ("Python: solve over stiffgwpy-fast", lowest("stiffgwpy-fast", "", "solve")),
            (
                "Python: predict over sagenetgw's fastest predict_value",
                lowest("sagenetgw", "predict_value", "compact"),
            ),
            ("Python: a batch on one core over the same", lowest("sagenetgw", "predict_value", "batch")),
            ("Python: predict over sagenetgw's fastest predict", lowest("sagenetgw", "predict", "compact")),
            (
                "Python: lstm over sagenetgw's LSTM, predict_value",
                lowest("sagenetgw, LSTM", "predict_value", "lstm"),
            ),
        ]);
    }
    println!("\nTimes as fast");
    ratios.iter().for_each(|(name, ratio)| println!("  {name:<56}{ratio:>8.1}"));
    println!("\n`sagenet predict` starts and answers in {:.1} ms", start_up_milliseconds());
}
