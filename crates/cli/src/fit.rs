//! `sagenet fit`.

use crate::{Failure, data_flags::DataFlags, input::progress_bar, point_flags::PointFlags, tell};
use indicatif::HumanCount;
use sagenet_cosmology::{Engine, Fallback};
use sagenet_emulator::Emulator;
use sagenet_files::internal::parse_number;
use sagenet_inference::{Derived, Distributions, Fit, FitError, FitSpec, OutputFolder, Posterior, Progress};
use sagenet_output::{Existing, WriteError, catch_interrupts, interrupted};
use sagenet_plot::FigureFormat;
use sagenet_solver::Solver;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// A summary that fits a screen
    Table,
    /// One object
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet fit --pta ng15 --lvk o4a --cbc --planck --bmodes --bbn
  sagenet fit --potential t-model --planck --bmodes --bbn
  sagenet fit --inject point.yml --detector lisa --detector et --marginalise

A flag of the point fixes that parameter, in place of the prior's range.
Exit codes: 1 if the result cannot be written, 2 for input that cannot be read, 3 if the fit has not converged or no draw fits the data.")]
pub(crate) struct FitArguments {
    #[command(flatten)]
    data: DataFlags,
    /// The prior; a file is TOML, like data/priors/example.toml, or Cobaya's YAML [default: paper, or a potential's own]
    #[arg(long, value_name = "paper|wide|FILE", help_heading = "Fit")]
    prior: Option<String>,
    /// The source of spectra. An emulator hands the solver what is outside its range
    #[arg(long, default_value = "compact", value_name = "compact|solver|FILE", help_heading = "Fit")]
    engine: PathBuf,
    /// The least number of effective samples
    #[arg(long, default_value_t = Fit::DEFAULT_SAMPLES, value_name = "N", help_heading = "Fit")]
    samples: usize,
    /// One seed gives one result, on any number of threads
    #[arg(long, default_value_t = 0, value_name = "S", help_heading = "Fit")]
    seed: u64,
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Fit")]
    threads: Option<u16>,
    /// The folder for the chain, the summary and the figures [default: runs/fit-N, the first that is free]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    out: Option<PathBuf>,
    /// Report Omega_GW at these frequencies in Hz, as derived numbers
    #[arg(long, value_name = "HZ,...", value_delimiter = ',', value_parser = omega_at, help_heading = "Output")]
    omega_at: Vec<f64>,
    /// Write the figures in these formats too, beside SVG
    #[arg(long, value_name = "pdf|png,...", value_delimiter = ',', value_parser = figure_format, help_heading = "Output")]
    figures: Vec<FigureFormat>,
    /// Replace a fit that is there
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// How to print the summary
    #[arg(long, value_enum, default_value = "table", help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    point: PointFlags,
}

fn omega_at(text: &str) -> Result<f64, String> {
    let hertz = parse_number(text).ok_or("write frequencies in Hz, like 1e-8,25")?;
    Derived::omega_at(hertz).map(|_| hertz).map_err(|error| error.to_string())
}

fn figure_format(text: &str) -> Result<FigureFormat, &'static str> {
    FigureFormat::of_ending(text).ok_or("give pdf, png or svg")
}

/// `solver`, or an emulator that hands the solver what is outside its range.
pub(crate) fn engine_named(name: &Path) -> Result<Box<dyn Engine>, Failure> {
    if name == Path::new("solver") {
        return Ok(Box::new(Solver::new()));
    }
    Ok(Box::new(Fallback::new(Emulator::named_or_file(name)?, Solver::new())))
}

fn first_free_folder() -> PathBuf {
    let mut folders = (1u32..).map(|number| PathBuf::from(format!("runs/fit-{number}")));
    folders.find(|folder| folder.symlink_metadata().is_err()).unwrap_or_default()
}

/// Returns the folder. Fits that run side by side get one each.
fn save(posterior: &Posterior, arguments: &FitArguments) -> Result<PathBuf, FitError> {
    let save_in = |folder: &Path, existing: Existing| {
        let folder = OutputFolder::new(folder, existing)?;
        arguments.figures.iter().copied().fold(folder, OutputFolder::with_figures).save(posterior)
    };
    if let Some(folder) = &arguments.out {
        save_in(folder, Existing::replace_if(arguments.force))?;
        return Ok(folder.clone());
    }
    loop {
        let folder = first_free_folder();
        match save_in(&folder, Existing::Keep) {
            Err(FitError::Write(WriteError::Exists { .. })) => {}
            outcome => return outcome.map(|()| folder),
        }
    }
}

/// Returns whether the fit has converged.
pub(crate) fn run(arguments: &FitArguments) -> Result<bool, Failure> {
    let mut spec = FitSpec::new(arguments.point.spec()?, &arguments.engine.display().to_string());
    match &arguments.out {
        Some(folder) => OutputFolder::new(folder, Existing::replace_if(arguments.force))?,
        None => OutputFolder::new(&first_free_folder(), Existing::Replace)?,
    };
    spec.prior = arguments.prior.as_deref().map(Distributions::open).transpose().map_err(FitError::from)?;
    (spec.binaries, spec.omega_at) = (arguments.data.binaries, arguments.omega_at.clone());
    (spec.samples, spec.seed) = (arguments.samples, arguments.seed);
    // A fault in the model must show before any data are fetched.
    let ((prior, model), engine) = (spec.prior_and_model()?, engine_named(&arguments.engine)?);
    let fit = spec.fit_of(prior, model, arguments.data.data_sets(&*engine)?)?;
    let fit = fit.with_threads(arguments.threads.map_or(0, usize::from));

    catch_interrupts();
    fit.notes().iter().for_each(|note| tell("note", note));
    let bar = progress_bar(None);
    let outcome = fit.run(&*engine, |Progress { evaluations, prior_share, effective_samples, .. }| {
        let stage = if effective_samples > 0.0 {
            format!("{effective_samples:.0} effective samples")
        } else {
            format!("narrowed to {prior_share:.1e} of the prior")
        };
        bar.set_message(format!("{} spectra, {stage}", HumanCount(evaluations as u64)));
        !interrupted()
    });
    bar.finish_and_clear();
    let posterior = outcome?;

    // Each of the two is tried whatever becomes of the other, so that the result is not lost.
    let text = if arguments.format == Format::Json {
        posterior.to_json().to_string()
    } else {
        posterior.to_string()
    };
    let printed = writeln!(io::stdout(), "{text}").map_err(Failure::Output);
    let folder = save(&posterior, arguments)?;
    posterior
        .warnings()
        .iter()
        .filter(|_| arguments.format == Format::Json)
        .for_each(|warning| tell("warning", warning));
    let plane = if spec.model.choice.potential.is_some() { ", ns_r.svg" } else { "" };
    tell(
        "note",
        format!(
            "the chain, summary.json, corner.svg{plane}, spectrum.svg and overview.svg are in {}",
            folder.display()
        ),
    );
    printed.map(|()| posterior.has_converged())
}
