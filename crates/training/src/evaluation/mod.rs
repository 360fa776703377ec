//! Scoring an emulator against the solver.

mod comparison;
mod figure;
mod metrics;
mod report;
mod search;
mod table;

pub(crate) use report::Report;

use crate::TrainingError;
use comparison::{Comparison, held_at_the_ends};
use rayon::prelude::*;
use report::Statuses;
use sagenet_cosmology::{NoSpectrum, Parameter, Parameters};
use sagenet_dataset::{CURVE_POINTS, DataSet, program};
use sagenet_emulator::{Emulator, Engine};
use sagenet_solver::Solver;

/// Rows whose true curves are in memory at once.
const BLOCK_ROWS: usize = 480;

/// The draws of a data set that count.
pub(crate) struct Selection<'a> {
    pub(crate) description: &'static str,
    pub(crate) rows: &'a [usize],
    pub(crate) left_out: &'a [Parameters],
}

impl<'a> Selection<'a> {
    /// A model's own test split. Draws that were left out are never trained on, and a tenth of them
    /// keeps the prior's proportions.
    pub(crate) fn test_split(data: &'a DataSet, rows: &'a [usize]) -> Self {
        let left_out = &data.left_out()[..data.left_out().len() / 10];
        Self { description: "the test split of the model's own data set", rows, left_out }
    }
}

/// A row of the data set, as the emulator did on it.
struct Scored {
    row: usize,
    smape_eval: f64,
    shape: figure::Shape,
    comparison: Comparison,
}

pub(crate) struct Evaluation<'a> {
    emulator: &'a Emulator,
    data: &'a DataSet,
    description: &'static str,
    scored: Vec<Scored>,
    statuses: Statuses,
}

/// The total extra radiation, or why there is no spectrum.
type Verdict = Result<f64, NoSpectrum>;

impl<'a> Evaluation<'a> {
    pub(crate) fn run(
        emulator: &'a Emulator,
        data: &'a DataSet,
        selection: &Selection<'_>,
    ) -> Result<Self, TrainingError> {
        let mut evaluation = Self {
            emulator,
            data,
            description: selection.description,
            scored: Vec::new(),
            statuses: Statuses::default(),
        };
        let bar = program::progress_bar(selection.rows.len(), "curves")
            .with_finish(indicatif::ProgressFinish::AndClear);
        for rows in selection.rows.chunks(BLOCK_ROWS) {
            if program::interrupted() {
                return Err(sagenet_dataset::DataSetError::Interrupted.into());
            }
            evaluation.score(rows)?;
            bar.inc(rows.len() as u64);
        }
        let verdicts = |engine: &dyn Engine| -> Vec<Verdict> {
            let batch = |points: &'_ [Parameters]| {
                let samples = engine.samples(points, &[]).into_iter().zip(points);
                samples
                    .map(|(found, point)| Ok(point[Parameter::DnEff] + found?.summary.delta_neff_gw))
                    .collect::<Vec<_>>()
            };
            selection.left_out.par_chunks(engine.batch_size()).flat_map_iter(batch).collect()
        };
        for (exact, emulated) in verdicts(&Solver::new()).iter().zip(&verdicts(emulator)) {
            evaluation.statuses.count(exact, emulated);
        }
        if evaluation.scored.is_empty() {
            let reason = selection.rows.first().and_then(|&row| emulator.spectrum(&data.points()[row]).err());
            let detail = reason.map(|reason| format!(". In the first, {reason}")).unwrap_or_default();
            return Err(TrainingError::UnfitData {
                problem: format!("the model gives a curve for none of its rows{detail}"),
            });
        }
        Ok(evaluation)
    }

    fn score(&mut self, rows: &[usize]) -> Result<(), TrainingError> {
        let (emulator, truth) = (self.emulator, self.data.curves(rows)?);
        let points: Vec<_> = rows.iter().map(|&row| self.data.points()[row]).collect();
        let curves: Vec<_> = points
            .par_chunks(emulator.batch_size())
            .flat_map_iter(|points| emulator.curves(points))
            .collect();
        for ((&row, point), curve) in rows.iter().zip(&points).zip(&curves) {
            let emulated = curve
                .as_ref()
                .map(|curve| point[Parameter::DnEff] + curve.summary().delta_neff_gw)
                .map_err(Clone::clone);
            self.statuses.count(&Ok(point[Parameter::DnEff] + self.data.delta_neff_gw()[row]), &emulated);
        }
        let score = |(index, curve): (usize, &Result<_, _>)| {
            let curve: &sagenet_cosmology::Spectrum = curve.as_ref().ok()?;
            let actual = [&truth.log10_f, &truth.log10_omega_gw]
                .map(|values| &values[index * CURVE_POINTS..][..CURVE_POINTS]);
            // A model with fixed nodes is read at the true curve's frequencies, so only its values can miss.
            let smape_eval = if emulator.draws_its_points() {
                metrics::smape_eval(actual, [curve.log10_f(), curve.log10_omega_gw()])
            } else {
                metrics::smape(actual[1], &held_at_the_ends(curve, actual[0]))
            };
            let comparison = Comparison::new(&Solver::new(), &points[index], curve).ok()?;
            Some(Scored { row: rows[index], smape_eval, shape: figure::Shape::of(actual), comparison })
        };
        self.scored.par_extend(curves.par_iter().enumerate().filter_map(score));
        Ok(())
    }
}
