//! A point in parameter space, checked once.

use crate::{Parameter, Sources, parameter::COUNT, readable, rounded, synonyms::Synonym};
use std::{fmt, ops::Index};

/// Input that is not a point of the model. For a point that has no spectrum, see [`crate::NoSpectrum`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum ParameterError {
    #[error("unknown parameter `{name}`: {}", advice(name, *suggestion))]
    UnknownName { name: String, suggestion: Option<Parameter> },
    #[error("{parameter} has no default: give it a value")]
    Missing { parameter: Parameter },
    #[error("{parameter} is given twice, as {} and {}: keep one", readable(*first), readable(*second))]
    GivenTwice { parameter: Parameter, first: f64, second: f64 },
    #[error("{parameter} = {} is not allowed: it must be {}", readable(*value), parameter.allowed())]
    NotAllowed { parameter: Parameter, value: f64 },
    #[error(
        "r = {} with A_s = {} is not allowed: the tensor amplitude r * A_s must be above 0 and below 1",
        readable(*r), readable(*a_s)
    )]
    Amplitude { r: f64, a_s: f64 },
    #[error("DN_early = {} has no effect, since w_table takes the place of that era: leave one out", readable(*dn_early))]
    TwoEarlyEras { dn_early: f64 },
    #[error("saturation = {name} is not allowed: give cut, reject or ignore")]
    UnknownSaturation { name: String },
    #[error("{switch} = {given} is not allowed: give {} or {}", words[0], words[1])]
    #[non_exhaustive]
    UnknownSwitch { switch: &'static str, words: &'static [&'static str; 2], given: String },
    #[error("the potential sets {name}: leave one of the two out")]
    SetByPotential { name: &'static str },
    #[error(
        "{parameter} has no effect without r, as there are then no vacuum waves: give r, or leave it out"
    )]
    NeedsVacuumWaves { parameter: Parameter },
}

fn advice(name: &str, suggestion: Option<Parameter>) -> String {
    let names: Vec<_> = Parameter::every().map(Parameter::name).collect();
    match (suggestion, Synonym::named(name).map_or("", |synonym| synonym.rule)) {
        (None, _) => format!("the parameters are {}", names.join(", ")),
        (Some(near), "") => format!("did you mean `{near}`?"),
        (Some(near), rule) => format!("did you mean `{near}`? ({rule})"),
    }
}

/// A value for every parameter, each known to be allowed. Index it with a [`Parameter`].
///
/// ```
/// use sagenet_cosmology::{Parameter, Parameters};
///
/// let point = Parameters::builder().with(Parameter::R, 0.01).build()?;
/// assert_eq!(point[Parameter::TRe], 1e12);
/// assert!(Parameters::from_names([("r", 0.01), ("kapa10", 1.0)]).is_err());
/// # Ok::<(), sagenet_cosmology::ParameterError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    /// Those that another part sets are 0.
    values: [f64; COUNT],
    tensor_power: TensorPower,
}

/// The part that gives the primordial tensor power.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TensorPower {
    /// `r` and its tilt, or a table.
    Parameters,
    Potential,
    /// There are no vacuum waves, but only those of sources.
    Absent,
}

impl TensorPower {
    /// Whether a point cannot give this parameter beside it.
    fn takes_over(self, parameter: Parameter) -> bool {
        match self {
            Self::Parameters => false,
            Self::Potential => parameter.is_set_by_a_potential(),
            Self::Absent => parameter.is_primordial(),
        }
    }
}

impl Parameters {
    /// Starts a point with nothing given.
    pub fn builder() -> ParametersBuilder {
        ParametersBuilder::default()
    }

