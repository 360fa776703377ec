//! The figure of an evaluation.

use super::{Evaluation, Scored, comparison::Band, metrics::Spread};
use crate::TrainingError;
use sagenet_plot::{Axis, Figure, Panel, Series};
use std::collections::BTreeMap;

/// The paper's three shapes, judged above the fall that matter gives every curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Rising,
    Peaked,
    Falling,
}

impl Shape {
    pub(super) fn of([log10_f, log10_omega_gw]: [&[f64]; 2]) -> Self {
        const FROM_LOG10_F: f64 = -15.0;
        const SLACK_DEX: f64 = 0.3;
        let values = &log10_omega_gw
            [log10_f.partition_point(|&log10_f| log10_f < FROM_LOG10_F).min(log10_f.len() - 1)..];
        // The most that the curve ever moves against a direction.
        let setback = |sign: f64| {
            let step = |(best, worst): (f64, f64), value: &f64| {
                (best.max(sign * value), worst.max(best - sign * value))
            };
            values.iter().fold((f64::NEG_INFINITY, 0.0), step).1
        };
        match (setback(1.0) < SLACK_DEX, setback(-1.0) < SLACK_DEX) {
            (true, _) => Self::Rising,
            (_, true) => Self::Falling,
            _ => Self::Peaked,
        }
    }
}

impl Evaluation<'_> {
    pub(crate) fn figure(&self, model: &str) -> Result<Figure, TrainingError> {
        let histogram = Series::histogram(self.scored.iter().map(|scored| scored.smape_eval.log10()));
        let mut panels = vec![
            Panel::new("The paper's error", Axis::log("SMAPE⟦Eval⟧ (%)"), Axis::linear("curves"))
                .with(histogram),
            self.by_frequency(),
        ];
        let by_error = |left: &&Scored, right: &&Scored| {
            left.comparison.worst().1.total_cmp(&right.comparison.worst().1)
        };
        panels.extend(
            self.scored
                .iter()
                .max_by(by_error)
                .map(|worst| self.example("The worst curve", worst))
                .transpose()?,
        );
        for (shape, title) in [
            (Shape::Rising, "A median rising curve"),
            (Shape::Peaked, "A median peaked curve"),
            (Shape::Falling, "A median falling curve"),
        ] {
            let mut alike: Vec<_> = self.scored.iter().filter(|scored| scored.shape == shape).collect();
            alike.sort_by(by_error);
            panels.extend(alike.get(alike.len() / 2).map(|median| self.example(title, median)).transpose()?);
        }
        Ok(Figure::new(
            &format!("Model {model}: {} curves from {}", self.scored.len(), self.description),
            3,
            panels,
        ))
    }

    fn by_frequency(&self) -> Panel {
        let mut decades: BTreeMap<i32, Vec<f64>> = BTreeMap::new();
        for &(log10_f, error) in self
            .scored
            .iter()
            .flat_map(|scored| [Band::Lowest, Band::Overall].map(|band| &scored.comparison.band(band).dex))
            .flatten()
        {
            decades.entry(log10_f.floor() as i32).or_default().push(error.into());
        }
        let spreads: Vec<_> = decades
            .into_iter()
            .filter_map(|(decade, errors)| Some((f64::from(decade) + 0.5, Spread::of(errors.into_iter())?)))
            .collect();
        let line = |value: fn(&Spread) -> f64| {
            Series::line(spreads.iter().map(|(log10_f, spread)| (*log10_f, value(spread).log10())))
        };
        Panel::new("Error against the solver, by decade", Axis::frequency(), Axis::log("error (dex)"))
            .with_detector_bands()
            .with(line(|spread| spread.median).named("median"))
            .with(line(|spread| spread.p99).named("99th percentile").coloured(1))
            .with(line(|spread| spread.max).named("maximum").coloured(2))
    }

    fn example(&self, title: &str, scored: &Scored) -> Result<Panel, TrainingError> {
        let truth = self.data.curves(&[scored.row])?;
        let true_points = || truth.log10_f.iter().copied().zip(truth.log10_omega_gw.iter().copied());
        let worst_dex = scored.comparison.worst().1;
        let places = (1.0 - worst_dex.log10().floor()).clamp(0.0, 8.0) as usize;
        let title = format!("{title}: off by up to {worst_dex:.places$} dex");
        let panel = Panel::new(&title, Axis::frequency(), Axis::omega_gw())
            .with(Series::line(true_points()).coloured(4));
        let panel = panel.with(Series::dots(true_points()).named("solver").coloured(4));
        let curves = self.emulator.curves(&[scored.comparison.point]);
        let emulated = curves
            .iter()
            .flatten()
            .flat_map(|curve| curve.log10_f().iter().copied().zip(curve.log10_omega_gw().iter().copied()));
        Ok(panel.with(Series::dots(emulated).named("emulator")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_ignore_the_fall_at_the_lowest_frequencies() {
        let shape = |values: [f64; 4]| Shape::of([&[-18.0, -15.0, -10.0, 0.0], &values]);
        assert_eq!(
            [[9.0, 1.0, 2.0, 3.0], [9.0, 1.0, 5.0, 3.0], [9.0, 3.0, 3.1, 1.0]].map(shape),
            [Shape::Rising, Shape::Peaked, Shape::Falling]
        );
    }
}
