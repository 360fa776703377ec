//! The primordial tensor power and its cutoff.

use crate::{Parameter, Parameters, PivotValues, PrimordialTable, constants::F_PIVOT_HZ};
use std::f64::consts::LN_10;

/// ln P = ln(r A_s) + n_t L + n_t_run L^2 / 2, with L = ln(f / f_piv).
///
/// A primordial table multiplies this, and for a potential it holds only near the pivot: see
/// [`Expansion::log10_power`](crate::Expansion::log10_power).
#[derive(Clone, Copy, Debug)]
pub struct PrimordialPower {
    log10_amplitude: f64,
    tilt: f64,
    /// The coefficient of log10(f / f_piv)^2 in log10 P.
    curvature: f64,
}

impl PrimordialPower {
    pub(crate) fn new(parameters: &Parameters) -> Self {
        let r = parameters[Parameter::R];
        let tilt = if parameters.has_consistency_relation() { -r / 8.0 } else { parameters[Parameter::Nt] };
        let curvature = 0.5 * LN_10 * parameters[Parameter::NtRun];
        Self { log10_amplitude: (r * parameters[Parameter::As]).log10(), tilt, curvature }
    }

    /// A potential's power near the pivot.
    pub(crate) fn of_inflation(found: &PivotValues, a_s: f64) -> Self {
        Self {
            log10_amplitude: (found.r * a_s).log10(),
            tilt: found.n_t,
            curvature: 0.5 * LN_10 * found.n_t_run,
        }
    }

    /// The tilt in force at the pivot: `n_t`, or -r/8 under the consistency relation.
    pub fn tilt(&self) -> f64 {
        self.tilt
    }

    /// log10 P at log10(f / Hz).
    #[inline]
    pub fn log10_at(&self, log10_f: f64) -> f64 {
        let decades = log10_f - F_PIVOT_HZ.log10();
        self.log10_amplitude + decades * (self.tilt + self.curvature * decades)
    }

    /// The first frequency above the pivot where P = 1 and linear theory ends. It is infinite if there is none
    /// up to the table's last row.
    pub(crate) fn log10_f_saturation(&self, table: Option<&PrimordialTable>) -> f64 {
        let pivot = F_PIVOT_HZ.log10();
        let Some(table) = table else { return pivot + self.decades_to_one(pivot, 0.0, 0.0) };
        let (mut from, mut shape) = (pivot, 0.0);
        for (&to, &next) in table.log10_f().iter().zip(table.log10_shape()).filter(|row| *row.0 > pivot) {
            let reached = from + self.decades_to_one(from, shape, (next - shape) / (to - from));
            if reached <= to {
                return reached;
            }
            (from, shape) = (to, next);
        }
        f64::INFINITY
    }

    /// The least d > 0 at which log10 P(`from` + d) + `shape` + `shape_slope` d reaches 0 from below.
    fn decades_to_one(&self, from: f64, shape: f64, shape_slope: f64) -> f64 {
        let depth = -(self.log10_at(from) + shape);
        let slope = self.tilt + 2.0 * self.curvature * (from - F_PIVOT_HZ.log10()) + shape_slope;
        // This form of the root holds without curvature too. It is NaN if a parabola turns back first.
        let rise = slope + (slope * slope + 4.0 * self.curvature * depth).sqrt();
        if rise > 0.0 { 2.0 * depth / rise } else { f64::INFINITY }
    }
}
