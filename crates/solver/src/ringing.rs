//! Where the spectrum oscillates: at the lowest frequencies, and above each sudden change of w.
//! The amplitude and the period are known (eq. 9 of docs/methods.md), so points can be placed to
//! resolve an oscillation before any mode is solved.

use crate::precision::TRANSITION_SPACING;
use sagenet_cosmology::{
    Background, Expansion,
    constants::{ln_k_of, log10_f_of},
    internal::{Era, Internals},
};
use std::f64::consts::LN_10;

/// Omega_GW goes as 1 + amplitude(x) sin(phase_rate x), where x = f / f_unit.
pub(crate) struct Ringing {
    pub(crate) log10_f_unit: f64,
    /// The amplitude is the lesser of these over x^decay and over x^(decay + 1).
    strengths: [f64; 2],
    decay: i32,
    pub(crate) phase_rate: f64,
}

impl Ringing {
    /// Today's value oscillates by aH/k, with the phase 2 k eta.
    pub(crate) fn of_today(background: &Background) -> Self {
        let h0 = background.h0();
        Self {
            log10_f_unit: log10_f_of(h0.ln()),
            strengths: [1.0, f64::INFINITY],
            decay: 1,
            phase_rate: 2.0 * h0 * background.conformal_age(),
        }
    }

    /// A jump in V = a''/a reflects (jump / 4k^2) of a mode that is already inside the horizon, and
    /// a jump in V' reflects (jump / 8k^3). V = (aH)^2 (1 - 3w)/2, and the energy moves twice as much.
    pub(crate) fn of_change(ln_k: f64, [w_change, slope_change]: [f64; 2], phase_rate: f64) -> Self {
        Self {
            log10_f_unit: log10_f_of(ln_k),
            strengths: [0.75 * w_change, 0.375 * slope_change],
            decay: 2,
            phase_rate,
        }
    }

    pub(crate) fn ratio(&self, log10_f: f64) -> f64 {
        ((log10_f - self.log10_f_unit) * LN_10).exp()
    }

    pub(crate) fn log10_f(&self, ratio: f64) -> f64 {
        self.log10_f_unit + ratio.log10()
    }

    /// As a share of Omega_GW.
    pub(crate) fn amplitude(&self, ratio: f64) -> f64 {
        self.strengths[0].min(self.strengths[1] / ratio) / ratio.powi(self.decay)
    }

    /// The ratio at which the amplitude has fallen to this.
    pub(crate) fn ratio_at(&self, amplitude: f64) -> f64 {
        let root = |strength: f64, power: i32| (strength / amplitude).powf(1.0 / f64::from(power));
        root(self.strengths[0], self.decay).min(root(self.strengths[1], self.decay + 1))
    }

    /// The ratio above which the oscillation can go unresolved: a line from crest to crest misses a
    /// trough by twice the amplitude.
    pub(crate) fn negligible_from(&self, tolerance_dex: f64) -> f64 {
        self.ratio_at(0.5 * tolerance_dex * LN_10)
    }
}

/// A change of w up to a_re, or several that lie close together.
pub(crate) struct Transition {
    pub(crate) ln_a: f64,
    pub(crate) ln_k: f64,
    pub(crate) ringing: Ringing,
}

/// The transitions by ascending frequency. The first is a_re. Between two, ln(aH) is nearly straight in ln a.
pub(crate) fn transitions(expansion: &Expansion) -> Vec<Transition> {
    let background = expansion.background();
    let parts = |era: Era| {
        let fall = if era.w_slope() == 0.0 { 0.0 } else { era.ln_k_start() - era.ln_k_end };
        era.parts((fall / TRANSITION_SPACING) as usize + 1)
    };
    let mut found: Vec<Transition> = Vec::new();
    let mut eras = expansion.eras().flat_map(parts).peekable();
    // aH times the conformal time since inflation, and the w that meets the fluid after a_re.
    let (mut horizons, mut last_w) = (0.0, background.sigma(background.ln_a_standard()) - 1.0);
    while let Some(era) = eras.next() {
        let fall = era.ln_k_start() - era.ln_k_end;
        horizons =
            horizons * (-fall).exp() + era.e_folds * if fall > 1e-9 { -(-fall).exp_m1() / fall } else { 1.0 };
        last_w = era.w[1];
        let Some(next) = eras.peek() else { break };
        let (jump, ramps) =
            ((next.w[0] - era.w[1]).abs(), (era.w[1] - era.w[0]).abs() + (next.w[1] - next.w[0]).abs());
        let kink = if jump > 1e-9 { f64::INFINITY } else { (next.w_slope() - era.w_slope()).abs() };
        let ringing = Ringing::of_change(era.ln_k_end, [jump + 0.5 * ramps, kink], 2.0 * horizons);
        match found.last_mut().filter(|earlier| earlier.ln_k - era.ln_k_end < TRANSITION_SPACING) {
            Some(Transition { ringing: merged, .. }) => {
                merged.strengths = [0, 1].map(|order| merged.strengths[order] + ringing.strengths[order]);
                merged.phase_rate =
                    merged.phase_rate.max(ringing.phase_rate * merged.ratio(ringing.log10_f_unit).recip());
            }
            None => found.push(Transition { ln_a: era.ln_a_end, ln_k: era.ln_k_end, ringing }),
        }
    }
    let (ln_a, ln_k) = (background.ln_a_standard(), ln_k_of(background.log10_f_standard()));
    let jump = (background.sigma(ln_a) - 1.0 - last_w).abs();
    found.push(Transition {
        ln_a,
        ln_k,
        ringing: Ringing::of_change(ln_k, [jump, f64::INFINITY], 2.0 * horizons),
    });
    found.reverse();
    found
}
