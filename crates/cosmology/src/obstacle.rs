//! The kinds of reason for which a model gives a point no spectrum.

use crate::NoSpectrum;

/// What stands between a point and its spectrum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    /// `DN_eff` + Delta N_eff,GW is above the limit.
    TooMuchRadiation,
    /// P reaches 1, and the rule is to reject that.
    Saturated,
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
    /// Inflation ends, and starts again.
    Pauses,
}

impl Obstacle {
    /// Its status, and a few words on it.
    pub fn name(self) -> &'static str {
        match self {
            Self::TooMuchRadiation => "rejected: Delta N_eff above 5",
            Self::Saturated => "rejected: P reaches 1",
            Self::NeverEnds => "invalid: inflation never ends",
            Self::TooShort => "invalid: inflation is too short",
            Self::NotPositive => "invalid: the potential is not positive",
            Self::NoReheating => "invalid: inflation ends too late to reheat",
            Self::NotFinite => "invalid: the potential is not finite",
            Self::TooFast => "invalid: the potential changes too fast to follow",
            Self::SlowRollFails => "invalid: slow roll fails near the pivot",
            Self::Pauses => "invalid: inflation pauses and resumes",
        }
    }

    /// Whether it is our method that fails, so that the point itself may be sound.
    pub fn is_numerical(self) -> bool {
        matches!(self, Self::NotFinite | Self::TooFast | Self::SlowRollFails | Self::Pauses)
    }

    /// A potential's outcome, with its reason in words.
    pub fn because(self, reason: String) -> NoSpectrum {
        NoSpectrum::NoInflation { reason, obstacle: self }
    }
}
