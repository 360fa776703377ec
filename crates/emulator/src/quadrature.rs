//! Int Omega_GW dln f over a curve's own points.

use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, load_padded},
    f64x8,
    prelude::*,
};
use std::f64::consts::LN_10;

/// Intervals this many dex below the highest point add nothing.
pub(crate) const NEGLIGIBLE_DEX: f64 = 6.5;

/// The integral, exact for a power law between points. With `curved`, each interval is also curved as
/// its neighbours suggest, which takes the error on a smooth curve from 0.2% to 0.01%.
pub(crate) fn omega_gw_total(
    instructions: Instructions,
    log10_f: &[f64],
    log10_omega_gw: &[f64],
    curved: bool,
) -> f64 {
    dispatch!(instructions.level(), simd => total(simd, log10_f, log10_omega_gw, curved))
}

#[inline(always)]
fn total<S: Simd>(simd: S, x: &[f64], y: &[f64], curved: bool) -> f64 {
    let (zero, last) = (f64x8::splat(simd, 0.0), x.len() - 1);
    let mut highest = load_padded(simd, y);
    for block in y.chunks(LANES) {
        highest = highest.max(load_padded(simd, block));
    }
    let floor = highest.reduce_max() - NEGLIGIBLE_DEX;

    let mut sum = zero;
    for start in (0..last).step_by(LANES) {
        let (y0, y1) = (load_padded(simd, &y[start..]), load_padded(simd, &y[start + 1..]));
        if !y0.max(y1).simd_gt(floor).any_true() {
            continue;
        }
        // Lanes past the end repeat the last point, and so have no width.
        let (x0, x1) = (load_padded(simd, &x[start..]), load_padded(simd, &x[start + 1..]));
        let (width, rise) = (x1 - x0, y1 - y0);
        // The mean of Omega_GW is its value in the middle times sinh(h) / h.
        let half_growth = (rise.abs() * (0.5 * LN_10)).max(1e-4);
        let spread = exp(half_growth);
        let mut ln_middle = (y0 + y1) * (0.5 * LN_10);
        if curved {
            // A parabola lies below its chord by curvature * width^2 / 12 on average.
            let (before, after) = (neighbours_before(simd, x, y, start), (start + 2).min(last));
            let after = [load_padded(simd, &x[after..]), load_padded(simd, &y[after..])];
            let (left, right) = (x0 - before[0], after[0] - x1);
            let slope = rise / width.max(1e-12);
            let slope_before = left.simd_gt(0.0).select((y0 - before[1]) / left, slope);
            let slope_after = right.simd_gt(0.0).select((after[1] - y1) / right, slope);
            let span =
                left.simd_gt(0.0).select(left + width, zero) + right.simd_gt(0.0).select(right + width, zero);
            ln_middle -= (slope_after - slope_before) / span.max(1e-12) * width * width * (LN_10 / 6.0);
        }
        sum += exp(ln_middle) * width * spread.mul_sub(spread, 1.0) / (spread * half_growth);
    }
    sum.reduce_sum() * (0.5 * LN_10)
}

/// The points one before those from `start`, with the first point standing for its own neighbour.
#[inline(always)]
fn neighbours_before<S: Simd>(simd: S, x: &[f64], y: &[f64], start: usize) -> [f64x8<S>; 2] {
    match start.checked_sub(1) {
        Some(before) => [load_padded(simd, &x[before..]), load_padded(simd, &y[before..])],
        None => [
            load_padded(simd, x).shift_elements_right::<1>(x[0]),
            load_padded(simd, y).shift_elements_right::<1>(y[0]),
        ],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn power_laws_are_exact_and_a_bell_is_close() {
        let x: Vec<f64> = (0..=42).map(|step| -3.0 + f64::from(step) / 7.0).collect();
        let curve = |shape: fn(&f64) -> f64| x.iter().map(shape).collect::<Vec<_>>();
        for instructions in Instructions::available() {
            let level = omega_gw_total(instructions, &x, &curve(|_| -2.0), false);
            let rising = omega_gw_total(instructions, &x, &curve(|x| 0.5 * x), true);
            let bell = omega_gw_total(instructions, &x, &curve(|x| -x * x), true);
            assert!((level / (0.06 * LN_10) - 1.0).abs() < 1e-6);
            assert!((rising / (2.0 * (10f64.powf(1.5) - 10f64.powf(-1.5))) - 1.0).abs() < 1e-8);
            assert!((bell / (std::f64::consts::PI * LN_10).sqrt() - 1.0).abs() < 1e-4);
        }
    }
}
