//! A potential by its name or its formula, and the numbers of its shape.

use crate::{
    aftermath::{power_of_the_minimum, require_a_true_end},
    built_in::BuiltIn,
    formula::{OwnPotential, mentions_the_field},
    modes::Modes,
    roll::{Rolled, roll},
    slow_roll::{start_above, start_below},
};
use sagenet_cosmology::{
    Inflaton, NoSpectrum, Parameter,
    internal::{ScalarModes, Trajectory, quoted, readable, without_log10},
};
use std::sync::{Arc, Mutex, PoisonError};

/// A potential or its shape is not well formed. One that merely gives no inflation is no error: its points are `invalid`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct PotentialError(pub(crate) String);

/// One number of a potential's shape.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ShapeParameter {
    /// Its name in `--shape`, in priors and in chains.
    pub name: String,
    /// The value that it has unless it is given.
    pub default: Option<f64>,
    /// The least and the greatest value.
    pub allowed: [f64; 2],
    /// The ends of its log-uniform prior in a fit that is given none, if it varies there.
    pub usual_range: Option<[f64; 2]>,
}

#[derive(Clone, Debug)]
enum Kind {
    BuiltIn(BuiltIn),
    Formula(Box<OwnPotential>),
}

/// V(phi), but for its height, which A_s sets, and the values of its numbers.
#[derive(Clone, Debug)]
pub struct Potential {
    text: String,
    kind: Kind,
    numbers: Vec<ShapeParameter>,
    /// The last shape that was followed, which the next point is likely to have too.
    last: Arc<Mutex<Option<Arc<Inflaton>>>>,
}

fn built_in(name: &str) -> Option<(BuiltIn, Vec<ShapeParameter>)> {
    let number = |name: &str, default, allowed, usual_range| ShapeParameter {
        name: name.into(),
        default,
        allowed,
        usual_range,
    };
    let alpha = || number("alpha", Some(1.0), [1e-8, 1e8], Some([0.01, 100.0]));
    let power = |usual_range| number("p", Some(2.0), [0.2, 100.0], usual_range);
    Some(match name {
        "starobinsky" => (BuiltIn::Starobinsky, Vec::new()),
        "e-model" => (BuiltIn::EModel, vec![alpha(), power(None)]),
        "t-model" => (BuiltIn::TModel, vec![alpha(), power(None)]),
        "monomial" => (BuiltIn::Monomial, vec![power(Some([0.5, 4.0]))]),
        "natural" => (BuiltIn::Natural, vec![number("f", None, [1e-2, 1e6], Some([3.0, 100.0]))]),
        "hilltop" => {
            let mu = number("mu", None, [1e-4, 1e6], Some([1.0, 100.0]));
            (BuiltIn::Hilltop, vec![mu, number("p", Some(4.0), [2.0, 100.0], None)])
        }
        _ => return None,
    })
}

impl Potential {
    /// The potentials that are built in.
    pub const NAMES: [&str; 6] = ["starobinsky", "e-model", "t-model", "monomial", "natural", "hilltop"];

    /// One of [`NAMES`](Self::NAMES), or a formula in `phi` and named numbers.
    pub fn parse(text: &str) -> Result<Self, PotentialError> {
        let (text, name) = (text.trim(), text.trim().to_lowercase().replace('_', "-"));
        if let Some((kind, numbers)) = built_in(&name) {
            return Ok(Self { text: name, kind: Kind::BuiltIn(kind), numbers, last: Arc::default() });
        }
        if !mentions_the_field(text) {
            let names = Self::NAMES.join(", ");
            return Err(PotentialError(format!(
                "unknown potential {}: give one of {names}, or a formula in phi",
                quoted(text)
            )));
        }
        let formula = OwnPotential::parse(text)
            .map_err(|problem| PotentialError(format!("the potential {}: {problem}", quoted(text))))?;
        let number = |name: &String| ShapeParameter {
            name: name.into(),
            default: OwnPotential::default_of(name),
            allowed: [f64::MIN, f64::MAX],
            usual_range: None,
        };
        let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
        Ok(Self {
            text,
            numbers: formula.parameters.iter().map(number).collect(),
            kind: Kind::Formula(formula.into()),
            last: Arc::default(),
        })
    }

    /// Its name or its formula.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The numbers of its shape.
    pub fn numbers(&self) -> &[ShapeParameter] {
        &self.numbers
    }

