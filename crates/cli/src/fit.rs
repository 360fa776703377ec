//! `sagenet fit`.

use crate::{
    Failure,
    detector_flags::DetectorFlags,
    input::{progress_bar, tell_of_file},
    point_flags::PointFlags,
    tell,
};
use indicatif::HumanCount;
use sagenet_cosmology::{Engine, Extensions, Fallback, ParametersBuilder};
use sagenet_emulator::Emulator;
use sagenet_files::{Existing, PointReader, internal::parse_number};
use sagenet_inference::{Fit, FitError, OutputFolder, Posterior, Prior, Progress};
use sagenet_observations::{Bbn, FreeSpectrum, Likelihood, Lvk, Mock, Neff, ObservationError, Pta};
use sagenet_output::{WriteError, catch_interrupts, interrupted};
use sagenet_solver::Solver;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A summary that fits a screen
    Table,
    /// One object
    Json,
}

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  sagenet fit --pta nanograv15 --lvk C_O1_O2_O3.dat --neff
  sagenet fit --inject point.yml --detector lisa --detector et

A flag of the point fixes that parameter, in place of the prior's range.
Exit codes: 1 if the result cannot be written, 2 for input that cannot be read, 3 if the fit has not converged or no draw fits the data.")]
pub(crate) struct FitArguments {
    /// A pulsar-timing array's free spectrum, as a Ceffyl folder
    #[arg(long, value_name = "FOLDER", help_heading = "Data")]
    pta: Option<PathBuf>,
    /// How many of its lowest frequencies count
    #[arg(long, default_value_t = Pta::DEFAULT_BINS, value_name = "N", requires = "pta", help_heading = "Data")]
    bins: usize,
    /// Hold its densities level below this [default: where they begin]
    #[arg(
        long,
        value_name = "LOG10_RHO",
        allow_hyphen_values = true,
        requires = "pta",
        help_heading = "Data"
    )]
    pta_floor: Option<f64>,
    /// Add black-hole binaries, with NANOGrav's prior unless yours has log10_A_bhb
    #[arg(long, requires = "pta", help_heading = "Data")]
    binaries: bool,
    /// A cross-correlation spectrum: f, C, sigma and any mask, or pygwb's .npz, with :alpha=A:fref=HZ if it was weighted. May be repeated
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    lvk: Vec<PathBuf>,
    /// The H0 that those are normalised to; pygwb's own use 67.66
    #[arg(long, default_value_t = Lvk::DEFAULT_REFERENCE_H0, value_name = "H0", requires = "lvk", help_heading = "Data")]
    lvk_h0: f64,
    /// A Gaussian on N_eff [without a value: Planck 2018 with BAO, 2.99,0.17]
    #[arg(long, value_name = "MEAN,SIGMA", value_parser = neff, help_heading = "Data")]
    neff: Option<Option<Neff>>,
    /// Helium and deuterium from nucleosynthesis
    #[arg(long, help_heading = "Data")]
    bbn: bool,
    /// A point whose spectrum the detectors see, as mock data
    #[arg(long, value_name = "FILE", help_heading = "Data")]
    inject: Option<PathBuf>,
    #[command(flatten)]
    detectors: DetectorFlags,
    /// The prior; a file is TOML, like data/priors/example.toml, or Cobaya's YAML
    #[arg(long, default_value = "paper", value_name = "paper|wide|FILE", help_heading = "Fit")]
    prior: String,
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
    /// Replace a fit that is there
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// How to print the summary
    #[arg(long, value_enum, default_value = "table", help_heading = "Output")]
    format: Format,
    #[command(flatten)]
    point: PointFlags,
}

fn neff(text: &str) -> Result<Neff, String> {
    let numbers = text.split_once(',').and_then(|(mean, sigma)| parse_number(mean).zip(parse_number(sigma)));
    let (mean, sigma) = numbers.ok_or("write the mean and sigma, like 2.99,0.17")?;
    Neff::new(mean, sigma).map_err(|error| error.to_string())
}

