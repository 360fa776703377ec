//! The waves of a power whose every value costs a mode, as a potential's does.
//!
//! A coarse scan finds where it is high. Only that part goes onto a lattice, which is halved while the power ripples on it.

use crate::{
    level::Level,
    outline::{Fineness, LOOKED_AT, Outline, Samples, place_of},
    scalar::waves_of,
    survey::Surveyed,
};
use sagenet_cosmology::{
    Background, NoSpectrum,
    internal::{InducedWaves, PowerAt, smooth_step},
};

/// The scan's step in ln f. It may miss a peak's height by this factor.
const SCAN_STEP: f64 = 0.5;
const SCAN_MISS: f64 = 4.0;

/// Beyond the part that is high, the power is kept whole for the first of these e-folds, and has faded out at the second.
const FADE: [f64; 2] = [1.0, 2.5];

/// A cubic through every other point may miss the rest by this share of P plus [`FLOOR`] of the height. The lattice's own
/// polynomials, on all its points, are far better than that.
const TOLERANCE: f64 = 0.15;
const FLOOR: f64 = 0.05;

fn ripples(values: &[f64], height: f64) -> bool {
    values.windows(7).any(|around| {
        let predicted = (9.0 * (around[2] + around[4]) - around[0] - around[6]) / 16.0;
        (predicted - around[3]).abs() > TOLERANCE * (around[3] + FLOOR * height)
    })
}

/// The waves of a power, if it passes `floor` anywhere.
#[doc(hidden)]
pub fn waves_of_modes(
    power: PowerAt<'_>,
    floor: f64,
    background: &Background,
) -> Result<Option<InducedWaves>, NoSpectrum> {
    let origin = place_of(1.0);
    let at = |places: &[f64]| power(&places.iter().map(|place| place - origin).collect::<Vec<_>>());
    let scan: Vec<f64> =
        (0..(LOOKED_AT / SCAN_STEP) as i32).map(|step| SCAN_STEP * f64::from(step)).collect();
    let high = scan.iter().zip(at(&scan)).filter(|one| one.1 > floor / SCAN_MISS).map(|one| [*one.0; 2]);
    let Some([from, to]) = high.reduce(|all, one| [all[0], one[1]]) else { return Ok(None) };
    let faded = |places: Vec<f64>| -> Vec<f64> {
        let share = |place: f64| 1.0 - smooth_step((from - place).max(place - to), FADE);
        at(&places).into_iter().zip(places).map(|(value, place)| value * share(place)).collect()
    };
    let (span, mut level) = ([from - FADE[1], to + FADE[1]], Level::COARSEST);
    let fineness = Fineness { level, share_of_finer: 0.0 };
    let mut outline = Outline { peak: from, height: 0.0, span, end: span[1], rough: Some(span), fineness };
    let points = outline.points(level);
    let mut first = points.start;
    let mut values = faded(points.map(|point| level.spacing() * f64::from(point)).collect());
    while level < Level::FINEST && ripples(&values, values.iter().copied().fold(floor, f64::max)) {
        (level, first) = (level.finer(), 2 * first);
        let middles = (1..values.len() as i32).map(|step| level.spacing() * f64::from(first + 2 * step - 1));
        let both = values.iter().zip(faded(middles.collect())).flat_map(|(&known, middle)| [known, middle]);
        values = both.chain(values.last().copied()).collect();
    }
    let top = (first..).zip(values.iter().copied()).max_by(|left, right| left.1.total_cmp(&right.1));
    let Some((peak, height)) = top.filter(|top| top.1 > floor) else { return Ok(None) };
    (outline.peak, outline.height, outline.fineness.level) =
        (level.spacing() * f64::from(peak), height, level);
    let samples = Samples::smooth(level, first, values.into_iter().map(|value| value / height).collect());
    waves_of(Surveyed { outline, samples: vec![samples] }, background).map(Some)
}
