//! A user's potential as text: which of its names is the field, and which the unit of the field.

use crate::{features::Surveyed, slow_roll::LARGEST_FIELD};
use sagenet_cosmology::internal::{quoted, require_free_name, rounded};
use sagenet_formula::Formula;

#[derive(Clone, Debug)]
pub(crate) struct OwnPotential {
    formula: Formula,
    field: String,
    /// The other names, in alphabetical order.
    pub(crate) parameters: Vec<String>,
    /// The place among those of the reduced Planck mass.
    planck_mass: Option<usize>,
}

fn is_the_planck_mass(name: &str) -> bool {
    ["mp", "mpl", "mplanck"].contains(&name.replace('_', "").to_lowercase().as_str())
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
        parameters.iter().try_for_each(|name| require_free_name(name, &parameters))?;
        let mut masses = (0..parameters.len()).filter(|&place| is_the_planck_mass(&parameters[place]));
        let planck_mass = masses.next();
        if let Some((first, second)) = planck_mass.zip(masses.next()) {
            return Err(format!(
                "{} and {} both mean the reduced Planck mass: use one",
                parameters[first], parameters[second]
            ));
        }
        Ok(Self { formula, field: field.into(), parameters, planck_mass })
    }

    pub(crate) fn default_of(name: &str) -> Option<f64> {
        Formula::default_of(name).or(is_the_planck_mass(name).then_some(1.0))
    }

    pub(crate) fn is_a_height(&self, name: &str) -> bool {
        !is_the_planck_mass(name) && self.formula.is_only_scaled_by(name, &self.field)
    }

    pub(crate) fn note_on_units(&self) -> Option<String> {
        let name = &self.parameters[self.planck_mass?];
        Some(format!(
            "{name} is taken as the reduced Planck mass, which is 2.435e18 GeV, or 1 unless the shape gives it. \
             phi and phi_start are in the same units as {name}, and messages give phi/{name}"
        ))
    }

    fn planck_mass_in(&self, values: &[f64]) -> f64 {
        self.planck_mass.map_or(1.0, |place| values[place])
    }

    /// Refuses values that show other units than those in which we would read them.
    pub(crate) fn check_units(&self, values: &[f64], phi_start: f64) -> Result<(), String> {
        // G^(-1/2) in GeV, in eV and in reduced Planck masses.
        const NOT_REDUCED: [f64; 3] = [1.221e19, 1.221e28, 5.013];
        let mass = self.planck_mass_in(values);
        if let Some(place) = self.planck_mass
            && (mass <= 0.0 || NOT_REDUCED.iter().any(|wrong| (mass / wrong - 1.0).abs() < 0.02))
        {
            return Err(format!(
                "{} = {} is not the reduced Planck mass (8 pi G)^(-1/2), which that name means: give 1 or 2.435e18 GeV, or rename it",
                quoted(&self.parameters[place]),
                rounded(mass)
            ));
        }
        if (phi_start / mass).abs() > LARGEST_FIELD {
            return Err(format!(
                "phi_start is {} reduced Planck masses, above the limit of {LARGEST_FIELD:e}. If it is in GeV, write the formula \
                 with Mpl, and give Mpl=2.435e18 in the shape",
                rounded(phi_start / mass)
            ));
        }
        Ok(())
    }

    /// The potential with these values, and the start in reduced Planck masses.
    pub(crate) fn shaped(&self, values: &[f64], phi_start: f64) -> (Surveyed, f64) {
        let mass = self.planck_mass_in(values);
        (Surveyed::new(self.formula.curve(&self.field, values), mass), phi_start / mass)
    }
}
