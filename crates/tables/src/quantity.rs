//! The names that a column may have. docs/tables.md lists them.
//!
//! A name is a quantity's spelling, perhaps after `log10` and before a unit. Letter case and punctuation
//! do not count, but for mHz against MHz. Any other name is loose: it never chooses a column.

use sagenet_cosmology::constants::{HZ_PER_INVERSE_MPC, YEAR_SECONDS};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the spellings below describe them")]
pub enum Quantity {
    Frequency,
    Wavenumber,
    /// E-folds, counted in a direction that the name does not state.
    EFolds,
    EFoldsBack,
    EFoldsForward,
    W,
    TensorPower,
    Psd,
    Asd,
    CharacteristicStrain,
    H2Omega,
    Omega,
    Estimate,
    Sigma,
    Mask,
    /// Something that we know, and never read.
    Other,
    ScalarPower,
}

use Quantity::*;

/// The first spelling of each is the one that messages show.
const SPELLINGS: [(Quantity, &str); 17] = [
    (Frequency, "f freq freqs frequency frequencies nu fgw fobs f0 frequencygw gwfrequency"),
    (Wavenumber, "k wavenumber"),
    (EFolds, "N dn deltan ne efold efolds nefolds"),
    (EFoldsBack, "N_back back"),
    (EFoldsForward, "N_forward forward"),
    (W, "w weff eos"),
    (TensorPower, "P pt ph pgw ptensor tensor power tensorpower deltat2 delta2t"),
    (Psd, "psd sh sn strainpsd noisepsd psdnoise"),
    (Asd, "asd sqrtsh sqrtsn sqrtpsd strainasd noiseasd asdnoise"),
    (CharacteristicStrain, "hc characteristicstrain"),
    (H2Omega, "h2omega omegah2 h2omegan omeganh2 h2omegagw omegagwh2 h2omeganoise omeganoiseh2"),
    (Omega, "omega omegan omegagw omeganoise"),
    (Estimate, "C y estimate pointestimate pointestimatespectrum omegahat"),
    (Sigma, "sigma sig sigmac sigmay sigmaspectrum err error std"),
    (Mask, "mask keep frequencymask"),
    (Other, "a t z time eta period wavelength ell var variance sigma2 weight notch"),
    (ScalarPower, "P_zeta ps pscalar scalar pr pcurvature"),
];

/// Each unit of frequency, in Hz.
const HERTZ: [(&str, f64); 11] = [
    ("Hz hz HZ hertz 1s s1", 1.0),
    ("pHz", 1e-12),
    ("nHz", 1e-9),
    ("uHz µHz μHz", 1e-6),
    ("mHz", 1e-3),
    ("kHz", 1e3),
    ("MHz", 1e6),
    ("GHz", 1e9),
    ("1yr yr1", 1.0 / YEAR_SECONDS),
    ("1year year1", 1.0 / YEAR_SECONDS),
    ("1day day1", 1.0 / 86_400.0),
];

pub(crate) fn words(text: &str) -> Vec<&str> {
    text.split(|character: char| !character.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known.replace('_', "").eq_ignore_ascii_case(word))
}

impl Quantity {
    /// Its name in messages and in choices.
    pub fn name(self) -> &'static str {
        SPELLINGS[self as usize].1.split(' ').next().unwrap_or_default()
    }

    /// The quantity of a column with this name, unless the name is loose.
    pub fn named(name: &str) -> Option<Self> {
        Label::of(name).map(|label| label.quantity)
    }

    /// What one of these units is worth. Frequencies and wavenumbers both come out in Hz.
    fn scale_of(self, unit: &str) -> Option<f64> {
        let (units, scale) = match self {
            Frequency => {
                return HERTZ.iter().find(|row| row.0.split(' ').any(|one| one == unit)).map(|row| row.1);
            }
            Wavenumber => ("1mpc mpc1 mpc", HZ_PER_INVERSE_MPC),
            Psd => ("1hz hz1 strain2hz strain2hz1 s", 1.0),
            Asd => ("1sqrthz 1rthz 1roothz hz12 1hz12 hz05 strainsqrthz strainrthz strainhz12", 1.0),
            _ => ("1 dimensionless efolds", 1.0),
        };
        is_among(units, unit).then_some(scale)
    }

    /// Whether a header that says `self` leaves room for a user who says `stated`.
    pub(crate) fn allows(self, stated: Self) -> bool {
        self == stated
            || matches!((self, stated), (Omega, H2Omega | Estimate) | (EFolds, EFoldsBack | EFoldsForward))
    }
}

