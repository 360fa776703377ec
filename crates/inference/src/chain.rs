//! A posterior's files: a chain for GetDist and for `--params`, a summary and figures.

use crate::{Column, FitError, Posterior};
use sagenet_output::{Contents, Existing, Folder, interrupted};
use sagenet_plot::{Figure, FigureFormat};
use std::{
    io::{self, Write},
    path::Path,
};

const FILES: &[&str] = &[
    "chain.w_table.csv",
    "chain.primordial.csv",
    "corner.svg",
    "corner.pdf",
    "corner.png",
    "spectrum.svg",
    "spectrum.pdf",
    "spectrum.png",
    "overview.svg",
    "overview.pdf",
    "overview.png",
    "ns_r.svg",
    "ns_r.pdf",
    "ns_r.png",
    "p_zeta.svg",
    "p_zeta.pdf",
    "p_zeta.png",
    "chain.paramnames",
    "chain.ranges",
    "chain.updated.yaml",
    "specification.json",
    "summary.json",
    "chain.txt",
];

/// Where a fit's files are to go, checked before the work.
#[derive(Clone, Debug)]
pub struct OutputFolder {
    folder: Folder,
    formats: Vec<FigureFormat>,
}

impl OutputFolder {
    /// Refuses a folder that cannot be written, or that holds a fit's files unless they are to be replaced.
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FitError> {
        if path.exists() && !path.is_dir() {
            return Err(FitError::Setting(format!(
                "{} is a file: give a folder for the fit",
                path.display()
            )));
        }
        Ok(Self { folder: Folder::new(path, FILES, existing)?, formats: vec![FigureFormat::Svg] })
    }

    /// Writes the figures in this format too.
    #[must_use]
    pub fn with_figures(mut self, format: FigureFormat) -> Self {
        self.formats.extend(Some(format).filter(|format| !self.formats.contains(format)));
        self
    }

    /// Writes `chain.txt` with the files that go with it, `summary.json`, `corner.svg`, `spectrum.svg` and `overview.svg`.
    /// A fit with a potential has `ns_r.svg` too, and one with a scalar power `p_zeta.svg`.
    /// They appear together or not at all.
    pub fn save(&self, posterior: &Posterior) -> Result<(), FitError> {
        let lines = |line: fn(&Column) -> String| posterior.columns.iter().map(line).collect::<String>();
        let texts = [
            ("chain.paramnames", lines(name_line)),
            ("chain.ranges", lines(range_line)),
            ("summary.json", format!("{:#}\n", posterior.to_json())),
        ];
        let texts =
            posterior.setup.run_files.iter().cloned().chain(texts.map(|(name, text)| (name.into(), text)));
        let mut files: Vec<(String, Vec<u8>)> = texts.map(|(name, text)| (name, text.into_bytes())).collect();
        for (name, figure) in [
            ("corner", Some(posterior.corner_figure())),
            ("spectrum", Some(posterior.spectrum_figure())),
            ("overview", Some(posterior.overview_figure())),
            ("ns_r", posterior.ns_r_figure()),
            (
                "p_zeta",
                posterior.p_zeta_panel().map(|panel| Figure::new(&posterior.setup.title, 1, vec![panel])),
            ),
        ] {
            let Some(figure) = figure else { continue };
            for &format in &self.formats {
                files.push((format!("{name}.{}", format.ending()), figure.to_bytes(format)?));
            }
        }
        let mut streams: Vec<(&str, Contents<'_>)> =
            vec![("chain.txt", Box::new(|out| write_chain(out, posterior)))];
        for (name, bytes) in &files {
            streams.push((name, Box::new(|out| out.write_all(bytes))));
        }
        self.folder
            .stream(&streams)
            .map_err(|error| if interrupted() { FitError::Interrupted } else { error.into() })
    }
}

fn name_line(column: &Column) -> String {
    format!("{}{}\t{}\n", column.name, if column.is_derived { "*" } else { "" }, column.latex())
}

fn range_line(column: &Column) -> String {
    let [low, high] =
        column.bounds.map(|bound| if bound.is_finite() { format!("{bound:e}") } else { "N".into() });
    format!("{} {low} {high}\n", column.name)
}

/// A row for each distinct sample, whose weight is its number of copies.
fn write_chain(out: &mut dyn Write, posterior: &Posterior) -> io::Result<()> {
    let names: Vec<_> = posterior.columns.iter().map(|column| column.name.as_str()).collect();
    writeln!(out, "# weight minuslogpost {}", names.join(" "))?;
    let mut first = 0;
    for row in &posterior.rows {
        if interrupted() {
            return Err(io::Error::other("interrupted"));
        }
        write!(out, "{} {:e}", row.copies, -(row.ln_likelihood + row.ln_prior))?;
        posterior.columns.iter().try_for_each(|column| write!(out, " {:e}", column.samples[first]))?;
        writeln!(out)?;
        first += row.copies as usize;
    }
    Ok(())
}
