//! The program behind `cargo xtask gen-data`.

use clap::Parser;
use sagenet_dataset::{
    Design, Prior, Resampling, figure, generate,
    program::{self, DEFAULT_DATA, Threads},
};
use sagenet_files::{Existing, internal::read_extensions};
use sagenet_plot::FigureFile;
use std::{error::Error, path::PathBuf, process::ExitCode, time::Instant};

/// Solves a Latin hypercube over a prior, and stores the spectra in HDF5.
#[derive(Parser)]
#[command(
    name = "gen-data",
    bin_name = "cargo xtask gen-data",
    version,
    after_help = "Example:\n  cargo xtask gen-data --prior wide --draws 100000 --out runs/wide.h5"
)]
struct Arguments {
    /// paper, wide, or a TOML file like data/priors/example.toml
    #[arg(long, default_value = "paper", value_name = "NAME|FILE")]
    prior: String,
    /// w before reheating, for all draws: rows of e-folds and w
    #[arg(long, value_name = "FILE")]
    w_table: Option<PathBuf>,
    /// The primordial spectrum's shape, for all draws: rows of f or k, and P
    #[arg(long, value_name = "FILE")]
    primordial: Option<PathBuf>,
    /// Let free-streaming neutrinos damp the modes
    #[arg(long)]
    neutrino_damping: bool,
    /// Points to draw, up to 10,000,000. Rejected and invalid ones are listed apart
    #[arg(long, default_value_t = 30_000, value_name = "N")]
    draws: usize,
    /// Seed of the hypercube
    #[arg(long, default_value_t = 0, value_name = "S")]
    seed: u64,
    /// How each curve is brought to 256 points
    #[arg(long, value_enum, default_value_t)]
    resample: Resampling,
    /// The data set to write
    #[arg(long, default_value = DEFAULT_DATA, value_name = "FILE.h5")]
    out: PathBuf,
    /// The figure of the prior's coverage, .svg, .pdf or .png [default: the data set's name with .svg]
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    threads: Threads,
}

fn run(arguments: Arguments) -> Result<(), Box<dyn Error>> {
    let (mut extensions, remarks) =
        read_extensions(arguments.w_table.as_deref(), arguments.primordial.as_deref())?;
    for (kind, line) in remarks.iter().flat_map(|one| one.lines()) {
        program::tell(format!("{kind}: {line}"));
    }
    extensions.neutrino_damping = arguments.neutrino_damping;
    let design =
        Design::new(Prior::with_extensions(&arguments.prior, &extensions)?, arguments.draws, arguments.seed)?
            .with_resampling(arguments.resample);
    let existing = Existing::replace_if(arguments.force);
    existing.check(&arguments.out)?;
    let plot = arguments.plot.unwrap_or_else(|| arguments.out.with_extension("svg"));
    if plot == arguments.out {
        return Err(format!(
            "the data set and its figure would both be {}: end --out with .h5",
            plot.display()
        )
        .into());
    }
    program::catch_interrupts();
    let figure_file = FigureFile::new(&plot, existing)?;
    arguments.threads.apply()?;

    let (started, bar) = (Instant::now(), program::progress_bar(design.draws(), "draws"));
    let census = generate(&design, &arguments.out, existing, |done| {
        bar.set_position(done as u64);
        !program::interrupted()
    });
    bar.finish_and_clear();
    let census = census?;
    figure_file.save(&figure(&design, &census))?;
    let seconds = started.elapsed().as_secs_f64();
    program::tell(format!("wrote {} and {} in {seconds:.1} s", arguments.out.display(), plot.display()));
    Ok(program::print(&census)?)
}

fn main() -> ExitCode {
    program::exit_code(run(Arguments::parse()))
}
