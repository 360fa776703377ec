//! A point's history, for `LCDM_SG`.

use crate::{errors::bad_parameter, points};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_solver::Solver;

/// N = ln a, sigma, log10(aH / 2 pi / Hz) and Delta N_eff,GW, from the end of inflation to today.
#[pyfunction]
pub(crate) fn history<'py>(keywords: &Bound<'py, PyDict>) -> PyResult<[Bound<'py, PyArray1<f64>>; 4]> {
    let (py, point) = (keywords.py(), points::numbers(keywords)?.unwrap_or_default().build());
    let point = point.map_err(bad_parameter)?;
    let history = py.detach(|| Solver::new().history(&point, &[])).map_err(bad_parameter)?;
    let columns = [history.ln_a, history.sigma, history.log10_f_horizon, history.delta_neff_gw];
    Ok(columns.map(|column| PyArray1::from_vec(py, column)))
}
