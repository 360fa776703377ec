//! A file appears whole under its name, or not at all.

use crate::scratch::Scratch;
use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};
use tempfile::NamedTempFile;

/// A file could not be written. Any earlier file of that name is unharmed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum WriteError {
    #[error("{} exists already: choose another name, or add --force to replace it", path.display())]
    Exists { path: PathBuf },
    #[error("cannot write {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
}

/// What to do when the file exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Refuse.
    Keep,
    /// Replace it, once the new one is whole.
    Replace,
}

impl Existing {
    /// What a `--force` flag asks for.
    pub fn replace_if(force: bool) -> Self {
        if force { Self::Replace } else { Self::Keep }
    }

    /// Refuses now what would be refused after the work is done.
    pub fn check(self, path: &Path) -> Result<(), WriteError> {
        match fs::metadata(path) {
            Ok(found) if !found.is_file() => {
                Err(WriteError::Io { path: path.into(), cause: io::Error::other("it is not a plain file") })
            }
            Ok(_) if self == Self::Keep => Err(WriteError::Exists { path: path.into() }),
            _ => Ok(()),
        }
    }
}

/// Refuses now a file that is to be kept, or whose folder cannot be written.
pub fn require_writable(path: &Path, existing: Existing) -> Result<(), WriteError> {
    existing.check(path)?;
    Scratch::probe_permission(parent_of(path)).map_err(|cause| WriteError::Io { path: path.into(), cause })
}

/// The folder that holds `path`.
pub(crate) fn parent_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A file being written under a hidden name that ends in `.partial`. Dropping it removes it.
#[derive(Debug)]
pub struct PendingFile {
    temporary: NamedTempFile,
    destination: PathBuf,
    existing: Existing,
}

impl PendingFile {
    /// Makes the temporary file beside `destination`, and the folder if need be.
    pub fn create(destination: &Path, existing: Existing) -> Result<Self, WriteError> {
        existing.check(destination)?;
        let failed = |cause| WriteError::Io { path: destination.into(), cause };
        let folder = parent_of(destination);
        fs::create_dir_all(folder).map_err(failed)?;
        let prefix = format!(".{}.", destination.file_name().unwrap_or_default().to_string_lossy());
        // `File::create_new` gives the usual permissions, where `tempfile`'s own are private.
        let temporary = tempfile::Builder::new()
            .prefix(&prefix)
            .suffix(".partial")
            .make_in(folder, |path| fs::File::create_new(path));
        Ok(Self { temporary: temporary.map_err(failed)?, destination: destination.into(), existing })
    }

    /// Where to write.
    pub fn path(&self) -> &Path {
        self.temporary.path()
    }

    /// Puts the contents on the disk, and then gives the file its name.
    pub fn commit(self) -> Result<(), WriteError> {
        let Self { temporary, destination: path, existing } = self;
        let renamed = temporary.as_file().sync_all().and_then(|()| {
            let kept = if existing == Existing::Replace {
                temporary.persist(&path)
            } else {
                temporary.persist_noclobber(&path)
            };
            kept.map_err(|refusal| refusal.error)
        });
        renamed.map(drop).map_err(|cause| match cause.kind() {
            io::ErrorKind::AlreadyExists => WriteError::Exists { path },
            _ => WriteError::Io { path, cause },
        })
    }
}

/// Writes a whole file through a [`PendingFile`].
pub fn write(path: &Path, contents: &[u8], existing: Existing) -> Result<(), WriteError> {
    let mut pending = PendingFile::create(path, existing)?;
    pending
        .temporary
        .as_file_mut()
        .write_all(contents)
        .map_err(|cause| WriteError::Io { path: path.into(), cause })?;
    pending.commit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_earlier_file_survives_a_refusal_and_an_abandoned_write() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new/result.txt");
        write(&path, b"first", Existing::Keep).unwrap();
        assert!(matches!(write(&path, b"second", Existing::Keep), Err(WriteError::Exists { .. })));
        let abandoned = PendingFile::create(&path, Existing::Replace).unwrap();
        fs::write(abandoned.path(), "half").unwrap();
        drop(abandoned);
        assert_eq!(fs::read(&path).unwrap(), b"first");
        assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
        write(&path, b"third", Existing::Replace).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"third");
    }

    #[test]
    fn a_file_that_appears_meanwhile_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.txt");
        let pending = PendingFile::create(&path, Existing::Keep).unwrap();
        fs::write(&path, "another run's").unwrap();
        assert!(matches!(pending.commit(), Err(WriteError::Exists { .. })));
    }
}
