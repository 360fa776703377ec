//! What only `LCDM_SG` and `GWPredictor` ask for.

use crate::{
    errors::bad_parameter,
    extensions::{Extensions, spec_of},
    points,
    rows::Flat,
};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{
    Expansion, NoSpectrum, Point,
    constants::DELTA_NEFF_LIMIT,
    internal::{Internals, delta_neff_of},
};
use sagenet_solver::Solver;
use std::f64::consts::LN_10;

fn point(keywords: &Bound<'_, PyDict>, extensions: Option<&Extensions>) -> PyResult<Point> {
    spec_of(extensions, points::fixed(keywords)?, Vec::new()).point().map_err(bad_parameter)
}

/// N = ln a, sigma, log10(aH / 2 pi / Hz) and Delta N_eff,GW, from the end of inflation to today.
#[pyfunction]
pub(crate) fn history<'py>(
    keywords: &Bound<'py, PyDict>,
    extensions: Option<&Extensions>,
) -> PyResult<[Flat<'py>; 4]> {
    let (py, point) = (keywords.py(), point(keywords, extensions)?);
    let history = py
        .detach(|| Solver::new().history_with(&point.parameters, &point.extensions, &[]))
        .map_err(bad_parameter)?;
    let columns = [history.ln_a, history.sigma, history.log10_f_horizon, history.delta_neff_gw];
    Ok(columns.map(|column| PyArray1::from_vec(py, column)))
}

/// kappa_s, omega_stiff, and the e-folds since reheating and since inflation ended,
/// without any waves. What an invalid point lacks is NaN.
#[pyfunction]
pub(crate) fn background(
    keywords: &Bound<'_, PyDict>,
    extensions: Option<&Extensions>,
) -> PyResult<[f64; 4]> {
    let point = point(keywords, extensions)?;
    let found = Expansion::new(&point.parameters, &point.extensions).map(|expansion| *expansion.background());
    Ok(found
        .map_or([f64::NAN; 4], |one| [one.kappa_s(), one.densities().stiff, -one.ln_a_re(), -one.ln_a_inf()]))
}

/// The curve of a rejected point at `count` even steps, on the history with as much radiation as is
/// allowed, and the Delta N_eff,GW that this curve holds.
#[pyfunction]
pub(crate) fn rejected_curve(
    keywords: &Bound<'_, PyDict>,
    count: u32,
) -> PyResult<(Vec<f64>, Vec<f64>, f64)> {
    // The integral takes this many steps for each one of the curve.
    const FINER: u32 = 32;
    let point = point(keywords, None)?.parameters;
    let solve = || -> Result<_, NoSpectrum> {
        let bare = Expansion::new(&point, &Default::default())?;
        let expansion = bare.with_waves((DELTA_NEFF_LIMIT - bare.background().delta_neff()).max(0.0))?;
        let (background, steps) = (expansion.background(), FINER * (count.max(2) - 1));
        let (from, step) = (
            background.log10_f_min(),
            (background.log10_f_max() - background.log10_f_min()) / f64::from(steps),
        );
        let log10_f: Vec<f64> = (0..=steps).map(|index| from + step * f64::from(index)).collect();
        let values = Solver::new().waves_on(&expansion).sample(&log10_f)?.log10_omega_gw;
        let total: f64 = values
            .windows(2)
            .map(|pair| 0.5 * step * LN_10 * (10f64.powf(pair[0]) + 10f64.powf(pair[1])))
            .sum();
        let coarse = |fine: Vec<f64>| fine.into_iter().step_by(FINER as usize).collect();
        Ok((coarse(log10_f), coarse(values), delta_neff_of(background, total)))
    };
    solve().map_err(bad_parameter)
}
