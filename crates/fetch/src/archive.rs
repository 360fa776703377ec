//! A Ceffyl folder in a zip file.

use crate::download::MOST_BYTES;
use sagenet_observations::FreeSpectrum;
use std::{
    fs::File,
    io::{self, Read},
    path::Path,
};
use tempfile::TempDir;
use zip::ZipArchive;

const MEMBERS: [&str; 3] = ["freqs.npy", "log10rhogrid.npy", "density.npy"];

/// Whether a member is that file of that folder. One real folder's name ends in a space.
fn is_member(name: &str, folder: &str, file: &str) -> bool {
    let mut parts = name.rsplit('/');
    parts.next() == Some(file) && parts.next().map(str::trim) == Some(folder)
}

fn unpack(path: &Path, folder: &str, to: &Path) -> Result<(), Box<dyn std::error::Error>> {
    let mut archive = ZipArchive::new(File::open(path)?).map_err(|_| "it is no zip file, or is cut short")?;
    let names: Vec<String> =
        archive.file_names().map(|name| Ok(name?.into())).collect::<zip::result::ZipResult<_>>()?;
    let leaves = |name: &&String| {
        name.starts_with(['/', '\\'])
            || name.split(['/', '\\']).any(|part| part == ".." || part.ends_with(':'))
    };
    if let Some(name) = names.iter().find(leaves) {
        return Err(format!("it names a path outside itself, {name:?}").into());
    }
    // Only these three names are ever written.
    for file in MEMBERS {
        let index = names
            .iter()
            .position(|name| is_member(name, folder, file))
            .ok_or(format!("it lacks {folder}/{file}"))?;
        let member = archive.by_index(index)?;
        if member.size() > MOST_BYTES
            || io::copy(&mut member.take(MOST_BYTES + 1), &mut File::create(to.join(file))?)? > MOST_BYTES
        {
            return Err(format!("its {file} is larger than the limit of {} MB", MOST_BYTES >> 20).into());
        }
    }
    Ok(())
}

/// An empty folder: among the temporary files, or if those have no place, beside the archive.
pub(crate) fn room_for(archive: &Path) -> io::Result<TempDir> {
    let beside =
        |_| tempfile::Builder::new().prefix(".unpacked").tempdir_in(archive.parent().unwrap_or(archive));
    tempfile::tempdir().or_else(beside)
}

/// Reads the Ceffyl `folder` in an archive, or says what is wrong with it.
pub(crate) fn open(path: &Path, folder: &str, unpacked: &TempDir) -> Result<FreeSpectrum, String> {
    unpack(path, folder, unpacked.path()).map_err(|problem| problem.to_string())?;
    let inside = |text: String| text.replace(&unpacked.path().display().to_string(), folder);
    let mut data = FreeSpectrum::open(unpacked.path()).map_err(|error| inside(error.to_string()))?;
    data.sources.iter_mut().for_each(|source| source.name = inside(std::mem::take(&mut source.name)));
    Ok(data)
}
