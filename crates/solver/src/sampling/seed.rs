//! The first frequencies, placed from what is known of the spectrum's shape.

use crate::{
    precision::{
        AVERAGING_LOG10_F, COARSE_SPLINE_DIVISOR, CROWDED_POINTS, CROWDING, DEFAULT_TOLERANCE_DEX,
        EQUALITY_GAP, FADED_DECADES, FINE_SPLINE_DIVISOR, GAP_GROWTH, INFLATION_END_GAP,
        INFLATION_END_OFFSET, KINATION_GAP, LARGEST_PHASE_STEP, LAST_GAP, LEAST_LOW_BAND_RATIO,
        LOW_BAND_POWER, POTENTIAL_EDGE_POINTS, REHEATING_GAP, RINGING_END_SHARE, RINGING_SHARE,
        STARVED_LOW_BAND, STRONG_RINGING, THERMAL_GAPS, TOLERANCE_SHARE, WIDEST_GAP,
    },
    ringing::{self, Ringing},
};
use sagenet_cosmology::{
    Background, Expansion,
    internal::{Internals, Real, ln_a_at_temperature},
};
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

/// [`THERMAL_GAPS`], with ln a for each temperature.
static THERMAL_STEPS: LazyLock<[(f64, f64); 3]> =
    LazyLock::new(|| THERMAL_GAPS.map(|(t_gev, gap)| (ln_a_at_temperature(t_gev), gap)));

/// The lowest frequencies, where today's value oscillates too often for straight lines to follow.
pub(super) struct LowBand {
    ringing: Ringing,
    ratios: [f64; 2],
    pub(super) points_needed: usize,
}

impl LowBand {
    /// How many whole steps lie before point number `index`.
    #[inline(always)]
    fn steps_before<T: Real>(index: T) -> T {
        index - index * (CROWDING * CROWDED_POINTS) / (index + CROWDED_POINTS)
    }

    pub(super) fn new(background: &Background, log10_f_min: f64, tolerance_dex: f64) -> Self {
        let ringing = Ringing::of_today(background);
        let faded = ringing.ratio(AVERAGING_LOG10_F[1] - FADED_DECADES);
        let top = faded.min(ringing.negligible_from(tolerance_dex).max(LEAST_LOW_BAND_RATIO));
        let ratios = [ringing.ratio(log10_f_min), top];
        let allowed = TOLERANCE_SHARE * tolerance_dex * LN_10 / ringing.amplitude(top);
        // Eq. 11 of docs/methods.md, solved for the phase step.
        let phase_step = (COARSE_SPLINE_DIVISOR * allowed)
            .powf(0.2)
            .min((FINE_SPLINE_DIVISOR * allowed).powf(0.25))
            .min(LARGEST_PHASE_STEP);
        let span = (1.0 - (ratios[0] / top).powf(LOW_BAND_POWER)) * top / LOW_BAND_POWER;
        Self {
            points_needed: (ringing.phase_rate * span / phase_step + CROWDING * CROWDED_POINTS).ceil()
                as usize,
            ringing,
            ratios,
        }
    }

    pub(super) fn log10_f_top(&self) -> f64 {
        self.ringing.log10_f(self.ratios[1])
    }

    /// About the gap in decades at the top.
    pub(super) fn last_gap(&self) -> f64 {
        LOG10_E / (LOW_BAND_POWER * self.points_needed as f64)
    }

