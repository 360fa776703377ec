//! The `sagenet` program: reads points, and prints their spectra and histories.

mod arguments;
mod failure;
mod point_flags;
mod stream;

mod history;
mod spectra;

mod output;

use arguments::{Arguments, Command};
use clap::Parser;
use failure::Failure;
use sagenet_emulator::Emulator;
use sagenet_solver::Solver;
use std::{
    io::{self, Write},
    process::ExitCode,
};

/// The exit code when the only point has no spectrum.
const NOT_OK: u8 = 3;

/// Returns whether all is well: false if a lone point has no spectrum.
fn run(command: Command) -> Result<bool, Failure> {
    match command {
        Command::Solve { method, tolerance, max_points, common } => {
            let solver = Solver::new()
                .with_method(method)
                .with_tolerance_dex(tolerance)?
                .with_max_points(max_points)?;
            spectra::run(&solver, &format!("solver, {method} method"), &common)
        }
        Command::Predict { model, common } => spectra::run(
            &Emulator::named_or_file(&model)?,
            &format!("emulator, {}", model.display()),
            &common,
        ),
        Command::History { common } => history::run(&common),
    }
}

/// A line on standard error. If that is closed, there is nobody to tell.
fn tell(kind: &str, message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{kind}: {message}").ok();
}

fn main() -> ExitCode {
    match run(Arguments::parse().command) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(NOT_OK),
        // The reader has all it wants, as with `| head`.
        Err(Failure::Output(cause)) if cause.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
        Err(failure) => {
            tell("error", &failure);
            ExitCode::from(failure.exit_code())
        }
    }
}
