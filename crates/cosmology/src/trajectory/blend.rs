//! The trajectories between four that are known, for a potential that is smooth in its shape.

use super::Trajectory;
use crate::spline::Spline;

/// No history needs a mode that left the horizon this long before the end.
const LEAST_SPAN: f64 = 90.0;

/// Four trajectories on the same knots.
#[derive(Clone, Debug)]
pub struct Blend([Trajectory; 4]);

impl Blend {
    /// Unless one is short, slows down or is near a limit of slow roll. A blend might then get another verdict than its shape.
    pub fn new(all: [Trajectory; 4]) -> Option<Self> {
        let is_plain = |one: &Trajectory| {
            let rolls_slowly =
                [25.0, 50.0, 70.0].iter().all(|&e_folds| one.slow_roll_fault(e_folds).is_none());
            one.slowing.is_empty() && rolls_slowly
        };
        let least = |value: fn(&Trajectory) -> f64| all.iter().map(value).fold(f64::INFINITY, f64::min);
        let roots = all[1].e_folds.knots_up_to(least(|one| one.largest_x).sqrt());
        let knots = all[1].ln_epsilon.knots_up_to(least(|one| one.e_folds_at(f64::INFINITY)));
        let largest_x = roots.last()?.powi(2);
        let resampled = |one: &Trajectory| Trajectory {
            e_folds: one.e_folds.resampled(roots),
            ln_h: one.ln_h.resampled(roots),
            ln_tensor_power: one.ln_tensor_power.resampled(roots),
            ln_epsilon: one.ln_epsilon.resampled(knots),
            knots: knots.into(),
            largest_x,
            slowing: Vec::new(),
        };
        (largest_x >= LEAST_SPAN && all.iter().all(is_plain)).then(|| Self(all.each_ref().map(resampled)))
    }

    /// The trajectory with these weights, which sum to 1.
    pub fn with(&self, weights: [f64; 4]) -> Trajectory {
        let blended =
            |spline: fn(&Trajectory) -> &Spline| Spline::blended(self.0.each_ref().map(spline), weights);
        Trajectory {
            e_folds: blended(|one| &one.e_folds),
            ln_h: blended(|one| &one.ln_h),
            ln_tensor_power: blended(|one| &one.ln_tensor_power),
            ln_epsilon: blended(|one| &one.ln_epsilon),
            knots: self.0[0].knots.clone(),
            largest_x: self.0[0].largest_x,
            slowing: Vec::new(),
        }
    }
}

impl Trajectory {
    /// The most by which two trajectories differ in ln P_t, and wherever the pivot may lie, in ln P_s and N_star.
    pub fn distance_from(&self, other: &Self) -> f64 {
        let gap = |value: fn(&Self, f64) -> f64, x: f64| (value(self, x) - value(other, x)).abs();
        let tensor = [0.0, 0.03, 0.3, 1.0, 3.0, 10.0, 30.0, 70.0].map(|x| gap(Self::ln_tensor_power, x));
        let scalar =
            [25.0, 40.0, 55.0, 70.0].map(|x| gap(Self::ln_scalar_power, x).max(gap(Self::e_folds_at, x)));
        tensor.into_iter().chain(scalar).fold(0.0, f64::max)
    }
}
