//! A user's own numbers, and their function from those to our parameters.

use crate::errors::bad_parameter;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{
    Extensions, Parameter,
    internal::{Field, rounded},
};
use sagenet_inference::{Derived, Distributions, Draw, Model, OwnError, Point};
use sagenet_observations::Input;
use std::sync::Arc;

/// Each name with its values.
type Columns = Vec<(String, Vec<f64>)>;

#[derive(Debug)]
pub(crate) struct OwnModel {
    /// The model that takes over once the function has set its parameters.
    base: Arc<dyn Model>,
    names: Vec<String>,
    /// From a list of columns, one for each name, to a list of named columns.
    function: Option<Py<PyAny>>,
    outputs: Vec<(String, Field)>,
}

/// The last `count` numbers of each row, as columns.
pub(crate) fn last_columns<'py>(
    py: Python<'py>,
    rows: &[&[f64]],
    count: usize,
) -> Vec<Bound<'py, PyArray1<f64>>> {
    let column =
        |index: usize| PyArray1::from_iter(py, rows.iter().map(|row| row[row.len() - count + index]));
    (0..count).map(column).collect()
}

impl OwnModel {
    /// Calls the function once, at the medians of `own`, to learn which parameters it sets.
    pub(crate) fn new(
        base: Arc<dyn Model>,
        names: Vec<String>,
        own: &Distributions,
        function: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let median = |name: &String| Ok(own.median_of(name).map_err(bad_parameter)?.unwrap_or(f64::NAN));
        let medians: Vec<f64> = names.iter().map(median).collect::<PyResult<_>>()?;
        let mut model = Self { base, names, function, outputs: Vec::new() };
        for (name, _) in model.call(&[&medians])? {
            let field = Field::of_keyword(&name)
                .map_err(|problem| bad_parameter(format!("your model: {problem}")))?;
            model.outputs.push((name, field));
        }
        Ok(model)
    }

    fn call(&self, inputs: &[&[f64]]) -> PyResult<Columns> {
        let Some(function) = &self.function else { return Ok(Vec::new()) };
        Python::attach(|py| {
            let found = function.call1(py, (last_columns(py, inputs, self.names.len()), inputs.len()))?;
            let found: Vec<(String, Bound<'_, PyArray1<f64>>)> = found.extract(py)?;
            found.into_iter().map(|(name, values)| Ok((name, values.to_vec()?))).collect()
        })
    }

    /// The draw with the outputs in this row of the function's columns.
    fn completed(&self, draw: &Draw, columns: &Columns, row: usize) -> Result<Draw, OwnError> {
        let mut given = draw.given();
        for ((_, field), (_, values)) in self.outputs.iter().zip(columns) {
            let checked = field.insert(&mut given, values[row]);
            let checked =
                checked.and_then(|()| field.parameter.check(given.get(field.parameter).unwrap_or(f64::NAN)));
            checked.map_err(|error| {
                let own = self.names.iter().zip(&draw.inputs()[draw.inputs().len() - self.names.len()..]);
                let own: Vec<_> = own.map(|(name, value)| format!("{name}={}", rounded(*value))).collect();
                format!("your model, at {}: {error}", own.join(" "))
            })?;
        }
        Ok(draw.with_given(given))
    }
}

impl Model for OwnModel {
    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        Ok(self.points(std::slice::from_ref(draw))?.swap_remove(0))
    }

    fn points(&self, draws: &[Draw]) -> Result<Vec<Point>, OwnError> {
        let columns = self.call(&draws.iter().map(Draw::inputs).collect::<Vec<_>>())?;
        if !columns.iter().map(|column| &column.0).eq(self.outputs.iter().map(|output| &output.0)) {
            return Err("your model must give the same parameters at every call".into());
        }
        let completed = draws.iter().enumerate().map(|(row, draw)| self.completed(draw, &columns, row));
        self.base.points(&completed.collect::<Result<Vec<_>, _>>()?)
    }

    fn inputs(&self) -> Vec<Input> {
        self.base.inputs().into_iter().chain(self.names.iter().map(|name| Input::named(name))).collect()
    }

    fn outputs(&self) -> Vec<Parameter> {
        self.base.outputs().into_iter().chain(self.outputs.iter().map(|output| output.1.parameter)).collect()
    }

    fn derived(&self) -> Vec<Derived> {
        self.base.derived()
    }

    fn extensions(&self) -> Extensions {
        self.base.extensions()
    }
}
