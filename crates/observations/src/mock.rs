//! Data that detectors would take, without noise.

use crate::{
    Citation, DataSet, Detector, Injection, Measurement, Network, ObservationError, Overlay, Snr, Source,
    data_set::span_of,
    moments::{Band, Bins, Row},
    snr::BIN_WIDTH,
};
use sagenet_cosmology::{
    Engine, Extensions, NoSpectrum, Parameter, Parameters, Spectrum, Waves, internal::rounded,
};
use std::f64::consts::LN_10;

/// ln L = -(n T / 2) Int ((Omega - Omega_true) / Omega_n)^2 df, summed over detectors. The foregrounds and
/// Omega_true are in Omega_n, as [`Detector::noise_with`] adds them.
#[derive(Debug)]
pub struct Mock {
    truth: Parameters,
    extensions: Extensions,
    spectrum: Spectrum,
    detectors: Vec<(Detector, Snr)>,
    bands: Vec<Band>,
    bins: Bins,
    /// ln L without any waves.
    null: f64,
}

impl Mock {
    /// Injects `truth`. For ln L = 0 there, `engine` should be the one that the fit will use.
    pub fn new(
        detectors: Vec<Detector>,
        engine: &dyn Engine,
        truth: &Parameters,
        extensions: &Extensions,
    ) -> Result<Self, ObservationError> {
        if detectors.is_empty() {
            return Err(ObservationError::Setting(
                "mock data need a detector: name one, such as lisa".into(),
            ));
        }
        Measurement::require_distinct(detectors.iter().map(Detector::measurement))?;
        let (network, mut waves, spectrum) = (
            Network::new(detectors),
            engine.waves(truth, extensions)?,
            engine.spectrum_with(truth, extensions)?,
        );
        let (snr, bins, cutoff) =
            (network.snr(&mut waves)?, network.bins.clone(), waves.summary().log10_f_max);
        let signal = bins.fit(&mut waves)?;
        let band = |detector: &Detector| {
            let cells = detector.cells(Some(cutoff), |cell| {
                detector.foregrounds((cell.middle() * LN_10).exp()) + signal.at(cell)
            });
            Band::new(
                BIN_WIDTH,
                cells.into_iter().map(|cell| Row { estimate: signal.at(&cell), ..cell }).collect(),
            )
        };
        let bands: Vec<Band> = network.detectors().iter().map(band).collect();
        let null =
            bands.iter().flat_map(Band::rows).map(|row| -0.5 * row.weight * row.estimate.powi(2)).sum();
        Ok(Self {
            truth: *truth,
            extensions: extensions.clone(),
            spectrum,
            detectors: network.detectors().iter().cloned().zip(snr).collect(),
            bands,
            bins,
            null,
        })
    }

    /// The injected point.
    pub fn truth(&self) -> &Parameters {
        &self.truth
    }

    /// Its tables and damping.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// Its spectrum.
    pub fn spectrum(&self) -> &Spectrum {
        &self.spectrum
    }

    /// Each detector, with the injected signal's SNR in it.
    pub fn detectors(&self) -> &[(Detector, Snr)] {
        &self.detectors
    }

    /// ln L.
    pub fn ln_likelihood(&self, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
        let spectrum = self.bins.fit(waves)?;
        Ok(self
            .bands
            .iter()
            .map(|band| band.sums(&spectrum))
            .fold(self.null, |sum, [with_data, squares]| sum + with_data - 0.5 * squares))
    }
}

impl DataSet for Mock {
    fn description(&self) -> String {
        let each = self.detectors.iter().map(|(one, snr)| {
            let unusual: String = one.unusual_foregrounds().map(|words| format!(", {words}")).collect();
            format!("{} ({} yr, SNR {}{unusual})", one.label(), one.years(), rounded(snr.with_foregrounds))
        });
        format!("mock {}", each.collect::<Vec<_>>().join(" and "))
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(Self::ln_likelihood(self, waves)?)
    }

    fn sources(&self) -> Vec<Source> {
        self.detectors.iter().filter_map(|one| one.0.source.clone()).collect()
    }

    fn citations(&self) -> Vec<Citation> {
        vec![Citation::new("the sensitivity curves", "Thrane and Romano 2013, PRD 88, 124032")]
    }

    fn measurements(&self) -> Vec<Measurement> {
        self.detectors.iter().map(|one| one.0.measurement()).collect()
    }

    fn overlay(&self) -> Overlay {
        let detectors: Vec<Detector> = self.detectors.iter().map(|one| one.0.clone()).collect();
        let (caption, curves) = Detector::curves(&detectors, Detector::DETECTION_SNR);
        let span = span_of(detectors.iter().flat_map(|one| one.band_hz().map(f64::log10)));
        Overlay { span, caption, curves, ..Overlay::default() }
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }

    fn injection(&self) -> Option<Injection<'_>> {
        Some(Injection { parameters: &self.truth, extensions: &self.extensions, spectrum: &self.spectrum })
    }
}
