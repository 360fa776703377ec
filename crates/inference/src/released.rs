//! Adapters that keep released names and folders working.

use crate::{Fit, FitError, PaperModel, Posterior, Prior, setup::DataRecord};
use sagenet_observations::Likelihood;
use std::sync::Arc;

/// The released name of [`Distribution`](crate::Distribution).
pub type Marginal = crate::Distribution;

/// What a map holds fixed.
pub type FixedPoint = sagenet_inflation::ModelSpec;

impl Fit {
    /// A fit of the paper's model to these data, with the seed 0 and a thread for each core.
    pub fn new(prior: Prior, likelihoods: Vec<Likelihood>) -> Result<Self, FitError> {
        let model = Arc::new(PaperModel::new(prior.extensions().clone()));
        Self::of(prior.distributions, model, likelihoods.iter().map(Likelihood::data_set).collect())
    }
}

impl Posterior {
    /// Names the engine, for the summary.
    #[must_use]
    pub fn with_engine_name(mut self, name: &str) -> Self {
        self.setup.engine_name = Some(name.into());
        self
    }
}

/// How the data of a `summary.json` are known, if it is from before they had identities.
impl DataRecord {
    /// Compact binaries belong to the model, and leave the data the same.
    pub(crate) fn name(&self) -> &str {
        self.likelihood.trim_end_matches(" with compact binaries")
    }

    /// That name with its files' checksums.
    pub(crate) fn older_identity(&self) -> String {
        let mut checksums: Vec<&str> = self.files.iter().map(|file| file.sha256.as_str()).collect();
        checksums.sort_unstable();
        format!("{} {}", self.name(), checksums.join(" "))
    }
}
