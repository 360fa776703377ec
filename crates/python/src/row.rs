//! One point with its outcome.

use crate::errors::bad_parameter;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{Background, Interpolation, NoSpectrum, Parameter, Parameters, Spectrum};
use sagenet_solver::{Method, Solver};

#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) point: Parameters,
    /// The spectrum, or the status and the reason.
    pub(crate) outcome: Result<Spectrum, [String; 2]>,
    /// The solver's method, if a solver gave this row.
    pub(crate) method: Option<Method>,
}

/// A spectrum in a pickle: log10 f, log10 Omega_GW, Delta N_eff,GW and log10 f_re, whether it is
/// read by a spline, and its unresolved stretch.
type StoredSpectrum<'py> = ([Bound<'py, PyArray1<f64>>; 2], [f64; 2], bool, Option<[f64; 2]>);
/// A row in a pickle: the parameters, the method, and the spectrum or why there is none.
pub(crate) type Stored<'py> = (Vec<f64>, Option<String>, Option<StoredSpectrum<'py>>, Option<[String; 2]>);

impl Row {
    pub(crate) fn new(
        point: &Parameters,
        outcome: Result<Spectrum, NoSpectrum>,
        method: Option<Method>,
    ) -> Self {
        let outcome = outcome.map_err(|reason| [reason.status().into(), reason.to_string()]);
        Self { point: *point, outcome, method }
    }

    pub(crate) fn spectrum(&self) -> Option<&Spectrum> {
        self.outcome.as_ref().ok()
    }

    /// The expansion history, with the waves in it.
    pub(crate) fn background(&self) -> Option<Background> {
        Background::new(&self.point).ok()?.with_waves(self.spectrum()?.summary().delta_neff_gw).ok()
    }

    /// log10 Omega_GW: solved at each frequency by a solver, and read off the curve of an emulator.
    pub(crate) fn log10_omega_gw(&self, log10_f: &[f64]) -> Option<Vec<f64>> {
        let samples = match self.method {
            Some(method) => Solver::new().with_method(method).sample_on(&self.background()?, log10_f).ok()?,
            None => self.spectrum()?.sample(log10_f),
        };
        Some(samples.log10_omega_gw)
    }

    pub(crate) fn store<'py>(&self, py: Python<'py>) -> Stored<'py> {
        let spectrum = self.spectrum().map(|spectrum| {
            (
                [spectrum.log10_f(), spectrum.log10_omega_gw()]
                    .map(|values| PyArray1::from_slice(py, values)),
                [spectrum.summary().delta_neff_gw, spectrum.summary().log10_f_re],
                spectrum.interpolation() == Interpolation::Spline,
                spectrum.unresolved(),
            )
        });
        let values = self.point.iter().map(|(_, value)| value).collect();
        (values, self.method.map(|method| method.to_string()), spectrum, self.outcome.as_ref().err().cloned())
    }

    pub(crate) fn restore((values, method, spectrum, failure): Stored<'_>) -> PyResult<Self> {
        let named = Parameter::ALL.iter().map(|parameter| parameter.name()).zip(values);
        let point = Parameters::from_names(named).map_err(bad_parameter)?;
        let method = method.map(|name| name.parse()).transpose().map_err(bad_parameter)?;
        let Some(([log10_f, log10_omega_gw], numbers, spline, unresolved)) = spectrum else {
            return Ok(Self { point, outcome: Err(failure.unwrap_or_default()), method });
        };
        let mut summary = Background::new(&point).map_err(bad_parameter)?.summary();
        [summary.delta_neff_gw, summary.log10_f_re] = numbers;
        let interpolation = if spline { Interpolation::Spline } else { Interpolation::Linear };
        let spectrum = Spectrum::new(summary, log10_f.to_vec()?, log10_omega_gw.to_vec()?, interpolation);
        Ok(Self::new(&point, spectrum.map(|spectrum| spectrum.with_unresolved(unresolved)), method))
    }
}
