//! Ixaru's constant-perturbation propagator for u'' = (V - k^2) u: eqs. 4 to 8 of docs/methods.md.
//!
//! Over a step h, V h^2 = V0 + V1 P1 + V2 P2 + V3 P3 in Legendre polynomials. The constant part is
//! solved exactly, and the rest as a perturbation: to first order, and V1 to second. The result is
//! a sum of the functions xi = cos sqrt(-Z) and eta_m = j_m(sqrt(-Z)) / (-Z)^(m/2) of
//! Z = V0 - k^2 h^2, and its error does not grow with k.

use super::lattice::{PARTIAL_WEIGHTS, WEIGHTS};
use crate::precision::{SERIES_LIMIT, SHORT_SERIES_LIMIT};
use sagenet_vector::{
    elementary::{LANES, polynomial, sin_cos},
    f64x8,
    prelude::*,
};

/// u and du/d eta, for eight modes.
#[derive(Clone, Copy)]
pub(super) struct Wave<S: Simd> {
    pub(super) u: f64x8<S>,
    pub(super) slope: f64x8<S>,
}

impl<S: Simd> Wave<S> {
    /// The value that u'^2 + k^2 u^2 tends to, to third order in aH/k (eq. 8). With w^2 = k^2 - V it is
    /// (k/w)(u'^2 + w^2 u^2 - V' u u' / 2w^2).
    #[inline(always)]
    pub(super) fn invariant(self, k: f64x8<S>, potential: f64x8<S>, potential_slope: f64x8<S>) -> f64x8<S> {
        let (Self { u, slope }, w2) = (self, k * k - potential);
        k / w2.sqrt() * (slope * slope + w2 * u * u - potential_slope / w2 * u * slope * 0.5)
    }
}

/// The [`Terms`] of eight steps.
#[derive(Clone, Copy)]
pub(super) struct Propagators {
    pub(super) h: [f64; LANES],
    pub(super) inverse_h: [f64; LANES],
    minus_h2: [f64; LANES],
    pub(super) v0: [f64; LANES],
    pub(super) even: [f64; LANES],
    pub(super) odd: [[f64; LANES]; 2],
    pub(super) second_order: [f64; LANES],
}

#[inline(always)]
fn weighted<S: Simd>(weights: &[f64; 5], values: &[f64x8<S>; 5]) -> f64x8<S> {
    let mut sum = values[0] * weights[0];
    for node in 1..5 {
        sum = values[node].mul_add(weights[node], sum);
    }
    sum
}

impl Propagators {
    /// Steps of `width` in ln a, over which a grows by `growth`, from aH and its inverse at the Lobatto nodes.
    #[inline(always)]
    pub(super) fn across<S: Simd>(
        width: f64x8<S>,
        horizon: [f64x8<S>; 5],
        inverse: [f64x8<S>; 5],
        growth: f64x8<S>,
    ) -> Self {
        let (zero, one) = (f64x8::splat(width.simd, 0.0), f64x8::splat(width.simd, 1.0));
        // The step in conformal time, d eta = dln a / aH, and the share of it that has passed at each node.
        let mean_inverse = weighted(&WEIGHTS, &inverse);
        let (duration, scale) = (width * mean_inverse, one / mean_inverse);
        let mut passed = [zero, zero, zero, zero, one];
        for node in 1..4 {
            passed[node] = weighted(&PARTIAL_WEIGHTS[node - 1], &inverse) * scale;
        }

        // The Legendre moments of V duration^2 (eq. 6). V = (aH)' + (aH)^2, so by parts they need aH alone, and
        // not the rough slope of the thermal table: Int V P d eta = [aH P] + Int (aH P - dP/d eta) dln a.
        let mut moments = [zero; 4];
        for node in 0..5 {
            let (t, h) = (passed[node].mul_add(2.0, -1.0), horizon[node] * duration);
            let t2 = t * t;
            let terms = [
                h,
                h * t - 2.0,
                h * t2.mul_add(1.5, -0.5) - t * 6.0,
                h * t * t2.mul_add(2.5, -1.5) - t2.mul_add(15.0, -3.0),
            ];
            for order in 0..4 {
                moments[order] = terms[order].mul_add(WEIGHTS[node], moments[order]);
            }
        }
        for (order, moment) in moments.iter_mut().enumerate() {
            let ends = if order % 2 == 0 { horizon[4] - horizon[0] } else { horizon[4] + horizon[0] };
            *moment = moment.mul_add(width, ends * duration) * (2 * order + 1) as f64;
        }
        Self::new(
            duration,
            moments,
            [Wave { u: one, slope: horizon[0] }, Wave { u: growth, slope: growth * horizon[4] }],
        )
    }

