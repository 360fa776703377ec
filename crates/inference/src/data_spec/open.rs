//! From a specification to the data.

use super::{Data, DataSpec, DetectorSpec, TableSpec, table::Place};
use crate::FitError;
use sagenet_cosmology::{Engine, NoSpectrum};
use sagenet_files::internal::{Array, Request};
use sagenet_inflation::ModelSpec;
use sagenet_observations::{
    BUILT_IN, CompactBinaries, DataSet, Detector, FreeSpectrum, Gaussian, Lvk, Mock, Neff, ObservationError,
    Planck, Pta,
};
use serde::Deserialize;
use std::{path::Path, sync::Arc};

/// What this crate cannot do itself: fetch public data, load an engine, and speak to the user.
pub trait DataFinder {
    /// The caller's own kind of error.
    type Error: From<ObservationError> + From<FitError> + std::fmt::Display;

    /// A Ceffyl folder or public data, with the usual number of bins.
    fn pulsars(&mut self, name_or_path: &Path) -> Result<(FreeSpectrum, usize), Self::Error>;

    /// Tables or public data.
    fn lvk(&mut self, requests: &[Request], reference_h0: f64) -> Result<Lvk, Self::Error>;

    /// The engine of this name.
    fn engine(&mut self, name: &str) -> Result<Box<dyn Engine>, Self::Error>;

    /// A `note` or a `warning`.
    fn tell(&mut self, kind: &'static str, line: String);
}

type Opened<Finder> = Result<Arc<dyn DataSet>, <Finder as DataFinder>::Error>;

fn free_spectrum_of(arrays: Vec<(String, Vec<f64>)>) -> Result<FreeSpectrum, ObservationError> {
    let refusal = |_| ObservationError::Setting("a PTA has three arrays".into());
    let [(_, hertz), (_, grid), (_, ln_density)]: [_; 3] = arrays.try_into().map_err(refusal)?;
    let shape = vec![ln_density.len() / (hertz.len() * grid.len()).max(1), hertz.len(), grid.len()];
    let line = |values: Vec<f64>| Array { shape: vec![values.len()], values };
    FreeSpectrum::of_arrays([line(hertz), line(grid), Array { shape, values: ln_density }])
}

fn pulsars<F: DataFinder>(
    finder: &mut F,
    request: Request,
    bins: Option<usize>,
    floor: Option<f64>,
) -> Opened<F> {
    let (data, usual_bins) = match request.arrays {
        Some(arrays) => (free_spectrum_of(arrays)?, Pta::DEFAULT_BINS),
        None => finder.pulsars(&request.path)?,
    };
    let pta = Pta::new(&data, bins.unwrap_or(usual_bins), floor)?;
    for note in data
        .normalisation_note()
        .into_iter()
        .chain(pta.note().map(|line| line + "; --pta-floor sets another"))
    {
        finder.tell("note", format!("{}: {note}", request.path.display()));
    }
    Ok(Arc::new(pta))
}

impl DetectorSpec {
    /// Only a search for B modes takes none, and that needs no file.
    pub fn takes_years(&self) -> bool {
        let plain = Self { years: None, ..self.clone() };
        plain.open(&Place::AsWritten).ok().is_none_or(|detector| detector.takes_years())
    }

