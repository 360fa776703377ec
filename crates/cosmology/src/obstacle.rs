//! The kinds of reason for which a potential gives no spectrum.

use crate::NoSpectrum;

/// What stands between a potential and a spectrum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The field is trapped, or rolls for ever.
    NeverEnds,
    /// There are too few e-folds for today's horizon.
    TooShort,
    /// The potential falls to zero or below during inflation.
    NotPositive,
    /// Inflation would end below the density of reheating.
    NoReheating,
    /// The formula has no value on the field's path.
    NotFinite,
    /// The steps cannot follow the potential.
    TooFast,
    /// The expansion in slow roll does not hold at the pivot.
    SlowRollFails,
}

impl Obstacle {
    /// The outcome, with its reason in words.
    pub fn because(self, reason: String) -> NoSpectrum {
        NoSpectrum::NoInflation { reason, obstacle: self }
    }
}
