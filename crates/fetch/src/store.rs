//! The folder of public data. A file gets its name there only once it is whole and opens.

use crate::{
    FetchError, PUBLIC_DATA, Progress, PublicData, archive,
    catalogue::Kind,
    download::{Report, download},
    error::Fault,
};
use sagenet_observations::{FreeSpectrum, Lvk, Provenance, Pta};
use sagenet_tables::internal::Request;
use std::{
    env,
    fs::{self, File},
    io::Read,
    path::{Path, PathBuf},
};

/// Where public data are kept, and where they come from.
#[derive(Clone, Debug)]
pub struct Store {
    folder: PathBuf,
    mirror: Option<String>,
}

/// The collaborations' tables have f, C, sigma and perhaps a mask, whatever their headers call them.
fn lvk_request(path: &Path) -> Request {
    Request { path: path.into(), arrays: None, choices: vec!["in_order".into()] }
}

/// Says what is wrong with a file of these data, if anything is.
fn check(data: &PublicData, path: &Path) -> Result<(), Fault> {
    let mut start = Vec::new();
    File::open(path)
        .and_then(|file| file.take(200).read_to_end(&mut start))
        .map_err(|cause| Fault::Lasting(cause.to_string()))?;
    if start.trim_ascii_start().starts_with(b"<") {
        return Err(Fault::Lasting("it is a web page, and not the data".into()));
    }
    match data.kind {
        Kind::Pulsars { inner_folder, .. } => unpacked(path, inner_folder).map(drop),
        Kind::Lvk => Lvk::of_requests(&[lvk_request(path)], Lvk::DEFAULT_REFERENCE_H0)
            .map(drop)
            .map_err(|error| Fault::Lasting(error.to_string().replace(&path.display().to_string(), "it"))),
    }
}

fn unpacked(path: &Path, inner_folder: &str) -> Result<FreeSpectrum, Fault> {
    archive::open(path, inner_folder, &archive::room_for(path).map_err(Fault::Disk)?).map_err(Fault::Lasting)
}

/// The error for a file that is here. A lack of room is no fault of the file.
fn damaged(fault: Fault, path: PathBuf, address: String) -> FetchError {
    match fault {
        Fault::Disk(cause) => FetchError::Folder { folder: path.parent().unwrap_or(&path).into(), cause },
        Fault::Interrupted => FetchError::Interrupted,
        Fault::Passing(problem) | Fault::Busy(problem, _) | Fault::Lasting(problem) => {
            FetchError::Damaged { path, address, problem }
        }
    }
}

