//! Adapters that keep released names working. Nothing else in this crate uses them.

use crate::{Bbn, Binaries, DataSet, Detector, Lvk, Mock, Neff, ObservationError, Provenance, Pta};
use sagenet_cosmology::{Engine, Extensions, Parameters, Point, Spectrum, Waves};
use std::sync::Arc;

/// The released name of [`Provenance`].
pub type Source = Provenance;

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
    pub fn sources(&self) -> Vec<Provenance> {
        self.data_set().sources()
    }
}

impl Mock {
    /// Injects `truth`. For ln L = 0 there, `engine` should be the one that the fit will use.
    pub fn new(
        detectors: Vec<Detector>,
        engine: &dyn Engine,
        truth: &Parameters,
        extensions: &Extensions,
    ) -> Result<Self, ObservationError> {
        let point = Point::of(*truth, extensions.clone());
        Self::of(detectors, &point.solved(engine)?, &mut point.waves(engine)?)
    }

    /// The injected point's parameters.
    pub fn truth(&self) -> &Parameters {
        &self.injected().point().parameters
    }

    /// Its tables and damping.
    pub fn extensions(&self) -> &Extensions {
        &self.injected().point().extensions
    }

    /// Its spectrum.
    pub fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }
}
