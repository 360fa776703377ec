//! The scores, as they are stored in a model and printed as JSON.

use super::{
    Evaluation, Verdict,
    comparison::{Band, Comparison},
    metrics::{SmapeColumn, Spread},
    search,
};
use sagenet_cosmology::{Engine, NoSpectrum, Parameters, constants::DELTA_NEFF_LIMIT};
use sagenet_solver::Solver;
use serde::{Serialize, Serializer};
use std::{hint::black_box, time::Instant};

const WORST_LISTED: usize = 5;

/// Points that are timed, one at a time on one core.
const TIMED_POINTS: usize = 200;

/// How often the emulator and the solver agree on whether a point has a spectrum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Statuses {
    pub(super) out_of_range: usize,
    pub(super) both_kept: usize,
    pub(super) both_left_out: usize,
    pub(super) only_solver_kept: usize,
    pub(super) only_emulator_kept: usize,
    /// Of the last two, those where the side that kept the point is within 2% of the limit.
    pub(super) differing_near_limit: usize,
}

impl Statuses {
    pub(super) fn count(&mut self, exact: &Verdict, emulated: &Verdict) {
        let kept = |verdict: &Verdict| {
            verdict.as_ref().ok().copied().filter(|&delta_neff| delta_neff <= DELTA_NEFF_LIMIT)
        };
        let (exact_kept, emulated_kept) = (kept(exact), kept(emulated));
        *match (exact_kept, emulated_kept) {
            _ if matches!(emulated, Err(NoSpectrum::OutOfRange { .. })) => return self.out_of_range += 1,
            (Some(_), Some(_)) => &mut self.both_kept,
            (None, None) => &mut self.both_left_out,
            (Some(_), None) => &mut self.only_solver_kept,
            (None, Some(_)) => &mut self.only_emulator_kept,
        } += 1;
        self.differing_near_limit += usize::from(
            exact_kept.xor(emulated_kept).is_some_and(|delta_neff| delta_neff > 0.98 * DELTA_NEFF_LIMIT),
        );
    }

    pub(super) fn agreement_percent(&self) -> f64 {
        let agreeing = self.both_kept + self.both_left_out;
        100.0 * agreeing as f64 / (agreeing + self.only_solver_kept + self.only_emulator_kept).max(1) as f64
    }
}

/// A point's largest error from 1e-16 Hz up.
#[derive(Clone, Debug, Serialize)]
pub(super) struct Worst {
    pub(super) error_dex: f32,
    pub(super) at_log10_f: f32,
    #[serde(serialize_with = "by_name")]
    pub(super) params: Parameters,
}

fn by_name<S: Serializer>(point: &Parameters, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(point.iter().map(|(parameter, value)| (parameter.name(), value)))
}

fn by_band<S: Serializer>(spreads: &[Option<Spread>; 5], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(Band::ALL.map(|band| band.names().0).into_iter().zip(spreads))
}

fn worst_of<'a>(comparisons: impl Iterator<Item = &'a Comparison>) -> Vec<Worst> {
    let entry = |comparison: &Comparison| {
        let (at_log10_f, error_dex) = comparison.worst();
        Worst { error_dex, at_log10_f, params: comparison.point }
    };
    let mut worst: Vec<_> = comparisons.map(entry).collect();
    worst.sort_by(|left, right| right.error_dex.total_cmp(&left.error_dex));
    worst.truncate(WORST_LISTED);
    worst
}

#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Times {
    pub(super) emulator: f64,
    pub(super) solver: f64,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Report {
    pub(super) points: &'static str,
    pub(super) curves: usize,
    pub(super) smape_eval_percent: Option<SmapeColumn>,
    pub(super) smape_pta_percent: Option<SmapeColumn>,
    pub(super) smape_ligo_percent: Option<SmapeColumn>,
    #[serde(serialize_with = "by_band")]
    pub(super) error_dex: [Option<Spread>; 5],
    pub(super) error_log10_f_max: Option<Spread>,
    pub(super) error_delta_neff_gw: Option<Spread>,
    pub(super) status: Statuses,
    pub(super) worst: Vec<Worst>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) worst_by_search: Vec<Worst>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) microseconds_per_spectrum: Option<Times>,
}

impl Evaluation<'_> {
    pub(crate) fn report(&self) -> Report {
        let comparisons = || self.scored.iter().map(|scored| &scored.comparison);
        let smapes =
            |band: Band| SmapeColumn::of(comparisons().filter_map(|comparison| comparison.band(band).smape));
        Report {
            points: self.description,
            curves: self.scored.len(),
            smape_eval_percent: SmapeColumn::of(self.scored.iter().map(|scored| scored.smape_eval)),
            smape_pta_percent: smapes(Band::Pta),
            smape_ligo_percent: smapes(Band::Ligo),
            error_dex: Band::ALL.map(|band| {
                Spread::of(
                    comparisons()
                        .flat_map(|comparison| &comparison.band(band).dex)
                        .map(|error| f64::from(error.1)),
                )
            }),
            error_log10_f_max: Spread::of(comparisons().map(|comparison| comparison.log10_f_max_error)),
            error_delta_neff_gw: Spread::of(comparisons().map(|comparison| comparison.delta_neff_error)),
            status: self.statuses,
            worst: worst_of(comparisons()),
            worst_by_search: Vec::new(),
            microseconds_per_spectrum: None,
        }
    }

    /// Adds the median times, which belong to this machine and so to no model file.
    pub(crate) fn add_times(&self, report: &mut Report) {
        let median = |engine: &dyn Engine| {
            let time = |scored: &super::Scored| {
                let started = Instant::now();
                black_box(engine.spectrum(&scored.comparison.point)).ok();
                started.elapsed().as_secs_f64() * 1e6
            };
            Spread::of(self.scored.iter().take(TIMED_POINTS).map(time))
                .map_or(f64::NAN, |spread| spread.median)
        };
        report.microseconds_per_spectrum =
            Some(Times { emulator: median(self.emulator), solver: median(&Solver::new()) });
    }

    /// Adds the worst points that a search of the data set's prior finds.
    pub(crate) fn add_search(&self, report: &mut Report) {
        report.worst_by_search = worst_of(search::climb(self.emulator, self.data.design().prior()).iter());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sagenet_cosmology::Parameter;

    #[test]
    fn each_pair_of_verdicts_is_counted_once() {
        let rejected = || Err(NoSpectrum::Rejected { delta_neff: 9.0 });
        let outside =
            Err(NoSpectrum::OutOfRange { parameter: Parameter::R, value: 2.0, range: String::new() });
        let mut statuses = Statuses::default();
        for (exact, emulated) in [
            (Ok(1.0), Ok(1.1)),
            (rejected(), Ok(6.0)),
            (Ok(4.95), Ok(5.01)),
            (rejected(), Ok(2.0)),
            (Ok(4.99), outside),
        ] {
            statuses.count(&exact, &emulated);
        }
        let expected = Statuses {
            out_of_range: 1,
            both_kept: 1,
            both_left_out: 1,
            only_solver_kept: 1,
            only_emulator_kept: 1,
            differing_near_limit: 1,
        };
        assert_eq!((statuses, statuses.agreement_percent()), (expected, 50.0));
    }
}
