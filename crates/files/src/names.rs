//! From a name in a file to a parameter.

use crate::{
    error::Problem,
    numbers::{DecimalMarks, trimmed},
};
use sagenet_cosmology::{Parameter, ParameterError, ParametersBuilder};
use std::fmt::{self, Display};

/// Columns of cosmological chains and of our own output that only look like misspelt parameters.
const OTHER_QUANTITIES: [&str; 11] = [
    "n_s",
    "z_re",
    "f_re",
    "n_re",
    "n_eff",
    "kappa_s",
    "kappa_r",
    "omega_mh2",
    "omega_sh2",
    "omega_nuh2",
    "a_t",
];

/// A parameter, or its log10.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Field {
    pub(crate) parameter: Parameter,
    pub(crate) logarithmic: bool,
}

/// A name in lower case and without spaces, and any unit in brackets after it.
pub(crate) fn split_unit(name: &str) -> (String, Option<String>) {
    let plain: String = trimmed(name)
        .chars()
        .filter(|character| !character.is_whitespace())
        .collect::<String>()
        .to_lowercase();
    match plain.strip_suffix([']', ')']).and_then(|rest| rest.split_once(['[', '('])) {
        Some(("log10", argument)) => (format!("log10{argument}"), None),
        Some((name, unit)) => (name.into(), Some(unit.into())),
        None => (plain, None),
    }
}

impl Field {
    /// The field that a name stands for, in any letter case. `None` is a name far from every parameter's.
    pub(crate) fn named(name: &str) -> Result<Option<Self>, Problem> {
        let (plain, unit) =
            split_unit(&trimmed(name).replace([' ', '-'], "_").replace("_[", "[").replace("_(", "("));
        let logarithm_of = plain.strip_prefix("log10").map(|rest| rest.trim_start_matches('_'));
        let stem = logarithm_of.unwrap_or(&plain);
        let Some(&parameter) =
            Parameter::ALL.iter().find(|parameter| parameter.name().eq_ignore_ascii_case(stem))
        else {
            let meant = misspelt(&plain).filter(|_| !OTHER_QUANTITIES.contains(&stem));
            return meant
                .map_or(Ok(None), |meant| Err(Problem::Misspelt { name: trimmed(name).into(), meant }));
        };
        let expected = match parameter {
            Parameter::TRe => "GeV",
            Parameter::H0 => "km/s/Mpc",
            _ => "plain numbers",
        };
        if unit.is_some_and(|unit| !unit.eq_ignore_ascii_case(expected)) {
            return Err(Problem::Unit { name: name.into(), expected });
        }
        Ok(Some(Self { parameter, logarithmic: logarithm_of.is_some() }))
    }

    /// As [`named`](Self::named), where every name must be a parameter's.
    pub(crate) fn required(name: &str) -> Result<Self, Problem> {
        let shown = || crate::error::quoted(name).trim_matches('`').to_owned();
        Self::named(name)?.ok_or_else(|| {
            ParameterError::UnknownName { name: shown(), suggestion: Parameter::resembling(&shown()) }.into()
        })
    }

    fn name(self) -> impl Display {
        fmt::from_fn(move |out| {
            write!(out, "{}{}", if self.logarithmic { "log10" } else { "" }, self.parameter)
        })
    }

    /// Adds the value that `text` spells.
    pub(crate) fn insert_text(
        self,
        values: &mut ParametersBuilder,
        text: &str,
        marks: &DecimalMarks,
    ) -> Result<(), Problem> {
        let is_word =
            |word: &str| self.parameter == Parameter::Cr && trimmed(text).eq_ignore_ascii_case(word);
        let value = if is_word("true") || is_word("false") {
            f64::from(is_word("true"))
        } else {
            marks.parse(self.name(), text)?
        };
        Ok(values.insert(self.parameter, if self.logarithmic { 10f64.powf(value) } else { value })?)
    }
}

/// The name that `plain` is within a slip of: its underscores, or for longer names one or two letters.
fn misspelt(plain: &str) -> Option<String> {
    const LONGEST: usize = 20;
    if plain.len() > LONGEST {
        return None;
    }
    // The prefix must not make log10_A look like log10r.
    if let Some(stem) = plain.strip_prefix("log10") {
        return misspelt(stem.trim_start_matches('_')).map(|name| format!("log10{name}"));
    }
    let logarithms =
        [Parameter::R, Parameter::TRe, Parameter::Kappa10].map(|parameter| format!("log10{parameter}"));
    let known = Parameter::ALL.iter().map(|parameter| parameter.name().to_owned()).chain(logarithms);
    let bare = |name: &str| name.replace('_', "").replace('o', "0");
    let distance = |name: &str| if bare(name) == bare(plain) { 0 } else { strsim::osa_distance(name, plain) };
    let close = known
        .map(|name| (distance(&name.to_lowercase()), name))
        .filter(|(distance, name)| *distance <= (name.len() / 3).min(2));
    close.min_by_key(|(distance, _)| *distance).map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_known_close_or_foreign() {
        for name in ["R", " t_RE ", "log10T_re", "log10_r", "log10(r)", "T_re [GeV]", "H0 (km/s/Mpc)", "n-t"]
        {
            assert!(matches!(Field::named(name), Ok(Some(_))), "{name}");
        }
        for name in ["kapa10", "nt", "H_0", "HO", "As", "Tre", "log10kapa10", "logr", "T_re [MeV]", "Omega_b"]
        {
            assert!(Field::named(name).is_err(), "{name}");
        }
        for name in [
            "",
            "weight",
            "minuslogpost",
            "chi2__PTA",
            "n_s",
            "Delta_Neff",
            "f_end",
            "id",
            "z",
            "log10hc_prim_fyr",
            "log10_f",
            "log10_A",
            "log10_f_re",
        ] {
            assert!(matches!(Field::named(name), Ok(None)), "{name}");
        }
    }
}
