//! The flags of every command that takes points.

use crate::{Failure, point_flags::PointFlags};
use sagenet_files::{Existing, internal::frequencies};
use sagenet_plot::FigureFile;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    /// A summary of one point, or a line for each of many
    Table,
    /// A row for each point and frequency, or time
    Csv,
    /// An object a line, for each point
    Json,
}

#[derive(clap::Args)]
pub(crate) struct Common {
    #[command(flatten)]
    pub(crate) flags: PointFlags,
    /// One point or many: YAML, JSON, JSON Lines, .ini, CSV, TSV, a table or a Cobaya chain; - for
    /// standard input. Flags override it
    #[arg(long, value_name = "FILE", help_heading = "Point")]
    pub(crate) params: Option<PathBuf>,
    /// Frequencies in Hz [default: the whole curve; for history, five modes]
    #[arg(long, value_name = "HZ,HZ,...|FILE", allow_hyphen_values = true, help_heading = "Output")]
    pub(crate) frequencies: Option<String>,
    /// How to print the results
    #[arg(long, value_enum, default_value = "table", help_heading = "Output")]
    pub(crate) format: Format,
    /// Draw a figure, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    plot: Option<PathBuf>,
    /// Replace the figure if it exists
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// Threads for many points [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = "Output")]
    pub(crate) threads: Option<u16>,
}

impl Common {
    pub(crate) fn log10_f(&self) -> Result<Option<Vec<f64>>, Failure> {
        let Some(list_or_path) = &self.frequencies else { return Ok(None) };
        let (log10_f, remarks) = frequencies(list_or_path)?;
        remarks.iter().for_each(crate::tell_of);
        Ok(Some(log10_f))
    }

    pub(crate) fn figure_file(&self) -> Result<Option<FigureFile>, Failure> {
        Ok(self
            .plot
            .as_ref()
            .map(|path| FigureFile::new(path, Existing::replace_if(self.force)))
            .transpose()?)
    }
}
