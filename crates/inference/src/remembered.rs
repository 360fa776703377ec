//! The summaries of draws that the chain may need, so that those are not solved a second time.

use crate::Point;
use sagenet_cosmology::{Engine, NoSpectrum, Summary, Waves};
use std::collections::HashMap;

/// A fit that draws more than this keeps few of its draws, and solving those again costs it little.
const MOST: usize = 24_000;

#[derive(Default)]
pub(crate) struct Remembered {
    /// By the bits of each position.
    places: HashMap<Vec<u64>, usize>,
    summaries: Vec<Summary>,
}

fn bits(position: &[f64]) -> Vec<u64> {
    position.iter().map(|coordinate| coordinate.to_bits()).collect()
}

impl Remembered {
    pub(crate) fn has_room(&self) -> bool {
        self.summaries.len() < MOST
    }

    pub(crate) fn add(&mut self, position: &[f64], summary: &Summary) {
        self.places.insert(bits(position), self.summaries.len());
        self.summaries.push(*summary);
    }

    pub(crate) fn has(&self, position: &[f64]) -> bool {
        self.places.contains_key(&bits(position))
    }

    /// The waves of the point at a position. If it is remembered, it is solved only once its spectrum is read.
    pub(crate) fn waves<'a>(
        &self,
        position: &[f64],
        point: &'a Point,
        engine: &'a dyn Engine,
    ) -> Result<Waves<'a>, NoSpectrum> {
        // Induced waves are kept in the solved point, which a summary cannot bring back.
        let Some(&place) = self.places.get(&bits(position)).filter(|_| !point.may_have_other_waves()) else {
            return point.waves(engine);
        };
        let mut solved: Option<Box<Result<Waves<'a>, NoSpectrum>>> = None;
        let vacuum = move |log10_f: &[f64]| {
            solved
                .get_or_insert_with(|| point.waves(engine).into())
                .as_mut()
                .as_mut()
                .map_err(|reason| reason.clone())?
                .vacuum(log10_f)
        };
        let table = point.extensions.primordial.clone();
        Ok(Waves::new(&point.parameters, self.summaries[place], table, vacuum).of(point))
    }
}
