//! How loud a spectrum is in each detector.

use crate::{
    Detector, Reading,
    detectors::BIN_WIDTH,
    moments::{Band, Bins},
    unknowns::JointBands,
};
use sagenet_cosmology::{NoSpectrum, Waves, constants::H100_PER_SECOND};
use std::f64::consts::{LN_10, PI};

/// h_c = (H0 / pi f) sqrt(3 Omega_GW / 2), from h^2 Omega_GW at a frequency in Hz.
pub fn characteristic_strain(hertz: f64, h2_omega_gw: f64) -> f64 {
    H100_PER_SECOND / (PI * hertz) * (1.5 * h2_omega_gw).sqrt()
}

/// A signal-to-noise ratio. For a search for B modes all three are the same, as its error on r holds the foregrounds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snr {
    /// Against the detector's own noise.
    pub without_foregrounds: f64,
    /// With the foregrounds added to each channel's noise.
    pub with_foregrounds: f64,
    /// The same when the amplitudes of the noise and of the foregrounds are unknown. This is the one to quote.
    pub marginalised: f64,
}

/// One of the three numbers in an [`Snr`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is a field of `Snr`")]
pub enum SnrKind {
    WithoutForegrounds,
    WithForegrounds,
    #[default]
    Marginalised,
}

impl SnrKind {
    /// All three.
    pub const ALL: &[Self] = &[Self::WithoutForegrounds, Self::WithForegrounds, Self::Marginalised];

    /// Its key in output.
    pub fn key(self) -> &'static str {
        ["snr", "snr_with_foregrounds", "snr_marginalised"][self as usize]
    }

    /// What it takes for granted, in words.
    pub fn convention(self) -> &'static str {
        [
            "known noise, no foregrounds",
            "known noise and foregrounds",
            "marginalised over noise and foregrounds",
        ][self as usize]
    }

    /// That number.
    pub fn of(self, snr: &Snr) -> f64 {
        [snr.without_foregrounds, snr.with_foregrounds, snr.marginalised][self as usize]
    }
}

/// Detectors that share their frequencies. Setting one up takes milliseconds, so keep it for many points.
#[derive(Debug)]
pub struct Network {
    detectors: Vec<Detector>,
    /// Without and with the foregrounds.
    bands: Vec<(Band, JointBands)>,
    pub(crate) bins: Bins,
}

impl Network {
    /// Prepares these detectors' integrals.
    pub fn new(detectors: Vec<Detector>) -> Self {
        let bands = |detector: &Detector| {
            let cells = detector.cells(&[], |cell| detector.foregrounds((cell.middle() * LN_10).exp()));
            (
                Band::new(BIN_WIDTH, detector.cells(&[], |_| 0.0)),
                JointBands::new(vec![(detector, cells)], true),
            )
        };
        let bands: Vec<_> = detectors.iter().map(bands).collect();
        Self { bins: Bins::of(BIN_WIDTH, bands.iter().map(|bands| &bands.0)), detectors, bands }
    }

    /// The detectors.
    pub fn detectors(&self) -> &[Detector] {
        &self.detectors
    }

    /// What they read of a point.
    pub fn reading(&self) -> Reading {
        Reading {
            tensor_power: self.detectors.iter().any(|one| one.experiment().is_some()),
            ..self.bins.reading()
        }
    }

    /// The SNR in each, in their order.
    pub fn snr(&self, waves: &mut Waves<'_>) -> Result<Vec<Snr>, NoSpectrum> {
        let spectrum = self.bins.fit(waves)?;
        let snr = |(detector, (bare, with_foregrounds)): (&Detector, &(Band, JointBands))| {
            if let Some(experiment) = detector.experiment() {
                let snr = experiment.snr(&experiment.tensors(waves));
                return Ok(Snr { without_foregrounds: snr, with_foregrounds: snr, marginalised: snr });
            }
            let misfit = with_foregrounds.misfit(&spectrum)?;
            Ok(Snr {
                without_foregrounds: bare.sums(&spectrum)?.squares.sqrt(),
                with_foregrounds: misfit.known.sqrt(),
                marginalised: misfit.marginalised.max(0.0).sqrt(),
            })
        };
        self.detectors.iter().zip(&self.bands).map(snr).collect()
    }
}
