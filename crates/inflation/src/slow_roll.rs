//! Where to start the field, so that enough inflation follows and not much more: N = Int dphi / |v'/v|.

use crate::landscape::{Fault, Landscape};

/// The e-folds that are followed exactly. No reheating needs more than about 85.
const E_FOLDS: f64 = 105.0;

/// ln |v'/v| changes by at most this in a step.
const LARGEST_CHANGE: f64 = 0.35;
const MOST_TRIES: usize = 5000;

/// A formula's v'/v below this may be rounding, with either sign.
const FLAT: f64 = 1e-11;

/// In reduced Planck masses.
pub(crate) const LARGEST_FIELD: f64 = 1e7;

#[derive(Clone, Copy)]
struct Place {
    phi: f64,
    /// |v'/v|, or the walk's floor if that is more.
    steepness: f64,
}

/// Places along one slope of the potential. They end where it does.
struct Walk {
    here: Place,
    /// The signs of the steps in phi, and of v'/v.
    heading: f64,
    slope_sign: f64,
    floor: f64,
    step: f64,
    tries: usize,
}

impl Walk {
    fn new(phi: f64, slope: f64, [heading, slope_sign]: [f64; 2], floor: f64) -> Self {
        let (here, step) =
            (Place { phi, steepness: slope.abs().max(floor) }, 0.02 * phi.abs().clamp(1e-6, 1.0));
        Self { here, heading, slope_sign, floor, step, tries: 0 }
    }

    /// The e-folds to the next place.
    fn advance(&mut self, landscape: &mut impl Landscape) -> Option<f64> {
        let here = self.here;
        while self.tries < MOST_TRIES && self.step > 1e-14 * here.phi.abs() {
            (self.tries, self.step) = (self.tries + 1, self.step.min(landscape.reach(here.phi)));
            let phi = here.phi + self.heading * self.step;
            let steepness = match landscape.slope(phi).map(|slope| slope * self.slope_sign) {
                Ok(steepness) if steepness > -self.floor => steepness.max(self.floor),
                _ => f64::NAN,
            };
            let change = (steepness / here.steepness).ln().abs();
            if change.is_nan() || change > LARGEST_CHANGE || !landscape.survey(here.phi, phi).ok()? {
                self.step *= 0.4;
                continue;
            }
            let e_folds = self.step * 2.0 / (here.steepness + steepness);
            self.step = (self.step * (0.8 * LARGEST_CHANGE / change).min(3.0)).min(0.1 * phi.abs().max(1.0));
            self.here = Place { phi, steepness };
            return Some(e_folds);
        }
        None
    }
}

/// Walks up from beside the minimum.
pub(crate) fn start_above(landscape: &mut impl Landscape, minimum: f64) -> Result<f64, Fault> {
    let slope = landscape.slope(minimum)?;
    let (mut walk, mut e_folds) = (Walk::new(minimum, slope, [slope.signum(); 2], 0.0), 0.0);
    // A very steep hilltop would need a start too close to its top for a float.
    while e_folds <= E_FOLDS && walk.here.phi.abs() >= 1e-100 {
        let Some(more) = walk.advance(landscape) else { break };
        e_folds += more;
    }
    Ok(walk.here.phi)
}

/// The latest place on the way down that has enough e-folds after it, if this heading leads down at all. They count
/// only up to the first feature, and while the potential grows steeper, as the field's speed may carry it over the rest.
fn start_toward(landscape: &mut impl Landscape, phi: f64, slope: f64, heading: f64) -> Option<f64> {
    let mut walk = Walk::new(phi, slope, [heading, -heading], FLAT);
    let (mut steps, mut steepest, mut from) = (Vec::new(), walk.here.steepness, phi);
    while let Some(e_folds) = walk.advance(landscape) {
        let Place { phi: to, steepness } = walk.here;
        steps.push((from, e_folds));
        (steepest, from) = (steepest.max(steepness), to);
        let is_past_its_steepest = steepness > 1.0 || steepness < 0.7 * steepest;
        if is_past_its_steepest || to.abs() > LARGEST_FIELD || landscape.has_a_feature_between(phi, to) {
            break;
        }
    }
    // Summed from the end, as the first steps may have far more e-folds than a float can add to.
    let mut left = 0.0;
    let has_enough = |step: &(f64, f64)| {
        left += step.1;
        left > E_FOLDS
    };
    (steepest > FLAT).then(|| steps.into_iter().rfind(has_enough).map_or(phi, |step| step.0))
}

/// Skips what is not needed of the way down from the user's start.
pub(crate) fn start_below(landscape: &mut impl Landscape, phi_start: f64) -> Result<f64, Fault> {
    let slope = landscape.slope(phi_start)?;
    let (mut toward, downhill) =
        (|heading| start_toward(landscape, phi_start, slope, heading), -slope.signum());
    Ok(match toward(downhill) {
        // On the very top of a hill the field stays.
        Some(_) if slope == 0.0 && toward(-downhill).is_some() => phi_start,
        Some(start) => start,
        None => toward(-downhill).unwrap_or(phi_start),
    })
}
