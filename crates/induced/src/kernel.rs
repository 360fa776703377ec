//! The quadratic forms of one history. Each is made when it is first needed, and kept.

use crate::{
    band::{Band, BandShape, Part, first_of_diagonal},
    far::FarModes,
    history::{History, LOWEST_K},
    lagrange,
    lattice::Lattice,
    level::{HIGHEST, Level, MOST_NODES, NODE_STEP},
    near::Wave,
    pairs::AlongD,
    quadrature::{FarPairs, Quadrature, TAIL_SLOPE},
};
use sagenet_vector::{Instructions, dispatch, f64x8, prelude::*};
use std::sync::OnceLock;

/// In the closest nodes' steps. A wave reaches twice the highest mode, and is interpolated from four nodes.
const FIRST_NODE: i32 = -MOST_NODES;
const LAST_NODE: i32 = ((HIGHEST / NODE_STEP) as i32 + 6) * MOST_NODES;

/// The forms of the wave at one node, on each lattice. Times `unit`, they give h^2 Omega_GW.
#[derive(Debug)]
struct Node {
    ln_k: f64,
    /// (a k)^2 / 12, with a at k eta = 1.
    unit: f64,
    /// k^[`TAIL_SLOPE`].
    cube: f64,
    far: OnceLock<FarPairs>,
    bands: [[OnceLock<Band>; 2]; Level::COUNT],
    diagonals: [OnceLock<Vec<f64>>; Level::COUNT],
}

/// All that the induced waves need of a history.
#[derive(Debug)]
pub(crate) struct Kernel {
    history: History,
    instructions: Instructions,
    far_modes: FarModes,
    nodes: Vec<OnceLock<Box<Node>>>,
}

impl Kernel {
    pub(crate) fn new(history: History, instructions: Instructions) -> Self {
        let nodes = (FIRST_NODE..=LAST_NODE).map(|_| OnceLock::new()).collect();
        Self { far_modes: FarModes::new(&history, instructions), nodes, history, instructions }
    }

    /// The node at a point of a lattice.
    #[inline(always)]
    fn node(&self, level: Level, point: i32) -> &Node {
        self.nodes[(((point * MOST_NODES) >> level.0) - FIRST_NODE) as usize].get_or_init(|| {
            let ln_k = level.spacing() * f64::from(point);
            let unit = (LOWEST_K * (ln_k + self.history.at(-ln_k).ln_a).exp()).powi(2) / 12.0;
            Box::new(Node {
                ln_k,
                unit,
                cube: (TAIL_SLOPE * ln_k).exp(),
                far: OnceLock::new(),
                bands: Default::default(),
                diagonals: Default::default(),
            })
        })
    }

