//! From Python's keywords, arrays and files to checked points.

use crate::{
    errors::{bad_file, bad_parameter},
    extensions::{Extensions, spec_of},
};
use numpy::PyReadonlyArray1;
use pyo3::{
    prelude::*,
    types::{PyDict, PyFloat, PyInt, PyString},
};
use sagenet_cosmology::{
    Parameter, ParameterError, Parameters, ParametersBuilder, Point,
    internal::{Field, Synonym},
};
use sagenet_files::PointReader;
use sagenet_inflation::{ModelSpec, SpecError};
use std::{ops::Range, path::PathBuf};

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

/// The point of the paper's model and the numbers beyond it, if the keywords are that and nothing else, and are allowed.
pub(crate) fn plain(keywords: &Bound<'_, PyDict>) -> Option<Parameters> {
    let mut values = ParametersBuilder::default();
    for (name, value) in keywords {
        let is_a_number = value.is_instance_of::<PyFloat>() || value.is_instance_of::<PyInt>();
        let number = is_a_number.then(|| value.extract().ok())??;
        Field::spelt(name.cast::<PyString>().ok()?.to_str().ok()?)?.insert(&mut values, number).ok()?;
    }
    values.build().ok()
}

/// The keywords' values, where each must be one number.
pub(crate) fn fixed(keywords: &Bound<'_, PyDict>) -> PyResult<ParametersBuilder> {
    numbers(keywords)?.ok_or_else(|| bad_parameter("a fixed parameter must be one number"))
}

/// Names, each with a value for every point or one for all.
pub(crate) type Columns<'py> = Vec<(String, PyReadonlyArray1<'py, f64>)>;

/// Points, from columns that hold a value for each or one for all.
pub(crate) struct Broadcast<'a> {
    spec: ModelSpec,
    parameters: Vec<(Field, &'a [f64])>,
    shape: Vec<(&'a String, &'a [f64])>,
}

impl<'a> Broadcast<'a> {
    pub(crate) fn new(
        spec: ModelSpec,
        parameters: &'a Columns<'_>,
        shape: &'a Columns<'_>,
    ) -> PyResult<Self> {
        let parameters = parameters.iter().map(|(name, values)| Ok((field(name)?, values.as_slice()?)));
        let shape = shape.iter().map(|(name, values)| Ok((name, values.as_slice()?)));
        Ok(Self {
            spec,
            parameters: parameters.collect::<PyResult<_>>()?,
            shape: shape.collect::<PyResult<_>>()?,
        })
    }

    /// Puts a row's values into `spec`, which otherwise stays as it is from row to row.
    fn point(&self, row: usize, spec: &mut ModelSpec) -> Result<Point, SpecError> {
        let value = |column: &[f64]| column.get(row).or(column.first()).copied().unwrap_or(f64::NAN);
        spec.values = self.spec.values;
        for (keyword, column) in &self.parameters {
            keyword.insert(&mut spec.values, value(column))?;
        }
        spec.choice.shape = self.shape.iter().map(|&(name, column)| (name.clone(), value(column))).collect();
        spec.point()
    }

    pub(crate) fn points(&self, rows: Range<usize>) -> PyResult<Vec<Point>> {
        let (mut spec, mut points) = (self.spec.clone(), Vec::with_capacity(rows.len()));
        for row in rows {
            points.push(self.point(row, &mut spec).map_err(|error| match error {
                SpecError::Parameter(
                    ParameterError::Missing { .. } | ParameterError::SetByPotential { .. },
                ) => bad_parameter(error),
                _ => bad_parameter(format!("row {row}: {error}")),
            })?);
        }
        Ok(points)
    }
}

/// The names of the parameters that a potential sets.
#[pyfunction]
pub(crate) fn set_by_a_potential() -> Vec<&'static str> {
    Parameter::every().filter(|one| one.is_set_by_a_potential()).map(Parameter::name).collect()
}

/// The names of those of the primordial tensor power.
#[pyfunction]
pub(crate) fn primordial_parameters() -> Vec<&'static str> {
    Parameter::every().filter(|one| one.is_primordial()).map(Parameter::name).collect()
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
    let spec = spec_of(None, fixed(overrides)?, Vec::new());
    let (point, notes) = match path {
        None => (spec.point().map_err(bad_parameter)?, Vec::new()),
        Some(path) => {
            let reader = PointReader::open(&path).map_err(bad_file)?;
            let notes = [reader.notes(&spec.values), reader.warnings().into()].concat();
            match &reader.take(2).collect::<Result<Vec<_>, _>>().map_err(bad_file)?[..] {
                [row] => (row.point_under(&spec).map_err(bad_parameter)?, notes),
                _ => return Err(bad_file(format!("{} holds several points: keep one", path.display()))),
            }
        }
    };
    if point.parameters.is_for_a_potential() || !point.sources.is_empty() {
        return Err(bad_parameter("stiffGWpy's class takes no potential and no source: use `solve`"));
    }
    let values = point.parameters.iter().map(|(parameter, value)| (parameter.name(), value));
    Ok((values.collect(), Extensions::of(&point)?, notes))
}
