//! The command line.

use crate::{
    common_flags::Common, compare::CompareArguments, data::public_data, detector_flags::DetectorFlags,
    fit::FitArguments, map::MapArguments, report::ReportArguments,
};
use sagenet_fetch::PublicData;
use sagenet_solver::{Method, Solver};
use std::path::PathBuf;

macro_rules! closing_help {
    ($($example:literal),+) => {
        concat!(
            "Examples:\n",
            $("  sagenet ", $example, "\n",)+
            "\nExit codes: 2 for input that cannot be read, 3 if a lone point has no spectrum."
        )
    };
}

/// Spectra of the stiff-amplified gravitational-wave background from inflation.
#[derive(clap::Parser)]
#[command(name = "sagenet", version, after_help = closing_help!("predict --r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01"))]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Solve Omega_GW(f) exactly
    #[command(after_help = closing_help!(
        "solve --r 0.01 --n-t -0.5 --frequencies 1e-9,25",
        "solve --params chain.1.txt --format json"
    ))]
    Solve {
        /// fast, or diffsol: the slow check on it
        #[arg(long, default_value = "fast", value_name = "fast|diffsol")]
        method: Method,
        /// How well the curve interpolates, in dex
        #[arg(long, default_value_t = Solver::new().tolerance_dex(), value_name = "DEX", allow_hyphen_values = true)]
        tolerance: f64,
        /// The most points in the curve
        #[arg(long, default_value_t = Solver::new().max_points(), value_name = "N")]
        max_points: usize,
        /// Give a potential's scalar power too, in the output and in the figure
        #[arg(long)]
        p_zeta: bool,
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        drawn: DetectorFlags,
    },
    /// Emulate Omega_GW(f) with a neural network
    #[command(after_help = closing_help!("predict --r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01 --plot spectrum.png"))]
    Predict {
        /// A shipped model, or a file that `cargo xtask train` wrote
        #[arg(long, default_value = "compact", value_name = "compact|lstm|FILE")]
        model: PathBuf,
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        drawn: DetectorFlags,
    },
    /// Follow sigma, some modes and Delta N_eff,GW from the end of inflation to today
    #[command(after_help = closing_help!("history --r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01 --plot history.png"))]
    History {
        #[command(flatten)]
        common: Common,
    },
    /// The signal-to-noise ratio in planned detectors: all nine, or those named
    #[command(mut_arg("frequencies", |flag| flag.hide(true)), after_help = closing_help!(
        "snr --r 0.01 --cr 1 --t-re 2e3 --kappa10 0.01 --plot snr.png",
        "snr --params chain.txt --detector lisa --detector my_noise.txt:asd --format csv"
    ))]
    Snr {
        #[command(flatten)]
        common: Common,
        #[command(flatten)]
        detectors: DetectorFlags,
    },
    /// Two numbers on a grid: where each detector reaches, and what the data exclude
    Map(MapArguments),
    /// Fit real or mock data: the posterior, its evidence and figures
    Fit(FitArguments),
    /// Answer a referee from a fit's folder: the best fit, profiles and the prior's part
    Report(ReportArguments),
    /// Set finished fits to the same data side by side, with their Bayes factors
    Compare(CompareArguments),
    /// List the public data, or fetch some ahead of a fit
    #[command(
        after_help = "They are kept in SAGENET_DATA, or else in your cache folder. SAGENET_MIRROR takes the place of the hosts."
    )]
    Data {
        /// What to fetch [default: list them all]
        #[arg(value_name = "NAME", value_parser = public_data)]
        names: Vec<&'static PublicData>,
    },
}
