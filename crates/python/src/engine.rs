//! A solver or an emulator, as Python holds it.

use crate::{
    errors::{bad_file, bad_parameter},
    extensions::{Extensions, Shape, spec_of},
    parallel,
    points::{self, Broadcast, Columns},
    row::Row,
    rows::Rows,
};
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{self as cosmology, Engine as _, Fallback, NoSpectrum, Parameters, Point, Spectrum};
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

    /// Neighbours that share their tables and their potential go to the engine together.
    fn rows(&self, points: Vec<Point>) -> Vec<Row> {
        let together = points.chunk_by(|left, right| left.extensions.potential == right.extensions.potential);
        let outcomes = together.flat_map(|points| {
            self.outcomes(
                &points.iter().map(|point| point.parameters).collect::<Vec<_>>(),
                &points[0].extensions,
            )
        });
        let outcomes: Vec<Outcome> = outcomes.collect();
        points
            .into_iter()
            .zip(outcomes)
            .map(|(point, (outcome, method))| Row::new(point, outcome, method))
            .collect()
    }

    /// The row of a point that has a spectrum.
    pub(crate) fn solved(&self, point: &Point) -> Result<Row, NoSpectrum> {
        let (outcome, method) = self.outcomes(&[point.parameters], &point.extensions).swap_remove(0);
        Ok(Row::new(point.clone(), Ok(outcome?), method))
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

    /// One row, or `None` if some value is not a plain number.
    #[pyo3(signature = (keywords, extensions, shape = Vec::new()))]
    fn one(
        &self,
        keywords: &Bound<'_, PyDict>,
        extensions: Option<&Extensions>,
        shape: Shape,
    ) -> PyResult<Option<Rows>> {
        let Some(values) = points::numbers(keywords)? else { return Ok(None) };
        let point = spec_of(extensions, values, shape).point().map_err(bad_parameter)?;
        let (outcome, method) =
            keywords.py().detach(|| self.outcomes(&[point.parameters], &point.extensions).swap_remove(0));
        Ok(Some(Rows::from(vec![Row::new(point, outcome, method)])))
    }

    fn many(
        &self,
        py: Python<'_>,
        columns: Columns<'_>,
        shape: Columns<'_>,
        count: usize,
        extensions: Option<&Extensions>,
        threads: Option<usize>,
    ) -> PyResult<Rows> {
        let points = Broadcast::new(spec_of(extensions, Default::default(), Vec::new()), &columns, &shape)?;
        let size = self.inner().batch_size();
        let mut done: Vec<_> = (0..count.div_ceil(size)).map(|_| Ok(Vec::new())).collect();
        parallel::for_each(py, threads, done.iter_mut().enumerate(), |(batch, rows)| {
            let batch = (batch * size..count.min((batch + 1) * size)).map(|row| points.point(row));
            *rows = batch.collect::<PyResult<_>>().map(|points| self.rows(points));
        })?;
        let mut all = Vec::with_capacity(count);
        for rows in done {
            all.extend(rows?);
        }
        Ok(Rows::new(all, threads))
    }
}
