//! What a column's name, or a line of prose above it, says of its quantity and unit.

use crate::numbers::is_numeric;
use sagenet_cosmology::constants::YEAR_SECONDS;

const NAMES: [&str; 8] = ["f", "freq", "freqs", "frequency", "frequencies", "nu", "fgw", "hz"];

/// Names of other things that stand where a frequency might.
pub(crate) const NOT_FREQUENCIES: [&str; 10] =
    ["k", "omega", "period", "periods", "time", "t", "wavenumber", "wavelength", "lambda", "ell"];

const LOGARITHMS: [&str; 5] = ["log10", "logarithm", "log", "ln", "lg"];

/// Units as [`words`] leaves them. Letter case tells mHz from MHz.
const UNITS: [(&str, f64); 12] = [
    ("Hz", 1.0),
    ("hz", 1.0),
    ("HZ", 1.0),
    ("hertz", 1.0),
    ("nHz", 1e-9),
    ("uHz", 1e-6),
    ("µHz", 1e-6),
    ("μHz", 1e-6),
    ("mHz", 1e-3),
    ("kHz", 1e3),
    ("MHz", 1e6),
    ("GHz", 1e9),
];

pub(crate) fn words(text: &str) -> Vec<&str> {
    text.split(|character: char| !character.is_alphanumeric() && character != '.')
        .map(|word| word.trim_matches('.'))
        .filter(|word| !word.is_empty())
        .collect()
}

pub(crate) fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// A column's name, taken apart.
pub(crate) struct Name<'a> {
    /// `log10`, `ln` or the like, if it starts so.
    pub(crate) logarithm: Option<&'static str>,
    pub(crate) quantity: &'a str,
    pub(crate) rest: Vec<&'a str>,
}

impl<'a> Name<'a> {
    pub(crate) fn of(words: &[&'a str]) -> Self {
        let first = words.first().copied().unwrap_or_default();
        let starts =
            |prefix: &&str| first.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        let mut logarithm = LOGARITHMS.into_iter().find(starts);
        let mut rest = [&first[logarithm.map_or(0, str::len)..]]
            .into_iter()
            .chain(words.iter().skip(1).copied())
            .filter(|word| !["", "of", "the", "in"].contains(word))
            .peekable();
        if logarithm == Some("log") && rest.next_if_eq(&"10").is_some() {
            logarithm = Some("log10");
        }
        Self { logarithm, quantity: rest.next().unwrap_or_default(), rest: rest.collect() }
    }

    pub(crate) fn is_frequency(&self) -> bool {
        let is_bare_unit = self.rest.is_empty() && is_a_unit(self.quantity);
        (is_among(self.quantity, &NAMES) || is_bare_unit)
            && !self.rest.iter().any(|word| ["max", "min", "re", "end"].contains(word))
    }

    /// Hz in one of its units, if it names one. An unknown unit is an error.
    pub(crate) fn unit(&self) -> Result<Option<f64>, ()> {
        let rest: Vec<_> = [self.quantity]
            .into_iter()
            .filter(|word| is_a_unit(word))
            .chain(self.rest.iter().copied())
            .filter(|word| !is_among(word, &["gw", "obs", "0", "today"]))
            .collect();
        match rest[..] {
            [] => Ok(None),
            ["1", "s"] | ["s", "1"] => Ok(Some(1.0)),
            ["1", "yr"] | ["yr", "1"] => Ok(Some(1.0 / YEAR_SECONDS)),
            [unit] => UNITS.iter().find(|known| known.0 == unit).map(|known| Some(known.1)).ok_or(()),
            _ => Err(()),
        }
    }
}

fn is_a_unit(word: &str) -> bool {
    let word = word.to_lowercase();
    word.ends_with("hz") || word.ends_with("hertz")
}

/// The words in a line of prose that say that its frequencies are not plain Hz. "Up to 5 kHz" does not.
pub(crate) fn other_unit_in(line: &str) -> Option<String> {
    let words = words(line);
    (0..words.len()).find_map(|at| {
        let (word, name) = (words[at], Name::of(&words[at..words.len().min(at + 7)]));
        let is_amount =
            at > 0 && is_numeric(words[at - 1]) || word.starts_with(|first: char| first.is_ascii_digit());
        let is_prefixed =
            is_a_unit(word) && !is_among(word, &["hz", "hertz", "rthz", "sqrthz", "roothz"]) && !is_amount;
        let is_inverse = ["1/yr", "yr^-1", "yr-1", "per year", "1/year", "1/day", "rad/s", "1/Mpc", "Mpc^-1"]
            .into_iter()
            .find(|unit| line.contains(unit));
        let is_logarithm = name.logarithm.is_some() && is_among(name.quantity, &NAMES)
            || is_among(word, &["log10", "logarithm"])
                && name.rest.iter().any(|later| later.starts_with("frequenc"));
        is_inverse.map(String::from).or((is_prefixed || is_logarithm).then(|| word.into()))
    })
}
