//! The scalar modes, from the Bunch-Davies vacuum to the end of inflation: eq. 33 of docs/methods.md.
//!
//! Where z is straight, u = z zeta is a free wave, and at a corner u' gets a kick. So a mode outside the horizon stays frozen
//! to the last digit, however much z changes, and a mode inside needs no short steps.

use crate::pump::{Corner, corners};
use sagenet_cosmology::{
    Background, NoSpectrum,
    internal::{InducedWaves, Moment, PowerAt, ScalarModes},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, load_padded, sin_cos, store_clipped},
    f64x8,
    prelude::*,
};
use std::{f64::consts::PI, sync::OnceLock};

/// A mode whose phase turns by more than these between corners feels less and less of them. The true z is smooth to it,
/// and the corners would reflect it like a grating.
const FADING_PHASES: [f64; 2] = [1.2, 2.4];

/// No mode that has felt a corner turns by more than this in a piece. The others' phases do not matter.
const LARGEST_PHASE: f64 = 1e4;

/// The modes are solved unasked if H^2 / epsilon ever rises by this factor. A sudden step raises P_zeta by at most its square.
const LEAST_RISE: f64 = 5.0;

/// One path of the field. Its corners are worked out when a mode first needs them.
#[derive(Debug)]
pub(crate) struct Modes {
    moments: Vec<Moment>,
    has_a_feature: bool,
    corners: OnceLock<Vec<Corner>>,
}

impl Modes {
    /// From moments that run back from the end of inflation.
    pub(crate) fn new(moments: Vec<Moment>) -> Self {
        let (mut highest_later, ln_rise) = (f64::MIN, LEAST_RISE.ln());
        let has_a_feature = moments.iter().map(|one| 2.0 * one.ln_h - one.ln_epsilon).any(|ln_power| {
            highest_later = highest_later.max(ln_power);
            highest_later - ln_power > ln_rise
        });
        Self { moments, has_a_feature, corners: OnceLock::new() }
    }

    fn power_by(&self, instructions: Instructions, x: &[f64]) -> Vec<f64> {
        let corners = self.corners.get_or_init(|| corners(&self.moments));
        let largest_x = self.moments.last().map_or(0.0, |first| first.e_folds - first.ln_h);
        // The others never leave the horizon while the path lasts.
        let mut order: Vec<usize> =
            (0..x.len()).filter(|&index| (0.0..=largest_x).contains(&x[index])).collect();
        order.sort_by(|&left, &right| x[left].total_cmp(&x[right]));
        let ln_k: Vec<f64> = order.iter().map(|&index| -x[index]).collect();
        let mut found = vec![0.0; ln_k.len()];
        dispatch!(instructions.level(), simd => {
            for (ln_k, out) in ln_k.chunks(LANES).zip(found.chunks_mut(LANES)) {
                let least = ln_k[ln_k.len() - 1].exp();
                let first = corners.partition_point(|corner| least * corner.least_width > FADING_PHASES[1]);
                store_clipped(solved(exp(load_padded(simd, ln_k)), &corners[first..]), out);
            }
        });
        let mut power = vec![0.0; x.len()];
        order.into_iter().zip(found).for_each(|(index, value)| power[index] = value);
        power
    }
}

/// P_zeta / H_end^2 of eight modes that are free waves before these corners.
#[inline(always)]
fn solved<S: Simd>(k: f64x8<S>, corners: &[Corner]) -> f64x8<S> {
    const FADING: f64 = 1.0 / (FADING_PHASES[1] - FADING_PHASES[0]);
    let (zero, one) = (f64x8::splat(k.simd, 0.0), f64x8::splat(k.simd, 1.0));
    // u and u'/k, for the real and the imaginary part of sqrt(2k) u.
    let (inverse, mut parts) = (one / k, [[one, zero], [zero, one]]);
    for corner in corners {
        let felt = k.mul_add(-corner.width * FADING, FADING_PHASES[1] * FADING).max(zero).min(one);
        let (kick, (sin, cos)) =
            (felt * inverse * corner.kick, sin_cos((k * corner.length).min(LARGEST_PHASE)));
        for [u, slope] in &mut parts {
            let kicked = kick.mul_add(*u, *slope);
            (*u, *slope) = (cos.mul_add(*u, sin * kicked), cos * kicked - sin * *u);
        }
    }
    // z^2 is 2 at the end.
    let [real, imaginary] = [parts[0][0] * k, parts[1][0] * k];
    real.mul_add(real, imaginary * imaginary) * (1.0 / (8.0 * PI * PI))
}

impl ScalarModes for Modes {
    fn has_a_feature(&self) -> bool {
        self.has_a_feature
    }

    fn power(&self, x: &[f64]) -> Vec<f64> {
        self.power_by(Instructions::detect(), x)
    }

    fn induced(
        &self,
        power: PowerAt<'_>,
        floor: f64,
        background: &Background,
    ) -> Result<Option<InducedWaves>, NoSpectrum> {
        sagenet_induced::waves_of_modes(power, floor, background)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With a constant epsilon, z is a power of conformal time, and the modes are Hankel functions of order 3/2 + 1/(1/epsilon - 1).
    #[test]
    fn power_law_inflation_has_its_closed_form_on_every_path() {
        let (epsilon, order): (f64, f64) = (0.5, 2.5);
        let moment = |step: i32| {
            let e_folds = f64::from(step);
            Moment { e_folds, ln_h: epsilon * e_folds, ln_epsilon: epsilon.ln() }
        };
        let modes = Modes::new((0..100).map(moment).collect());
        let x: Vec<f64> = (0..21).map(|step| 10.0 + 1.3 * f64::from((step * 8) % 21)).collect();
        // (2^(nu - 3/2) Gamma(nu) / Gamma(3/2) (1 - epsilon)^(nu - 1/2))^2 H^2 / 8 pi^2 epsilon, times z^2 / 2 at the end.
        let factor = (3.0 * (1.0 - epsilon).powf(order - 0.5)).powi(2) / (8.0 * PI * PI);
        for instructions in [Instructions::portable(), Instructions::detect()] {
            for (x, found) in x.iter().zip(modes.power_by(instructions, &x)) {
                let ratio = found / (factor * (2.0 * epsilon * x / (1.0 - epsilon)).exp());
                assert!((ratio - 1.0).abs() < 5e-3, "{ratio} at {x}");
            }
        }
    }
}
