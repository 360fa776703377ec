//! The evidence for astrophysics alone: the same fit with no primordial waves, and the standard history.
//!
//! Without waves most data sets share no sampled number, so Z is a product of small integrals.

use crate::{
    sampler::{DEFAULT_SAMPLES, Sampler},
    space::{Origin, Space, Term},
};
use rayon::{ThreadPool, prelude::*};
use sagenet_cosmology::{Parameter, Parameters, Waves, constants::DELTA_NEFF_LIMIT};
use sagenet_observations::LATE_UNIVERSE;
use std::f64::consts::FRAC_PI_2;

/// The nodes of the quadrature over one parameter, and over each of two.
const NODES_ON_A_LINE: u32 = 4000;
const NODES_ON_EACH_SIDE: u32 = 160;

/// Terms of ln L that depend on these axes of the cube, and on no others.
#[derive(Default)]
struct Group<'a> {
    axes: Vec<usize>,
    terms: Vec<&'a Term>,
    /// Whether it holds the limit on the extra radiation.
    has_the_limit: bool,
}

/// The axes that a term depends on, or why it has no answer without waves.
fn axes_of(space: &Space<'_>, term: &Term) -> Result<Vec<usize>, String> {
    let needs =
        |name: &str| format!("{} needs {name}, which astrophysics alone does not give", term.data.label());
    let (mut axes, mut parameters) = (Vec::new(), term.data.parameters_without_waves().to_vec());
    // The binaries may be among the sources, and the pulsars then read their parameters.
    let is_its_own = |index: usize| space.of_sources().contains(&index) && term.data.astrophysics().is_some();
    for (slot, input) in term.slots.iter().zip(term.data.inputs()) {
        match slot.origin {
            Origin::Extra(index) if index >= space.of_sources().end || is_its_own(index) => {
                axes.extend(space.extras[index].axis)
            }
            Origin::Parameter(parameter) if LATE_UNIVERSE.contains(&parameter) => parameters.push(parameter),
            Origin::Derived(index) => {
                parameters.extend(space.derived[index].without_waves.ok_or_else(|| needs(&input.name))?)
            }
            _ => return Err(needs(&input.name)),
        }
    }
    for parameter in parameters {
        space.problem.prior.marginal(parameter).ok_or_else(|| needs(parameter.name()))?;
        axes.extend(space.axis_of(parameter));
    }
    Ok(axes)
}

fn groups<'a>(space: &'a Space<'_>) -> Result<Vec<Group<'a>>, String> {
    let axes = space.axis_of(Parameter::DnEff).into_iter().collect();
    let mut groups = vec![Group { axes, has_the_limit: true, ..Group::default() }];
    for term in &space.terms {
        let mut joined = Group { axes: axes_of(space, term)?, terms: vec![term], has_the_limit: false };
        let own_axes = joined.axes.clone();
        for other in groups.extract_if(.., |other| other.axes.iter().any(|axis| own_axes.contains(axis))) {
            joined.axes.extend(other.axes);
            joined.terms.extend(other.terms);
            joined.has_the_limit |= other.has_the_limit;
        }
        joined.axes.sort_unstable();
        joined.axes.dedup();
        groups.push(joined);
    }
    Ok(groups)
}

impl Group<'_> {
    fn ln_likelihood(&self, space: &Space<'_>, coordinates: &[f64]) -> Option<f64> {
        let mut position = vec![0.5; space.dimensions];
        self.axes.iter().zip(coordinates).for_each(|(&axis, &coordinate)| position[axis] = coordinate);
        let draw = space.draw(&position);
        let late =
            LATE_UNIVERSE.iter().filter_map(|&parameter| Some((parameter, draw.given.get(parameter)?)));
        let standard = Parameters::builder().with(Parameter::R, 1e-30);
        let point =
            late.fold(standard, |values, (parameter, value)| values.with(parameter, value)).build().ok()?;
        if self.has_the_limit && point[Parameter::DnEff] > DELTA_NEFF_LIMIT {
            return Some(f64::NEG_INFINITY);
        }
        let mut waves = Waves::none(&point);
        self.terms.iter().map(|term| space.ln_likelihood(term, &draw.numbers, &mut waves).ok()).sum()
    }

    /// By the midpoint rule, in up to two dimensions.
    fn ln_z_by_quadrature(&self, space: &Space<'_>) -> Option<f64> {
        // The data often favour a prior's tail, so the nodes crowd toward both ends.
        let nodes = |count: u32| -> Vec<(f64, f64)> {
            let level = |step: f64| (FRAC_PI_2 * step / f64::from(count)).sin().powi(2);
            (0..count)
                .map(f64::from)
                .map(|step| (level(step + 0.5), (level(step + 1.0) - level(step)).ln()))
                .collect()
        };
        let counts = match self.axes.len() {
            0 => [1, 1],
            1 => [NODES_ON_A_LINE, 1],
            _ => [NODES_ON_EACH_SIDE; 2],
        };
        let [first, second] = counts.map(nodes);
        let pairs: Vec<_> =
            first.iter().flat_map(|one| second.iter().map(move |other| (one, other))).collect();
        let terms: Vec<f64> = pairs
            .par_iter()
            .map(|(one, other)| Some(self.ln_likelihood(space, &[one.0, other.0])? + one.1 + other.1))
            .collect::<Option<_>>()?;
        let highest = terms.iter().copied().fold(f64::MIN, f64::max);
        Some(highest + terms.iter().map(|term| (term - highest).exp()).sum::<f64>().ln())
    }

    fn ln_z_by_sampling(&self, space: &Space<'_>, pool: &ThreadPool, seed: u64) -> Option<f64> {
        let mut ln_likelihood = |positions: &[&[f64]], _| {
            let found: Option<Vec<f64>> =
                positions.par_iter().map(|one| self.ln_likelihood(space, one)).collect();
            found.ok_or(crate::FitError::Interrupted)
        };
        let sampler = Sampler::new(self.axes.len(), seed, pool, &mut ln_likelihood);
        sampler
            .run(DEFAULT_SAMPLES)
            .ok()
            .filter(|found| found.not_converged.is_none())
            .map(|found| found.ln_z)
    }
}

/// ln Z on all the fit's data, or why there is none.
pub(crate) fn ln_z(space: &Space<'_>, pool: &ThreadPool, seed: u64) -> Result<f64, String> {
    let space = Space::new(space.problem, true).map_err(|error| error.to_string())?;
    if space.terms.iter().all(|term| term.data.astrophysics().is_none()) {
        return Err("these data have no astrophysical rival. `compare` sets two fits side by side".into());
    }
    let of_group = |group: &Group<'_>| match group.axes.len() {
        0..=2 => group.ln_z_by_quadrature(&space),
        _ => group.ln_z_by_sampling(&space, pool, seed),
    };
    let ln_z = groups(&space)?.iter().map(of_group).sum::<Option<f64>>();
    ln_z.filter(|ln_z| ln_z.is_finite())
        .ok_or("the evidence for astrophysics alone is zero, or could not be worked out".into())
}
