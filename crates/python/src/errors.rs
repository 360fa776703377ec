//! The package's exceptions, which are defined in Python.

use pyo3::{PyErr, Python, import_exception};
use sagenet_cosmology::NoSpectrum;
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
        // A function's own exception comes through as it is.
        ObservationError::Spectrum(NoSpectrum::BadSource { cause, .. }) => {
            let own = cause.0.as_ref().and_then(|cause| cause.downcast_ref::<PyErr>());
            own.map_or_else(|| ParameterError::new_err(message), |own| Python::attach(|py| own.clone_ref(py)))
        }
        ObservationError::Spectrum(_) => NoSpectrumError::new_err(message),
        _ => ParameterError::new_err(message),
    }
}

pub(crate) fn bad_data(error: ObservationError) -> PyErr {
    of_kind(&error, error.to_string())
}
