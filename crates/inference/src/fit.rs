//! A prior, a model, data and an engine, handed to the sampler.

use crate::{
    Derived, Distributions, FitError, Model, OwnError, Point, Posterior, Progress,
    evaluation::{Evaluate, Evaluator, Observer, OwnTerm, Solve, solve_with},
    posterior::Tally,
    problem::Problem,
    sampler::{COPIES, DEFAULT_SAMPLES, Sampler},
    shear::Shear,
    space::Space,
};
use rayon::{ThreadPool, ThreadPoolBuilder};
use sagenet_cosmology::{Engine, Parameters, Sources, Summary, Waves};
use sagenet_observations::DataSet;
use std::sync::Arc;

const MOST_SAMPLES: usize = 1_000_000;
const MOST_DERIVED: usize = 500;
/// The samples times the columns.
const MOST_IN_A_CHAIN: usize = 50_000_000;

/// A caller's own term of ln L, for many points at once. It sees only points that the data allow.
pub type OwnLikelihood<'a> = dyn FnMut(&[Parameters]) -> Result<Vec<f64>, OwnError> + 'a;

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
        let solve =
            |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| solve_with(engine, points, show);
        let Some(own) = own else { return self.run_keeping(engine, &solve, None, progress) };
        self.run_keeping(engine, &solve, Some(&mut |points, _| own(&points)), progress)
    }

    /// The same for a term that needs each point's spectrum, which is then worked out once for all the terms.
    #[doc(hidden)]
    pub fn run_keeping<Kept: Send>(
        &self,
        engine: &dyn Engine,
        solve: &Solve<'_, Kept>,
        own: Option<&mut OwnTerm<'_, Kept>>,
        mut progress: impl FnMut(Progress) -> bool,
    ) -> Result<Posterior, FitError> {
        let mut evaluator = Evaluator { solve, own };
        let has_own = evaluator.has_own_term();
        if self.problem.data.is_empty() && !has_own {
            return Err(FitError::Setting("no data are given: add a likelihood".into()));
        }
        self.in_a_pool(|pool| {
            let space = pool.install(|| self.space())?;
            self.require_room(&space)?;
            // A caller's own term may read anything, to any precision.
            let quicker = self.problem.for_a_search().filter(|_| !has_own);
            let search = space.of(quicker.as_ref().unwrap_or(&self.problem));
            let handed_over_before = engine.handed_over();
            let mut tally = Tally { has_own_likelihood: has_own, seed: self.seed, ..Tally::default() };
            let mut last = Progress::default();
            let mut ln_likelihood = |positions: &[&[f64]], so_far: Progress| {
                last = so_far;
                if !progress(so_far) {
                    return Err(FitError::Interrupted);
                }
                let space = if tally.keeps_summaries(so_far) { &space } else { &search };
                let is_watching = tally.is_watching(so_far);
                let mut note =
                    |position: &[f64], outcome: &Result<Summary, _>| tally.note(so_far, position, outcome);
                let observer = is_watching.then_some(&mut note as &mut Observer<'_>);
                evaluator.ln_likelihoods(pool, space, positions, observer)
            };
            let sampled =
                Sampler::new(space.dimensions, self.seed, pool, &mut ln_likelihood).run(self.samples)?;
            tally.handed_over = engine.handed_over() - handed_over_before;
            let at_the_end = Progress {
                evaluations: sampled.evaluations,
                effective_samples: sampled.effective_samples,
                ..last
            };
            Posterior::new([&space, &search], engine, pool, sampled, &tally, &mut || progress(at_the_end))
        })
    }

    /// The cube that it samples.
    pub(crate) fn space(&self) -> Result<Space<'_>, FitError> {
        let mut space = Space::new(&self.problem, self.problem.wants_binaries)?;
        space.shear = Shear::of(&self.problem);
        if space.dimensions == 0 {
            return Err(FitError::Setting("no parameter varies in the prior: give one a range".into()));
        }
        crate::scalar::require_few_histories(&space)?;
        space.plan_the_sources(self.problem.reading())?;
        Ok(space)
    }

    /// Does work on its threads, none of which outlives that.
    pub(crate) fn in_a_pool<T>(
        &self,
        work: impl FnOnce(&ThreadPool) -> Result<T, FitError>,
    ) -> Result<T, FitError> {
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