/// Removes what killed downloads left. The caller holds the folder's lock, so none is running.
fn clear_partial_downloads(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.path().extension().is_some_and(|ending| ending == "partial") {
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

/// The public data that this stands for. A path of that name comes first.
fn public(name_or_path: &Path, is_of_pulsars: bool) -> Result<Option<&'static PublicData>, FetchError> {
    if Request::parse(name_or_path).path.exists() {
        return Ok(None);
    }
    let mut of_its_kind = PUBLIC_DATA.iter().filter(|data| data.is_of_pulsars() == is_of_pulsars);
    let names: Vec<_> = of_its_kind.clone().map(|data| data.name).collect();
    of_its_kind.find(|data| name_or_path == Path::new(data.name)).map(Some).ok_or_else(|| {
        let kind = if is_of_pulsars {
            "folder: give a Ceffyl folder, with freqs.npy,"
        } else {
            "file: give a file,"
        };
        FetchError::Setting(format!(
            "{}: there is no such {kind} or one of {}",
            name_or_path.display(),
            names.join(", ")
        ))
    })
}

impl Store {
    /// `SAGENET_DATA`, or else `sagenet` in the user's cache folder. `SAGENET_MIRROR` takes the place of the hosts.
    pub fn from_environment() -> Self {
        let given = env::var_os("SAGENET_DATA").filter(|folder| !folder.is_empty()).map(PathBuf::from);
        let usual = || dirs::cache_dir().map_or("sagenet-data".into(), |cache| cache.join("sagenet"));
        Self {
            folder: given.unwrap_or_else(usual),
            mirror: env::var("SAGENET_MIRROR").ok().filter(|one| !one.is_empty()),
        }
    }

    /// The folder of one data set.
    pub fn folder_of(&self, data: &PublicData) -> PathBuf {
        self.folder.join(data.name)
    }

    /// The addresses of its files.
    pub fn addresses_of(&self, data: &PublicData) -> Vec<String> {
        data.files.iter().map(|file| data.address_of(file, self.mirror.as_deref())).collect()
    }

    /// Whether all its files are here.
    pub fn holds(&self, data: &PublicData) -> bool {
        data.files.iter().all(|file| self.folder_of(data).join(file).exists())
    }

    /// Fetches the files that are missing, and checks them all. `report` stops it by returning `false`.
    pub fn fetch(
        &self,
        data: &PublicData,
        mut report: impl FnMut(Progress<'_>) -> bool,
    ) -> Result<(), FetchError> {
        self.fetch_missing(data, &mut report)?;
        self.check_all(data)
    }

    fn check_all(&self, data: &PublicData) -> Result<(), FetchError> {
        data.files.iter().zip(self.addresses_of(data)).try_for_each(|(file, address)| {
            let path = self.folder_of(data).join(file);
            check(data, &path).map_err(|fault| damaged(fault, path, address))
        })
    }

    fn fetch_missing(&self, data: &PublicData, report: &mut Report<'_>) -> Result<(), FetchError> {
        let folder = self.folder_of(data);
        if self.holds(data) {
            if let Ok(lock) = File::create(folder.join(".lock"))
                && lock.try_lock().is_ok()
            {
                clear_partial_downloads(&folder);
            }
            return Ok(());
        }
        let unwritable = |cause| FetchError::Folder { folder: folder.clone(), cause };
        let lock = fs::create_dir_all(&folder)
            .and_then(|()| File::create(folder.join(".lock")))
            .map_err(unwritable)?;
        // Some clusters' file systems have no locks. Two programs then both fetch, which does no harm.
        if lock.lock().is_ok() {
            clear_partial_downloads(&folder);
        }
        for (file, address) in data.files.iter().zip(self.addresses_of(data)) {
            let path = folder.join(file);
            if path.exists() {
                continue;
            }
            let scratch =
                tempfile::Builder::new().suffix(".partial").tempdir_in(&folder).map_err(unwritable)?;
            let partial = scratch.path().join(file);
            match download(&address, &partial, report).and_then(|()| check(data, &partial)) {
                Ok(()) => {}
                Err(Fault::Passing(problem) | Fault::Busy(problem, _) | Fault::Lasting(problem)) => {
                    return Err(FetchError::Download { address, problem, folder });
                }
                Err(Fault::Disk(cause)) => return Err(unwritable(cause)),
                Err(Fault::Interrupted) => return Err(FetchError::Interrupted),
            }
            let kept = fs::write(folder.join(format!("{file}.address")), &address)
                .and_then(|()| fs::rename(partial, path));
            kept.map_err(unwritable)?;
        }
        Ok(())
    }

    /// Gives a file's record its paper and the address that it came from. One put there by hand gets the real address.
    fn credit(&self, data: &PublicData, file: &str, source: &mut Provenance) {
        let recorded = fs::read_to_string(self.folder_of(data).join(format!("{file}.address")));
        source.address = Some(recorded.unwrap_or_else(|_| data.address_of(file, None)));
        (source.reference, source.title) = (Some(data.reference.into()), Some(data.label.into()));
    }

    /// A Ceffyl folder, or public data by name, with the usual number of bins.
    pub fn pulsars(
        &self,
        name_or_path: &Path,
        mut report: impl FnMut(Progress<'_>) -> bool,
    ) -> Result<(FreeSpectrum, usize), FetchError> {
        let Some(data @ PublicData { kind: Kind::Pulsars { inner_folder, bins }, files: [file], .. }) =
            public(name_or_path, true)?
        else {
            return Ok((FreeSpectrum::open(name_or_path)?, Pta::DEFAULT_BINS));
        };
        self.fetch_missing(data, &mut report)?;
        let (path, address) = (self.folder_of(data).join(file), self.addresses_of(data).concat());
        let mut spectrum =
            unpacked(&path, inner_folder).map_err(|fault| damaged(fault, path.clone(), address))?;
        let mut source = Provenance::of_file(&path).map_err(|error| FetchError::Data(error.into()))?;
        self.credit(data, file, &mut source);
        spectrum.sources.insert(0, source);
        Ok((spectrum, *bins))
    }

    /// LVK spectra, which add. A request without arrays or choices may be a name.
    #[doc(hidden)]
    pub fn lvk(
        &self,
        requests: &[Request],
        reference_h0: f64,
        mut report: impl FnMut(Progress<'_>) -> bool,
    ) -> Result<Lvk, FetchError> {
        let (mut all, mut named) = (Vec::new(), None);
        for request in requests {
            let is_plain = request.arrays.is_none() && request.choices.is_empty();
            match (if is_plain { public(&request.path, false)? } else { None }, named) {
                (None, _) => all.push(request.clone()),
                (Some(data), None) => named = Some(data),
                (Some(data), Some(first)) => {
                    let problem = format!(
                        "{} and {} share runs, which would count twice: keep one",
                        first.name, data.name
                    );
                    return Err(FetchError::Setting(problem));
                }
            }
        }
        let Some(data) = named else { return Ok(Lvk::of_requests(&all, reference_h0)?) };
        self.fetch_missing(data, &mut report)?;
        all.splice(..0, data.files.iter().map(|file| lvk_request(&self.folder_of(data).join(file))));
        let mut lvk = Lvk::of_requests(&all, reference_h0)
            .map_err(|error| self.check_all(data).err().unwrap_or(error.into()))?;
        data.files.iter().zip(lvk.sources_mut()).for_each(|(file, source)| self.credit(data, file, source));
        Ok(lvk)
    }
}