    fn wave(&self, node: &Node) -> Wave<'_> {
        Wave { history: &self.history, ln_k: node.ln_k, instructions: self.instructions }
    }

    fn far<'a>(&self, node: &'a Node) -> &'a FarPairs {
        node.far.get_or_init(|| FarPairs::new(&self.far_modes.far_pairs(&self.wave(node))))
    }

    #[cold]
    fn make_band(&self, node: &Node, level: Level, part: Part) -> Band {
        let wave = self.wave(node);
        let resolution = wave.resolution(level);
        let (quadrature, far) = (Quadrature::of(resolution), self.far(node));
        let near = match part {
            Part::Near => wave.near_pairs(resolution, &quadrature.nodes, &quadrature.near_in_d.d),
            Part::Far => vec![AlongD::default(); quadrature.nodes.s.len()],
        };
        dispatch!(self.instructions.level(), simd => quadrature.band(simd, part, &near, far))
    }

    #[inline(always)]
    fn band<'a>(&self, node: &'a Node, level: Level, part: Part) -> &'a Band {
        node.bands[level.0][part as usize].get_or_init(|| self.make_band(node, level, part))
    }

    #[inline(always)]
    fn diagonal<'a>(&self, node: &'a Node, level: Level) -> &'a [f64] {
        node.diagonals[level.0].get_or_init(|| self.far(node).diagonal(level))
    }

    /// h^2 Omega_GW over the square of the power's peak, at these points of its lattice.
    pub(crate) fn spectrum(&self, power: &Lattice, points: &[i32]) -> Vec<f64> {
        dispatch!(self.instructions.level(), simd => {
            let (level, mut values) = (power.level, Vec::with_capacity(points.len()));
            for &point in points {
                let stride = level.node_stride(point);
                values.push(match point & (stride - 1) {
                    0 => self.sum(simd, power, point, [self.node(level, point)], [1.0]),
                    offset => {
                        let nodes = [-1, 0, 1, 2].map(|step| self.node(level, point - offset + step * stride));
                        self.sum(simd, power, point, nodes, lagrange::weights(1.0 + f64::from(offset) / f64::from(stride)))
                    }
                });
            }
            values
        })
    }

    /// The spectrum at one point, from the forms of some nodes with these weights.
    #[inline(always)]
    fn sum<S: Simd, const COUNT: usize>(
        &self,
        simd: S,
        power: &Lattice,
        point: i32,
        nodes: [&Node; COUNT],
        weights: [f64; COUNT],
    ) -> f64 {
        let (level, mut of_band) = (power.level, [0.0; COUNT]);
        let rise = if COUNT == 1 {
            1.0
        } else {
            (TAIL_SLOPE * (level.spacing() * f64::from(point) - nodes[0].ln_k)).exp()
        };
        for (shape, part) in BandShape::of(level).iter().zip([Part::Near, Part::Far]) {
            if power.span.start < point + shape.rows.end && point + shape.rows.start < power.span.end {
                let sums = shape.sums(simd, nodes.map(|node| self.band(node, level, part)), power, point);
                of_band.iter_mut().zip(sums).for_each(|(total, sum)| *total += sum);
            }
        }
        let (skipped, tail_unit) =
            (point + first_of_diagonal(level) - power.span.start, power.tail_unit * nodes[0].cube * rise);
        let squares = power.tail_squares.get(skipped.max(0) as usize..).unwrap_or_default();
        let mut total = 0.0;
        for (node, (weight, of_band)) in nodes.into_iter().zip(weights.into_iter().zip(of_band)) {
            let diagonal = self.diagonal(node, level).get((-skipped).max(0) as usize..).unwrap_or_default();
            total += weight * node.unit * (of_band + tail_unit * dot(simd, diagonal, squares));
        }
        total
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, left: &[f64], right: &[f64]) -> f64 {
    let count = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) = (left[..count].as_chunks(), right[..count].as_chunks());
    let mut sum = f64x8::splat(simd, 0.0);
    for (left, right) in left.iter().zip(right) {
        sum = f64x8::load_array(simd, *left).mul_add(f64x8::load_array(simd, *right), sum);
    }
    sum.reduce_sum() + left_rest.iter().zip(right_rest).map(|(left, right)| left * right).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::{StiffFluid, tests::pure_radiation};
    use crate::plasma::Plasma;
    use sagenet_cosmology::internal::Spline;

    fn lattice(level: Level, [from, to]: [f64; 2], power: &dyn Fn(f64) -> f64) -> Lattice {
        let [first, last] = [from, to].map(|end| (end / level.spacing()) as i32);
        let values: Vec<f64> =
            (first..=last).map(|point| power(level.spacing() * f64::from(point))).collect();
        let squares = values.iter().map(|value| value * value).collect();
        Lattice::new(level, first, values, squares)
    }

    #[test]
    fn a_flat_power_in_radiation_gives_the_published_constant_on_every_lattice() {
        let kernel = Kernel::new(pure_radiation(), Instructions::detect());
        for level in (0..Level::COUNT).map(Level) {
            let found = kernel.spectrum(&lattice(level, [10.0, 40.0], &|_| 1.0), &[80 * level.per_step()])[0];
            assert!((found / 0.8222 - 1.0).abs() < 2e-3, "{level:?}: {found}");
        }
    }

    /// The plasma of Escriva, Tada and Yoo (arXiv:2311.17760), whose c_s^2 dips to 0.1 around rho = 1 with a width of 3 in
    /// ln rho: ln(a^4 rho) against ln a, with 0 at late times. And ln a where rho = 1.
    fn smooth_crossover() -> (Spline, f64) {
        const STEP: f64 = 0.01;
        let (mut w, mut ln_a, mut rows) = (1.0 / 3.0, 0.0, Vec::new());
        for ln_rho in (-3000..=3000).map(|step| STEP * f64::from(step)) {
            rows.push([ln_a, ln_rho + 4.0 * ln_a]);
            let speed2 = 1.0 / 3.0 - (1.0 / 3.0 - 0.1) * (-(ln_rho + 0.5 * STEP).powi(2) / 18.0).exp();
            let next = speed2 + (w - speed2) * (-STEP).exp();
            (ln_a, w) = (ln_a - STEP / (3.0 * (1.0 + 0.5 * (w + next))), next);
        }
        let (ln_a, ln_g): (Vec<f64>, Vec<f64>) =
            rows.iter().rev().map(|row| (row[0] - 15.5, row[1] - rows[0][1])).unzip();
        (Spline::smooth(&ln_a, &ln_g), ln_a[3000])
    }

    #[test]
    fn a_flat_power_through_a_smooth_crossover_gives_the_published_curve() {
        let (ln_g, ln_a_middle) = smooth_crossover();
        let enthalpy = |ln_a: f64| ln_g.at(ln_a).0.exp() * (4.0 - ln_g.at(ln_a).1) / 3.0;
        let plasma = |ln_a: f64| Plasma {
            density: ln_g.at(ln_a).0.exp(),
            enthalpy: enthalpy(ln_a),
            enthalpy_slope: (enthalpy(ln_a + 0.005) - enthalpy(ln_a - 0.005)) / 0.01,
        };
        let ln_k_middle = 0.5 * ln_g.at(ln_a_middle).0 - ln_a_middle - LOWEST_K.ln();
        assert!(
            (12.0..14.0).contains(&ln_k_middle),
            "it must lie where the nodes are as close as for QCD: {ln_k_middle}"
        );
        let (kernel, level) =
            (Kernel::new(History::new(&plasma, StiffFluid::NONE), Instructions::detect()), Level::COARSEST);
        let power = lattice(level, [1.0, 50.0], &|_| 1.0);
        for (ratio, expected) in
            [(0.01, 0.822), (0.5298, 1.028), (1.743, 1.566), (3.857, 0.769), (8.532, 0.0975), (137.4, 0.1695)]
        {
            let (first, weights) = lagrange::centred::<4>((ln_k_middle + f64::ln(ratio)) / level.spacing());
            let around = kernel.spectrum(&power, &[0, 1, 2, 3].map(|step| first + step));
            let found: f64 =
                around.iter().zip(weights).map(|(value, weight)| weight * value.ln()).sum::<f64>().exp();
            // These values are by brute force, good to 0.5%, and the authors' own run is up to 3% below them.
            println!("{ratio}: {found:.4}");
            assert!((0.97..1.005).contains(&(found / expected)), "at {ratio}: {found}");
        }
    }

    #[test]
    fn every_instruction_set_gives_the_portable_result() {
        let power = lattice(Level(2), [12.0, 18.0], &|x| (-8.0 * (x - 15.0) * (x - 15.0)).exp());
        let on = |instructions| {
            let history =
                History::new(&|ln_a| Plasma::thermal(ln_a, 0.0), StiffFluid { density: 1e-35, w: 1.0 });
            Kernel::new(history, instructions).spectrum(&power, &[100, 239, 245])
        };
        let portable = on(Instructions::portable());
        for found in Instructions::available().into_iter().skip(1).map(on) {
            assert!(
                found.iter().zip(&portable).all(|(one, other)| (one / other - 1.0).abs() < 1e-4),
                "{found:?}"
            );
        }
    }
}
