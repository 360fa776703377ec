//! Piecewise cubics.

use sagenet_vector::{Instructions, dispatch};

/// A curve that is a cubic between each two knots. They ascend strictly, and there are at least two.
#[derive(Clone, Debug)]
pub struct Spline {
    x: Vec<f64>,
    /// Each piece's coefficients, in powers of the distance from its first knot.
    pieces: Vec<[f64; 4]>,
    /// If it has an index: the piece at each of many even steps from the first knot, and those steps to a unit of x.
    index: Option<(Vec<u16>, f64)>,
}

impl Spline {
    /// The curve with a given slope at each knot.
    pub(crate) fn with_slopes(x: &[f64], y: &[f64], slope: &[f64]) -> Self {
        let piece = |i: usize| {
            let inverse = 1.0 / (x[i + 1] - x[i]);
            let (secant, start, end) = ((y[i + 1] - y[i]) * inverse, slope[i], slope[i + 1]);
            [
                y[i],
                start,
                (3.0 * secant - 2.0 * start - end) * inverse,
                (start + end - 2.0 * secant) * inverse * inverse,
            ]
        };
        Self { x: x.into(), pieces: (0..x.len() - 1).map(piece).collect(), index: None }
    }

    /// Straight lines.
    pub(crate) fn straight(x: &[f64], y: &[f64]) -> Self {
        let piece = |i: usize| [y[i], (y[i + 1] - y[i]) / (x[i + 1] - x[i]), 0.0, 0.0];
        Self { x: x.into(), pieces: (0..x.len() - 1).map(piece).collect(), index: None }
    }

    /// The twice-differentiable spline whose first and last pieces are parabolas.
    pub fn smooth(x: &[f64], y: &[f64]) -> Self {
        let last = x.len() - 1;
        if last == 1 {
            return Self::straight(x, y);
        }
        let width = |i: usize| x[i + 1] - x[i];
        let secant: Vec<f64> = (0..last).map(|i| (y[i + 1] - y[i]) / width(i)).collect();
        // Tridiagonal elimination, leaving slope[i] + upper[i] slope[i + 1] = right[i].
        let (mut upper, mut slope) = (vec![1.0; last], vec![2.0 * secant[0]; last + 1]);
        for i in 1..last {
            let (before, after) = (width(i - 1), width(i));
            let inverse_pivot = 1.0 / (2.0 * (before + after) - after * upper[i - 1]);
            upper[i] = before * inverse_pivot;
            slope[i] =
                (3.0 * (after * secant[i - 1] + before * secant[i]) - after * slope[i - 1]) * inverse_pivot;
        }
        slope[last] = (2.0 * secant[last - 1] - slope[last - 1]) / (1.0 - upper[last - 1]);
        for i in (0..last).rev() {
            slope[i] -= upper[i] * slope[i + 1];
        }
        Self::with_slopes(x, y, &slope)
    }

    /// Its knots, as far as `end`.
    pub(crate) fn knots_up_to(&self, end: f64) -> &[f64] {
        &self.x[..self.x.partition_point(|&knot| knot <= end)]
    }

    /// Nearly the same curve, through its values at other knots.
    pub(crate) fn resampled(&self, knots: &[f64]) -> Self {
        Self::smooth(knots, &knots.iter().map(|&knot| self.at(knot).0).collect::<Vec<_>>())
    }

    /// The weighted sum of four curves that have the same knots.
    pub(crate) fn blended([first, second, third, fourth]: [&Self; 4], weights: [f64; 4]) -> Self {
        let mut sum = first.clone();
        let others = second
            .pieces
            .as_flattened()
            .iter()
            .zip(third.pieces.as_flattened())
            .zip(fourth.pieces.as_flattened());
        dispatch!(Instructions::detect().level(), _ => {
            for (a, ((b, c), d)) in sum.pieces.as_flattened_mut().iter_mut().zip(others) {
                *a = weights[0] * *a + weights[1] * b + weights[2] * c + weights[3] * d;
            }
        });
        sum
    }

