//! Adaptive frequencies: enough points, and no more, for interpolation to meet a tolerance.

mod curve;
mod seed;
mod table;

use crate::{
    modes::Modes,
    precision::{LEAST_LOW_BAND_SHARE, MOST_TABLE_SHARE, TABLE_TOLERANCE_SHARE, TOLERANCE_SHARE},
};
use curve::{Curve, Interpolant};
use sagenet_cosmology::{Interpolation, NoSpectrum, Spectrum};
use sagenet_vector::Instructions;
use seed::LowBand;

/// Samples the whole spectrum. When points run short, frequencies above 1e-17 Hz come first.
pub(crate) fn sample(
    modes: &mut dyn Modes,
    instructions: Instructions,
    tolerance_dex: f64,
    max_points: usize,
) -> Result<Spectrum, NoSpectrum> {
    let (summary, table) = (modes.background().summary(), modes.expansion().extensions().primordial.clone());
    let low = LowBand::new(modes.background(), summary.log10_f_min, tolerance_dex);
    let mut log10_f = seed::upper_band(modes.expansion(), &low, tolerance_dex);

    // Room is kept for the table's rows, which go in last.
    let table_dex = TABLE_TOLERANCE_SHARE * tolerance_dex;
    let rows = table.as_ref().map_or(0, |table| {
        let ends = [summary.log10_f_min, summary.log10_f_max];
        table::rows_needed(table, &ends, 0.5 * table_dex, (MOST_TABLE_SHARE * max_points as f64) as usize)
            .0
            .len()
    });
    let budget =
        max_points - rows - low.points_needed.min((LEAST_LOW_BAND_SHARE * max_points as f64) as usize);
    let thinned = log10_f.len() > budget;
    if thinned {
        log10_f = (0..budget).map(|index| log10_f[index * (log10_f.len() - 1) / (budget - 1)]).collect();
    }
    let target_dex = TOLERANCE_SHARE * tolerance_dex;
    let mut upper = Curve::solve(modes, log10_f)?;
    let mut upper_resolved = upper.refine(modes, Interpolant::Lines, target_dex, budget)? && !thinned;

    let budget = max_points - rows - upper.log10_f.len();
    let mut log10_f = low.frequencies(instructions, low.points_needed.min(budget));
    log10_f[0] = summary.log10_f_min;
    let mut curve = Curve::solve(modes, log10_f)?;
    let lower_resolved =
        low.points_needed <= budget && curve.refine(modes, Interpolant::Spline, target_dex, budget)?;
    curve.log10_f.extend(upper.log10_f);
    curve.values.extend(upper.values);
    let mut spectrum = Spectrum::new(summary, curve.log10_f, curve.values, Interpolation::Spline)?;

    if let Some(table) = table {
        let room = max_points - spectrum.log10_f().len();
        let (mut log10_f, enough) = table::rows_needed(&table, spectrum.log10_f(), table_dex, room);
        log10_f.extend(spectrum.log10_f());
        log10_f.sort_by(f64::total_cmp);
        let mut values = spectrum.sample(&log10_f).log10_omega_gw;
        values.iter_mut().zip(&log10_f).for_each(|(value, &log10_f)| *value += table.log10_shape_at(log10_f));
        spectrum = Spectrum::new(summary, log10_f, values, Interpolation::Spline)?
            .with_primordial_table(Some(table));
        upper_resolved &= enough;
    }
    Ok(spectrum.with_unresolved(match (lower_resolved, upper_resolved) {
        (true, true) => None,
        (false, true) => Some([summary.log10_f_min, low.log10_f_top()]),
        (_, false) => Some([summary.log10_f_min, summary.log10_f_max]),
    }))
}
