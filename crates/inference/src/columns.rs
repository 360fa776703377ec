//! From the sampler's weighted draws to a chain of equal weights, with a column for each quantity.

use crate::{
    FitError, Marginal, Statistics,
    labels::{as_latex, label_of},
    sampler::{COPIES, Sampled, resampled},
    space::{Sample, Space},
};
use rayon::prelude::*;
use sagenet_cosmology::{Engine, NoSpectrum, Parameter, Waves};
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
    pub(crate) label: String,
    /// Whether it is one of the numbers that give a sample's spectrum.
    pub(crate) sets_the_point: bool,
}

impl Column {
    /// Its label in LaTeX, without dollar signs.
    pub fn latex(&self) -> String {
        as_latex(&self.label)
    }
}

/// A distinct sample, which is one row of `chain.txt`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ChainRow {
    /// Its first place among the samples of equal weight, and their number.
    pub(crate) first: usize,
    pub(crate) copies: usize,
    pub(crate) ln_likelihood: f64,
    pub(crate) ln_prior: f64,
}

/// What follows from a sample's waves.
struct Solved {
    derived: Vec<f64>,
    saturated: bool,
}

impl Solved {
    fn of(space: &Space<'_>, waves: &mut Waves<'_>) -> Result<Self, NoSpectrum> {
        let derived = space.derived.iter().map(|one| one.of(waves)).collect::<Result<_, _>>()?;
        Ok(Self { derived, saturated: waves.summary().power_reaches_one })
    }

    fn at(space: &Space<'_>, engine: &dyn Engine, Sample { point, .. }: &Sample) -> Result<Self, FitError> {
        let solved = engine
            .waves(&point.parameters, &point.extensions)
            .and_then(|mut waves| Self::of(space, &mut waves));
        solved.map_err(|reason| FitError::Likelihood {
            point: point.parameters.to_string(),
            cause: reason.into(),
        })
    }
}

pub(crate) struct Chain<'a> {
    space: &'a Space<'a>,
    sampled: &'a Sampled,
    samples: Vec<Sample>,
    best: Sample,
    /// The weighted sample behind each one of equal weight.
    chosen: Vec<usize>,
    pub(crate) rows: Vec<ChainRow>,
    /// Of each row, of the best sample, and of any injected point.
    solved: Vec<Solved>,
    solved_best: Solved,
    solved_truth: Option<Solved>,
}

impl<'a> Chain<'a> {
    pub(crate) fn new(
        space: &'a Space<'a>,
        engine: &dyn Engine,
        sampled: &'a Sampled,
    ) -> Result<Self, FitError> {
        let chosen =
            resampled(&sampled.weights, (COPIES as f64 * sampled.effective_samples).ceil() as usize, 0.5);
        let (mut rows, mut first) = (Vec::new(), 0);
        for same in chosen.chunk_by(|left, right| left == right) {
            let (ln_likelihood, ln_prior) =
                (sampled.ln_l[same[0]], space.ln_prior(sampled.position(same[0])));
            rows.push(ChainRow { first, copies: same.len(), ln_likelihood, ln_prior });
            first += same.len();
        }
        let (samples, best) = (
            space.samples(&sampled.coordinates.chunks(sampled.dimensions).collect::<Vec<_>>())?,
            space.samples(&[&sampled.best.1])?.swap_remove(0),
        );
        let solved = rows.par_iter().map(|row| Solved::at(space, engine, &samples[chosen[row.first]]));
        let solved_truth = space.fit.injection().and_then(|truth| {
            Solved::of(space, &mut Waves::of_spectrum(truth.parameters, truth.spectrum)).ok()
        });
        Ok(Self {
            solved: solved.collect::<Result<_, _>>()?,
            solved_best: Solved::at(space, engine, &best)?,
            solved_truth,
            space,
            sampled,
            samples,
            best,
            chosen,
            rows,
        })
    }

    /// The samples of equal weight.
    pub(crate) fn samples(&self) -> Vec<&Sample> {
        self.chosen.iter().map(|&index| &self.samples[index]).collect()
    }

    /// The column of a number that each sample has, within the bounds of `input`.
    fn column(&self, input: Input, truth: Option<f64>, value: impl Fn(&Sample) -> f64) -> Column {
        let values: Vec<f64> = self.samples.iter().map(&value).collect();
        Column {
            name: input.name,
            label: input.label,
            samples: self.chosen.iter().map(|&index| values[index]).collect(),
            statistics: Statistics::new(&values, &self.sampled.weights, input.allowed),
            best: value(&self.best),
            truth: truth.filter(|value| value.is_finite()),
            bounds: input.allowed,
            is_derived: false,
            sets_the_point: false,
        }
    }

