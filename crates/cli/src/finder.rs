//! Where the program finds data and engines.

use crate::{Failure, data::show_progress, tell};
use sagenet_cosmology::{Engine, Fallback};
use sagenet_emulator::Emulator;
use sagenet_fetch::Store;
use sagenet_files::internal::Request;
use sagenet_inference::{DataFinder, DataSpec, Fit, FitSpec};
use sagenet_observations::{DataSet, FreeSpectrum, Lvk};
use sagenet_solver::Solver;
use std::{path::Path, sync::Arc};

struct Finder;

impl DataFinder for Finder {
    type Error = Failure;

    fn pulsars(&mut self, name_or_path: &Path) -> Result<(FreeSpectrum, usize), Failure> {
        Ok(Store::from_environment().pulsars(name_or_path, show_progress())?)
    }

    fn lvk(&mut self, requests: &[Request], reference_h0: f64) -> Result<Lvk, Failure> {
        Ok(Store::from_environment().lvk(requests, reference_h0, show_progress())?)
    }

    fn engine(&mut self, name: &str) -> Result<Box<dyn Engine>, Failure> {
        engine_named(Path::new(name))
    }

    fn tell(&mut self, kind: &'static str, line: String) {
        tell(kind, line);
    }
}

/// `solver`, or an emulator that hands the solver what is outside its range.
pub(crate) fn engine_named(name: &Path) -> Result<Box<dyn Engine>, Failure> {
    if name == Path::new("solver") {
        return Ok(Box::new(Solver::new()));
    }
    Ok(Box::new(Fallback::new(Emulator::named_or_file(name)?, Solver::new())))
}

/// `folder` is that of the fit which has read them before, if any has.
pub(crate) fn opened(
    data: &[DataSpec],
    folder: Option<&Path>,
    engine: &dyn Engine,
) -> Result<Vec<Arc<dyn DataSet>>, Failure> {
    data.iter().map(|one| one.open(folder, engine, &mut Finder)).collect()
}

/// A specification's fit, and its engine, which may have been `named` by a flag.
pub(crate) fn set_up(
    spec: &FitSpec,
    folder: Option<&Path>,
    named: Option<&Path>,
) -> Result<(Fit, Box<dyn Engine>), Failure> {
    // A fault in the model must show before any data are fetched.
    let ((prior, model), engine) =
        (spec.prior_and_model()?, engine_named(named.unwrap_or(&spec.engine_path()?))?);
    if spec.data.is_empty() {
        return Err(Failure::Usage(
            "no data are given: add some, such as --neff, or --inject with --detector".into(),
        ));
    }
    Ok((spec.fit_of(prior, model, opened(&spec.data, folder, &*engine)?)?, engine))
}
