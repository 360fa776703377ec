//! The registry of parameters: each one's part, name, default, range, symbol and help. Flags, files, priors, figures,
//! Python and the explorer all read it.

use crate::{Input, ParameterError, readable, synonyms::Synonym};
use std::{fmt, str::FromStr};
use {Part::*, UsualRange::*};

/// One of the model's parameters. The first eleven have stiffGWpy's names, units and defaults.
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
    /// `DN_re`, the e-folds of reheating.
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
    /// `w_stiff`, the stiff fluid's equation of state.
    WStiff,
    /// `w_re`, the equation of state during reheating.
    WRe,
    /// `w_early`, the equation of state of an era before reheating.
    WEarly,
    /// `DN_early`, the e-folds of that era.
    DnEarly,
    /// `n_t_run`, the running of the tensor tilt.
    NtRun,
}

pub(crate) const COUNT: usize = DEFINITIONS.len();

/// The equations of state that an era before a_re may have. Above -1/3, aH falls in every one.
pub(crate) const W_RANGE: [f64; 2] = [-0.2, 1.0];

/// The most e-folds that such an era may last.
pub(crate) const MOST_E_FOLDS: f64 = 100.0;

/// The part of the model that owns a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The primordial tensor power.
    Primordial,
    /// The era that ends at a_re.
    Reheating,
    /// The stiff fluid after it.
    StiffEra,
    /// The era before it.
    EarlyEra,
    /// What matters even without any waves.
    LateUniverse,
}

/// The values that are worth a look, and how to step through them.
#[derive(Clone, Copy, Debug)]
pub enum UsualRange {
    /// In even steps.
    Linear([f64; 2]),
    /// In even steps of the logarithm.
    Log([f64; 2]),
    /// The parameter is a switch.
    OnOrOff,
}

/// A parameter's row in the registry.
#[derive(Debug)]
pub struct Definition {
    name: &'static str,
    default: Option<f64>,
    bounds: [f64; 2],
    /// The part that owns it.
    pub part: Part,
    /// The range of a slider for it.
    pub usual_range: UsualRange,
    /// Its symbol in figures, where `⟦` and `⟧` enclose a subscript.
    pub symbol: &'static str,
    /// Its unit, which may be empty.
    pub unit: &'static str,
    /// What it is, in one line. A caption ends at the first comma.
    pub help: &'static str,
}

const fn define(part: Part, name: &'static str, default: Option<f64>, bounds: [f64; 2]) -> Definition {
    Definition { name, default, bounds, part, usual_range: OnOrOff, symbol: name, unit: "", help: "" }
}

impl Definition {
    const fn shown(self, symbol: &'static str, unit: &'static str, usual_range: UsualRange) -> Self {
        Self { symbol, unit, usual_range, ..self }
    }

    const fn meaning(self, help: &'static str) -> Self {
        Self { help, ..self }
    }
}

/// The least value of a parameter that must be above zero.
const POSITIVE: f64 = 1e-300;

/// In the order of the enum. The bounds lie far outside any fit. Within them the solver's grid holds and nothing overflows.
const DEFINITIONS: &[Definition] = &[
    define(Primordial, "r", None, [POSITIVE, f64::MAX])
        .shown("r", "", Log([1e-25, 1.0]))
        .meaning("Tensor-to-scalar ratio, above 0"),
    define(Primordial, "n_t", Some(0.0), [-10.0, 20.0])
        .shown("n⟦t⟧", "", Linear([-1.0, 4.0]))
        .meaning("Tensor tilt"),
    define(StiffEra, "kappa10", Some(0.0), [0.0, 1e10])
        .shown("κ⟦10⟧", "", Log([1e-27, 1e3]))
        .meaning("Stiff over photon density at 10 MeV"),
    define(Reheating, "T_re", Some(1e12), [1e-6, 1e19])
        .shown("T⟦re⟧", "GeV", Log([1e-3, 1e16]))
        .meaning("Temperature at the end of reheating, in GeV"),
    define(Reheating, "DN_re", Some(0.0), [0.0, MOST_E_FOLDS])
        .shown("ΔN⟦re⟧", "", Linear([0.0, 40.0]))
        .meaning("Length of reheating, in e-folds"),
    define(Primordial, "cr", Some(0.0), [-f64::MAX, f64::MAX])
        .meaning("1: the consistency relation sets n_t and DN_re"),
    // At -2.9 the early universe has no radiation left.
    define(LateUniverse, "DN_eff", Some(0.0), [-2.5, f64::MAX])
        .shown("ΔN⟦eff⟧", "", Linear([-1.0, 3.0]))
        .meaning("Extra radiation other than the waves, in neutrino species"),
    define(LateUniverse, "Omega_bh2", Some(0.022_382_8), [0.0, 2.0])
        .shown("ω⟦b⟧", "", Linear([0.015, 0.034]))
        .meaning("Baryon density, Omega_b h^2"),
    define(LateUniverse, "Omega_ch2", Some(0.120_107_5), [0.0, 2.0])
        .shown("ω⟦c⟧", "", Linear([0.05, 0.25]))
        .meaning("Cold dark matter density, Omega_c h^2"),
    define(LateUniverse, "H0", Some(67.321_17), [10.0, 200.0])
        .shown("H⟦0⟧", "km/s/Mpc", Linear([50.0, 90.0]))
        .meaning("Hubble constant, in km/s/Mpc"),
    define(LateUniverse, "A_s", Some(2.100_549e-9), [POSITIVE, 1.0])
        .shown("A⟦s⟧", "", Log([1e-9, 4e-9]))
        .meaning("Scalar amplitude"),
    // 1/3, as people round it.
    define(StiffEra, "w_stiff", Some(1.0), [0.333, 1.0])
        .shown("w⟦stiff⟧", "", Linear([0.34, 1.0]))
        .meaning("Equation of state of the stiff fluid, from 1/3 to 1"),
    define(Reheating, "w_re", Some(0.0), W_RANGE)
        .shown("w⟦re⟧", "", Linear(W_RANGE))
        .meaning("Equation of state during reheating, from -0.2 to 1"),
    define(EarlyEra, "w_early", Some(1.0 / 3.0), W_RANGE)
        .shown("w⟦early⟧", "", Linear(W_RANGE))
        .meaning("Equation of state of an era before reheating"),
    define(EarlyEra, "DN_early", Some(0.0), [0.0, MOST_E_FOLDS])
        .shown("ΔN⟦early⟧", "", Linear([0.0, 30.0]))
        .meaning("Length of that era, in e-folds"),
    define(Primordial, "n_t_run", Some(0.0), [-1.0, 1.0])
        .shown("α⟦t⟧", "", Linear([-0.05, 0.05]))
        .meaning("Running of the tensor tilt"),
];

