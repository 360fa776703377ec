//! The outcomes of one call, as arrays with a row for each point. Without a spectrum, values are NaN.

use crate::{
    detectors::{Drawing, drawing},
    errors::{bad_parameter, of_kind},
    extensions::{Extensions, Shape, spec_of},
    parallel,
    row::{Row, Stored},
};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::{exceptions::PyIndexError, prelude::*};
use sagenet_cosmology::{
    Expansion, NoSpectrum, Parameter, Point, Solved, Waves, constants::HZ_PER_INVERSE_MPC, internal::readable,
};
use sagenet_observations::{ObservationError, characteristic_strain};
use sagenet_plot::p_zeta_panel;
use sagenet_solver::Method;
use std::{
    f64::consts::LN_10,
    sync::{LazyLock, Mutex, PoisonError},
};

/// Values to hand a thread at once: about a millisecond of work.
const VALUES_A_BATCH: usize = 16_384;
/// Values to ask of a source in Python at once.
const VALUES_A_CALL: usize = 4_000_000;
/// Setting a row up costs as much as this many values.
const VALUES_A_ROW: usize = 128;

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Rows {
    rows: Vec<Row>,
    threads: Option<usize>,
    /// What all the rows share, for a pickle.
    parts: Option<Py<Extensions>>,
}

/// What a value becomes, given h^2 and its frequency.
type Conversion = fn(f64, f64, f64) -> f64;

pub(crate) type Flat<'py> = Bound<'py, PyArray1<f64>>;

/// The arguments that make the rows again.
type Pickled<'py, 'a> = (Vec<Stored<'py>>, Option<usize>, Option<&'a Py<Extensions>>, Vec<Shape>);

impl Rows {
    pub(crate) fn new(rows: Vec<Row>, threads: Option<usize>, parts: Option<&Bound<'_, Extensions>>) -> Self {
        Self { rows, threads, parts: parts.map(|parts| parts.clone().unbind()) }
    }

    /// `width` values from each row that has a spectrum, end to end, worked out in parallel. Each row samples about `cost`
    /// frequencies, which `reads` gives if they are needed. The error of the first row that fails is raised.
    pub(crate) fn ask<'py>(
        &self,
        py: Python<'py>,
        [width, cost]: [usize; 2],
        reads: impl FnOnce() -> Vec<f64>,
        work: impl Fn(usize, &mut Waves<'_>, &mut [f64]) -> Result<(), ObservationError> + Sync,
    ) -> PyResult<Flat<'py>> {
        let log10_f =
            matches!(&self.rows[..], [first, _, ..] if first.point().sources.prefers_batches()).then(reads);
        let size = match &log10_f {
            _ if self.rows.first().is_some_and(|row| row.method == Some(Method::Diffsol)) => 1,
            Some(log10_f) => VALUES_A_CALL.div_ceil(log10_f.len() + VALUES_A_ROW),
            None => VALUES_A_BATCH.div_ceil(cost + VALUES_A_ROW),
        };
        let of_batch = |first: usize, rows: &[Row], values: &mut [f64]| {
            let mut points: Vec<Point> =
                log10_f.iter().flat_map(|_| rows).map(|row| row.point().clone()).collect();
            Point::prepare(&mut points, log10_f.as_deref().unwrap_or_default())
                .map_err(|reason| (first, reason.into()))?;
            for (place, (row, out)) in rows.iter().zip(values.chunks_mut(width)).enumerate() {
                let Some(mut waves) = row.waves() else { continue };
                if let Some(prepared) = points.get(place) {
                    waves = waves.of(prepared);
                }
                work(first + place, &mut waves, out).map_err(|error| (first + place, error))?;
            }
            Ok(())
        };
        let mut values = vec![f64::NAN; self.rows.len() * width];
        let first_error: Mutex<Option<(usize, ObservationError)>> = Mutex::default();
        let batches = self.rows.chunks(size).zip(values.chunks_mut(size * width.max(1))).enumerate();
        parallel::for_each(py, self.threads, batches, |(batch, (rows, values))| {
            if let Err((index, error)) = of_batch(batch * size, rows, values) {
                let mut first = first_error.lock().unwrap_or_else(PoisonError::into_inner);
                *first = first.take().filter(|first| first.0 < index).or(Some((index, error)));
            }
        })?;
        let located = |(index, error): (usize, ObservationError)| {
            of_kind(
                &error,
                if self.rows.len() > 1 { format!("row {index}: {error}") } else { error.to_string() },
            )
        };
        first_error.into_inner().unwrap_or_else(PoisonError::into_inner).map(located).map_or(Ok(()), Err)?;
        Ok(PyArray1::from_vec(py, values))
    }

    pub(crate) fn row(&self, index: usize) -> PyResult<&Row> {
        self.rows.get(index).ok_or_else(|| PyIndexError::new_err(index))
    }
}

