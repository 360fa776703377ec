//! A solved point that can be kept.

use crate::{Expansion, NoSpectrum, Point, Spectrum, Summary, Waves};

/// A point with its whole curve. Unlike [`Waves`] it holds no solver, so it can be cloned and sent between threads.
#[derive(Clone, Debug)]
pub struct Solved {
    point: Point,
    vacuum: Spectrum,
}

impl Solved {
    /// From the spectrum that an engine gave for this point.
    #[doc(hidden)]
    pub fn new(point: Point, vacuum: Spectrum) -> Self {
        Self { point, vacuum }
    }

    /// The point.
    pub fn point(&self) -> &Point {
        &self.point
    }

    /// The numbers that go with the spectrum.
    pub fn summary(&self) -> &Summary {
        self.vacuum.summary()
    }

    /// The curve of the vacuum's waves.
    pub fn vacuum(&self) -> &Spectrum {
        &self.vacuum
    }

    /// The expansion history, with the waves in it.
    pub fn expansion(&self) -> Result<Expansion, NoSpectrum> {
        Expansion::new(&self.point.parameters, &self.point.extensions)?
            .with_waves(self.summary().delta_neff_gw)
    }

    /// What likelihoods take, read off the curve.
    pub fn waves(&self) -> Waves<'_> {
        Waves::of_spectrum(&self.point.parameters, &self.vacuum).of(&self.point)
    }
}
