//! A scalar power on a lattice in ln f, in the forms that the sums read.

use crate::{level::Level, modes::LANES, quadrature::TAIL_SLOPE};
use std::ops::Range;

/// P_zeta at the points of one level, whose point 0 is at `LOWEST_HZ`.
#[derive(Debug)]
pub(crate) struct Lattice {
    pub(crate) level: Level,
    /// The points that have any power.
    pub(crate) span: Range<i32>,
    /// P over its peak.
    pub(crate) values: Vec<f64>,
    /// The same times [`SINGLE_UNIT`](Self::SINGLE_UNIT), with a vector of zeros at each end.
    single: Vec<f32>,
    /// The square, times (p / its first value)^-[`TAIL_SLOPE`].
    pub(crate) tail_squares: Vec<f64>,
    /// That first value to the same power.
    pub(crate) tail_unit: f64,
}

impl Lattice {
    /// With this, and without values under `FAINTEST`, no product overflows or is subnormal.
    pub(crate) const SINGLE_UNIT: f64 = 1e13;
    const FAINTEST: f64 = 1e-20;

    /// From P over its peak at the points from `first` on, and its square there.
    pub(crate) fn new(level: Level, first: i32, values: Vec<f64>, mut squares: Vec<f64>) -> Self {
        let mut single = vec![0.0; values.len() + 2 * LANES];
        for (single, &value) in single[LANES..].iter_mut().zip(&values) {
            *single = if value.abs() < Self::FAINTEST { 0.0 } else { (value * Self::SINGLE_UNIT) as f32 };
        }
        let (mut factor, step) = (1.0, (-TAIL_SLOPE * level.spacing()).exp());
        for square in &mut squares {
            *square *= factor;
            factor *= step;
        }
        Self {
            level,
            span: first..first + values.len() as i32,
            values,
            single,
            tail_squares: squares,
            tail_unit: (-TAIL_SLOPE * level.spacing() * f64::from(first)).exp(),
        }
    }

    /// For points that lie within a vector of the span.
    #[inline(always)]
    pub(crate) fn single(&self, points: Range<i32>) -> &[f32] {
        let place = |point: i32| (point - self.span.start + LANES as i32) as usize;
        self.single.get(place(points.start)..place(points.end)).unwrap_or_default()
    }
}
