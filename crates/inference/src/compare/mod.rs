//! Finished fits to the same data, side by side.

mod differences;
mod figure;

use crate::{FitError, Posterior, latex::Table, printed::bayes_factor, setup::DataRecord, summary::Summary};
use sagenet_cosmology::VACUUM;
use sagenet_plot::Figure;
use serde_json::{Value, json};
use std::{fmt, path::Path};

/// One fit of a comparison.
#[derive(Clone, Debug)]
struct Entry {
    folder: String,
    summary: Summary,
    /// What sets it apart from the others.
    label: String,
    /// If it was given as one, and not as a folder.
    posterior: Option<Posterior>,
}

impl Entry {
    fn new(folder: String, summary: Summary, posterior: Option<Posterior>) -> Result<Self, FitError> {
        if summary.run.own_likelihood || summary.data.is_empty() {
            return Err(FitError::Setting(format!(
                "{folder}: we cannot tell what data a function of yours had: subtract the ln Z yourself"
            )));
        }
        Ok(Self { folder, summary, label: String::new(), posterior })
    }

    fn posterior(&self) -> Result<Posterior, FitError> {
        self.posterior.clone().map_or_else(|| Posterior::open(Path::new(&self.folder)), Ok)
    }

    /// One text for each data set, in no matter what order they were given. Older folders lack identities.
    fn sorted(&self, text: impl Fn(&DataRecord) -> Option<String>) -> Option<Vec<String>> {
        let mut all: Vec<String> = self.summary.data.iter().map(text).collect::<Option<_>>()?;
        all.sort();
        Some(all)
    }

    /// The names of its parts.
    fn parts(&self) -> Vec<&str> {
        let vacuum = (self.summary.run.vacuum != Some(false)).then_some(VACUUM);
        vacuum.into_iter().chain(self.summary.run.sources.keys().map(String::as_str)).collect()
    }

    fn data_in_words(&self) -> String {
        self.sorted(|data| Some(data.name().into())).unwrap_or_default().join(", ")
    }

    fn has_the_data_of(&self, other: &Self) -> bool {
        match [self, other].map(|fit| fit.sorted(|data| data.identity.clone())) {
            [Some(ours), Some(theirs)] => ours == theirs,
            _ => {
                let [ours, theirs] = [self, other].map(|fit| fit.sorted(|data| Some(data.older_identity())));
                ours == theirs
            }
        }
    }

    fn require_same_data(&self, other: &Self) -> Result<(), FitError> {
        let (ours, theirs) = (self.data_in_words(), other.data_in_words());
        let difference = if ours != theirs {
            format!("[{ours}] against [{theirs}]")
        } else if !self.has_the_data_of(other) {
            "their files differ, or what was read of them".into()
        } else if self.summary.run.injected != other.summary.run.injected {
            "their injected points differ".into()
        } else {
            return Ok(());
        };
        Err(FitError::Setting(format!(
            "{} and {} are fits to different data ({difference}): a Bayes factor needs the same data in both",
            self.folder, other.folder
        )))
    }
}

/// Fits to the same data, from the highest evidence down. It displays as a table.
#[derive(Clone, Debug)]
pub struct Comparison(Vec<Entry>);

impl Comparison {
    /// Reads two or more fits' folders. Fits to different data are refused.
    pub fn open(folders: &[impl AsRef<Path>]) -> Result<Self, FitError> {
        let open = |folder: &Path| Entry::new(folder.display().to_string(), Summary::open(folder)?, None);
        Self::of_entries(folders.iter().map(|folder| open(folder.as_ref())).collect::<Result<_, _>>()?)
    }

    /// The same of posteriors, each with a name.
    pub fn of(fits: &[(String, &Posterior)]) -> Result<Self, FitError> {
        let entry = |&(ref name, posterior): &(String, &Posterior)| {
            let summary = serde_json::from_value(posterior.to_json())
                .map_err(|cause| FitError::Setting(format!("{name}: {cause}")))?;
            Entry::new(name.clone(), summary, Some(posterior.clone()))
        };
        Self::of_entries(fits.iter().map(entry).collect::<Result<_, _>>()?)
    }

