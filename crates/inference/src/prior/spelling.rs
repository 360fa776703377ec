//! The names by which a prior may give a parameter: its own, or that of its logarithm.

use super::{Distribution, entry};
use sagenet_cosmology::{
    Parameter,
    internal::{Field, Synonym},
};
use std::f64::consts::LOG10_E;

/// What the CMB's codes call ln(1e10 A_s).
const LN_A_S: [&str; 3] = ["logA", "ln10^{10}A_s", "ln_A_s_1e10"];

#[derive(Clone, Copy)]
enum Scale {
    Plain,
    Log10,
    /// ln(1e10 x).
    Ln1e10,
}

/// A name in a prior that stands for a parameter.
#[derive(Clone, Copy)]
pub(super) struct Spelling {
    pub(super) parameter: Parameter,
    scale: Scale,
}

impl Spelling {
    pub(super) fn of(name: &str) -> Result<Self, String> {
        if LN_A_S.contains(&name) {
            return Ok(Self { parameter: Parameter::As, scale: Scale::Ln1e10 });
        }
        let Field { parameter, logarithmic } = Field::required(name)?;
        Ok(Self { parameter, scale: if logarithmic { Scale::Log10 } else { Scale::Plain } })
    }

    /// Whether `name` is the parameter's own, here or in CAMB or CLASS.
    pub(super) fn is_called(self, name: &str) -> bool {
        let is_same = |synonym: Synonym| {
            synonym.parameter == self.parameter && synonym.convert.is_some_and(|convert| convert(2.0) == 2.0)
        };
        self.parameter.name() == name || Synonym::named(name).is_some_and(is_same)
    }

    /// The ways to write, in Python and without spaces, how the parameter follows from such an `x`.
    pub(super) fn inverses(self) -> &'static [&'static str] {
        match self.scale {
            Scale::Plain => &[],
            Scale::Log10 => &["10**x", "10.**x", "10.0**x", "10**(x)", "np.power(10,x)", "np.power(10.,x)"],
            Scale::Ln1e10 => &["1e-10*np.exp(x)", "np.exp(x)*1e-10", "np.exp(x)/1e10"],
        }
    }

    /// The parameter's own distribution, from the entry under this name.
    pub(super) fn marginal(self, name: &str, value: &toml::Value) -> Result<Distribution, String> {
        let allowed = self.parameter.bounds();
        match self.scale {
            Scale::Plain => entry::marginal(name, value, allowed),
            Scale::Log10 => entry::marginal_of_exponent(name, value, allowed, [1.0, 0.0]),
            Scale::Ln1e10 => entry::marginal_of_exponent(name, value, allowed, [LOG10_E, -10.0]),
        }
    }
}
