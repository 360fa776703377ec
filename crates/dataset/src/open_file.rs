//! An HDF5 file that is being written, and is closed only if that is safe.

use hdf5::{Dataset, File};
use std::{mem, ops::Deref, path::Path};

/// When HDF5 cannot write while it closes something, it frees it and later uses it again. So this holds
/// every data set open until all is on the disk, and on a full disk leaves them open for good.
pub(crate) struct OpenFile {
    datasets: Vec<Dataset>,
    file: File,
}

impl OpenFile {
    pub(crate) fn create(path: &Path) -> hdf5::Result<Self> {
        // The layout of HDF5 1.10 checksums its own records, so that damage is found and not followed.
        let file =
            File::with_options().with_fapl(|access| access.libver_v110().file_locking(false)).create(path)?;
        Ok(Self { datasets: Vec::new(), file })
    }

    pub(crate) fn hold(&mut self, dataset: Dataset) -> Dataset {
        self.datasets.push(dataset.clone());
        dataset
    }

    pub(crate) fn close(self) -> hdf5::Result<()> {
        self.file.flush()?;
        let file = self.file.clone();
        drop(self);
        file.close()
    }
}

impl Deref for OpenFile {
    type Target = File;

    fn deref(&self) -> &File {
        &self.file
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        if self.file.flush().is_err() {
            mem::forget((self.file.clone(), mem::take(&mut self.datasets)));
        }
    }
}
