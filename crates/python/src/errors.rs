//! The package's exceptions, which are defined in Python.

use pyo3::{PyErr, import_exception};

import_exception!(sagenet_rs._errors, FileError);
import_exception!(sagenet_rs._errors, ParameterError);

pub(crate) fn bad_file(cause: impl ToString) -> PyErr {
    FileError::new_err(cause.to_string())
}

pub(crate) fn bad_parameter(cause: impl ToString) -> PyErr {
    ParameterError::new_err(cause.to_string())
}
