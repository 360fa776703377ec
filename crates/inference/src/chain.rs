//! A posterior's files: a chain for GetDist and for `--params`, a summary and figures.

use crate::{Column, FitError, Posterior, scene::Scene, spec::SPECIFICATION};
use sagenet_output::{Contents, Existing, Folder, interrupted};
use sagenet_plot::{Figure, FigureFormat};
use serde::{Deserialize, Serialize};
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
    "profiles.svg",
    "chain.paramnames",
    "chain.ranges",
    "chain.updated.yaml",
    SPECIFICATION,
    DETAILS,
    "summary.json",
    "chain.txt",
];

/// Those that say what all samples share.
pub(crate) const RUN_FILES: [&str; 4] =
    ["chain.w_table.csv", "chain.primordial.csv", "chain.updated.yaml", SPECIFICATION];

pub(crate) const DETAILS: &str = "posterior.json";

/// What a posterior has beside its chain and its summary.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Details {
    pub(crate) format_version: u32,
    pub(crate) title: String,
    pub(crate) fixed: Vec<(String, f64)>,
    /// The columns that give a sample's spectrum.
    pub(crate) set_the_point: Vec<String>,
    pub(crate) rows: usize,
    /// Of each row, unless that is its ln posterior too.
    pub(crate) ln_likelihood: Vec<f64>,
    pub(crate) scene: Scene,
}

impl Details {
    pub(crate) const FORMAT_VERSION: u32 = 1;

    fn of(Posterior { setup, rows, columns, scene, .. }: &Posterior) -> Self {
        let is_flat = rows.iter().all(|row| row.ln_likelihood == row.ln_posterior);
        Self {
            format_version: Self::FORMAT_VERSION,
            title: setup.title.clone(),
            fixed: setup.fixed.clone(),
            set_the_point: columns
                .iter()
                .filter(|one| one.sets_the_point)
                .map(|one| one.name.clone())
                .collect(),
            rows: rows.len(),
            ln_likelihood: rows.iter().filter(|_| !is_flat).map(|row| row.ln_likelihood).collect(),
            scene: scene.clone(),
        }
    }
}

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
            ("spectrum", posterior.has_bands().then(|| posterior.spectrum_figure())),
            ("overview", posterior.has_bands().then(|| posterior.overview_figure())),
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
        if posterior.has_bands() {
            streams.push((DETAILS, Box::new(|out| Ok(serde_json::to_writer(out, &Details::of(posterior))?))));
        }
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
    // A posterior that was read from a folder keeps that folder's version.
    let has_ln_l = posterior.setup.format_version == 1;
    writeln!(out, "# weight minuslog{} {}", if has_ln_l { "like" } else { "post" }, names.join(" "))?;
    let mut first = 0;
    for row in &posterior.rows {
        if interrupted() {
            return Err(io::Error::other("interrupted"));
        }
        write!(out, "{} {:e}", row.copies, -if has_ln_l { row.ln_likelihood } else { row.ln_posterior })?;
        posterior.columns.iter().try_for_each(|column| write!(out, " {:e}", column.samples[first]))?;
        writeln!(out)?;
        first += row.copies as usize;
    }
    Ok(())
}
