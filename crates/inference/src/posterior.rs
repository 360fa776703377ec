//! The result of a fit.

use crate::{
    Column, FitError, ScalarShares, bands,
    columns::columns,
    excluded::{Census, Excluded},
    remembered::Remembered,
    rows::{ChainRow, SolvedRows},
    sampler::{PRIOR_DRAWS, Progress, Sampled},
    scene::Scene,
    setup::Setup,
    space::Space,
    without_waves,
};
use rayon::ThreadPool;
use sagenet_cosmology::{Engine, NoSpectrum, Summary};
use serde::{Deserialize, Serialize};

/// What is known of a run beside its samples.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) census: Census,
    pub(crate) remembered: Remembered,
    pub(crate) handed_over: usize,
    pub(crate) has_own_likelihood: bool,
    pub(crate) seed: u64,
}

impl Tally {
    /// Whether it needs the outcomes of the positions that come next.
    pub(crate) fn is_watching(&self, so_far: Progress) -> bool {
        so_far.evaluations < PRIOR_DRAWS || so_far.is_weighing && self.remembered.has_room()
    }

    /// Whether a result may rest on the positions that come next. The others only guide the search.
    pub(crate) fn keeps_summaries(&self, so_far: Progress) -> bool {
        so_far.is_weighing || so_far.evaluations < PRIOR_DRAWS && self.census.has_room()
    }

    pub(crate) fn note(&mut self, so_far: Progress, position: &[f64], outcome: &Result<Summary, NoSpectrum>) {
        if let Ok(summary) = outcome
            && self.keeps_summaries(so_far)
        {
            self.remembered.add(position, summary);
        }
        if !so_far.is_weighing {
            self.census.count(position, outcome.as_ref().err());
        }
    }
}

/// A posterior with its evidence. It displays as a summary that fits a screen.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Posterior {
    pub(crate) setup: Setup,
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<ChainRow>,
    pub(crate) ln_z: f64,
    pub(crate) ln_z_error: f64,
    /// Or why there is none.
    pub(crate) ln_z_binaries_alone: Result<f64, String>,
    pub(crate) best_ln_likelihood: f64,
    pub(crate) saturated_share: f64,
    pub(crate) scalar_shares: Option<ScalarShares>,
    pub(crate) excluded: Vec<Excluded>,
    pub(crate) effective_samples: f64,
    pub(crate) evaluations: usize,
    pub(crate) handed_over: usize,
    pub(crate) has_converged: bool,
    pub(crate) scene: Scene,
    pub(crate) lacks: Vec<String>,
}

impl Posterior {
    pub(crate) fn new(
        [space, search]: [&Space<'_>; 2],
        engine: &dyn Engine,
        pool: &ThreadPool,
        mut sampled: Sampled,
        tally: &Tally,
        go_on: &mut dyn FnMut() -> bool,
    ) -> Result<Self, FitError> {
        if sampled.weights.is_empty() {
            return Err(FitError::NoDrawFits { draws: sampled.evaluations });
        }
        let &Tally { ref census, handed_over, has_own_likelihood, seed, .. } = tally;
        let mut solved = SolvedRows::new([space, search], engine, pool, &sampled, tally, go_on)?;
        sampled.ln_l = Vec::new();
        let alone = || {
            if has_own_likelihood {
                Err("your own likelihood has no answer without waves".into())
            } else {
                without_waves::ln_z(space, pool, seed)
            }
        };
        let unconverged = sampled.not_converged.take().map(|reason| {
            format!("the fit has not converged: {reason}. Narrow the prior, or fix some parameters")
        });
        let mut posterior = pool.install(|| Self {
            setup: Setup::new(space, &solved, has_own_likelihood, seed),
            ln_z: sampled.ln_z,
            ln_z_error: sampled.ln_z_error,
            ln_z_binaries_alone: alone(),
            best_ln_likelihood: sampled.best.0,
            saturated_share: solved.saturated_share(),
            scalar_shares: solved.scalar_shares(),
            excluded: census.shares(),
            effective_samples: sampled.effective_samples,
            evaluations: sampled.evaluations,
            handed_over,
            has_converged: unconverged.is_none(),
            lacks: Vec::new(),
            scene: bands::scene(space, engine, &solved.drawn, &solved.best_sample),
            columns: columns(space, sampled, &mut solved, &census.allowed),
            rows: solved.rows,
        });
        let failures = posterior.excluded.iter().filter_map(|one| one.warning.clone());
        posterior.setup.warnings.splice(..0, unconverged.into_iter().chain(failures));
        go_on().then_some(posterior).ok_or(FitError::Interrupted)
    }

    /// The whole of it, for another process of the same release.
    #[doc(hidden)]
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_stdvec(self).unwrap_or_default()
    }

    /// What [`to_bytes`](Self::to_bytes) gave.
    #[doc(hidden)]
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }

    /// The sampled parameters, and then the derived ones.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// All that sets the samples' spectra, by name: a value for each sample, or one for all where it is fixed.
    pub fn inputs(&self) -> Vec<(&str, &[f64])> {
        let fixed = self.setup.fixed.iter().map(|(name, value)| (name.as_str(), std::slice::from_ref(value)));
        let sampled = self.columns.iter().filter(|column| column.sets_the_point);
        fixed.chain(sampled.map(|column| (column.name.as_str(), &column.samples[..]))).collect()
    }

    fn of_each_sample(&self, value: fn(&ChainRow) -> f64) -> Vec<f64> {
        ChainRow::expanded(&self.rows, self.rows.iter().map(value))
    }

    /// ln L of each sample.
    pub fn ln_likelihoods(&self) -> Vec<f64> {
        self.of_each_sample(|row| row.ln_likelihood)
    }

    /// ln L plus ln of the prior's density for each sample. That leaves out constant factors, so a flat prior adds 0.
    pub fn ln_posteriors(&self) -> Vec<f64> {
        self.of_each_sample(|row| row.ln_posterior)
    }

    /// The logarithm of the evidence.
    pub fn ln_z(&self) -> f64 {
        self.ln_z
    }

    /// Its standard error.
    pub fn ln_z_error(&self) -> f64 {
        self.ln_z_error
    }

    /// ln of the Bayes factor against astrophysics alone, if the data hold pulsars or compact binaries.
    pub fn ln_bayes_factor(&self) -> Option<f64> {
        self.ln_z_binaries_alone.as_ref().ok().map(|alone| self.ln_z() - alone)
    }

    /// The fraction of the posterior whose primordial power reaches 1. Its spectrum ends there, unless that is ignored.
    pub fn saturated_share(&self) -> f64 {
        self.saturated_share
    }

    /// With a scalar power, the fractions of the posterior where it makes too many black holes, or passes 1.
    pub fn scalar_shares(&self) -> Option<ScalarShares> {
        self.scalar_shares
    }

    /// Each reason for which points have no spectrum and so a likelihood of zero, with its share of the prior.
    pub fn excluded(&self) -> impl Iterator<Item = (&str, f64)> {
        self.excluded.iter().map(|one| (one.reason.as_str(), one.share))
    }

    /// What the samples are worth, as independent ones.
    pub fn effective_samples(&self) -> f64 {
        self.effective_samples
    }

    /// How many likelihoods it took.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// How many of those points an emulator handed to the solver.
    pub fn handed_over(&self) -> usize {
        self.handed_over
    }

    /// Whether the sampler's own checks passed.
    pub fn has_converged(&self) -> bool {
        self.has_converged
    }

    /// What the user must know before trusting it, such as that it has not converged.
    pub fn warnings(&self) -> Vec<String> {
        self.setup.warnings.clone()
    }
}