/// What a name says of its column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Label {
    pub(crate) quantity: Quantity,
    /// `log10`, or the `log`, `lg` or `ln` that we do not take.
    pub(crate) logarithm: Option<&'static str>,
    /// What its unit is worth, if it states one. A unit that we do not know is NaN.
    pub(crate) scale: Option<f64>,
}

impl Label {
    pub(crate) fn plain(quantity: Quantity) -> Self {
        Self { quantity, logarithm: None, scale: None }
    }

    /// The label of a name, unless that is loose.
    pub(crate) fn of(name: &str) -> Option<Self> {
        // CLASS numbers its columns, as in `1:k [1/Mpc]`.
        let name =
            name.split_once(':').filter(|parts| parts.0.parse::<u8>().is_ok()).map_or(name, |parts| parts.1);
        let name = name
            .replace('√', "sqrt")
            .replace('²', "2")
            .replace('Ω', "Omega")
            .replace('σ', "sigma")
            .replace('ζ', "zeta");
        let name = ["\\mathrm", "\\rm"].iter().fold(name, |name, command| name.replace(command, ""));
        let name = name.trim_start_matches(['$', '\\', ' ']);
        let starts =
            |prefix: &&str| name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        let prefix = ["log10", "log_10", "log_{10}", "log", "lg", "ln"].into_iter().find(starts);
        let (first, rest) = name[prefix.map_or(0, str::len)..].split_at_checked(1).unwrap_or((name, ""));
        // An argument, as in P(k), says nothing.
        let name = first.to_owned()
            + &["(f)", "(k)", "(N)"].iter().fold(rest.to_owned(), |rest, one| rest.replace(one, " "));
        let mut words = words(&name);
        words.retain(|word| !["in", "of"].contains(word));

        let logarithm = prefix.map(|prefix| if prefix.contains("10") { "log10" } else { prefix });
        let spelt = |count: usize| {
            let spelling = words[..count].concat();
            SPELLINGS.iter().find(|known| is_among(known.1, &spelling)).map(|known| (known.0, count))
        };
        let Some((quantity, count)) = (1..=words.len().min(4)).rev().find_map(spelt) else {
            let scale = Frequency.scale_of(&words.concat()).filter(|_| name.to_lowercase().contains("hz"))?;
            return Some(Self { quantity: Frequency, logarithm, scale: Some(scale) });
        };
        if count == words.len() {
            return Some(Self { quantity, logarithm, scale: None });
        }
        // More words are a unit if we know them, or if brackets or a slash follow the spelling. `f_max` is loose.
        let is_set_off = || name.split(['[', '(', '/']).any(|part| self::words(part) == words[..count]);
        let scale =
            quantity.scale_of(&words[count..].concat()).or_else(|| is_set_off().then_some(f64::NAN))?;
        Some(Self { quantity, logarithm, scale: Some(scale) })
    }

    /// Whether its unit and any logarithm are ones that we take.
    pub(crate) fn is_usable(self) -> bool {
        matches!(self.logarithm, None | Some("log10")) && !self.scale.is_some_and(f64::is_nan)
    }

    /// A header's label with what the user says of the column, unless they contradict each other.
    pub(crate) fn joined(self, stated: Self) -> Option<Self> {
        let logarithm = match (self.logarithm, stated.logarithm) {
            (own, None) => own,
            (Some("log10" | "log" | "lg"), Some("log10")) => stated.logarithm,
            _ => return None,
        };
        let has_one_unit = self.scale.zip(stated.scale).is_none_or(|(own, stated)| own == stated);
        let joined = Self { quantity: stated.quantity, logarithm, scale: self.scale.or(stated.scale) };
        (self.quantity.allows(stated.quantity) && has_one_unit).then_some(joined)
    }

    /// A cell's value, in Hz if it is a frequency or a wavenumber.
    pub(crate) fn value_of(self, cell: f64) -> f64 {
        let usual = if self.quantity == Wavenumber { HZ_PER_INVERSE_MPC } else { 1.0 };
        self.scale.unwrap_or(usual) * if self.logarithm.is_some() { 10f64.powf(cell) } else { cell }
    }

    /// Its logarithm and its unit, for the line that says what was read.
    pub(crate) fn in_words(self) -> String {
        let unit = match self.quantity {
            Frequency => HERTZ
                .iter()
                .find(|row| row.1 == self.scale.unwrap_or(1.0))
                .and_then(|row| row.0.split(' ').next()),
            Wavenumber => Some("1/Mpc"),
            _ => None,
        };
        let unit = unit.map(|unit| format!(" in {}", unit.replace("1y", "1/y").replace("1d", "1/d")));
        format!(
            "{}{}{}",
            self.logarithm.map_or("", |_| "log10 "),
            self.quantity.name(),
            unit.unwrap_or_default()
        )
    }
}
