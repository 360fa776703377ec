//! The pairs of modes at which J is solved: nodes in s = u + v and d = u - v, and the interpolation between them.

use crate::{
    lagrange::{self, STENCIL},
    level::Resolution,
};

/// Values at the nodes in d, padded to a vector.
pub(crate) type AlongD = [f32; 16];

/// The far pairs have this many nodes in d.
pub(crate) const FAR_NODES: usize = 6;

/// So many nodes in d, from 0 up. They are Chebyshev's for an even function.
pub(crate) fn nodes_in_d(count: usize) -> Vec<f64> {
    (0..count).map(|node| (std::f64::consts::PI * node as f64 / (2 * count - 1) as f64).sin()).collect()
}

/// Above this s the two modes are taken to be alike, which changes J^2 by about 0.6 / s^2.
pub(crate) const FAR_FROM: f64 = 16.0;

/// Nearer than this to s = 1, where the pairs' phase space closes, J^2 is taken as constant.
const LEAST_EXCESS: f64 = 0.004;

/// J^2 times this is smooth in d. In kination J^2 alone has a pole at d = 1.
pub(crate) fn smoothing(d: f64) -> f64 {
    1.03 - d * d
}

/// The interpolation between some nodes in d, by a polynomial in d^2.
#[derive(Debug)]
pub(crate) struct DifferenceNodes {
    pub(crate) d: Vec<f64>,
    barycentric: Vec<f64>,
}

impl DifferenceNodes {
    pub(crate) fn new(count: usize) -> Self {
        let d = nodes_in_d(count);
        let weight = |own: &f64| {
            1.0 / d
                .iter()
                .filter(|other| *other != own)
                .map(|other| own * own - other * other)
                .product::<f64>()
        };
        Self { barycentric: d.iter().map(weight).collect(), d }
    }

    /// The weights for J^2 at a `d` that is no node, given J^2 times [`smoothing`] at the nodes.
    pub(crate) fn weights(&self, d: f64) -> [f64; 16] {
        let gaps = || self.d.iter().map(|node| d * d - node * node);
        let (product, mut weights) = (gaps().product::<f64>() / smoothing(d), [0.0; 16]);
        for (weight, (gap, own)) in weights.iter_mut().zip(gaps().zip(&self.barycentric)) {
            *weight = product * own / gap;
        }
        weights
    }
}

/// The nodes in s up to [`FAR_FROM`]. They are even in ln(s - 1), with more around the resonances at s = 1/c_s.
#[derive(Debug)]
pub(crate) struct SumNodes {
    centre: f64,
    reach: f64,
    /// The extra nodes to a unit of s, at the centre.
    density: f64,
    ripple_density: f64,
    pub(crate) s: Vec<f64>,
}

impl SumNodes {
    /// To an e-fold of s - 1.
    const PER_E_FOLD: f64 = 2.2;

    pub(crate) fn new(resolution: Resolution) -> Self {
        // A sum up to k eta = X has structure in s down to 2 pi / (c_s X).
        const DENSITY_OVER_END: f64 = 0.115;
        let (centre, reach) = if resolution.has_stiff_fluid { (1.55, 0.8) } else { (1.9, 0.55) };
        let density = DENSITY_OVER_END * resolution.window().end;
        let mut nodes =
            Self { centre, reach, density, ripple_density: resolution.ripple_density(), s: Vec::new() };
        let s_at = |node: usize| {
            let halve = |[low, high]: [f64; 2], _| {
                let middle = 0.5 * (low + high);
                if nodes.place(middle) < node as f64 { [middle, high] } else { [low, middle] }
            };
            (0..50).fold([1.0 + LEAST_EXCESS, 4.0 * FAR_FROM], halve)[0]
        };
        nodes.s = (0..=nodes.place(FAR_FROM).ceil() as usize).map(s_at).collect();
        nodes
    }

    /// The number of the node at `s`, as a smooth function.
    fn place(&self, s: f64) -> f64 {
        let angle = |s: f64| ((s - self.centre) / self.reach).atan();
        self.ripple_density * (s / (1.0 + LEAST_EXCESS)).ln()
            + Self::PER_E_FOLD * ((s - 1.0).max(LEAST_EXCESS) / LEAST_EXCESS).ln()
            + self.density * self.reach * (angle(s) - angle(1.0 + LEAST_EXCESS))
    }

    /// The first of the nodes around `s`, and their weights.
    pub(crate) fn around(&self, s: f64) -> (usize, [f64; STENCIL]) {
        lagrange::within(self.place(s), self.s.len())
    }

    /// Adds a narrow line at `s` of this area to values at the nodes.
    pub(crate) fn add_line(&self, values: &mut [f64], s: f64, area: f64) {
        if s <= self.s[0] {
            return;
        }
        let (first, weights) = self.around(s);
        for (node, weight) in (first..).zip(weights) {
            let offset = (self.s[node] - self.centre) / self.reach;
            let density = Self::PER_E_FOLD / (self.s[node] - 1.0)
                + self.ripple_density / self.s[node]
                + self.density / (1.0 + offset * offset);
            values[node] += area * weight * density;
        }
    }
}