    /// The same curve, which finds a piece without a search. That pays if it is kept.
    pub(crate) fn indexed(self) -> Self {
        const STEPS: u16 = 2048;
        let per_unit = f64::from(STEPS) / (self.x[self.x.len() - 1] - self.x[0]);
        // Each entry is for a little before its step, so that rounding cannot pass a knot.
        let piece = |step: u16| interval_of(&self.x, self.x[0] + (f64::from(step) - 0.01) / per_unit) as u16;
        Self { index: Some(((0..=STEPS).map(piece).collect(), per_unit)), ..self }
    }

    #[inline]
    fn piece_of(&self, x: f64) -> usize {
        let Some((pieces, per_unit)) = &self.index else { return interval_of(&self.x, x) };
        let mut piece = usize::from(pieces[((x - self.x[0]) * per_unit) as u32 as usize]);
        while piece + 1 < self.pieces.len() && self.x[piece + 1] <= x {
            piece += 1;
        }
        piece
    }

    /// The value and the slope at `x`. The curve is constant beyond its ends.
    pub fn at(&self, x: f64) -> (f64, f64) {
        let inside = x.clamp(self.x[0], self.x[self.x.len() - 1]);
        let piece = self.piece_of(inside);
        let (t, [value, first, second, third]) = (inside - self.x[piece], self.pieces[piece]);
        let slope = if inside == x { first + t * (2.0 * second + 3.0 * t * third) } else { 0.0 };
        (value + t * (first + t * (second + t * third)), slope)
    }

    /// The second derivative at `x`, or at the nearest end.
    pub(crate) fn curvature_at(&self, x: f64) -> f64 {
        let inside = x.clamp(self.x[0], self.x[self.x.len() - 1]);
        let piece = interval_of(&self.x, inside);
        2.0 * self.pieces[piece][2] + 6.0 * self.pieces[piece][3] * (inside - self.x[piece])
    }

    /// The integral of e^y between its ends, by the trapezoid rule with its correction for the slopes.
    pub(crate) fn integral_of_exp(&self) -> f64 {
        // Pieces this far below the highest add nothing.
        const DEPTH: f64 = 18.0;
        let floor = self.pieces.iter().fold(f64::MIN, |highest, piece| highest.max(piece[0])) - DEPTH;
        let at_a_knot = |index: usize| {
            let last = || self.at(self.x[index]);
            let (value, slope) = self.pieces.get(index).map_or_else(last, |piece| (piece[0], piece[1]));
            if value < floor {
                return 0.0;
            }
            let (before, after) = (
                self.x[index] - self.x[index.max(1) - 1],
                self.x[self.pieces.len().min(index + 1)] - self.x[index],
            );
            value.exp() * (0.5 * (before + after) + slope * (after * after - before * before) / 12.0)
        };
        (0..self.x.len()).map(at_a_knot).sum()
    }

    /// The value at `x`, which is found quickly if it lies in or beside the `piece` of the call before.
    #[inline]
    pub fn near(&self, piece: &mut usize, x: f64) -> f64 {
        if x >= self.x[*piece + 1] {
            *piece = (*piece + 1).min(self.pieces.len() - 1);
        } else if x < self.x[*piece] {
            *piece = piece.saturating_sub(1);
        }
        if !(self.x[*piece]..self.x[*piece + 1]).contains(&x) {
            *piece = interval_of(&self.x, x);
        }
        let (t, [value, first, second, third]) = (x - self.x[*piece], self.pieces[*piece]);
        value + t * (first + t * (second + t * third))
    }
}

/// The index of the interval of ascending `knots` that holds `x`, or of the nearest one.
pub fn interval_of(knots: &[f64], x: f64) -> usize {
    knots.partition_point(|&knot| knot <= x).clamp(1, knots.len() - 1) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_reproduced_on_uneven_knots() {
        let x = [-1.0, 0.0, 0.3, 2.0, 2.1];
        let spline = Spline::smooth(&x, &x.map(|x| x * x - x));
        let indexed = spline.clone().indexed();
        assert!(
            (-150..250).map(|step| 0.01 * f64::from(step)).chain(x).all(|x| indexed.at(x) == spline.at(x))
        );
        for x in [-0.9, 0.1, 1.0, 2.05] {
            let (value, slope) = spline.at(x);
            assert!((value - (x * x - x)).abs() < 1e-12 && (slope - (2.0 * x - 1.0)).abs() < 1e-12);
        }
        assert_eq!(spline.at(-3.0), (2.0, 0.0));
    }
}
