//! The modes from the end of inflation to a_re, through any eras.

use super::{
    lattice::NODES,
    propagator::{Propagators, Wave},
};
use crate::{
    precision::{
        EARLY_STEP, EARLY_STOP_RATIO, LARGEST_MATTER_PHASE, LEAST_EARLY_STEP, LEAST_MATTER_Z,
        NEGLIGIBLE_REFLECTION, REHEATING_RATIO, REHEATING_STOP_RATIO,
    },
    ringing::Ringing,
};
use sagenet_cosmology::{
    Expansion,
    constants::ln_k_of,
    internal::{Era, horizon_rate, matter_era_mode},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, sin_cos},
    f64x8, mask64x8,
    prelude::*,
};
use std::sync::LazyLock;

/// Eight modes at a_re.
#[derive(Clone, Copy)]
pub(crate) struct Reheated<S: Simd> {
    /// T and dT/d(k eta).
    pub(crate) amplitude: f64x8<S>,
    pub(crate) slope: f64x8<S>,
    /// The lanes that were so deep inside the horizon before a_re that nothing later shows in them,
    /// and the logarithm of their adiabatic invariant. If there are any, their state above means nothing.
    pub(crate) settled: Option<(mask64x8<S>, f64x8<S>)>,
}

/// ln(k / aH) above which no jump in w reflects enough of a mode to matter.
static LN_FARTHEST_REACH: LazyLock<f64> = LazyLock::new(|| ln_reach([1.2, f64::INFINITY]));

/// ln(k / aH) above which this change in w and in its slope reflects too little of a mode to matter.
fn ln_reach(change: [f64; 2]) -> f64 {
    Ringing::of_change(0.0, change, 0.0).ratio_at(NEGLIGIBLE_REFLECTION).ln()
}

struct Step {
    era: Era,
    ln_k_start: f64,
    /// Modes above this stop at the step's start.
    ln_k_stop: f64,
}

pub(crate) struct EarlyEras {
    instructions: Instructions,
    ln_a_re: f64,
    ln_k_re: f64,
    /// The e-folds of matter, if that is all that there is. It has a closed form and needs no steps.
    only_matter: Option<f64>,
    /// aH can span 170 decades here, so k has a unit in the middle of them, and its square stays finite.
    ln_k_unit: f64,
    steps: Vec<Step>,
    /// Eight steps each, worked out when a mode first needs them.
    chunks: Vec<Option<Box<Propagators>>>,
}

impl EarlyEras {
    pub(crate) fn new(instructions: Instructions, expansion: &Expansion) -> Self {
        let background = expansion.background();
        let (ln_a_re, ln_k_re) = (background.ln_a_standard(), ln_k_of(background.log10_f_standard()));
        let only_matter =
            expansion.eras().all(|era| era.w == [0.0; 2]).then(|| ln_a_re - background.ln_a_inf());
        let steps = if only_matter.is_some() { Vec::new() } else { steps(expansion) };
        let ln_k_unit = 0.5 * (ln_k_re + ln_k_of(background.log10_f_inf()));
        let chunks = vec![None; steps.len().div_ceil(LANES)];
        Self { instructions, ln_a_re, ln_k_re, only_matter, ln_k_unit, steps, chunks }
    }

    /// Takes eight ascending modes from the end of inflation to a_re.
    #[inline(always)]
    pub(crate) fn reheated<S: Simd>(&mut self, ln_k: f64x8<S>) -> Reheated<S> {
        let (zero, one) = (f64x8::splat(ln_k.simd, 0.0), f64x8::splat(ln_k.simd, 1.0));
        if let Some(e_folds) = self.only_matter {
            let z = (exp(ln_k - self.ln_k_re) * 2.0).max(LEAST_MATTER_Z);
            let z_inf = z * (-0.5 * e_folds).exp();
            let (amplitude, slope) =
                matter_era_mode(z, z_inf, sin_cos((z - z_inf).min(LARGEST_MATTER_PHASE)));
            let frozen = z.simd_le(LEAST_MATTER_Z);
            return Reheated {
                amplitude: frozen.select(one, amplitude),
                slope: frozen.select(zero, slope),
                settled: None,
            };
        }
        let ln_k_frozen = ln_k[LANES - 1] - REHEATING_RATIO.ln();
        let first = self.steps.partition_point(|step| step.ln_k_start > ln_k_frozen).saturating_sub(1);
        let Some(start) = self.steps.get(first) else {
            return Reheated { amplitude: one, slope: zero, settled: None };
        };
        // u = aT, with a = 1 at the first step.
        let (ln_a_start, k) = (start.era.ln_a_start(), exp(ln_k - self.ln_k_unit));
        let mut wave = Wave { u: one, slope: one * (start.ln_k_start - self.ln_k_unit).exp() };
        let (k2, mut running) = (k * k, k.simd_eq(k));
        let (mut ln_horizon, mut w) = (zero, zero);
        for index in first..self.steps.len() {
            let step = &self.steps[index];
            ln_horizon = running.select(f64x8::splat(k.simd, step.ln_k_start), ln_horizon);
            w = running.select(f64x8::splat(k.simd, step.era.w[0]), w);
            running &= ln_k.simd_lt(step.ln_k_stop);
            if !running.any_true() {
                break;
            }
            let next = self.chunk(index / LANES).advance(index % LANES, wave, running.select(k2, zero));
            wave = Wave { u: running.select(next.u, wave.u), slope: running.select(next.slope, wave.slope) };
        }

        // V = (1 - epsilon)(aH)^2 and V' = -2 epsilon aH V, where the modes stopped, in units of k.
        let (inverse_ratio, rate) = (exp(ln_horizon - ln_k), w.mul_add(1.5, 0.5));
        let potential = (one - rate) * inverse_ratio * inverse_ratio;
        let scaled = Wave { u: wave.u, slope: wave.slope / k };
        let invariant = scaled.invariant(one, potential, potential * inverse_ratio * rate * -2.0);
        let shrink = (ln_a_start - self.ln_a_re).exp();
        Reheated {
            amplitude: wave.u * shrink,
            slope: wave.u.mul_add(-(self.ln_k_re - self.ln_k_unit).exp(), wave.slope) / k * shrink,
            settled: (!running.all_true()).then_some((!running, ln(invariant) + (ln_k + ln_a_start) * 2.0)),
        }
    }

