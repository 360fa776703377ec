//! The model in which an inflaton's potential sets the primordial power and the length of reheating.

use crate::{Derived, Distributions, Draw, FitError, Model, OwnError, Point, problem::Problem};
use sagenet_cosmology::{Extensions, Parameter, PivotValues};
use sagenet_inflation::{Family, ModelSpec, Potential, ShapeParameter};
use sagenet_observations::{DefaultPrior, Input};
use sagenet_plot::symbol_of;
use std::sync::Arc;

const REHEATING_PRIOR: [(&str, DefaultPrior); 2] =
    [("T_re", DefaultPrior::LogUniform([0.01, 1e16])), ("w_re", DefaultPrior::Uniform([-0.2, 1.0]))];

/// In the order of [`PivotValues::NAMES`].
const LABELS: [&str; 7] = ["n⟦s⟧", "α⟦s⟧", "r", "n⟦t⟧", "N⟦*⟧", "ΔN⟦re⟧", "H⟦end⟧/GeV"];

/// A potential, whose shape the prior gives. It derives n_s, r, N_star and the rest of [`PivotValues`].
#[derive(Clone, Debug)]
pub struct PotentialModel {
    potential: Arc<Potential>,
    phi_start: Option<f64>,
    extensions: Extensions,
    sets_w_re: bool,
    family: Option<Arc<Family>>,
}

impl PotentialModel {
    /// A formula needs `phi_start`. All points share the tables and switches.
    pub fn new(potential: Arc<Potential>, phi_start: Option<f64>, extensions: Extensions) -> Self {
        Self { potential, phi_start, extensions, sets_w_re: false, family: None }
    }

    /// Says whether the power of the potential's minimum sets `w_re`.
    #[must_use]
    pub fn setting_w_re(self, sets_w_re: bool) -> Self {
        Self { sets_w_re, ..self }
    }

    /// Where one number of the shape varies, the field is followed for a few hundred values of it.
    fn family_over(&self, prior: &Distributions) -> Option<Family> {
        let bounds = |number: &ShapeParameter| match prior.of_input(&Input::named(&number.name)).ok()? {
            Some(marginal) => Some(marginal.bounds),
            None => number.default.map(|value| [value; 2]),
        };
        let bounds: Vec<[f64; 2]> = self.potential.numbers().iter().map(bounds).collect::<Option<_>>()?;
        let varying: Vec<usize> =
            (0..bounds.len()).filter(|&place| bounds[place][0] < bounds[place][1]).collect();
        let (&[along], None) = (&varying[..], self.phi_start) else { return None };
        Family::new(self.potential.clone(), along, bounds.iter().map(|ends| ends[0]).collect())
    }

    /// Log-uniform in its shape's usual range and in `T_re` from 0.01 to 1e16 GeV, and uniform in `w_re` from -0.2 to 1.
    pub fn default_prior(&self) -> Result<Distributions, FitError> {
        let numbers = self.potential.numbers().iter();
        let shape =
            numbers.filter_map(|one| Some((one.name.as_str(), DefaultPrior::LogUniform(one.usual_range?))));
        Ok(Distributions::of_defaults(
            "default",
            shape.chain(REHEATING_PRIOR.into_iter().filter(|entry| entry.0 != "w_re" || !self.sets_w_re)),
        ))
    }
}

impl Model for PotentialModel {
    fn point(&self, draw: &Draw) -> Result<Point, OwnError> {
        let names = self.potential.numbers().iter().map(|number| number.name.clone());
        let shape: Vec<_> = names.zip(draw.inputs().iter().copied()).collect();
        let mut extensions = self.extensions.clone();
        let inflaton = match &self.family {
            Some(family) => family.inflaton(&shape)?,
            None => self.potential.inflaton(&shape, self.phi_start)?,
        };
        let mut values = draw.given();
        if self.sets_w_re {
            values = values.with(Parameter::WRe, self.potential.w_of_the_minimum(&inflaton)?);
        }
        // No summary can stand for a point with a feature, so the chain solves it as it is made here.
        extensions.may_be_rough &= !inflaton.has_a_feature();
        extensions.potential = Some(inflaton);
        Point::new(&values, extensions)
    }

    fn prefers_batches(&self) -> bool {
        false
    }

    fn for_a_search(&self, prior: &Distributions) -> Option<Arc<dyn Model>> {
        let mut model = Self { family: self.family_over(prior).map(Arc::new), ..self.clone() };
        model.extensions.may_be_rough = true;
        Some(Arc::new(model))
    }

    fn inputs(&self) -> Vec<Input> {
        let input = |number: &ShapeParameter| {
            let mut input = Input::named(&number.name).within(number.allowed);
            input.default_prior = number.default.map(DefaultPrior::Fixed);
            input.with_label(symbol_of(&number.name).0, "")
        };
        self.potential.numbers().iter().map(input).collect()
    }

    fn outputs(&self) -> Vec<Parameter> {
        Parameter::every()
            .filter(|&one| one.is_set_by_a_potential() || self.sets_w_re && one == Parameter::WRe)
            .collect()
    }

    fn derived(&self) -> Vec<Derived> {
        let derived = |(name, label): (&str, &str)| {
            let least = if ["r", "DN_re", "H_end"].contains(&name) { 0.0 } else { f64::MIN };
            Derived::named(Input::named(name).with_label(label, "").within([least, f64::MAX]))
        };
        PivotValues::NAMES.into_iter().zip(LABELS).map(derived).collect()
    }

    fn extensions(&self) -> Extensions {
        self.extensions.clone()
    }
}

/// What to tell a user whose fit leaves `w_re` at 0, while a built-in potential's p may be another than 2.
pub(crate) fn note_on_w_re(model: &ModelSpec, problem: &Problem) -> Option<String> {
    let (potential, w_re) = (model.choice.potential.as_ref()?, problem.prior.marginal(Parameter::WRe)?);
    let is_given = model.values.get(Parameter::WRe).is_some()
        || problem.prior.distributions.names().any(|name| name == "w_re");
    if is_given || w_re.varies() || model.choice.phi_start.is_some() {
        return None;
    }
    let typical = |number: &ShapeParameter| {
        let range = problem.prior.distributions.of_input(&Input::named(&number.name)).ok().flatten();
        Some((number.name.clone(), range.map(|range| range.quantile(0.9)).or(number.default)?))
    };
    let shape: Vec<_> = potential.numbers().iter().map(typical).collect::<Option<_>>()?;
    potential.note_on_the_default_w(&*potential.inflaton(&shape, None).ok()?)
}
