//! The field's path to the end of inflation, with error control.
//!
//! Steps go in pairs, and one step of twice the length gives the error of each pair. In slow roll an error only shifts
//! the time. But a field that climbs a bump may keep 1e-4 of its speed, and the e-folds that it then lingers depend on
//! every digit of its arrival. So a path that has a feature, or that brakes, is followed again with a far lower tolerance
//! around that place.

use crate::{
    landscape::{Fault, Landscape, Problem},
    step::{State, Stride},
};
use sagenet_cosmology::{
    NoSpectrum,
    internal::{Moment, Obstacle, Trajectory, rounded},
};

/// The error of a pair of steps, as a shift in e-folds: on a smooth path, and on one with a feature.
const SMOOTH_TOLERANCE: f64 = 1e-5;
const FEATURE_TOLERANCE: f64 = 1e-10;

/// The second holds from this many e-folds before a feature, as the friction wipes out what came earlier, to this many after.
const AROUND_A_FEATURE: [f64; 2] = [7.0, 2.0];
/// The rest of such a path has this one, so that the splines show no seam.
const OUTER_TOLERANCE: f64 = 1e-7;

/// The steps are also the knots of splines. So in one, ln p and ln H change by about this, and never by twice as much.
const CHANGE_PER_STEP: f64 = 0.07;
const LONGEST_STEP: f64 = 1.25;
const SHORTEST_STEP: f64 = 1e-9;
/// A fault that a step this short still meets is on the field's path.
const STEP_TO_A_FAULT: f64 = 1e-6;
const MOST_PAIRS: usize = 100_000;

/// Only the last e-folds are kept. A path that has lasted for much longer goes on in steps of any length.
const KEPT_E_FOLDS: f64 = 150.0;
const LONG_PATH: f64 = 4.0 * KEPT_E_FOLDS;

/// Past either of these, inflation is taken never to end.
const DEEPEST_FALL_OF_LN_H: f64 = 100.0;
const LEAST_FRACTION_OF_TOP_SPEED: f64 = 1e-12;

/// A step's length, and its end.
type Step = (f64, State);

struct Path {
    /// If it has a feature: the lowest and the highest phi between which it needs the low tolerance.
    delicate: Option<[f64; 2]>,
    /// The start, and then each step.
    steps: Vec<Step>,
    e_folds: f64,
    fall_of_ln_h: f64,
    top_speed: f64,
}

/// A pair of steps that was tried.
struct Pair {
    /// The second is missing if inflation ends in the first.
    ends: (State, Option<State>),
    /// The larger of the change and the error, each as a multiple of the step that would meet its aim.
    excess: f64,
}

fn never_ends(reason: String) -> NoSpectrum {
    Obstacle::NeverEnds.because(format!("inflation never ends: {reason}"))
}

impl Path {
    fn new(start: State, delicate: Option<[f64; 2]>) -> Self {
        let mut steps = Vec::with_capacity(160);
        steps.push((0.0, start));
        Self { delicate, steps, e_folds: 0.0, fall_of_ln_h: 0.0, top_speed: 0.0 }
    }

    fn tolerance_at(&self, phi: f64) -> f64 {
        match self.delicate {
            None => SMOOTH_TOLERANCE,
            Some([least, most]) if (least..=most).contains(&phi) => FEATURE_TOLERANCE,
            Some(_) => OUTER_TOLERANCE,
        }
    }

    /// The span of phi around its features and the places where it brakes, if it has any. Unless the path `is_whole`, nothing
    /// is known beyond its end.
    fn delicate_span(&self, landscape: &impl Landscape, is_whole: bool) -> Option<[f64; 2]> {
        // The slope holds the field back by far more than slow roll allows.
        const BRAKING: f64 = 0.8;
        let is_delicate = |pair: &[Step]| {
            let (before, after) = (pair[0].1, pair[1].1);
            after.drift * after.p.signum() < BRAKING * after.p.abs()
                || landscape.has_a_feature_between(before.phi(), after.phi())
        };
        let first = self.steps.windows(2).position(is_delicate)?;
        let last = self.steps.windows(2).rposition(is_delicate)? + 1;
        let away = |steps: &mut dyn Iterator<Item = &Step>, mut e_folds: f64| {
            let mut far = steps.skip_while(|step| {
                e_folds -= step.0;
                e_folds + step.0 > 0.0
            });
            far.next().map(|step| step.1.phi())
        };
        let onward = f64::INFINITY.copysign(self.steps[0].1.p);
        let from = away(&mut self.steps[..=first].iter().rev(), AROUND_A_FEATURE[0]).unwrap_or(-onward);
        let to =
            away(&mut self.steps[last..].iter(), AROUND_A_FEATURE[1]).filter(|_| is_whole).unwrap_or(onward);
        Some([from.min(to), from.max(to)])
    }

