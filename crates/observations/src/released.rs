//! Adapters that keep released names working. Nothing else in this crate uses them.

use crate::{Bbn, Binaries, DataSet, Lvk, Mock, Neff, ObservationError, Pta, Source};
use sagenet_cosmology::Waves;
use std::sync::Arc;

/// One of the data sets of a fit. A clone shares the data.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is its type")]
pub enum Likelihood {
    Pta(Arc<Pta>),
    Lvk(Arc<Lvk>),
    Neff(Neff),
    Bbn(Bbn),
    Mock(Arc<Mock>),
}

impl Likelihood {
    /// ln L. Only pulsars see the binaries.
    pub fn ln_likelihood(
        &self,
        waves: &mut Waves<'_>,
        binaries: Option<Binaries>,
    ) -> Result<f64, ObservationError> {
        match self {
            Self::Pta(data) => Ok(Pta::ln_likelihood(data, waves, binaries)?),
            other => other.data_set().ln_likelihood(waves, &[]),
        }
    }

    /// The same data behind the trait.
    pub fn data_set(&self) -> Arc<dyn DataSet> {
        match self {
            Self::Pta(data) => data.clone(),
            Self::Lvk(data) => data.clone(),
            Self::Neff(data) => Arc::new(*data),
            Self::Bbn(data) => Arc::new(*data),
            Self::Mock(data) => data.clone(),
        }
    }

    /// A few words that say what it is.
    pub fn description(&self) -> String {
        self.data_set().description()
    }

    /// The files or arrays behind it.
    pub fn sources(&self) -> Vec<Source> {
        self.data_set().sources()
    }
}