impl Parameter {
    /// The eleven parameters of the paper's model, in the order of files and output. Stored files
    /// depend on this list, so it never grows.
    pub const ALL: &'static [Self] = {
        use Parameter::*;
        &[R, Nt, Kappa10, TRe, DnRe, Cr, DnEff, OmegaBh2, OmegaCh2, H0, As]
    };

    /// The parameters beyond the paper's model. Files and output hold them only where they are used.
    pub const EXTENDED: &'static [Self] =
        &[Self::WStiff, Self::WRe, Self::WEarly, Self::DnEarly, Self::NtRun];

    /// [`ALL`](Self::ALL), and then [`EXTENDED`](Self::EXTENDED).
    pub fn every() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.iter().chain(Self::EXTENDED).copied()
    }

    /// Whether this is one of [`EXTENDED`](Self::EXTENDED).
    pub fn is_extended(self) -> bool {
        self as usize >= Self::ALL.len()
    }

    /// Whether it belongs to the primordial tensor power, which a point without vacuum waves does not have.
    #[doc(hidden)]
    pub fn is_primordial(self) -> bool {
        self.definition().part == Primordial
    }

    /// Whether a potential sets it, so that a point with one may not.
    pub fn is_set_by_a_potential(self) -> bool {
        self.is_primordial() || self == Self::DnRe
    }

    /// The name in files, in output and in Python.
    pub fn name(self) -> &'static str {
        DEFINITIONS[self as usize].name
    }

    /// Its row in the registry.
    #[doc(hidden)]
    pub fn definition(self) -> &'static Definition {
        &DEFINITIONS[self as usize]
    }

    /// Its name, label and bounds, in the form that the parameters of every other part have.
    #[doc(hidden)]
    pub fn input(self) -> Input {
        let Definition { symbol, unit, .. } = self.definition();
        let label = if self == Self::TRe { format!("{symbol}/{unit}") } else { symbol.to_string() };
        Input::named(self.name()).with_label(&label, "").within(self.bounds())
    }

    /// The value taken when none is given. `r` has none.
    pub fn default_value(self) -> Option<f64> {
        DEFINITIONS[self as usize].default
    }

    /// The parameter that `name` most likely stands for: in CAMB or CLASS, or by a slip.
    fn resembling(name: &str) -> Option<Self> {
        if let Some(synonym) = Synonym::named(name) {
            return Some(synonym.parameter);
        }
        let name = name.to_lowercase();
        let distance = |known: &Self| strsim::osa_distance(&name, &known.name().to_lowercase());
        // No letter of `r` is left after one slip, and the scalar tilt is no slip for the tensor tilt.
        let is_near = |best: &Self| {
            let length = best.name().len();
            distance(best) <= length.div_ceil(4).min(length - 1) && name != "n_s"
        };
        Self::every().min_by_key(distance).filter(is_near)
    }

    /// Refuses a value that this parameter can never take.
    pub fn check(self, value: f64) -> Result<(), ParameterError> {
        let [least, most] = self.bounds();
        if (least..=most).contains(&value) {
            Ok(())
        } else {
            Err(ParameterError::NotAllowed { parameter: self, value })
        }
    }

    /// The least and the greatest value that [`check`](Self::check) lets through.
    pub fn bounds(self) -> [f64; 2] {
        DEFINITIONS[self as usize].bounds
    }

    pub(crate) fn allowed(self) -> String {
        let [least, most] = self.bounds();
        match self {
            Self::R | Self::As => "a finite number above 0, with r * A_s below 1".into(),
            Self::Cr => "a finite number: 1 for the consistency relation, 0 without".into(),
            Self::DnEff => format!("a finite number, {least} or more"),
            Self::WStiff => "a number from 1/3 to 1".into(),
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
        let known = Self::every().find(|parameter| parameter.name() == name);
        known.ok_or_else(|| ParameterError::UnknownName {
            name: name.into(),
            suggestion: Self::resembling(name),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_definition_belongs_to_the_variant_in_its_place() {
        assert!(Parameter::every().map(|parameter| parameter as usize).eq(0..COUNT));
        for parameter in Parameter::every() {
            assert_eq!(
                parameter.name().replace('_', "").to_lowercase(),
                format!("{parameter:?}").to_lowercase()
            );
            assert!(parameter.default_value().is_none_or(|value| parameter.check(value).is_ok()));
        }
    }
}
