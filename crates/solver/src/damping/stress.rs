//! A mode with the neutrinos' anisotropic stress, beside the same mode without it.
//!
//! With tau = k eta and s = dT/dtau, each direction mu turns its part of the memory integral into an
//! ordinary equation (eq. 14 of docs/methods.md):
//!
//! ```text
//! ds/dtau   = -2 (aH/k) s - T - 24 f_nu (aH/k)^2 Sum weight Re psi
//! dpsi/dtau = s - (a Gamma / k + i mu) psi
//! ```
//!
//! The implicit midpoint rule is stable however often the neutrinos collide. Its errors are nearly the
//! same in both modes, and cancel in their ratio.

use super::medium::Medium;
use crate::precision::{
    DAMPING_DIRECTIONS, DAMPING_LATE_PHASE_STEP, DAMPING_LN_A_STEP, DAMPING_PHASE_STEP, DAMPING_WINDOW,
};
use sagenet_vector::{f64x8, mask64x8, prelude::*};
use std::{f64::consts::PI, sync::LazyLock};

/// Each mu > 0, and its weight in (1/16) Int (1 - mu^2)^2 dmu together with -mu. The trapezoid rule
/// in arccos mu converges as fast as Gauss's here.
pub(super) static DIRECTIONS: LazyLock<[(f64, f64); DAMPING_DIRECTIONS]> = LazyLock::new(|| {
    let step = PI / (2 * DAMPING_DIRECTIONS + 1) as f64;
    std::array::from_fn(|index| {
        let (sin, cos) = (step * (index + 1) as f64).sin_cos();
        (cos, step * sin.powi(5) / 8.0)
    })
});

/// When each lane starts, with its T and s.
pub(super) struct Start<S: Simd> {
    pub(super) ln_a: f64x8<S>,
    pub(super) amplitude: f64x8<S>,
    pub(super) slope: f64x8<S>,
}

/// The damped over the undamped energy.
pub(super) struct Ratios<S: Simd> {
    /// Averaged over [`DAMPING_WINDOW`], whose middle is at `ln_a_mean`.
    pub(super) mean: f64x8<S>,
    pub(super) ln_a_mean: f64x8<S>,
    /// At the last step.
    pub(super) last: f64x8<S>,
    /// The damped over the undamped T - i u'/(a k) there, as its real and imaginary part. Unlike `last`, it is smooth in k.
    pub(super) turn: [f64x8<S>; 2],
    /// Whether the whole window has passed.
    pub(super) has_window: mask64x8<S>,
}

#[derive(Clone, Copy)]
struct Mode<S: Simd> {
    amplitude: f64x8<S>,
    slope: f64x8<S>,
}

impl<S: Simd> Mode<S> {
    /// One step under the force `force` + `drag` s, times half the step. Returns the mean s.
    #[inline(always)]
    fn step(&mut self, turn: f64x8<S>, force: f64x8<S>, drag: f64x8<S>) -> f64x8<S> {
        let mean = (self.slope - turn * self.amplitude - force) / (turn.mul_add(turn, 1.0) + drag);
        *self =
            Self { amplitude: (turn * 2.0).mul_add(mean, self.amplitude), slope: mean * 2.0 - self.slope };
        mean
    }

    /// T^2 + (s + T `horizon`)^2: with aH/k this is (u'^2 + k^2 u^2) / (a k)^2, and with 0 the energy now.
    #[inline(always)]
    fn energy(self, horizon: f64x8<S>) -> f64x8<S> {
        let rate = self.amplitude.mul_add(horizon, self.slope);
        rate.mul_add(rate, self.amplitude * self.amplitude)
    }
}

