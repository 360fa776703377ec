//! A fit, and its posterior.

use crate::{
    detectors::{Drawing, drawing},
    engine::Engine,
    errors::{bad_file, bad_parameter, of_kind},
    extensions::{Extensions, Shape, spec_of},
    likelihood::Likelihood,
    model::{OwnModel, last_columns},
    points, progress,
    row::Row,
    rows::{Flat, Rows},
};
use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::{import_exception, prelude::*, types::PyDict};
use sagenet_cosmology::{ParametersBuilder, Waves};
use sagenet_files::{Existing, WriteError};
use sagenet_inference::{
    self as inference, Distributions, Fit, FitError, FitSpec, OutputFolder, Point, Progress,
};
use sagenet_observations::DataSet;
use sagenet_plot::FigureFormat;
use std::{path::PathBuf, sync::Arc};

import_exception!(sagenet_rs._errors, NoFitError);

pub(crate) fn raised(error: FitError) -> PyErr {
    match error {
        FitError::OwnLikelihood(cause) | FitError::Model(cause) => {
            cause.downcast::<PyErr>().map_or_else(bad_parameter, |own| *own)
        }
        FitError::Likelihood { ref cause, .. } => of_kind(cause, error.to_string()),
        FitError::NoDrawFits { .. } => NoFitError::new_err(error.to_string()),
        FitError::Write(WriteError::Exists { path }) => bad_file(format!(
            "{} exists already: choose another name, or give force=True to replace it",
            path.display()
        )),
        FitError::Write(_) | FitError::Plot(_) => bad_file(error),
        _ => bad_parameter(error),
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    /// A name or a path, or with `prior_text`, what to call that.
    prior: Option<String>,
    prior_text: Option<String>,
    shape: Shape,
    /// The user's own numbers, their prior, and any function from them to our parameters.
    own_names: Vec<String>,
    own_text: String,
    model: Option<Py<PyAny>>,
    omega_at: Vec<f64>,
    engine_name: String,
    binaries: bool,
    samples: usize,
    seed: u64,
    threads: Option<usize>,
}

/// The user's ln L of these rows. Their own numbers are the last of each row's inputs.
fn call(
    function: &Py<PyAny>,
    rows: Vec<Row>,
    inputs: &[&[f64]],
    settings: &Settings,
    parts: Option<&Py<Extensions>>,
) -> PyResult<Vec<f64>> {
    Python::attach(|py| {
        let own = last_columns(py, inputs, settings.own_names.len());
        let values = function.call1(
            py,
            (Rows::new(rows, settings.threads, parts.map(|parts| parts.bind(py))), inputs.len(), own),
        )?;
        Ok(values.extract::<PyReadonlyArray1<'_, f64>>(py)?.as_array().to_vec())
    })
}

impl Settings {
    /// The fit, but for how it is run.
    fn fit(
        &mut self,
        fixed: ParametersBuilder,
        extensions: Option<&Extensions>,
        data: Vec<Arc<dyn DataSet>>,
    ) -> PyResult<Fit> {
        let open = |name: &str| match &self.prior_text {
            Some(text) => Distributions::parse(name, text),
            None => Distributions::open(name),
        };
        let mut spec = FitSpec::new(spec_of(extensions, fixed, self.shape.clone()), &self.engine_name);
        spec.prior =
            self.prior.as_deref().map(open).transpose().map_err(|error| self.raised(error.into()))?;
        (spec.binaries, spec.omega_at) = (self.binaries, self.omega_at.clone());
        (spec.samples, spec.seed) = (self.samples, self.seed);
        let (mut prior, mut model) = spec.prior_and_model().map_err(raised)?;
        if !self.own_names.is_empty() || self.model.is_some() {
            let own = Distributions::parse("`own`", &self.own_text).map_err(bad_parameter)?;
            model = Arc::new(OwnModel::new(model, self.own_names.clone(), &own, self.model.take())?);
            prior = prior.joined(own).map_err(bad_parameter)?;
        }
        spec.fit_of(prior, model, data).map_err(|error| self.raised(error))
    }

    /// A fault of a prior is one of a file, unless it was a dict.
    fn raised(&self, error: FitError) -> PyErr {
        if matches!(error, FitError::Prior(_)) && self.prior_text.is_none() {
            bad_file(error)
        } else {
            raised(error)
        }
    }
}

/// `own` takes rows, their number and the own numbers' columns, and gives an array. `progress` takes the evaluations, the prior's share and the effective samples.
#[pyfunction]
pub(crate) fn fit(
    likelihoods: Vec<PyRef<'_, Likelihood>>,
    engine: &Engine,
    fixed: &Bound<'_, PyDict>,
    extensions: Option<Py<Extensions>>,
    mut settings: Settings,
    own: Option<Py<PyAny>>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Posterior> {
    let py = fixed.py();
    let data = likelihoods.iter().map(|one| one.data.clone()).collect();
    let fit = settings
        .fit(points::fixed(fixed)?, extensions.as_ref().map(Py::get), data)?
        .with_threads(settings.threads.unwrap_or(0));

    let mut interruption = None;
    let mut report = |Progress { evaluations, prior_share, effective_samples, .. }| {
        interruption =
            progress::report(progress.as_ref(), (evaluations, prior_share, effective_samples)).err();
        interruption.is_none()
    };
    let outcome = py.detach(|| {
        let Some(function) = &own else { return fit.run(engine.inner(), &mut report) };
        let solve = |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| {
            let one = |(index, point): (usize, &&Point)| {
                let row = engine.solved(point)?;
                row.waves().map(|waves| waves.of(point)).iter_mut().for_each(|waves| show(index, waves));
                Ok(row)
            };
            points.iter().enumerate().map(one).collect()
        };
        let mut term = |rows: Vec<Row>, inputs: Vec<&[f64]>| {
            Ok(call(function, rows, &inputs, &settings, extensions.as_ref())?)
        };
        fit.run_keeping(engine.inner(), &solve, Some(&mut term), &mut report)
    });
    outcome.map(Posterior).map_err(|error| interruption.unwrap_or_else(|| settings.raised(error)))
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

    fn save(&self, py: Python<'_>, folder: PathBuf, force: bool, figures: &str) -> PyResult<()> {
        let format = FigureFormat::of_ending(figures).ok_or_else(|| {
            bad_parameter(format!("figures = {figures:?} is not allowed: give svg, pdf or png"))
        })?;
        py.detach(|| {
            OutputFolder::new(&folder, Existing::replace_if(force))?.with_figures(format).save(&self.0)
        })
        .map_err(raised)
    }

    fn drawing(&self, size: [f64; 2], overview: bool) -> Drawing {
        drawing(&if overview { self.0.overview_panel() } else { self.0.spectrum_panel() }, size)
    }

    fn p_zeta_drawing(&self, size: [f64; 2]) -> PyResult<Drawing> {
        Ok(drawing(&self.0.p_zeta_panel().ok_or_else(|| bad_parameter("the fit has no scalar power"))?, size))
    }
}
