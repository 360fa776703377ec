//! The band of a quadratic form in the power, and its sum.
//!
//! A row belongs to the lower mode v, and a column to the higher mode u. The rule of the triangle keeps the weights in a narrow
//! band. That is held in blocks of sixteen columns, so that a sum is one stream of products and additions.

use crate::{lagrange::STENCIL, lattice::Lattice, level::Level, modes::LANES, pairs::FAR_FROM};
use sagenet_vector::{f32x16, prelude::*};
use std::{ops::Range, sync::OnceLock};

/// The least ln v. The pairs below hold e^-24 of a flat power's waves. A wide power needs an e-fold less.
const LEAST_LN_V: f64 = -6.0;

/// The first lattice point of the diagonal, from the wave. There p/k is at least 1.5 over the spacing, so that the band lies
/// within a cell.
pub(crate) fn first_of_diagonal(level: Level) -> i32 {
    [9, 20, 51, 124, 292, 673][level.0]
}

/// The span of ln(p/k) over which the diagonal takes over from the band.
pub(crate) fn handover(level: Level) -> [f64; 2] {
    let start = level.spacing() * f64::from(first_of_diagonal(level));
    [start, start + 1.25]
}

/// The range of u that makes a triangle with v and 1, and is not below v.
pub(crate) fn u_range(v: f64) -> [f64; 2] {
    [v.max(1.0 - v), 1.0 + v]
}

/// A band is held in two parts, since a wave far below the power needs only the second, which is much cheaper.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Near,
    Far,
}

impl Part {
    /// The cells of a lattice, from the wave, that its v covers.
    pub(crate) fn cells(self, level: Level) -> Range<i32> {
        let least = if level == Level::WIDE { LEAST_LN_V + 1.0 } else { LEAST_LN_V };
        let edges = [least, (0.5 * FAR_FROM).ln(), handover(level)[1]]
            .map(|ln_v| (ln_v / level.spacing()).ceil() as i32);
        edges[self as usize]..edges[self as usize + 1]
    }
}

/// The weights of a part, a block after another and a row after another.
pub(crate) type Band = Vec<[f32; LANES]>;

/// Sixteen columns with the rows that have weights there. All count lattice steps from the wave.
#[derive(Clone, Debug)]
struct Block {
    first_column: i32,
    rows: Range<i32>,
    /// The place of its first row in a [`Band`].
    start: usize,
}

/// The shape of a part on one lattice, which is the same for every wave and history.
#[derive(Debug)]
pub(crate) struct BandShape {
    blocks: Vec<Block>,
    /// Those of all the blocks.
    pub(crate) rows: Range<i32>,
}

