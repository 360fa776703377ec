//! Adaptive frequencies: enough points, and no more, for interpolation to meet a tolerance.

mod curve;
mod ringing;
mod seed;

pub(crate) use ringing::Ringing;

use crate::{modes::Modes, precision::TOLERANCE_SHARE};
use curve::{Curve, Joins};
use sagenet_cosmology::{Interpolation, NoSpectrum, Spectrum};
use sagenet_vector::Instructions;
use seed::LowStretch;

/// Samples the whole spectrum. When points run short, frequencies above 1e-17 Hz come first.
pub(crate) fn sample(
    modes: &mut dyn Modes,
    instructions: Instructions,
    tolerance_dex: f64,
    max_points: usize,
) -> Result<Spectrum, NoSpectrum> {
    let summary = modes.background().summary();
    let low = LowStretch::new(modes.background(), summary.log10_f_min, tolerance_dex);
    let budget = max_points - low.points_needed.min(max_points / 8);

    let mut log10_f = seed::smooth_stretch(modes.background(), &low, tolerance_dex);
    let thinned = log10_f.len() > budget;
    if thinned {
        log10_f = (0..budget).map(|index| log10_f[index * (log10_f.len() - 1) / (budget - 1)]).collect();
    }
    let target_dex = TOLERANCE_SHARE * tolerance_dex;
    let mut upper = Curve::solve(modes, log10_f)?;
    let upper_resolved = upper.refine(modes, Joins::Lines, target_dex, budget)? && !thinned;

    let budget = max_points - upper.log10_f.len();
    let mut log10_f = low.frequencies(instructions, low.points_needed.min(budget));
    log10_f[0] = summary.log10_f_min;
    let mut lower = Curve::solve(modes, log10_f)?;
    let lower_resolved =
        low.points_needed <= budget && lower.refine(modes, Joins::Spline, target_dex, budget)?;

    let unresolved = match (lower_resolved, upper_resolved) {
        (true, true) => None,
        (false, true) => Some([summary.log10_f_min, low.log10_f_top()]),
        (_, false) => Some([summary.log10_f_min, summary.log10_f_max]),
    };
    lower.log10_f.extend(upper.log10_f);
    lower.log10_omega_gw.extend(upper.log10_omega_gw);
    Ok(Spectrum::new(summary, lower.log10_f, lower.log10_omega_gw, Interpolation::Spline)?
        .with_unresolved(unresolved))
}