    /// What to tell the user of a formula that has the Planck mass in it.
    pub fn note(&self) -> Option<String> {
        if let Kind::Formula(formula) = &self.kind { formula.note_on_units() } else { None }
    }

    /// Refuses a parameter that only sets the height, which would have no effect if it were varied.
    pub fn require_an_effect(&self, name: &str) -> Result<(), PotentialError> {
        let name = self.plain(name, 0.0)?.0;
        match &self.kind {
            Kind::Formula(formula) if formula.is_a_height(name) => Err(PotentialError(format!(
                "{name} only sets the height of the potential, and A_s sets that: fix {name}, or vary A_s in its place"
            ))),
            _ => Ok(()),
        }
    }

    /// The number that a name means, which may follow `log10`, and its plain value.
    pub fn plain(&self, name: &str, value: f64) -> Result<(&str, f64), PotentialError> {
        let find = |name: &str| self.numbers.iter().find(|number| number.name == name);
        if let Some(number) = find(name) {
            return Ok((&number.name, value));
        }
        if let Some(number) = find(without_log10(name)) {
            return Ok((&number.name, 10f64.powf(value)));
        }
        let names: Vec<&str> = self.numbers.iter().map(|number| number.name.as_str()).collect();
        let known = if names.is_empty() { "none".into() } else { names.join(", ") };
        Err(PotentialError(format!(
            "the potential {} has no number {}: it has {known}",
            quoted(&self.text),
            quoted(name)
        )))
    }

    /// Whether a name is one of its numbers, or that after `log10`.
    pub fn has_number(&self, name: &str) -> bool {
        self.numbers.iter().any(|number| number.name == name || number.name == without_log10(name))
    }

    fn value_of(&self, number: &ShapeParameter, shape: &[(&str, f64)]) -> Result<f64, PotentialError> {
        let (name, [least, most]) = (&number.name, number.allowed);
        let mut given = shape.iter().filter(|given| given.0 == name).map(|given| given.1);
        let problem = match (given.next().or(number.default), given.next()) {
            (Some(value), None) if (least..=most).contains(&value) => return Ok(value),
            (Some(value), None) if most == f64::MAX => {
                format!("{name} = {value} is not allowed: give a finite number")
            }
            (Some(value), None) => {
                format!(
                    "{name} = {} is not allowed: give {} to {}",
                    readable(value),
                    readable(least),
                    readable(most)
                )
            }
            (None, _) => {
                format!("the potential {} needs a value for {name} in its shape", quoted(&self.text))
            }
            (Some(_), Some(_)) => format!("{name} is given twice: keep one"),
        };
        Err(PotentialError(problem))
    }

    /// The value of each of its numbers, if this shape and this start are well formed.
    pub fn checked(
        &self,
        shape: &[(String, f64)],
        phi_start: Option<f64>,
    ) -> Result<Vec<f64>, PotentialError> {
        let problem = match (&self.kind, phi_start) {
            (Kind::BuiltIn(_), Some(_)) => format!("{} finds its own start: leave out phi_start", self.text),
            (Kind::Formula(_), start) if !start.is_some_and(f64::is_finite) => {
                "a formula needs a finite phi_start, from where the field rolls down".into()
            }
            _ => {
                let shape: Vec<_> =
                    shape.iter().map(|(name, value)| self.plain(name, *value)).collect::<Result<_, _>>()?;
                let values: Vec<f64> = self
                    .numbers
                    .iter()
                    .map(|number| self.value_of(number, &shape))
                    .collect::<Result<_, _>>()?;
                if let (Kind::Formula(formula), Some(phi_start)) = (&self.kind, phi_start) {
                    formula.check_units(&values, phi_start).map_err(PotentialError)?;
                }
                return Ok(values);
            }
        };
        Err(PotentialError(problem))
    }

    pub(crate) fn is_built_in(&self) -> bool {
        matches!(self.kind, Kind::BuiltIn(_))
    }

    /// The inflaton of these values that has this trajectory.
    pub(crate) fn named(
        &self,
        values: &[f64],
        phi_start: Option<f64>,
        trajectory: Result<Trajectory, NoSpectrum>,
    ) -> Inflaton {
        let shape = self.numbers.iter().zip(values).map(|(number, &value)| (number.name.clone(), value));
        Inflaton::new(self.text.clone(), shape.collect(), phi_start, trajectory)
    }