/// A parameter as it was given, or a number that goes with the spectrum.
fn number(row: &Row, name: &str) -> Option<f64> {
    let (point, solved) = (row.point(), row.solved());
    let (summary, background) =
        (solved.map(Solved::summary), || Some(*solved?.expansion().ok()?.background()));
    Some(match name {
        "delta_neff_gw" => summary?.delta_neff_gw,
        "delta_neff" => summary?.delta_neff_gw + point.parameters[Parameter::DnEff],
        "log10_f_min" => summary?.log10_f_min,
        "log10_f_max" => summary?.log10_f_max,
        "log10_f_re" => summary?.log10_f_re,
        "saturated" => summary?.saturated.into(),
        "unresolved_from" => row.spectrum()?.unresolved()?[0],
        "unresolved_to" => row.spectrum()?.unresolved()?[1],
        "kappa_s" => background()?.kappa_s(),
        "kappa_r" => background()?.kappa_r(),
        _ => match (name.strip_prefix("shape."), name.strip_prefix("in_force.")) {
            (Some(name), _) => point.shape().find(|one| one.0 == name)?.1,
            (_, Some(name)) => solved?.waves().value(name)?,
            _ => point.parameters[name.parse().ok()?],
        },
    })
}

#[pymethods]
impl Rows {
    #[new]
    #[pyo3(signature = (stored, threads, extensions = None, shapes = Vec::new()))]
    fn restore(
        stored: Vec<Stored<'_>>,
        threads: Option<usize>,
        extensions: Option<&Bound<'_, Extensions>>,
        shapes: Vec<Shape>,
    ) -> PyResult<Self> {
        let shapes = shapes.into_iter().chain(std::iter::repeat(Vec::new()));
        let rows = stored.into_iter().zip(shapes).map(|(row, shape)| {
            Row::restore(row, spec_of(extensions.map(Bound::get), Default::default(), shape))
        });
        Ok(Self::new(rows.collect::<PyResult<_>>()?, threads, extensions))
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> Pickled<'py, '_> {
        let shape = |row: &Row| row.point().shape().map(|(name, value)| (name.into(), value)).collect();
        let (stored, shapes) = self.rows.iter().map(|row| (row.store(py), shape(row))).unzip();
        (stored, self.threads, self.parts.as_ref(), shapes)
    }

    /// The names of the parts, and of the sources' parameters.
    fn parts(&self) -> (Vec<&str>, Vec<&str>) {
        // Only some of a potential's shapes may induce waves.
        let mut points = self.rows.iter().map(Row::point);
        let with_a_power = points.clone().find(|point| point.sources.sources().scalar().is_some());
        let Some(point) = with_a_power.or(points.next()) else { return Default::default() };
        (point.parts().collect(), point.sources.shape().map(|one| one.0).collect())
    }

    /// The parameters that the first row does not give, as another part sets them or they have no effect.
    fn omitted(&self) -> Vec<&'static str> {
        let is_omitted = |parameter: &Parameter| {
            self.rows.first().is_some_and(|row| row.point().parameters.given(*parameter).is_none())
        };
        Parameter::every().filter(is_omitted).map(Parameter::name).collect()
    }

