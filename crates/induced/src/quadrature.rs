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
    pub(crate) fn band<S: Simd>(&self, simd: S, part: Part, near: &[AlongD], far: &FarPairs) -> Band {
        let far = far.first.iter().map(|pair| from_fn(|d| pair.get(d).copied().unwrap_or(0.0)));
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

/// What every lattice needs of one wave's far pairs.
#[derive(Debug)]
pub(crate) struct FarPairs {
    /// Those that a band may reach.
    first: Vec<[f32; FAR_NODES]>,
    /// All of them, integrated over d.
    integrals: Vec<f32>,
    /// What those are in units of, since they grow as a power of p in a stiff era.
    unit: f64,
}

impl FarPairs {
    pub(crate) fn new(pairs: &[[f64; 8]]) -> Self {
        let in_d = DifferenceNodes::new(FAR_NODES);
        let over_d = |sum: [f64; FAR_NODES], &(d, weight): &(f64, f64)| {
            let along_d = in_d.weights(d);
            from_fn(|node| sum[node] + weight * (1.0 - d * d).powi(2) * along_d[node])
        };
        let over_d = GAUSS_LEGENDRE.iter().fold([0.0; FAR_NODES], over_d);
        let integrals: Vec<f64> = pairs
            .iter()
            .map(|pair| pair.iter().zip(over_d).map(|(one, weight)| one * weight).sum())
            .collect();
        let unit = integrals.last().map_or(1.0, |last| (last * integrals[0]).abs().sqrt());
        // Modes above the last have no power, so their J^2 does not matter.
        let reached = (handover(Level::FINEST)[1] / MODE_STEP) as usize + STENCIL - FIRST_PAIR as usize;
        let first = (0..reached)
            .map(|step| from_fn(|d| pairs.get(step).map_or(0.0, |pair| pair[d] as f32)))
            .collect();
        Self { first, integrals: integrals.into_iter().map(|one| (one / unit) as f32).collect(), unit }
    }

    /// The weights of P^2 from [`first_of_diagonal`] on, each times (p/k)^[`TAIL_SLOPE`].
    pub(crate) fn diagonal(&self, level: Level) -> Vec<f64> {
        let (spacing, handover) = (level.spacing(), handover(level));
        let weight = |point: i32| {
            let ln_p = spacing * f64::from(point);
            let place = ln_p / MODE_STEP - f64::from(FIRST_PAIR);
            let integral = if place.fract() == 0.0 {
                f64::from(self.integrals[place as usize])
            } else {
                let (first, weights) = lagrange::within(place, self.integrals.len());
                weights
                    .iter()
                    .zip(&self.integrals[first..])
                    .map(|(weight, &one)| weight * f64::from(one))
                    .sum()
            };
            // The phase space's next order, averaged over d.
            let closer = if ln_p < 2.0 * handover[1] { 1.0 - 0.45 * (-2.0 * ln_p).exp() } else { 1.0 };
            // ds = 2 (p/k) dln p.
            2.0 * spacing * self.unit * integral * smooth_step(ln_p, handover) * closer
        };
        let last = MODE_STEP * f64::from(FIRST_PAIR + self.integrals.len() as i32 - 1) / spacing;
        (first_of_diagonal(level)..last as i32).map(weight).collect()
    }
}
