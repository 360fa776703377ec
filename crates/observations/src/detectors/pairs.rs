//! Interferometers that are correlated with each other:
//! Omega_n = (10 pi^2 f^3 / 3 H0^2) (Sum over pairs of gamma^2 / (P_I P_J))^(-1/2).

use super::{ground, omega_of_psd};

/// Pairs that all have the same two strain PSDs and the same overlap.
#[derive(Debug)]
pub(super) struct Pairs {
    psds: fn(f64) -> [f64; 2],
    /// The root of the sum of gamma^2 over the pairs.
    overlap: fn(f64) -> f64,
    /// sin^2 of the angle between an interferometer's arms.
    response: f64,
}

/// One pair with an overlap of 1, and the PSD of Yagi and Seto 2011.
pub(super) const DECIGO: Pairs = Pairs {
    psds: |f| {
        let u = 1.0 + (f / 7.36).powi(2);
        [7.05e-48 * u + (4.8e-51 / u + 5.33e-52) / f.powi(4); 2]
    },
    overlap: |_| 1.0,
    response: 1.0,
};

pub(super) const BBO: Pairs =
    Pairs { psds: |f| [2.00e-49 * f * f + 4.58e-49 + 1.26e-51 / f.powi(4); 2], ..DECIGO };

/// Three pairs of a triangle, each with an overlap of -3/8.
pub(super) const EINSTEIN_TELESCOPE: Pairs =
    Pairs { psds: |f| [ground::ET_D.psd(f); 2], overlap: |_| 3f64.sqrt() * 0.375, response: 0.75 };

/// At LIGO's two sites.
pub(super) const A_PLUS: Pairs =
    Pairs { psds: |f| [ground::A_PLUS.psd(f); 2], overlap: ground::overlap, response: 1.0 };

pub(super) const COSMIC_EXPLORER: Pairs =
    Pairs { psds: |f| [ground::CE_40.psd(f), ground::CE_20.psd(f)], ..A_PLUS };

impl Pairs {
    /// Omega_n when each interferometer also sees `background`.
    pub(super) fn noise(&self, f: f64, background: f64) -> f64 {
        self.noise_of((self.psds)(f), f, background)
    }

    /// The same for other PSDs in the same places.
    pub(super) fn noise_of(&self, psds: [f64; 2], f: f64, background: f64) -> f64 {
        // An L responds to the sky with 1/5.
        let [first, second] = psds.map(|psd| 5.0 * omega_of_psd(f, psd) + self.response * background);
        (first * second).sqrt() / (self.overlap)(f).abs()
    }
}