    /// log10 Omega_GW of each part of the first row, at the points of its curve.
    fn curves_of_parts<'py>(&self, py: Python<'py>) -> PyResult<Vec<(&str, Flat<'py>)>> {
        let parts = self.row(0)?.curves()?.into_iter().flat_map(|curves| &curves.parts);
        Ok(parts.map(|(name, values)| (name.as_str(), PyArray1::from_slice(py, values))).collect())
    }

    /// The rows' potential, with the names of its numbers.
    fn potential(&self) -> Option<(String, Vec<String>)> {
        let inflaton = self.rows.first()?.point().extensions.potential.as_ref()?;
        Some((inflaton.potential.clone(), inflaton.shape.iter().map(|number| number.0.clone()).collect()))
    }

    /// The parameters beyond the paper's that some row uses.
    fn extended(&self) -> Vec<&'static str> {
        let is_used = |parameter: &&Parameter| {
            self.rows.iter().any(|row| Some(row.point().parameters[**parameter]) != parameter.default_value())
        };
        Parameter::EXTENDED.iter().filter(is_used).map(|parameter| parameter.name()).collect()
    }

    fn only(&self, py: Python<'_>, index: usize) -> PyResult<Self> {
        Ok(Self::new(vec![self.row(index)?.clone()], None, self.parts.as_ref().map(|parts| parts.bind(py))))
    }

    /// The status and the reason of a row without a spectrum.
    fn failure(&self, index: usize) -> PyResult<Option<[String; 2]>> {
        Ok(self.row(index)?.failure())
    }

    /// What to tell a user who has left `w_re` at its default.
    fn note_on_w_re(&self) -> Option<String> {
        let point = self.rows.first()?.point();
        spec_of(self.parts.as_ref().map(Py::get), Default::default(), Vec::new()).note_on(point)
    }

    /// What any row's spectrum leaves out.
    fn warning(&self) -> Option<&'static str> {
        self.rows.iter().find_map(|row| row.solved()?.summary().warning())
    }

    /// The first row's scalar power, on axes of this size in pixels.
    fn p_zeta_drawing(&self, size: [f64; 2]) -> PyResult<Drawing> {
        let panel = self.row(0)?.solved().and_then(|solved| p_zeta_panel(&[(String::new(), solved)]));
        Ok(drawing(&panel.ok_or_else(|| bad_parameter("the point has no scalar power"))?, size))
    }

    /// Whether a solver gave the first row.
    fn is_solved(&self) -> PyResult<bool> {
        Ok(self.row(0)?.method.is_some())
    }

    /// Whether a spline follows the first row's own points.
    fn is_smooth(&self) -> PyResult<bool> {
        let spectrum = self.row(0)?.spectrum();
        Ok(spectrum
            .is_none_or(|spectrum| spectrum.interpolation() == sagenet_cosmology::Interpolation::Spline))
    }

    fn unresolved(&self) -> PyResult<Option<(f64, f64)>> {
        Ok(self.row(0)?.spectrum().and_then(|spectrum| spectrum.unresolved()).map(Into::into))
    }

    fn first(&self, name: &str) -> PyResult<f64> {
        Ok(number(self.row(0)?, name).unwrap_or(f64::NAN))
    }

    fn column<'py>(&self, py: Python<'py>, name: &str) -> Flat<'py> {
        PyArray1::from_iter(py, self.rows.iter().map(|row| number(row, name).unwrap_or(f64::NAN)))
    }

    /// The first row's primordial power at a wavenumber in 1/Mpc.
    fn primordial_power(&self, k: f64) -> PyResult<f64> {
        let point = self.row(0)?.point();
        let expansion = Expansion::new(&point.parameters, &point.extensions).map_err(bad_parameter)?;
        Ok(10f64.powf(expansion.log10_power((k * HZ_PER_INVERSE_MPC).log10())))
    }

    /// log10 f (axis 0) or log10 Omega_GW of the first row.
    fn curve<'py>(&self, py: Python<'py>, axis: usize) -> PyResult<Flat<'py>> {
        Ok(PyArray1::from_slice(py, self.row(0)?.curve(axis)?))
    }

    /// The same of each curve, padded to the longest, and that length.
    fn curves<'py>(&self, py: Python<'py>, axis: usize) -> PyResult<(Flat<'py>, usize)> {
        let curves: Vec<&[f64]> = self.rows.iter().map(|row| row.curve(axis)).collect::<PyResult<_>>()?;
        let width = curves.iter().map(|curve| curve.len()).max().unwrap_or(0);
        // NumPy asks the system for large pages, where a vector of ours would fault on every small one.
        let array = PyArray1::zeros(py, self.rows.len() * width, false);
        let mut values = array.readwrite();
        let rows = values.as_slice_mut()?.chunks_exact_mut(width.max(1));
        // Copying is bound by memory, so it takes one pass and no threads.
        py.detach(|| {
            for (row, curve) in rows.zip(curves) {
                let (points, padding) = row.split_at_mut(curve.len());
                points.copy_from_slice(curve);
                padding.fill(f64::NAN);
            }
        });
        drop(values);
        Ok((array, width))
    }

    /// `omega`, `log10_omega`, `h2_omega`, `strain` or `p_zeta` of each row, at these frequencies in Hz. `part` is one of the parts.
    #[pyo3(signature = (hertz, quantity, part = None))]
    fn omega_gw<'py>(
        &self,
        py: Python<'py>,
        hertz: PyReadonlyArray1<'py, f64>,
        quantity: &str,
        part: Option<&str>,
    ) -> PyResult<Flat<'py>> {
        let hertz = hertz.as_slice()?;
        if let Some(&bad) = hertz.iter().find(|f| !(f.is_finite() && **f > 0.0)) {
            let advice = "give a finite number of Hz above 0, not its logarithm";
            return Err(bad_parameter(format!("the frequency {} is not allowed: {advice}", readable(bad))));
        }
        let log10_f = LazyLock::new(|| hertz.iter().map(|f| f.log10()).collect::<Vec<_>>());
        let of_h2_omega: Conversion = match quantity {
            "h2_omega" => |h2_omega, _, _| h2_omega,
            "strain" => |h2_omega, _, f| characteristic_strain(f, h2_omega),
            _ => |h2_omega, h2, _| h2_omega / h2,
        };
        let convert: Conversion = match quantity {
            "log10_omega" => |log10_omega, _, _| log10_omega,
            "h2_omega" => |log10_omega, h2, _| (log10_omega * LN_10).exp() * h2,
            "strain" => |log10_omega, h2, f| characteristic_strain(f, (log10_omega * LN_10).exp() * h2),
            _ => |log10_omega, _, _| (log10_omega * LN_10).exp(),
        };
        let values_of = |row: usize, waves: &mut Waves<'_>| -> Result<(Vec<f64>, Conversion), NoSpectrum> {
            let part = match part.map(|name| self.rows[row].point().parts().position(|own| own == name)) {
                Some(None) => return Ok((vec![f64::NEG_INFINITY; hertz.len()], convert)),
                place => place.flatten(),
            };
            Ok(match (quantity, part) {
                ("p_zeta", _) => (waves.p_zeta(hertz)?.unwrap_or_default(), |power, _, _| power),
                // Induced waves need no logarithms on the way.
                ("omega" | "h2_omega" | "strain", _)
                    if let Some(values) = waves.only_induced(part, hertz)? =>
                {
                    (values, of_h2_omega)
                }
                (_, Some(part)) => (waves.part(part, &log10_f)?, convert),
                (_, None) => (waves.sample(&log10_f)?.log10_omega_gw, convert),
            })
        };
        self.ask(
            py,
            [hertz.len(); 2],
            || log10_f.clone(),
            |row, waves, out| {
                let ((values, convert), h2) = (values_of(row, waves)?, waves.h2());
                for ((out, value), &f) in out.iter_mut().zip(values).zip(hertz) {
                    *out = convert(value, h2, f);
                }
                Ok(())
            },
        )
    }
}
