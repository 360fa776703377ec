//! The pump z = a sqrt(2 epsilon) of the scalar modes, as straight pieces in conformal time: eq. 33 of docs/methods.md.
//!
//! a and aH are 1 at the end of inflation.

use sagenet_cosmology::internal::{Moment, Spline, interval_of};

/// A piece of h e-folds has h^2 |z''/z| / (aH)^2 of about this, which is eight times its error in z.
const BEND: f64 = 0.0064;
const LONGEST: f64 = 0.08;
const SHORTEST: f64 = 1e-4;

/// The pieces' length changes by at most this share of the way.
const GRADING: f64 = 0.3;

/// The pieces begin this many e-folds before the path does, with H and epsilon constant, so that its first modes start deep
/// inside the horizon too.
const LEAD: f64 = 4.0;

/// A corner of z, and the straight piece after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    /// The jump in z', over z.
    pub(crate) kick: f64,
    /// The conformal time that it stands for, and the least of that up to here.
    pub(crate) width: f64,
    pub(crate) least_width: f64,
    /// The piece's conformal time.
    pub(crate) length: f64,
}

/// The length that a piece may have at each moment.
fn sizes(moments: &[Moment], ln_epsilon: &Spline) -> Vec<f64> {
    // dln z/dN at each moment.
    let rates: Vec<f64> = moments.iter().map(|one| 1.0 - 0.5 * ln_epsilon.at(one.e_folds).1).collect();
    let gap = |later: usize| moments[later + 1].e_folds - moments[later].e_folds;
    let mut sizes = vec![LONGEST; moments.len()];
    for later in 0..moments.len() - 1 {
        let (rate, epsilon) = (rates[later], moments[later].ln_epsilon.exp());
        let bend = rate * (rate + 1.0 - epsilon) + (rate - rates[later + 1]) / gap(later);
        let size = (BEND / bend.abs()).sqrt().clamp(SHORTEST, LONGEST);
        sizes[later] = sizes[later].min(size);
        sizes[later + 1] = size.min(sizes[later] + GRADING * gap(later));
    }
    for later in (0..moments.len() - 1).rev() {
        sizes[later] = sizes[later].min(sizes[later + 1] + GRADING * gap(later));
    }
    sizes
}

/// From the earliest to the end of inflation, for moments that run back from there.
pub(crate) fn corners(moments: &[Moment]) -> Vec<Corner> {
    let column = |value: fn(&Moment) -> f64| moments.iter().map(value).collect::<Vec<f64>>();
    let knots = column(|one| one.e_folds);
    let [ln_h, ln_epsilon] =
        [column(|one| one.ln_h), column(|one| one.ln_epsilon)].map(|values| Spline::smooth(&knots, &values));
    let sizes = sizes(moments, &ln_epsilon);
    let size_at = |left: f64| {
        let later = interval_of(&knots, left);
        let beside = |knot: usize| sizes[knot] + GRADING * (knots[knot] - left).abs();
        beside(later).min(beside(later + 1)).min(sizes[later].max(sizes[later + 1]))
    };
    // ln(1/aH) and z, when this many e-folds are left.
    let at = |left: f64| {
        (left - ln_h.at(left).0, (0.5 * (ln_epsilon.at(left).0 + std::f64::consts::LN_2) - left).exp())
    };

    let (mut left, mut corners) = (knots[knots.len() - 1] + LEAD, Vec::<Corner>::new());
    let ((mut x, mut z), mut slope) = (at(left), None);
    while left > 0.0 {
        let size = size_at(left);
        let step = if left < 1.3 * size { left } else { size };
        let (next_x, next_z) = at(left - step);
        let length = step * (0.5 * (x + next_x)).exp() * (1.0 + (x - next_x).powi(2) / 24.0);
        let next_slope = (next_z - z) / length;
        let before = corners.last().map_or([length; 2], |last| [last.length, last.least_width]);
        let width = 0.5 * (before[0] + length);
        let kick = slope.map_or(0.0, |slope| (next_slope - slope) / z);
        corners.push(Corner { kick, width, least_width: width.min(before[1]), length });
        (left, x, z, slope) = (left - step, next_x, next_z, Some(next_slope));
    }
    corners
}