    /// A point from names and values, with defaults for the rest.
    pub fn from_names<'a>(values: impl IntoIterator<Item = (&'a str, f64)>) -> Result<Self, ParameterError> {
        let mut builder = Self::builder();
        for (name, value) in values {
            builder.insert(name.parse()?, value)?;
        }
        builder.build()
    }

    /// A builder that holds this point, to change part of it.
    pub fn to_builder(&self) -> ParametersBuilder {
        let mut builder = ParametersBuilder { may_lack_r: !self.has_vacuum_waves(), ..Self::builder() };
        Parameter::every().for_each(|parameter| builder.values[parameter as usize] = self.given(parameter));
        builder
    }

    /// A parameter's value, unless another part of the model sets it.
    pub fn given(&self, parameter: Parameter) -> Option<f64> {
        (!self.tensor_power.takes_over(parameter)).then(|| self[parameter])
    }

    /// Whether a potential is to set `r` and [the others that it sets](Parameter::is_set_by_a_potential). Here they are then all 0.
    pub fn is_for_a_potential(&self) -> bool {
        self.tensor_power == TensorPower::Potential
    }

    /// Whether inflation's own tensor modes make waves. Beside a source, a point without `r` has none.
    pub fn has_vacuum_waves(&self) -> bool {
        self.tensor_power != TensorPower::Absent
    }

    /// The same point with this many more neutrino species of extra radiation.
    pub(crate) fn with_more_radiation(mut self, delta_neff: f64) -> Self {
        self.values[Parameter::DnEff as usize] += delta_neff;
        self
    }

    /// Each of [`Parameter::ALL`] with its value, and then those of [`Parameter::EXTENDED`] that
    /// differ from their defaults. Those that are not [given](Self::given) are left out.
    pub fn iter(&self) -> impl Iterator<Item = (Parameter, f64)> + use<> {
        let point = *self;
        Parameter::every().filter_map(move |parameter| Some((parameter, point.given(parameter)?))).filter(
            |&(parameter, value)| !parameter.is_extended() || parameter.default_value() != Some(value),
        )
    }

    /// Whether the consistency relation sets the tilt and the length of reheating, in place of
    /// the values of `n_t` and `DN_re`.
    pub fn has_consistency_relation(&self) -> bool {
        self[Parameter::Cr] > 0.0
    }
}

impl Index<Parameter> for Parameters {
    type Output = f64;

    fn index(&self, parameter: Parameter) -> &f64 {
        &self.values[parameter as usize]
    }
}

/// Shows the values that differ from their defaults, to four figures.
impl fmt::Display for Parameters {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let changed = self.iter().filter(|&(parameter, value)| parameter.default_value() != Some(value));
        let words: Vec<_> =
            changed.map(|(parameter, value)| format!("{parameter}={}", rounded(value))).collect();
        formatter.pad(&words.join(" "))
    }
}

/// Values gathered so far, not yet checked.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ParametersBuilder {
    values: [Option<f64>; COUNT],
    may_lack_r: bool,
}

impl ParametersBuilder {
    /// Sets a value, replacing any earlier one.
    #[must_use]
    pub fn with(mut self, parameter: Parameter, value: f64) -> Self {
        self.values[parameter as usize] = Some(value);
        self
    }