    fn sampled_column(
        &self,
        mut input: Input,
        marginal: Marginal,
        truth: Option<f64>,
        value: impl Fn(&Sample) -> f64,
    ) -> Column {
        let [low, high] = marginal.bounds;
        if !marginal.is_shown_as_log10() {
            let bounds = if marginal.zero_share > 0.0 { [low.min(0.0), high.max(0.0)] } else { [low, high] };
            return self.column(input.within(bounds), truth, value);
        }
        (input.name, input.label) = (format!("log10{}", input.name), format!("log⟦10⟧ {}", input.label));
        self.column(input.within([low.log10(), high.log10()]), truth.map(f64::log10), |sample| {
            value(sample).log10()
        })
    }

    fn of_each_sample(&self, value: impl Fn(&Solved) -> f64) -> Vec<f64> {
        let rows = self.solved.iter().zip(&self.rows);
        rows.flat_map(|(solved, row)| std::iter::repeat_n(value(solved), row.copies)).collect()
    }

    fn derived_column(&self, index: usize) -> Column {
        let (input, samples) =
            (&self.space.derived[index].input, self.of_each_sample(|solved| solved.derived[index]));
        let bounds = input.allowed.map(|end| if end.abs() == f64::MAX { end * f64::INFINITY } else { end });
        Column {
            name: input.name.clone(),
            label: input.label.clone(),
            statistics: Statistics::new(&samples, &vec![1.0 / samples.len() as f64; samples.len()], bounds),
            samples,
            best: self.solved_best.derived[index],
            truth: self
                .solved_truth
                .as_ref()
                .map(|truth| truth.derived[index])
                .filter(|value| value.is_finite()),
            bounds,
            is_derived: true,
            sets_the_point: false,
        }
    }

    /// The model's outputs, but for those that it derives anew, each with its value if all samples share one.
    fn outputs(&self) -> impl Iterator<Item = (Parameter, Option<f64>)> {
        let is_derived =
            |parameter: &Parameter| self.space.derived.iter().any(|one| one.input.name == parameter.name());
        self.space.fit.model.outputs().into_iter().filter(move |one| !is_derived(one)).map(|parameter| {
            let first = self.best.point.parameters[parameter];
            (
                parameter,
                self.samples
                    .iter()
                    .all(|sample| sample.point.parameters[parameter] == first)
                    .then_some(first),
            )
        })
    }

    /// The values that every sample shares and that are not defaults.
    pub(crate) fn fixed_values(&self) -> Vec<(Parameter, f64)> {
        let outputs = self.outputs().filter_map(|(parameter, value)| Some((parameter, value?)));
        let outputs = outputs.filter(|&(parameter, value)| parameter.default_value() != Some(value));
        self.space.fit.prior.fixed_values().chain(outputs).collect()
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        let (space, truth, mut columns) = (self.space, self.space.fit.truth(), Vec::new());
        let input_for =
            |parameter: Parameter| Input::named(parameter.name()).with_label(&label_of(parameter), "");
        for (parameter, marginal) in space.fit.prior.marginals().filter(|entry| entry.1.varies()) {
            let (truth, value) =
                (truth.map(|truth| truth[parameter]), |sample: &Sample| sample.point.parameters[parameter]);
            columns.push(Column {
                sets_the_point: true,
                ..self.sampled_column(input_for(parameter), marginal, truth, value)
            });
        }
        for (index, number) in space.numbers.iter().enumerate().filter(|one| one.1.axis.is_some()) {
            let name = &number.input.name;
            let truth = space.fit.true_shape(name);
            let column = self
                .sampled_column(number.input.clone(), number.marginal, truth, |sample| sample.numbers[index]);
            let mut shape =
                self.best.point.extensions.potential.iter().flat_map(|potential| &potential.shape);
            columns.push(Column { sets_the_point: shape.any(|one| one.0 == *name), ..column });
        }
        // The last is N_eff.
        columns.extend((0..space.derived.len() - 1).map(|index| self.derived_column(index)));
        for (parameter, _) in self.outputs().filter(|output| output.1.is_none()) {
            let (input, truth) = (
                input_for(parameter).within([f64::NEG_INFINITY, f64::INFINITY]),
                truth.map(|truth| truth[parameter]),
            );
            let column = self.column(input, truth, |sample| sample.point.parameters[parameter]);
            columns.push(Column { is_derived: true, sets_the_point: true, ..column });
        }
        columns
    }

    pub(crate) fn saturated_share(&self) -> f64 {
        self.of_each_sample(|solved| solved.saturated.into()).iter().sum::<f64>() / self.chosen.len() as f64
    }
}
