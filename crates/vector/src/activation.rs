//! The nonlinear steps of the networks, on `f32`. Slice lengths are multiples of [`LANES`].

use crate::{Instructions, dispatch};
use fearless_simd::{f32x16, prelude::*, u32x16};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// Lanes in a vector.
pub const LANES: usize = 16;

/// The vector at `start` in `values`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[f32], start: usize) -> f32x16<S> {
    f32x16::from_slice(simd, &values[start..start + LANES])
}

/// Writes a vector at `start` in `values`.
#[inline(always)]
pub fn store<S: Simd>(vector: f32x16<S>, values: &mut [f32], start: usize) {
    vector.store_slice(&mut values[start..start + LANES]);
}

#[inline(always)]
fn horner<S: Simd, const N: usize>(x: f32x16<S>, highest_first: [f32; N]) -> f32x16<S> {
    let mut sum = f32x16::splat(x.simd, highest_first[0]);
    for &coefficient in &highest_first[1..] {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

#[inline(always)]
fn exp<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    // Adding 1.5 * 2^23 rounds to an integer in the low bits; 127 is the exponent's bias.
    const ROUNDER: f32 = 12_582_912.0 + 127.0;
    // The clamp keeps products of gates clear of subnormal numbers, which are slow.
    let x = x.max(-30.0).min(30.0);
    let shifted = x.mul_add(LOG2_E, ROUNDER);
    let remainder = (shifted - ROUNDER).mul_add(-LN_2, x);
    let power_of_two: f32x16<S> = (shifted.bitcast::<u32x16<S>>() << 23).bitcast();
    horner(remainder, [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]) * power_of_two
}

#[inline(always)]
fn sigmoid<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    f32x16::splat(x.simd, 1.0) / (exp(-x) + 1.0)
}

/// tanh x, to 2e-7.
#[inline(always)]
pub fn tanh<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    sigmoid(x + x).mul_add(2.0, -1.0)
}

/// x sigmoid(x), in place.
pub fn silu(instructions: Instructions, values: &mut [f32]) {
    dispatch!(instructions.level(), simd => {
        for chunk in values.chunks_exact_mut(LANES) {
            let x = load(simd, chunk, 0);
            store(x * sigmoid(x), chunk, 0);
        }
    });
}

/// x (1 + erf(x / sqrt 2)) / 2, in place, with erfc from Abramowitz and Stegun 7.1.26.
pub fn gelu(instructions: Instructions, values: &mut [f32]) {
    dispatch!(instructions.level(), simd => {
        for chunk in values.chunks_exact_mut(LANES) {
            let x = load(simd, chunk, 0);
            let z = x.abs() * FRAC_1_SQRT_2;
            let t = f32x16::splat(simd, 1.0) / z.mul_add(0.327_591_1, 1.0);
            let series = horner(t, [1.061_405_4, -1.453_152, 1.421_413_8, -0.284_496_72, 0.254_829_6, 0.0]);
            let erfc = series * exp(-z * z);
            store(x.max(0.0) - x.abs() * erfc * 0.5, chunk, 0);
        }
    });
}

/// One time step of LSTM cells, each `width` wide.
///
/// `gates` holds each row's input, forget, candidate and output sums, and is left holding their
/// activations. `cells` is updated, and `hidden` overwritten.
pub fn lstm_cells(
    instructions: Instructions,
    width: usize,
    gates: &mut [f32],
    cells: &mut [f32],
    hidden: &mut [f32],
) {
    dispatch!(instructions.level(), simd => {
        let states = cells.chunks_exact_mut(width).zip(hidden.chunks_exact_mut(width));
        for (gates, (cells, hidden)) in gates.chunks_exact_mut(4 * width).zip(states) {
            for at in (0..width).step_by(LANES) {
                let input = sigmoid(load(simd, gates, at));
                let forget = sigmoid(load(simd, gates, width + at));
                let candidate = tanh(load(simd, gates, 2 * width + at));
                let output = sigmoid(load(simd, gates, 3 * width + at));
                let cell = forget.mul_add(load(simd, cells, at), input * candidate);
                store(input, gates, at);
                store(forget, gates, width + at);
                store(candidate, gates, 2 * width + at);
                store(output, gates, 3 * width + at);
                store(cell, cells, at);
                store(output * tanh(cell), hidden, at);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn activations_match_tabulated_values() {
        // x, x Phi(x) and x / (1 + e^-x).
        let table =
            [(-40.0, 0.0, 0.0), (-1.0, -0.158_655_25, -0.268_941_43), (2.0, 1.954_499_7, 1.761_594_2)];
        for instructions in Instructions::available() {
            for (x, expected_gelu, expected_silu) in table {
                let (mut first, mut second) = ([x; LANES], [x; LANES]);
                gelu(instructions, &mut first);
                silu(instructions, &mut second);
                assert!((first[1] - expected_gelu).abs() < 1e-6, "gelu({x}) = {}", first[1]);
                assert!((second[9] - expected_silu).abs() < 1e-6, "silu({x}) = {}", second[9]);
            }
        }
    }
}
