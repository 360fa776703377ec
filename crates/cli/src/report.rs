//! `sagenet report`.

use crate::{Failure, finder::set_up, input::progress_bar, tell};
use indicatif::HumanCount;
use sagenet_inference::{FitSpec, Posterior, Questions, Report};
use sagenet_output::{Existing, catch_interrupts, interrupted};
use sagenet_plot::FigureFile;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Tables for the screen
    Table,
    /// One object
    Json,
    /// A table for a paper
    Latex,
    /// The papers that that table cites
    Bibtex,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet report runs/fit-1 --profile n_t --priors
  sagenet report runs/fit-1 runs/fit-2 --format latex

Exit codes: 2 for a folder or data that cannot be read, 3 if the fit has not converged.")]
pub(crate) struct ReportArguments {
    /// A fit's folder. LaTeX and BibTeX take several
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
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

fn report(arguments: &ReportArguments, folder: &Path, posterior: &Posterior) -> Result<Report, Failure> {
    let (fit, engine) = set_up(&FitSpec::open(folder)?, Some(folder), None)?;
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

/// What needs no data: a table of these fits, or their papers.
fn print_for_a_paper(arguments: &ReportArguments, posteriors: &[Posterior]) -> Result<(), Failure> {
    let names = arguments
        .folders
        .iter()
        .map(|folder| folder.file_name().unwrap_or(folder.as_os_str()).display().to_string());
    let text = match arguments.format {
        Format::Bibtex => Posterior::bibtex(&posteriors.iter().collect::<Vec<_>>()),
        _ => Posterior::latex_table(&names.zip(posteriors).collect::<Vec<_>>()),
    };
    for (folder, posterior) in arguments.folders.iter().zip(posteriors) {
        posterior.lacks().iter().for_each(|what| tell("note", format!("{} lacks {what}", folder.display())));
        posterior
            .warnings()
            .iter()
            .for_each(|warning| tell("warning", format!("{}: {warning}", folder.display())));
    }
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// As far as a report can go without the fit's likelihood.
fn print_summary(arguments: &ReportArguments, posterior: &Posterior) -> Result<(), Failure> {
    if let Err(reason) = FitSpec::open(&arguments.folders[0]) {
        tell("warning", format!("there is no best fit, only the summary. {reason}"));
    }
    let mut summary = posterior.to_json();
    (summary["best"], summary["lacks"]) = (serde_json::Value::Null, posterior.lacks().into());
    let text = if arguments.format == Format::Json { summary.to_string() } else { posterior.to_string() };
    Ok(writeln!(io::stdout(), "{text}")?)
}

/// Returns whether every fit has converged.
pub(crate) fn run(arguments: &ReportArguments) -> Result<bool, Failure> {
    let posteriors: Vec<_> =
        arguments.folders.iter().map(|folder| Posterior::open(folder)).collect::<Result<_, _>>()?;
    if arguments.priors && arguments.format == Format::Latex {
        return Err(Failure::Usage(
            "the table for a paper has no other priors: leave --priors out, or the format".into(),
        ));
    }
    let (asks_more, first) = (arguments.priors || !arguments.profile.is_empty(), &posteriors[0]);
    let lacks_its_data = first.specification().is_none() || !first.functions().is_empty();
    match (arguments.format, posteriors.len(), asks_more) {
        (Format::Latex, 1, false) if lacks_its_data => print_for_a_paper(arguments, &posteriors)?,
        (Format::Table | Format::Json, 1, false) if lacks_its_data => print_summary(arguments, first)?,
        (Format::Table | Format::Json | Format::Latex, 1, _) => {
            print_report(arguments, &arguments.folders[0], first)?
        }
        (Format::Latex | Format::Bibtex, _, false) => print_for_a_paper(arguments, &posteriors)?,
        (Format::Bibtex, 1, true) => {
            return Err(Failure::Usage("BibTeX has no profiles or priors: leave those flags out".into()));
        }
        _ => {
            let problem = "several fits share only a table for a paper: give one folder, or --format latex and no other flag";
            return Err(Failure::Usage(problem.into()));
        }
    }
    Ok(posteriors.iter().all(Posterior::has_converged))
}

fn print_report(arguments: &ReportArguments, folder: &Path, posterior: &Posterior) -> Result<(), Failure> {
    let named =
        arguments.plot.as_ref().map(|path| FigureFile::new(path, Existing::replace_if(arguments.force)));
    let named = named.transpose()?;
    let report = report(arguments, folder, posterior)?;
    let text = match arguments.format {
        Format::Json => report.to_json().to_string(),
        Format::Latex => report.to_latex(),
        _ => report.to_string(),
    };
    report
        .warnings
        .iter()
        .filter(|_| arguments.format != Format::Table)
        .for_each(|warning| tell("warning", warning));
    writeln!(io::stdout(), "{text}")?;
    if let Some(figure) = report.profile_figure() {
        let path = arguments.plot.clone().unwrap_or(folder.join("profiles.svg"));
        match named.map_or_else(|| FigureFile::new(&path, Existing::Replace), Ok) {
            Ok(file) => file
                .save(&figure)
                .map(|()| tell("note", format!("the profiles are drawn in {}", path.display())))?,
            // Another user's folder may be read-only.
            Err(cause) => tell("warning", format!("{cause}. --plot draws the profiles elsewhere")),
        }
    }
    Ok(())
}
