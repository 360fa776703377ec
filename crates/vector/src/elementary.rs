//! Elementary functions on eight `f64` lanes, good to about 1e-11.

use fearless_simd::{f64x8, prelude::*, u64x8};
use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

/// Lanes in a vector.
pub const LANES: usize = 8;

/// Adding 1.5 * 2^52 rounds to an integer and leaves it in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Loads up to eight values, repeating the last one to fill the vector.
#[inline(always)]
pub fn load_padded<S: Simd>(simd: S, values: &[f64]) -> f64x8<S> {
    if values.len() >= LANES {
        return f64x8::from_slice(simd, &values[..LANES]);
    }
    let last = values.len() - 1;
    f64x8::from_fn(simd, |lane| values[lane.min(last)])
}

/// Stores as many lanes as fit.
#[inline(always)]
pub fn store_clipped<S: Simd>(vector: f64x8<S>, out: &mut [f64]) {
    if out.len() >= LANES {
        vector.store_slice(&mut out[..LANES]);
    } else {
        out.copy_from_slice(&vector.as_slice()[..out.len()]);
    }
}

/// Sum of `coefficients[n] x^n`, as two interleaved Horner chains to halve the latency.
#[inline(always)]
pub fn polynomial<S: Simd, const N: usize>(x: f64x8<S>, coefficients: &[f64; N]) -> f64x8<S> {
    const { assert!(N.is_multiple_of(2)) };
    let square = x * x;
    let mut even = f64x8::splat(x.simd, coefficients[N - 2]);
    let mut odd = f64x8::splat(x.simd, coefficients[N - 1]);
    for pair in (0..N / 2 - 1).rev() {
        even = even.mul_add(square, coefficients[2 * pair]);
        odd = odd.mul_add(square, coefficients[2 * pair + 1]);
    }
    odd.mul_add(x, even)
}

/// `sign^n / (first + stride n)!` for n = 0, 1, ...
const fn taylor<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut coefficients = [0.0; N];
    let (mut value, mut order, mut n) = (1.0, 0, 0);
    while n < N {
        while order < first + stride * n {
            order += 1;
            value /= order as f64;
        }
        coefficients[n] = value;
        value *= sign;
        n += 1;
    }
    coefficients
}

/// e^x, with x clamped to +-700.
#[inline(always)]
pub fn exp<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    let x = x.max(-700.0).min(700.0);
    let shifted = x.mul_add(LOG2_E, ROUNDER + 1023.0);
    let remainder = (shifted - (ROUNDER + 1023.0)).mul_add(-LN_2, x);
    let power_of_two: f64x8<S> = (shifted.bitcast::<u64x8<S>>() << 52).bitcast();
    polynomial(remainder, &const { taylor::<10>(0, 1, 1.0) }) * power_of_two
}

/// ln x, for positive normal x.
#[inline(always)]
pub fn ln<S: Simd>(x: f64x8<S>) -> f64x8<S> {
    // x = 2^e m with m between 1/sqrt 2 and sqrt 2, and ln m = 2 atanh((m - 1)/(m + 1)).
    const LEAST: u64 = FRAC_1_SQRT_2.to_bits();
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let bits = x.bitcast::<u64x8<S>>() + (1f64.to_bits() - LEAST);
    let exponent = ((bits >> 52) | TWO_TO_52.to_bits()).bitcast::<f64x8<S>>() - (TWO_TO_52 + 1023.0);
    let mantissa: f64x8<S> = ((bits & ((1 << 52) - 1)) + LEAST).bitcast();
    let s = (mantissa - 1.0) / (mantissa + 1.0);
    let series = polynomial(s * s, &[2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0, 2.0 / 9.0, 2.0 / 11.0]);
    exponent.mul_add(LN_2, s * series)
}

/// sin x and cos x. The phase is off by about 1e-16 x, so x should stay below 1e9.
#[inline(always)]
pub fn sin_cos<S: Simd>(x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let shifted = x.mul_add(FRAC_1_PI, ROUNDER);
    let remainder = (shifted - ROUNDER).mul_add(-PI, x);
    let sign = shifted.bitcast::<u64x8<S>>() << 63;
    let square = remainder * remainder;
    let sin = remainder * polynomial(square, &const { taylor::<8>(1, 2, -1.0) });
    let cos = polynomial(square, &const { taylor::<10>(0, 2, -1.0) });
    ((sin.bitcast::<u64x8<S>>() ^ sign).bitcast(), (cos.bitcast::<u64x8<S>>() ^ sign).bitcast())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Instructions, dispatch};

    #[inline(always)]
    fn all_four<S: Simd>(simd: S, x: f64) -> [f64; 4] {
        let lanes = f64x8::splat(simd, x);
        let (sin, cos) = sin_cos(lanes);
        [exp(lanes)[0], ln(f64x8::splat(simd, x.exp()))[3], sin[5], cos[7]]
    }

    #[test]
    fn agree_with_the_standard_library() {
        for instructions in Instructions::available() {
            for step in -5000..5000 {
                let x = f64::from(step) * 0.1237;
                let [exp, ln, sin, cos] = dispatch!(instructions.level(), simd => all_four(simd, x));
                let errors = [exp / x.exp() - 1.0, ln - x, sin - x.sin(), cos - x.cos()];
                assert!(errors.iter().all(|error| error.abs() < 3e-11), "at {x}: {errors:?}");
            }
        }
    }
}
