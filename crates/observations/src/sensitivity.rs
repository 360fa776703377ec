//! Power-law-integrated curves (Thrane and Romano 2013).

use crate::moments::Row;
use std::f64::consts::LN_10;

const STEEPEST: f64 = 8.0;
const SLOPES: u32 = 160;
const POINTS: u32 = 200;

/// Rows are summed in groups of this many decades, over which the steepest law changes by 7%.
const GROUP_WIDTH: f64 = 0.004;

/// At each frequency, the highest of the power laws for which Sum w Omega^2 = SNR^2.
pub(crate) fn power_law_integrated(rows: &[Row], snr: f64) -> Vec<[f64; 2]> {
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else { return Vec::new() };
    let (from, to) = (first.span[0], last.span[1]);
    let centre = 0.5 * (from + to);
    let group = |rows: &[Row]| {
        let weight: f64 = rows.iter().map(|row| row.weight).sum();
        (weight > 0.0).then(|| {
            (rows.iter().map(|row| row.weight / weight * row.middle()).sum::<f64>() - centre, weight)
        })
    };
    let number = |row: &Row| (row.middle() / GROUP_WIDTH).floor();
    let groups: Vec<(f64, f64)> =
        rows.chunk_by(|left, right| number(left) == number(right)).filter_map(group).collect();
    highest_power_law([from, to], |slope, _| {
        let sum: f64 =
            groups.iter().map(|(decades, weight)| weight * (2.0 * LN_10 * slope * decades).exp()).sum();
        snr / sum.sqrt()
    })
}

/// log10 f across the span, and log10 of the highest A (f / f_unit)^slope there. `amplitude` gives each law's A from
/// its slope and log10 f_unit, which is the middle of the span.
pub(crate) fn highest_power_law([from, to]: [f64; 2], amplitude: impl Fn(f64, f64) -> f64) -> Vec<[f64; 2]> {
    let centre = 0.5 * (from + to);
    let slopes = (0..=SLOPES).map(|step| STEEPEST * (2.0 * f64::from(step) / f64::from(SLOPES) - 1.0));
    let laws: Vec<(f64, f64)> = slopes.map(|slope| (slope, amplitude(slope, centre).log10())).collect();
    let highest = |at: f64| {
        [
            at,
            laws.iter().map(|(slope, level)| level + slope * (at - centre)).fold(f64::NEG_INFINITY, f64::max),
        ]
    };
    (0..=POINTS).map(|point| highest(from + (to - from) * f64::from(point) / f64::from(POINTS))).collect()
}