    /// `count` frequencies from f_min up to the top, which is left out.
    pub(super) fn frequencies(&self, instructions: Instructions, count: usize) -> Vec<f64> {
        let (starved_below, starved_power) = STARVED_LOW_BAND;
        let power = if count as f64 >= starved_below * self.points_needed as f64 {
            LOW_BAND_POWER
        } else {
            starved_power
        };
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

/// The gap in decades at which straight lines follow an oscillation. They miss it by
/// amplitude * (1 - cos(phase step / 2)).
fn ringing_gap(ringing: &Ringing, ratio: f64, tolerance_dex: f64) -> f64 {
    let phase_step = (8.0 * RINGING_SHARE * tolerance_dex * LN_10 / ringing.amplitude(ratio)).sqrt();
    phase_step.min(LARGEST_PHASE_STEP) * LOG10_E / (ringing.phase_rate * ratio)
}

/// These frequencies, with those of the last e-fold crowded toward a square-root edge at `to`.
fn with_edge(mut log10_f: Vec<f64>, to: f64, scale: f64) -> Vec<f64> {
    let count = (POTENTIAL_EDGE_POINTS / scale).ceil().min(200.0);
    log10_f.truncate(log10_f.partition_point(|&at| at < to - LOG10_E * (1.0 + 2.0 / count)));
    log10_f.extend((0..=count as u32).rev().map(|point| to - LOG10_E * (f64::from(point) / count).powi(4)));
    log10_f
}

/// The gap that features allow, which grows away from each. It is asked at ascending frequencies.
struct Gaps {
    /// The features that lie ahead, the nearest last. Each has its frequency, and the gap that it and those
    /// beyond it would allow at log10 f = 0, and that which it would allow there from behind.
    ahead: Vec<[f64; 3]>,
    behind: f64,
}

impl Gaps {
    fn new(mut features: Vec<(f64, f64)>) -> Self {
        features.sort_unstable_by(|left, right| right.0.total_cmp(&left.0));
        let mut least = f64::INFINITY;
        let entry = |(centre, gap): (f64, f64)| {
            least = least.min(gap + GAP_GROWTH * centre);
            [centre, least, gap - GAP_GROWTH * centre]
        };
        Self { ahead: features.into_iter().map(entry).collect(), behind: f64::INFINITY }
    }

    #[inline]
    fn at(&mut self, log10_f: f64) -> f64 {
        while let Some([.., from_behind]) = self.ahead.pop_if(|next| next[0] <= log10_f) {
            self.behind = self.behind.min(from_behind);
        }
        let (ahead, growth) = (self.ahead.last().map_or(f64::INFINITY, |next| next[1]), GAP_GROWTH * log10_f);
        // No gap is NaN, and these are quicker than `min`.
        let lesser = |first: f64, second: f64| if first < second { first } else { second };
        lesser(lesser(ahead - growth, self.behind + growth), WIDEST_GAP)
    }
}

/// Ascending frequencies from the top of `low` to f_max, closer together around each feature.
pub(super) fn upper_band(expansion: &Expansion, low: &LowBand, tolerance_dex: f64) -> Vec<f64> {
    let background = expansion.background();
    let (from, to) = (low.log10_f_top(), background.log10_f_max());
    let scale = (tolerance_dex / DEFAULT_TOLERANCE_DEX).sqrt();
    let ((radiation, matter), densities) = (background.late_densities(), background.densities());
    let entering = |ln_a: f64| background.log10_f_horizon(ln_a);
    // Each feature's frequency, and the gap that it needs.
    let mut features = vec![
        (from, 2.0 * low.last_gap()),
        (entering((radiation / matter).ln().min(0.0)), EQUALITY_GAP * scale),
        (background.log10_f_inf() - INFLATION_END_OFFSET, INFLATION_END_GAP * scale),
        (to, LAST_GAP * scale),
    ];
    let kination_end = (densities.stiff / radiation).ln() / densities.stiff_dilution;
    let steps = THERMAL_STEPS.iter().copied().chain([(kination_end, KINATION_GAP)]);
    let after_reheating = steps.filter(|step| (background.ln_a_standard()..0.0).contains(&step.0));
    features.extend(after_reheating.map(|(ln_a, gap)| (entering(ln_a), gap * scale)));

    let (transitions, mut ringing_bands) = (ringing::transitions(expansion), Vec::new());
    for (index, ringing) in transitions.iter().map(|one| &one.ringing).enumerate() {
        let (start, last_ratio) =
            (ringing.log10_f_unit, ringing.negligible_from(RINGING_END_SHARE * tolerance_dex));
        let weakness =
            if index == 0 { 1.0 } else { (STRONG_RINGING / ringing.amplitude(1.0)).sqrt().max(1.0) };
        features.push((start, REHEATING_GAP * scale * weakness));
        if last_ratio > 1.0 {
            let end = ringing.log10_f(last_ratio);
            features.extend(
                [(start, 1.0), (end, last_ratio)]
                    .map(|(at, ratio)| (at, ringing_gap(ringing, ratio, tolerance_dex))),
            );
            ringing_bands.push((start..end, ringing));
        }
    }

    let mut log10_f = Vec::with_capacity(256);
    let (mut at, mut gaps) = (from, Gaps::new(features));
    loop {
        log10_f.push(at);
        let mut gap = gaps.at(at);
        for (_, ringing) in ringing_bands.iter().filter(|(band, _)| band.contains(&at)) {
            gap = gap.min(ringing_gap(ringing, ringing.ratio(at), tolerance_dex));
        }
        if to - at <= gap {
            log10_f.push(to);
            return if background.inflation().is_some() { with_edge(log10_f, to, scale) } else { log10_f };
        }
        // The last two gaps share what is left, so that neither is a sliver.
        at += gap.min(0.5 * (to - at));
    }
}