impl FitArguments {
    fn likelihoods(&self, engine: &dyn Engine, extensions: &Extensions) -> Result<Vec<Likelihood>, Failure> {
        let mut likelihoods = Vec::new();
        if let Some(folder) = &self.pta {
            let data = FreeSpectrum::open(folder)?;
            data.normalisation_note()
                .into_iter()
                .for_each(|note| tell("note", format!("{}: {note}", folder.display())));
            let pta = Pta::new(&data, self.bins, self.pta_floor)?;
            pta.note().into_iter().for_each(|note| {
                tell("note", format!("{}: {note}; --pta-floor sets another", folder.display()))
            });
            likelihoods.push(Likelihood::Pta(pta.into()));
        }
        if !self.lvk.is_empty() {
            let lvk = Lvk::open(&self.lvk, self.lvk_h0)?;
            lvk.remarks().iter().for_each(crate::tell_of);
            likelihoods.push(Likelihood::Lvk(lvk.into()));
        }
        likelihoods.extend(self.neff.map(|given| Likelihood::Neff(given.unwrap_or_default())));
        likelihoods.extend(self.bbn.then(|| Likelihood::Bbn(Bbn::new())));
        match (&self.inject, self.detectors.named()?) {
            (Some(path), detectors) if !detectors.is_empty() => {
                likelihoods.push(Likelihood::Mock(mock(path, detectors, engine, extensions)?.into()))
            }
            (None, detectors) if detectors.is_empty() => {}
            _ => return Err(Failure::Usage("mock data need both --inject FILE and --detector NAME".into())),
        }
        if likelihoods.is_empty() {
            return Err(Failure::Usage(
                "no data are given: add --pta, --lvk, --neff or --bbn, or --inject with --detector".into(),
            ));
        }
        Ok(likelihoods)
    }
}

fn mock(
    path: &Path,
    detectors: Vec<sagenet_observations::Detector>,
    engine: &dyn Engine,
    extensions: &Extensions,
) -> Result<Mock, Failure> {
    let (mut reader, nothing) = (PointReader::open(path)?, ParametersBuilder::default());
    let notes = reader.notes(&nothing);
    let [row] = &reader.by_ref().take(2).collect::<Result<Vec<_>, _>>()?[..] else {
        return Err(Failure::Usage(format!(
            "{} holds several points: keep the one to inject",
            path.display()
        )));
    };
    let (truth, extensions) = row.point_with(&nothing, extensions)?;
    tell_of_file(&reader, &notes);
    Mock::new(detectors, engine, &truth, &extensions).map_err(|error| match error {
        ObservationError::Spectrum(reason) => {
            Failure::Usage(format!("{} has no spectrum to inject: {reason}", path.display()))
        }
        other => other.into(),
    })
}

fn first_free_folder() -> PathBuf {
    let mut folders = (1u32..).map(|number| PathBuf::from(format!("runs/fit-{number}")));
    folders.find(|folder| folder.symlink_metadata().is_err()).unwrap_or_default()
}

/// Returns the folder. Fits that run side by side get one each.
fn save(posterior: &Posterior, arguments: &FitArguments) -> Result<PathBuf, FitError> {
    if let Some(folder) = &arguments.out {
        OutputFolder::new(folder, Existing::replace_if(arguments.force))?.save(posterior)?;
        return Ok(folder.clone());
    }
    loop {
        let folder = first_free_folder();
        match OutputFolder::new(&folder, Existing::Keep).and_then(|free| free.save(posterior)) {
            Err(FitError::Write(WriteError::Exists { .. })) => {}
            outcome => return outcome.map(|()| folder),
        }
    }
}

/// Returns whether the fit has converged.
pub(crate) fn run(arguments: &FitArguments) -> Result<bool, Failure> {
    let (existing, extensions) = (Existing::replace_if(arguments.force), arguments.point.extensions()?);
    match &arguments.out {
        Some(folder) => OutputFolder::new(folder, existing)?,
        None => OutputFolder::new(&first_free_folder(), Existing::Replace)?,
    };
    let prior =
        Prior::open(&arguments.prior, arguments.point.values(), &extensions).map_err(FitError::from)?;
    let engine: Box<dyn Engine> = if arguments.engine == Path::new("solver") {
        Box::new(Solver::new())
    } else {
        Box::new(Fallback::new(Emulator::named_or_file(&arguments.engine)?, Solver::new()))
    };
    let fit =
        Fit::new(prior, arguments.likelihoods(&*engine, &extensions)?)?.with_samples(arguments.samples)?;
    let fit = fit
        .with_binaries(arguments.binaries)
        .with_seed(arguments.seed)
        .with_threads(arguments.threads.map_or(0, usize::from));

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
    let posterior = outcome?.with_engine_name(&arguments.engine.display().to_string());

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
    tell("note", format!("the chain, summary.json, corner.svg and spectrum.svg are in {}", folder.display()));
    printed.map(|()| posterior.has_converged())
}
