//! `sagenet fit`.

use crate::{
    Failure,
    data_flags::DataFlags,
    finder::set_up,
    input::progress_bar,
    point_flags::PointFlags,
    tell,
    without::{leave_out, without_value},
};
use indicatif::HumanCount;
use sagenet_cosmology::Parameter;
use sagenet_files::internal::parse_number;
use sagenet_inference::{
    Derived, Distributions, FitError, FitSpec, ModelSpec, OutputFolder, Posterior, Progress,
};
use sagenet_output::{Existing, WriteError, catch_interrupts, interrupted};
use sagenet_plot::FigureFormat;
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
  sagenet fit --from runs/fit-1 --saturation reject

A flag of the point fixes that parameter, in place of the prior's range.
Exit codes: 1 if the result cannot be written, 2 for input that cannot be read, 3 if the fit has not converged or no draw fits the data.")]
pub(crate) struct FitArguments {
    #[command(flatten)]
    data: DataFlags,
    /// Repeat the fit in this folder. Any other flag changes that one thing
    #[arg(long, value_name = "DIR", help_heading = "Fit")]
    from: Option<PathBuf>,
    /// Leave these of its flags out, such as bbn or binaries. A fixed parameter's name frees it
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', requires = "from", help_heading = "Fit")]
    without: Vec<String>,
    /// The prior; a file is TOML, like data/priors/example.toml, or Cobaya's YAML [default: paper, or a potential's own]
    #[arg(long, value_name = "paper|wide|FILE", help_heading = "Fit")]
    prior: Option<String>,
    /// The source of spectra. An emulator hands the solver what is outside its range [default: compact]
    #[arg(long, value_name = "compact|solver|FILE", help_heading = "Fit")]
    engine: Option<PathBuf>,
    /// The least number of effective samples [default: 6000]
    #[arg(long, value_name = "N", help_heading = "Fit")]
    samples: Option<usize>,
    /// One seed gives one result, on any number of threads [default: 0]
    #[arg(long, value_name = "S", help_heading = "Fit")]
    seed: Option<u64>,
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

impl FitArguments {
    /// An earlier fit's specification, or the default one, with what the flags change.
    fn spec(&self) -> Result<FitSpec, Failure> {
        let mut spec = match &self.from {
            Some(folder) => FitSpec::open(folder)?,
            None => FitSpec::new(ModelSpec::default(), "compact"),
        };
        self.without.iter().try_for_each(|name| leave_out(&mut spec, name))?;
        let given = self.point.spec()?;
        if given.choice.w_re_from_the_potential {
            spec.model.values = without_value(spec.model.values, Parameter::WRe);
        }
        spec.model = spec.model.overridden_by(&given);
        self.point.switches()(&mut spec.model.extensions);
        if let Some(name) = &self.prior {
            spec.prior = Some(Distributions::open(name).map_err(FitError::from)?);
        }
        if !self.omega_at.is_empty() {
            spec.omega_at.clone_from(&self.omega_at);
        }
        self.engine.iter().for_each(|name| spec.set_engine(&name.display().to_string()));
        (spec.samples, spec.seed) = (self.samples.unwrap_or(spec.samples), self.seed.unwrap_or(spec.seed));
        spec.binaries |= self.data.binaries;
        spec.data = self.data.all_data(spec.data)?;
        Ok(spec)
    }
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
    let spec = arguments.spec()?;
    match &arguments.out {
        Some(folder) => OutputFolder::new(folder, Existing::replace_if(arguments.force))?,
        None => OutputFolder::new(&first_free_folder(), Existing::Replace)?,
    };
    let (fit, engine) = set_up(&spec, arguments.from.as_deref(), arguments.engine.as_deref())?;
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
