//! A cubic spline that is read once, at ascending places. It is twice differentiable, and its first and last pieces are parabolas.

use crate::{
    Instructions, dispatch,
    elementary::{LANES, load_padded},
    scratch::with_columns,
};
use fearless_simd::{f64x8, prelude::*};

/// The spline through `x` and `y` at ascending `places`. There are at least two knots, which ascend strictly.
pub fn sample(instructions: Instructions, x: &[f64], y: &[f64], places: &[f64]) -> Vec<f64> {
    let mut values = Vec::with_capacity(places.len().next_multiple_of(LANES));
    with_columns(x.len(), |[inverse_width, secant, slope, second, third]| {
        dispatch!(instructions.level(), simd => {
            let mut pieces = Pieces { x, y, inverse_width, secant, slope, second, third };
            pieces.find_secants();
            pieces.find_slopes();
            pieces.find_coefficients();
            pieces.read(simd, places, &mut values);
        });
    });
    values.truncate(places.len());
    values
}

/// Each column is as long as `x`. A piece is y + slope t + second t^2 + third t^3, at a distance t from its knot.
struct Pieces<'a> {
    x: &'a [f64],
    y: &'a [f64],
    inverse_width: &'a mut [f64],
    secant: &'a mut [f64],
    slope: &'a mut [f64],
    second: &'a mut [f64],
    third: &'a mut [f64],
}

impl Pieces<'_> {
    #[inline(always)]
    fn find_secants(&mut self) {
        let last = self.x.len() - 1;
        let ([x, y], [next_x, next_y]) =
            ([&self.x[..last], &self.y[..last]], [&self.x[1..=last], &self.y[1..=last]]);
        let (inverse_width, secant) = (&mut self.inverse_width[..last], &mut self.secant[..last]);
        for i in 0..last {
            inverse_width[i] = 1.0 / (next_x[i] - x[i]);
            secant[i] = (next_y[i] - y[i]) * inverse_width[i];
        }
    }

    /// Solves lower[i] slope[i - 1] + slope[i] + upper[i] slope[i + 1] = right[i].
    #[inline(always)]
    fn find_slopes(&mut self) {
        let last = self.x.len() - 1;
        if last == 1 {
            return self.slope.fill(self.secant[0]);
        }
        let (lower, upper, right) =
            (&mut self.second[..=last], &mut self.third[..=last], &mut self.slope[..=last]);
        let (inverse_width, secant) = (&self.inverse_width[..last], &self.secant[..last]);
        for i in 1..last {
            lower[i] = 0.5 * inverse_width[i - 1] / (inverse_width[i - 1] + inverse_width[i]);
            upper[i] = 0.5 - lower[i];
            right[i] = 3.0 * (lower[i] * secant[i - 1] + upper[i] * secant[i]);
        }
        [lower[0], upper[0], right[0]] = [0.0, 1.0, 2.0 * secant[0]];
        [lower[last], upper[last], right[last]] = [1.0, 0.0, 2.0 * secant[last - 1]];

        // Each pivot is a ratio of two leading minors. Their recurrence has no division, so no row waits for one.
        let (mut minor, mut scaled_upper, mut scaled_right) = (1.0, 0.0, 0.0);
        for i in 0..=last {
            let next_minor = minor - lower[i] * scaled_upper;
            (scaled_upper, scaled_right) = (upper[i] * minor, right[i] * minor - lower[i] * scaled_right);
            minor = next_minor;
            let inverse = 1.0 / minor;
            (upper[i], right[i]) = (scaled_upper * inverse, scaled_right * inverse);
            // The minors shrink by up to a half in each row.
            if i % 256 == 255 {
                (minor, scaled_upper, scaled_right) = (1.0, upper[i], right[i]);
            }
        }
        let mut later = 0.0;
        for i in (0..=last).rev() {
            later = right[i] - upper[i] * later;
            right[i] = later;
        }
    }

    #[inline(always)]
    fn find_coefficients(&mut self) {
        let last = self.x.len() - 1;
        let (start, end) = (&self.slope[..last], &self.slope[1..=last]);
        let (inverse, secant) = (&self.inverse_width[..last], &self.secant[..last]);
        let (second, third) = (&mut self.second[..last], &mut self.third[..last]);
        for i in 0..last {
            second[i] = (3.0 * secant[i] - 2.0 * start[i] - end[i]) * inverse[i];
            third[i] = (start[i] + end[i] - 2.0 * secant[i]) * inverse[i] * inverse[i];
        }
    }

    /// Eight places at a time take each piece that any of them lies in.
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, places: &[f64], values: &mut Vec<f64>) {
        let count = self.x.len() - 1;
        let (x, y, slope) = (&self.x[..count], &self.y[..count], &self.slope[..count]);
        let (second, third, mut piece) = (&self.second[..count], &self.third[..count], 0);
        for block in places.chunks(LANES) {
            while piece + 1 < count && x[piece + 1] <= block[0] {
                piece += 1;
            }
            let (at, highest) = (load_padded(simd, block), block[block.len() - 1]);
            let mut found = cubic(at - x[piece], [y[piece], slope[piece], second[piece], third[piece]]);
            while piece + 1 < count && x[piece + 1] <= highest {
                piece += 1;
                let later = cubic(at - x[piece], [y[piece], slope[piece], second[piece], third[piece]]);
                found = at.simd_ge(x[piece]).select(later, found);
            }
            values.extend_from_slice(&found.to_array());
        }
    }
}

/// Nothing is fused, so that every instruction set rounds alike.
#[inline(always)]
fn cubic<S: Simd>(t: f64x8<S>, [value, first, second, third]: [f64; 4]) -> f64x8<S> {
    ((t * third + second) * t + first) * t + value
}

#[cfg(test)]
mod tests {
    use super::*;

    type Shape = fn(&f64) -> f64;

    #[test]
    fn a_parabola_is_exact_and_a_sine_is_close_on_any_number_of_uneven_knots() {
        for knots in [3, 4, 13, 20_000] {
            let x: Vec<f64> = (0..knots).map(f64::from).map(|i| 0.01 * (i + 0.4 * (i * i).sin())).collect();
            let places: Vec<f64> = (0..=1003).map(|i| x[x.len() - 1] * f64::from(i) / 1003.0).collect();
            let shapes: [(Shape, f64); 2] = [(|x| x * x - x, 1e-10), (|x| x.sin(), 3e-7)];
            for (shape, tolerance) in shapes {
                let y: Vec<f64> = x.iter().map(shape).collect();
                let found = sample(Instructions::portable(), &x, &y, &places);
                assert!(places.iter().zip(&found).all(|(at, value)| (value - shape(at)).abs() < tolerance));
                assert!(
                    Instructions::available().into_iter().all(|one| sample(one, &x, &y, &places) == found)
                );
            }
        }
        assert_eq!(sample(Instructions::detect(), &[0.0, 2.0], &[1.0, 2.0], &[0.5]), [1.25]);
    }
}
