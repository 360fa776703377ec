//! Piecewise cubics.

/// A curve through knots with a given slope at each.
#[derive(Clone, Debug)]
pub(crate) struct Spline {
    x: Vec<f64>,
    y: Vec<f64>,
    slope: Vec<f64>,
}

impl Spline {
    /// `x` ascends strictly and has at least two entries.
    pub(crate) fn with_slopes(x: Vec<f64>, y: Vec<f64>, slope: Vec<f64>) -> Self {
        Self { x, y, slope }
    }

    /// The twice-differentiable spline whose first and last pieces are parabolas.
    pub(crate) fn smooth(x: Vec<f64>, y: Vec<f64>) -> Self {
        let last = x.len() - 1;
        let width = |i: usize| x[i + 1] - x[i];
        let secant = |i: usize| (y[i + 1] - y[i]) / width(i);
        if last == 1 {
            let slope = vec![secant(0); 2];
            return Self { x, y, slope };
        }
        // Tridiagonal elimination, leaving slope[i] + upper[i] slope[i + 1] = right[i].
        let (mut upper, mut slope) = (vec![1.0; last], vec![2.0 * secant(0); last + 1]);
        for i in 1..last {
            let (before, after) = (width(i - 1), width(i));
            let pivot = 2.0 * (before + after) - after * upper[i - 1];
            upper[i] = before / pivot;
            slope[i] = (3.0 * (after * secant(i - 1) + before * secant(i)) - after * slope[i - 1]) / pivot;
        }
        slope[last] = (2.0 * secant(last - 1) - slope[last - 1]) / (1.0 - upper[last - 1]);
        for i in (0..last).rev() {
            slope[i] -= upper[i] * slope[i + 1];
        }
        Self { x, y, slope }
    }

    pub(crate) fn first_knot(&self) -> f64 {
        self.x[0]
    }

    pub(crate) fn last_knot(&self) -> f64 {
        self.x[self.x.len() - 1]
    }

    /// The value and the slope at `x`. The curve is constant beyond its ends.
    pub(crate) fn at(&self, x: f64) -> (f64, f64) {
        if x < self.first_knot() {
            return (self.y[0], 0.0);
        }
        if x > self.last_knot() {
            return (self.y[self.y.len() - 1], 0.0);
        }
        let i = interval_of(&self.x, x);
        let width = self.x[i + 1] - self.x[i];
        let (t, secant) = ((x - self.x[i]) / width, (self.y[i + 1] - self.y[i]) / width);
        let (start, end) = (self.slope[i], self.slope[i + 1]);
        let (second, third) = (3.0 * secant - 2.0 * start - end, start + end - 2.0 * secant);
        (
            self.y[i] + width * t * (start + t * (second + t * third)),
            start + t * (2.0 * second + 3.0 * t * third),
        )
    }
}

/// The index of the interval of ascending `knots` that holds `x`, or of the nearest one.
pub(crate) fn interval_of(knots: &[f64], x: f64) -> usize {
    knots.partition_point(|&knot| knot <= x).clamp(1, knots.len() - 1) - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_reproduced_on_uneven_knots() {
        let x = vec![-1.0, 0.0, 0.3, 2.0, 2.1];
        let spline = Spline::smooth(x.clone(), x.iter().map(|x| x * x - x).collect());
        for x in [-0.9, 0.1, 1.0, 2.05] {
            let (value, slope) = spline.at(x);
            assert!((value - (x * x - x)).abs() < 1e-12 && (slope - (2.0 * x - 1.0)).abs() < 1e-12);
        }
        assert_eq!(spline.at(-3.0), (2.0, 0.0));
    }
}
