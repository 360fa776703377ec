//! Finished fits to the same data, side by side.

use crate::{FitError, released::DescribedData, report::bayes_factor, run_files::FORMAT_VERSION};
use sagenet_cosmology::VACUUM;
use sagenet_files::internal::read_text;
use serde::Deserialize;
use serde_json::{Map, Value, json};
use std::{fmt, path::Path};

#[derive(Clone, Debug, Deserialize)]
struct Data {
    #[serde(flatten)]
    described: DescribedData,
    identity: Option<String>,
}

#[derive(Clone, Debug, Deserialize)]
struct Prior {
    name: String,
}

/// What a comparison needs of `summary.json`.
#[derive(Clone, Debug, Deserialize)]
struct Summary {
    #[serde(skip)]
    folder: String,
    format_version: Option<u32>,
    ln_z: f64,
    ln_z_error: f64,
    converged: bool,
    data: Vec<Data>,
    injected: Option<Value>,
    prior: Prior,
    potential: Option<String>,
    #[serde(default)]
    own_likelihood: bool,
    #[serde(default)]
    sources: Map<String, Value>,
    vacuum: Option<bool>,
}

impl Summary {
    fn open(folder: &Path) -> Result<Self, FitError> {
        let path = if folder.is_file() { folder.into() } else { folder.join("summary.json") };
        let refusal = |problem: String| FitError::Setting(format!("{}: {problem}", path.display()));
        let unreadable = |cause: String| refusal(format!("{cause}; give the folder of a finished fit"));
        let text = read_text(&path).map_err(|cause| unreadable(cause.to_string()))?;
        let summary: Self = serde_json::from_str(&text).map_err(|cause| unreadable(cause.to_string()))?;
        if let Some(version) = summary.format_version.filter(|&version| version > FORMAT_VERSION) {
            return Err(refusal(format!(
                "the fit has the format version {version}: open it with a newer release"
            )));
        }
        if summary.own_likelihood || summary.data.is_empty() {
            return Err(refusal(
                "we cannot tell what data a function of yours had: subtract the ln Z yourself".into(),
            ));
        }
        Ok(Self { folder: folder.display().to_string(), ..summary })
    }

    /// One text for each data set, in no matter what order they were given. Older folders lack identities.
    fn sorted(&self, text: impl Fn(&Data) -> Option<String>) -> Option<Vec<String>> {
        let mut all: Vec<String> = self.data.iter().map(text).collect::<Option<_>>()?;
        all.sort();
        Some(all)
    }

    /// The names of its parts.
    fn parts(&self) -> Vec<&str> {
        let vacuum = (self.vacuum != Some(false)).then_some(VACUUM);
        vacuum.into_iter().chain(self.sources.keys().map(String::as_str)).collect()
    }

    fn data_in_words(&self) -> String {
        self.sorted(|data| Some(data.described.name().into())).unwrap_or_default().join(", ")
    }

    fn has_the_data_of(&self, other: &Self) -> bool {
        match [self, other].map(|fit| fit.sorted(|data| data.identity.clone())) {
            [Some(ours), Some(theirs)] => ours == theirs,
            _ => {
                let [ours, theirs] =
                    [self, other].map(|fit| fit.sorted(|data| Some(data.described.identity())));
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
        } else if self.injected != other.injected {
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
pub struct Comparison(Vec<Summary>);

impl Comparison {
    /// Reads two or more fits' folders. Fits to different data are refused.
    pub fn open(folders: &[impl AsRef<Path>]) -> Result<Self, FitError> {
        if folders.len() < 2 {
            return Err(FitError::Setting("a comparison needs two fits or more: give their folders".into()));
        }
        let mut fits: Vec<_> =
            folders.iter().map(|folder| Summary::open(folder.as_ref())).collect::<Result<_, _>>()?;
        fits.iter().try_for_each(|fit| fits[0].require_same_data(fit))?;
        fits.sort_by(|left, right| right.ln_z.total_cmp(&left.ln_z));
        Ok(Self(fits))
    }

    /// Each fit, with ln of its Bayes factor against the first and the error of that.
    fn rows(&self) -> impl Iterator<Item = (&Summary, f64, f64)> {
        self.0.iter().enumerate().map(|(rank, fit)| {
            let best = &self.0[0];
            (fit, fit.ln_z - best.ln_z, if rank == 0 { 0.0 } else { fit.ln_z_error.hypot(best.ln_z_error) })
        })
    }

    /// Whether every fit has converged.
    pub fn has_converged(&self) -> bool {
        self.0.iter().all(|fit| fit.converged)
    }

    /// The table as one object.
    pub fn to_json(&self) -> Value {
        let row = |(fit, ln_factor, error): (&Summary, f64, f64)| {
            json!({
                "folder": fit.folder,
                "potential": fit.potential,
                "prior": fit.prior.name,
                "ln_z": fit.ln_z,
                "ln_z_error": fit.ln_z_error,
                "ln_bayes_factor": ln_factor,
                "ln_bayes_factor_error": error,
                "converged": fit.converged,
                "parts": fit.parts(),
            })
        };
        json!({ "data": self.0[0].data_in_words(), "fits": self.rows().map(row).collect::<Value>() })
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells = |(fit, ln_factor, error): (&Summary, f64, f64)| {
            [
                fit.folder.clone(),
                fit.parts().join(" + "),
                fit.potential.clone().unwrap_or("none".into()),
                fit.prior.name.clone(),
                format!("{:.3} +- {:.3}", fit.ln_z, fit.ln_z_error),
                format!("{ln_factor:.3} +- {error:.3}"),
                bayes_factor(ln_factor) + if fit.converged { "" } else { " (not converged)" },
            ]
        };
        let heading =
            ["fit", "parts", "potential", "prior", "ln Z", "ln B", "B against the first"].map(String::from);
        let rows: Vec<_> = [heading].into_iter().chain(self.rows().map(cells)).collect();
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let is_shown =
            |&column: &usize| rows[0][column] != "parts" || self.0.iter().any(|fit| !fit.sources.is_empty());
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
