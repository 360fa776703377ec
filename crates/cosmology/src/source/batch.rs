//! The spectra of many points from one call, for a source in Python, where each call costs microseconds.

use super::{SourceWaves, panels};
use crate::{NoSpectrum, Point, text::quoted};
use std::sync::Arc;

/// For each source, ascending frequencies in Hz and every point's values there, end to end.
#[derive(Debug)]
pub(super) struct Batch(Vec<(Vec<f64>, Vec<f64>)>);

impl Batch {
    /// A source's values at one point, if all these ascending frequencies are among those of the batch.
    pub(super) fn values(&self, source: usize, row: usize, hertz: &[f64]) -> Option<Vec<f64>> {
        let (known, values) = &self.0[source];
        let (values, mut place) =
            (&values[row * known.len()..], known.partition_point(|f| Some(f) < hertz.first()));
        let find = |f: &f64| {
            place += known[place..].iter().take_while(|&known| known < f).count();
            (known.get(place) == Some(f)).then(|| values[place])
        };
        hertz.iter().map(find).collect()
    }
}

impl SourceWaves {
    /// Whether [`Point::prepare`] would call any of these sources.
    #[doc(hidden)]
    pub fn prefers_batches(&self) -> bool {
        self.sources().declarations().any(|declaration| declaration.prefers_batches)
    }
}

impl Point {
    /// Works out the sources that prefer batches at these log10 f, and where their energy is summed. All the points have the
    /// same sources. Any other frequency then costs a call for each point.
    #[doc(hidden)]
    pub fn prepare(points: &mut [Self], log10_f: &[f64]) -> Result<(), NoSpectrum> {
        let Some(first) = points.first().filter(|first| first.sources.prefers_batches()) else {
            return Ok(());
        };
        // Of solved points, only some may have a potential's scalar power among their sources.
        if points
            .iter()
            .any(|point| point.sources.sources().scalar().is_some_and(|one| one.is_of_a_potential()))
        {
            return Ok(());
        }
        let mut batch = Batch(Vec::new());
        for member in first.sources.sources().members() {
            let mut hertz: Vec<f64> = log10_f.iter().copied().map(panels::hertz_of).collect();
            hertz.extend(panels::nodes_hz(&member.energy_panels()));
            hertz.sort_by(f64::total_cmp);
            hertz.dedup();
            let hertz = hertz[member.in_band(&hertz)].to_vec();
            if hertz.is_empty() || !member.declaration.prefers_batches {
                batch.0.push(Default::default());
                continue;
            }
            let rows: Vec<_> = points.iter().map(|point| point.sources.values_of(member)).collect();
            let failed = |problem: String, cause| {
                NoSpectrum::bad_source(
                    format!("the source {} {problem}", quoted(member.declaration.title())),
                    cause,
                )
            };
            let values = member
                .source
                .at_each(&rows, &hertz)
                .map_err(|cause| failed(format!("failed: {cause}"), Some(cause)))?;
            if values.len() != rows.len() * hertz.len() {
                return Err(failed("must give a value for each point and frequency".into(), None));
            }
            batch.0.push((hertz, values));
        }
        let batch = Arc::new(batch);
        points
            .iter_mut()
            .enumerate()
            .for_each(|(row, point)| point.sources.batch = Some((batch.clone(), row)));
        Ok(())
    }

    /// The same point without what [`prepare`](Self::prepare) left, which is as large as its whole batch.
    #[doc(hidden)]
    #[must_use]
    pub fn alone(mut self) -> Self {
        self.sources.batch = None;
        self
    }
}
