//! Sources in a fit or a map: their values for each draw, and how they are worked out.

use crate::{
    Draw, FitError, Point,
    space::{Sample, Space},
};
use rayon::prelude::*;
use sagenet_cosmology::{NoSpectrum, SourceWaves, internal::quoted};
use sagenet_observations::Reading;

/// So many draws are searched for narrow features.
const PROBES: usize = 128;

/// What is known of all the draws before the work.
#[derive(Clone, Default)]
pub(crate) struct Plan {
    reading: Reading,
    /// Whether no probe had a narrow feature that its source does not state.
    skips_the_survey: bool,
}

fn failed(reason: NoSpectrum) -> FitError {
    FitError::Likelihood { point: "a draw of the prior".into(), cause: reason.into() }
}

impl Space<'_> {
    /// The name of a source that does not state its breaks, and has a narrow feature at one of these points.
    fn with_hidden_features(&self, points: &[&SourceWaves]) -> Result<Option<String>, NoSpectrum> {
        let search = |point: &&SourceWaves| {
            let afresh = point.sources().with_values(point.shape().map(|one| one.1).collect());
            afresh
                .hides_a_feature(&self.plan.reading.summed_spans)
                .map(|name| name.map(String::from))
                .transpose()
        };
        points.par_iter().find_map_first(search).transpose()
    }

    /// Decides whether every draw must be searched for narrow features, which is slow.
    pub(crate) fn plan_the_sources(&mut self, mut reading: Reading) -> Result<(), FitError> {
        if self.problem.sources.is_empty() {
            return Ok(());
        }
        let probes = self.probes(PROBES)?;
        reading.log10_f.extend(self.derived.iter().filter_map(|derived| derived.log10_f));
        self.plan.reading = reading;
        let truth = self.problem.injection().map(|truth| &truth.solved.point().sources);
        let points: Vec<_> = probes.iter().map(|probe| &probe.point.sources).chain(truth).collect();
        self.plan.skips_the_survey = self.with_hidden_features(&points).map_err(failed)?.is_none();
        Ok(())
    }

    pub(crate) fn add_sources(&self, points: &mut [Point], draws: &[Draw]) -> Result<(), FitError> {
        if self.problem.sources.is_empty() {
            return Ok(());
        }
        for (point, draw) in points.iter_mut().zip(draws) {
            let waves = self.problem.sources.with_values(draw.numbers[self.of_sources()].into());
            point.sources = if self.plan.skips_the_survey { waves.without_a_survey() } else { waves };
        }
        Point::prepare(points, &self.plan.reading.log10_f).map_err(failed)
    }

    /// What the user must know of the sources, given some samples of the result.
    pub(crate) fn warnings_on_sources(&self, samples: &[Sample]) -> Vec<String> {
        let checked = samples
            .iter()
            .step_by(samples.len().div_ceil(PROBES).max(1))
            .filter(|_| self.plan.skips_the_survey);
        let hidden =
            self.with_hidden_features(&checked.map(|sample| &sample.point.sources).collect::<Vec<_>>());
        let on_features = hidden.ok().flatten().map(|name| {
            format!(
                "the source {} has a narrow peak or dip in the posterior, and had none where the prior was searched, so \
                 its sums over frequency may be wrong: state its breaks, or narrow the prior",
                quoted(&name)
            )
        });
        self.plan.reading.warnings(&self.problem.sources).into_iter().chain(on_features).collect()
    }
}
