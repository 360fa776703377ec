//! A prior, a model, data and an engine, handed to the sampler.

use crate::{
    Derived, Distributions, FitError, Model, OwnError, Point, Posterior, Progress,
    excluded::Census,
    posterior::Tally,
    problem::Problem,
    sampler::{COPIES, DEFAULT_SAMPLES, PRIOR_DRAWS, Sampler},
    shear::Shear,
    space::{Sample, Space},
};
use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};
use sagenet_cosmology::{Engine, NoSpectrum, Parameters, Sources, Waves};
use sagenet_observations::{DataSet, ObservationError};
use std::sync::Arc;

const MOST_SAMPLES: usize = 1_000_000;
const MOST_DERIVED: usize = 500;
/// The samples times the columns.
const MOST_IN_A_CHAIN: usize = 50_000_000;

/// A caller's own term of ln L, for many points at once. It sees only points that the data allow.
pub type OwnLikelihood<'a> = dyn FnMut(&[Parameters]) -> Result<Vec<f64>, OwnError> + 'a;

/// The same from what was kept of each point, and the model's inputs there.
type OwnTerm<'a, Kept> = dyn FnMut(Vec<Kept>, Vec<&[f64]>) -> Result<Vec<f64>, OwnError> + 'a;

/// Solves some points, shows each one's waves to the function with its place, and returns what is to be kept of each.
type Solve<'a, Kept> =
    dyn Fn(&[&Point], &mut dyn FnMut(usize, &mut Waves<'_>)) -> Vec<Result<Kept, NoSpectrum>> + Sync + 'a;

/// A point's ln L from the data, and what was kept of it if they allow it.
struct Evaluated<Kept> {
    ln_l: f64,
    kept: Option<Kept>,
    no_spectrum: Option<Box<NoSpectrum>>,
}

/// A fit, ready to run. One seed gives one result on any number of threads.
#[derive(Clone, Debug)]
pub struct Fit {
    pub(crate) problem: Problem,
    samples: usize,
    seed: u64,
    threads: usize,
}

impl Fit {
    /// The effective samples of a fit, unless it is told otherwise.
    pub const DEFAULT_SAMPLES: usize = DEFAULT_SAMPLES;

    /// A fit of any model to any data, with the seed 0 and a thread for each core. The prior may name their parameters too.
    pub fn of(
        prior: Distributions,
        model: Arc<dyn Model>,
        data: Vec<Arc<dyn DataSet>>,
    ) -> Result<Self, FitError> {
        Problem::new(prior, model, Sources::default(), data).map(Self::of_problem)
    }

    pub(crate) fn of_problem(problem: Problem) -> Self {
        Self { problem, samples: Self::DEFAULT_SAMPLES, seed: 0, threads: 0 }
    }

    /// Adds a derived number to the chain.
    #[must_use]
    pub fn with_derived(mut self, derived: Derived) -> Self {
        self.problem.derived.push(derived);
        self
    }

    /// What to tell the user before it runs: the parameters that it leaves out, as they have no effect.
    pub fn notes(&self) -> &[String] {
        &self.problem.notes
    }

    /// Adds black-hole binaries, with NANOGrav's prior unless the fit's own names them.
    #[must_use]
    pub fn with_binaries(mut self, wants_binaries: bool) -> Self {
        self.problem.wants_binaries = wants_binaries;
        self
    }

    /// Sets the least number of effective samples.
    pub fn with_samples(self, samples: usize) -> Result<Self, FitError> {
        let refusal =
            || FitError::Setting(format!("{samples} samples are not allowed: ask for 1 to {MOST_SAMPLES}"));
        (1..=MOST_SAMPLES).contains(&samples).then_some(Self { samples, ..self }).ok_or_else(refusal)
    }

    /// Sets the seed.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the threads, or with 0 one for each core. None outlives the run.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Samples the posterior. `progress` is called on this thread, and stops the fit by returning `false`.
    pub fn run(
        &self,
        engine: &dyn Engine,
        progress: impl FnMut(Progress) -> bool,
    ) -> Result<Posterior, FitError> {
        self.run_with(engine, None, progress)
    }

    /// The same with a term of the caller's own, which is called on this thread too.
    pub fn run_with(
        &self,
        engine: &dyn Engine,
        own: Option<&mut OwnLikelihood<'_>>,
        progress: impl FnMut(Progress) -> bool,
    ) -> Result<Posterior, FitError> {
        let solve = |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| {
            let shown = |(index, waves): (usize, &mut Result<Waves<'_>, NoSpectrum>)| {
                show(index, waves.as_mut().map_err(|reason| reason.clone())?);
                Ok(points[index].parameters)
            };
            Point::waves_of_each(points, engine).iter_mut().enumerate().map(shown).collect()
        };
        let Some(own) = own else { return self.run_keeping(engine, &solve, None, progress) };
        self.run_keeping(engine, &solve, Some(&mut |points, _| own(&points)), progress)
    }

    /// The same for a term that needs each point's spectrum, which is then worked out once for all the terms.
    #[doc(hidden)]
    pub fn run_keeping<Kept: Send>(
        &self,
        engine: &dyn Engine,
        solve: &Solve<'_, Kept>,
        mut own: Option<&mut OwnTerm<'_, Kept>>,
        mut progress: impl FnMut(Progress) -> bool,
    ) -> Result<Posterior, FitError> {
        let has_own = own.is_some();
        if self.problem.data.is_empty() && !has_own {
            return Err(FitError::Setting("no data are given: add a likelihood".into()));
        }
        let work = |pool: &ThreadPool| {
            let mut space = pool.install(|| Space::new(&self.problem, self.problem.wants_binaries))?;
            space.shear = Shear::of(&self.problem);
            if space.dimensions == 0 {
                return Err(FitError::Setting("no parameter varies in the prior: give one a range".into()));
            }
            self.require_room(&space)?;
            crate::scalar::require_few_histories(&space)?;
            pool.install(|| space.plan_the_sources(self.problem.reading()))?;
            let (handed_over_before, mut census) = (engine.handed_over(), Census::default());
            let mut last = Progress::default();
            let mut ln_likelihood = |positions: &[&[f64]], so_far: Progress| {
                last = so_far;
                if !progress(so_far) {
                    return Err(FitError::Interrupted);
                }
                let samples = pool.install(|| space.samples(positions))?;
                let evaluated = pool.install(|| evaluate_all(&space, solve, &samples))?;
                if so_far.evaluations < PRIOR_DRAWS {
                    let outcomes = positions.iter().zip(&evaluated);
                    outcomes.for_each(|(position, one)| census.count(position, one.no_spectrum.as_deref()));
                }
                match &mut own {
                    Some(own) => with_own_term(own, &space, &samples, evaluated),
                    None => Ok(evaluated.into_iter().map(|one| one.ln_l).collect()),
                }
            };
            let sampled =
                Sampler::new(space.dimensions, self.seed, pool, &mut ln_likelihood).run(self.samples)?;
            let handed_over = engine.handed_over() - handed_over_before;
            let tally = Tally { census, handed_over, has_own_likelihood: has_own, seed: self.seed };
            let at_the_end = Progress {
                evaluations: sampled.evaluations,
                effective_samples: sampled.effective_samples,
                ..last
            };
            Posterior::new(&space, engine, pool, sampled, &tally, &mut || progress(at_the_end))
        };
        let outcome =
            ThreadPoolBuilder::new().num_threads(self.threads).build_scoped(|thread| thread.run(), work);
        outcome.map_err(|cause| FitError::Threads(cause.to_string()))?
    }

    /// Refuses, before the work, a chain that is over the limits or that would not fit in memory.
    fn require_room(&self, space: &Space<'_>) -> Result<(), FitError> {
        // For each sample: its columns, its position while those are made, and its weights and row.
        const OTHER_FLOATS: usize = 3;
        let (samples, columns) = (self.samples, space.dimensions + space.chain_derived().len());
        let floats = COPIES * samples * (columns + space.dimensions + OTHER_FLOATS);
        let problem = if self.problem.derived.len() > MOST_DERIVED {
            format!(
                "{} derived quantities are over the limit of {MOST_DERIVED}: ask for fewer frequencies",
                self.problem.derived.len()
            )
        } else if samples * columns > MOST_IN_A_CHAIN {
            format!(
                "{samples} samples of {columns} columns are over the limit of {MOST_IN_A_CHAIN} values: ask for fewer"
            )
        } else if std::hint::black_box(Vec::<f64>::new()).try_reserve_exact(floats).is_err() {
            format!(
                "{samples} samples of {columns} columns need {} MB, which we cannot get: ask for fewer",
                (8 * floats) >> 20
            )
        } else {
            return Ok(());
        };
        Err(FitError::Setting(problem))
    }
}

/// The error is that of the first sample that fails, on any number of threads.
fn evaluate_all<Kept: Send>(
    space: &Space<'_>,
    solve: &Solve<'_, Kept>,
    samples: &[Sample],
) -> Result<Vec<Evaluated<Kept>>, FitError> {
    const TOGETHER: usize = 24;
    let found: Vec<_> =
        samples.par_chunks(TOGETHER).with_max_len(2).map(|samples| evaluate(space, solve, samples)).collect();
    let mut all = Vec::with_capacity(samples.len());
    for group in found {
        all.extend(group?);
    }
    Ok(all)
}

fn evaluate<Kept>(
    space: &Space<'_>,
    solve: &Solve<'_, Kept>,
    samples: &[Sample],
) -> Result<Vec<Evaluated<Kept>>, FitError> {
    let mut sums: Vec<Result<f64, Box<ObservationError>>> = samples.iter().map(|_| Ok(0.0)).collect();
    let points: Vec<&Point> = samples.iter().map(|sample| &sample.point).collect();
    let kept = solve(&points, &mut |index, waves| {
        let terms = space.terms.iter().map(|term| space.ln_likelihood(term, &samples[index].numbers, waves));
        sums[index] = terms.sum::<Result<f64, _>>().map_err(Box::new);
    });
    let mut all = Vec::with_capacity(samples.len());
    for ((kept, sum), point) in kept.into_iter().zip(sums).zip(points) {
        let failed = |cause: ObservationError| FitError::Likelihood { point: point.to_string(), cause };
        all.push(match (kept, sum) {
            (Ok(kept), Ok(ln_l)) => {
                Evaluated { ln_l, kept: ln_l.is_finite().then_some(kept), no_spectrum: None }
            }
            (Ok(_), Err(cause)) => return Err(failed(*cause)),
            (Err(reason), _) if reason.is_ruled_out() => {
                Evaluated { ln_l: f64::NEG_INFINITY, kept: None, no_spectrum: Some(reason.into()) }
            }
            (Err(reason @ NoSpectrum::NoInducedWaves { .. }), _) => {
                return Err(FitError::Setting(format!(
                    "at {point}: {reason}. A fit needs an answer at every point of its prior: narrow the prior in that way"
                )));
            }
            (Err(reason), _) => return Err(failed(reason.into())),
        });
    }
    Ok(all)
}

fn with_own_term<Kept>(
    own: &mut OwnTerm<'_, Kept>,
    space: &Space<'_>,
    samples: &[Sample],
    evaluated: Vec<Evaluated<Kept>>,
) -> Result<Vec<f64>, FitError> {
    let (mut ln_l, kept): (Vec<f64>, Vec<Option<Kept>>) =
        evaluated.into_iter().map(|one| (one.ln_l, one.kept)).unzip();
    let allowed: Vec<usize> = (0..samples.len()).filter(|&index| kept[index].is_some()).collect();
    if allowed.is_empty() {
        return Ok(ln_l);
    }
    let inputs = allowed.iter().map(|&index| &samples[index].numbers[..space.input_count]).collect();
    let terms = own(kept.into_iter().flatten().collect(), inputs).map_err(FitError::OwnLikelihood)?;
    if terms.len() != allowed.len() {
        return Err(FitError::Setting(format!(
            "your likelihood gave {} values for {} points: give one for each",
            terms.len(),
            allowed.len()
        )));
    }
    for (index, term) in allowed.into_iter().zip(terms) {
        if term.is_nan() || term == f64::INFINITY {
            let point = &samples[index].point;
            return Err(FitError::Setting(format!(
                "your likelihood gave {term} at {point}: give a number, or minus infinity to rule a point out"
            )));
        }
        ln_l[index] += term;
    }
    Ok(ln_l)
}
