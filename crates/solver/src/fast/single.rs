//! The propagator of `propagator.rs` in single precision, for the steps after a_re. It takes most of a spectrum's time,
//! and each step waits on its own long chain of products, so twice the lanes cost little more.
//!
//! Sixteen modes share the unit of their highest k, so nothing leaves the range of an `f32`. Rounding adds about
//! 1e-7 dex, which is far below the error of the steps.

use super::propagator::{Propagators, series};
use crate::precision::SINGLE_SERIES_LIMITS;
use sagenet_vector::{
    elementary::LANES,
    f32x16,
    prelude::*,
    single::{Fused, horner, scaled, sin_cos},
};

/// u, and du/d eta in the modes' unit.
#[derive(Clone, Copy)]
pub(super) struct SingleWave<S: Simd> {
    pub(super) u: f32x16<S>,
    pub(super) slope: f32x16<S>,
}

/// Eight steps. The fields are those of [`Propagators`].
#[derive(Clone, Copy)]
pub(super) struct SingleSteps {
    pub(super) h: [f64; LANES],
    pub(super) inverse_h: [f64; LANES],
    v0: [f32; LANES],
    even: [f32; LANES],
    odd: [[f32; LANES]; 2],
    second_order: [f32; LANES],
}

impl SingleSteps {
    #[inline(always)]
    pub(super) fn new<S: Simd>(simd: S, steps: &Propagators) -> Self {
        Self {
            h: steps.h,
            inverse_h: steps.inverse_h,
            v0: scaled(simd, steps.v0, 1.0),
            even: scaled(simd, steps.even, 1.0),
            odd: [scaled(simd, steps.odd[0], 1.0), scaled(simd, steps.odd[1], 1.0)],
            second_order: scaled(simd, steps.second_order, 1.0),
        }
    }

    /// Takes the modes through step number `step`, whose length in their unit is `h`: eq. 5.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(
        &self,
        step: usize,
        [h, inverse_h]: [f32; 2],
        wave: SingleWave<S>,
        k: f32x16<S>,
    ) -> SingleWave<S> {
        let (phase, even, second_order) = (k * h, self.even[step], self.second_order[step]);
        let z = phase.fused(-phase, self.v0[step]);
        let [xi, eta0, eta1, eta2, eta3] = eta_functions(z);
        let diagonal = eta2.fused(-second_order, xi);
        let skew = eta2.fused(self.odd[1][step], eta1 * -self.odd[0][step]);
        let upper = eta0 - eta3.fused(second_order, eta2 * even);
        let lower = z.fused(eta0, eta2.fused(7.0, eta1) * -second_order);
        let lower = eta1.fused(-3.0, eta0).fused(even, lower);
        SingleWave {
            u: (diagonal + skew).fused(wave.u, upper * h * wave.slope),
            slope: (diagonal - skew).fused(wave.slope, lower * inverse_h * wave.u),
        }
    }
}

/// The series of xi, and of eta_0 to eta_3.
const SERIES: [[f32; 8]; 5] = {
    let (mut all, mut index) = ([[0.0; 8]; 5], 0);
    while index < 40 {
        let (function, q) = (index / 8, index % 8);
        all[function][q] =
            if function == 0 { series::<8>(0)[q] * (2 * q + 1) as f64 } else { series::<8>(function - 1)[q] }
                as f32;
        index += 1;
    }
    all
};

/// The higher functions only multiply small perturbations, so they need fewer terms.
#[inline(always)]
fn from_series<S: Simd>(z: f32x16<S>, terms: [usize; 5]) -> [f32x16<S>; 5] {
    [
        horner(z, &SERIES[0][..terms[0]]),
        horner(z, &SERIES[1][..terms[1]]),
        horner(z, &SERIES[2][..terms[2]]),
        horner(z, &SERIES[3][..terms[3]]),
        horner(z, &SERIES[4][..terms[4]]),
    ]
}

/// xi and eta_0 to eta_3. Most steps lie outside the horizon, where a few terms are enough. The first lane has
/// the highest Z.
#[inline(always)]
fn eta_functions<S: Simd>(z: f32x16<S>) -> [f32x16<S>; 5] {
    const SHORT: [usize; 5] = [4, 4, 3, 2, 1];
    const LONG: [usize; 5] = [8, 7, 6, 5, 3];
    let [short_limit, long_limit] = SINGLE_SERIES_LIMITS;
    let is_small_above = z[0] < short_limit;
    if is_small_above && z.simd_gt(-short_limit).all_true() {
        return from_series(z, SHORT);
    }
    if z.simd_gt(-long_limit).all_true() {
        return from_series(z, LONG);
    }
    // The recurrence loses digits toward Z = 0, but only in functions that multiply small perturbations.
    let square = (-z).max(short_limit);
    let (phase, inverse_z) = (square.sqrt(), f32x16::splat(z.simd, -1.0) / square);
    let (sin, xi) = sin_cos(phase);
    let eta0 = sin * (-phase * inverse_z);
    let eta1 = (xi - eta0) * inverse_z;
    let eta2 = eta1.fused(-3.0, eta0) * inverse_z;
    let mut functions = [xi, eta0, eta1, eta2, eta2.fused(-5.0, eta1) * inverse_z];
    if z[0] > -short_limit {
        let (is_far, z) = (z.simd_lt(-short_limit), z.max(-short_limit));
        let near = if is_small_above { from_series(z, SHORT) } else { from_series(z, LONG) };
        for m in 0..5 {
            functions[m] = is_far.select(functions[m], near[m]);
        }
    }
    functions
}
