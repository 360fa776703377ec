//! Files that belong together appear all at once, or not at all.

use crate::{
    Existing, WriteError,
    file::parent_of,
    scratch::{Scratch, without_a_path},
};
use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};
use tempfile::TempPath;

/// A folder that is to get a set of files, checked before the work that makes them.
#[derive(Clone, Debug)]
pub struct Folder {
    path: PathBuf,
    names: &'static [&'static str],
    existing: Existing,
}

/// Writes a file's contents, which then need not be in memory at once.
pub type Contents<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + 'a>;

type Files<'a> = [(&'a str, Contents<'a>)];

fn write_all(folder: &Path, files: &Files<'_>) -> io::Result<()> {
    for (name, contents) in files {
        let mut file = io::BufWriter::new(File::create_new(folder.join(name))?);
        contents(&mut file)?;
        file.into_inner()?.sync_all()?;
    }
    Ok(())
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
fn exchange(one: &Path, other: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn exchange(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

impl Folder {
    /// `names` are all the files that such a set may have. The last is the one that readers start from.
    pub fn new(path: &Path, names: &'static [&'static str], existing: Existing) -> Result<Self, WriteError> {
        let folder = Self { path: path.into(), names, existing };
        folder.check_existing()?;
        Scratch::probe(path).map_err(|cause| folder.failed(cause))?;
        Ok(folder)
    }

    fn check_existing(&self) -> Result<(), WriteError> {
        self.names.iter().try_for_each(|name| self.existing.check(&self.path.join(name)))
    }

    fn failed(&self, cause: io::Error) -> WriteError {
        WriteError::Io { path: self.path.clone(), cause: without_a_path(cause) }
    }

    /// Writes these files, which have some of the names. An earlier set stays whole until the new one is.
    pub fn write(&self, files: &[(&str, impl AsRef<[u8]>)]) -> Result<(), WriteError> {
        let streamed = files
            .iter()
            .map(|(name, bytes)| (*name, Box::new(|out: &mut dyn Write| out.write_all(bytes.as_ref())) as _));
        self.stream(&streamed.collect::<Vec<_>>())
    }

    /// The same from functions that write them.
    #[doc(hidden)]
    pub fn stream(&self, files: &Files<'_>) -> Result<(), WriteError> {
        self.check_existing()?;
        let written = if !self.path.exists() {
            self.create(files)
        } else if self.existing == Existing::Replace && self.can_be_swapped() && self.swap(files).is_ok() {
            Ok(())
        } else {
            self.fill_in_place(files)
        };
        // Another program may have taken the name meanwhile.
        written.map_err(|cause| self.check_existing().err().unwrap_or_else(|| self.failed(cause)))
    }

    fn create(&self, files: &Files<'_>) -> io::Result<()> {
        let parent = parent_of(&self.path);
        fs::create_dir_all(parent)?;
        let hidden = Scratch::new_in(parent)?;
        write_all(&hidden.files(), files)?;
        fs::rename(hidden.files(), &self.path)
    }

    /// Whether it is a real folder with nothing but our files, and not the one that we stand in.
    fn can_be_swapped(&self) -> bool {
        let is_ours = |entry: io::Result<fs::DirEntry>| {
            entry.is_ok_and(|entry| self.names.iter().any(|&name| entry.file_name() == name))
        };
        !self.path.is_symlink()
            && self.path.canonicalize().ok() != Path::new(".").canonicalize().ok()
            && fs::read_dir(&self.path).is_ok_and(|mut entries| entries.all(is_ours))
    }

    fn swap(&self, files: &Files<'_>) -> io::Result<()> {
        let path = self.path.canonicalize()?;
        let hidden = Scratch::new_in(parent_of(&path))?;
        fs::set_permissions(hidden.files(), fs::metadata(&path)?.permissions())?;
        write_all(&hidden.files(), files)?;
        exchange(&hidden.files(), &path)
    }

    /// Beside other files. The old set goes before the new one comes, and readers find neither in between.
    fn fill_in_place(&self, files: &Files<'_>) -> io::Result<()> {
        let hidden = Scratch::new_in(&self.path)?;
        write_all(&hidden.files(), files)?;
        // One program at a time, where there are locks. Elsewhere a name that is taken stops the later one.
        let _lock = File::open(&self.path).and_then(|folder| folder.lock().map(|()| folder));
        self.check_existing().map_err(|_| io::ErrorKind::AlreadyExists)?;
        for name in self
            .names
            .iter()
            .rev()
            .filter(|name| self.existing == Existing::Replace && self.path.join(name).exists())
        {
            fs::remove_file(self.path.join(name))?;
        }
        for name in self.names.iter().filter(|name| hidden.files().join(name).exists()) {
            TempPath::try_from_path(hidden.files().join(name))?.persist_noclobber(self.path.join(name))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAMES: &[&str] = &["table", "chain"];

    fn listing(folder: &Path) -> Vec<String> {
        let mut names: Vec<String> = fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    #[test]
    fn a_new_set_takes_the_whole_place_of_the_old_one_and_other_files_stay() {
        for others in [&[][..], &["notes"]] {
            let parent = tempfile::tempdir().unwrap();
            let path = parent.path().join("fit");
            let both = NAMES.iter().map(|&name| (name, "old")).collect::<Vec<_>>();
            Folder::new(&path, NAMES, Existing::Keep).unwrap().write(&both).unwrap();
            others.iter().for_each(|name| fs::write(path.join(name), "mine").unwrap());
            assert!(matches!(Folder::new(&path, NAMES, Existing::Keep), Err(WriteError::Exists { .. })));

            let folder = Folder::new(&path, NAMES, Existing::Replace).unwrap();
            assert!(folder.write(&[("chain", "new"), ("no/folder", "")]).is_err());
            assert_eq!(fs::read_to_string(path.join("chain")).unwrap(), "old");
            folder.write(&[("chain", "new")]).unwrap();
            assert_eq!(fs::read_to_string(path.join("chain")).unwrap(), "new");
            assert_eq!(listing(&path), [&["chain"], others].concat());
            assert_eq!(listing(parent.path()), ["fit"]);
        }
    }

    #[test]
    fn of_two_sets_that_come_at_once_one_is_refused() {
        for _ in 0..30 {
            let (path, together) = (tempfile::tempdir().unwrap(), std::sync::Barrier::new(2));
            let write = |text: &'static str| {
                let folder = Folder::new(path.path(), NAMES, Existing::Keep).unwrap();
                together.wait();
                folder.write(&[("table", text), ("chain", text)]).map(|()| text)
            };
            let outcomes = std::thread::scope(|scope| {
                ["one", "other"]
                    .map(|text| scope.spawn(move || write(text)))
                    .map(|thread| thread.join().unwrap())
            });
            let ([Ok(kept), Err(WriteError::Exists { .. })] | [Err(WriteError::Exists { .. }), Ok(kept)]) =
                outcomes
            else {
                panic!("{outcomes:?}")
            };
            assert!(NAMES.iter().all(|name| fs::read_to_string(path.path().join(name)).unwrap() == kept));
        }
    }
}
