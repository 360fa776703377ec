//! The package's exceptions, which are defined in Python.

use pyo3::{PyErr, import_exception};
use sagenet_observations::ObservationError;

import_exception!(sagenet_rs._errors, FileError);
import_exception!(sagenet_rs._errors, NoSpectrumError);
import_exception!(sagenet_rs._errors, OutOfRangeError);
import_exception!(sagenet_rs._errors, ParameterError);

pub(crate) fn bad_file(cause: impl ToString) -> PyErr {
    FileError::new_err(cause.to_string())
}

pub(crate) fn bad_parameter(cause: impl ToString) -> PyErr {
    ParameterError::new_err(cause.to_string())
}

/// The exception for this kind of error, with a message that may say more.
pub(crate) fn of_kind(error: &ObservationError, message: String) -> PyErr {
    match error {
        ObservationError::File(_) => FileError::new_err(message),
        ObservationError::OutsideTable(_) => OutOfRangeError::new_err(message),
        ObservationError::Spectrum(_) => NoSpectrumError::new_err(message),
        _ => ParameterError::new_err(message),
    }
}

pub(crate) fn bad_data(error: ObservationError) -> PyErr {
    of_kind(&error, error.to_string())
}
