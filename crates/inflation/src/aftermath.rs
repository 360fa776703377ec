//! What the field meets after inflation has ended: a minimum, or a plateau on which inflation starts again.

use crate::{
    landscape::Landscape,
    step::{State, Stride},
};
use sagenet_cosmology::{
    NoSpectrum,
    internal::{Obstacle, rounded},
};

/// The p of the minimum V ~ |phi - phi_0|^p that lies downhill from `phi`, if there is such a minimum.
///
/// There V/V' = (phi - phi_0)/p, so p is the inverse of its slope. Each step covers a part of the way that is left.
pub(crate) fn power_of_the_minimum(landscape: &mut impl Landscape, mut phi: f64) -> Option<f64> {
    const STEPS: usize = 400;
    const SHARE: f64 = 0.25;
    const LEAST_AND_MOST: [f64; 2] = [0.2, 100.0];
    const NEAR: f64 = 2e-5;
    let mut ratio = 1.0 / landscape.slope(phi).ok()?;
    let (first, mut power, mut step) = (ratio.abs(), f64::NAN, -SHARE * LEAST_AND_MOST[0] * ratio);
    for _ in 0..STEPS {
        let next = 1.0 / landscape.slope(phi + step).ok()?;
        let (before, found) = (power, step / (next - ratio));
        (phi, ratio, power) = (phi + step, next, found);
        if ratio.abs() < NEAR * first {
            // Its error shrinks with the distance.
            let limit = power + (power - before) * (1.0 - SHARE) / SHARE;
            return ((power - before).abs() < 1e-3 * power && power > 0.0)
                .then_some((limit * 1e4).round() / 1e4);
        }
        let usable = if power.is_nan() {
            LEAST_AND_MOST[0]
        } else {
            power.clamp(LEAST_AND_MOST[0], LEAST_AND_MOST[1])
        };
        step = (-SHARE * usable * ratio).clamp(-2.0 * step.abs(), 2.0 * step.abs());
    }
    None
}

/// Refuses a path on which inflation only pauses: the field goes on, and epsilon stays below 1 again for an e-fold.
pub(crate) fn require_a_true_end(landscape: &mut impl Landscape, end: State) -> Result<(), NoSpectrum> {
    const MOST_TRIES: usize = 2000;
    const LARGEST_CHANGE: f64 = 0.5;
    // The potential is this steep only beside its zero.
    const STEEPEST: f64 = 300.0;
    const LONGEST_PAUSE: f64 = 10.0;
    let (mut state, mut h, mut paused, mut resumed) = (end, 0.1, 0.0, 0.0);
    for _ in 0..MOST_TRIES {
        let steepness = landscape.slope(state.phi()).map_or(f64::INFINITY, f64::abs);
        if steepness > STEEPEST || paused > LONGEST_PAUSE || state.p * end.p <= 0.0 {
            break;
        }
        h = f64::min(h, 0.7 / (steepness * state.p.abs()));
        match state.step(landscape, &Stride::new(h)) {
            Ok((next, change)) if change < LARGEST_CHANGE && next.epsilon() < 3.0 => {
                (paused, resumed) =
                    if next.epsilon() < 1.0 { (paused, resumed + h) } else { (paused + h, 0.0) };
                (state, h) = (next, (1.5 * h).min(0.1));
            }
            _ if h < 1e-5 => break,
            _ => h *= 0.4,
        }
        if resumed > 1.0 {
            return Err(Obstacle::Pauses.because(format!(
                "inflation pauses at phi = {} and resumes {paused:.1} e-folds later, and we do not follow a second stage. To have \
                 that stage alone, start the field past the pause",
                rounded(end.phi())
            )));
        }
    }
    Ok(())
}
