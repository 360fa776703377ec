//! A curve under construction.

use sagenet_cosmology::PrimordialPower;
use sagenet_vector::{Instructions, elementary::LANES, spline};

/// A node closer than this share of a gap to an end of the curve gives way to the end.
const CROWDED: f64 = 0.1;

/// A node that has just joined the curve takes its own value over this share of a gap.
const EASING: f64 = 0.05;

/// A spline forgets a node by a factor of 3.7 for each node between.
const SPLINE_MEMORY: usize = 6;

/// Ascending log10 f, with log10(Omega_GW / P) until [`add_power`](Self::add_power) makes it log10 Omega_GW.
#[derive(Clone, Default)]
pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    pub(super) values: Vec<f64>,
}

impl Curve {
    pub(super) fn len(&self) -> usize {
        self.log10_f.len()
    }

    pub(super) fn truncate(&mut self, length: usize) {
        self.log10_f.truncate(length);
        self.values.truncate(length);
    }

    /// Adds room for at least `count` nodes, as whole vectors of log10 f and of values.
    pub(super) fn blocks(&mut self, count: usize) -> [&mut [[f64; LANES]]; 2] {
        let (from, to) = (self.len(), self.len() + count.next_multiple_of(LANES));
        self.log10_f.resize(to, 0.0);
        self.values.resize(to, 0.0);
        [self.log10_f[from..].as_chunks_mut().0, self.values[from..].as_chunks_mut().0]
    }

    pub(super) fn add_power(&mut self, primordial: &PrimordialPower) {
        self.values
            .iter_mut()
            .zip(&self.log10_f)
            .for_each(|(value, &log10_f)| *value += primordial.log10_at(log10_f));
    }

    pub(super) fn append(&mut self, (log10_f, values): (&[f64], &[f64])) {
        self.log10_f.extend(log10_f);
        self.values.extend(values);
    }

    /// Keeps the spline from jumping when a node joins: `gaps` after that, its value is still partly
    /// the one that the spline would have there without it.
    pub(super) fn ease_in(&mut self, node: usize, gaps: f64) {
        if gaps < EASING {
            let window = node.saturating_sub(SPLINE_MEMORY)..self.len().min(node + 1 + SPLINE_MEMORY);
            let [x, y] = [&self.log10_f, &self.values]
                .map(|column| [&column[window.start..node], &column[node + 1..window.end]].concat());
            let without = spline::sample(Instructions::detect(), &x, &y, &[self.log10_f[node]])[0];
            self.values[node] = without + gaps / EASING * (self.values[node] - without);
        }
    }

    /// The number of the first node above `log10_f`, and the cubic through the four nodes around it.
    fn locate(&self, log10_f: f64) -> (usize, f64) {
        let above = self.log10_f.partition_point(|&node| node <= log10_f).clamp(1, self.len() - 1);
        let first = above.saturating_sub(2).min(self.len() - 4);
        let (x, y) = (&self.log10_f[first..][..4], &self.values[first..][..4]);
        let term = |own: usize, [a, b, c]: [usize; 3]| {
            y[own] * (log10_f - x[a]) * (log10_f - x[b]) * (log10_f - x[c])
                / ((x[own] - x[a]) * (x[own] - x[b]) * (x[own] - x[c]))
        };
        (above, term(0, [1, 2, 3]) + term(1, [2, 3, 0]) + term(2, [3, 0, 1]) + term(3, [0, 1, 2]))
    }

    /// Cuts off what lies below `log10_f`, and starts exactly there.
    pub(super) fn start_at(&mut self, log10_f: f64) {
        let ((above, value), x) = (self.locate(log10_f), &self.log10_f);
        let room = (x[above] - log10_f) / (x[above] - x[above - 1]) - CROWDED;
        let first = if room < 0.0 { above } else { above - 1 };
        (self.log10_f[first], self.values[first]) = (log10_f, value);
        self.log10_f.drain(..first);
        self.values.drain(..first);
        self.ease_in(1, if room < 0.0 { 1.0 } else { room });
    }

    /// Cuts off what lies above `log10_f`, and ends exactly there.
    pub(super) fn end_at(&mut self, log10_f: f64) {
        let ((above, value), x) = (self.locate(log10_f), &self.log10_f);
        let room = (log10_f - x[above - 1]) / (x[above] - x[above - 1]) - CROWDED;
        let last = if room < 0.0 { above - 1 } else { above };
        (self.log10_f[last], self.values[last]) = (log10_f, value);
        self.truncate(last + 1);
        self.ease_in(last - 1, if room < 0.0 { 1.0 } else { room });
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
        curve.end_at(7.0625);
        assert_eq!(curve.log10_f, [1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0625]);
        assert!(
            (curve.values[0] - 3.375).abs() < 1e-12 && (curve.values[6] - 7.0625f64.powi(3)).abs() < 1e-12
        );
    }
}
