//! Int Omega_GW dln f over a curve's own points.

use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, load_padded, polynomial},
    f64x8,
    prelude::*,
    scratch::with_columns,
};
use std::{f64::consts::LN_10, ops::Range};

/// Intervals this many dex below the highest point add nothing.
pub(crate) const NEGLIGIBLE_DEX: f64 = 6.5;

/// The integral, exact for a power law between points. With `curved`, each interval is also curved as
/// its neighbours suggest, which takes the error on a smooth curve from 0.2% to 0.01%.
pub(crate) fn omega_gw_total(instructions: Instructions, x: &[f64], y: &[f64], curved: bool) -> f64 {
    with_columns(x.len() + 2 * LANES, |[omega, width, slope]| {
        dispatch!(instructions.level(), simd => {
            let Some(kept) = intervals_that_weigh(simd, y) else { return f64::NAN };
            let mut intervals = Intervals { omega, width, slope };
            intervals.fill(simd, x, y, kept.clone());
            intervals.total(simd, kept.len(), curved)
        })
    })
}

/// In whole vectors, so they may pass the curve's end.
#[inline(always)]
fn intervals_that_weigh<S: Simd>(simd: S, y: &[f64]) -> Option<Range<usize>> {
    let mut highest = load_padded(simd, &y[y.len().saturating_sub(LANES)..]);
    for block in y.as_chunks().0 {
        highest = highest.max(f64x8::load_array(simd, *block));
    }
    let floor = highest.reduce_max() - NEGLIGIBLE_DEX;
    let first = y.iter().position(|&value| value > floor)?.saturating_sub(1);
    let end = (y.iter().rposition(|&value| value > floor)? + 1).min(y.len() - 1);
    Some(first..first + (end - first).next_multiple_of(LANES))
}

struct Intervals<'a> {
    /// At their ends.
    omega: &'a mut [f64],
    /// Of each, and of the one before the first and after the last. Beyond the curve these are 0.
    width: &'a mut [f64],
    slope: &'a mut [f64],
}

impl Intervals<'_> {
    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, x: &[f64], y: &[f64], kept: Range<usize>) {
        for (start, out) in (kept.start..=kept.end).step_by(LANES).zip(self.omega.chunks_mut(LANES)) {
            let values = load_padded(simd, &y[start.min(y.len() - 1)..]);
            exp(values * LN_10).store_slice(out);
        }
        let (from, to) = (kept.start.saturating_sub(1), (kept.end + 1).min(x.len() - 1));
        let (skipped, count) = (usize::from(kept.start == 0), to - from);
        for column in [&mut *self.width, &mut *self.slope] {
            column[0] = 0.0;
            column[skipped + count..kept.len() + 2].fill(0.0);
        }
        let (width, slope) = (&mut self.width[skipped..][..count], &mut self.slope[skipped..][..count]);
        let ([x, y], [next_x, next_y]) =
            ([&x[from..to], &y[from..to]], [&x[from + 1..=to], &y[from + 1..=to]]);
        for i in 0..count {
            width[i] = next_x[i] - x[i];
            slope[i] = (next_y[i] - y[i]) / width[i];
        }
    }

    #[inline(always)]
    fn total<S: Simd>(&self, simd: S, count: usize, curved: bool) -> f64 {
        let zero = f64x8::splat(simd, 0.0);
        let mut sum = zero;
        for at in (0..count).step_by(LANES) {
            let (start, end) = (load(simd, self.omega, at), load(simd, self.omega, at + 1));
            let (width, slope) = (load(simd, self.width, at + 1), load(simd, self.slope, at + 1));
            // The mean of a power law, or its series where the difference would lose its digits.
            let growth = width * slope * LN_10;
            let nearly_level = (start + end) * polynomial(growth * growth, &[0.5, -1.0 / 24.0]);
            let mut mean = growth.abs().simd_gt(1e-2).select((end - start) / growth, nearly_level);
            if curved {
                // A parabola lies below its chord by curvature * width^2 / 12 on average.
                let (left, right) = (load(simd, self.width, at), load(simd, self.width, at + 2));
                let (has_left, has_right) = (left.simd_gt(0.0), right.simd_gt(0.0));
                let bend = has_right.select(load(simd, self.slope, at + 2), slope)
                    - has_left.select(load(simd, self.slope, at), slope);
                let span = has_left.select(left + width, zero) + has_right.select(right + width, zero);
                mean *= exp(bend / span.max(1e-12) * width * width * (-LN_10 / 6.0));
            }
            sum = mean.mul_add(width, sum);
        }
        sum.reduce_sum() * LN_10
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, column: &[f64], at: usize) -> f64x8<S> {
    f64x8::from_slice(simd, &column[at..at + LANES])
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
