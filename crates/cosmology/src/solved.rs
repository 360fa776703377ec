//! A solved point that can be kept.

use crate::{Expansion, NoSpectrum, Point, Spectrum, Summary, Waves};

/// A point with its whole curve. Unlike [`Waves`] it holds no solver, so it can be cloned and sent between threads.
#[derive(Clone, Debug)]
pub struct Solved {
    pub(crate) point: Point,
    pub(crate) summary: Summary,
    pub(crate) vacuum: Option<Spectrum>,
}

impl Solved {
    /// From the spectrum that an engine gave for a point without primordial sources.
    #[doc(hidden)]
    pub fn new(point: Point, vacuum: Spectrum) -> Self {
        Self { point, summary: *vacuum.summary(), vacuum: Some(vacuum) }
    }

    /// The point.
    pub fn point(&self) -> &Point {
        &self.point
    }

    /// The numbers that go with the spectrum.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The curve of the vacuum's waves, if the point has any.
    pub fn vacuum(&self) -> Option<&Spectrum> {
        self.vacuum.as_ref()
    }

    /// The expansion history, with the waves in it.
    pub fn expansion(&self) -> Result<Expansion, NoSpectrum> {
        Expansion::new(&self.point.parameters, &self.point.extensions)?
            .with_waves(self.summary().delta_neff_gw)
    }

    /// What likelihoods take, read off the curve.
    pub fn waves(&self) -> Waves<'_> {
        let read = |log10_f: &[f64]| {
            Ok(self.vacuum().map(|curve| curve.sample(log10_f).log10_omega_gw).unwrap_or_default())
        };
        let table = self.vacuum().and_then(Spectrum::primordial_table).cloned();
        Waves::new(&self.point.parameters, self.summary, table, read).of(&self.point)
    }
}
