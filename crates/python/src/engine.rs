//! A solver or an emulator, as Python holds it.

use crate::{
    errors::{bad_file, bad_parameter},
    extensions::{Extensions, plain},
    parallel, points,
    row::Row,
    rows::Rows,
};
use numpy::PyReadonlyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{self as cosmology, Engine as _, Fallback, NoSpectrum, Parameters, Spectrum};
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
        outcomes.map(|(point, (outcome, method))| Row::new(point, extensions, outcome, method)).collect()
    }

    /// The row of a point that has a spectrum.
    pub(crate) fn solved(
        &self,
        point: &Parameters,
        extensions: &cosmology::Extensions,
    ) -> Result<Row, NoSpectrum> {
        let (outcome, method) = self.outcomes(&[*point], extensions).swap_remove(0);
        Ok(Row::new(point, extensions, Ok(outcome?), method))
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
        // A copy has no spare capacity, which nearly halves a large batch.
        parallel::for_each(py, threads, batches.zip(&mut done), |(points, rows)| {
            rows.clone_from(&self.rows(points, extensions));
        })?;
        Ok(Rows::new(done.into_iter().flatten().collect(), threads))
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
    fn one(&self, keywords: &Bound<'_, PyDict>, extensions: Option<&Extensions>) -> PyResult<Option<Rows>> {
        let (Some(values), extensions) = (points::numbers(keywords)?, plain(extensions)) else {
            return Ok(None);
        };
        let point = extensions.point(&values).map_err(bad_parameter)?;
        Ok(Some(Rows::from(keywords.py().detach(|| self.rows(&[point], &extensions)))))
    }

    fn many(
        &self,
        py: Python<'_>,
        columns: Vec<(String, PyReadonlyArray1<'_, f64>)>,
        count: usize,
        extensions: Option<&Extensions>,
        threads: Option<usize>,
    ) -> PyResult<Rows> {
        let extensions = plain(extensions);
        self.batch(py, &points::from_columns(&columns, count, &extensions)?, &extensions, threads)
    }
}
