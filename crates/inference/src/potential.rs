//! The model in which an inflaton's potential sets the primordial power and the length of reheating.

use crate::{Derived, Distributions, Draw, FitError, Model, OwnError, Point};
use sagenet_cosmology::{Extensions, Inflation, Inflaton, Parameter};
use sagenet_inflation::{Choice, Potential, ShapeNumber};
use sagenet_observations::{DefaultPrior, Input};
use sagenet_plot::symbol_of;
use std::sync::Arc;

const REHEATING_PRIOR: &str = "T_re = { log_uniform = [0.01, 1e16] }\nw_re = { uniform = [-0.2, 1] }\n";

/// In the order of [`Inflation::NAMES`].
const LABELS: [&str; 7] = ["n⟦s⟧", "α⟦s⟧", "r", "n⟦t⟧", "N⟦*⟧", "ΔN⟦re⟧", "H⟦end⟧/GeV"];

/// A potential, whose shape the prior gives. It derives n_s, r, N_star and the rest of [`Inflation`].
#[derive(Clone, Debug)]
pub struct PotentialModel {
    potential: Arc<Potential>,
    phi_start: Option<f64>,
    extensions: Extensions,
}

impl PotentialModel {
    /// A formula needs `phi_start`. All points share the tables and switches.
    pub fn new(potential: Arc<Potential>, phi_start: Option<f64>, extensions: Extensions) -> Self {
        Self { potential, phi_start, extensions }
    }

    /// Log-uniform in its shape's usual range and in `T_re` from 0.01 to 1e16 GeV, and uniform in `w_re` from -0.2 to 1.
    pub fn default_prior(&self) -> Result<Distributions, FitError> {
        let line = |number: &ShapeNumber| {
            number
                .usual_range
                .map(|[low, high]| format!("{} = {{ log_uniform = [{low}, {high}] }}\n", number.name))
        };
        let shape: String = self.potential.numbers().iter().filter_map(line).collect();
        Ok(Distributions::built_in("default", &(shape + REHEATING_PRIOR))?)
    }
}

/// The prior and the model of a fit, from what a user gave. The numbers of the shape are held fixed.
#[doc(hidden)]
pub fn prior_and_model(
    prior: Option<Distributions>,
    choice: &Choice,
    extensions: Extensions,
) -> Result<(Distributions, Arc<dyn Model>), FitError> {
    let refusal = |error: sagenet_inflation::PotentialError| FitError::Setting(error.to_string());
    let Some(potential) = choice.checked_potential().map_err(refusal)? else {
        let prior = prior.map_or_else(|| Distributions::open("paper"), Ok)?;
        return Ok((prior, Arc::new(crate::PaperModel::new(extensions))));
    };
    let model = PotentialModel::new(potential.clone(), choice.phi_start, extensions);
    let names = potential.numbers().iter().map(|number| number.name.clone());
    let (mut prior, mut fixed) =
        (prior.map_or_else(|| model.default_prior(), Ok)?.claiming(names), Vec::new());
    for (name, value) in &choice.shape {
        let (name, value) = potential.plain(name, *value).map_err(refusal)?;
        if fixed.contains(&name) {
            return Err(FitError::Setting(format!("{name} is given twice: keep one")));
        }
        fixed.push(name);
        prior = prior.with_value(name, value);
    }
    for parameter in potential.numbers() {
        if prior.of_input(&Input::named(&parameter.name))?.is_some_and(|marginal| marginal.varies()) {
            potential.require_an_effect(&parameter.name).map_err(refusal)?;
        }
    }
    Ok((prior, Arc::new(model)))
}

impl Model for PotentialModel {
    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        let names = self.potential.numbers().iter().map(|number| number.name.clone());
        let shape: Vec<_> = names.zip(draw.inputs().iter().copied()).collect();
        let mut extensions = self.extensions.clone();
        extensions.potential = Some(self.potential.inflaton(&shape, self.phi_start)?);
        Point::new(&draw.given(), extensions)
    }

    fn inputs(&self) -> Vec<Input> {
        let input = |number: &ShapeNumber| {
            let mut input = Input::named(&number.name).within(number.allowed);
            input.default_prior = number.default.map(DefaultPrior::Fixed);
            input.with_label(symbol_of(&number.name).0, "")
        };
        self.potential.numbers().iter().map(input).collect()
    }

    fn outputs(&self) -> Vec<Parameter> {
        Inflaton::SETS.into()
    }

    fn derived(&self) -> Vec<Derived> {
        let derived = |(name, label): (&str, &str)| {
            let least = if ["r", "DN_re", "H_end"].contains(&name) { 0.0 } else { f64::MIN };
            Derived::named(Input::named(name).with_label(label, "").within([least, f64::MAX]))
        };
        Inflation::NAMES.into_iter().zip(LABELS).map(derived).collect()
    }

    fn extensions(&self) -> Extensions {
        self.extensions.clone()
    }
}
