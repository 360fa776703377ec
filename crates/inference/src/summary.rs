//! `summary.json` of any version, as it is read.

use crate::{
    FitError, Limit, ScalarShares, Statistics,
    run_files::FORMAT_VERSION,
    setup::{DataRecord, Paper},
};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Map, Value};
use std::{fs, path::Path};

#[derive(Clone, Debug, Deserialize)]
pub(crate) struct PriorRecord {
    pub(crate) name: String,
    #[serde(default)]
    pub(crate) text: String,
    #[serde(default)]
    pub(crate) binaries: bool,
    #[serde(default)]
    pub(crate) with: Vec<String>,
}

/// An entry of `parameters` or `derived`. JSON has `null` for what is not finite.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct ColumnRecord {
    mean: Option<f64>,
    sigma: Option<f64>,
    quantiles: [Option<f64>; 5],
    upper_limit_95: Option<f64>,
    lower_limit_95: Option<f64>,
    limit: Option<String>,
    pub(crate) best: Option<f64>,
    pub(crate) truth: Option<f64>,
    pub(crate) information_bits: Option<f64>,
}

impl ColumnRecord {
    /// An older summary does not say whether a posterior `reaches_both_ends`.
    pub(crate) fn statistics(&self, reaches_both_ends: impl FnOnce() -> bool) -> Statistics {
        let limit = self.upper_limit_95.map(Limit::Upper).or(self.lower_limit_95.map(Limit::Lower));
        let named =
            |word: &str| [Limit::Neither, Limit::Unconstrained].into_iter().find(|one| one.name() == word);
        let other =
            || self.limit.as_deref().map_or_else(|| reaches_both_ends().then_some(Limit::Neither), named);
        let number = |value: Option<f64>| value.unwrap_or(f64::NAN);
        Statistics {
            mean: number(self.mean),
            sigma: number(self.sigma),
            quantiles: self.quantiles.map(number),
            limit: limit.or_else(other).unwrap_or(Limit::TwoSided),
        }
    }
}

/// What may be missing came with a later version.
#[derive(Clone, Debug, Deserialize)]
pub(crate) struct Summary {
    pub(crate) format_version: Option<u32>,
    pub(crate) ln_z: f64,
    pub(crate) ln_z_error: f64,
    pub(crate) converged: bool,
    pub(crate) data: Vec<DataRecord>,
    pub(crate) prior: PriorRecord,
    #[serde(flatten)]
    pub(crate) run: RunRecord,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub(crate) struct RunRecord {
    pub(crate) effective_samples: f64,
    pub(crate) evaluations: usize,
    pub(crate) handed_to_solver: usize,
    pub(crate) warnings: Vec<String>,
    pub(crate) parameters: Map<String, Value>,
    pub(crate) derived: Map<String, Value>,
    pub(crate) best_ln_likelihood: f64,
    pub(crate) ln_z_binaries_alone: Option<f64>,
    pub(crate) why_no_bayes_factor: Option<String>,
    pub(crate) own_likelihood: bool,
    pub(crate) functions: Vec<String>,
    pub(crate) injected: Option<Map<String, Value>>,
    pub(crate) engine: Option<String>,
    pub(crate) seed: u64,
    pub(crate) version: String,
    pub(crate) saturated_share: Option<f64>,
    pub(crate) scalar_shares: Option<ScalarShares>,
    pub(crate) excluded: Map<String, Value>,
    pub(crate) cite: Vec<Paper>,
    pub(crate) potential: Option<String>,
    pub(crate) phi_start: Option<f64>,
    pub(crate) sources: Map<String, Value>,
    pub(crate) vacuum: Option<bool>,
}

pub(crate) fn unreadable(path: &Path, cause: impl ToString) -> FitError {
    FitError::Setting(format!("{}: {}; give the folder of a finished fit", path.display(), cause.to_string()))
}

/// One of a folder's own files, without any byte-order mark that an editor has added.
pub(crate) fn read_file(path: &Path) -> Result<String, FitError> {
    const MOST_BYTES: u64 = 1 << 30;
    let found = fs::metadata(path).map_err(|cause| unreadable(path, cause))?;
    if found.len() > MOST_BYTES {
        return Err(unreadable(path, "it is over 1 GB"));
    }
    let text = fs::read_to_string(path).map_err(|cause| unreadable(path, cause))?;
    Ok(text.strip_prefix('\u{feff}').map(String::from).unwrap_or(text))
}

/// The text of a JSON file whose `format_version` is at most `newest`.
pub(crate) fn parse_json<T: DeserializeOwned>(path: &Path, text: &str, newest: u32) -> Result<T, FitError> {
    #[derive(Deserialize)]
    struct Versioned {
        format_version: Option<u32>,
    }
    let found: Versioned = serde_json::from_str(text).map_err(|cause| unreadable(path, cause))?;
    if let Some(version) = found.format_version.filter(|&version| version > newest) {
        let problem = format!("the fit has the format version {version}: open it with a newer release");
        return Err(FitError::Setting(format!("{}: {problem}", path.display())));
    }
    serde_json::from_str(text).map_err(|cause| unreadable(path, cause))
}

impl Summary {
    /// From a fit's folder, or from the file itself.
    pub(crate) fn open(folder: &Path) -> Result<Self, FitError> {
        let path = if folder.is_file() { folder.into() } else { folder.join("summary.json") };
        let text = sagenet_files::internal::read_text(&path).map_err(|cause| unreadable(&path, cause))?;
        parse_json(&path, &text, FORMAT_VERSION)
    }
}
