//! A solver or an emulator, as Python holds it.

use crate::{
    errors::{bad_data, bad_file, bad_parameter},
    extensions::{Extensions, Shape, spec_of},
    parallel,
    points::{self, Broadcast, Columns},
    row::Row,
    rows::{Flat, Rows},
};
use numpy::PyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{
    self as cosmology, Engine as _, Fallback, NoSpectrum, Parameters, Point, Solved, Spectrum,
};
use sagenet_emulator::Emulator;
use sagenet_solver::{Method, Solver};
use std::path::PathBuf;

/// A point's spectrum, with the solver's method if a solver gave it.
type Outcome = (Result<Spectrum, NoSpectrum>, Option<Method>);

enum Kind {
    Solver(Solver),
    Emulator(Emulator),
    Fallback(Fallback<Emulator, Solver>),
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Engine(Kind);

impl Engine {
    pub(crate) fn inner(&self) -> &dyn cosmology::Engine {
        match &self.0 {
            Kind::Solver(engine) => engine,
            Kind::Emulator(engine) => engine,
            Kind::Fallback(engine) => engine,
        }
    }

    fn outcomes(&self, points: &[Parameters], extensions: &cosmology::Extensions) -> Vec<Outcome> {
        match (&self.0, points) {
            (Kind::Solver(solver), _) => points
                .iter()
                .map(|point| (solver.spectrum_with(point, extensions), Some(solver.method())))
                .collect(),
            (Kind::Emulator(emulator), [only]) => vec![(emulator.spectrum_with(only, extensions), None)],
            (Kind::Emulator(emulator), _) => {
                emulator.spectra_with(points, extensions).into_iter().map(|outcome| (outcome, None)).collect()
            }
            (Kind::Fallback(both), _) => {
                let answers = both.answers(points, extensions).into_iter();
                answers.map(|(outcome, is_solved)| (outcome, is_solved.then_some(Method::Fast))).collect()
            }
        }
    }

    /// The row of a point that has a spectrum.
    pub(crate) fn solved(&self, point: &Point) -> Result<Row, NoSpectrum> {
        let mut solved_by = None;
        let solved = point.solved_by(|parameters| {
            let (outcome, method) = self.outcomes(&[*parameters], &point.extensions).swap_remove(0);
            solved_by = method;
            outcome
        });
        Ok(Row::of(solved?, solved_by))
    }

    fn row(&self, point: Point) -> PyResult<Row> {
        self.solved(&point).or_else(|reason| Row::without_a_spectrum(point, reason, None))
    }

    /// Without sources, neighbours that share their potential go to the engine together.
    fn rows(&self, mut points: Vec<Point>) -> PyResult<Vec<Row>> {
        if points.iter().any(Point::may_have_other_waves) {
            Point::prepare(&mut points, &[]).map_err(|reason| bad_data(reason.into()))?;
            return points.into_iter().map(|point| self.row(point)).collect();
        }
        let mut outcomes = Vec::with_capacity(points.len());
        for together in points.chunk_by(|left, right| left.extensions.potential == right.extensions.potential)
        {
            let parameters: Vec<_> = together.iter().map(|point| point.parameters).collect();
            outcomes.append(&mut self.outcomes(&parameters, &together[0].extensions));
        }
        let mut rows = Vec::with_capacity(points.len());
        for (outcome, point) in outcomes.into_iter().zip(points) {
            rows.push(row_of(outcome, point)?);
        }
        Ok(rows)
    }
}

#[inline]
fn row_of((outcome, method): Outcome, point: Point) -> PyResult<Row> {
    match outcome {
        Ok(spectrum) => Ok(Row::of(Solved::new(point, spectrum), method)),
        Err(reason) => Row::without_a_spectrum(point, reason, method),
    }
}

#[pymethods]
impl Engine {
    #[staticmethod]
    fn solver(method: &str, tolerance: f64, max_points: i64) -> PyResult<Self> {
        let solver = Solver::new().with_method(method.parse().map_err(bad_parameter)?);
        let solver = solver.with_tolerance_dex(tolerance).map_err(bad_parameter)?;
        Ok(Self(Kind::Solver(solver.with_max_points(max_points.max(0) as usize).map_err(bad_parameter)?)))
    }

    #[staticmethod]
    fn emulator(model: PathBuf, fallback: bool) -> PyResult<Self> {
        let emulator = Emulator::named_or_file(model).map_err(bad_file)?;
        Ok(Self(if fallback {
            Kind::Fallback(Fallback::new(emulator, Solver::new()))
        } else {
            Kind::Emulator(emulator)
        }))
    }

    /// One row with its curve, or `None` unless the keywords are a plain point.
    fn plain<'py>(&self, keywords: &Bound<'py, PyDict>) -> PyResult<Option<(Rows, Flat<'py>, Flat<'py>)>> {
        let Some(parameters) = points::plain(keywords) else { return Ok(None) };
        let (py, point) = (keywords.py(), Point::of(parameters, cosmology::Extensions::default()));
        let outcome = py.detach(|| self.outcomes(&[parameters], &point.extensions).swap_remove(0));
        let row = row_of(outcome, point)?;
        let (log10_f, values) =
            (PyArray1::from_slice(py, row.curve(0)?), PyArray1::from_slice(py, row.curve(1)?));
        Ok(Some((Rows::new(vec![row], None, None), log10_f, values)))
    }

    /// One row, or `None` if some value is not a plain number.
    #[pyo3(signature = (keywords, extensions, shape = Vec::new()))]
    fn one(
        &self,
        keywords: &Bound<'_, PyDict>,
        extensions: Option<&Bound<'_, Extensions>>,
        shape: Shape,
    ) -> PyResult<Option<Rows>> {
        let Some(values) = points::numbers(keywords)? else { return Ok(None) };
        let point = spec_of(extensions.map(Bound::get), values, shape).point().map_err(bad_parameter)?;
        Ok(Some(Rows::new(vec![keywords.py().detach(|| self.row(point))?], None, extensions)))
    }

    fn many(
        &self,
        py: Python<'_>,
        columns: Columns<'_>,
        shape: Columns<'_>,
        count: usize,
        extensions: Option<&Bound<'_, Extensions>>,
        threads: Option<usize>,
    ) -> PyResult<Rows> {
        let points = Broadcast::new(
            spec_of(extensions.map(Bound::get), Default::default(), Vec::new()),
            &columns,
            &shape,
        )?;
        let size = self.inner().batch_size();
        let mut done: Vec<_> = (0..count.div_ceil(size)).map(|_| Ok(Vec::new())).collect();
        parallel::for_each(py, threads, done.iter_mut().enumerate(), |(batch, rows)| {
            *rows = points
                .points(batch * size..count.min((batch + 1) * size))
                .and_then(|points| self.rows(points));
        })?;
        let mut all = Vec::with_capacity(count);
        for rows in done {
            all.extend(rows?);
        }
        Ok(Rows::new(all, threads, extensions))
    }
}
