//! `sagenet report`.

use crate::{Failure, finder::set_up, fit::Format, input::progress_bar, tell};
use indicatif::HumanCount;
use sagenet_inference::{FitSpec, Posterior, Questions, Report};
use sagenet_output::{Existing, catch_interrupts, interrupted};
use sagenet_plot::FigureFile;
use std::{
    io::{self, Write},
    path::PathBuf,
};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet report runs/fit-1 --profile n_t --priors

Exit codes: 2 for a folder or data that cannot be read, 3 if the fit has not converged.")]
pub(crate) struct ReportArguments {
    /// A fit's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Give the profile likelihood of these sampled parameters, or of all
    #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
    profile: Vec<String>,
    /// Show how each interval and ln Z move when a range of the prior is halved and doubled
    #[arg(long)]
    priors: bool,
    /// Draw the profiles here, as .svg, .pdf or .png [default: DIR/profiles.svg, which is replaced]
    #[arg(long, value_name = "FILE", requires = "profile")]
    plot: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long)]
    force: bool,
    /// How to print the report
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

fn report(arguments: &ReportArguments, posterior: &Posterior) -> Result<Report, Failure> {
    let (fit, engine) = set_up(&FitSpec::open(&arguments.folder)?, Some(&arguments.folder))?;
    let mut questions = Questions::default();
    (questions.profiles, questions.priors) = (arguments.profile.clone(), arguments.priors);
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
    let named =
        arguments.plot.as_ref().map(|path| FigureFile::new(path, Existing::replace_if(arguments.force)));
    let named = named.transpose()?;
    let report = report(arguments, &posterior)?;
    let text =
        if arguments.format == Format::Json { report.to_json().to_string() } else { report.to_string() };
    writeln!(io::stdout(), "{text}")?;
    if let Some(figure) = report.profile_figure() {
        let path = arguments.plot.clone().unwrap_or(arguments.folder.join("profiles.svg"));
        match named.map_or_else(|| FigureFile::new(&path, Existing::Replace), Ok) {
            Ok(file) => file
                .save(&figure)
                .map(|()| tell("note", format!("the profiles are drawn in {}", path.display())))?,
            // Another user's folder may be read-only.
            Err(cause) => tell("warning", format!("{cause}. --plot draws the profiles elsewhere")),
        }
    }
    Ok(posterior.has_converged())
}
