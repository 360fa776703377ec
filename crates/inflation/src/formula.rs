//! A user's potential as text, and which of its names is the field.

use crate::features::Surveyed;
use sagenet_cosmology::internal::{Field, quoted};
use sagenet_formula::Formula;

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

    pub(crate) fn shaped(&self, values: &[f64]) -> Surveyed {
        Surveyed::new(self.formula.curve(&self.field, values), 1.0)
    }
}
