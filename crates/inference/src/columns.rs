//! From the sampler's weighted draws to a chain of equal weights, with a column for each quantity.

use crate::{
    Distribution, Limit, Statistics,
    information::{NOTHING_BITS, bits},
    labels::as_latex,
    rows::{ChainRow, SolvedRows},
    sampler::Sampled,
    space::Space,
};
use rayon::prelude::*;
use sagenet_observations::Input;
use serde::{Deserialize, Serialize};

/// A sampled or derived quantity.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Column {
    /// Its name, after `log10` if its prior is one of the logarithm.
    pub name: String,
    /// Samples of equal weight. Neighbours may be the same.
    pub samples: Vec<f64>,
    /// Its posterior in numbers.
    pub statistics: Statistics,
    /// Its value where the likelihood was highest.
    pub best: f64,
    /// The value that was injected, if any.
    pub truth: Option<f64>,
    /// The ends of its prior, which may be infinite.
    pub bounds: [f64; 2],
    /// Whether it follows from the others.
    pub is_derived: bool,
    /// How much the data taught of it, beyond what the prior and the model allow. It is `None` if the model allows too few draws.
    pub information_bits: Option<f64>,
    pub(crate) label: String,
    /// Whether it is one of the numbers that give a sample's spectrum.
    pub(crate) sets_the_point: bool,
}

impl Column {
    /// Its label in LaTeX, without dollar signs.
    pub fn latex(&self) -> String {
        as_latex(&self.label)
    }

    pub(crate) fn teaches_nothing(&self) -> bool {
        self.information_bits.is_some_and(|bits| bits < NOTHING_BITS)
    }

    /// These statistics of it, but for a limit that the data have no part in, which is the prior's.
    pub(crate) fn without_a_limit_of_the_prior(&self, found: Statistics) -> Statistics {
        let is_the_priors =
            self.teaches_nothing() && matches!(found.limit, Limit::Upper(_) | Limit::Lower(_));
        Statistics { limit: if is_the_priors { Limit::Unconstrained } else { found.limit }, ..found }
    }

    fn compared_with(mut self, allowed: impl Iterator<Item = f64>, effective_samples: f64) -> Self {
        self.information_bits = bits(allowed, &self.samples, effective_samples);
        self.statistics = self.without_a_limit_of_the_prior(self.statistics);
        self
    }
}

/// A quantity that varies in the prior, in the form in which the chain has it.
struct SampledColumn {
    input: Input,
    marginal: Distribution,
    truth: Option<f64>,
    sets_the_point: bool,
}

impl SampledColumn {
    fn new(mut input: Input, marginal: Distribution, truth: Option<f64>, sets_the_point: bool) -> Self {
        (input.name, input.allowed) = (marginal.shown_name(&input.name), marginal.shown_range());
        if marginal.is_shown_as_log10() {
            input.label = format!("log⟦10⟧ {}", input.label);
        }
        Self { input, marginal, truth, sets_the_point }
    }
}

/// One for each axis of the cube, in their order.
fn sampled_columns(space: &Space<'_>, solved: &SolvedRows) -> Vec<SampledColumn> {
    let (problem, truth) = (space.problem, space.problem.truth());
    let parameters =
        problem.prior.marginals().filter(|entry| entry.1.varies()).map(|(parameter, marginal)| {
            SampledColumn::new(
                parameter.input(),
                marginal,
                truth.and_then(|truth| truth.given(parameter)),
                true,
            )
        });
    let numbers = space.extras.iter().filter(|number| number.axis.is_some()).map(|number| {
        let name = &number.input.name;
        SampledColumn::new(
            number.input.clone(),
            number.marginal,
            problem.true_shape(name),
            solved.best_sample.point.shape().any(|one| one.0 == name),
        )
    });
    parameters.chain(numbers).collect()
}

fn column(
    input: Input,
    samples: Vec<f64>,
    weighted: Vec<(f64, f64)>,
    best: f64,
    truth: Option<f64>,
) -> Column {
    let bounds = input.allowed.map(|end| if end.abs() == f64::MAX { end * f64::INFINITY } else { end });
    Column {
        name: input.name,
        label: input.label,
        samples,
        statistics: Statistics::new(weighted, bounds),
        best,
        truth: truth.filter(|value| value.is_finite()),
        bounds,
        is_derived: false,
        information_bits: None,
        sets_the_point: false,
    }
}

/// The sampled quantities. Their statistics come from all the weighted draws.
fn of_sampled(
    space: &Space<'_>,
    mut sampled: Sampled,
    solved: &SolvedRows,
    allowed: &[Vec<f64>],
) -> Vec<Column> {
    let (plans, dimensions) = (sampled_columns(space, solved), sampled.dimensions);
    // The values take the place of the positions, as a long chain has no room for both.
    let to_values = |position: &mut [f64]| {
        let values = space.sampled_values(position);
        position
            .iter_mut()
            .zip(values)
            .zip(&plans)
            .for_each(|((out, value), plan)| *out = plan.marginal.shown(value));
    };
    sampled.coordinates.par_chunks_mut(dimensions).for_each(to_values);
    to_values(&mut sampled.best.1);
    let mut allowed = allowed.concat();
    allowed.chunks_mut(dimensions).for_each(to_values);
    let one = |(axis, plan): (usize, &SampledColumn)| {
        let samples = ChainRow::expanded(
            &solved.rows,
            solved.rows.iter().map(|row| sampled.position(row.draw as usize)[axis]),
        );
        let weighted = sampled
            .coordinates
            .chunks(dimensions)
            .map(|values| values[axis])
            .zip(sampled.weights.iter().copied());
        let truth = plan.truth.map(|truth| plan.marginal.shown(truth));
        Column {
            sets_the_point: plan.sets_the_point,
            ..column(plan.input.clone(), samples, weighted.collect(), sampled.best.1[axis], truth)
        }
        .compared_with(allowed.chunks(dimensions).map(|values| values[axis]), sampled.effective_samples)
    };
    plans.iter().enumerate().map(one).collect()
}

/// The sampled quantities, the derived ones, and those of the model's outputs that vary.
pub(crate) fn columns(
    space: &Space<'_>,
    sampled: Sampled,
    solved: &mut SolvedRows,
    allowed: &[Vec<f64>],
) -> Vec<Column> {
    let effective_samples = sampled.effective_samples;
    let mut columns = of_sampled(space, sampled, solved, allowed);
    let total: f64 = solved.rows.iter().map(|row| f64::from(row.copies)).sum();
    let derived = space.chain_derived().iter().map(|one| (one.input.clone(), false));
    let outputs =
        solved.outputs.iter().map(|&parameter| (parameter.input().within([f64::MIN, f64::MAX]), true));
    for (index, (input, is_an_output)) in derived.chain(outputs).enumerate() {
        let values = std::mem::take(&mut solved.values[index]);
        if input.name == "f_pbh" && values.iter().any(|value| value.is_nan())
            || is_an_output && values.iter().all(|&value| value == solved.best[index])
        {
            continue;
        }
        let samples = ChainRow::expanded(&solved.rows, values.iter().copied());
        let weighted =
            values.into_iter().zip(solved.rows.iter().map(|row| f64::from(row.copies) / total)).collect();
        let found = column(
            input,
            samples,
            weighted,
            solved.best[index],
            solved.truth.as_ref().map(|truth| truth[index]),
        );
        let found = found.compared_with(solved.allowed.iter().map(|values| values[index]), effective_samples);
        columns.push(Column { is_derived: true, sets_the_point: is_an_output, ..found });
    }
    columns
}
