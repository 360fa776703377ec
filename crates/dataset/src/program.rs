//! What `gen-data`, `train` and `evaluate` share.

use indicatif::{ProgressBar, ProgressStyle};
pub use sagenet_output::{catch_interrupts, interrupted};
use std::{
    error::Error,
    io::{self, Write},
    process::ExitCode,
};

/// Where `gen-data` writes, and `train` and `evaluate` read, unless told otherwise.
pub const DEFAULT_DATA: &str = "runs/data.h5";

/// The `--threads` option.
#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Threads {
    /// Threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    /// Sizes rayon's pool.
    pub fn apply(self) -> Result<(), rayon::ThreadPoolBuildError> {
        rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).build_global()
    }
}

/// A bar on standard error, hidden unless that is a terminal.
pub fn progress_bar(total: usize, unit: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!(
        "{{bar:30}} {{human_pos}}/{{human_len}} {unit}, {{eta}} left {{msg}}"
    ));
    ProgressBar::new(total as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
}

/// Prints a result. A reader that has gone, as `head` does, is no error.
pub fn print(result: impl std::fmt::Display) -> io::Result<()> {
    writeln!(io::stdout(), "{result}")
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}

/// A line on standard error. A log that is closed or full must not stop the work.
pub fn tell(message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{message}").ok();
}

/// Reports an error in one line. The code is 130 after Ctrl-C, and 2 for any other failure.
pub fn exit_code(outcome: Result<(), Box<dyn Error>>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    tell(format!("error: {error}"));
    ExitCode::from(if interrupted() { 130 } else { 2 })
}
