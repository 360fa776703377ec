//! The integral over pairs of modes, as a quadratic form in the power on a lattice: eq. 30 of docs/methods.md.

use crate::{
    band::{Band, BandShape, Part, first_of_diagonal, handover, u_range},
    far::{FIRST_PAIR, MODE_STEP},
    lagrange::{self, STENCIL},
    level::{Level, Resolution},
    pairs::{AlongD, DifferenceNodes, FAR_FROM, FAR_NODES, SumNodes},
};
use sagenet_cosmology::internal::{GAUSS_LEGENDRE, GAUSS_LEGENDRE_2, GAUSS_LEGENDRE_4, smooth_step};
use sagenet_vector::{f32x16, prelude::*};
use std::{array::from_fn, ops::Range, sync::OnceLock};

/// The diagonal is stored times (p/k) to this power, which keeps it level.
pub(crate) const TAIL_SLOPE: f64 = 3.0;

/// A point of the quadrature.
#[derive(Debug)]
struct Pair {
    /// The first sample of J^2 around it, the weights of those, and of their nodes in d. The last hold its own weight.
    sample: usize,
    between_samples: [f32; STENCIL],
    along_d: AlongD,
    /// The first lattice point around u, and the weights of those.
    column: i32,
    between_columns: [f32; STENCIL],
}

/// The points that share one v.
#[derive(Debug)]
struct Line {
    row: i32,
    between_rows: [f32; STENCIL],
    pairs: Vec<Pair>,
}

impl Line {
    fn columns(&self) -> Range<i32> {
        self.pairs[0].column..self.pairs[self.pairs.len() - 1].column + STENCIL as i32
    }
}

fn gauss(rule: &'static [(f64, f64)], cuts: &[f64]) -> impl Iterator<Item = (f64, f64)> {
    cuts.windows(2).flat_map(|cell| {
        rule.iter().map(|(node, weight)| (cell[0] + node * (cell[1] - cell[0]), weight * (cell[1] - cell[0])))
    })
}

/// The points at which J^2 is summed against the lattice's polynomials.
#[derive(Debug)]
pub(crate) struct Quadrature {
    level: Level,
    pub(crate) nodes: SumNodes,
    pub(crate) near_in_d: DifferenceNodes,
    far_in_d: DifferenceNodes,
    /// Of each part.
    lines: [Vec<Line>; 2],
}