    fn last(&self) -> State {
        self.steps[self.steps.len() - 1].1
    }

    /// `None` if the steps are too long.
    fn try_pair(&self, landscape: &mut impl Landscape, h: f64) -> Result<Option<Pair>, Fault> {
        // The friction wipes out an error in p, so that counts for less than one in u.
        const WEIGHT_OF_P: f64 = 0.01;
        let (start, stride, may_shrink) = (self.last(), Stride::new(h), h >= SHORTEST_STEP);
        let is_too_much = |change: f64| may_shrink && (change.is_nan() || change > 2.0 * CHANGE_PER_STEP);
        let (middle, first_change) = start.step(landscape, &stride)?;
        if is_too_much(first_change) {
            return Ok(None);
        }
        let mut pair = Pair { ends: (middle, None), excess: first_change / CHANGE_PER_STEP };
        if middle.epsilon() < 1.0 {
            let ((end, change), coarse) =
                (middle.step(landscape, &stride)?, start.arrival(landscape, &stride.doubled())?);
            // The method is of fourth order, so the pair's own error is a fifteenth of the difference.
            let difference = (end.u - coarse.u).abs() + WEIGHT_OF_P * (end.p - coarse.p).abs();
            let rounding = 4.0 * f64::EPSILON * end.u.abs();
            let tolerance =
                if h > LONGEST_STEP { SMOOTH_TOLERANCE * h } else { self.tolerance_at(start.phi()) };
            let error = difference / (15.0 * tolerance * start.speed() + rounding);
            if is_too_much(change) || may_shrink && error > 1.0 {
                return Ok(None);
            }
            pair = Pair {
                ends: (middle, Some(end)),
                excess: (change / CHANGE_PER_STEP).max(1.2 * error.sqrt().sqrt()),
            };
        }
        Ok(landscape.survey(start.phi(), pair.ends.1.unwrap_or(middle).phi())?.then_some(pair))
    }

    /// Adds the step that ends at epsilon = 1, given a longer one that passes it.
    fn finish(&mut self, landscape: &mut impl Landscape, mut past: Step) -> Result<(), Fault> {
        for _ in 0..4 {
            let h =
                (past.0 - (past.1.epsilon() - 1.0) / past.1.epsilon_rate()).clamp(0.1 * past.0, 2.0 * past.0);
            past = (h, self.last().step(landscape, &Stride::new(h))?.0);
        }
        self.steps.push(past);
        Ok(())
    }

    fn extend(&mut self, (h, next): Step) -> Result<(), NoSpectrum> {
        let has_turned = (next.p > 0.0) != (self.last().p > 0.0);
        self.steps.push((h, next));
        (self.e_folds, self.fall_of_ln_h) = (self.e_folds + h, self.fall_of_ln_h + h * next.epsilon());
        self.top_speed = self.top_speed.max(next.speed());
        // Friction only takes energy, so a field that has turned back can never climb out.
        if has_turned {
            return Err(never_ends(format!(
                "the field turns back at phi = {}, and is trapped",
                rounded(next.phi())
            )));
        }
        if self.fall_of_ln_h > DEEPEST_FALL_OF_LN_H
            || next.speed() < LEAST_FRACTION_OF_TOP_SPEED * self.top_speed
        {
            let [e_folds, phi] = [self.e_folds.round(), next.phi()].map(rounded);
            return Err(never_ends(format!(
                "after {e_folds} e-folds the field is at phi = {phi}, and epsilon is still below 1"
            )));
        }
        Ok(())
    }

