//! Named `f32` tensors and JSON metadata in one safetensors file: the form of models and checkpoints.

use safetensors::{Dtype, SafeTensors, tensor::TensorView};
use serde::{Serialize, de::DeserializeOwned};
use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::{self, Read},
    path::Path,
};

/// The layout that this release writes, and the newest that it reads.
pub const FORMAT_VERSION: u32 = 1;

/// No model or checkpoint comes near this size.
const MOST_BYTES: u64 = 256 << 20;

/// Why a file could not be taken.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants")]
pub enum FileProblem {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("it is cut short, or is not a safetensors file")]
    NotSafetensors,
    #[error("it is not a SageNet {0} file")]
    Foreign(&'static str),
    #[error("it has format version {0}, and this release reads up to {FORMAT_VERSION}: upgrade SageNet")]
    Newer(u32),
    #[error("it is damaged: {0}")]
    Damaged(String),
}

/// The name and the shape of each tensor. Laid end to end in this order, they are a network's weights.
pub type Layout = Vec<(String, Vec<usize>)>;

/// The contents of a file.
#[derive(Clone, Debug)]
pub struct TensorFile {
    metadata: BTreeMap<String, String>,
    tensors: BTreeMap<String, (Vec<usize>, Vec<f32>)>,
}

impl TensorFile {
    /// An empty file of a `kind`: "model" or "checkpoint".
    pub fn new(kind: &str) -> Self {
        let metadata = [
            ("format".into(), format!("sagenet-{kind}")),
            ("format_version".into(), FORMAT_VERSION.to_string()),
        ];
        Self { metadata: metadata.into(), tensors: BTreeMap::new() }
    }

    /// Reads a file from disk.
    pub fn read(path: &Path, kind: &'static str) -> Result<Self, FileProblem> {
        let (file, mut bytes) = (File::open(path)?, Vec::new());
        if file.metadata()?.len() > MOST_BYTES {
            return Err(FileProblem::Foreign(kind));
        }
        file.take(MOST_BYTES).read_to_end(&mut bytes)?;
        Self::from_bytes(&bytes, kind)
    }

    /// Checks the kind, the version and the checksum.
    pub fn from_bytes(bytes: &[u8], kind: &'static str) -> Result<Self, FileProblem> {
        let (_, header) = SafeTensors::read_metadata(bytes).map_err(|_| FileProblem::NotSafetensors)?;
        let mut metadata: BTreeMap<_, _> =
            header.metadata().clone().unwrap_or_default().into_iter().collect();
        if metadata.get("format") != Some(&format!("sagenet-{kind}")) {
            return Err(FileProblem::Foreign(kind));
        }
        let checksum = metadata.remove("crc32");
        let mut file = Self { metadata, tensors: BTreeMap::new() };
        match file.get("format_version")? {
            FORMAT_VERSION => {}
            0 => return Err(FileProblem::Foreign(kind)),
            newer => return Err(FileProblem::Newer(newer)),
        }
        for (name, view) in SafeTensors::deserialize(bytes).map_err(|_| FileProblem::NotSafetensors)?.iter() {
            let values: Vec<f32> =
                view.data().as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
            if view.dtype() != Dtype::F32 || !values.iter().fold(true, |all, value| all & value.is_finite()) {
                return Err(FileProblem::Damaged(format!("{name:?} does not hold finite 32-bit numbers")));
            }
            file.tensors.insert(name.into(), (view.shape().into(), values));
        }
        if checksum != Some(file.checksum(&file.tensor_bytes())) {
            return Err(FileProblem::Damaged("its checksum does not match".into()));
        }
        Ok(file)
    }

    /// The file as it is stored.
    pub fn to_bytes(&self) -> Result<Vec<u8>, FileProblem> {
        let unfit = |error: safetensors::SafeTensorError| FileProblem::Damaged(error.to_string());
        let bytes = self.tensor_bytes();
        let mut metadata: HashMap<_, _> = self.metadata.clone().into_iter().collect();
        metadata.insert("crc32".into(), self.checksum(&bytes));
        let views = self.tensors.iter().zip(&bytes).map(|((name, (shape, _)), bytes)| {
            Ok((name, TensorView::new(Dtype::F32, shape.clone(), bytes)?))
        });
        safetensors::serialize(views.collect::<Result<Vec<_>, _>>().map_err(unfit)?, Some(metadata))
            .map_err(unfit)
    }

    fn tensor_bytes(&self) -> Vec<Vec<u8>> {
        self.tensors
            .values()
            .map(|(_, values)| values.iter().flat_map(|value| value.to_le_bytes()).collect())
            .collect()
    }

    /// CRC-32 of each metadata key and value, then of each tensor's bytes, all in the order of their names.
    fn checksum(&self, tensor_bytes: &[Vec<u8>]) -> String {
        let mut hasher = crc32fast::Hasher::new();
        self.metadata
            .iter()
            .flat_map(|(key, value)| [key, value])
            .for_each(|text| hasher.update(text.as_bytes()));
        tensor_bytes.iter().for_each(|bytes| hasher.update(bytes));
        format!("{:08x}", hasher.finalize())
    }

    /// The metadata, as stored.
    pub(crate) fn into_metadata(self) -> BTreeMap<String, String> {
        self.metadata
    }

    /// Stores a metadata entry as JSON.
    pub fn set(&mut self, key: &str, value: &impl Serialize) {
        self.metadata.insert(key.into(), serde_json::to_string(value).unwrap_or_else(|_| "null".into()));
    }

    /// Reads a metadata entry.
    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Result<T, FileProblem> {
        let text = self
            .metadata
            .get(key)
            .ok_or_else(|| FileProblem::Damaged(format!("its metadata lacks `{key}`")))?;
        serde_json::from_str(text)
            .map_err(|error| FileProblem::Damaged(format!("`{key}` in its metadata: {error}")))
    }

    /// Stores weights that lie end to end as the tensors of `layout`.
    pub fn set_tensors(&mut self, layout: &Layout, mut weights: &[f32]) {
        for (name, shape) in layout {
            let values;
            (values, weights) = weights.split_at(shape.iter().product());
            self.tensors.insert(name.clone(), (shape.clone(), values.into()));
        }
    }

    /// A tensor's values, if it has this shape.
    pub fn tensor(&self, name: &str, shape: &[usize]) -> Result<&[f32], FileProblem> {
        let found = self.tensors.get(name).filter(|(found, _)| found == shape);
        found
            .map(|(_, values)| &values[..])
            .ok_or_else(|| FileProblem::Damaged(format!("it has no tensor `{name}` of the shape {shape:?}")))
    }
}
