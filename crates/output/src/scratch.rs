//! Hidden folders in which files wait until they are whole, and clearing those that a killed program left.

use std::{
    fs::{self, File, TryLockError},
    io,
    path::{Path, PathBuf},
    time::Duration,
};
use tempfile::TempDir;

const PREFIX: &str = ".sagenet.";
const SUFFIX: &str = ".partial";
const LOCK: &str = "lock";

/// A hidden folder that is removed when this is dropped. Its lock tells other programs that it is in use.
#[derive(Debug)]
pub(crate) struct Scratch {
    // The lock is closed first, as Windows removes no open file.
    _lock: File,
    folder: TempDir,
}

fn is_abandoned(folder: &Path) -> bool {
    // A new folder has its lock within this time. Where there are no locks, no writing takes a day.
    const TO_LOCK: Duration = Duration::from_secs(5);
    const TO_FINISH: Duration = Duration::from_secs(86_400);
    let age =
        fs::metadata(folder).and_then(|found| found.modified()).ok().and_then(|time| time.elapsed().ok());
    let is_older_than = |limit: Duration| age.is_some_and(|age| age > limit);
    match File::options().write(true).open(folder.join(LOCK)).map(|lock| (lock.try_lock(), lock.metadata())) {
        Ok((Err(TryLockError::WouldBlock), _)) => false,
        Ok((Err(_), _)) => is_older_than(TO_FINISH),
        // The owner writes to its lock once it holds that.
        Ok((Ok(()), Ok(lock))) if lock.len() > 0 => true,
        _ => is_older_than(TO_LOCK),
    }
}

/// Removes the abandoned ones. That is only tidying, so it never fails.
fn clear_in(parent: &Path) {
    for entry in fs::read_dir(parent).into_iter().flatten().flatten() {
        let is_ours =
            entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_ours && is_abandoned(&entry.path()) {
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

fn nearest_folder(path: &Path) -> &Path {
    path.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(Path::new("."))
}

fn new_folder_in(parent: &Path) -> io::Result<TempDir> {
    clear_in(parent);
    tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).tempdir_in(parent)
}

impl Scratch {
    /// Makes one in `parent`, and clears any there that are abandoned.
    pub(crate) fn new_in(parent: &Path) -> io::Result<Self> {
        let folder = new_folder_in(parent)?;
        let lock = File::create_new(folder.path().join(LOCK))?;
        // Some clusters' file systems have no locks.
        lock.lock().ok();
        io::Write::write_all(&mut &lock, b"in use")?;
        let scratch = Self { _lock: lock, folder };
        fs::create_dir(scratch.files()).map(|()| scratch)
    }

    /// Refuses a path at which nothing can be written, also for lack of room, before the work. No folder is left behind.
    pub(crate) fn probe(path: &Path) -> io::Result<()> {
        Self::new_in(nearest_folder(path)).map(drop).map_err(without_a_path)
    }

    /// The same without asking for room, so that a full disk is blamed on the main result and not on its figure.
    pub(crate) fn probe_permission(path: &Path) -> io::Result<()> {
        new_folder_in(nearest_folder(path)).map(drop).map_err(without_a_path)
    }

    /// The empty folder for the files.
    pub(crate) fn files(&self) -> PathBuf {
        self.folder.path().join("files")
    }
}

/// `tempfile` adds its hidden path to the message, which means nothing to a user.
pub(crate) fn without_a_path(cause: io::Error) -> io::Error {
    if cause.get_ref().is_some() { cause.kind().into() } else { cause }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_abandoned_folder_is_cleared_and_one_in_use_is_not() {
        let parent = tempfile::tempdir().unwrap();
        let [killed, users] =
            [".sagenet.killed.partial", "mine.partial"].map(|name| parent.path().join(name));
        let in_use = Scratch::new_in(parent.path()).unwrap();
        for folder in [&killed, &users] {
            fs::create_dir(folder).and_then(|()| fs::write(folder.join(LOCK), "in use")).unwrap();
        }
        Scratch::probe(&parent.path().join("new/fit")).unwrap();
        assert!(in_use.files().exists() && users.exists() && !killed.exists());
    }
}
