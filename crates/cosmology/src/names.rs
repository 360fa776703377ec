//! From a name in a file, a prior or a keyword to a parameter.

use crate::{
    Parameter, ParameterError, ParametersBuilder, PivotValues,
    synonyms::Synonym,
    text::{quoted, trimmed},
};
use std::fmt;

/// Columns of cosmological chains and of our own output that only look like our parameters.
const OTHER_QUANTITIES: [&str; 16] = [
    "omega_cbc",
    "n_s",
    "z_re",
    "f_re",
    "n_re",
    "n_eff",
    "neff",
    "n_run",
    "w_de",
    "kappa_s",
    "kappa_r",
    "omega_mh2",
    "omega_sh2",
    "omega_nuh2",
    "a_t",
    "dn_gw",
];

/// What the literature calls some parameters, in lower case and without underscores.
const ALIASES: [(Parameter, &[&str]); 6] = [
    (Parameter::TRe, &["treh", "trh", "treheat", "treheating", "reheatingtemperature"]),
    (Parameter::DnRe, &["nreh", "nrh", "dnreh", "deltanre"]),
    (Parameter::Kappa10, &["kappa"]),
    (Parameter::Nt, &["tilt", "ntensor"]),
    (Parameter::H0, &["hubble"]),
    (Parameter::WStiff, &["ws"]),
];

/// The other keys of a point's file, in any letter case.
const KEYS: [&str; 14] = [
    "potential",
    "scalar",
    "reheating",
    "backreaction",
    "source",
    "sources",
    "shape",
    "phi_start",
    "weight",
    "weights",
    "w_table",
    "primordial",
    "neutrino_damping",
    "saturation",
];

/// The columns of our own output, beside the parameters and what a potential gives.
const OUTPUT_COLUMNS: [&str; 12] = [
    "point",
    "status",
    "reason",
    "formula",
    "saturated",
    "minuslogpost",
    "N_eff",
    "delta_neff_gw",
    "log10_f",
    "log10_f_max",
    "log10_f_re",
    "log10_omega_gw",
];

/// Whether this is, to the letter, a key or a column that our files have beside the user's own names.
pub fn is_reserved(name: &str) -> bool {
    Field::of_keyword(name).is_ok()
        || KEYS.contains(&name.to_lowercase().as_str())
        || OUTPUT_COLUMNS.contains(&name)
        || PivotValues::NAMES.contains(&name)
        || ["snr_", "omega_gw_"].iter().any(|start| name.starts_with(start))
}

/// `alpha` for `log10alpha` and `log10_alpha`.
pub fn without_log10(name: &str) -> &str {
    name.strip_prefix("log10").map_or(name, |stem| stem.strip_prefix('_').unwrap_or(stem))
}

/// Refuses a name in a formula that would mean two things in a file. `all` are that formula's names.
pub fn require_free_name(name: &str, all: &[String]) -> Result<(), String> {
    let stem = without_log10(name);
    if is_reserved(name) || stem != name && (is_reserved(stem) || all.iter().any(|other| other == stem)) {
        return Err(format!("{} has another meaning in files and output: rename it", quoted(name)));
    }
    Ok(())
}

/// A parameter, or its log10.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Field {
    /// The parameter.
    pub parameter: Parameter,
    /// Whether the value is its log10.
    pub logarithmic: bool,
}

/// A name that is no parameter's, and may be meant for one.
#[derive(Clone, Debug)]
pub struct NearMiss {
    /// That parameter.
    pub parameter: Parameter,
    /// What to tell the user.
    pub advice: String,
}

impl NearMiss {
    fn misspelt(name: &str, parameter: Parameter, meant: impl fmt::Display) -> Self {
        Self { parameter, advice: format!("unknown parameter {}: did you mean `{meant}`?", quoted(name)) }
    }
}

