//! Refinement of a curve where interpolating it would miss.

use crate::{modes::Modes, precision::MOST_ROUNDS};
use sagenet_cosmology::NoSpectrum;

/// The interpolation that is to meet the tolerance.
#[derive(Clone, Copy)]
pub(super) enum Joins {
    Lines,
    Spline,
}

impl Joins {
    /// The error goes as this power of the gap.
    fn order(self) -> usize {
        match self {
            Self::Lines => 2,
            Self::Spline => 4,
        }
    }

    /// The error over (divided difference * gap^order): 2!/8 for lines. For a spline it is 4!/384
    /// on a fine grid, and up to twice that on a coarse one.
    fn error_factor(self) -> f64 {
        match self {
            Self::Lines => 0.25,
            Self::Spline => 0.125,
        }
    }
}

pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    pub(super) log10_omega_gw: Vec<f64>,
}

impl Curve {
    pub(super) fn solve(modes: &mut dyn Modes, log10_f: Vec<f64>) -> Result<Self, NoSpectrum> {
        Ok(Self { log10_omega_gw: modes.log10_omega_gw(&log10_f)?, log10_f })
    }

    /// Splits gaps until the joins are within `target_dex`. Returns whether `budget` points were enough.
    pub(super) fn refine(
        &mut self,
        modes: &mut dyn Modes,
        joins: Joins,
        target_dex: f64,
        budget: usize,
    ) -> Result<bool, NoSpectrum> {
        for _ in 0..MOST_ROUNDS {
            let errors = self.errors(joins);
            let mut allowed_dex = target_dex;
            let mut added = self.splits(&errors, joins, allowed_dex);
            if added.is_empty() {
                return Ok(true);
            }
            while self.log10_f.len() + added.len() > budget && allowed_dex.is_finite() {
                allowed_dex *= 1.3;
                added = self.splits(&errors, joins, allowed_dex);
            }
            if added.is_empty() {
                break;
            }
            self.merge(&Self::solve(modes, added)?);
        }
        Ok(false)
    }

    /// For each gap, how far the join misses, from the larger divided difference around its two ends.
    fn errors(&self, joins: Joins) -> Vec<f64> {
        let (x, order) = (&self.log10_f, joins.order());
        if x.len() <= order {
            return Vec::new();
        }
        let mut differences = self.log10_omega_gw.clone();
        for span in 1..=order {
            let rises = differences.iter().zip(&differences[1..]);
            differences = rises
                .zip(x.iter().zip(&x[span..]))
                .map(|((low, high), (from, to))| (high - low) / (to - from))
                .collect();
        }
        let around =
            |point: usize| differences[point.saturating_sub(order / 2).min(differences.len() - 1)].abs();
        let error = |gap: usize| {
            let square = (x[gap + 1] - x[gap]).powi(2);
            joins.error_factor()
                * around(gap).max(around(gap + 1))
                * if order == 2 { square } else { square * square }
        };
        let mut errors: Vec<f64> = (0..x.len() - 1).map(error).collect();
        // The last gap is seen from one side only, and may hold a bend that has yet to show.
        if let (Joins::Lines, Some(last)) = (joins, errors.last_mut()) {
            *last *= 2.0;
        }
        errors
    }

    /// New frequencies that bring every gap's error under `allowed_dex`.
    fn splits(&self, errors: &[f64], joins: Joins, allowed_dex: f64) -> Vec<f64> {
        // The estimate is rough when the error is large, so a gap is looked at again after this many.
        const MOST_PARTS: f64 = 8.0;
        let mut added = Vec::new();
        for (gap, error) in self.log10_f.windows(2).zip(errors).filter(|(_, error)| **error > allowed_dex) {
            let parts = (error / allowed_dex).powf(1.0 / joins.order() as f64).ceil().clamp(2.0, MOST_PARTS);
            added.extend((1..parts as usize).map(|part| gap[0] + (gap[1] - gap[0]) * part as f64 / parts));
        }
        added
    }

    /// Merges in points that lie between the ends.
    fn merge(&mut self, added: &Self) {
        let mut old = self.log10_f.len();
        self.log10_f.extend(&added.log10_f);
        self.log10_omega_gw.extend(&added.log10_omega_gw);
        for new in (0..added.log10_f.len()).rev() {
            while self.log10_f[old - 1] > added.log10_f[new] {
                old -= 1;
                self.log10_f[old + new + 1] = self.log10_f[old];
                self.log10_omega_gw[old + new + 1] = self.log10_omega_gw[old];
            }
            self.log10_f[old + new] = added.log10_f[new];
            self.log10_omega_gw[old + new] = added.log10_omega_gw[new];
        }
    }
}
