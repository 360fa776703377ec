//! One point with its outcome.

use crate::errors::bad_parameter;
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{
    Expansion, Inflaton, Interpolation, NoSpectrum, Parameter, Parameters, Point, Solved, Spectrum, Waves,
};
use sagenet_inflation::ModelSpec;
use sagenet_solver::{Method, Solver};

#[derive(Clone)]
pub(crate) struct Row {
    /// The solved point, or the point with its status and the reason.
    pub(crate) outcome: Result<Solved, Box<(Point, [String; 2])>>,
    /// The solver's method, if a solver gave this row.
    pub(crate) method: Option<Method>,
}

/// A spectrum in a pickle: log10 f, log10 Omega_GW, Delta N_eff,GW and log10 f_re, whether it is
/// read by a spline, and its unresolved band.
type StoredSpectrum<'py> = ([Bound<'py, PyArray1<f64>>; 2], [f64; 2], bool, Option<[f64; 2]>);
/// A row in a pickle: the parameters, the method, and the spectrum or why there is none.
pub(crate) type Stored<'py> = (Vec<f64>, Option<String>, Option<StoredSpectrum<'py>>, Option<[String; 2]>);

impl Row {
    pub(crate) fn new(point: Point, outcome: Result<Spectrum, NoSpectrum>, method: Option<Method>) -> Self {
        let outcome = match outcome {
            Ok(spectrum) => Ok(Solved::new(point, spectrum)),
            Err(reason) => Err(Box::new((point, [reason.status().into(), reason.to_string()]))),
        };
        Self { outcome, method }
    }

    pub(crate) fn point(&self) -> &Point {
        self.outcome.as_ref().map_or_else(|failure| &failure.0, Solved::point)
    }

    pub(crate) fn solved(&self) -> Option<&Solved> {
        self.outcome.as_ref().ok()
    }

    pub(crate) fn failure(&self) -> Option<[String; 2]> {
        self.outcome.as_ref().err().map(|failure| failure.1.clone())
    }

    pub(crate) fn spectrum(&self) -> Option<&Spectrum> {
        self.solved().map(Solved::vacuum)
    }

    /// log10 f (axis 0) or log10 Omega_GW. It is empty if there is no spectrum.
    pub(crate) fn curve(&self, axis: usize) -> &[f64] {
        self.spectrum()
            .map_or(&[], |spectrum| if axis == 0 { spectrum.log10_f() } else { spectrum.log10_omega_gw() })
    }

    /// A solver solves each frequency that is asked for, and an emulator's curve is interpolated.
    pub(crate) fn waves(&self) -> Option<Waves<'_>> {
        let (solved, point) = (self.solved()?, self.point());
        let Some(method) = self.method else { return Some(solved.waves()) };
        let solve = move |log10_f: &[f64]| {
            Ok(Solver::new()
                .with_method(method)
                .waves_on(&solved.expansion()?)
                .sample(log10_f)?
                .log10_omega_gw)
        };
        Some(
            Waves::new(&point.parameters, *solved.summary(), point.extensions.primordial.clone(), solve)
                .of(point),
        )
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
        let values = Parameter::every().map(|parameter| self.point().parameters[parameter]).collect();
        (values, self.method.map(|method| method.to_string()), spectrum, self.failure())
    }

    pub(crate) fn restore(
        (values, method, spectrum, failure): Stored<'_>,
        mut spec: ModelSpec,
    ) -> PyResult<Self> {
        let is_given = |(parameter, _): &(Parameter, f64)| {
            spec.choice.potential.is_none() || !Inflaton::SETS.contains(parameter)
        };
        let given = Parameter::every().zip(values).filter(is_given);
        spec.values = given.fold(Parameters::builder(), |all, (parameter, value)| all.with(parameter, value));
        let point = spec.point().map_err(bad_parameter)?;
        let extensions = &point.extensions;
        let method = method.map(|name| name.parse()).transpose().map_err(bad_parameter)?;
        let Some(([log10_f, log10_omega_gw], numbers, spline, unresolved)) = spectrum else {
            return Ok(Self { outcome: Err(Box::new((point, failure.unwrap_or_default()))), method });
        };
        let expansion =
            Expansion::new(&point.parameters, extensions).and_then(|bare| bare.with_waves(numbers[0]));
        let mut summary = expansion.map_err(bad_parameter)?.background().summary();
        [summary.delta_neff_gw, summary.log10_f_re] = numbers;
        let interpolation = if spline { Interpolation::Spline } else { Interpolation::Linear };
        let spectrum = Spectrum::new(summary, log10_f.to_vec()?, log10_omega_gw.to_vec()?, interpolation);
        let spectrum = spectrum.map(|spectrum| {
            spectrum.with_unresolved(unresolved).with_primordial_table(extensions.primordial.clone())
        });
        Ok(Self::new(point, spectrum, method))
    }
}
