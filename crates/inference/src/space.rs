//! The map from the unit cube to the numbers of a fit, each found by its name.

use crate::{
    Derived, Distribution, Draw, FitError, Point, Prior, prior::is_log10_of, problem::Problem, shear::Shear,
    sources::Plan,
};
use rayon::prelude::*;
use sagenet_cosmology::{
    NoSpectrum, Parameter, Waves,
    internal::{Field, quoted},
};
use sagenet_observations::{Binaries, DataSet, FitContext, Input, ObservationError};
use std::{ops::Range, sync::Arc};

/// Columns of these names mean something else when a chain is read.
const RESERVED: [&str; 9] = [
    "reheating",
    "backreaction",
    "potential",
    "weight",
    "weights",
    "w_table",
    "primordial",
    "neutrino_damping",
    "saturation",
];

/// A parameter beyond the registry's: a model's input, or a nuisance parameter.
#[derive(Clone)]
pub(crate) struct ExtraParameter {
    pub(crate) input: Input,
    pub(crate) marginal: Distribution,
    /// The cube's axis, if it varies.
    pub(crate) axis: Option<usize>,
}

/// Where a number that data read comes from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    Parameter(Parameter),
    Extra(usize),
    Derived(usize),
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) origin: Origin,
    is_log10: bool,
}

/// A data set, with the origin of each of its inputs.
#[derive(Clone)]
pub(crate) struct Term {
    pub(crate) data: Arc<dyn DataSet>,
    pub(crate) slots: Vec<Slot>,
}

/// A draw, as a point with the other numbers.
#[derive(Clone)]
pub(crate) struct Sample {
    pub(crate) point: Point,
    pub(crate) numbers: Vec<f64>,
}

#[derive(Clone)]
pub(crate) struct Space<'a> {
    pub(crate) problem: &'a Problem,
    /// That which is drawn from. A report may make it differ from the problem's.
    pub(crate) prior: Prior,
    pub(crate) dimensions: usize,
    /// The axis for each of the prior's marginals, if it varies.
    parameter_axes: Vec<Option<usize>>,
    /// The model's inputs come first, then those of the sources, and then nuisance parameters.
    pub(crate) extras: Vec<ExtraParameter>,
    pub(crate) input_count: usize,
    /// How the sources are worked out.
    pub(crate) plan: Plan,
    /// The model's outputs that differ between draws.
    varying_outputs: Vec<Parameter>,
    /// Those of the chain, and then N_eff.
    pub(crate) derived: Vec<Derived>,
    pub(crate) terms: Vec<Term>,
    /// Only a sampler may have one. It leaves the prior's density as it is.
    pub(crate) shear: Option<Shear>,
}

fn refuse<T>(problem: impl ToString) -> Result<T, FitError> {
    Err(FitError::Setting(problem.to_string()))
}

impl<'a> Space<'a> {
    pub(crate) fn new(problem: &'a Problem, wants_astrophysics: bool) -> Result<Self, FitError> {
        let mut axes = 0..;
        let parameter_axes =
            problem.prior.marginals().map(|(_, one)| one.varies().then(|| axes.next()).flatten()).collect();
        let derived = [
            &Derived::usual(problem.prior.has_vacuum_waves())[..],
            &crate::scalar::derived(problem),
            &problem.model.derived(),
            &problem.derived,
            &[Derived::neff()],
        ]
        .concat();
        let mut space = Self {
            problem,
            prior: problem.prior.clone(),
            dimensions: axes.start,
            parameter_axes,
            extras: Vec::new(),
            input_count: 0,
            plan: Plan::default(),
            varying_outputs: Vec::new(),
            derived,
            terms: Vec::new(),
            shear: None,
        };
        space.require_distinct_derived()?;
        for input in problem.model.inputs() {
            space.add_extra(input)?;
            space.input_count += 1;
        }
        problem.sources.inputs().iter().try_for_each(|input| space.add_extra(input.clone()))?;
        space.varying_outputs = space.find_varying_outputs()?;
        space.add_data(wants_astrophysics)?;
        space.require_known_names()?;
        Ok(space)
    }