/// A name in lower case and without spaces, and any unit after it: in brackets, or after a slash.
fn split_unit(name: &str) -> (String, Option<String>) {
    let plain = trimmed(name).replace([' ', '-'], "_").replace("_[", "[").replace("_(", "(").to_lowercase();
    let plain = match plain.strip_prefix("log10(").and_then(|rest| rest.split_once(')')) {
        Some((argument, rest)) => format!("log10{argument}{rest}"),
        None => plain,
    };
    match plain
        .strip_suffix([']', ')'])
        .and_then(|rest| rest.split_once(['[', '(']))
        .or(plain.split_once('/'))
    {
        Some((name, unit)) => (name.trim_end_matches('_').into(), Some(unit.into())),
        None => (plain, None),
    }
}

/// Only the letters and digits, in lower case.
fn bare(text: &str) -> String {
    text.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "")
}

fn unit_of(parameter: Parameter) -> &'static str {
    Some(parameter.definition().unit).filter(|unit| !unit.is_empty()).unwrap_or("plain numbers")
}

impl Field {
    /// The field that a keyword is, to the letter: a parameter's name, or that after `log10`.
    pub fn spelt(keyword: &str) -> Option<Self> {
        let stem = keyword.strip_prefix("log10");
        let parameter = Parameter::every().find(|one| one.name() == stem.unwrap_or(keyword))?;
        Some(Self { parameter, logarithmic: stem.is_some() })
    }

    /// The same, with what to say of any other keyword.
    pub fn of_keyword(keyword: &str) -> Result<Self, String> {
        let stem = keyword.strip_prefix("log10");
        match stem.unwrap_or(keyword).parse() {
            Ok(parameter) => Ok(Self { parameter, logarithmic: stem.is_some() }),
            Err(error) if stem.is_none() => Err(error.to_string()),
            Err(error) => Err(error.to_string().replacen('`', "`log10", 1).replace("mean `", "mean `log10")),
        }
    }

    /// The parameter that a name which is no keyword may be meant for, and what to say of that.
    pub fn meant_by(name: &str) -> Option<NearMiss> {
        match Self::named(name) {
            Ok(Some(field)) => Some(NearMiss::misspelt(name, field.parameter, field)),
            _ => near_miss(name),
        }
    }

    /// Adds the parameter's value.
    pub fn insert(self, values: &mut ParametersBuilder, value: f64) -> Result<(), ParameterError> {
        values.insert(self.parameter, if self.logarithmic { 10f64.powf(value) } else { value })
    }

    /// The field that a name stands for, in any letter case. `None` is a name far from every parameter's.
    pub fn named(name: &str) -> Result<Option<Self>, NearMiss> {
        let (plain, unit) = split_unit(name);
        let logarithm_of = plain.strip_prefix("log10").map(|rest| rest.trim_start_matches('_'));
        let stem = logarithm_of.unwrap_or(&plain);
        // The unit may also end the name, as in T_re_GeV.
        let is_named = |parameter: &Parameter| {
            let rest = stem.strip_prefix(&parameter.name().to_lowercase());
            rest.is_some_and(|rest| {
                rest.is_empty() || bare(rest.trim_start_matches("_in_")) == bare(unit_of(*parameter))
            })
        };
        let Some(parameter) = Parameter::every().find(is_named) else {
            let meant = misspelt(&plain).filter(|_| !OTHER_QUANTITIES.contains(&stem));
            return meant.map_or(Ok(None), |(parameter, meant)| {
                Err(NearMiss::misspelt(trimmed(name), parameter, meant))
            });
        };
        let expected = unit_of(parameter);
        if unit.is_some_and(|unit| bare(&unit) != bare(expected)) {
            let advice = format!("{} is not in {expected}: convert it, and rename the column", quoted(name));
            return Err(NearMiss { parameter, advice });
        }
        Ok(Some(Self { parameter, logarithmic: logarithm_of.is_some() }))
    }

    /// As [`named`](Self::named), where every name must be a parameter's.
    pub fn required(name: &str) -> Result<Self, String> {
        if let Ok(Some(field)) = Self::named(name) {
            return Ok(field);
        }
        Err(near_miss(name).map_or_else(|| unknown(name), |miss| miss.advice))
    }
}

impl fmt::Display for Field {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}{}", if self.logarithmic { "log10" } else { "" }, self.parameter)
    }
}

