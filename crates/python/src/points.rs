//! From Python's keywords, arrays and files to checked points.

use crate::errors::{bad_file, bad_parameter};
use numpy::PyReadonlyArray1;
use pyo3::{
    prelude::*,
    types::{PyDict, PyFloat, PyInt, PyString},
};
use sagenet_cosmology::{Parameter, ParameterError, Parameters, ParametersBuilder};
use sagenet_files::PointReader;
use std::path::PathBuf;

/// A parameter, or its log10.
#[derive(Clone, Copy)]
struct Keyword {
    parameter: Parameter,
    logarithmic: bool,
}

impl Keyword {
    fn named(name: &str) -> PyResult<Self> {
        let stem = name.strip_prefix("log10");
        let parameter = stem.unwrap_or(name).parse().map_err(|_| {
            let suggestion = Parameter::resembling(stem.unwrap_or(name));
            let advice = ParameterError::UnknownName { name: name.into(), suggestion }.to_string();
            bad_parameter(if stem.is_some() { advice.replace("mean `", "mean `log10") } else { advice })
        })?;
        Ok(Self { parameter, logarithmic: stem.is_some() })
    }

    fn insert(self, values: &mut ParametersBuilder, value: f64) -> Result<(), ParameterError> {
        values.insert(self.parameter, if self.logarithmic { 10f64.powf(value) } else { value })
    }
}

/// The keywords' values, unless one of them is anything but a plain number.
pub(crate) fn numbers(keywords: &Bound<'_, PyDict>) -> PyResult<Option<ParametersBuilder>> {
    let mut values = ParametersBuilder::default();
    for (name, value) in keywords {
        let keyword = Keyword::named(name.cast::<PyString>()?.to_str()?)?;
        if !value.is_instance_of::<PyFloat>() && !value.is_instance_of::<PyInt>() {
            return Ok(None);
        }
        // Only an integer too large for a float fails here.
        keyword.insert(&mut values, value.extract().unwrap_or(f64::INFINITY)).map_err(bad_parameter)?;
    }
    Ok(Some(values))
}

/// `count` points, from columns that hold a value for each or one for all.
pub(crate) fn from_columns(
    columns: &[(String, PyReadonlyArray1<'_, f64>)],
    count: usize,
) -> PyResult<Vec<Parameters>> {
    let columns = columns.iter().map(|(name, values)| Ok((Keyword::named(name)?, values.as_slice()?)));
    let columns: Vec<(Keyword, &[f64])> = columns.collect::<PyResult<_>>()?;
    let point = |row: usize| {
        let mut values = ParametersBuilder::default();
        for (keyword, column) in &columns {
            keyword.insert(&mut values, column.get(row).or(column.first()).copied().unwrap_or(f64::NAN))?;
        }
        values.build()
    };
    let located = |row: usize, error: ParameterError| match error {
        ParameterError::Missing { .. } => bad_parameter(error),
        _ => bad_parameter(format!("row {row}: {error}")),
    };
    (0..count).map(|row| point(row).map_err(|error| located(row, error))).collect()
}

/// Each parameter's name and default, in the order of output.
#[pyfunction]
pub(crate) fn parameter_defaults() -> Vec<(&'static str, Option<f64>)> {
    Parameter::ALL.iter().map(|parameter| (parameter.name(), parameter.default_value())).collect()
}

/// The values of the point that these numbers give, over those of a file's only point.
#[pyfunction]
pub(crate) fn read_point(path: Option<PathBuf>, overrides: &Bound<'_, PyDict>) -> PyResult<Vec<f64>> {
    let overrides = numbers(overrides)?.ok_or_else(|| bad_parameter("each value must be one number"))?;
    let point = match path {
        None => overrides.build().map_err(bad_parameter)?,
        Some(path) => {
            let rows: Result<Vec<_>, _> = PointReader::open(&path).map_err(bad_file)?.take(2).collect();
            match &rows.map_err(bad_file)?[..] {
                [row] => row.point(&overrides).map_err(bad_parameter)?,
                _ => return Err(bad_file(format!("{} holds several points: keep one", path.display()))),
            }
        }
    };
    Ok(point.iter().map(|(_, value)| value).collect())
}
