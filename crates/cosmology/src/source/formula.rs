//! A source from a user's formula in f.

use super::{Declaration, Quantity, Recipe, Source, SourceError};
use crate::{DefaultPrior, Input, OwnError, constants::HZ_PER_INVERSE_MPC, text::quoted};
use sagenet_formula::{Curve, Formula};

const FREQUENCY: &str = "f";

/// A scalar power may be written in this instead, in 1/Mpc.
const WAVENUMBER: &str = "k";

/// Breaks are found to this many decades, and no more than this many are.
const SHARPNESS: f64 = 1e-9;
const MOST_BREAKS: usize = 2000;

/// A formula in the frequency `f` in Hz. A scalar power may be one in `k`, in 1/Mpc. Its other names are its parameters.
#[derive(Clone, Debug)]
pub struct FormulaSource {
    quantity: Quantity,
    text: String,
    formula: Formula,
    /// The name of its argument, and the frequency at which that is 1.
    argument: &'static str,
    unit_hz: f64,
}

impl FormulaSource {
    /// Reads a text. docs/formulas.md lists what it may hold.
    pub fn parse(quantity: Quantity, text: &str) -> Result<Self, SourceError> {
        let subject = if quantity == Quantity::PZeta { "the scalar power" } else { "the source" };
        let refusal = |problem: &str| SourceError(format!("{subject} {}: {problem}", quoted(text)));
        let formula = Formula::parse(text).map_err(|error| refusal(&error.to_string()))?;
        let has = |name: &str| formula.names().iter().any(|known| known == name);
        let (argument, unit_hz) = match (quantity, has(FREQUENCY), has(WAVENUMBER)) {
            (Quantity::PZeta, true, true) => {
                return Err(refusal("it has both `f` and `k`: write it in one, and rename the other"));
            }
            (Quantity::PZeta, false, true) => (WAVENUMBER, HZ_PER_INVERSE_MPC),
            (_, false, _) if ["F", "k", "x", "nu", "freq", "frequency"].into_iter().any(has) => {
                return Err(refusal("it has no `f`, which is the frequency in Hz: write it in that"));
            }
            _ => (FREQUENCY, 1.0),
        };
        Ok(Self {
            quantity,
            text: text.split_whitespace().collect::<Vec<_>>().join(" "),
            formula,
            argument,
            unit_hz,
        })
    }

    /// Whether it depends on the frequency at all.
    #[doc(hidden)]
    pub fn has_an_argument(&self) -> bool {
        self.formula.names().iter().any(|name| name == self.argument)
    }
}

/// A place with the marks of the formula's parts there.
type Marked = (f64, Vec<bool>);

fn marked(curve: &mut Curve, log10_f: f64) -> Marked {
    curve.log_slope(10f64.powf(log10_f));
    (log10_f, curve.last_marks())
}

/// Adds the frequencies between two places where a mark changes.
fn bisect(curve: &mut Curve, left: &Marked, right: &Marked, found: &mut Vec<f64>) {
    let middle = 0.5 * (left.0 + right.0);
    if left.1 == right.1 || found.len() >= MOST_BREAKS {
        return;
    }
    if right.0 - left.0 < SHARPNESS {
        return found.push(10f64.powf(middle));
    }
    let middle = marked(curve, middle);
    bisect(curve, left, &middle, found);
    bisect(curve, &middle, right, found);
}

impl Source for FormulaSource {
    fn declaration(&self) -> Declaration {
        let input = |name: &String| Input {
            default_prior: Formula::default_of(name).map(DefaultPrior::Fixed),
            ..Input::named(name)
        };
        let inputs = self.formula.names().iter().filter(|name| *name != self.argument).map(input).collect();
        Declaration {
            recipe: Recipe::Formula(self.text.clone()),
            ..Declaration::new(Declaration::UNNAMED, self.quantity, inputs)
        }
    }

    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        let mut curve = self.formula.curve(self.argument, values);
        Ok(hertz.iter().map(|&f| curve.value(f / self.unit_hz)).collect())
    }

    fn breaks(&self, values: &[f64], span_hz: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        let (mut curve, [from, to], mut found) = (
            self.formula.curve(self.argument, values),
            span_hz.map(|end| (end / self.unit_hz).log10()),
            Vec::new(),
        );
        let mut left = marked(&mut curve, from);
        for [_, end] in super::panels::split([from, to], (to - from).ceil() as usize) {
            let right = marked(&mut curve, end);
            bisect(&mut curve, &left, &right, &mut found);
            left = right;
        }
        Ok(Some(found.into_iter().map(|place| place * self.unit_hz).collect()))
    }
}
