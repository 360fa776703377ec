//! A noise curve given as rows, and what its numbers mean.

use super::{omega_of_psd, pairs};
use crate::Lvk;
use sagenet_cosmology::internal::{interval_of, rounded};

/// What a noise file's second column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoiseKind {
    /// A one-sided strain PSD, in 1/Hz.
    Psd,
    /// Its square root.
    Asd,
    /// Omega_n as h^2 Omega.
    H2Omega,
    /// Omega_n for H0 = 67.9 km/s/Mpc.
    Omega,
    /// sqrt(f PSD).
    CharacteristicStrain,
}

impl NoiseKind {
    pub(super) fn is_strain(self) -> bool {
        !matches!(self, Self::H2Omega | Self::Omega)
    }
}

/// Whose strain it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Geometry {
    /// One channel, already divided by its response to the sky.
    SkyAveraged,
    /// One L-shaped interferometer's own.
    OneL,
    /// That of each of two, at LIGO's sites.
    HanfordAndLivingston,
}

/// The mean over the sky of one L's squared response to each polarisation.
const L_RESPONSE: f64 = 0.2;

/// Noise that is straight in log-log between rows.
#[derive(Debug)]
pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    /// log10 of the strain PSD that gives it.
    log10_psd: Vec<f64>,
    pub(super) kind: NoiseKind,
    pub(super) geometry: Geometry,
}

impl Curve {
    pub(super) fn new(hertz: &[f64], noise: &[f64], kind: NoiseKind, geometry: Geometry) -> Self {
        let psd = |(&f, &noise): (&f64, &f64)| match kind {
            NoiseKind::Psd => noise,
            NoiseKind::Asd => noise * noise,
            NoiseKind::CharacteristicStrain => noise * noise / f,
            NoiseKind::H2Omega => noise / omega_of_psd(f, 1.0),
            NoiseKind::Omega => noise * (Lvk::DEFAULT_REFERENCE_H0 / 100.0).powi(2) / omega_of_psd(f, 1.0),
        };
        let log10_psd = hertz.iter().zip(noise).map(psd).map(f64::log10).collect();
        Self { log10_f: hertz.iter().map(|f| f.log10()).collect(), log10_psd, kind, geometry }
    }

    pub(super) fn psd(&self, f: f64) -> f64 {
        let (x, y, row) = (&self.log10_f, &self.log10_psd, interval_of(&self.log10_f, f.log10()));
        10f64.powf(y[row] + (y[row + 1] - y[row]) * (f.log10() - x[row]) / (x[row + 1] - x[row]))
    }

    /// Omega_n when each channel also sees `background`.
    pub(super) fn noise(&self, f: f64, background: f64) -> f64 {
        let psd = self.psd(f);
        match self.geometry {
            Geometry::SkyAveraged => omega_of_psd(f, psd) + background,
            Geometry::OneL => omega_of_psd(f, psd / L_RESPONSE) + background,
            Geometry::HanfordAndLivingston => pairs::A_PLUS.noise_of([psd; 2], f, background),
        }
    }

    /// Each row's frequency in Hz and PSD.
    fn rows(&self) -> impl Iterator<Item = (f64, f64)> {
        self.log10_f.iter().zip(&self.log10_psd).map(|(&f, &psd)| (10f64.powf(f), 10f64.powf(psd)))
    }

    /// Whether its PSD is least between 5 Hz and 10 kHz, or is given only above 0.1 Hz and into that band.
    pub(super) fn is_on_the_ground(&self) -> bool {
        let best = self.rows().min_by(|left, right| left.1.total_cmp(&right.1)).map_or(0.0, |row| row.0);
        let spans_it = (-1.0..2.0).contains(&self.log10_f[0]) && self.log10_f[self.log10_f.len() - 1] > 2.5;
        (5.0..1e4).contains(&best) || spans_it
    }

    /// Why no detector has this noise, if none has. The limits lie decades beyond every design, and a PSD
    /// that is taken for an ASD, or the reverse, lies beyond them.
    pub(super) fn impossibility(&self) -> Option<String> {
        const LEAST_H2_OMEGA: f64 = 2e-20;
        const MOST_H2_OMEGA: f64 = 1e6;
        const MOST_STRAIN: f64 = 1e-11;
        // Designs for higher frequencies are far noisier.
        const HIGH_FREQUENCY_HZ: f64 = 1e3;
        let omega = self.rows().map(|(f, psd)| omega_of_psd(f, psd)).fold(f64::INFINITY, f64::min);
        let strain = self.rows().map(|(f, psd)| (f * psd).sqrt()).fold(f64::INFINITY, f64::min);
        let is_deaf =
            (omega > MOST_H2_OMEGA || strain > MOST_STRAIN) && self.log10_f[0] < HIGH_FREQUENCY_HZ.log10();
        let verdict = if is_deaf { "noisy" } else { "quiet" };
        (is_deaf || omega < LEAST_H2_OMEGA).then(|| {
            let [strain, omega] = [strain, omega].map(rounded);
            format!("read so, its least noise is h_c = {strain} or h^2 Omega = {omega}, and no detector is so {verdict}")
        })
    }

    pub(super) fn in_words(&self) -> &'static str {
        match self.geometry {
            _ if !self.kind.is_strain() => "the noise of one channel",
            Geometry::SkyAveraged => "one sky-averaged channel",
            Geometry::OneL => "one L-shaped interferometer",
            Geometry::HanfordAndLivingston => "a pair at Hanford and Livingston",
        }
    }
}
