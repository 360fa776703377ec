//! `sagenet compare`.

use crate::{Failure, report::Format, tell};
use sagenet_inference::{Comparison, Posterior};
use sagenet_output::Existing;
use sagenet_plot::FigureFile;
use std::{
    io::{self, Write},
    path::PathBuf,
};

#[derive(clap::Args)]
pub(crate) struct CompareArguments {
    /// The fits' folders
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// How to print the comparison
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    /// Overlay their corner plots and their spectra, as .svg, .pdf or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Replace the figure if it exists
    #[arg(long)]
    force: bool,
}

/// Returns whether every fit has converged.
pub(crate) fn run(
    CompareArguments { folders, format, plot, force }: &CompareArguments,
) -> Result<bool, Failure> {
    let file = plot.as_ref().map(|path| FigureFile::new(path, Existing::replace_if(*force))).transpose()?;
    let comparison = Comparison::open(folders)?;
    let text = match format {
        Format::Table => comparison.to_string(),
        Format::Json => comparison.to_json().to_string(),
        Format::Latex => comparison.to_latex()?,
        Format::Bibtex => comparison.to_bibtex()?,
    };
    writeln!(io::stdout(), "{text}")?;
    if let Some(file) = file {
        file.save(&comparison.figure()?)?;
        for folder in
            folders.iter().filter(|folder| Posterior::open(folder).is_ok_and(|fit| !fit.has_bands()))
        {
            tell(
                "note",
                format!(
                    "{} is an older folder without bands, so its spectra are not drawn",
                    folder.display()
                ),
            );
        }
    }
    Ok(comparison.has_converged())
}