    fn of_entries(mut fits: Vec<Entry>) -> Result<Self, FitError> {
        if fits.len() < 2 {
            return Err(FitError::Setting("a comparison needs two fits or more: give their folders".into()));
        }
        fits.iter().try_for_each(|fit| fits[0].require_same_data(fit))?;
        fits.sort_by(|left, right| right.summary.ln_z.total_cmp(&left.summary.ln_z));
        let (summaries, names): (Vec<_>, Vec<_>) =
            fits.iter().map(|fit| (&fit.summary, &*fit.folder)).unzip();
        let labels = differences::labels(&summaries, &names);
        fits.iter_mut().zip(labels).for_each(|(fit, label)| fit.label = label);
        Ok(Self(fits))
    }

    /// Does work on the whole posteriors, under their labels.
    fn with_posteriors<T>(&self, work: impl FnOnce(&[(String, &Posterior)]) -> T) -> Result<T, FitError> {
        let posteriors: Vec<Posterior> = self.0.iter().map(Entry::posterior).collect::<Result<_, _>>()?;
        Ok(work(&self.0.iter().map(|fit| fit.label.clone()).zip(&posteriors).collect::<Vec<_>>()))
    }

    /// The fits' corner plots in one, over their spectra in one. A fit from an older folder has no spectra.
    pub fn figure(&self) -> Result<Figure, FitError> {
        self.with_posteriors(figure::overlaid)?
    }

    /// A table for a paper, with a column for each fit.
    pub fn to_latex(&self) -> Result<String, FitError> {
        let mut table = self.with_posteriors(Table::of)?;
        let factors = self.rows().map(|(_, ln_factor, _)| format!("${ln_factor:.2}$"));
        table.totals.push([r"$\ln B$ against the first".into()].into_iter().chain(factors).collect());
        Ok(table.to_latex())
    }

    /// The papers that that table cites.
    pub fn to_bibtex(&self) -> Result<String, FitError> {
        self.with_posteriors(|fits| Posterior::bibtex(&fits.iter().map(|fit| fit.1).collect::<Vec<_>>()))
    }

    /// Each fit, with ln of its Bayes factor against the first and the error of that.
    fn rows(&self) -> impl Iterator<Item = (&Entry, f64, f64)> {
        self.0.iter().enumerate().map(|(rank, fit)| {
            let best = &self.0[0];
            (
                fit,
                fit.summary.ln_z - best.summary.ln_z,
                if rank == 0 { 0.0 } else { fit.summary.ln_z_error.hypot(best.summary.ln_z_error) },
            )
        })
    }

    /// Whether every fit has converged.
    pub fn has_converged(&self) -> bool {
        self.0.iter().all(|fit| fit.summary.converged)
    }

    /// The table as one object.
    pub fn to_json(&self) -> Value {
        let row = |(fit, ln_factor, error): (&Entry, f64, f64)| {
            json!({
                "folder": fit.folder,
                "label": fit.label,
                "potential": fit.summary.run.potential,
                "prior": fit.summary.prior.name,
                "ln_z": fit.summary.ln_z,
                "ln_z_error": fit.summary.ln_z_error,
                "ln_bayes_factor": ln_factor,
                "ln_bayes_factor_error": error,
                "converged": fit.summary.converged,
                "parts": fit.parts(),
            })
        };
        json!({ "data": self.0[0].data_in_words(), "fits": self.rows().map(row).collect::<Value>() })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = |(fit, ln_factor, error): (&Entry, f64, f64)| {
            [
                fit.folder.clone(),
                fit.parts().join(" + "),
                fit.summary.run.potential.clone().unwrap_or("none".into()),
                fit.summary.prior.name.clone(),
                format!("{:.3} +- {:.3}", fit.summary.ln_z, fit.summary.ln_z_error),
                format!("{ln_factor:.3} +- {error:.3}"),
                bayes_factor(ln_factor) + if fit.summary.converged { "" } else { " (not converged)" },
                fit.label.clone(),
            ]
        };
        let heading =
            ["fit", "parts", "potential", "prior", "ln Z", "ln B", "B against the first", "differs in"]
                .map(String::from);
        let rows: Vec<_> = [heading].into_iter().chain(self.rows().map(cells)).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let is_shown = |&column: &usize| {
            rows[0][column] != "parts" || self.0.iter().any(|fit| !fit.summary.run.sources.is_empty())
        };
        writeln!(out, "data  {}", self.0[0].data_in_words())?;
        rows.iter().try_for_each(|row| {
            let line: String = (0..row.len())
                .filter(is_shown)
                .map(|column| format!("{:1$}  ", row[column], width(column)))
                .collect();
            write!(out, "\n{}", line.trim_end())
        })
    }
}
