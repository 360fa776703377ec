//! The eleven parameters: names, defaults and allowed values.

use crate::{ParameterError, readable};
use std::{fmt, str::FromStr};

/// One of the model's parameters. Names, units and defaults are stiffGWpy's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Parameter {
    /// `r`, the tensor-to-scalar ratio.
    R,
    /// `n_t`, the tensor tilt.
    Nt,
    /// `kappa10`, the stiff fluid's density over the photons' at 10 MeV.
    Kappa10,
    /// `T_re`, the temperature at the end of reheating, in GeV.
    TRe,
    /// `DN_re`, the e-folds of matter-like reheating.
    DnRe,
    /// `cr`: above 0, the consistency relation sets `n_t` and `DN_re`.
    Cr,
    /// `DN_eff`, extra radiation other than the waves, in neutrino species.
    DnEff,
    /// `Omega_bh2`, the baryon density.
    OmegaBh2,
    /// `Omega_ch2`, the cold dark matter density.
    OmegaCh2,
    /// `H0`, in km/s/Mpc.
    H0,
    /// `A_s`, the scalar amplitude.
    As,
}

pub(crate) const COUNT: usize = 11;

struct Definition {
    name: &'static str,
    default: Option<f64>,
    least: f64,
    most: f64,
}

const fn define(name: &'static str, default: Option<f64>, least: f64, most: f64) -> Definition {
    Definition { name, default, least, most }
}

/// The least value of a parameter that must be above zero.
const POSITIVE: f64 = 1e-300;

/// The limits lie far outside any fit. Within them the solver's grid holds and nothing overflows.
const DEFINITIONS: [Definition; COUNT] = [
    define("r", None, POSITIVE, f64::MAX),
    define("n_t", Some(0.0), -10.0, 20.0),
    define("kappa10", Some(0.0), 0.0, 1e10),
    define("T_re", Some(1e12), 1e-6, 1e19),
    define("DN_re", Some(0.0), 0.0, 100.0),
    define("cr", Some(0.0), -f64::MAX, f64::MAX),
    // At -2.9 the early universe has no radiation left.
    define("DN_eff", Some(0.0), -2.5, f64::MAX),
    define("Omega_bh2", Some(0.022_382_8), 0.0, 2.0),
    define("Omega_ch2", Some(0.120_107_5), 0.0, 2.0),
    define("H0", Some(67.321_17), 10.0, 200.0),
    define("A_s", Some(2.100_549e-9), POSITIVE, 1.0),
];

impl Parameter {
    /// Every parameter, in the order of files and output.
    pub const ALL: &'static [Self] = {
        use Parameter::*;
        &[R, Nt, Kappa10, TRe, DnRe, Cr, DnEff, OmegaBh2, OmegaCh2, H0, As]
    };

    /// The name in files, in output and in Python.
    pub fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    /// The value taken when none is given. `r` has none.
    pub fn default_value(self) -> Option<f64> {
        DEFINITIONS[self as usize].default
    }

    /// The parameter whose name `name` most likely misspells.
    #[doc(hidden)]
    pub fn resembling(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let distance = |known: &Self| strsim::osa_distance(&name, &known.name().to_lowercase());
        Self::ALL
            .iter()
            .copied()
            .min_by_key(distance)
            .filter(|best| distance(best) <= best.name().len().div_ceil(4))
    }

    /// Refuses a value that this parameter can never take.
    pub fn check(self, value: f64) -> Result<(), ParameterError> {
        let Definition { least, most, .. } = DEFINITIONS[self as usize];
        if (least..=most).contains(&value) {
            Ok(())
        } else {
            Err(ParameterError::NotAllowed { parameter: self, value })
        }
    }

    pub(crate) fn allowed(self) -> String {
        let Definition { least, most, .. } = DEFINITIONS[self as usize];
        match self {
            Self::R | Self::As => "a finite number above 0, with r * A_s below 1".into(),
            Self::Cr => "a finite number: 1 for the consistency relation, 0 without".into(),
            Self::DnEff => format!("a finite number, {least} or more"),
            _ => format!("a number from {} to {}", readable(least), readable(most)),
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Parameter {
    type Err = ParameterError;

    fn from_str(name: &str) -> Result<Self, ParameterError> {
        let known = Self::ALL.iter().copied().find(|parameter| parameter.name() == name);
        known.ok_or_else(|| ParameterError::UnknownName {
            name: name.into(),
            suggestion: Self::resembling(name),
        })
    }
}
