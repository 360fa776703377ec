//! One point with its outcome.

use crate::errors::{bad_data, bad_parameter};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use sagenet_cosmology::{
    Curves, Expansion, Interpolation, NoSpectrum, Parameter, Parameters, Point, Solved, Spectrum, Waves,
};
use sagenet_inflation::ModelSpec;
use sagenet_solver::{Method, Solver};
use std::sync::OnceLock;

#[derive(Clone)]
pub(crate) struct Row {
    /// The solved point, or the point with its status and the reason.
    pub(crate) outcome: Result<Solved, Box<(Point, [String; 2])>>,
    /// The solver's method, if a solver gave this row.
    pub(crate) method: Option<Method>,
    /// With sources, the whole curves, once they have been asked for.
    curves: OnceLock<Box<Curves>>,
}

/// A spectrum in a pickle: log10 f, log10 Omega_GW, Delta N_eff,GW and log10 f_re, whether it is
/// read by a spline, and its unresolved band.
type StoredSpectrum<'py> = ([Bound<'py, PyArray1<f64>>; 2], [f64; 2], bool, Option<[f64; 2]>);
/// A row in a pickle: the parameters, the method, and the spectrum or why there is none.
pub(crate) type Stored<'py> = (Vec<f64>, Option<String>, Option<StoredSpectrum<'py>>, Option<[String; 2]>);

impl Row {
    pub(crate) fn of(solved: Solved, method: Option<Method>) -> Self {
        Self { outcome: Ok(solved), method, curves: OnceLock::new() }
    }

    fn failed(point: Point, failure: [String; 2], method: Option<Method>) -> Self {
        Self { outcome: Err(Box::new((point.alone(), failure))), method, curves: OnceLock::new() }
    }

    /// A source's bad value is an error. Any other reason is this point's own outcome.
    pub(crate) fn without_a_spectrum(
        point: Point,
        reason: NoSpectrum,
        method: Option<Method>,
    ) -> PyResult<Self> {
        if matches!(reason, NoSpectrum::BadSource { .. }) {
            return Err(bad_data(reason.into()));
        }
        Ok(Self::failed(point, [reason.status().into(), reason.to_string()], method))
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

    /// The vacuum's.
    pub(crate) fn spectrum(&self) -> Option<&Spectrum> {
        self.solved()?.vacuum()
    }

    pub(crate) fn curves(&self) -> PyResult<Option<&Curves>> {
        let Some(solved) = self.solved() else { return Ok(None) };
        if self.curves.get().is_none() {
            let curves = solved.curves().map_err(|reason| bad_data(reason.into()))?;
            self.curves.set(curves.into()).ok();
        }
        Ok(self.curves.get().map(|curves| &**curves))
    }

    /// log10 f (axis 0) or log10 Omega_GW of the sum. It is empty if there is no spectrum.
    pub(crate) fn curve(&self, axis: usize) -> PyResult<&[f64]> {
        let both = if self.point().sources.is_empty() {
            self.spectrum().map(|spectrum| [spectrum.log10_f(), spectrum.log10_omega_gw()])
        } else {
            self.curves()?.map(|curves| [&curves.log10_f[..], &curves.total])
        };
        Ok(both.map_or(&[], |both| both[axis.min(1)]))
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
        let given = Parameter::every().zip(values);
        // What another part sets is stored as 0, and no r that is given can be.
        let has_r = given.clone().any(|(parameter, value)| parameter == Parameter::R && value > 0.0);
        let is_given = |(parameter, value): &(Parameter, f64)| {
            has_r || *value != 0.0 || !parameter.is_set_by_a_potential()
        };
        spec.values = given
            .filter(is_given)
            .fold(Parameters::builder(), |all, (parameter, value)| all.with(parameter, value));
        let point = spec.point().map_err(bad_parameter)?;
        let method = method.map(|name| name.parse()).transpose().map_err(bad_parameter)?;
        if let Some(failure) = failure {
            return Ok(Self::failed(point, failure, method));
        }
        let stored = |([log10_f, log10_omega_gw], numbers, spline, unresolved): StoredSpectrum<'_>| {
            Ok::<_, PyErr>(([log10_f.to_vec()?, log10_omega_gw.to_vec()?], numbers, spline, unresolved))
        };
        let stored = spectrum.map(stored).transpose()?;
        let solved = point.solved_by(|parameters| {
            let lacking = || NoSpectrum::Failed { cause: "the pickle lacks its curve".into() };
            let ([log10_f, log10_omega_gw], numbers, spline, unresolved) =
                stored.clone().ok_or_else(lacking)?;
            let mut summary =
                Expansion::new(parameters, &point.extensions)?.with_waves(numbers[0])?.background().summary();
            [summary.delta_neff_gw, summary.log10_f_re] = numbers;
            let interpolation = if spline { Interpolation::Spline } else { Interpolation::Linear };
            let spectrum = Spectrum::new(summary, log10_f, log10_omega_gw, interpolation)?;
            Ok(spectrum
                .with_unresolved(unresolved)
                .with_primordial_table(point.extensions.primordial.clone()))
        });
        Ok(Self::of(solved.map_err(bad_parameter)?, method))
    }
}
