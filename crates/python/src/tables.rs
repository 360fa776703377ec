//! A table from Python: a file or named arrays, with the user's choices.

use crate::errors::{bad_file, bad_parameter};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_files::internal::{Quantity, Remarks, Request};
use std::path::PathBuf;

/// As `_tables.Request` holds it.
#[derive(FromPyObject)]
pub(crate) struct Table<'py> {
    path: PathBuf,
    arrays: Option<Vec<(String, Bound<'py, PyArray1<f64>>)>>,
    choices: Vec<String>,
}

impl Table<'_> {
    pub(crate) fn request(&self) -> PyResult<Request> {
        let Some(arrays) = &self.arrays else {
            let mut request = Request::parse(&self.path);
            request.choices.extend(self.choices.iter().cloned());
            return Ok(request);
        };
        let arrays = arrays.iter().map(|(name, values)| Ok((name.clone(), values.to_vec()?)));
        let arrays = Some(arrays.collect::<PyResult<_>>()?);
        Ok(Request { path: self.path.clone(), arrays, choices: self.choices.clone() })
    }

    /// The name of a built-in detector, or a path with its choices.
    pub(crate) fn text(&self) -> Option<String> {
        let choices: String = self.choices.iter().map(|choice| format!(":{choice}")).collect();
        self.arrays.is_none().then(|| format!("{}{choices}", self.path.display()))
    }

    /// The exception for a fault in it.
    pub(crate) fn refusal(&self, cause: impl ToString) -> PyErr {
        if self.arrays.is_some() { bad_parameter(cause) } else { bad_file(cause) }
    }
}

/// Each line to tell the user, after `note` or `warning`.
pub(crate) type Lines = Vec<(&'static str, String)>;

pub(crate) fn lines<'a>(remarks: impl IntoIterator<Item = &'a Remarks>) -> Lines {
    remarks.into_iter().flat_map(Remarks::lines).map(|(kind, line)| (kind, line.into())).collect()
}

/// Whether a column's name is one of those that docs/tables.md lists.
#[pyfunction]
pub(crate) fn is_column_name(name: &str) -> bool {
    Quantity::named(name).is_some()
}