    /// `frozen` is the mode with k = 0, u = a, at the start and the end of each step, scaled to start at 1.
    #[inline(always)]
    fn new<S: Simd>(h: f64x8<S>, [v0, v1, v2, v3]: [f64x8<S>; 4], frozen: [Wave<S>; 2]) -> Self {
        let mut terms = Terms {
            h,
            inverse_h: f64x8::splat(h.simd, 1.0) / h,
            even: v2 * 0.5,
            odd: [(v1 + v3) * 0.5, v3 * 2.5],
            second_order: v1 * v1 * (1.0 / 24.0),
        };
        // Errors of 1e-6 a step would add up while a mode waits outside the horizon. One Newton
        // step in V0 and V1 makes the frozen mode exact (eq. 7). That mode is nearly 1 + rate t for
        // t from 0 to 1, so the changes dV0 and dV1 add (dV0 + dV1 (2t - 1))(1 + rate t) to its
        // second derivative. Integrated once and twice, that must make up the misses:
        //
        //   slope_miss = (1 + rate/2) dV0 + (rate/6) dV1,    miss = (1/2 + rate/6) dV0 - dV1/6
        let reached = terms.advance(v0, frozen[0]);
        let (miss, slope_miss) = (frozen[1].u - reached.u, (frozen[1].slope - reached.slope) * h);
        let rate = frozen[0].slope * h;
        let v0_change = miss.mul_add(rate, slope_miss) / rate.mul_add(rate * (1.0 / 6.0) + 1.0, 1.0);
        terms.odd[0] += (v0_change * rate.mul_add(1.0 / 6.0, 0.5) - miss) * 3.0;
        Self {
            h: h.to_array(),
            inverse_h: terms.inverse_h.to_array(),
            minus_h2: (-h * h).to_array(),
            v0: (v0 + v0_change).to_array(),
            even: terms.even.to_array(),
            odd: [terms.odd[0].to_array(), terms.odd[1].to_array()],
            second_order: terms.second_order.to_array(),
        }
    }

    /// Takes eight modes through step number `step`.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(&self, step: usize, wave: Wave<S>, k2: f64x8<S>) -> Wave<S> {
        let simd = k2.simd;
        let terms = Terms {
            h: f64x8::splat(simd, self.h[step]),
            inverse_h: f64x8::splat(simd, self.inverse_h[step]),
            even: f64x8::splat(simd, self.even[step]),
            odd: [f64x8::splat(simd, self.odd[0][step]), f64x8::splat(simd, self.odd[1][step])],
            second_order: f64x8::splat(simd, self.second_order[step]),
        };
        terms.advance(k2.mul_add(self.minus_h2[step], self.v0[step]), wave)
    }
}

struct Terms<S: Simd> {
    h: f64x8<S>,
    inverse_h: f64x8<S>,
    /// V2 / 2.
    even: f64x8<S>,
    /// (V1 + V3) / 2 and 5 V3 / 2.
    odd: [f64x8<S>; 2],
    /// V1^2 / 24.
    second_order: f64x8<S>,
}

impl<S: Simd> Terms<S> {
    /// Eq. 5.
    #[inline(always)]
    fn advance(&self, z: f64x8<S>, wave: Wave<S>) -> Wave<S> {
        let [xi, eta0, eta1, eta2, eta3] = eta_functions(z);
        let diagonal = xi - eta2 * self.second_order;
        let skew = eta2.mul_sub(self.odd[1], eta1 * self.odd[0]);
        let upper = eta0 - eta3.mul_add(self.second_order, eta2 * self.even);
        let lower = eta1
            .mul_add(-3.0, eta0)
            .mul_add(self.even, z.mul_sub(eta0, eta2.mul_add(7.0, eta1) * self.second_order));
        Wave {
            u: (diagonal + skew).mul_add(wave.u, upper * self.h * wave.slope),
            slope: (diagonal - skew).mul_add(wave.slope, lower * self.inverse_h * wave.u),
        }
    }
}

/// eta_m(Z) = Sum Z^q / (2^q q! (2q + 2m + 1)!!).
pub(super) const fn series<const TERMS: usize>(m: usize) -> [f64; TERMS] {
    let mut coefficients = [1.0; TERMS];
    let mut n = 1;
    while n <= m {
        coefficients[0] /= (2 * n + 1) as f64;
        n += 1;
    }
    let mut q = 1;
    while q < coefficients.len() {
        coefficients[q] = coefficients[q - 1] / (2 * q * (2 * q + 2 * m + 1)) as f64;
        q += 1;
    }
    coefficients
}

/// xi and eta_0 to eta_3, which obey eta_(m-2) = Z eta_m + (2m - 1) eta_(m-1).
#[inline(always)]
fn eta_functions<S: Simd>(z: f64x8<S>) -> [f64x8<S>; 5] {
    let (eta2, eta3) = if z.simd_gt(SHORT_SERIES_LIMIT).all_true() {
        (polynomial(z, &const { series::<6>(2) }), polynomial(z, &const { series::<6>(3) }))
    } else {
        (polynomial(z, &const { series::<14>(2) }), polynomial(z, &const { series::<14>(3) }))
    };
    let eta1 = z.mul_add(eta3, eta2 * 5.0);
    let eta0 = z.mul_add(eta2, eta1 * 3.0);
    let mut functions = [z.mul_add(eta1, eta0), eta0, eta1, eta2, eta3];

    let far = z.simd_lt(SERIES_LIMIT);
    if far.any_true() {
        let phase = (-z).max(1.0).sqrt();
        let ((sin, xi), inverse) = (sin_cos(phase), f64x8::splat(z.simd, 1.0) / phase);
        let inverse_z = -inverse * inverse;
        let eta0 = sin * inverse;
        let eta1 = (xi - eta0) * inverse_z;
        let eta2 = eta1.mul_add(-3.0, eta0) * inverse_z;
        let upward = [xi, eta0, eta1, eta2, eta2.mul_add(-5.0, eta1) * inverse_z];
        for m in 0..5 {
            functions[m] = far.select(upward[m], functions[m]);
        }
    }
    functions
}
