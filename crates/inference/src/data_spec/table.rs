//! A user's file, or the arrays that stood for one.

use base64::{Engine, engine::general_purpose::STANDARD};
use sagenet_files::internal::Request;
use serde::{Deserialize, Serialize};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

/// Little-endian 64-bit floats in Base64, since JSON has no infinities.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
struct Array(Arc<[f64]>);

impl From<Array> for String {
    fn from(Array(values): Array) -> Self {
        STANDARD.encode(values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>())
    }
}

impl TryFrom<String> for Array {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let bytes =
            STANDARD.decode(text).ok().filter(|bytes| bytes.len() % 8 == 0).ok_or("an array is damaged")?;
        Ok(Self(bytes.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect()))
    }
}

/// A public name, a path with the choices of its columns, or named arrays.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TableSpec {
    #[serde(serialize_with = "as_text")]
    name: PathBuf,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    choices: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    arrays: Option<Vec<(String, Array)>>,
}

/// A path that is no Unicode still opens, though a rerun must be told it again.
fn as_text<S: serde::Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

impl From<Request> for TableSpec {
    fn from(Request { path, arrays, choices }: Request) -> Self {
        let arrays =
            arrays.map(|all| all.into_iter().map(|(name, values)| (name, Array(values.into()))).collect());
        Self { name: path, choices, arrays }
    }
}

/// Where a path that was stored may be now.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Place {
    AsWritten,
    Under(PathBuf),
    /// The current folder, under its last name alone.
    Here,
}

impl TableSpec {
    /// At that place if a file is there, and otherwise as it is written.
    pub(super) fn request(&self, place: &Place) -> Request {
        let written = self.name.as_path();
        let moved = match place {
            Place::AsWritten => None,
            Place::Under(folder) => Some(folder.join(written)),
            Place::Here => written.file_name().map(PathBuf::from),
        };
        Request {
            path: moved.filter(|path| self.arrays.is_none() && path.exists()).unwrap_or(written.into()),
            arrays: (self.arrays.as_ref())
                .map(|all| all.iter().map(|(name, values)| (name.clone(), values.0.to_vec())).collect()),
            choices: self.choices.clone(),
        }
    }
}
