//! What becomes of a spectrum whose primordial power reaches 1, where linear theory ends.

use crate::{NoSpectrum, ParameterError, Spectrum, text::quoted};
use std::{fmt, str::FromStr};

/// The rule for a point where P reaches 1 below f_inf.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Saturation {
    /// The spectrum ends there, and is saturated. This is the paper's rule.
    #[default]
    Cut,
    /// The point has no spectrum, and zero likelihood.
    Reject,
    /// The power runs on to f_inf.
    Ignore,
}

impl Saturation {
    /// `saturation=reject` or `saturation=ignore`, unless it is the default.
    pub(crate) fn setting(self) -> Option<&'static str> {
        match self {
            Self::Cut => None,
            Self::Reject => Some("saturation=reject"),
            Self::Ignore => Some("saturation=ignore"),
        }
    }

    /// The outcome under this rule, as far as a spectrum under the paper's rule shows it.
    #[doc(hidden)]
    pub fn applied_to(self, cut: Spectrum) -> Result<Spectrum, NoSpectrum> {
        match self {
            _ if !cut.summary().saturated => Ok(cut),
            Self::Cut => Ok(cut),
            Self::Reject => Err(NoSpectrum::Saturated { log10_f: cut.summary().log10_f_max }),
            Self::Ignore => Err(NoSpectrum::Unsupported { name: "saturation=ignore" }),
        }
    }
}

impl fmt::Display for Saturation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Cut => "cut",
            Self::Reject => "reject",
            Self::Ignore => "ignore",
        })
    }
}

impl FromStr for Saturation {
    type Err = ParameterError;

    fn from_str(name: &str) -> Result<Self, ParameterError> {
        let known = [Self::Cut, Self::Reject, Self::Ignore].into_iter().find(|rule| rule.to_string() == name);
        known.ok_or_else(|| ParameterError::UnknownSaturation { name: quoted(name) })
    }
}
