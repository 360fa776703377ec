//! A solver or an emulator, as Python holds it.

use crate::{
    errors::{bad_file, bad_parameter},
    parallel, points,
    row::Row,
    rows::Rows,
};
use numpy::PyReadonlyArray1;
use pyo3::{prelude::*, types::PyDict};
use sagenet_cosmology::{Engine as _, NoSpectrum, Parameters};
use sagenet_emulator::Emulator;
use sagenet_solver::Solver;
use std::path::PathBuf;

enum Kind {
    Solver(Solver),
    /// With `fallback`, the solver takes the points that are out of range.
    Emulator {
        emulator: Emulator,
        fallback: bool,
    },
}

#[pyclass(frozen, module = "sagenet_rs._core")]
pub(crate) struct Engine(Kind);

impl Engine {
    fn rows(&self, points: &[Parameters]) -> Vec<Row> {
        let solve = |solver: &Solver, point| Row::new(point, solver.spectrum(point), Some(solver.method()));
        match &self.0 {
            Kind::Solver(solver) => points.iter().map(|point| solve(solver, point)).collect(),
            Kind::Emulator { emulator, fallback } => {
                let row = |(outcome, point)| match outcome {
                    Err(NoSpectrum::OutOfRange { .. }) if *fallback => solve(&Solver::new(), point),
                    outcome => Row::new(point, outcome, None),
                };
                emulator.spectra(points).into_iter().zip(points).map(row).collect()
            }
        }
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
        Ok(Self(Kind::Emulator { emulator: Emulator::named_or_file(model).map_err(bad_file)?, fallback }))
    }

    /// One row, or `None` if some value is not a plain number.
    fn one(&self, keywords: &Bound<'_, PyDict>) -> PyResult<Option<Rows>> {
        let Some(values) = points::numbers(keywords)? else { return Ok(None) };
        let point = values.build().map_err(bad_parameter)?;
        Ok(Some(Rows::from(keywords.py().detach(|| self.rows(&[point])))))
    }

    fn many(
        &self,
        py: Python<'_>,
        columns: Vec<(String, PyReadonlyArray1<'_, f64>)>,
        count: usize,
        threads: Option<usize>,
    ) -> PyResult<Rows> {
        let points = points::from_columns(&columns, count)?;
        let batches = points.chunks(match &self.0 {
            Kind::Solver(solver) => solver.batch_size(),
            Kind::Emulator { emulator, .. } => emulator.batch_size(),
        });
        let mut done = vec![Vec::new(); batches.len()];
        // A copy has no spare capacity, which nearly halves a large batch.
        parallel::for_each(py, threads, batches.zip(&mut done), |(points, rows)| {
            rows.clone_from(&self.rows(points));
        })?;
        Ok(Rows::new(done.into_iter().flatten().collect(), threads))
    }
}
