//! A user's formula, as Python, Fortran and papers spell it. It is evaluated in the order in which it is written.
//!
//! ```
//! use sagenet_formula::Formula;
//!
//! let formula = Formula::parse("A*np.tanh(x/2)**2")?;
//! assert_eq!(formula.names(), ["A", "x"]);
//! let mut curve = formula.curve("x", &[3.0]);
//! assert!((curve.value(2.0) - 3.0 * 1f64.tanh().powi(2)).abs() < 1e-15);
//! # Ok::<(), sagenet_formula::FormulaError>(())
//! ```

mod real;

mod node;
mod operations;
mod spelling;
mod tokens;

mod curve;
mod parser;
mod scaling;

pub use curve::{Curve, LogSlope};

use node::Node;

/// The most characters in a formula.
pub const MOST_CHARACTERS: usize = 1000;

/// The deepest that its brackets and powers may lie within each other.
pub const MOST_DEPTH: usize = 32;

/// A text is no formula, or can be read in two ways.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct FormulaError(String);

/// A formula in named variables.
#[derive(Clone, Debug)]
pub struct Formula {
    /// Each comes after its operands, so the last is the result.
    nodes: Vec<Node>,
    names: Vec<String>,
}

impl Formula {
    /// Reads a text. docs/formulas.md lists what it may hold.
    pub fn parse(text: &str) -> Result<Self, FormulaError> {
        if text.chars().count() > MOST_CHARACTERS {
            return Err(FormulaError(format!("it is longer than the limit of {MOST_CHARACTERS} characters")));
        }
        tokens::of(text).and_then(|tokens| parser::parse(&tokens)).map_err(FormulaError)
    }

    /// Its variables, in alphabetical order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The value that a variable has unless it is given one: pi for `Pi` and `PI`.
    pub fn default_of(name: &str) -> Option<f64> {
        name.eq_ignore_ascii_case("pi").then_some(std::f64::consts::PI)
    }

    /// The formula as a function of `argument`. The other variables have these values, in the order of
    /// [`names`](Self::names). One that is left without a value is NaN.
    pub fn curve(&self, argument: &str, others: &[f64]) -> Curve {
        Curve::new(&self.nodes, self.index_of(argument), others)
    }

    /// Whether a variable only multiplies the whole formula, by a factor that does not depend on `argument`.
    pub fn is_only_scaled_by(&self, name: &str, argument: &str) -> bool {
        self.index_of(name)
            .is_some_and(|name| scaling::only_scales(&self.nodes, name, self.index_of(argument)))
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|known| known == name)
    }
}
