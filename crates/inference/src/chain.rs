//! A posterior's files: a chain for GetDist and for `--params`, a summary and two figures.

use crate::{Column, FitError, Posterior};
use sagenet_output::{Existing, write};
use sagenet_plot::FigureFile;
use std::{
    fmt::Write,
    path::{Path, PathBuf},
};

const TEXTS: [&str; 5] =
    ["chain.txt", "chain.paramnames", "chain.ranges", "chain.updated.yaml", "summary.json"];
const FIGURES: [&str; 2] = ["corner.svg", "spectrum.svg"];
const TABLES: [(&str, &str); 2] = [("w_table", "N,w"), ("primordial", "f [Hz],P")];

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
pub struct OutputFolder {
    path: PathBuf,
    existing: Existing,
}

impl OutputFolder {
    /// Refuses a folder that holds a fit's files, unless they are to be replaced.
    pub fn new(path: &Path, existing: Existing) -> Result<Self, FitError> {
        if path.exists() && !path.is_dir() {
            return Err(FitError::Setting(format!(
                "{} is a file: give a folder for the fit",
                path.display()
            )));
        }
        TEXTS.iter().chain(&FIGURES).try_for_each(|name| existing.check(&path.join(name)))?;
        Ok(Self { path: path.into(), existing })
    }

    /// Writes `chain.txt` with the files that go with it, `summary.json`, `corner.svg` and `spectrum.svg`.
    pub fn save(&self, posterior: &Posterior) -> Result<(), FitError> {
        let extensions = posterior.fit.prior.extensions();
        let tables = [
            extensions.w_table.as_ref().map(|table| table.rows()),
            extensions.primordial.as_ref().map(|table| table.rows()),
        ];
        // A Cobaya run keeps the same things in a file of this name, and `--params` reads them there.
        let mut run = format!("theory:\n  sagenet:\n    neutrino_damping: {}\n", extensions.neutrino_damping);
        writeln!(run, "    saturation: {}", extensions.saturation).ok();
        for ((name, header), rows) in
            TABLES.into_iter().zip(tables).filter_map(|(table, rows)| Some((table, rows?)))
        {
            let lines: String = rows.iter().map(|[x, y]| format!("{x:e},{y:e}\n")).collect();
            write(
                &self.path.join(format!("chain.{name}.csv")),
                format!("{header}\n{lines}").as_bytes(),
                self.existing,
            )?;
            writeln!(run, "    {name}: chain.{name}.csv").ok();
        }
        let fixed: Vec<_> = posterior
            .fit
            .prior
            .fixed_values()
            .map(|(parameter, value)| format!("{parameter}: {value:e}"))
            .collect();
        writeln!(run, "params: {{{}}}", fixed.join(", ")).ok();

        let lines = |line: fn(&Column) -> String| posterior.columns.iter().map(line).collect::<String>();
        let names = lines(|column| {
            format!("{}{}\t{}\n", column.name, if column.is_derived { "*" } else { "" }, column.latex())
        });
        let ranges = lines(|column| {
            let [low, high] =
                column.bounds.map(|bound| if bound.is_finite() { format!("{bound:e}") } else { "N".into() });
            format!("{} {low} {high}\n", column.name)
        });
        for (name, text) in TEXTS.into_iter().zip([
            chain(posterior),
            names,
            ranges,
            run,
            format!("{:#}\n", posterior.to_json()),
        ]) {
            write(&self.path.join(name), text.as_bytes(), self.existing)?;
        }
        for (name, figure) in
            FIGURES.into_iter().zip([posterior.corner_figure(), posterior.spectrum_figure()])
        {
            FigureFile::new(&self.path.join(name), self.existing)?.save(&figure)?;
        }
        Ok(())
    }
}

/// A row for each distinct sample, whose weight is its number of copies.
fn chain(posterior: &Posterior) -> String {
    let names: Vec<_> = posterior.columns.iter().map(|column| column.name.as_str()).collect();
    let mut text = format!("# weight minusloglike {}\n", names.join(" "));
    for &(row, weight, ln_l) in &posterior.runs {
        write!(text, "{weight} {:e}", -ln_l).ok();
        posterior.columns.iter().try_for_each(|column| write!(text, " {:e}", column.samples[row])).ok();
        text.push('\n');
    }
    text
}
