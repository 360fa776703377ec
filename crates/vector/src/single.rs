//! Sixteen `f32` lanes, for kernels that need no more digits.
//!
//! Every product and sum is fused, even where the processor has no instruction for that, so that all paths
//! round alike.

use fearless_simd::{f32x8, f32x16, f64x8, prelude::*, u32x16};
use std::f32::consts::FRAC_1_PI;

/// Products and sums with one rounding.
pub trait Fused<S: Simd> {
    /// `self` times `factor`, plus `term`.
    fn fused(self, factor: impl SimdInto<f32x16<S>, S>, term: impl SimdInto<f32x16<S>, S>) -> Self;
}

/// An `f64` holds the product exactly. This is not inlined, which would take minutes to compile.
#[inline(never)]
fn fused_in_double(first: &[f32; 16], factor: &[f32; 16], term: &[f32; 16]) -> [f32; 16] {
    std::array::from_fn(|lane| {
        (f64::from(first[lane]) * f64::from(factor[lane]) + f64::from(term[lane])) as f32
    })
}

impl<S: Simd> Fused<S> for f32x16<S> {
    #[inline(always)]
    fn fused(self, factor: impl SimdInto<Self, S>, term: impl SimdInto<Self, S>) -> Self {
        let (factor, term): (Self, Self) = (factor.simd_into(self.simd), term.simd_into(self.simd));
        if self.simd.level().is_fallback() {
            return Self::load_array(
                self.simd,
                fused_in_double(&self.to_array(), &factor.to_array(), &term.to_array()),
            );
        }
        self.mul_add(factor, term)
    }
}

/// Two vectors' lanes, rounded.
#[inline(always)]
pub fn narrowed<S: Simd>([low, high]: [f64x8<S>; 2]) -> f32x16<S> {
    low.simd.narrow_f64x8(low, high)
}

/// The lower and the upper lanes, exactly.
#[inline(always)]
pub fn widened<S: Simd>(lanes: f32x16<S>) -> [f64x8<S>; 2] {
    lanes.simd.widen_f32x16(lanes).into()
}

/// Eight numbers, exactly.
#[inline(always)]
pub fn load_widened<S: Simd>(simd: S, values: &[f32; 8]) -> f64x8<S> {
    let (low, high) = simd.widen_f32x8(f32x8::load_array(simd, *values));
    simd.combine_f64x4(low, high)
}

/// Eight numbers times a factor, rounded.
#[inline(always)]
pub fn scaled<S: Simd>(simd: S, values: [f64; 8], factor: f64) -> [f32; 8] {
    let (low, high) = simd.split_f64x8(f64x8::load_array(simd, values) * factor);
    simd.narrow_f64x4(low, high).to_array()
}

/// Sum of `coefficients[n] x^n`.
#[inline(always)]
pub fn horner<S: Simd>(x: f32x16<S>, coefficients: &[f32]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.simd, coefficients[coefficients.len() - 1]);
    for index in (0..coefficients.len() - 1).rev() {
        sum = sum.fused(x, coefficients[index]);
    }
    sum
}

/// sin x and cos x, to 2e-7 for x up to a thousand.
#[inline(always)]
pub fn sin_cos<S: Simd>(x: f32x16<S>) -> (f32x16<S>, f32x16<S>) {
    // Adding 1.5 * 2^23 rounds to an integer and leaves it in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    const PI: [f32; 2] = [std::f32::consts::PI, (std::f64::consts::PI - std::f32::consts::PI as f64) as f32];
    const SIN: [f32; 6] = [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 40_500_000.0];
    const COS: [f32; 7] =
        [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_628_800.0, 1.0 / 479_001_600.0];
    let shifted = x.fused(FRAC_1_PI, ROUNDER);
    let turns = shifted - ROUNDER;
    let remainder = turns.fused(-PI[1], turns.fused(-PI[0], x));
    let (square, sign) = (remainder * remainder, shifted.bitcast::<u32x16<S>>() << 31);
    let (sin, cos) = (remainder * horner(square, &SIN), horner(square, &COS));
    ((sin.bitcast::<u32x16<S>>() ^ sign).bitcast(), (cos.bitcast::<u32x16<S>>() ^ sign).bitcast())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Instructions, dispatch};

    #[test]
    fn sine_and_cosine_are_right_and_the_same_on_every_path() {
        for x in (0..8000u16).map(|step| f32::from(step) * 0.1237) {
            let on = |instructions: Instructions| {
                dispatch!(instructions.level(), simd => {
                    let (sin, cos) = sin_cos(f32x16::splat(simd, x));
                    [widened(sin)[0][2], widened(cos)[1][7]]
                })
            };
            let ([sin, cos], exact) = (on(Instructions::portable()), f64::from(x).sin_cos());
            assert!((sin - exact.0).abs() < 2e-7 && (cos - exact.1).abs() < 2e-7, "at {x}");
            assert!(Instructions::available().into_iter().all(|instructions| on(instructions) == [sin, cos]));
        }
    }
}