impl BandShape {
    /// Of each part.
    pub(crate) fn of(level: Level) -> &'static [Self; 2] {
        static SHAPES: [OnceLock<[BandShape; 2]>; Level::COUNT] = [const { OnceLock::new() }; Level::COUNT];
        SHAPES[level.0]
            .get_or_init(|| [Part::Near, Part::Far].map(|part| Self::new(level, part.cells(level))))
    }

    fn new(level: Level, cells: Range<i32>) -> Self {
        let (spacing, reach) = (level.spacing(), STENCIL as i32 / 2);
        let around = |first: i32, last: i32| first + 1 - reach..last + reach + 1;
        // The rows and the columns that each cell of v adds to.
        let of_cell = |cell: i32| {
            let [low, high] = [cell, cell + 1].map(|edge| (spacing * f64::from(edge)).exp());
            let [first, last] =
                [u_range(0.5f64.clamp(low, high))[0], u_range(high)[1]].map(|u| u.ln() / spacing);
            (around(cell, cell), around((first + 1e-9).floor() as i32, (last - 1e-9).floor() as i32))
        };
        let areas: Vec<_> = cells.map(of_cell).collect();
        let columns = areas
            .iter()
            .fold((i32::MAX, i32::MIN), |all, area| (all.0.min(area.1.start), all.1.max(area.1.end)));
        let mut start = 0;
        let block = |first_column: i32| {
            let within = areas
                .iter()
                .filter(|area| area.1.start < first_column + LANES as i32 && area.1.end > first_column);
            let (first, end) = within
                .fold((i32::MAX, i32::MIN), |all, area| (all.0.min(area.0.start), all.1.max(area.0.end)));
            // A weight whose row is above its column is stored the other way round.
            let rows = first..end.min(first_column + LANES as i32);
            start += rows.len();
            Block { first_column, start: start - rows.len(), rows }
        };
        let blocks = (columns.0..columns.1).step_by(LANES).map(block).collect();
        Self { blocks, rows: areas[0].0.start..areas[areas.len() - 1].0.end }
    }

    pub(crate) fn zeros(&self) -> Band {
        vec![[0.0; LANES]; self.blocks.iter().map(|block| block.rows.len()).sum()]
    }

    /// Adds `factor` times these values to a row of a band, from a first column on.
    #[inline(always)]
    pub(crate) fn add(&self, band: &mut Band, row: i32, first_column: i32, values: &[f32], factor: f32) {
        let place = |row: i32, column: i32| {
            let offset = (column - self.blocks[0].first_column) as usize;
            let block = &self.blocks[offset / LANES];
            (block.start + (row - block.rows.start) as usize, offset % LANES)
        };
        let mut done = ((row - first_column).max(0) as usize).min(values.len());
        for (column, value) in (first_column..).zip(&values[..done]) {
            let (vector, lane) = place(column, row);
            band[vector][lane] += factor * value;
        }
        while done < values.len() {
            let (vector, lane) = place(row, first_column + done as i32);
            band[vector][lane..]
                .iter_mut()
                .zip(&values[done..])
                .for_each(|(sum, value)| *sum += factor * value);
            done += LANES - lane;
        }
    }

    /// Each band's form, for the wave at `point`.
    #[inline(always)]
    pub(crate) fn sums<S: Simd, const COUNT: usize>(
        &self,
        simd: S,
        bands: [&Band; COUNT],
        power: &Lattice,
        point: i32,
    ) -> [f64; COUNT] {
        let (span, zeros) =
            (power.span.start - point..power.span.end - point, [f32x16::splat(simd, 0.0); COUNT]);
        let mut totals = zeros;
        for Block { first_column, rows, start } in &self.blocks {
            let (first, end) = (rows.start.max(span.start), rows.end.min(span.end));
            if first >= end || *first_column >= span.end || first_column + LANES as i32 <= span.start {
                continue;
            }
            let (lower, start) =
                (power.single(point + first..point + end), start + (first - rows.start) as usize);
            let (pairs, last) = lower.as_chunks::<2>();
            let upper = f32x16::from_slice(
                simd,
                power.single(point + first_column..point + first_column + LANES as i32),
            );
            for (total, band) in totals.iter_mut().zip(bands) {
                // Two sums, since each addition waits for the one before.
                let (weights, [mut even, mut odd]) = (&band[start..start + lower.len()], [zeros[0]; 2]);
                for (weights, lower) in weights.as_chunks::<2>().0.iter().zip(pairs) {
                    even = f32x16::load_array(simd, weights[0]).mul_add(lower[0], even);
                    odd = f32x16::load_array(simd, weights[1]).mul_add(lower[1], odd);
                }
                if let [lower] = last {
                    even = f32x16::load_array(simd, weights[weights.len() - 1]).mul_add(*lower, even);
                }
                *total = (even + odd).mul_add(upper, *total);
            }
        }
        let mut sums = [0.0; COUNT];
        for (sum, total) in sums.iter_mut().zip(totals) {
            *sum = f64::from(total.reduce_sum()) * (1.0 / (Lattice::SINGLE_UNIT * Lattice::SINGLE_UNIT));
        }
        sums
    }
}
