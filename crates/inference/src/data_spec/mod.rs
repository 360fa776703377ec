//! A fit's data as plain data, from which they are opened again and known by their checksums.

mod open;
mod table;

pub use open::DataFinder;
pub use table::TableSpec;

use crate::setup::FileRecord;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;

/// A detector with its settings.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DetectorSpec {
    /// A built-in one, or a noise curve.
    pub detector: TableSpec,
    /// Without them it has its usual time.
    pub years: Option<f64>,
    /// Each foreground's name and factor. A later one takes the place of an earlier.
    pub foregrounds: Vec<(String, f64)>,
}

/// One data set. docs/file-formats.md describes the keys.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is the setting of that name")]
pub enum Data {
    Pta {
        table: TableSpec,
        bins: Option<usize>,
        floor: Option<f64>,
    },
    Lvk {
        tables: Vec<TableSpec>,
        reference_h0: f64,
        cbc: bool,
    },
    /// One of the catalogue, with a value for each setting or none.
    BuiltIn {
        name: String,
        settings: Vec<f64>,
    },
    Neff {
        mean: f64,
        sigma: f64,
        standard: f64,
    },
    Planck {
        free: Option<Vec<String>>,
    },
    Gaussian {
        name: String,
        mean: f64,
        sigma: f64,
    },
    /// `truth` is a `ModelSpec`. Without an `engine` the fit's own solves it. With one, it is read from that engine's curve.
    Mock {
        truth: serde_json::Value,
        engine: Option<String>,
        detectors: Vec<DetectorSpec>,
        marginalise: bool,
    },
    /// The caller's own, which cannot be opened again.
    Own {
        description: String,
    },
}

impl Data {
    /// Its flag, without the dashes. A fit has at most one data set of each such name.
    pub fn name(&self) -> String {
        match self {
            Self::Pta { .. } => "pta".into(),
            Self::Lvk { .. } => "lvk".into(),
            Self::BuiltIn { name, .. } => name.to_lowercase(),
            Self::Neff { .. } => "neff".into(),
            Self::Planck { .. } => "planck".into(),
            Self::Gaussian { name, .. } => format!("gaussian={name}"),
            Self::Mock { .. } => "inject".into(),
            Self::Own { description } => description.clone(),
        }
    }
}

/// A data set, with what it takes to find its files again.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DataSpec {
    /// What it is.
    pub data: Data,
    /// The folder from which its paths start.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    folder: Option<String>,
    /// As they were when a fit first read them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) files: Vec<FileRecord>,
}

impl From<Data> for DataSpec {
    /// Its paths start from the current folder.
    fn from(data: Data) -> Self {
        let has_paths = matches!(data, Data::Pta { .. } | Data::Lvk { .. } | Data::Mock { .. });
        let folder =
            std::env::current_dir().ok().filter(|_| has_paths).map(|folder| folder.display().to_string());
        Self { data, folder, files: Vec::new() }
    }
}

impl DataSpec {
    fn folder(&self) -> Option<PathBuf> {
        self.folder.as_ref().map(Into::into)
    }
}
