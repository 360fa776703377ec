//! Refinement of a curve where interpolating it would miss.

use crate::{
    modes::Modes,
    precision::{LAST_GAP_CAUTION, LINE_ERROR, MOST_PARTS, MOST_ROUNDS, SPLINE_ERROR, TOLERANCE_BACK_OFF},
};
use sagenet_cosmology::NoSpectrum;

/// The interpolation that is to meet the tolerance.
#[derive(Clone, Copy)]
pub(super) enum Interpolant {
    Lines,
    Spline,
}

impl Interpolant {
    /// The error goes as this power of the gap.
    fn order(self) -> usize {
        match self {
            Self::Lines => 2,
            Self::Spline => 4,
        }
    }

    /// The error over (divided difference * gap^order): eq. 10 of docs/methods.md.
    fn error_factor(self) -> f64 {
        match self {
            Self::Lines => LINE_ERROR,
            Self::Spline => SPLINE_ERROR,
        }
    }
}

/// log10 Omega_GW without any primordial table.
pub(super) struct Curve {
    pub(super) log10_f: Vec<f64>,
    pub(super) values: Vec<f64>,
}

impl Curve {
    pub(super) fn solve(modes: &mut dyn Modes, log10_f: Vec<f64>) -> Result<Self, NoSpectrum> {
        Ok(Self { values: modes.log10_smooth_part(&log10_f)?, log10_f })
    }

    /// Splits gaps until the interpolant is within `target_dex`. Returns whether `budget` points were enough.
    pub(super) fn refine(
        &mut self,
        modes: &mut dyn Modes,
        interpolant: Interpolant,
        target_dex: f64,
        budget: usize,
    ) -> Result<bool, NoSpectrum> {
        for _ in 0..MOST_ROUNDS {
            let errors = self.errors(interpolant);
            let mut allowed_dex = target_dex;
            let mut added = self.splits(&errors, interpolant, allowed_dex);
            if added.is_empty() {
                return Ok(true);
            }
            while self.log10_f.len() + added.len() > budget && allowed_dex.is_finite() {
                allowed_dex *= TOLERANCE_BACK_OFF;
                added = self.splits(&errors, interpolant, allowed_dex);
            }
            if added.is_empty() {
                break;
            }
            self.merge(&Self::solve(modes, added)?);
        }
        Ok(false)
    }

    /// For each gap, how far the interpolant misses, from the larger divided difference around its two ends.
    fn errors(&self, interpolant: Interpolant) -> Vec<f64> {
        let (x, order) = (&self.log10_f, interpolant.order());
        if x.len() <= order {
            return Vec::new();
        }
        let (mut differences, mut errors) = (self.values.clone(), vec![0.0; x.len()]);
        for span in 1..=order {
            let count = x.len() - span;
            let rises = differences[..count].iter().zip(&differences[1..]);
            for (out, ((low, high), (from, to))) in errors.iter_mut().zip(rises.zip(x.iter().zip(&x[span..])))
            {
                *out = (high - low) / (to - from);
            }
            std::mem::swap(&mut differences, &mut errors);
        }
        // Each point takes the difference that is centred on it, or the nearest one.
        let count = x.len() - order;
        differences.copy_within(..count, order / 2);
        let [first, last] = [differences[order / 2], differences[order / 2 + count - 1]];
        differences[..order / 2].fill(first);
        differences[order / 2 + count..].fill(last);
        errors.pop();
        let (factor, ends) = (interpolant.error_factor(), differences.iter().zip(&differences[1..]));
        for (error, ((left, right), (from, to))) in errors.iter_mut().zip(ends.zip(x.iter().zip(&x[1..]))) {
            let (square, [left, right]) = ((to - from).powi(2), [left.abs(), right.abs()]);
            *error = factor
                * if left > right { left } else { right }
                * if order == 2 { square } else { square * square };
        }
        if let (Interpolant::Lines, Some(last)) = (interpolant, errors.last_mut()) {
            *last *= LAST_GAP_CAUTION;
        }
        errors
    }

    /// New frequencies that bring every gap's error under `allowed_dex`.
    fn splits(&self, errors: &[f64], interpolant: Interpolant, allowed_dex: f64) -> Vec<f64> {
        let mut added = Vec::new();
        for (gap, error) in self.log10_f.windows(2).zip(errors).filter(|(_, error)| **error > allowed_dex) {
            let root = (error / allowed_dex).sqrt();
            let parts =
                if interpolant.order() == 2 { root } else { root.sqrt() }.ceil().clamp(2.0, MOST_PARTS);
            added.extend((1..parts as usize).map(|part| gap[0] + (gap[1] - gap[0]) * part as f64 / parts));
        }
        added
    }

    /// Merges in points that lie between the ends.
    fn merge(&mut self, added: &Self) {
        let mut old = self.log10_f.len();
        self.log10_f.extend(&added.log10_f);
        self.values.extend(&added.values);
        for new in (0..added.log10_f.len()).rev() {
            while self.log10_f[old - 1] > added.log10_f[new] {
                old -= 1;
                self.log10_f[old + new + 1] = self.log10_f[old];
                self.values[old + new + 1] = self.values[old];
            }
            self.log10_f[old + new] = added.log10_f[new];
            self.values[old + new] = added.values[new];
        }
    }
}
