//! A fit, and its posterior.

use crate::{
    detectors::{Drawing, drawing},
    engine::Engine,
    errors::{bad_file, bad_parameter, of_kind},
    extensions::{Extensions, plain},
    likelihood::Likelihood,
    points,
    row::Row,
    rows::{Flat, Rows},
};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::{import_exception, prelude::*, types::PyDict};
use sagenet_cosmology::Waves;
use sagenet_files::Existing;
use sagenet_inference::{self as inference, Fit, FitError, OutputFolder, Point, Prior, Progress};
use std::path::PathBuf;

import_exception!(sagenet_rs._errors, NoFitError);

fn raised(error: FitError) -> PyErr {
    match error {
        FitError::OwnLikelihood(cause) => cause.downcast::<PyErr>().map_or_else(bad_parameter, |own| *own),
        FitError::Likelihood { ref cause, .. } => of_kind(cause, error.to_string()),
        FitError::NoDrawFits { .. } => NoFitError::new_err(error.to_string()),
        FitError::Write(_) | FitError::Plot(_) => {
            bad_file(error.to_string().replace("add --force", "give force=True"))
        }
        _ => bad_parameter(error),
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    /// A name or a path, or with `prior_text`, what to call that.
    prior: String,
    prior_text: Option<String>,
    engine_name: String,
    binaries: bool,
    samples: usize,
    seed: u64,
    threads: Option<usize>,
}

/// The user's ln L of these rows.
fn call(function: &Py<PyAny>, rows: Vec<Row>, threads: Option<usize>) -> PyResult<Vec<f64>> {
    Python::attach(|py| {
        let count = rows.len();
        let values = function.call1(py, (Rows::new(rows, threads), count))?;
        Ok(values.extract::<PyReadonlyArray1<'_, f64>>(py)?.as_array().to_vec())
    })
}

/// `own` takes rows and their number, and gives an array. `progress` takes the evaluations, the prior's share and the effective samples.
#[pyfunction]
pub(crate) fn fit(
    likelihoods: Vec<PyRef<'_, Likelihood>>,
    engine: &Engine,
    fixed: &Bound<'_, PyDict>,
    extensions: Option<&Extensions>,
    settings: Settings,
    own: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Posterior> {
    let (py, extensions) = (fixed.py(), plain(extensions));
    let fixed =
        points::numbers(fixed)?.ok_or_else(|| bad_parameter("a fixed parameter must be one number"))?;
    let prior = match &settings.prior_text {
        Some(text) => Prior::parse(&settings.prior, text, &fixed, &extensions).map_err(bad_parameter),
        None => Prior::open(&settings.prior, &fixed, &extensions).map_err(bad_file),
    };
    let fit = Fit::new(prior?, likelihoods.iter().map(|one| one.0.clone()).collect())
        .and_then(|fit| fit.with_samples(settings.samples))
        .map_err(raised)?;
    let fit = fit
        .with_binaries(settings.binaries)
        .with_seed(settings.seed)
        .with_threads(settings.threads.unwrap_or(0));

    let mut interruption = None;
    let mut report = |Progress { evaluations, prior_share, effective_samples, .. }| {
        let show = |py: Python<'_>| {
            progress.iter().try_for_each(|function| {
                function.call1(py, (evaluations, prior_share, effective_samples)).map(drop)
            })
        };
        interruption = Python::attach(|py| py.check_signals().and_then(|()| show(py))).err();
        interruption.is_none()
    };
    let outcome = py.detach(|| {
        let Some(function) = &own else { return fit.run(engine.inner(), &mut report) };
        let solve = |point: &Point, show: &mut dyn FnMut(&mut Waves<'_>)| {
            let row = engine.solved(&point.parameters, &point.extensions)?;
            row.settled().iter_mut().for_each(show);
            Ok(row)
        };
        let mut term = |rows: Vec<Row>, _: Vec<&[f64]>| Ok(call(function, rows, settings.threads)?);
        fit.run_keeping(engine.inner(), &solve, Some(&mut term), &mut report)
    });
    Ok(Posterior(
        outcome
            .map_err(|error| interruption.unwrap_or_else(|| raised(error)))?
            .with_engine_name(&settings.engine_name),
    ))
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Posterior(inference::Posterior);

/// A column's name, LaTeX label, samples and bounds, and whether it is derived.
type Column<'py> = (String, String, Flat<'py>, [f64; 2], bool);

#[pymethods]
impl Posterior {
    #[new]
    fn restore(bytes: &[u8]) -> PyResult<Self> {
        let refusal = || bad_file("this pickle is damaged, or of another release: keep fits with `save`");
        inference::Posterior::from_bytes(bytes).map(Self).ok_or_else(refusal)
    }

    fn __getnewargs__(&self) -> (Vec<u8>,) {
        (self.0.to_bytes(),)
    }

    fn inputs<'py>(&self, py: Python<'py>) -> Vec<(&str, Flat<'py>)> {
        self.0.inputs().into_iter().map(|(name, values)| (name, PyArray1::from_slice(py, values))).collect()
    }

    fn columns<'py>(&self, py: Python<'py>) -> Vec<Column<'py>> {
        self.0
            .columns()
            .iter()
            .map(|one| {
                (
                    one.name.clone(),
                    one.latex(),
                    PyArray1::from_slice(py, &one.samples),
                    one.bounds,
                    one.is_derived,
                )
            })
            .collect()
    }

    fn ln_likelihoods<'py>(&self, py: Python<'py>) -> Flat<'py> {
        PyArray1::from_vec(py, self.0.ln_likelihoods())
    }

    fn ln_posteriors<'py>(&self, py: Python<'py>) -> Flat<'py> {
        PyArray1::from_vec(py, self.0.ln_posteriors())
    }

    fn json(&self) -> String {
        self.0.to_json().to_string()
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, force: bool) -> PyResult<()> {
        py.detach(|| OutputFolder::new(&folder, Existing::replace_if(force))?.save(&self.0)).map_err(raised)
    }

    fn drawing(&self, size: [f64; 2]) -> Drawing {
        drawing(&self.0.spectrum_panel(), size)
    }
}
