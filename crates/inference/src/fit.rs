//! A prior, data and an engine, handed to the sampler.

use crate::{FitError, Marginal, Posterior, Prior, Progress, prior::BinariesPrior, sampler::Sampler};
use rayon::{ThreadPool, ThreadPoolBuilder, prelude::*};
use sagenet_cosmology::{Engine, NoSpectrum, Parameters, Waves};
use sagenet_observations::{Binaries, Likelihood, Measurement, ObservationError};
use std::error::Error;

const MOST_SAMPLES: usize = 1_000_000;

/// A caller's own term of ln L, for many points at once. It sees only points that the data allow.
pub type OwnLikelihood<'a> = dyn FnMut(&[Parameters]) -> Result<Vec<f64>, Box<dyn Error + Send + Sync>> + 'a;

/// The same from what was kept of each point.
pub(crate) type OwnTerm<'a, Kept> =
    dyn FnMut(Vec<Kept>) -> Result<Vec<f64>, Box<dyn Error + Send + Sync>> + 'a;

/// Solves a point, shows its waves to the function, and returns what is to be kept of it.
pub(crate) type Solve<'a, Kept> =
    dyn Fn(&Parameters, &mut dyn FnMut(&mut Waves<'_>)) -> Result<Kept, NoSpectrum> + Sync + 'a;

/// A point's ln L from the data, and what was kept of it if they allow it.
type Evaluated<Kept> = (f64, Option<Kept>);

/// A fit, ready to run. One seed gives one result on any number of threads.
#[derive(Clone, Debug)]
pub struct Fit {
    pub(crate) prior: Prior,
    pub(crate) likelihoods: Vec<Likelihood>,
    notes: Vec<String>,
    wants_binaries: bool,
    samples: usize,
    pub(crate) seed: u64,
    threads: usize,
}

/// The map from the unit cube to a point and its binaries.
pub(crate) struct Space<'a> {
    prior: &'a Prior,
    pub(crate) binaries: Option<BinariesPrior>,
    /// The cube's axis for each of the prior's marginals and then the binaries', if it varies.
    axes: Vec<Option<usize>>,
}

impl<'a> Space<'a> {
    fn new(prior: &'a Prior, binaries: Option<BinariesPrior>) -> Self {
        let marginals = prior
            .marginals()
            .map(|(_, marginal)| marginal)
            .chain(binaries.iter().flat_map(|prior| prior.marginals));
        let mut axes = 0..;
        Self {
            prior,
            binaries,
            axes: marginals
                .map(|marginal: Marginal| marginal.varies().then(|| axes.next()).flatten())
                .collect(),
        }
    }

    /// ln of the prior's density there, without its constant factor.
    pub(crate) fn ln_prior(&self, position: &[f64]) -> f64 {
        let of_binaries = self.binaries.iter().flat_map(|prior| prior.marginals);
        let marginals = self.prior.marginals().map(|entry| entry.1).chain(of_binaries);
        marginals
            .filter(Marginal::varies)
            .zip(position)
            .map(|(one, &level)| one.ln_density(one.quantile(level)))
            .sum()
    }

    pub(crate) fn at(&self, position: &[f64]) -> Result<(Parameters, Option<Binaries>), FitError> {
        let share = |index: usize| self.axes[index].map_or(0.5, |axis| position[axis]);
        let binaries = self
            .binaries
            .and_then(|prior| prior.at([2, 1].map(|from_end| share(self.axes.len() - from_end))));
        Ok((self.prior.point_at(share).map_err(|error| FitError::Setting(error.to_string()))?, binaries))
    }
}

impl Fit {
    /// The effective samples of a fit, unless it is told otherwise.
    pub const DEFAULT_SAMPLES: usize = 6000;

    /// A fit to these data, with the seed 0 and a thread for each core.
    pub fn new(prior: Prior, likelihoods: Vec<Likelihood>) -> Result<Self, FitError> {
        Measurement::require_distinct(likelihoods.iter().flat_map(|one| one.data_set().measurements()))
            .map_err(|error| FitError::Setting(error.to_string()))?;
        let (prior, notes) = prior.without_idle_ranges();
        Ok(Self {
            prior,
            notes,
            likelihoods,
            wants_binaries: false,
            samples: Self::DEFAULT_SAMPLES,
            seed: 0,
            threads: 0,
        })
    }

    /// What to tell the user before it runs: the parameters that it leaves out, as they have no effect.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds black-hole binaries, with NANOGrav's prior unless the fit's own names them.
    #[must_use]
    pub fn with_binaries(self, wants_binaries: bool) -> Self {
        Self { wants_binaries, ..self }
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
        let solve = |point: &Parameters, show: &mut dyn FnMut(&mut Waves<'_>)| {
            show(&mut engine.waves(point, self.prior.extensions())?);
            Ok(*point)
        };
        let mut own = own.map(|own| move |points: Vec<Parameters>| own(&points));
        self.run_keeping(engine, &solve, own.as_mut().map(|own| own as _), progress)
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
        let space = Space::new(&self.prior, self.prior.binaries(self.wants_binaries)?);
        let (dimensions, has_own) = (space.axes.iter().flatten().count(), own.is_some());
        let refusal = match () {
            () if self.likelihoods.is_empty() && !has_own => Some("no data are given: add a likelihood"),
            () if dimensions == 0 => Some("no parameter varies in the prior: give one a range"),
            () if space.binaries.is_some() && self.pta().is_none() => {
                Some("only pulsars see the binaries: add a PTA, or leave them out")
            }
            () => None,
        };
        refusal.map_or(Ok(()), |problem| Err(FitError::Setting(problem.into())))?;

        let work = |pool: &ThreadPool| {
            let handed_over_before = engine.handed_over();
            let mut ln_likelihood = |positions: &[&[f64]], so_far: Progress| {
                if !progress(so_far) {
                    return Err(FitError::Interrupted);
                }
                let found: Vec<_> = pool.install(|| {
                    positions
                        .par_iter()
                        .with_max_len(64)
                        .map(|position| self.evaluate(solve, &space, position).map_err(Box::new))
                        .collect()
                });
                let found = found.into_iter().collect::<Result<Vec<_>, _>>().map_err(|error| *error)?;
                match &mut own {
                    Some(own) => with_own_term(own, &space, positions, found),
                    None => Ok(found.into_iter().map(|one| one.0).collect()),
                }
            };
            let sampled = Sampler::new(dimensions, self.seed, pool, &mut ln_likelihood).run(self.samples)?;
            let handed_over = engine.handed_over() - handed_over_before;
            pool.install(|| Posterior::new(self, engine, &space, &sampled, handed_over, has_own))
        };
        let outcome =
            ThreadPoolBuilder::new().num_threads(self.threads).build_scoped(|thread| thread.run(), work);
        outcome.map_err(|cause| FitError::Threads(cause.to_string()))?
    }

    pub(crate) fn pta(&self) -> Option<&sagenet_observations::Pta> {
        self.likelihoods
            .iter()
            .find_map(|one| if let Likelihood::Pta(data) = one { Some(&**data) } else { None })
    }

    pub(crate) fn mock(&self) -> Option<&sagenet_observations::Mock> {
        self.likelihoods
            .iter()
            .find_map(|one| if let Likelihood::Mock(data) = one { Some(&**data) } else { None })
    }

    fn evaluate<Kept>(
        &self,
        solve: &Solve<'_, Kept>,
        space: &Space<'_>,
        position: &[f64],
    ) -> Result<Evaluated<Kept>, FitError> {
        let (point, binaries) = space.at(position)?;
        let mut sum = Ok(0.0);
        let kept = solve(&point, &mut |waves| {
            sum =
                self.likelihoods.iter().map(|one| one.ln_likelihood(waves, binaries)).sum::<Result<f64, _>>();
        });
        let failed = |cause: ObservationError| FitError::Likelihood { point: point.to_string(), cause };
        match kept {
            Ok(kept) => sum.map(|ln_l| (ln_l, ln_l.is_finite().then_some(kept))).map_err(failed),
            Err(reason) if reason.is_ruled_out() => Ok((f64::NEG_INFINITY, None)),
            Err(reason) => Err(failed(reason.into())),
        }
    }
}

fn with_own_term<Kept>(
    own: &mut OwnTerm<'_, Kept>,
    space: &Space<'_>,
    positions: &[&[f64]],
    evaluated: Vec<Evaluated<Kept>>,
) -> Result<Vec<f64>, FitError> {
    let (mut ln_l, kept): (Vec<f64>, Vec<Option<Kept>>) = evaluated.into_iter().unzip();
    let allowed: Vec<usize> = (0..positions.len()).filter(|&index| kept[index].is_some()).collect();
    if allowed.is_empty() {
        return Ok(ln_l);
    }
    let terms = own(kept.into_iter().flatten().collect()).map_err(FitError::OwnLikelihood)?;
    if terms.len() != allowed.len() {
        return Err(FitError::Setting(format!(
            "your likelihood gave {} values for {} points: give one for each",
            terms.len(),
            allowed.len()
        )));
    }
    for (index, term) in allowed.into_iter().zip(terms) {
        if term.is_nan() || term == f64::INFINITY {
            let point = space.at(positions[index])?.0;
            return Err(FitError::Setting(format!(
                "your likelihood gave {term} at {point}: give a number, or minus infinity to rule a point out"
            )));
        }
        ln_l[index] += term;
    }
    Ok(ln_l)
}
