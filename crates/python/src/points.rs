//! From Python's keywords, arrays and files to checked points.

use crate::{
    errors::{bad_file, bad_parameter},
    extensions::{Extensions, Shape},
};
use numpy::PyReadonlyArray1;
use pyo3::{
    prelude::*,
    types::{PyDict, PyFloat, PyInt, PyString},
};
use sagenet_cosmology::{
    self as cosmology, Parameter, ParameterError, Parameters, ParametersBuilder,
    internal::{Field, Synonym},
};
use sagenet_files::PointReader;
use std::path::PathBuf;

fn field(keyword: &str) -> PyResult<Field> {
    Field::of_keyword(keyword).map_err(bad_parameter)
}

/// Whether a name is a parameter's, or that after log10. One that may be meant for a parameter which
/// `given` lacks is an error.
#[pyfunction]
pub(crate) fn is_field(name: &str, given: Vec<String>) -> PyResult<bool> {
    let is_given = |parameter: Parameter| {
        given.iter().any(|name| Field::of_keyword(name).is_ok_and(|field| field.parameter == parameter))
    };
    match (Field::of_keyword(name), Field::meant_by(name)) {
        (Err(_), Some(miss)) if !is_given(miss.parameter) => Err(bad_parameter(miss.advice)),
        (field, _) => Ok(field.is_ok()),
    }
}

/// Our name for one of CAMB's or CLASS's, and our value for theirs if that alone settles it.
#[pyfunction]
pub(crate) fn synonym(name: &str, value: f64) -> Option<(&'static str, Option<f64>)> {
    Synonym::named(name)
        .map(|synonym| (synonym.parameter.name(), synonym.convert.map(|convert| convert(value))))
}

/// The keywords' values, unless one of them is anything but a plain number.
pub(crate) fn numbers(keywords: &Bound<'_, PyDict>) -> PyResult<Option<ParametersBuilder>> {
    let mut values = ParametersBuilder::default();
    for (name, value) in keywords {
        let keyword = field(name.cast::<PyString>()?.to_str()?)?;
        if !value.is_instance_of::<PyFloat>() && !value.is_instance_of::<PyInt>() {
            return Ok(None);
        }
        // Only an integer too large for a float fails here.
        keyword.insert(&mut values, value.extract().unwrap_or(f64::INFINITY)).map_err(bad_parameter)?;
    }
    Ok(Some(values))
}

/// Names, each with a value for every point or one for all.
pub(crate) type Columns<'py> = Vec<(String, PyReadonlyArray1<'py, f64>)>;

/// The shape of each of `count` points, or one for all.
pub(crate) fn shapes(columns: &Columns<'_>, count: usize) -> PyResult<Vec<Shape>> {
    let columns = columns.iter().map(|(name, values)| Ok((name, values.as_slice()?)));
    let columns: Vec<(&String, &[f64])> = columns.collect::<PyResult<_>>()?;
    let count = if columns.iter().all(|column| column.1.len() == 1) { 1 } else { count };
    let value = |values: &[f64], row: usize| values.get(row).or(values.first()).copied().unwrap_or(f64::NAN);
    let shape =
        |row: usize| columns.iter().map(|&(name, values)| (name.clone(), value(values, row))).collect();
    Ok((0..count).map(shape).collect())
}

/// `count` points, from columns that hold a value for each or one for all.
pub(crate) fn from_columns(
    columns: &[(String, PyReadonlyArray1<'_, f64>)],
    count: usize,
    extensions: &cosmology::Extensions,
) -> PyResult<Vec<Parameters>> {
    let columns = columns.iter().map(|(name, values)| Ok((field(name)?, values.as_slice()?)));
    let columns: Vec<(Field, &[f64])> = columns.collect::<PyResult<_>>()?;
    let point = |row: usize| {
        let mut values = ParametersBuilder::default();
        for (keyword, column) in &columns {
            keyword.insert(&mut values, column.get(row).or(column.first()).copied().unwrap_or(f64::NAN))?;
        }
        extensions.point(&values)
    };
    let located = |row: usize, error: ParameterError| match error {
        ParameterError::Missing { .. } | ParameterError::SetByPotential { .. } => bad_parameter(error),
        _ => bad_parameter(format!("row {row}: {error}")),
    };
    (0..count).map(|row| point(row).map_err(|error| located(row, error))).collect()
}

/// The names of the parameters that a potential sets.
#[pyfunction]
pub(crate) fn set_by_a_potential() -> Vec<&'static str> {
    cosmology::Inflaton::SETS.map(Parameter::name).into()
}

/// Each parameter's name and default in the order of output: the paper's eleven, or those beyond them.
#[pyfunction]
pub(crate) fn parameter_defaults(extended: bool) -> Vec<(&'static str, Option<f64>)> {
    let parameters = if extended { Parameter::EXTENDED } else { Parameter::ALL };
    parameters.iter().map(|parameter| (parameter.name(), parameter.default_value())).collect()
}

/// A point's names and values, its tables, and what to tell the user of its file.
type Read = (Vec<(&'static str, f64)>, Extensions, Vec<String>);

/// The point that these numbers give, over those of a file's only point.
#[pyfunction]
pub(crate) fn read_point(path: Option<PathBuf>, overrides: &Bound<'_, PyDict>) -> PyResult<Read> {
    let overrides = numbers(overrides)?.ok_or_else(|| bad_parameter("each value must be one number"))?;
    let ((point, extensions), notes) = match path {
        None => ((overrides.build().map_err(bad_parameter)?, Default::default()), Vec::new()),
        Some(path) => {
            let reader = PointReader::open(&path).map_err(bad_file)?;
            let notes = [reader.notes(&overrides), reader.warnings().into()].concat();
            match &reader.take(2).collect::<Result<Vec<_>, _>>().map_err(bad_file)?[..] {
                [row] => (row.point_with(&overrides, &Default::default()).map_err(bad_parameter)?, notes),
                _ => return Err(bad_file(format!("{} holds several points: keep one", path.display()))),
            }
        }
    };
    if point.is_for_a_potential() {
        return Err(bad_parameter("stiffGWpy's class takes no potential: use `solve(potential=...)`"));
    }
    Ok((point.iter().map(|(parameter, value)| (parameter.name(), value)).collect(), extensions.into(), notes))
}
