//! Where to start the field, so that enough inflation follows and not much more: N = Int dphi / |v'/v|.

use crate::{Fault, Slope};

/// The e-folds that are followed exactly. No reheating needs more than about 85.
const E_FOLDS: f64 = 105.0;

/// ln |v'/v| changes by at most this in a step.
const LARGEST_CHANGE: f64 = 0.35;
const MOST_TRIES: usize = 5000;

#[derive(Clone, Copy)]
struct Place {
    phi: f64,
    slope: f64,
    /// From where the walk began.
    e_folds: f64,
}

/// Places along the potential, uphill for a `direction` of 1 and downhill for -1. They end where the slope does.
fn walk(slope_at: &impl Slope, phi: f64, direction: f64) -> Result<impl Iterator<Item = Place>, Fault> {
    let start = Place { phi, slope: slope_at(phi)?, e_folds: 0.0 };
    let (mut step, mut tries) = (0.02 * phi.abs().clamp(1e-6, 1.0), 0..MOST_TRIES);
    Ok(std::iter::successors(Some(start), move |here| {
        loop {
            tries.next()?;
            let phi = here.phi + direction * here.slope.signum() * step;
            let slope = slope_at(phi).unwrap_or(f64::NAN);
            let change = (slope / here.slope).ln().abs();
            if change.is_nan() || change > LARGEST_CHANGE {
                step *= 0.4;
                continue;
            }
            let e_folds = here.e_folds + step * 2.0 / (here.slope.abs() + slope.abs());
            step = (step * (0.8 * LARGEST_CHANGE / change).min(3.0)).min(0.1 * phi.abs().max(1.0));
            return Some(Place { phi, slope, e_folds });
        }
    }))
}

/// Walks up from beside the minimum.
pub(crate) fn start_above(slope_at: &impl Slope, minimum: f64) -> Result<f64, Fault> {
    let mut last = minimum;
    for place in walk(slope_at, minimum, 1.0)? {
        last = place.phi;
        // A very steep hilltop would need a start too close to its top for a float.
        if place.e_folds > E_FOLDS || place.phi.abs() < 1e-100 {
            break;
        }
    }
    Ok(last)
}

/// Skips what is not needed of the way down from the user's start. It counts only while the potential grows
/// steeper, since the field's own speed may carry it over a flat part.
pub(crate) fn start_below(slope_at: &impl Slope, phi_start: f64) -> Result<f64, Fault> {
    let (mut places, mut steepest) = (Vec::new(), 0.0f64);
    for place in walk(slope_at, phi_start, -1.0)? {
        steepest = steepest.max(place.slope.abs());
        places.push(place);
        if place.slope.abs() > 1.0 || place.slope.abs() < 0.7 * steepest || place.phi.abs() > 1e6 {
            break;
        }
    }
    // Summed from the end, as the first steps may have far more e-folds than a float can add to.
    let mut left = 0.0;
    for pair in places.windows(2).rev() {
        left += 2.0 * (pair[1].phi - pair[0].phi).abs() / (pair[0].slope.abs() + pair[1].slope.abs());
        if left > E_FOLDS && steepest > 1.1 * places[0].slope.abs() {
            return Ok(pair[0].phi);
        }
    }
    Ok(phi_start)
}
