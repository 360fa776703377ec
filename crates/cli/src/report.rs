//! `sagenet report`.

use crate::{Failure, finder::set_up, fit::Format, input::progress_bar};
use indicatif::HumanCount;
use sagenet_inference::{FitSpec, Posterior, Questions, Report};
use sagenet_output::{catch_interrupts, interrupted};
use std::{
    io::{self, Write},
    path::PathBuf,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet report runs/fit-1

Exit codes: 2 for a folder or data that cannot be read, 3 if the fit has not converged.")]
pub(crate) struct ReportArguments {
    /// A fit's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// How to print the report
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn report(arguments: &ReportArguments, posterior: &Posterior) -> Result<Report, Failure> {
    let (fit, engine) = set_up(&FitSpec::open(&arguments.folder)?, Some(&arguments.folder))?;
    let questions = Questions::default();
    catch_interrupts();
    let bar = progress_bar(None);
    let fit = fit.with_threads(arguments.threads.map_or(0, usize::from));
    Ok(fit.report(&*engine, posterior, &questions, |evaluations| {
        bar.set_message(format!("{} spectra", HumanCount(evaluations as u64)));
        !interrupted()
    })?)
}

/// Returns whether the fit has converged.
pub(crate) fn run(arguments: &ReportArguments) -> Result<bool, Failure> {
    let posterior = Posterior::open(&arguments.folder)?;
    let report = report(arguments, &posterior)?;
    let text =
        if arguments.format == Format::Json { report.to_json().to_string() } else { report.to_string() };
    writeln!(io::stdout(), "{text}")?;
    Ok(posterior.has_converged())
}
