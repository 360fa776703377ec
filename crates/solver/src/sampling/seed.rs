//! The first frequencies, placed from what is known of the spectrum's shape.

use super::Ringing;
use crate::precision::{AVERAGING_LOG10_F, DEFAULT_TOLERANCE_DEX, GAP_GROWTH, TOLERANCE_SHARE, WIDEST_GAP};
use sagenet_cosmology::{Background, ln_a_at_temperature, numerics::Real};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, ln, store_clipped},
    f64x8,
    prelude::*,
};
use std::{
    f64::consts::{LN_10, LOG10_E},
    sync::LazyLock,
};

/// ln a when the electroweak, QCD and electron-positron steps of g(T) shape the modes most, and
/// the gap in decades that each needs at the default tolerance.
static THERMAL_STEPS: LazyLock<[(f64, f64); 3]> = LazyLock::new(|| {
    [(35.0, 0.22), (0.2, 0.12), (2.5e-4, 0.25)].map(|(t_gev, gap)| (ln_a_at_temperature(t_gev), gap))
});

/// The gaps at matter equality, the end of kination, f_re and f_inf, at the default tolerance.
const EQUALITY_GAP: f64 = 0.09;
const KINATION_GAP: f64 = 0.12;
const REHEATING_GAP: f64 = 0.04;
const START_UP_GAP: f64 = 0.03;

/// Refinement sees a bend only from the points around it, and nothing lies past f_max.
const LAST_GAP: f64 = 0.08;
/// Refinement underrates the bend at a crest of the ringing, so the first points aim at this share of the tolerance.
const RINGING_SHARE: f64 = 0.6;

/// The phase between points at which an oscillation is still seen for what it is, in radians.
const LARGEST_PHASE_STEP: f64 = 2.4;

/// The lowest frequencies, where today's value oscillates too often for straight lines to follow.
///
/// A spline misses by about (phase step)^5 / 320 of the amplitude. That calls for steps that grow
/// as k^(1/5); k^(1/4) leaves room for overtones.
pub(super) struct LowStretch {
    ringing: Ringing,
    ratios: [f64; 2],
    pub(super) points_needed: usize,
}

impl LowStretch {
    const POWER: f64 = 0.75;

    /// The first troughs are sharp. Steps start at 1 - `CROWDING` of their size, and recover over
    /// about `CROWDED_POINTS`.
    const CROWDING: f64 = 0.75;
    const CROWDED_POINTS: f64 = 16.0;

    /// How many whole steps lie before point number `index`.
    #[inline(always)]
    fn steps_before<T: Real>(index: T) -> T {
        index - index * (Self::CROWDING * Self::CROWDED_POINTS) / (index + Self::CROWDED_POINTS)
    }

    pub(super) fn new(background: &Background, log10_f_min: f64, tolerance_dex: f64) -> Self {
        let ringing = Ringing::of_today(background);
        // The swing has faded to a hundredth a little before the averaging is complete.
        let faded = ringing.ratio(AVERAGING_LOG10_F[1] - 0.01);
        let top = faded.min(ringing.negligible_from(tolerance_dex).max(4.0));
        let ratios = [ringing.ratio(log10_f_min), top];
        let allowed = TOLERANCE_SHARE * tolerance_dex * LN_10 / ringing.amplitude(top);
        let phase_step =
            (320.0 * allowed).powf(0.2).min((300.0 * allowed).powf(0.25)).min(LARGEST_PHASE_STEP);
        let span = (1.0 - (ratios[0] / top).powf(Self::POWER)) * top / Self::POWER;
        Self {
            points_needed: (ringing.phase_rate * span / phase_step + Self::CROWDING * Self::CROWDED_POINTS)
                .ceil() as usize,
            ringing,
            ratios,
        }
    }

    pub(super) fn log10_f_top(&self) -> f64 {
        self.ringing.log10_f(self.ratios[1])
    }

    /// About the gap in decades at the top.
    pub(super) fn last_gap(&self) -> f64 {
        LOG10_E / (Self::POWER * self.points_needed as f64)
    }

    /// `count` frequencies from f_min up to the top, which is left out.
    pub(super) fn frequencies(&self, instructions: Instructions, count: usize) -> Vec<f64> {
        // With too few points to follow every swing, they go to the deep ones.
        let power = if 10 * count >= 7 * self.points_needed { Self::POWER } else { 0.3 };
        let [first, last] = self.ratios.map(|ratio| ratio.powf(power));
        let (step, log10_f_unit) =
            ((last - first) / Self::steps_before(count as f64), self.ringing.log10_f(1.0));
        let mut log10_f = vec![0.0; count];
        dispatch!(instructions.level(), simd => {
            for (block, out) in log10_f.chunks_mut(LANES).enumerate() {
                let index = f64x8::from_fn(simd, |lane| lane as f64) + (block * LANES) as f64;
                let powers = Self::steps_before(index).mul_add(step, first);
                store_clipped(ln(powers).mul_add(LOG10_E / power, log10_f_unit), out);
            }
        });
        log10_f
    }
}

/// Ascending frequencies from the top of `low` to f_max, closer together around each feature.
pub(super) fn smooth_stretch(background: &Background, low: &LowStretch, tolerance_dex: f64) -> Vec<f64> {
    let (from, to, log10_f_re) = (low.log10_f_top(), background.log10_f_max(), background.log10_f_re());
    let scale = (tolerance_dex / DEFAULT_TOLERANCE_DEX).sqrt();
    let (radiation, matter) = background.late_densities();
    let entering = |ln_a: f64| background.log10_f_horizon(ln_a);
    let mut features = vec![
        (from, 2.0 * low.last_gap()),
        (entering((radiation / matter).ln().min(0.0)), EQUALITY_GAP * scale),
        (log10_f_re, REHEATING_GAP * scale),
        (background.log10_f_inf() - 0.1, START_UP_GAP * scale),
        (to, LAST_GAP * scale),
    ];
    let kination_end = 0.5 * (background.densities().stiff / radiation).ln();
    let steps = THERMAL_STEPS.iter().copied().chain([(kination_end, KINATION_GAP)]);
    features.extend(
        steps.filter(|step| step.0 > background.ln_a_re()).map(|(ln_a, gap)| (entering(ln_a), gap * scale)),
    );

    // A line misses an oscillation by amplitude * (1 - cos(phase step / 2)).
    let ringing = Ringing::of_reheating(background);
    let ringing_gap = |ratio: f64| {
        let phase_step = (8.0 * RINGING_SHARE * tolerance_dex * LN_10 / ringing.amplitude(ratio)).sqrt();
        phase_step.min(LARGEST_PHASE_STEP) * LOG10_E / (ringing.phase_rate * ratio)
    };
    let last_ratio = ringing.negligible_from(0.9 * tolerance_dex);
    let ringing_end = ringing.log10_f(last_ratio);
    if last_ratio > 1.0 {
        features.extend([(log10_f_re, ringing_gap(1.0)), (ringing_end, ringing_gap(last_ratio))]);
    }

    let mut log10_f = Vec::with_capacity(256);
    let mut at = from;
    loop {
        log10_f.push(at);
        let mut gap = WIDEST_GAP;
        for (centre, least) in &features {
            let near = least + GAP_GROWTH * (at - centre).abs();
            gap = if near < gap { near } else { gap };
        }
        if (log10_f_re..ringing_end).contains(&at) {
            gap = gap.min(ringing_gap(ringing.ratio(at)));
        }
        if to - at <= gap {
            log10_f.push(to);
            return log10_f;
        }
        // The last two gaps share what is left, so that neither is a sliver.
        at += gap.min(0.5 * (to - at));
    }
}