    fn open(&self, place: &Place) -> Result<Detector, ObservationError> {
        let request = self.detector.request(place);
        let choices: String = request.choices.iter().map(|choice| format!(":{choice}")).collect();
        let detector = match request.arrays {
            Some(_) => Detector::of_request(&request)?,
            None => Detector::named_or_file(&format!("{}{choices}", request.path.display()))?,
        };
        let detector = self.years.into_iter().try_fold(detector, Detector::with_years)?;
        self.foregrounds
            .iter()
            .try_fold(detector, |one, (name, factor)| one.with_foreground(name.parse()?, *factor))
    }
}

fn mock(
    truth: &serde_json::Value,
    detectors: Vec<Detector>,
    engine: &dyn Engine,
    reads_the_curve: bool,
) -> Result<Mock, ObservationError> {
    let refusal = |cause: String| ObservationError::Setting(format!("the injected point: {cause}"));
    let spec = ModelSpec::deserialize(truth).map_err(|cause| refusal(cause.to_string()))?;
    let point = spec.point().map_err(|cause| refusal(cause.to_string()))?;
    let failed = |reason: NoSpectrum| refusal(format!("it has no spectrum to inject: {reason}"));
    let solved = point.solved(engine).map_err(failed)?;
    let mut waves = if reads_the_curve { solved.waves() } else { point.waves(engine).map_err(failed)? };
    Mock::of(detectors, &solved, &mut waves)
}

impl Data {
    fn open<F: DataFinder>(&self, place: &Place, engine: &dyn Engine, finder: &mut F) -> Opened<F> {
        Ok(match self {
            Self::Pta { table, bins, floor } => pulsars(finder, table.request(place), *bins, *floor)?,
            Self::Lvk { tables, reference_h0, cbc } => {
                let requests: Vec<Request> = tables.iter().map(|table| table.request(place)).collect();
                let lvk = finder.lvk(&requests, *reference_h0)?;
                let lines = lvk.remarks().iter().flat_map(|remarks| remarks.lines());
                lines.for_each(|(kind, line)| finder.tell(kind, line.into()));
                if *cbc { Arc::new(CompactBinaries::new(lvk)) } else { Arc::new(lvk) }
            }
            Self::BuiltIn { name, settings } => {
                let unknown =
                    || FitError::Setting(format!("the likelihood {name} is unknown: use a newer release"));
                BUILT_IN.iter().find(|known| known.name == name).ok_or_else(unknown)?.open(settings)?
            }
            Self::Neff { mean, sigma, standard } => {
                Arc::new(Neff::new(*mean, *sigma)?.with_standard(*standard)?)
            }
            Self::Planck { free } => {
                Arc::new(free.as_deref().map_or_else(|| Ok(Planck::new()), Planck::with_free)?)
            }
            Self::Gaussian { name, mean, sigma } => Arc::new(Gaussian::new(name, *mean, *sigma)?),
            Self::Mock { truth, engine: name, detectors, marginalise } => {
                let detectors = detectors.iter().map(|one| one.open(place)).collect::<Result<_, _>>()?;
                let own = name.as_deref().map(|name| finder.engine(name)).transpose()?;
                let is_emulated = name.as_deref().is_some_and(|name| name != "solver");
                let mock = mock(truth, detectors, own.as_deref().unwrap_or(engine), is_emulated)?;
                Arc::new(if *marginalise { mock.marginalised() } else { mock })
            }
            Self::Own { description } => {
                return Err(FitError::Setting(format!("{description} is your own: give it again")).into());
            }
        })
    }

    fn tables(&self) -> Vec<&TableSpec> {
        match self {
            Self::Pta { table, .. } => vec![table],
            Self::Lvk { tables, .. } => tables.iter().collect(),
            Self::Mock { detectors, .. } => detectors.iter().map(|one| &one.detector).collect(),
            _ => Vec::new(),
        }
    }
}

impl DataSpec {
    /// Each place that leads to other files than those before it. The fit's own folder may have moved with them.
    fn places(&self, fit: Option<&Path>) -> Vec<Place> {
        let around = fit.and_then(|fit| std::path::absolute(fit).ok());
        let folders =
            self.folder().into_iter().chain(around.iter().flat_map(|fit| fit.ancestors()).map(Into::into));
        let (mut places, mut seen) = (Vec::new(), Vec::new());
        for place in folders.map(Place::Under).chain([Place::AsWritten, Place::Here]) {
            let found = |table: &&TableSpec| table.request(&place).path.canonicalize().ok();
            let paths: Vec<_> = self.data.tables().iter().map(found).collect();
            if paths.iter().any(Option::is_some) && !seen.contains(&paths) {
                seen.push(paths);
                places.push(place);
            }
        }
        // A name may be a public one, even if some folder has a file of that name.
        places.extend((!places.contains(&Place::AsWritten)).then_some(Place::AsWritten));
        places
    }

    fn require_unchanged(&self, data: &dyn DataSet) -> Result<(), FitError> {
        let sources = data.sources();
        let Some(changed) =
            self.files.iter().find(|file| sources.iter().all(|now| now.sha256 != file.sha256))
        else {
            return Ok(());
        };
        Err(FitError::Setting(format!(
            "{} has changed since the fit, when its SHA-256 was {}",
            changed.name, changed.sha256
        )))
    }

    /// The data. If a fit has read them before, they are looked for where they were, around the folder of that `fit`, and
    /// in the current folder, and must have the checksums that they had.
    pub fn open<F: DataFinder>(&self, fit: Option<&Path>, engine: &dyn Engine, finder: &mut F) -> Opened<F> {
        if self.files.is_empty() {
            return self.data.open(&Place::AsWritten, engine, finder);
        }
        let mut first_fault = None;
        for place in self.places(fit) {
            let opened = self.data.open(&place, engine, finder);
            match opened.and_then(|data| Ok(self.require_unchanged(&*data).map(|()| data)?)) {
                Ok(data) => return Ok(data),
                Err(fault) => first_fault = first_fault.or(Some(fault.to_string())),
            }
        }
        Err(FitError::Setting(format!(
            "the fit's data cannot be had again: {}. Put its files where they were, or in the current folder",
            first_fault.unwrap_or_default()
        ))
        .into())
    }
}
