//! The expansion during inflation, and the power that it leaves: eqs. 22 to 24 of docs/methods.md.
//!
//! A mode is named by x = ln(k_end / k), where k_end is aH at the end of inflation. aH stops growing there, so
//! everything is smooth in sqrt x and not in x.

mod blend;

pub use blend::Blend;

use crate::spline::Spline;
use std::f64::consts::{LN_2, PI};

/// gamma_E + ln 2 - 2.
const C: f64 = 0.577_215_664_901_532_9 + LN_2 - 2.0;

/// One time during inflation.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// The e-folds that are left.
    pub e_folds: f64,
    /// ln(H / H_end).
    pub ln_h: f64,
    /// ln epsilon_1, where epsilon_1 = -dln H / dN.
    pub ln_epsilon: f64,
}

/// The Hubble-flow functions, from the end of inflation back.
#[derive(Clone, Debug)]
pub struct Trajectory {
    /// Against sqrt x: the e-folds that are left, ln(H / H_end), and ln(P_t / (2 H_end^2 / pi^2)).
    e_folds: Spline,
    ln_h: Spline,
    ln_tensor_power: Spline,
    /// Against the e-folds that are left, which are its knots.
    ln_epsilon: Spline,
    knots: Vec<f64>,
    largest_x: f64,
    /// The moments themselves, if the field ever slows down.
    slowing: Vec<Moment>,
}

impl Trajectory {
    /// From moments that run back from the end, where epsilon_1 = 1. It needs at least four.
    pub fn new(moments: &[Moment]) -> Option<Self> {
        let column = |value: fn(&Moment) -> f64| moments.iter().map(value).collect::<Vec<f64>>();
        let (roots, knots) = (column(|one| (one.e_folds - one.ln_h).sqrt()), column(|one| one.e_folds));
        if moments.len() < 4 || !roots.is_sorted_by(|low, high| low < high) {
            return None;
        }
        let ln_tensor_power = column(|one| 2.0 * one.ln_h - 2.0 * (C + 1.0) * one.ln_epsilon.exp());
        Some(Self {
            e_folds: Spline::smooth(&roots, &knots),
            ln_h: Spline::smooth(&roots, &column(|one| one.ln_h)),
            ln_tensor_power: Spline::smooth(&roots, &ln_tensor_power),
            ln_epsilon: Spline::smooth(&knots, &column(|one| one.ln_epsilon)),
            largest_x: roots[roots.len() - 1].powi(2),
            knots,
            slowing: if moments.is_sorted_by(|later, earlier| later.ln_epsilon >= earlier.ln_epsilon) {
                Vec::new()
            } else {
                moments.into()
            },
        })
    }

    /// The x of the first mode that leaves the horizon.
    pub(crate) fn largest_x(&self) -> f64 {
        self.largest_x
    }

    /// The e-folds that are left when a mode leaves the horizon.
    pub(crate) fn e_folds_at(&self, x: f64) -> f64 {
        self.e_folds.at(x.max(0.0).sqrt()).0
    }

    /// ln(P_t / H_end^2), with H in reduced Planck masses: P_t = (2 H^2 / pi^2) exp(-2 (C + 1) epsilon_1).
    pub(crate) fn ln_tensor_power(&self, x: f64) -> f64 {
        self.ln_tensor_power_near(&mut 0, x)
    }

    /// The same, found quickly from the spline's `piece` in the call before.
    #[inline]
    pub(crate) fn ln_tensor_power_near(&self, piece: &mut usize, x: f64) -> f64 {
        const LN_TWO_OVER_PI_SQUARED: f64 = -1.596_312_591_138_855;
        self.ln_tensor_power.near(piece, x.clamp(0.0, self.largest_x).sqrt()) + LN_TWO_OVER_PI_SQUARED
    }

