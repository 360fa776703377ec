//! Where a scalar power lies, and how fine a lattice it needs.

use crate::{
    history::LOWEST_HZ,
    level::{HIGHEST, Level},
};
use sagenet_cosmology::internal::smooth_step;

/// A power is looked at up to here, so that its share above the highest mode is known.
pub(crate) const LOOKED_AT: f64 = HIGHEST + 7.0;

/// ln(f / `LOWEST_HZ`), which is the place of a frequency on the lattices.
pub(crate) fn place_of(hertz: f64) -> f64 {
    hertz.ln() - LOWEST_HZ.ln()
}

/// The inverse of that.
pub(crate) fn hertz_at(place: f64) -> f64 {
    LOWEST_HZ * place.exp()
}

/// The lattice for a power. Between two lattices the results are blended, so that the waves are smooth in its parameters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fineness {
    pub(crate) level: Level,
    /// The share of the next finer lattice, which is below 1.
    pub(crate) share_of_finer: f64,
}

impl Fineness {
    /// The coarsest lattice with at most this spacing, if there is one.
    pub(crate) fn within(spacing: f64) -> Option<Self> {
        const BLEND: [f64; 2] = [0.875, 1.0];
        let level = (Level::COARSEST.0..Level::COUNT).map(Level).find(|level| level.spacing() < spacing)?;
        let share = if level == Level::FINEST { 0.0 } else { smooth_step(level.spacing() / spacing, BLEND) };
        Some(Self { level, share_of_finer: share })
    }
}

/// What is known of a power before it goes onto a lattice. Places are those of [`place_of`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline {
    /// Where it is highest, and P_zeta there.
    pub(crate) peak: f64,
    pub(crate) height: f64,
    /// Outside this it adds nothing.
    pub(crate) span: [f64; 2],
    /// Its waves end at twice this frequency.
    pub(crate) end: f64,
    /// Where it has features narrower than an e-fold, if anywhere.
    pub(crate) rough: Option<[f64; 2]>,
    pub(crate) fineness: Fineness,
}

/// A power on the lattice of one level, as it comes: P over its height and the square of that, from a first point on.
#[derive(Clone, Debug)]
pub(crate) struct Samples {
    pub(crate) level: Level,
    pub(crate) first: i32,
    pub(crate) values: Vec<f64>,
    pub(crate) squares: Vec<f64>,
}

impl Outline {
    /// The points of a lattice that cover its span.
    pub(crate) fn points(&self, level: Level) -> std::ops::Range<i32> {
        let [from, to] = self.span.map(|end| end.clamp(0.0, LOOKED_AT) / level.spacing());
        from.floor() as i32..to.ceil() as i32 + 1
    }
}

impl Samples {
    /// Of a power that is smooth on this lattice.
    pub(crate) fn smooth(level: Level, first: i32, values: Vec<f64>) -> Self {
        Self { level, first, squares: values.iter().map(|value| value * value).collect(), values }
    }

    /// Every other point, which makes the next coarser lattice.
    pub(crate) fn halved(&self) -> Self {
        let pairs = self.values[(self.first % 2) as usize..].chunks(2);
        Self::smooth(Level(self.level.0 - 1), (self.first + 1) / 2, pairs.map(|pair| pair[0]).collect())
    }
}
