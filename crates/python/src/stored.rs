//! A fit's data as its specification has them, in JSON, and opened again from that.

use crate::{
    engine::Engine,
    errors::{bad_file, bad_parameter},
    likelihood::{Likelihood, fetching},
    rows::Rows,
    tables::{Lines, Table},
};
use pyo3::prelude::*;
use sagenet_cosmology::{self as cosmology, Fallback};
use sagenet_emulator::Emulator;
use sagenet_fetch::{FetchError, Progress, Store};
use sagenet_files::internal::Request;
use sagenet_inference::{DataFinder, DataSpec, FitError, FitSpec, ModelSpec, TableSpec};
use sagenet_observations::{FreeSpectrum, Lvk, ObservationError};
use sagenet_solver::{Method, Solver};
use serde_json::json;
use std::{
    fmt,
    path::{Path, PathBuf},
};

struct Finder<'a> {
    store: Store,
    report: &'a mut dyn FnMut(Progress<'_>) -> bool,
    said: Lines,
}

/// Why data cannot be opened again.
struct Fault(String);

impl fmt::Display for Fault {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl From<ObservationError> for Fault {
    fn from(error: ObservationError) -> Self {
        Self(error.to_string())
    }
}

impl From<FitError> for Fault {
    fn from(error: FitError) -> Self {
        Self(error.to_string())
    }
}

impl DataFinder for Finder<'_> {
    type Error = Fault;

    fn pulsars(&mut self, name_or_path: &Path) -> Result<(FreeSpectrum, usize), Fault> {
        self.store.pulsars(name_or_path, &mut self.report).map_err(|error| Fault(error.to_string()))
    }

    fn lvk(&mut self, requests: &[Request], reference_h0: f64) -> Result<Lvk, Fault> {
        self.store.lvk(requests, reference_h0, &mut self.report).map_err(|error| Fault(error.to_string()))
    }

    fn engine(&mut self, name: &str) -> Result<Box<dyn cosmology::Engine>, Fault> {
        if name == "solver" {
            return Ok(Box::new(Solver::new()));
        }
        let emulator = Emulator::named_or_file(name).map_err(|error| Fault(error.to_string()))?;
        Ok(Box::new(Fallback::new(emulator, Solver::new())))
    }

    fn tell(&mut self, kind: &'static str, line: String) {
        self.said.push((kind, line));
    }
}

/// The data of one entry of a specification, and what to tell the user. `folder` is the fit's.
#[pyfunction]
pub(crate) fn open_data(
    entry: &str,
    folder: Option<PathBuf>,
    engine: &Engine,
    progress: &Bound<'_, PyAny>,
) -> PyResult<(Likelihood, Lines)> {
    let spec: DataSpec =
        serde_json::from_str(entry).map_err(|cause| bad_file(format!("the fit's data: {cause}")))?;
    let opened = fetching(progress, |store, report| {
        let mut finder = Finder { store, report, said: Vec::new() };
        let data = spec.open(folder.as_deref(), engine.inner(), &mut finder);
        Ok((data.map_err(|fault| FetchError::Setting(fault.0))?, finder.said))
    })?;
    opened.map(|(data, said)| (Likelihood { data, warning: None }, said)).map_err(bad_file)
}

#[pyfunction]
pub(crate) fn table_entry(table: Table<'_>) -> PyResult<String> {
    Ok(json!(TableSpec::from(table.request()?)).to_string())
}

/// The engine of a specification, once any file of it is known to be the same.
#[pyfunction]
pub(crate) fn stored_engine(specification: &str) -> PyResult<PathBuf> {
    let spec: FitSpec = serde_json::from_str(specification)
        .map_err(|cause| bad_file(format!("the fit's specification: {cause}")))?;
    spec.engine_path().map_err(bad_file)
}

/// The first row's point, and the engine that gives its spectrum again. There is none if it took a function or a model file.
#[pyfunction]
pub(crate) fn injection_entry(truth: &Rows) -> PyResult<Option<(String, &'static str)>> {
    let row = truth.row(0)?;
    let point = json!(ModelSpec::of(row.point()).map_err(bad_parameter)?);
    if serde_json::from_value::<ModelSpec>(point.clone()).is_err() {
        return Ok(None);
    }
    let is_compact = || {
        let again = row.point().solved(&Emulator::compact().map_err(bad_file)?);
        let [ours, theirs] = [again.as_ref().ok(), row.solved()]
            .map(|one| one.map(|one| one.vacuum().map(|curve| curve.log10_omega_gw())));
        Ok::<_, PyErr>(ours == theirs)
    };
    let engine = match row.method {
        Some(Method::Fast) => Some("solver"),
        None if is_compact()? => Some("compact"),
        _ => None,
    };
    Ok(engine.map(|engine| (point.to_string(), engine)))
}