    #[inline(always)]
    fn chunk(&mut self, index: usize) -> &Propagators {
        let Self { chunks, steps, instructions, ln_k_unit, .. } = self;
        chunks[index].get_or_insert_with(|| propagators(*instructions, &steps[index * LANES..], *ln_k_unit))
    }
}

/// The eras in steps, each with the wavenumber above which neither it nor any later one shows.
fn steps(expansion: &Expansion) -> Vec<Step> {
    let parts = |era: Era| {
        let fall = era.e_folds * horizon_rate(era.w[0].max(era.w[1]));
        era.parts((era.e_folds.max(fall) / EARLY_STEP).ceil() as usize)
    };
    let eras = expansion.eras().filter(|era| era.e_folds >= LEAST_EARLY_STEP).flat_map(parts);
    let mut steps: Vec<Step> =
        eras.map(|era| Step { era, ln_k_start: era.ln_k_start(), ln_k_stop: 0.0 }).collect();

    let background = expansion.background();
    let (mut w_after, mut slope) = (background.sigma(background.ln_a_standard()) - 1.0, 0.0);
    let (mut ln_k_felt, ln_stop_ratio) =
        (ln_k_of(background.log10_f_standard()) + REHEATING_STOP_RATIO.ln(), EARLY_STOP_RATIO.ln());
    let mut ln_ramp_reach = f64::NEG_INFINITY;
    for step in steps.iter_mut().rev() {
        let jump = (w_after - step.era.w[1]).abs();
        if jump > NEGLIGIBLE_REFLECTION {
            ln_k_felt = ln_k_felt.max(step.era.ln_k_end + ln_reach([jump, f64::INFINITY]));
        }
        // Both ends of a ramp reflect. A steep one may be part of a jump that spans many rows.
        if step.era.w_slope() != slope {
            slope = step.era.w_slope();
            ln_ramp_reach = ((0.75 * slope.abs() / NEGLIGIBLE_REFLECTION).ln() / 3.0).min(*LN_FARTHEST_REACH);
        }
        ln_k_felt = ln_k_felt.max(step.ln_k_start + ln_ramp_reach);
        (step.ln_k_stop, w_after) = (ln_k_felt.max(step.ln_k_start + ln_stop_ratio), step.era.w[0]);
    }
    steps
}

/// The first eight of these steps.
#[inline(never)]
fn propagators(instructions: Instructions, steps: &[Step], ln_k_unit: f64) -> Box<Propagators> {
    let column =
        |value: fn(&Step) -> f64| std::array::from_fn(|lane| value(&steps[lane.min(steps.len() - 1)]));
    let columns: [[f64; LANES]; 4] = [
        column(|step| step.era.e_folds),
        column(|step| step.ln_k_start),
        column(|step| horizon_rate(step.era.w[0])),
        column(|step| horizon_rate(step.era.w[1])),
    ];
    dispatch!(instructions.level(), simd => {
        let (width, ln_start) = (f64x8::load_array(simd, columns[0]), f64x8::load_array(simd, columns[1]) - ln_k_unit);
        let (first, last) = (f64x8::load_array(simd, columns[2]), f64x8::load_array(simd, columns[3]));
        // The change within a step is worked out apart, so that a short step keeps its digits.
        let (start, mut horizon, mut inverse) = (exp(ln_start), [width; 5], [width; 5]);
        for (node, &share) in NODES.iter().enumerate() {
            horizon[node] = start * exp((last - first).mul_add(0.5 * share, first) * width * -share);
            inverse[node] = f64x8::splat(simd, 1.0) / horizon[node];
        }
        Box::new(Propagators::across(width, horizon, inverse, exp(width)))
    })
}
