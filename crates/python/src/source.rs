//! A source of waves, as Python holds it.

use crate::{
    errors::bad_parameter,
    tables::{Lines, Table, lines},
};
use numpy::{PyArray1, PyArray2, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{self as cosmology, Declaration, DefaultPrior, Input, OwnError, Sources};
use sagenet_files::internal::OpenedSource;
use sagenet_inflation::WrittenSource;
use std::{path::Path, sync::Arc};

/// A parameter's name, the kind and the two numbers of any default prior, and its least and greatest value.
type Declared = (String, Option<(String, [f64; 2])>, Option<[f64; 2]>);

/// A user's function, behind `_function.Function`.
#[derive(Debug)]
struct Function {
    declaration: Declaration,
    /// From the frequencies and a row of values for each point, to the points' spectra end to end.
    spectra: Py<PyAny>,
    /// From one point's values to a list of frequencies.
    breaks: Option<Py<PyAny>>,
}

impl cosmology::Source for Function {
    fn declaration(&self) -> Declaration {
        self.declaration.clone()
    }

    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        self.at_each(&[values.into()], hertz)
    }

    fn at_each(&self, points: &[Vec<f64>], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        let call = |py: Python<'_>| -> PyResult<Vec<f64>> {
            let found = self
                .spectra
                .call1(py, (PyArray1::from_slice(py, hertz), PyArray2::from_vec2(py, points)?))?;
            Ok(found.extract::<Bound<'_, PyArray1<f64>>>(py)?.to_vec()?)
        };
        Ok(Python::attach(call)?)
    }

    fn breaks(&self, values: &[f64], _: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        let call = |function: &Py<PyAny>| {
            Python::attach(|py| function.call1(py, (values,))?.extract::<Vec<f64>>(py))
        };
        Ok(self.breaks.as_ref().map(call).transpose()?)
    }
}

fn input((name, prior, allowed): Declared) -> Input {
    let mut input = Input::named(&name);
    input.allowed = allowed.unwrap_or(input.allowed);
    input.default_prior = prior.map(|(kind, [first, second])| match kind.as_str() {
        "uniform" => DefaultPrior::Uniform([first, second]),
        "normal" => DefaultPrior::Normal { mean: first, sigma: second },
        _ => DefaultPrior::Fixed(first),
    });
    input
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Source(pub(crate) OpenedSource);

#[pymethods]
impl Source {
    /// From what `--source` takes.
    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        OpenedSource::parse(text, Path::new("")).map(Self).map_err(bad_parameter)
    }

    #[staticmethod]
    fn table(table: Table<'_>) -> PyResult<Self> {
        OpenedSource::of_table(&table.request()?).map(Self).map_err(|error| table.refusal(error))
    }

    /// From what `--scalar` takes.
    #[staticmethod]
    fn parse_scalar(text: &str) -> PyResult<Self> {
        OpenedSource::parse_scalar(text, Path::new("")).map(Self).map_err(bad_parameter)
    }

    #[staticmethod]
    fn scalar_table(table: Table<'_>) -> PyResult<Self> {
        OpenedSource::scalar_of_table(&table.request()?).map(Self).map_err(|error| table.refusal(error))
    }

    /// From an item of `sources` in JSON.
    #[staticmethod]
    fn written(text: &str) -> PyResult<Self> {
        let written: WrittenSource = serde_json::from_str(text).map_err(bad_parameter)?;
        let (declaration, source) = written.opened().map_err(bad_parameter)?;
        Ok(Self(OpenedSource { declaration, source, remarks: None }))
    }

    /// The scalar power whose P_zeta is this source's values.
    fn as_a_scalar(&self) -> Self {
        Self(self.0.clone().as_a_scalar())
    }

    #[staticmethod]
    fn function(
        spectra: Py<PyAny>,
        breaks: Option<Py<PyAny>>,
        quantity: &str,
        inputs: Vec<Declared>,
    ) -> PyResult<Self> {
        let quantity = quantity.parse().map_err(bad_parameter)?;
        let mut declaration =
            Declaration::new(Declaration::UNNAMED, quantity, inputs.into_iter().map(input).collect());
        declaration.prefers_batches = true;
        let source = Arc::new(Function { declaration: declaration.clone(), spectra, breaks });
        Ok(Self(OpenedSource { declaration, source, remarks: None }))
    }

    /// The same source with what the user says of it, once that is checked.
    fn declared(&self, name: Option<String>, band: [Option<f64>; 2], primordial: bool) -> PyResult<Self> {
        let said =
            WrittenSource { name, fmin: band[0], fmax: band[1], primordial, ..WrittenSource::default() };
        let opened =
            OpenedSource { declaration: said.applied_to(self.0.declaration.clone()), ..self.0.clone() };
        opened.added_to(Sources::default()).map_err(bad_parameter)?;
        Ok(Self(opened))
    }

    /// Its name, its parameters' names and a line on it.
    fn facts(&self) -> (&str, Vec<&str>, String) {
        let declaration = &self.0.declaration;
        (
            &declaration.name,
            declaration.inputs.iter().map(|input| input.name.as_str()).collect(),
            declaration.to_string(),
        )
    }

    fn remarks(&self) -> Lines {
        lines(&self.0.remarks)
    }
}

/// Whether a name means something else in priors and files, so that a source's parameter cannot have it.
#[pyfunction]
pub(crate) fn is_taken(name: &str) -> bool {
    cosmology::internal::require_free_name(name, &[]).is_err()
}

/// Rows of T in GeV, g_rho and g_s, with the frequency today of the horizon then, in the default cosmology.
#[pyfunction]
pub(crate) fn thermal_table() -> PyResult<Vec<[f64; 4]>> {
    let point = cosmology::Parameters::from_names([("r", 1e-30), ("T_re", 1e19)]).map_err(bad_parameter)?;
    let background = cosmology::Background::new(&point).map_err(bad_parameter)?;
    let hertz =
        |t_gev: f64| 10f64.powf(background.log10_f_horizon(cosmology::internal::ln_a_at_temperature(t_gev)));
    Ok(cosmology::internal::thermal_rows()
        .into_iter()
        .map(|[t_gev, g_rho, g_s]| [t_gev, g_rho, g_s, hertz(t_gev)])
        .collect())
}