fn unknown(name: &str) -> String {
    let shown = quoted(name).trim_matches('`').to_owned();
    let error = shown.parse::<Parameter>().err();
    error.unwrap_or(ParameterError::UnknownName { name: shown, suggestion: None }).to_string()
}

/// The parameter that a name which is no field may be meant to set, and what to say if nothing else sets it.
pub fn near_miss(name: &str) -> Option<NearMiss> {
    let (plain, _) = split_unit(name);
    if OTHER_QUANTITIES.contains(&plain.trim_start_matches("log10").trim_start_matches('_'))
        || plain.contains("__")
    {
        return None;
    }
    if let Some(synonym) = Synonym::named(trimmed(name)) {
        return Some(NearMiss { parameter: synonym.parameter, advice: unknown(name) });
    }
    if let Err(miss) = Field::named(name) {
        return Some(miss);
    }
    let parameter = mentioned(name)?;
    let fix = format!("convert it to {} and name it `{parameter}`, or remove it", unit_of(parameter));
    Some(NearMiss { parameter, advice: format!("{} may stand for {parameter}: {fix}", quoted(name)) })
}

/// The parameter whose name or alias is among the words of `name`, as in `ln_T_reh_MeV` or `$T_{\\rm re}$`.
fn mentioned(name: &str) -> Option<Parameter> {
    const MOST_WORDS: usize = 8;
    let lower = name.to_lowercase();
    let rest =
        ["log10", "log", "ln", "lg"].iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    let words = rest.split(|character: char| !character.is_alphanumeric());
    let words: Vec<_> =
        words.filter(|word| !["", "rm", "mathrm", "text"].contains(word)).take(MOST_WORDS).collect();
    if words.last().is_some_and(|last| ["gw", "tot", "total"].contains(last)) {
        return None;
    }
    let parameter_of = |run: &[&str]| {
        let joined = run.concat();
        let joined =
            ["gev", "mev", "tev", "kev"].iter().find_map(|unit| joined.strip_suffix(unit)).unwrap_or(&joined);
        let alias = ALIASES.iter().find(|(_, aliases)| aliases.contains(&joined)).map(|alias| alias.0);
        Parameter::every().find(|parameter| bare(parameter.name()) == joined).or(alias)
    };
    (1..=words.len()).rev().flat_map(|length| words.windows(length)).find_map(parameter_of)
}

/// The name that `plain` is within a slip of: its underscores, or for longer names one or two letters.
fn misspelt(plain: &str) -> Option<(Parameter, String)> {
    const LONGEST: usize = 20;
    if plain.len() > LONGEST {
        return None;
    }
    // The prefix must not make log10_A look like log10r.
    if let Some(stem) = plain.strip_prefix("log10") {
        return misspelt(stem.trim_start_matches('_'))
            .map(|(parameter, name)| (parameter, format!("log10{name}")));
    }
    let logarithms = [Parameter::R, Parameter::TRe, Parameter::Kappa10]
        .map(|parameter| (parameter, format!("log10{parameter}")));
    let known =
        Parameter::every().map(|parameter| (parameter, parameter.name().to_owned())).chain(logarithms);
    let bare = |name: &str| name.replace('_', "").replace('o', "0");
    let distance = |name: &str| if bare(name) == bare(plain) { 0 } else { strsim::osa_distance(name, plain) };
    let close = known.map(|known| (distance(&known.1.to_lowercase()), known)).filter(
        |(distance, (parameter, name))| {
            *distance <= (name.len() / 3).min(if parameter.is_extended() { 1 } else { 2 })
        },
    );
    close.min_by_key(|(distance, _)| *distance).map(|(_, known)| known)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_known_close_or_foreign() {
        for name in [
            "R",
            " t_RE ",
            "log10T_re",
            "log10_r",
            "log10(r)",
            "T_re [GeV]",
            "H0 (km/s/Mpc)",
            "n-t",
            "T_re_GeV",
            "log10(T_re/GeV)",
            "H0_km_s_Mpc",
            "w_re",
        ] {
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
            assert!(matches!(Field::named(name), Ok(None)) && near_miss(name).is_none(), "{name}");
        }
    }
}
