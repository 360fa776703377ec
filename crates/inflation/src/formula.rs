//! A user's potential as text, and which of its names is the field.

use crate::Fault;
use sagenet_cosmology::internal::{Field, quoted};
use sagenet_formula::Formula;
use std::cell::RefCell;

#[derive(Clone, Debug)]
pub(crate) struct OwnPotential {
    formula: Formula,
    field: String,
    /// The other names, in alphabetical order.
    pub(crate) parameters: Vec<String>,
}

/// Whether a text is meant as a formula, and not as a name.
pub(crate) fn mentions_the_field(text: &str) -> bool {
    text.to_lowercase().contains("phi") || text.contains(['φ', 'ϕ', 'Φ', '𝜙', '𝜑'])
}

impl OwnPotential {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        let formula = Formula::parse(text).map_err(|error| error.to_string())?;
        let field = ["phi", "Phi", "PHI", "varphi"]
            .into_iter()
            .find(|field| formula.names().iter().any(|name| name == field));
        let field = field.ok_or("it has no `phi`")?;
        let parameters: Vec<String> = formula.names().iter().filter(|name| *name != field).cloned().collect();
        if let Some(name) = parameters.iter().find(|name| matches!(Field::named(name), Ok(Some(_)))) {
            return Err(format!("{} has another meaning: rename it", quoted(name)));
        }
        Ok(Self { formula, field: field.into(), parameters })
    }

    /// v'/v, with the parameters at these values.
    pub(crate) fn slope(&self, values: &[f64]) -> impl Fn(f64) -> Result<f64, Fault> {
        let curve = RefCell::new(self.formula.curve(&self.field, values));
        move |phi| {
            let found = curve.borrow_mut().log_slope(phi);
            let problem = match found.sign {
                1.0 => return Ok(found.slope),
                0.0 => "is zero",
                -1.0 => "is negative",
                _ => "is not finite",
            };
            Err(Fault { phi, problem })
        }
    }
}
