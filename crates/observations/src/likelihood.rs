//! Any of the likelihoods.

use crate::{Bbn, Binaries, Lvk, Measurement, Mock, Neff, ObservationError, Pta, Source};
use sagenet_cosmology::{Waves, internal::rounded};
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
            Self::Pta(data) => Ok(data.ln_likelihood(waves, binaries)?),
            Self::Lvk(data) => Ok(data.ln_likelihood(waves)?),
            Self::Neff(data) => Ok(data.ln_likelihood(waves)),
            Self::Bbn(data) => data.ln_likelihood(waves),
            Self::Mock(data) => Ok(data.ln_likelihood(waves)?),
        }
    }

    /// A few words that say what it is.
    pub fn description(&self) -> String {
        match self {
            Self::Pta(data) => data.description(),
            Self::Lvk(data) => format!("LVK ({} rows)", data.rows().len()),
            Self::Neff(data) => data.description(),
            Self::Bbn(_) => "BBN".into(),
            Self::Mock(data) => {
                let each = data.detectors().iter().map(|(one, snr)| {
                    format!("{} ({} yr, SNR {})", one.label(), one.years(), rounded(snr.with_foregrounds))
                });
                format!("mock {}", each.collect::<Vec<_>>().join(" and "))
            }
        }
    }

    /// What it measures. A fit refuses to count one of these twice.
    pub fn measurements(&self) -> Vec<Measurement> {
        let of_source =
            |source: &Source| Measurement::new(&source.sha256, &format!("the data in {}", source.name));
        match self {
            Self::Pta(_) => vec![Measurement::new("pulsars", "the pulsars, which the timing arrays share,")],
            Self::Lvk(data) => {
                let rows = Source::of_numbers("one LVK spectrum", data.rows().as_flattened());
                let files = data.sources.iter().filter(|source| source.sha256 != rows.sha256);
                files.chain([&rows]).map(of_source).collect()
            }
            Self::Neff(data) => vec![Measurement::new(&data.description(), &data.description())],
            Self::Bbn(_) => vec![Measurement::new("BBN", "BBN")],
            Self::Mock(data) => data.detectors().iter().map(|one| one.0.measurement()).collect(),
        }
    }

    /// The files or arrays behind it.
    pub fn sources(&self) -> Vec<Source> {
        match self {
            Self::Pta(data) => data.sources.clone(),
            Self::Lvk(data) => data.sources.clone(),
            Self::Mock(data) => {
                data.detectors().iter().filter_map(|detector| detector.0.source.clone()).collect()
            }
            Self::Neff(_) | Self::Bbn(_) => Vec::new(),
        }
    }
}
