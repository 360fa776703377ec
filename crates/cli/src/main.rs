//! The `sagenet` program: reads points, and prints their spectra, histories and SNRs; or fits data.

mod arguments;
mod built_in_flags;
mod common_flags;
mod data_flags;
mod detector_flags;
mod failure;
mod finder;
mod input;
mod point_flags;
mod stream;
mod without;

mod compare;
mod data;
mod fit;
mod history;
mod map;
mod report;
mod snr;
mod spectra;

mod figures;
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

/// The exit code when the only point has no spectrum, or a fit has not converged.
const NOT_OK: u8 = 3;

/// Returns whether all is well: see [`NOT_OK`].
fn run(command: Command) -> Result<bool, Failure> {
    match command {
        Command::Solve { method, tolerance, max_points, p_zeta, common, drawn } => {
            let solver = Solver::new()
                .with_method(method)
                .with_tolerance_dex(tolerance)?
                .with_max_points(max_points)?;
            spectra::run(&solver, &format!("solver, {method} method"), p_zeta, &common, &drawn)
        }
        Command::Predict { model, common, drawn } => spectra::run(
            &Emulator::named_or_file(&model)?,
            &format!("emulator, {}", model.display()),
            false,
            &common,
            &drawn,
        ),
        Command::History { common } => history::run(&common),
        Command::Snr { common, detectors } => snr::run(&common, &detectors),
        Command::Map(arguments) => map::run(&arguments),
        Command::Fit(arguments) => fit::run(&arguments),
        Command::Report(arguments) => report::run(&arguments),
        Command::Compare(arguments) => compare::run(&arguments),
        Command::Data { names } => data::run(&names),
    }
}

/// A line on standard error. If that is closed, there is nobody to tell.
fn tell(kind: &str, message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{kind}: {message}").ok();
}

/// Says what was read of a table.
fn tell_of(remarks: &sagenet_files::internal::Remarks) {
    remarks.lines().for_each(|(kind, line)| tell(kind, line));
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
