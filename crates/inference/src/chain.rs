//! A posterior's files: a chain for GetDist and for `--params`, a summary and figures.

use crate::{Column, FitError, Posterior, setup::PotentialRecord};
use sagenet_cosmology::Extensions;
use sagenet_output::{Contents, Existing, Folder, interrupted};
use sagenet_plot::FigureFormat;
use std::{
    io::{self, Write},
    path::Path,
};

/// The version of a fit's folder. Without one it is 1, whose chain has -ln L in place of -ln posterior.
pub(crate) const FORMAT_VERSION: u32 = 2;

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
    "chain.paramnames",
    "chain.ranges",
    "chain.updated.yaml",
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
    /// A fit with a potential has `ns_r.svg` too. They appear together or not at all.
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

/// What the chain lacks. A Cobaya run keeps the same things in a file of this name, and `--params` reads them there.
pub(crate) fn run_files(
    extensions: &Extensions,
    fixed: &[(String, f64)],
    potential: Option<&PotentialRecord>,
) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let mut run = format!(
        "theory:\n  sagenet:\n    format_version: {FORMAT_VERSION}\n    neutrino_damping: {}\n    saturation: {}\n",
        extensions.neutrino_damping, extensions.saturation
    );
    let mut add_table = |name: &str, file: &str, header: &str, rows: &[[f64; 2]]| {
        let lines: String = rows.iter().map(|[x, y]| format!("{x:e},{y:e}\n")).collect();
        files.push((file.into(), format!("{header}\n{lines}")));
        run += &format!("    {name}: {file}\n");
    };
    if let Some(table) = &extensions.w_table {
        add_table("w_table", "chain.w_table.csv", "N,w", table.rows());
    }
    if let Some(table) = &extensions.primordial {
        add_table("primordial", "chain.primordial.csv", "f [Hz],P", table.rows());
    }
    let mut fixed: Vec<_> = fixed.iter().map(|(name, value)| format!("{name}: {value:e}")).collect();
    if let Some(potential) = potential {
        run += &format!("    potential: {}\n", serde_json::Value::from(&*potential.text));
        run.extend(potential.phi_start.map(|start| format!("    phi_start: {start:e}\n")));
        let sampled = potential.shape.iter().filter(|number| number.1.is_none());
        fixed.extend(sampled.map(|number| format!("{}: {{derived: true}}", number.0)));
    }
    files.push(("chain.updated.yaml".into(), format!("{run}params: {{{}}}\n", fixed.join(", "))));
    files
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