    pub(crate) fn rolled(&self, values: &[f64], phi_start: Option<f64>) -> Result<Rolled, NoSpectrum> {
        match &self.kind {
            Kind::BuiltIn(kind) => {
                let mut shaped = kind.shaped(values);
                let minimum = shaped.beside_the_minimum();
                let start = start_above(&mut shaped, minimum)?;
                roll(&mut shaped, start)
            }
            Kind::Formula(formula) => {
                let (mut shaped, phi_start) = formula.shaped(values, phi_start.unwrap_or(f64::NAN));
                let start = start_below(&mut shaped, phi_start)?;
                let rolled = roll(&mut shaped, start)?;
                require_a_true_end(&mut shaped, rolled.end).map(|()| rolled)
            }
        }
    }

    /// The `w_re` = (p - 2)/(p + 2) of a field that oscillates about this inflaton's minimum, where V goes as |phi|^p.
    pub fn w_of_the_minimum(&self, inflaton: &Inflaton) -> Result<f64, PotentialError> {
        let values: Vec<f64> = inflaton.shape.iter().map(|number| number.1).collect();
        let power = match &self.kind {
            Kind::BuiltIn(kind) => Some(kind.power_of_the_minimum(&values)),
            Kind::Formula(formula) => {
                let (mut shaped, phi_start) = formula.shaped(&values, inflaton.phi_start.unwrap_or(f64::NAN));
                let path = start_below(&mut shaped, phi_start)
                    .map_err(Into::into)
                    .and_then(|start| roll(&mut shaped, start));
                // Without inflation the point is invalid at any w.
                path.map_or(Some(2.0), |rolled| power_of_the_minimum(&mut shaped, rolled.end.phi()))
            }
        };
        let refusal = |problem: String| {
            PotentialError(format!(
                "w_re cannot follow the potential {}: {problem}",
                quoted(&inflaton.to_string())
            ))
        };
        let power = power.ok_or_else(|| {
            refusal(
                "it has no minimum with V = 0 for the field to oscillate about. Give w_re a number".into(),
            )
        })?;
        let w = (power - 2.0) / (power + 2.0);
        if w < Parameter::WRe.input().allowed[0] - 1e-12 {
            return Err(refusal(format!(
                "p = {} gives w = {w:.3}, which is below -0.2. Keep p at 4/3 or above",
                readable(power)
            )));
        }
        Ok(w.max(Parameter::WRe.input().allowed[0]))
    }

    /// What to tell a user who leaves `w_re` at 0, if a built-in potential's minimum gives another.
    pub fn note_on_the_default_w(&self, inflaton: &Inflaton) -> Option<String> {
        let Kind::BuiltIn(kind) = &self.kind else { return None };
        let power =
            kind.power_of_the_minimum(&inflaton.shape.iter().map(|number| number.1).collect::<Vec<_>>());
        (power != 2.0).then(|| {
            format!(
                "w_re is at its default of 0, but a field that oscillates about phi^{} has w = {:.3}: give w_re as `potential` for that",
                readable(power),
                (power - 2.0) / (power + 2.0)
            )
        })
    }

    /// Follows the field for one shape, unless that was the last. A formula needs `phi_start`, from where the
    /// field rolls down, and a built-in potential takes none.
    pub fn inflaton(
        &self,
        shape: &[(String, f64)],
        phi_start: Option<f64>,
    ) -> Result<Arc<Inflaton>, PotentialError> {
        let values = self.checked(shape, phi_start)?;
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        let is_the_same = |known: &Arc<Inflaton>| {
            known.phi_start == phi_start && known.shape.iter().map(|number| &number.1).eq(&values)
        };
        if let Some(known) = last().clone().filter(is_the_same) {
            return Ok(known);
        }
        let (trajectory, modes): (_, Option<Arc<dyn ScalarModes>>) = match self.rolled(&values, phi_start) {
            Ok(rolled) => (Ok(rolled.trajectory), Some(Arc::new(Modes::new(rolled.moments)))),
            Err(reason) => (Err(reason), None),
        };
        let inflaton = Arc::new(self.named(&values, phi_start, trajectory).with_modes(modes));
        *last() = Some(inflaton.clone());
        Ok(inflaton)
    }
}
