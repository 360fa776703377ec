//! The times at which the background is sampled. They are the same for every point, so the
//! thermal history is looked up once.

use crate::precision::{GRID, GRID_START_LN_A};
use sagenet_cosmology::internal::radiation;
use sagenet_vector::elementary::LANES;
use std::sync::LazyLock;

/// sqrt(3/7) / 2.
const INNER: f64 = 0.327_326_835_353_988_6;

/// The five-point Lobatto rule on [0, 1].
pub(super) const NODES: [f64; 5] = [0.0, 0.5 - INNER, 0.5, 0.5 + INNER, 1.0];
pub(super) const WEIGHTS: [f64; 5] = [1.0 / 20.0, 49.0 / 180.0, 16.0 / 45.0, 49.0 / 180.0, 1.0 / 20.0];

/// Weights for the integrals from 0 to the three inner nodes (the Lobatto IIIA tableau).
pub(super) const PARTIAL_WEIGHTS: [[f64; 5]; 3] = {
    // sqrt 21
    let r = 14.0 * INNER;
    [
        [
            (119.0 + 3.0 * r) / 1960.0,
            (343.0 - 9.0 * r) / 2520.0,
            (392.0 - 96.0 * r) / 2205.0,
            (343.0 - 69.0 * r) / 2520.0,
            (3.0 * r - 21.0) / 1960.0,
        ],
        [13.0 / 320.0, (392.0 + 105.0 * r) / 2880.0, 8.0 / 45.0, (392.0 - 105.0 * r) / 2880.0, 3.0 / 320.0],
        [
            (119.0 - 3.0 * r) / 1960.0,
            (343.0 + 69.0 * r) / 2520.0,
            (392.0 + 96.0 * r) / 2205.0,
            (343.0 + 9.0 * r) / 2520.0,
            (-3.0 * r - 21.0) / 1960.0,
        ],
    ]
};

/// Eight steps, one to a lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Times {
    /// The start and the step in ln a.
    pub(super) ln_a: [f64; LANES],
    pub(super) width: [f64; LANES],
    pub(super) stop_ratio: [f64; LANES],
    /// a and R(a) at each node.
    pub(super) a: [[f64; LANES]; 5],
    pub(super) radiation: [[f64; LANES]; 5],
    /// dR/dln a at the start.
    pub(super) radiation_slope: [f64; LANES],
}

impl Times {
    pub(super) fn set(&mut self, lane: usize, from_ln_a: f64, to_ln_a: f64) {
        (self.ln_a[lane], self.width[lane]) = (from_ln_a, to_ln_a - from_ln_a);
        for (node, fraction) in NODES.iter().enumerate().rev() {
            let ln_a = from_ln_a + fraction * self.width[lane];
            self.a[node][lane] = ln_a.exp();
            (self.radiation[node][lane], self.radiation_slope[lane]) = radiation(ln_a);
        }
    }
}

pub(super) struct Lattice {
    /// Where each step starts. The last is today.
    pub(super) ln_a: Vec<f64>,
    pub(super) times: Vec<Times>,
}

pub(super) static LATTICE: LazyLock<Lattice> = LazyLock::new(|| {
    let (mut ln_a, mut stop_ratios, mut from) = (Vec::new(), Vec::new(), GRID_START_LN_A);
    for segment in &GRID {
        let width = (segment.until_ln_a - from) / segment.steps as f64;
        ln_a.extend((0..segment.steps).map(|step| from + step as f64 * width));
        stop_ratios.resize(ln_a.len(), segment.stop_ratio);
        from = segment.until_ln_a;
    }
    ln_a.push(0.0);
    let mut times = vec![Times::default(); ln_a.len().div_ceil(LANES)];
    for step in 0..times.len() * LANES {
        // Steps from today on are never taken: their negative ratio stops every mode.
        let (from, to) = ln_a.get(step + 1).map_or((0.0, 1e-9), |&to| (ln_a[step], to));
        times[step / LANES].set(step % LANES, from, to);
        times[step / LANES].stop_ratio[step % LANES] = stop_ratios.get(step).copied().unwrap_or(-1.0);
    }
    Lattice { ln_a, times }
});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rules_integrate_quartics_exactly() {
        let rules = PARTIAL_WEIGHTS.iter().chain([&WEIGHTS]).zip(&NODES[1..]);
        for (weights, end) in rules {
            for degree in 0..=4 {
                let sum: f64 =
                    weights.iter().zip(NODES).map(|(weight, node)| weight * node.powi(degree)).sum();
                assert!((sum - end.powi(degree + 1) / f64::from(degree + 1)).abs() < 1e-15);
            }
        }
    }
}
