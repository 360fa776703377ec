//! A curve under construction.

use sagenet_cosmology::PrimordialPower;
use sagenet_vector::{f64x8, prelude::*};

/// Room for every zone's nodes.
const CAPACITY: usize = 448;

/// A node closer than this share of a gap to an end of the curve gives way to the end.
const CROWDED: f64 = 0.3;

/// Ascending log10 f, with log10(Omega_GW / P) until [`add_power`](Self::add_power) makes it log10 Omega_GW.
pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    pub(super) values: Vec<f64>,
}

impl Curve {
    pub(super) fn new() -> Self {
        Self { log10_f: Vec::with_capacity(CAPACITY), values: Vec::with_capacity(CAPACITY) }
    }

    pub(super) fn len(&self) -> usize {
        self.log10_f.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.log10_f.truncate(length);
        self.values.truncate(length);
    }

    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, log10_f: f64x8<S>, values: f64x8<S>) {
        self.log10_f.extend_from_slice(&log10_f.to_array());
        self.values.extend_from_slice(&values.to_array());
    }

    pub(super) fn add_power(&mut self, from: usize, primordial: &PrimordialPower) {
        self.values[from..]
            .iter_mut()
            .zip(&self.log10_f[from..])
            .for_each(|(value, &log10_f)| *value += primordial.log10_at(log10_f));
    }

    /// The number of the first node above `log10_f`, and the cubic through the four nodes around it.
    fn locate(&self, log10_f: f64) -> (usize, f64) {
        let above = self.log10_f.partition_point(|&node| node <= log10_f).clamp(1, self.len() - 1);
        let first = above.saturating_sub(2).min(self.len() - 4);
        let (x, y) = (&self.log10_f[first..][..4], &self.values[first..][..4]);
        let term = |i: usize| {
            let (top, bottom) = (1..4)
                .map(|j| x[(i + j) % 4])
                .fold((y[i], 1.0), |(top, bottom), other| (top * (log10_f - other), bottom * (x[i] - other)));
            top / bottom
        };
        (above, term(0) + term(1) + term(2) + term(3))
    }

    /// Cuts off what lies below `log10_f`, and starts exactly there.
    pub(super) fn start_at(&mut self, log10_f: f64) {
        let ((above, value), x) = (self.locate(log10_f), &self.log10_f);
        let first = if x[above] - log10_f < CROWDED * (x[above] - x[above - 1]) { above } else { above - 1 };
        (self.log10_f[first], self.values[first]) = (log10_f, value);
        self.log10_f.drain(..first);
        self.values.drain(..first);
    }

    /// Cuts off what lies above `log10_f`, and ends exactly there.
    pub(super) fn end_at(&mut self, log10_f: f64) {
        let ((above, value), x) = (self.locate(log10_f), &self.log10_f);
        let last =
            if log10_f - x[above - 1] < CROWDED * (x[above] - x[above - 1]) { above - 1 } else { above };
        (self.log10_f[last], self.values[last]) = (log10_f, value);
        self.truncate(last + 1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_cut_exactly_and_leaves_no_sliver() {
        let log10_f: Vec<f64> = (0..10).map(f64::from).collect();
        let mut curve = Curve { values: log10_f.iter().map(|x| x * x * x).collect(), log10_f };
        curve.start_at(1.5);
        curve.end_at(7.125);
        assert_eq!(curve.log10_f, [1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.125]);
        assert!(
            (curve.values[0] - 3.375).abs() < 1e-12 && (curve.values[6] - 7.125f64.powi(3)).abs() < 1e-12
        );
    }
}
