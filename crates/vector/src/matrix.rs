//! Products with a matrix that is packed once and used many times.

use crate::{Instructions, dispatch};
use fearless_simd::prelude::*;

/// Columns stored together: four AVX-512 vectors.
const PANEL: usize = 64;

/// Rows multiplied together. With 4 vectors of 32 registers, or 2 of 16, the sums stay in registers.
const TILE_ROWS: usize = 6;

/// One row of a panel, aligned so that no load straddles two cache lines.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct PanelRow([f32; PANEL]);

/// An `f32` matrix, stored as panels of columns.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    rows: usize,
    panels: Vec<PanelRow>,
}

impl Matrix {
    /// Packs the matrix whose entries `entry(row, column)` gives.
    pub fn pack(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> f32) -> Self {
        let mut panels = Vec::with_capacity(rows * columns.div_ceil(PANEL));
        for first in (0..columns).step_by(PANEL) {
            panels.extend((0..rows).map(|row| {
                PanelRow(std::array::from_fn(
                    |at| if first + at < columns { entry(row, first + at) } else { 0.0 },
                ))
            }));
        }
        Self { rows, panels }
    }

    /// Replaces the contents with a row-major matrix, keeping the allocation.
    pub fn repack(&mut self, values: &[f32], columns: usize) {
        self.rows = values.len() / columns;
        self.panels.clear();
        for first in (0..columns).step_by(PANEL) {
            let width = PANEL.min(columns - first);
            self.panels.extend(values.chunks_exact(columns).map(|row| {
                let mut packed = [0.0; PANEL];
                packed[..width].copy_from_slice(&row[first..first + width]);
                PanelRow(packed)
            }));
        }
    }

    /// The length of a row of the product: the columns, rounded up to whole panels.
    pub fn padded_columns(&self) -> usize {
        self.panels.len() / self.rows * PANEL
    }

    /// `sums += left * self`. The rows of `left` start `stride` apart, and those of `sums` are
    /// [`padded_columns`](Self::padded_columns) long.
    pub fn multiply_add(&self, instructions: Instructions, left: &[f32], stride: usize, sums: &mut [f32]) {
        self.multiply_add_in_turn(instructions, left, stride, sums, 0);
    }

    /// As [`multiply_add`](Self::multiply_add), for one of many products in a row. Odd turns go
    /// through the matrix backwards, so as to start on the part that is still in the cache.
    pub fn multiply_add_in_turn(
        &self,
        instructions: Instructions,
        left: &[f32],
        stride: usize,
        sums: &mut [f32],
        turn: usize,
    ) {
        dispatch!(instructions.level(), simd => self.by_panels(simd, left, stride, sums, turn % 2 == 1));
    }

    #[inline(always)]
    fn by_panels<S: Simd>(&self, simd: S, left: &[f32], stride: usize, sums: &mut [f32], backwards: bool) {
        let columns = self.padded_columns();
        let (count, height) = (columns / PANEL, sums.len() / columns);
        for index in 0..count {
            let index = if backwards { count - 1 - index } else { index };
            let panel = &self.panels[index * self.rows..][..self.rows];
            let mut row = 0;
            while row < height {
                let operands = Operands { left: &left[row * stride..], stride, panel, columns };
                let sums = &mut sums[row * columns + index * PANEL..];
                row += match (height - row, S::f32s::LEN) {
                    (TILE_ROWS.., 16) => operands.tile::<S, TILE_ROWS, 4>(simd, sums),
                    (TILE_ROWS.., _) => operands.tile::<S, TILE_ROWS, 2>(simd, sums),
                    (4.., 16) => operands.tile::<S, 4, 4>(simd, sums),
                    (2.., _) => operands.tile::<S, 2, 4>(simd, sums),
                    (_, 16) => operands.tile::<S, 1, 4>(simd, sums),
                    _ => operands.tile::<S, 1, 8>(simd, sums),
                };
            }
        }
    }
}

struct Operands<'a> {
    left: &'a [f32],
    stride: usize,
    panel: &'a [PanelRow],
    columns: usize,
}

impl Operands<'_> {
    /// Adds `ROWS` rows of one panel's product to `sums`, and returns `ROWS`.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "counted loops unroll into registers")]
    fn tile<S: Simd, const ROWS: usize, const VECTORS: usize>(&self, simd: S, sums: &mut [f32]) -> usize {
        let (lanes, depth) = (S::f32s::LEN, self.panel.len());
        let zero = S::f32s::splat(simd, 0.0);
        let mut left = [&self.left[..depth]; ROWS];
        for row in 0..ROWS {
            left[row] = &self.left[row * self.stride..][..depth];
        }
        for first in (0..PANEL).step_by(VECTORS * lanes) {
            let mut tile = [[zero; VECTORS]; ROWS];
            for inner in 0..depth {
                let packed = &self.panel[inner].0[first..][..VECTORS * lanes];
                let mut right = [zero; VECTORS];
                for vector in 0..VECTORS {
                    right[vector] = S::f32s::from_slice(simd, &packed[vector * lanes..][..lanes]);
                }
                for row in 0..ROWS {
                    let factor = S::f32s::splat(simd, left[row][inner]);
                    for vector in 0..VECTORS {
                        tile[row][vector] = factor.mul_add(right[vector], tile[row][vector]);
                    }
                }
            }
            for row in 0..ROWS {
                for vector in 0..VECTORS {
                    let out = &mut sums[row * self.columns + first + vector * lanes..][..lanes];
                    (tile[row][vector] + S::f32s::from_slice(simd, out)).store_slice(out);
                }
            }
        }
        ROWS
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_of_small_integers_are_exact_for_every_tile_shape() {
        let (depth, columns, stride) = (7, 70, 9);
        let right: Vec<f32> = (0..depth * columns).map(|i| (i % 11) as f32 - 5.0).collect();
        let mut repacked = Matrix::default();
        repacked.repack(&right, columns);
        let packed = Matrix::pack(depth, columns, |row, column| right[row * columns + column]);
        for instructions in Instructions::available() {
            for height in 1..14 {
                let matrix = if height % 3 == 0 { &packed } else { &repacked };
                let left: Vec<f32> = (0..height * stride).map(|i| (i % 5) as f32).collect();
                let mut sums = vec![1.0; height * matrix.padded_columns()];
                matrix.multiply_add_in_turn(instructions, &left, stride, &mut sums, height);
                for (row, sums) in sums.chunks(matrix.padded_columns()).enumerate() {
                    for (column, &sum) in sums[..columns].iter().enumerate() {
                        let product: f32 =
                            (0..depth).map(|i| left[row * stride + i] * right[i * columns + column]).sum();
                        assert_eq!(sum, product + 1.0);
                    }
                }
            }
        }
    }
}