    /// ln(P_s / H_end^2), to second order in the Hubble-flow functions (Leach et al. 2002).
    pub(crate) fn ln_scalar_power(&self, x: f64) -> f64 {
        let e_folds = self.e_folds_at(x);
        let (ln_e1, slope) = self.ln_epsilon.at(e_folds);
        let (e1, e2, e2_e3) = (ln_e1.exp(), -slope, self.ln_epsilon.curvature_at(e_folds));
        let (first, pi2) = (-2.0 * (C + 1.0) * e1 - C * e2, PI * PI);
        let second = (2.0 * C * C + 2.0 * C + pi2 / 2.0 - 5.0) * e1 * e1
            + (C * C - C + 7.0 * pi2 / 12.0 - 7.0) * e1 * e2
            + (C * C / 2.0 + pi2 / 8.0 - 1.0) * e2 * e2
            + (pi2 / 24.0 - C * C / 2.0) * e2_e3;
        let leading = 2.0 * self.ln_h.at(x.max(0.0).sqrt()).0 - ln_e1 - (8.0 * pi2).ln();
        leading + first + second - 0.5 * first * first
    }

    /// The moments after this time, if the field ever slows down: the e-folds since, and ln H and ln epsilon_1 over their values then.
    fn slowing_after(&self, x: f64) -> impl Iterator<Item = [f64; 3]> {
        let e_folds = self.e_folds_at(x);
        let (ln_h, ln_epsilon) = (self.ln_h.at(x.max(0.0).sqrt()).0, self.ln_epsilon.at(e_folds).0);
        let later = self.slowing.iter().rev().filter(move |moment| moment.e_folds < e_folds);
        later
            .map(move |moment| [e_folds - moment.e_folds, moment.ln_h - ln_h, moment.ln_epsilon - ln_epsilon])
    }

    /// The highest H^2 / epsilon_1 from a mode's exit on, over its value then. That is about the peak of the scalar power.
    pub(crate) fn scalar_peak_after(&self, x: f64) -> f64 {
        self.slowing_after(x).map(|[_, ln_h, ln_epsilon]| 2.0 * ln_h - ln_epsilon).fold(0.0, f64::max).exp()
    }

    /// How far a later slowing of the field moves n_s, which slow roll takes to be frozen by then.
    ///
    /// Outside the horizon, (a^3 epsilon H zeta')' = -k^2 a epsilon zeta / H. In slow roll that makes -zeta'/zeta about
    /// (k/aH)^2. Whatever it has beyond twice that changes ln zeta in proportion to k^2, and so n_s by four times as much.
    pub(crate) fn late_change_of_tilt(&self, x: f64) -> f64 {
        let (mut before, mut source_before, mut excess_before) = (0.0, 1.0, 0.0);
        let (mut momentum, mut change) = (1.0, 0.0);
        for [ln_a, ln_h, ln_epsilon] in self.slowing_after(x) {
            let (half_step, source) = (0.5 * (ln_a - before), (ln_a + ln_epsilon - ln_h).exp());
            momentum += half_step * (source_before + source);
            let rate = momentum * (-3.0 * ln_a - ln_epsilon - ln_h).exp();
            let excess = (rate - 2.0 * (-2.0 * (ln_a + ln_h)).exp()).max(0.0);
            change += half_step * (excess_before + excess);
            (before, source_before, excess_before) = (ln_a, source, excess);
        }
        4.0 * change
    }

    /// Which Hubble-flow function is too large for that expansion around this time, if any is, with its value.
    pub(crate) fn slow_roll_fault(&self, e_folds: f64) -> Option<(&'static str, f64)> {
        // A mode feels what happens from this many e-folds after it leaves the horizon to this many before.
        const WINDOW: [f64; 2] = [3.0, 5.0];
        let first = self.knots.partition_point(|&knot| knot < e_folds - WINDOW[0]).saturating_sub(1);
        // The spline's last piece is a parabola, which says nothing of the third derivative.
        let pairs = self.knots[first..self.knots.len() - 1]
            .windows(2)
            .take_while(|pair| pair[0] < e_folds + WINDOW[1]);
        let fault = |pair: &[f64]| {
            let (ln_e1, slope) = self.ln_epsilon.at(pair[1]);
            let [later, earlier] = [pair[0], pair[1]].map(|at| self.ln_epsilon.curvature_at(at));
            let limits = [
                ("epsilon_1", ln_e1.exp(), 0.08),
                ("epsilon_2", -slope, 0.25),
                ("epsilon_2 epsilon_3", earlier, 0.02),
                ("d(epsilon_2 epsilon_3)/dN", (later - earlier) / (pair[1] - pair[0]), 3e-3),
            ];
            limits
                .into_iter()
                .find(|(_, value, limit)| value.abs() > *limit)
                .map(|(name, value, _)| (name, value))
        };
        pairs.filter_map(fault).next()
    }
}