    fn follow(&mut self, landscape: &mut impl Landscape) -> Result<(), NoSpectrum> {
        let mut h = 0.5 * LONGEST_STEP;
        for _ in 0..MOST_PAIRS {
            let here = self.last();
            h = h.min(0.5 * landscape.reach(here.phi()) / here.p.abs());
            let pair = match self.try_pair(landscape, h) {
                Err(fault) if h < STEP_TO_A_FAULT => return Err(fault.into()),
                Ok(Some(pair)) => pair,
                Err(_) | Ok(None) => {
                    h *= 0.4;
                    continue;
                }
            };
            for next in [pair.ends.0].into_iter().chain(pair.ends.1) {
                if next.epsilon() >= 1.0 {
                    return Ok(self.finish(landscape, (h, next))?);
                }
                self.extend((h, next))?;
            }
            let longest = if self.e_folds > LONG_PATH { f64::INFINITY } else { LONGEST_STEP };
            h = (h * (1.0 / pair.excess).min(2.0)).min(longest);
        }
        // The steps stall beside a point where the slope diverges.
        let here = self.last();
        landscape.slope(here.phi() + 1e-5 * here.p.signum())?;
        Err(Fault { phi: here.phi(), problem: Problem::TooFast }.into())
    }

    /// The place of the step from whose end the path is kept.
    fn first_kept(&self) -> usize {
        let mut left = 0.0;
        let is_far_enough = |step: &Step| {
            left += step.0;
            left > KEPT_E_FOLDS
        };
        self.steps.iter().rposition(is_far_enough).map_or(0, |step| step - 1)
    }
}

/// The last steps of the path from `start`, none of them too long for a spline.
fn steps(landscape: &mut impl Landscape, mut start: State) -> Result<Vec<Step>, NoSpectrum> {
    const MOST_PASSES: usize = 20;
    let mut delicate = None;
    for _ in 0..MOST_PASSES {
        let mut path = Path::new(start, delicate);
        let outcome = path.follow(landscape);
        if delicate.is_none() {
            delicate = path.delicate_span(landscape, outcome.is_ok());
            if delicate.is_some() {
                continue;
            }
        }
        outcome?;
        path.steps.drain(..path.first_kept());
        if path.steps[1..].iter().all(|step| step.0 <= 2.0 * LONGEST_STEP) {
            return Ok(path.steps);
        }
        start = path.steps[0].1;
    }
    Err(Fault { phi: start.phi(), problem: Problem::TooFast }.into())
}

fn moments(steps: &[Step]) -> Vec<Moment> {
    // Knots closer than this would put the rounding of their times into a spline's curvature.
    const CLOSEST: f64 = 1e-6;
    let mut moments = Vec::with_capacity(steps.len());
    let mut moment = Moment { e_folds: 0.0, ln_h: 0.0, ln_epsilon: 0.0 };
    moments.push(moment);
    for pair in steps.windows(2).rev() {
        let [(h_before, earlier), (h, later)] = [pair[0], pair[1]];
        // Int epsilon dN, by the cubic through both ends' values and slopes.
        let rise = h * 0.5 * (earlier.epsilon() + later.epsilon())
            + h * h / 12.0 * (earlier.epsilon_rate() - later.epsilon_rate());
        let ln_epsilon = 2.0 * earlier.p.abs().max(f64::MIN_POSITIVE).ln() - std::f64::consts::LN_2;
        moment = Moment { e_folds: moment.e_folds + h, ln_h: moment.ln_h + rise, ln_epsilon };
        // The last step may be a sliver, which would spoil the splines.
        let is_a_sliver = moment.e_folds == h && h < 0.3 * h_before;
        if !is_a_sliver && moment.e_folds > moments[moments.len() - 1].e_folds + CLOSEST {
            moments.push(moment);
        }
    }
    moments
}

/// Inflation from a start to its end.
pub(crate) struct Rolled {
    pub(crate) trajectory: Trajectory,
    pub(crate) moments: Vec<Moment>,
    pub(crate) end: State,
}

/// Follows the field from `phi` until inflation ends, or says why there is no inflation that ends.
pub(crate) fn roll(landscape: &mut impl Landscape, phi: f64) -> Result<Rolled, NoSpectrum> {
    let too_short = |reason: String| Obstacle::TooShort.because(format!("inflation is too short: {reason}"));
    let start = State::on_the_attractor(landscape, phi)?;
    if start.p == 0.0 {
        return Err(never_ends(format!(
            "the potential is flat at phi = {}, so the field does not roll",
            rounded(phi)
        )));
    }
    if start.epsilon() >= 1.0 {
        return Err(too_short(format!("at phi = {} the potential is too steep for any", rounded(phi))));
    }
    let steps = steps(landscape, start)?;
    let moments = moments(&steps);
    let trajectory = Trajectory::new(&moments)
        .ok_or_else(|| too_short(format!("it lasts {:.2} e-folds", moments[moments.len() - 1].e_folds)))?;
    Ok(Rolled { trajectory, moments, end: steps[steps.len() - 1].1 })
}
