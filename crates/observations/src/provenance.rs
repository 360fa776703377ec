//! Where data came from.

use crate::Citation;
use sagenet_tables::ReadError;
use sha2::{Digest, Sha256};
use std::{fs::File, io, path::Path};

/// A file or an array, with its checksum when it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Provenance {
    /// The path, or what the array holds.
    pub name: String,
    /// In hex, as `sha256sum` prints it.
    pub sha256: String,
    /// Where it was fetched from, if it is public data.
    pub address: Option<String>,
    /// The paper to cite for it, if that is known.
    pub reference: Option<String>,
    /// What a reader would call it, if that is known.
    pub title: Option<String>,
}

/// Public files that users often have already, by their checksums.
const KNOWN_FILES: [(&str, &str); 2] = [
    ("ed02380bfb7c57249caf1d0357cd556a436e7b0870f8c3db46a529ef0b4f1173", "NANOGrav 15 yr (2023)"),
    ("ce872bd55a002b5bac38304c430d8e50c350f390c353d5f72596ec444359906d", "LIGO–Virgo O1–O3"),
];

impl Provenance {
    /// A source whose checksum is known.
    pub fn new(name: String, sha256: String) -> Self {
        let title = KNOWN_FILES.iter().find(|known| known.0 == sha256).map(|known| known.1.into());
        Self { name, sha256, address: None, reference: None, title }
    }

    /// The titles of these sources, each once. A source without one gets `otherwise`.
    pub(crate) fn titles(sources: &[Self], otherwise: &str) -> String {
        let mut titles: Vec<&str> =
            sources.iter().map(|one| one.title.as_deref().unwrap_or(otherwise)).collect();
        titles.dedup();
        titles.join(" + ")
    }

    /// The papers of these sources. Where none is known, the user is reminded.
    pub(crate) fn citations(sources: &[Self], subject: &str) -> Vec<Citation> {
        let known: Vec<_> =
            sources.iter().filter_map(|one| Some(Citation::new(subject, one.reference.as_ref()?))).collect();
        if known.is_empty() {
            vec![Citation::new(subject, &format!("the source of your files for {subject}"))]
        } else {
            known
        }
    }

    /// A file, with its checksum as it is now.
    pub fn of_file(path: &Path) -> Result<Self, ReadError> {
        let mut hash = Sha256::new();
        File::open(path)
            .and_then(|mut file| io::copy(&mut file, &mut hash))
            .map_err(|cause| ReadError::of(path, cause))?;
        Ok(Self::new(path.display().to_string(), format!("{:x}", hash.finalize())))
    }

    /// Numbers, as little-endian 64-bit floats.
    pub fn of_numbers(name: &str, numbers: &[f64]) -> Self {
        const AT_ONCE: usize = 512;
        let bytes = |some: &[f64]| {
            some.iter().map(|number| number.to_le_bytes()).collect::<Vec<_>>().into_flattened()
        };
        let hash = numbers.chunks(AT_ONCE).fold(Sha256::new(), |hash, some| hash.chain_update(bytes(some)));
        Self::new(name.into(), format!("{:x}", hash.finalize()))
    }
}