    /// The same in place.
    #[doc(hidden)]
    #[inline]
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.values[parameter as usize] = Some(value);
    }

    /// Takes a value away.
    #[must_use]
    pub fn without(mut self, parameter: Parameter) -> Self {
        self.values[parameter as usize] = None;
        self
    }

    /// The value that has been given, if any.
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.values[parameter as usize]
    }

    /// Sets a value, and refuses if a different one is there already.
    pub fn insert(&mut self, parameter: Parameter, value: f64) -> Result<(), ParameterError> {
        // A value and its logarithm, both written to seven figures, still count as one value.
        const SAME_WITHIN: f64 = 1e-5;
        match *self.values[parameter as usize].get_or_insert(value) {
            first if (first - value).abs() > SAME_WITHIN * first.abs() => {
                Err(ParameterError::GivenTwice { parameter, first, second: value })
            }
            _ if value.is_finite() => Ok(()),
            _ => parameter.check(value),
        }
    }

    /// These values, with those that `overrides` has in their place.
    #[must_use]
    pub fn overridden_by(self, overrides: &Self) -> Self {
        let values = std::array::from_fn(|index| overrides.values[index].or(self.values[index]));
        Self { values, may_lack_r: self.may_lack_r || overrides.may_lack_r }
    }

    /// Lets `r` be left out, as it may be if the model has sources. There are then no vacuum waves.
    #[must_use]
    pub fn beside(self, sources: &Sources) -> Self {
        Self { may_lack_r: !sources.is_empty(), ..self }
    }

    fn build_without_vacuum_waves(&self) -> Result<Parameters, ParameterError> {
        let is_set = |parameter: &Parameter| {
            self.get(*parameter).is_some_and(|value| Some(value) != parameter.default_value())
        };
        match Parameter::every().filter(|one| one.is_primordial()).find(is_set) {
            Some(parameter) => Err(ParameterError::NeedsVacuumWaves { parameter }),
            None => self.build_for(TensorPower::Absent),
        }
    }

    pub(crate) fn build_for(&self, tensor_power: TensorPower) -> Result<Parameters, ParameterError> {
        let mut values = [0.0; COUNT];
        for parameter in Parameter::every().filter(|&one| !tensor_power.takes_over(one)) {
            let value = self.get(parameter).or(parameter.default_value());
            values[parameter as usize] = value.ok_or(ParameterError::Missing { parameter })?;
            parameter.check(values[parameter as usize])?;
        }
        Ok(Parameters { values, tensor_power })
    }

    /// Fills in the defaults and checks every value.
    pub fn build(&self) -> Result<Parameters, ParameterError> {
        if self.may_lack_r && self.get(Parameter::R).is_none() {
            return self.build_without_vacuum_waves();
        }
        let point = self.build_for(TensorPower::Parameters)?;
        let (r, a_s) = (point[Parameter::R], point[Parameter::As]);
        if r * a_s >= 1.0 || r * a_s == 0.0 {
            return Err(ParameterError::Amplitude { r, a_s });
        }
        if point.has_consistency_relation() {
            Parameter::Nt.check(-r / 8.0)?;
        }
        Ok(point)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn message(values: &[(&str, f64)]) -> String {
        Parameters::from_names(values.iter().copied()).unwrap_err().to_string()
    }

    #[test]
    fn bad_input_is_named_with_its_mend() {
        assert_eq!(message(&[("kapa10", 1.0)]), "unknown parameter `kapa10`: did you mean `kappa10`?");
        assert_eq!(message(&[("n_t", 1.0)]), "r has no default: give it a value");
        assert_eq!(message(&[("r", 1.0), ("r", 2.0)]), "r is given twice, as 1 and 2: keep one");
        assert!(message(&[("r", 0.0)]).contains("r = 0 is not allowed: it must be a finite number above 0"));
        assert!(message(&[("r", 1e9)]).contains("r * A_s"));
        assert!(message(&[("r", 1.0), ("Omega_ch2", -0.1)]).contains("from 0 to 2"));
    }

    #[test]
    fn other_codes_names_lead_to_the_right_parameter() {
        for (name, advice) in [
            ("h", "`H0`? (H0 = 100 h)"),
            ("ombh2", "`Omega_bh2`?"),
            ("omega_cdm", "`Omega_ch2`?"),
            ("Omega_b", "`Omega_bh2`? (Omega_bh2 = Omega_b h^2)"),
            ("logA", "`A_s`? (A_s = 1e-10"),
            ("nnu", "`DN_eff`? (DN_eff = N_eff - 3.044)"),
            ("alpha_t", "`n_t_run`?"),
            ("n_s", "the parameters are"),
            ("w", "the parameters are"),
        ] {
            assert!(message(&[(name, 1.0)]).contains(advice), "{}", message(&[(name, 1.0)]));
        }
    }

    #[test]
    fn no_parameter_takes_nan_or_an_infinity() {
        for parameter in Parameter::every() {
            for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
                assert!(
                    Parameters::builder().with(Parameter::R, 0.1).with(parameter, value).build().is_err()
                );
            }
        }
    }
}