    /// The same cube for a problem that has the same names.
    pub(crate) fn of<'b>(&self, problem: &'b Problem) -> Space<'b>
    where
        'a: 'b,
    {
        Space { problem, ..self.clone() }
    }

    fn require_distinct_derived(&self) -> Result<(), FitError> {
        let mut seen = std::collections::HashSet::new();
        match self.derived.iter().find(|one| !seen.insert(&one.input.name)) {
            Some(again) => refuse(format!("{} is asked for twice: leave one out", again.input.name)),
            None => Ok(()),
        }
    }

    fn add_extra(&mut self, mut input: Input) -> Result<(), FitError> {
        let name = &input.name;
        let is_a_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
        if !is_a_word {
            return refuse(format!(
                "{} cannot name a column: use letters, digits and underscores",
                quoted(name)
            ));
        }
        if self.find(name).is_some()
            || matches!(Field::named(name), Ok(Some(_))) && !self.problem.prior.distributions.is_claimed(name)
            || RESERVED.contains(&name.to_lowercase().as_str())
        {
            return refuse(format!("the name {name} is taken: give your number another"));
        }
        let given = self.problem.prior.distributions.of_input(&input)?;
        let Some(marginal) = given.or(Distribution::default_of(&input).map_err(FitError::Setting)?) else {
            return refuse(format!("{name} has no value: give it one, or a range in the prior"));
        };
        input.correlation = input.correlation.filter(|_| given.is_none());
        let axis = marginal.varies().then_some(self.dimensions);
        self.dimensions += usize::from(axis.is_some());
        self.extras.push(ExtraParameter { input, marginal, axis });
        Ok(())
    }

    /// The places among the extras of the sources' parameters.
    pub(crate) fn of_sources(&self) -> Range<usize> {
        self.input_count..self.input_count + self.problem.sources.inputs().len()
    }

    /// Draws that spread over the prior, and are the same for every seed.
    pub(crate) fn probes(&self, count: usize) -> Result<Vec<Sample>, FitError> {
        // Multiples of irrational numbers spread over the cube.
        let coordinate = |probe: usize, axis: usize| (probe as f64 * (axis as f64 + 2.5).sqrt()).fract();
        let probe =
            |probe: usize| (0..self.dimensions).map(|axis| coordinate(probe, axis)).collect::<Vec<_>>();
        self.samples(&(1..=count).map(probe).collect::<Vec<_>>())
    }

    fn find_varying_outputs(&self) -> Result<Vec<Parameter>, FitError> {
        const PROBES: usize = 64;
        let mut outputs = self.problem.model.outputs();
        if outputs.is_empty() {
            return Ok(outputs);
        }
        let samples = self.probes(PROBES)?;
        let value = |sample: &Sample, parameter: Parameter| sample.point.parameters[parameter];
        outputs.retain(|&one| samples.iter().any(|sample| value(sample, one) != value(&samples[0], one)));
        Ok(outputs)
    }

    fn varying_parameters(&self) -> impl Iterator<Item = Parameter> {
        let sampled = self.problem.prior.marginals().filter(|entry| entry.1.varies()).map(|entry| entry.0);
        sampled.chain(self.varying_outputs.iter().copied())
    }

    pub(crate) fn varies(&self, parameter: Parameter) -> bool {
        self.varying_parameters().any(|other| other == parameter)
    }

    fn varies_in_force(&self, parameter: Parameter) -> bool {
        let varies = |one: Parameter| self.varies(one);
        let may_have_cr = self.problem.prior.marginal(Parameter::Cr).is_some_and(|cr| cr.bounds[1] > 0.0);
        match parameter {
            _ if varies(parameter) => true,
            Parameter::Nt if may_have_cr => varies(Parameter::R) || varies(Parameter::Cr),
            Parameter::DnRe if may_have_cr => self.varying_parameters().next().is_some(),
            Parameter::NtRun => self.problem.model.derived().iter().any(|one| one.input.name == "n_t"),
            _ => false,
        }
    }

    fn varying_names(&self) -> Vec<String> {
        let numbers = self.extras.iter().filter(|number| number.axis.is_some()).map(|number| &number.input);
        let others = numbers.chain(self.derived.iter().map(|one| &one.input)).map(|input| input.name.clone());
        self.varying_parameters().map(|parameter| parameter.name().into()).chain(others).collect()
    }

    fn add_data(&mut self, wants_astrophysics: bool) -> Result<(), FitError> {
        let mut context = FitContext::default();
        context.varying = self.varying_names();
        let is_a_sources = |name: &&str| self.problem.sources.plain(name, 0.0).is_some();
        context.in_prior = self
            .problem
            .prior
            .distributions
            .names()
            .filter(|name| !is_a_sources(name))
            .map(Into::into)
            .collect();
        if self.problem.wants_binaries && is_a_sources(&Binaries::NAMES[0]) {
            return refuse(
                "the binaries would count twice, as they are among the sources: ask for them once",
            );
        }
        context.wants_astrophysics = wants_astrophysics;
        let mut all = Vec::new();
        for data in &self.problem.data {
            all.push(data.clone().adapted_to(&context).or_else(refuse)?.unwrap_or_else(|| data.clone()));
        }
        // Nuisance parameters come first, so that any data set may read another's.
        for input in all.iter().flat_map(|data| data.inputs()) {
            let is_in_the_prior = context.in_prior.iter().any(|key| is_log10_of(key, &input.name).is_some());
            let may_be_misspelt = Field::named(&input.name).is_err();
            if self.find(&input.name).is_none()
                && (input.default_prior.is_some() || is_in_the_prior && !may_be_misspelt)
            {
                self.add_extra(input)?;
            }
        }
        for data in all {
            let slots =
                data.inputs().iter().map(|input| self.slot_for(&input.name)).collect::<Result<_, _>>()?;
            self.terms.push(Term { data, slots });
        }
        Ok(())
    }

    fn require_known_names(&self) -> Result<(), FitError> {
        let known: Vec<&str> = self.extras.iter().map(|number| number.input.name.as_str()).collect();
        if (self.problem.wants_binaries || self.problem.prior.names_binaries())
            && !known.contains(&Binaries::NAMES[0])
        {
            return refuse("only pulsars see the binaries: add a PTA, or leave them out");
        }
        Ok(self.problem.prior.distributions.require_known(&known)?)
    }

    fn find(&self, name: &str) -> Option<Slot> {
        let derived =
            self.derived.iter().enumerate().map(|(index, one)| (&*one.input.name, Origin::Derived(index)));
        let numbers =
            self.extras.iter().enumerate().map(|(index, one)| (&*one.input.name, Origin::Extra(index)));
        let parameters = Parameter::every().map(|parameter| (parameter.name(), Origin::Parameter(parameter)));
        let mut all = derived.chain(numbers).chain(parameters);
        all.find_map(|(known, origin)| Some(Slot { origin, is_log10: is_log10_of(name, known)? }))
    }

    fn slot_for(&self, name: &str) -> Result<Slot, FitError> {
        match self.find(name) {
            Some(Slot { origin: Origin::Parameter(one), .. }) if !self.varies_in_force(one) => {
                refuse(format!(
                    "{one} is not sampled, so data on it would have no effect: give it a range in the prior"
                ))
            }
            Some(slot) => Ok(slot),
            None => refuse(format!(
                "{} is not a number of this fit: those are {}",
                quoted(name),
                self.varying_names().join(", ")
            )),
        }
    }

    /// The cube's axis for a parameter, if it is sampled.
    pub(crate) fn axis_of(&self, parameter: Parameter) -> Option<usize> {
        self.parameter_axes[self.problem.prior.marginals().position(|entry| entry.0 == parameter)?]
    }

    /// What each axis of the cube stands for, with its distribution.
    pub(crate) fn axes(&self) -> Vec<(Input, Distribution)> {
        let parameters = self.prior.marginals().map(|(parameter, marginal)| (parameter.input(), marginal));
        let all = parameters.chain(self.extras.iter().map(|one| (one.input.clone(), one.marginal)));
        all.filter(|axis| axis.1.varies()).collect()
    }

    /// The same cube with another distribution along each axis, which must still vary.
    pub(crate) fn redistributed(&self, change: impl Fn(usize, Distribution) -> Distribution) -> Self {
        let mut space = self.clone();
        let extras = space.extras.iter_mut().filter(|one| one.axis.is_some()).map(|one| &mut one.marginal);
        for (axis, marginal) in space.prior.varying_mut().chain(extras).enumerate() {
            *marginal = change(axis, *marginal);
        }
        // The shear is made for one range of DN_re.
        let range = |space: &Self| space.prior.marginal(Parameter::DnRe);
        Self { shear: self.shear.filter(|_| range(self) == range(&space)), ..space }
    }

    pub(crate) fn draw(&self, position: &[f64]) -> Draw {
        let probability = |axis: Option<usize>| axis.map_or(0.5, |axis| position[axis]);
        let mut numbers: Vec<f64> = Vec::with_capacity(self.extras.len());
        for number in &self.extras {
            let shift = number.input.correlation.map_or(0.0, |correlation| {
                let other =
                    self.extras.iter().zip(&numbers).find(|other| other.0.input.name == correlation.with);
                other.map_or(0.0, |(_, value)| correlation.slope * (value - correlation.centre))
            });
            numbers.push(number.marginal.quantile(probability(number.axis)) + shift);
        }
        let mut given = self.prior.values_at(|index| probability(self.parameter_axes[index]));
        if let Some(shear) = self.shear {
            given = shear.applied(given, probability(self.axis_of(Parameter::DnRe)), self.problem);
        }
        Draw { given, numbers, input_count: self.input_count }
    }

    /// The value on each axis of the cube.
    pub(crate) fn sampled_values(&self, position: &[f64]) -> Vec<f64> {
        let Draw { given, numbers, .. } = self.draw(position);
        let parameters = self
            .problem
            .prior
            .marginals()
            .filter(|entry| entry.1.varies())
            .filter_map(|entry| given.get(entry.0));
        parameters
            .chain(self.extras.iter().zip(numbers).filter(|one| one.0.axis.is_some()).map(|one| one.1))
            .collect()
    }

    /// The derived quantities that a chain has, which are all but N_eff.
    pub(crate) fn chain_derived(&self) -> &[Derived] {
        &self.derived[..self.derived.len() - 1]
    }

    pub(crate) fn samples(&self, positions: &[impl AsRef<[f64]> + Sync]) -> Result<Vec<Sample>, FitError> {
        let draws: Vec<Draw> = positions.par_iter().map(|position| self.draw(position.as_ref())).collect();
        let mut points = self.problem.model.points(&draws).map_err(FitError::Model)?;
        if points.len() != draws.len() {
            return refuse(format!(
                "the model gave {} points for {} draws: give one for each",
                points.len(),
                draws.len()
            ));
        }
        self.add_sources(&mut points, &draws)?;
        Ok(points
            .into_iter()
            .zip(draws)
            .map(|(point, draw)| Sample { point, numbers: draw.numbers })
            .collect())
    }

    /// Gives `work` the samples of a few positions at a time, with the place of the first, on every thread. The error is that
    /// of the first group that fails, on any number of threads.
    pub(crate) fn in_groups<T: Send>(
        &self,
        positions: &[&[f64]],
        work: impl Fn(usize, &[Sample]) -> Result<T, FitError> + Sync,
    ) -> Result<Vec<T>, FitError> {
        const TOGETHER: usize = 24;
        let is_batched = self.problem.model.prefers_batches() || !self.problem.sources.is_empty();
        let batch = is_batched.then(|| self.samples(positions)).transpose()?;
        let of_group = |(group, positions): (usize, &[&[f64]])| {
            let first = group * TOGETHER;
            if let Some(batch) = &batch {
                return work(first, &batch[first..][..positions.len()]);
            }
            // A point that is made here is still in the cache when it is solved.
            let mut samples = Vec::with_capacity(positions.len());
            for draw in positions.iter().map(|position| self.draw(position)) {
                let point = self.problem.model.point(&draw).map_err(FitError::Model)?;
                samples.push(Sample { point, numbers: draw.numbers });
            }
            work(first, &samples)
        };
        let found: Vec<_> =
            positions.par_chunks(TOGETHER).enumerate().with_max_len(2).map(of_group).collect();
        found.into_iter().collect()
    }

    /// ln of the prior's density, without its constant factor.
    pub(crate) fn ln_prior(&self, position: &[f64]) -> f64 {
        let marginals = self
            .problem
            .prior
            .marginals()
            .map(|entry| entry.1)
            .chain(self.extras.iter().map(|one| one.marginal));
        marginals
            .filter(Distribution::varies)
            .zip(position)
            .map(|(one, &level)| one.ln_density(one.quantile(level)))
            .sum()
    }

    /// The values of a term's inputs.
    pub(crate) fn inputs_of(
        &self,
        term: &Term,
        numbers: &[f64],
        waves: &mut Waves<'_>,
    ) -> Result<Vec<f64>, NoSpectrum> {
        let value = |slot: &Slot| {
            let value = match slot.origin {
                Origin::Parameter(parameter) => waves.in_force(parameter),
                Origin::Extra(index) => numbers[index],
                Origin::Derived(index) => self.derived[index].of(waves)?,
            };
            Ok(if slot.is_log10 { value.log10() } else { value })
        };
        term.slots.iter().map(value).collect()
    }

    pub(crate) fn ln_likelihood(
        &self,
        term: &Term,
        numbers: &[f64],
        waves: &mut Waves<'_>,
    ) -> Result<f64, ObservationError> {
        let inputs = self.inputs_of(term, numbers, waves)?;
        let ln_l = term.data.ln_likelihood(waves, &inputs)?;
        if ln_l.is_nan() || ln_l == f64::INFINITY {
            return Err(ObservationError::Setting(format!(
                "{} gives ln L = {ln_l}",
                term.data.description()
            )));
        }
        Ok(ln_l)
    }
}
