//! Finding the narrow features of a source that shows only its values.
//!
//! A step shows from any distance, but a peak or a dip can hide between the nodes of a panel.

use super::panels::hertz_of;
use crate::NoSpectrum;

/// In decades.
const STEP: f64 = 1e-3;

/// Half the widest gap between a panel's nodes, in steps, and three times that.
const NEAR: usize = 18;
const FAR: usize = 3 * NEAR;

/// A feature counts from this share of the spectrum's height.
const LEAST_SHARE: f64 = 0.01;

/// How far a value stands out from both its near neighbours, if it does so as a feature that is narrower than those.
fn prominence(values: &[f64], place: usize) -> Option<f64> {
    let value = values[place];
    let above = |reach: usize, sign: f64| {
        let sides = [place.saturating_sub(reach), (place + reach).min(values.len() - 1)];
        (sign * (value - values[sides[0]])).min(sign * (value - values[sides[1]]))
    };
    // A broad peak stands nine times as high over the far neighbours.
    let is_narrow = |&sign: &f64| above(NEAR, sign) > (LEAST_SHARE * value).max(0.5 * above(FAR, sign));
    [1.0, -1.0].into_iter().find(is_narrow).map(|sign| above(NEAR, sign))
}

/// The log10 f of each such feature within a span.
pub(super) fn narrow_features(
    [from, to]: [f64; 2],
    spectrum: impl Fn(&[f64]) -> Result<Vec<f64>, NoSpectrum>,
) -> Result<Vec<f64>, NoSpectrum> {
    let steps = ((to - from) / STEP).ceil() as usize;
    let log10_f: Vec<f64> = (0..=steps).map(|step| from + (to - from) * step as f64 / steps as f64).collect();
    let values = spectrum(&log10_f.iter().copied().map(hertz_of).collect::<Vec<_>>())?;
    let found: Vec<(usize, f64)> =
        (0..values.len()).filter_map(|place| Some((place, prominence(&values, place)?))).collect();
    let features = found.chunk_by(|left, right| right.0 == left.0 + 1);
    let middles =
        features.filter_map(|feature| feature.iter().max_by(|left, right| left.1.total_cmp(&right.1)));
    Ok(middles.map(|middle| log10_f[middle.0]).collect())
}
