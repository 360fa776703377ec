//! A fit, and a report on it.

use crate::{
    engine::Engine,
    errors::{bad_file, bad_parameter, of_kind},
    extensions::{Extensions, Shape, spec_of},
    likelihood::Likelihood,
    model::{OwnModel, last_columns},
    points,
    posterior::Posterior,
    progress,
    report::Report,
    row::Row,
    rows::Rows,
};
use numpy::PyReadonlyArray1;
use pyo3::{import_exception, prelude::*, types::PyDict};
use sagenet_cosmology::{NoSpectrum, Waves};
use sagenet_files::WriteError;
use sagenet_inference::{Data, DataSpec, Distributions, Fit, FitError, FitSpec, Point, Progress, Questions};
use sagenet_observations::DataSet;
use std::sync::Arc;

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
    /// Those functions in words, and each data set's entry of the specification, if it can have one.
    functions: Vec<String>,
    data: Vec<Option<String>>,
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

/// Solves points whole, for a user's function, and shows each one's waves to our likelihoods.
fn rows_of(
    engine: &Engine,
    points: &[&Point],
    show: &mut dyn FnMut(usize, &mut Waves<'_>),
) -> Vec<Result<Row, NoSpectrum>> {
    let one = |(index, point): (usize, &&Point)| {
        let row = engine.solved(point)?;
        row.waves().map(|waves| waves.of(point)).iter_mut().for_each(|waves| show(index, waves));
        Ok(row)
    };
    points.iter().enumerate().map(one).collect()
}

impl Settings {
    /// The fit, but for any term of the user's own.
    fn fit(
        &mut self,
        fixed: &Bound<'_, PyDict>,
        extensions: Option<&Py<Extensions>>,
        likelihoods: &[PyRef<'_, Likelihood>],
    ) -> PyResult<Fit> {
        let (fixed, extensions) = (points::fixed(fixed)?, extensions.map(Py::get));
        let data: Vec<Arc<dyn DataSet>> = likelihoods.iter().map(|one| one.data.clone()).collect();
        let open = |name: &str| match &self.prior_text {
            Some(text) => Distributions::of_stored(name, text),
            None => Distributions::open(name),
        };
        let mut spec = FitSpec::new(spec_of(extensions, fixed, self.shape.clone()), &self.engine_name);
        spec.prior =
            self.prior.as_deref().map(open).transpose().map_err(|error| self.raised(error.into()))?;
        (spec.binaries, spec.omega_at) = (self.binaries, self.omega_at.clone());
        (spec.samples, spec.seed) = (self.samples, self.seed);
        (spec.own_prior, spec.functions) = (self.own_text.clone(), self.functions.clone());
        let entry = |(text, data): (&Option<String>, &Arc<dyn DataSet>)| match text {
            Some(text) => serde_json::from_str::<DataSpec>(text).map_err(bad_parameter),
            None => Ok(Data::Own { description: data.description() }.into()),
        };
        spec.data = self.data.iter().zip(&data).map(entry).collect::<PyResult<_>>()?;
        let (mut prior, mut model) = spec.prior_and_model().map_err(raised)?;
        if !self.own_names.is_empty() || self.model.is_some() {
            let own = Distributions::parse("`own`", &self.own_text).map_err(bad_parameter)?;
            model = Arc::new(OwnModel::new(model, self.own_names.clone(), &own, self.model.take())?);
            prior = prior.joined(own).map_err(bad_parameter)?;
        }
        let fit = spec.fit_of(prior, model, data).map_err(|error| self.raised(error))?;
        Ok(fit.with_threads(self.threads.unwrap_or(0)))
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
    let fit = settings.fit(fixed, extensions.as_ref(), &likelihoods)?;

    let mut interruption = None;
    let mut report = |Progress { evaluations, prior_share, effective_samples, .. }| {
        interruption =
            progress::report(progress.as_ref(), (evaluations, prior_share, effective_samples)).err();
        interruption.is_none()
    };
    let outcome = py.detach(|| {
        let Some(function) = &own else { return fit.run(engine.inner(), &mut report) };
        let solve =
            |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| rows_of(engine, points, show);
        let mut term = |rows: Vec<Row>, inputs: Vec<&[f64]>| {
            Ok(call(function, rows, &inputs, &settings, extensions.as_ref())?)
        };
        fit.run_keeping(engine.inner(), &solve, Some(&mut term), &mut report)
    });
    outcome.map(Posterior).map_err(|error| interruption.unwrap_or_else(|| settings.raised(error)))
}

/// The arguments of `fit`, and then its posterior, the names to profile, and whether to vary the priors.
#[pyfunction]
pub(crate) fn report(
    likelihoods: Vec<PyRef<'_, Likelihood>>,
    engine: &Engine,
    fixed: &Bound<'_, PyDict>,
    extensions: Option<Py<Extensions>>,
    mut settings: Settings,
    own: Option<Py<PyAny>>,
    asked: (Py<Posterior>, Vec<String>, bool),
) -> PyResult<Report> {
    let (fit, posterior) = (settings.fit(fixed, extensions.as_ref(), &likelihoods)?, &asked.0.get().0);
    let mut questions = Questions::default();
    (questions.profiles, questions.priors) = (asked.1, asked.2);

    let mut interruption = None;
    let mut go_on = |_| {
        interruption = progress::report(None, ()).err();
        interruption.is_none()
    };
    let outcome = fixed.py().detach(|| {
        let Some(function) = &own else {
            return fit.report(engine.inner(), posterior, &questions, &mut go_on);
        };
        let solve =
            |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| rows_of(engine, points, show);
        let mut term = |rows: Vec<Row>, inputs: Vec<&[f64]>| {
            Ok(call(function, rows, &inputs, &settings, extensions.as_ref())?)
        };
        fit.report_keeping(engine.inner(), &solve, Some(&mut term), posterior, &questions, &mut go_on)
    });
    outcome.map(Report).map_err(|error| interruption.unwrap_or_else(|| settings.raised(error)))
}
