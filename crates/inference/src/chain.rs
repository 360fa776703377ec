//! A posterior's files: a chain for GetDist and for `--params`, a summary and two figures.

use crate::{Column, FitError, Posterior, Prior};
use sagenet_output::{Existing, Folder};
use std::{fmt::Write, path::Path};

/// The version of a fit's folder. Without one it is 1, whose chain has -ln L in place of -ln posterior.
pub(crate) const FORMAT_VERSION: u32 = 2;

const FILES: &[&str] = &[
    "chain.w_table.csv",
    "chain.primordial.csv",
    "corner.svg",
    "spectrum.svg",
    "chain.paramnames",
    "chain.ranges",
    "chain.updated.yaml",
    "summary.json",
    "chain.txt",
];

/// Each name as a symbol and its subscript.
const SYMBOLS: [(&str, &str, &str); 20] = [
    ("r", "r", ""),
    ("n_t", "n", "t"),
    ("kappa10", "κ", "10"),
    ("T_re", "T", "re"),
    ("DN_re", "ΔN", "re"),
    ("cr", "cr", ""),
    ("DN_eff", "ΔN", "eff"),
    ("Omega_bh2", "ω", "b"),
    ("Omega_ch2", "ω", "c"),
    ("H0", "H", "0"),
    ("A_s", "A", "s"),
    ("w_stiff", "w", "stiff"),
    ("w_re", "w", "re"),
    ("w_early", "w", "early"),
    ("DN_early", "ΔN", "early"),
    ("n_t_run", "α", "t"),
    ("A_bhb", "A", "BHB"),
    ("gamma_bhb", "γ", "BHB"),
    ("delta_neff_gw", "ΔN", "eff,GW"),
    ("f_max", "f", "max"),
];

impl Column {
    /// For our figures, where `⟦` and `⟧` enclose a subscript.
    pub(crate) fn label(&self) -> String {
        let stem = self.name.strip_prefix("log10").map(|stem| stem.trim_start_matches('_'));
        let name = stem.unwrap_or(&self.name);
        let (_, symbol, subscript) =
            SYMBOLS.into_iter().find(|known| known.0 == name).unwrap_or((name, name, ""));
        let unit = [("T_re", "/GeV"), ("f_max", "/Hz")]
            .into_iter()
            .find(|known| known.0 == name)
            .map_or("", |known| known.1);
        let lowered = if subscript.is_empty() { String::new() } else { format!("⟦{subscript}⟧") };
        format!("{}{symbol}{lowered}{unit}", if stem.is_some() { "log⟦10⟧ " } else { "" })
    }

    /// Its label in LaTeX, without dollar signs.
    pub fn latex(&self) -> String {
        let commands = [
            ("log", r"\log"),
            ("⟦", r"_\mathrm{"),
            ("⟧", "}"),
            ("κ", r"\kappa"),
            ("Δ", r"\Delta "),
            ("ω", r"\omega"),
            ("α", r"\alpha"),
            ("γ", r"\gamma"),
            ("GeV", r"\mathrm{GeV}"),
            ("Hz", r"\mathrm{Hz}"),
        ];
        commands.into_iter().fold(self.label(), |label, (plain, command)| label.replace(plain, command))
    }
}

/// Where a fit's files are to go, checked before the work.
#[derive(Clone, Debug)]
pub struct OutputFolder(Folder);

impl OutputFolder {
    /// Refuses a folder that cannot be written, or that holds a fit's files unless they are to be replaced.
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FitError> {
        if path.exists() && !path.is_dir() {
            return Err(FitError::Setting(format!(
                "{} is a file: give a folder for the fit",
                path.display()
            )));
        }
        Ok(Self(Folder::new(path, FILES, existing)?))
    }

    /// Writes `chain.txt` with the files that go with it, `summary.json`, `corner.svg` and `spectrum.svg`.
    /// They appear together or not at all.
    pub fn save(&self, posterior: &Posterior) -> Result<(), FitError> {
        let lines = |line: fn(&Column) -> String| posterior.columns.iter().map(line).collect::<String>();
        let run_files = posterior.setup.run_files.iter().map(|(name, text)| (name.as_str(), text.clone()));
        let mut files: Vec<_> = run_files.collect();
        files.extend([
            ("chain.txt", chain(posterior)),
            ("chain.paramnames", lines(name_line)),
            ("chain.ranges", lines(range_line)),
            ("summary.json", format!("{:#}\n", posterior.to_json())),
            ("corner.svg", posterior.corner_figure().to_svg()?),
            ("spectrum.svg", posterior.spectrum_figure().to_svg()?),
        ]);
        Ok(self.0.write(&files)?)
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
pub(crate) fn run_files(prior: &Prior) -> Vec<(String, String)> {
    let (extensions, mut files) = (prior.extensions(), Vec::new());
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
    let fixed: Vec<_> =
        prior.fixed_values().map(|(parameter, value)| format!("{parameter}: {value:e}")).collect();
    files.push(("chain.updated.yaml".into(), format!("{run}params: {{{}}}\n", fixed.join(", "))));
    files
}

/// A row for each distinct sample, whose weight is its number of copies.
fn chain(posterior: &Posterior) -> String {
    let names: Vec<_> = posterior.columns.iter().map(|column| column.name.as_str()).collect();
    let mut text = format!("# weight minuslogpost {}\n", names.join(" "));
    for row in &posterior.rows {
        write!(text, "{} {:e}", row.copies, -(row.ln_likelihood + row.ln_prior)).ok();
        posterior.columns.iter().try_for_each(|column| write!(text, " {:e}", column.samples[row.first])).ok();
        text.push('\n');
    }
    text
}