impl Quadrature {
    pub(crate) fn of(resolution: Resolution) -> &'static Self {
        static ALL: [OnceLock<Quadrature>; Resolution::COUNT] =
            [const { OnceLock::new() }; Resolution::COUNT];
        ALL[resolution.index()].get_or_init(|| {
            let [near_in_d, far_in_d] = [resolution.nodes_in_d(), FAR_NODES].map(DifferenceNodes::new);
            let (level, nodes) = (resolution.level, SumNodes::new(resolution));
            let mut all = Self { level, nodes, near_in_d, far_in_d, lines: Default::default() };
            all.lines = [Part::Near, Part::Far].map(|part| {
                gauss(&GAUSS_LEGENDRE_2, &all.cuts_in_ln_v(part)).map(|point| all.line(point)).collect()
            });
            all
        })
    }

    /// The lattice's cells, and finer ones where the nodes in s meet the edge u = v.
    fn cuts_in_ln_v(&self, part: Part) -> Vec<f64> {
        let (Range { start, end }, spacing) = (part.cells(self.level), self.level.spacing());
        let at_nodes = [1.0]
            .iter()
            .chain(&self.nodes.s)
            .filter(|&&s| s < FAR_FROM && part == Part::Near)
            .map(|s| (0.5 * s).ln());
        let mut cuts: Vec<f64> =
            (start..=end).map(|cell| spacing * f64::from(cell)).chain(at_nodes).collect();
        cuts.sort_by(f64::total_cmp);
        cuts
    }

    fn line(&self, (ln_v, weight): (f64, f64)) -> Line {
        let (v, spacing) = (ln_v.exp(), self.level.spacing());
        let [from, to] = u_range(v);
        let cells = (from.ln() / spacing).ceil() as i32..=(to.ln() / spacing).floor() as i32;
        let mut cuts: Vec<f64> = cells.map(|cell| (spacing * f64::from(cell)).exp()).collect();
        cuts.extend(self.nodes.s.iter().map(|s| s - v).filter(|u| (from..to).contains(u)).chain([from, to]));
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|next, last| *next - *last < 1e-7 * (to - from));
        let rule: &[_] = if cuts.len() < 10 { &GAUSS_LEGENDRE_4 } else { &GAUSS_LEGENDRE_2 };
        // ds dd = 2 v du dln v.
        let pairs = gauss(rule, &cuts).map(|(u, du)| self.pair(u, v, 2.0 * v * weight * du)).collect();
        let (row, between_rows) = lagrange::centred(ln_v / spacing);
        Line { row, between_rows: narrowed(&between_rows), pairs }
    }

    fn pair(&self, u: f64, v: f64, area: f64) -> Pair {
        let (s, d, ln_p) = (u + v, u - v, 0.5 * (u * v).ln());
        let ((sample, between_samples), scale, in_d) = if s < FAR_FROM {
            (self.nodes.around(s), s.powi(-4), &self.near_in_d)
        } else {
            let (first, weights) = lagrange::within(ln_p / MODE_STEP - f64::from(FIRST_PAIR), usize::MAX);
            ((self.nodes.s.len() + first, weights), (u * v).powi(-2), &self.far_in_d)
        };
        let phase_space = ((s * s - 1.0) * (1.0 - d * d) / (4.0 * u * v)).powi(2);
        let weight = area * phase_space * scale * (1.0 - smooth_step(ln_p, handover(self.level)));
        let (column, between_columns) = lagrange::centred(u.ln() / self.level.spacing());
        Pair {
            sample,
            between_samples: narrowed(&between_samples),
            along_d: in_d.weights(d).map(|one| (one * weight) as f32),
            column,
            between_columns: narrowed(&between_columns),
        }
    }

    /// A part of the band, from J^2 at the near pairs and at the far ones. The far part reads only the latter.
    #[inline(always)]
    pub(crate) fn band<S: Simd>(&self, simd: S, part: Part, near: &[AlongD], far: &[[f64; 8]]) -> Band {
        // Modes above the last have no power, so their J^2 does not matter.
        let needed = (handover(self.level)[1] / MODE_STEP) as usize + STENCIL;
        let far = (0..needed).map(|node| {
            from_fn(|d| far.get(node).and_then(|pair| pair.get(d)).map_or(0.0, |&value| value as f32))
        });
        let (samples, shape): (Vec<AlongD>, _) =
            (near.iter().copied().chain(far).collect(), &BandShape::of(self.level)[part as usize]);
        let (mut band, mut sums) = (shape.zeros(), Vec::new());
        for line in &self.lines[part as usize] {
            let columns = line.columns();
            sums.clear();
            sums.resize(columns.len(), 0.0);
            for pair in &line.pairs {
                let mut along_d = f32x16::splat(simd, 0.0);
                for (sample, weight) in samples[pair.sample..][..STENCIL].iter().zip(pair.between_samples) {
                    along_d = f32x16::load_array(simd, *sample).mul_add(weight, along_d);
                }
                let value = (along_d * f32x16::load_array(simd, pair.along_d)).reduce_sum();
                add_scaled(&mut sums[(pair.column - columns.start) as usize..], &pair.between_columns, value);
            }
            for (row, weight) in (line.row..).zip(line.between_rows) {
                shape.add(&mut band, row, columns.start, &sums, weight);
            }
        }
        band
    }
}

fn narrowed(values: &[f64; STENCIL]) -> [f32; STENCIL] {
    values.map(|value| value as f32)
}

#[inline(always)]
fn add_scaled(sums: &mut [f32], values: &[f32], factor: f32) {
    sums[..values.len()].iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The weights of P^2 from [`first_of_diagonal`] on, each times (p/k)^[`TAIL_SLOPE`].
pub(crate) fn diagonal(level: Level, far: &[[f64; 8]]) -> Vec<f64> {
    if far.len() < STENCIL {
        return Vec::new();
    }
    let in_d = DifferenceNodes::new(FAR_NODES);
    let over_d = |sum: [f64; 8], &(d, weight): &(f64, f64)| {
        let along_d = in_d.weights(d);
        from_fn(|node| sum[node] + weight * (1.0 - d * d).powi(2) * along_d[node])
    };
    let over_d = GAUSS_LEGENDRE.iter().fold([0.0; 8], over_d);
    let sums: Vec<f64> = far
        .iter()
        .map(|along_d| along_d.iter().zip(over_d).map(|(one, weight)| one * weight).sum())
        .collect();
    let weight = |point: i32| {
        let ln_p = level.spacing() * f64::from(point);
        let (first, weights) = lagrange::within(ln_p / MODE_STEP - f64::from(FIRST_PAIR), sums.len());
        let sum: f64 = weights.iter().zip(&sums[first..]).map(|(weight, sum)| weight * sum).sum();
        // ds = 2 (p/k) dln p. The last factor is the phase space's next order, averaged over d.
        2.0 * level.spacing() * sum * smooth_step(ln_p, handover(level)) * (1.0 - 0.45 * (-2.0 * ln_p).exp())
    };
    let last = MODE_STEP * f64::from(FIRST_PAIR + far.len() as i32 - 1) / level.spacing();
    (first_of_diagonal(level)..last as i32).map(weight).collect()
}
