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
    let law = |step: u32| {
        let slope = STEEPEST * (2.0 * f64::from(step) / f64::from(SLOPES) - 1.0);
        let sum: f64 =
            groups.iter().map(|(decades, weight)| weight * (2.0 * LN_10 * slope * decades).exp()).sum();
        (slope, (snr / sum.sqrt()).log10())
    };
    let laws: Vec<(f64, f64)> = (0..=SLOPES).map(law).collect();
    let highest = |at: f64| {
        [
            at,
            laws.iter().map(|(slope, level)| level + slope * (at - centre)).fold(f64::NEG_INFINITY, f64::max),
        ]
    };
    (0..=POINTS).map(|point| highest(from + (to - from) * f64::from(point) / f64::from(POINTS))).collect()
}