/// Follows each lane through the window, or if it is `to_today`, until then.
#[inline(always)]
pub(super) fn energy_ratios<S: Simd>(
    medium: &impl Medium,
    k: f64x8<S>,
    start: Start<S>,
    to_today: mask64x8<S>,
) -> Ratios<S> {
    let (zero, one, directions) = (f64x8::splat(k.simd, 0.0), f64x8::splat(k.simd, 1.0), &*DIRECTIONS);
    let (inverse_k, mut ln_a, mut phase) = (one / k, start.ln_a, zero);
    let mut free = Mode { amplitude: start.amplitude, slope: start.slope };
    let (mut damped, mut psi) = (free, [[zero; 2]; DAMPING_DIRECTIONS]);
    // aH/k, a step behind: it only chooses the next step.
    let mut horizon = medium.at(ln_a).horizon * inverse_k;
    let mut inverse = psi;
    let [mut weights, mut ratio_sum, mut ln_a_sum] = [zero; 3];
    loop {
        let remembers = phase.simd_lt(DAMPING_WINDOW[1]);
        let running = (remembers | to_today) & ln_a.simd_lt(0.0);
        if !running.any_true() {
            break;
        }
        let reach = horizon * remembers.select(one * DAMPING_PHASE_STEP, one * DAMPING_LATE_PHASE_STEP);
        let width =
            running.select((reach * DAMPING_LN_A_STEP / (reach + DAMPING_LN_A_STEP)).min(-ln_a), zero);
        let local = medium.at(width.mul_add(0.5, ln_a));
        horizon = local.horizon * inverse_k;
        // With tan(half) for half the step, a free wave keeps its phase exactly.
        let half = width * 0.5 / horizon;
        let turn = half * (half * half).mul_add((half * half).mul_add(2.0 / 15.0, 1.0 / 3.0), 1.0);
        let gain = turn.mul_add(turn, 1.0);
        let friction = width * gain;
        free.step(turn, zero, friction);
        (ln_a, phase) = (ln_a + width, half.mul_add(2.0, phase));
        if !(remembers & running).any_true() {
            damped.step(turn, zero, friction);
            continue;
        }

        // The mean psi of the step is (psi + turn s) / (1 + turn (a Gamma / k + i mu)).
        let real = (turn * inverse_k).mul_add(local.collisions, 1.0);
        let (mut memory, mut response) = (zero, zero);
        for (index, &(mu, weight)) in directions.iter().enumerate() {
            let imaginary = turn * mu;
            let norm = one / imaginary.mul_add(imaginary, real * real);
            inverse[index] = [real * norm, imaginary * norm];
            memory = psi[index][0]
                .mul_add(inverse[index][0], psi[index][1] * inverse[index][1])
                .mul_add(weight, memory);
            response = inverse[index][0].mul_add(weight, response);
        }
        let coupling = remembers.select(half * gain * local.stress * inverse_k * inverse_k * 24.0, zero);
        let source =
            turn * damped.step(turn, coupling * memory, (coupling * turn).mul_add(response, friction));
        for ([re, im], &[cos, sin]) in psi.iter_mut().zip(&inverse) {
            let driven = *re + source;
            (*re, *im) =
                (driven.mul_add(cos, *im * sin) * 2.0 - *re, im.mul_sub(cos, driven * sin) * 2.0 - *im);
        }

        let window = ((phase - DAMPING_WINDOW[0]) * (-phase + DAMPING_WINDOW[1])).max(0.0);
        if window.simd_gt(0.0).any_true() {
            let weight = window * window * half;
            // The stress of free neutrinos still gives back f_nu (aH/k)^2 of the energy after this time.
            let returned = local.stress / local.collisions.mul_add(local.collisions, k * k) + 1.0;
            ratio_sum = weight.mul_add(returned * damped.energy(horizon) / free.energy(horizon), ratio_sum);
            (weights, ln_a_sum) = (weights + weight, weight.mul_add(ln_a, ln_a_sum));
        }
    }
    let (last, has_mean) = (damped.energy(zero) / free.energy(zero), weights.simd_gt(0.0));
    let [rate, damped_rate] =
        [free.amplitude.mul_add(horizon, free.slope), damped.amplitude.mul_add(horizon, damped.slope)];
    let norm = one / free.energy(horizon);
    Ratios {
        turn: [
            (damped.amplitude * free.amplitude + damped_rate * rate) * norm,
            (damped.amplitude * rate - damped_rate * free.amplitude) * norm,
        ],
        has_window: phase.simd_ge(DAMPING_WINDOW[1]),
        mean: has_mean.select(ratio_sum / weights, last),
        ln_a_mean: has_mean.select(ln_a_sum / weights, ln_a),
        last,
    }
}

#[cfg(test)]
mod tests {
    use super::{super::medium::Local, *};
    use sagenet_vector::{Instructions, dispatch, elementary::exp};

    /// Pure radiation with aH = 1/a, and neutrinos that never collide.
    struct Radiation;

    impl Medium for Radiation {
        #[inline(always)]
        fn at<S: Simd>(&self, ln_a: f64x8<S>) -> Local<S> {
            let horizon = exp(-ln_a);
            Local { horizon, stress: horizon * horizon * 0.40523, collisions: horizon * 0.0 }
        }
    }

    #[test]
    fn in_pure_radiation_the_amplitude_falls_to_0_8031() {
        for instructions in Instructions::available() {
            let amplitude = dispatch!(instructions.level(), simd => {
                let (k, one) = (f64x8::splat(simd, 1e4), f64x8::splat(simd, 1.0));
                let ln_a = one * (crate::precision::DAMPING_START_RATIO / 1e4).ln();
                let start = Start { ln_a, amplitude: one, slope: one * 0.0 };
                energy_ratios(&Radiation, k, start, k.simd_lt(0.0)).mean[0].sqrt()
            });
            assert!((amplitude - 0.8031).abs() < 5e-4, "{amplitude}");
        }
    }
}
