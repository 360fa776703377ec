//! How reheating ends, and whether the waves act back.

use crate::{ParameterError, text::quoted};
use std::{fmt, str::FromStr};

/// How reheating ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reheating {
    /// All at once at `T_re`, as in the paper.
    #[default]
    Sudden,
    /// The inflaton decays at the rate 3 H_re, so that `T_re` is the usual reheating temperature.
    Gradual,
}

/// Whether the waves are extra radiation to the expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backreaction {
    /// They are, and a point with too much of them is rejected.
    #[default]
    On,
    /// They are not. Their energy is still reported, and still counts in data on N_eff.
    Off,
}

/// The place of a text among a switch's two words.
fn is_the_second(
    switch: &'static str,
    words: &'static [&'static str; 2],
    text: &str,
) -> Result<bool, ParameterError> {
    let place = words.iter().position(|word| word.eq_ignore_ascii_case(text));
    place.map(|place| place == 1).ok_or_else(|| ParameterError::UnknownSwitch {
        switch,
        words,
        given: quoted(text),
    })
}

impl FromStr for Reheating {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        Ok(if is_the_second("reheating", &["sudden", "gradual"], text)? {
            Self::Gradual
        } else {
            Self::Sudden
        })
    }
}

/// YAML and Python have `on` and `off` as true and false.
impl FromStr for Backreaction {
    type Err = ParameterError;

    fn from_str(text: &str) -> Result<Self, ParameterError> {
        let is_off = |words| is_the_second("backreaction", words, text);
        Ok(if is_off(&["true", "false"]).or_else(|_| is_off(&["on", "off"]))? { Self::Off } else { Self::On })
    }
}

impl fmt::Display for Reheating {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(if *self == Self::Sudden { "sudden" } else { "gradual" })
    }
}

impl fmt::Display for Backreaction {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(if *self == Self::On { "on" } else { "off" })
    }
}
