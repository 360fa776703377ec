//! The two stretches where the spectrum oscillates. Both have a known amplitude and period, so
//! points can be placed to resolve them before any mode is solved.

use sagenet_cosmology::{Background, constants::log10_f_of};
use std::f64::consts::LN_10;

/// Omega_GW goes as 1 + strength sin(phase_rate x) / x^decay, where x = f / f_unit.
pub(crate) struct Ringing {
    log10_f_unit: f64,
    strength: f64,
    decay: i32,
    pub(crate) phase_rate: f64,
}

impl Ringing {
    /// Today's value swings by aH/k, with the phase 2 k eta.
    pub(crate) fn of_today(background: &Background) -> Self {
        let h0 = background.h0();
        Self {
            log10_f_unit: log10_f_of(h0.ln()),
            strength: 1.0,
            decay: 1,
            phase_rate: 2.0 * h0 * background.conformal_age(),
        }
    }

    /// The jump in V = a''/a at a_re reflects (jump / 4k^2) of a mode that is already inside the
    /// horizon, with twice the phase that it gained in reheating.
    pub(crate) fn of_reheating(background: &Background) -> Self {
        let jump = 1.5 * (background.sigma(background.ln_a_re()) - 1.0).abs();
        let phase_rate = -4.0 * (-0.5 * background.dn_re()).exp_m1();
        Self { log10_f_unit: background.log10_f_re(), strength: 0.5 * jump, decay: 2, phase_rate }
    }

    pub(crate) fn ratio(&self, log10_f: f64) -> f64 {
        ((log10_f - self.log10_f_unit) * LN_10).exp()
    }

    pub(crate) fn log10_f(&self, ratio: f64) -> f64 {
        self.log10_f_unit + ratio.log10()
    }

    /// The swing as a share of Omega_GW.
    pub(crate) fn amplitude(&self, ratio: f64) -> f64 {
        self.strength / ratio.powi(self.decay)
    }

    /// The ratio above which the swing can go unresolved: a line from crest to crest misses a
    /// trough by twice the amplitude.
    pub(crate) fn negligible_from(&self, tolerance_dex: f64) -> f64 {
        (2.0 * self.strength / (tolerance_dex * LN_10)).powf(1.0 / f64::from(self.decay))
    }
}
