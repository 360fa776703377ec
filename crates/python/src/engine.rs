//! A solver or an emulator, as Python holds it.

use crate::{
    errors::{bad_file, bad_parameter},
    extensions::{Extensions, Shape, choice, shaped},
    parallel,
    points::{self, Columns},
    row::Row,
    rows::Rows,
};
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{self as cosmology, Engine as _, Fallback, NoSpectrum, Parameters, Point, Spectrum};
use sagenet_emulator::Emulator;
use sagenet_solver::{Method, Solver};
use std::path::PathBuf;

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

    /// Each point's outcome, with the solver's method if a solver gave it.
    fn outcomes(
        &self,
        points: &[Parameters],
        extensions: &cosmology::Extensions,
    ) -> Vec<(Result<Spectrum, NoSpectrum>, Option<Method>)> {
        match &self.0 {
            Kind::Solver(solver) => points
                .iter()
                .map(|point| (solver.spectrum_with(point, extensions), Some(solver.method())))
                .collect(),
            Kind::Emulator(emulator) => {
                emulator.spectra_with(points, extensions).into_iter().map(|outcome| (outcome, None)).collect()
            }
            Kind::Fallback(both) => {
                let answers = both.answers(points, extensions).into_iter();
                answers.map(|(outcome, is_solved)| (outcome, is_solved.then_some(Method::Fast))).collect()
            }
        }
    }

    fn rows(&self, points: &[Parameters], extensions: &cosmology::Extensions) -> Vec<Row> {
        let outcomes = points.iter().zip(self.outcomes(points, extensions));
        outcomes
            .map(|(point, (outcome, method))| {
                Row::new(Point::of(*point, extensions.clone()), outcome, method)
            })
            .collect()
    }

    /// One point's outcome, with the solver's method if a solver gave it.
    fn outcome(
        &self,
        point: &Parameters,
        extensions: &cosmology::Extensions,
    ) -> (Result<Spectrum, NoSpectrum>, Option<Method>) {
        match &self.0 {
            Kind::Solver(solver) => (solver.spectrum_with(point, extensions), Some(solver.method())),
            Kind::Emulator(emulator) => (emulator.spectrum_with(point, extensions), None),
            Kind::Fallback(_) => self.outcomes(&[*point], extensions).swap_remove(0),
        }
    }

    /// The row of a point that has a spectrum.
    pub(crate) fn solved(&self, point: &Point) -> Result<Row, NoSpectrum> {
        let (outcome, method) = self.outcome(&point.parameters, &point.extensions);
        Ok(Row::new(point.clone(), Ok(outcome?), method))
    }

    fn batch(
        &self,
        py: Python<'_>,
        points: &[Parameters],
        extensions: &cosmology::Extensions,
        threads: Option<usize>,
    ) -> PyResult<Rows> {
        let batches = points.chunks(self.inner().batch_size());
        let mut done = vec![Vec::new(); batches.len()];
        parallel::for_each(py, threads, batches.zip(&mut done), |(points, rows)| {
            *rows = self.rows(points, extensions)
        })?;
        let mut all = Vec::with_capacity(points.len());
        done.into_iter().for_each(|rows| all.extend(rows));
        Ok(Rows::new(all, threads))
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
        let extensions = shaped(extensions, shape)?;
        let point = extensions.point(&values).map_err(bad_parameter)?;
        let (outcome, method) = keywords.py().detach(|| self.outcome(&point, &extensions));
        Ok(Some(Rows::from(vec![Row::new(Point::of(point, extensions), outcome, method)])))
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
        let (shapes, choice) = (points::shapes(&shape, count)?, choice(extensions, Vec::new()));
        let Some(first) = shapes.first() else { return Ok(Rows::new(Vec::new(), threads)) };
        let shared = shaped(extensions, first.clone())?;
        let points = points::from_columns(&columns, count, &shared)?;
        let Some(potential) = choice.potential.filter(|_| shapes.len() > 1) else {
            return self.batch(py, &points, &shared, threads);
        };

        let mut done: Vec<_> = (0..count).map(|_| Ok(Vec::new())).collect();
        parallel::for_each(
            py,
            threads,
            points.iter().zip(&shapes).zip(&mut done),
            |((point, shape), rows)| {
                *rows = potential.inflaton(shape, choice.phi_start).map(|inflaton| {
                    let mut own = shared.clone();
                    own.potential = Some(inflaton);
                    self.rows(&[*point], &own)
                });
            },
        )?;
        let mut all = Vec::with_capacity(count);
        for (index, rows) in done.into_iter().enumerate() {
            all.extend(rows.map_err(|error| bad_parameter(format!("row {index}: {error}")))?);
        }
        Ok(Rows::new(all, threads))
    }
}
