//! `cargo xtask`: builds and starts the workspace's programs, tests and lints. It computes nothing.

mod bench;
mod checks;
mod explorer;
mod manual;
mod platforms;
mod process;
mod programs;
mod wheel;

use process::Failure;
use std::{ffi::OsString, process::ExitCode};

const USAGE: &str = "\
Usage: cargo xtask COMMAND [OPTIONS]

Data (each takes --help)
  fit        Fit real or mock data: the posterior, its evidence and figures
  report     The best point of a fit, its profiles and the prior's part
  compare    Set finished fits side by side, with their Bayes factors
  data       List the public data, or fetch some ahead of a fit
  snr        The signal-to-noise ratio in planned detectors
  map        What detectors reach and data exclude, over two numbers

Spectra (each takes --help)
  predict    Emulate Omega_GW(f) with a neural network
  solve      Solve it exactly
  history    Follow a point from the end of inflation to today

The browser
  explorer       Build the page with sliders, as target/explorer/index.html
  test-explorer  Lint it, and test it in Chromium and Firefox

Your own emulator (each takes --help)
  gen-data   Solve a Latin hypercube over a prior, into HDF5
  train      Train an emulator on that data set
  evaluate   Score an emulator against the solver

The project
  pipeline   Run the whole chain at small size, under target/pipeline
  bench      Measure speed and accuracy
               --peers        against the published codes too
               --data FOLDER  fit nanograv15/ and C_O1_O2_O3.dat in that folder
               --ultranest    with both, time UltraNest on that fit, for minutes
               --device NAME  instead, time training on gpu, cuda or ndarray against the CPU
               --explorer     instead, time the page in Chromium
  test       Run the Rust and Python tests
  lint       Run rustfmt, clippy, rustdoc, ruff and mypy
  docs       Build the manual as a site, in target/site
  figures    Draw the manual's figures again. It needs --data FOLDER, as for bench
  wheel      Build and check a manylinux2014 wheel, in target/dist

Other hardware and systems, which take long
  test-gpu       Test training through wgpu, on a card or on Mesa's software device
  test-arm       Test the libraries on aarch64, under QEMU
  check-systems  Type-check the program and the Python bindings for macOS and Windows

Example:
  cargo xtask predict --r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01";

fn run(arguments: &[OsString]) -> Result<(), Failure> {
    let Some((command, options)) = arguments.split_first() else {
        return Err(Failure::usage(format!("no command is given\n\n{USAGE}")));
    };
    match (&*command.to_string_lossy(), options) {
        ("predict" | "solve" | "history" | "snr" | "map" | "fit" | "report" | "compare" | "data", _) => {
            programs::become_program("sagenet", arguments)
        }
        (name @ ("gen-data" | "train" | "evaluate"), _) => {
            programs::become_program(&format!("sagenet-{name}"), options)
        }
        ("pipeline", []) => programs::pipeline(),
        ("wheel", []) => wheel::manylinux(),
        ("test", []) => checks::test(),
        ("lint", []) => checks::lint(),
        ("docs", []) => manual::site(),
        ("figures", [flag, folder]) if flag == "--data" => manual::figures(folder.as_ref()),
        ("explorer", []) => explorer::build(),
        ("test-explorer", []) => explorer::test(),
        ("bench", [flag]) if flag == "--explorer" => explorer::bench(),
        ("test-gpu", []) => platforms::test_gpu(),
        ("check-systems", []) => platforms::check_systems(),
        _ if arguments.iter().any(|word| word == "--help" || word == "-h" || word == "help") => {
            println!("{USAGE}");
            Ok(())
        }
        ("test-arm", _) => platforms::test_arm(options),
        ("bench", [flag, device]) if flag == "--device" => programs::bench_device(&device.to_string_lossy()),
        ("bench", _) => bench::bench(options),
        _ => Err(Failure::usage(format!("cannot understand {arguments:?}\n\n{USAGE}"))),
    }
}

fn main() -> ExitCode {
    let Err(failure) = run(&std::env::args_os().skip(1).collect::<Vec<_>>()) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {}", failure.message);
    ExitCode::from(failure.code)
}
