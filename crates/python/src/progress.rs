//! Reporting to Python from work that runs without the GIL.

use pyo3::{call::PyCallArgs, prelude::*};

/// Checks for Ctrl-C, and then calls any function that shows progress. An error is to stop the work.
pub(crate) fn report(function: Option<&Py<PyAny>>, arguments: impl for<'py> PyCallArgs<'py>) -> PyResult<()> {
    Python::attach(|py| {
        py.check_signals()?;
        function.map_or(Ok(()), |function| function.call1(py, arguments).map(drop))
    })
}
