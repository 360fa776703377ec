//! The field's own equation, to the end of inflation: eq. 22 of docs/methods.md.
//!
//! With a prime for d/dN, p = phi' and epsilon = p^2 / 2, it is p' = -(3 - epsilon)(p + v'/v). The friction makes
//! that stiff. In u = phi + p/3 it splits into u' = G and p' = 3 (G - p), where G = -v'/v + epsilon (p + v'/v) / 3
//! varies slowly. An exponential Runge-Kutta step (Cox and Matthews 2002) then takes the friction exactly.

use crate::{Fault, Slope};
use sagenet_cosmology::internal::{Moment, Trajectory, rounded};

/// In a step, ln p and ln H change by about this. A step that changes them by far more is taken again.
const CHANGE_PER_STEP: f64 = 0.07;
const LONGEST_STEP: f64 = 1.25;
const SHORTEST_STEP: f64 = 1e-9;
/// A fault that a step this short still meets is on the field's path.
const STEP_TO_A_FAULT: f64 = 1e-6;

const MOST_STEPS: usize = 20_000;

/// Past any of these, inflation is taken never to end.
const MOST_E_FOLDS: f64 = 5000.0;
const DEEPEST_FALL_OF_LN_H: f64 = 100.0;
const LEAST_SHARE_OF_TOP_SPEED: f64 = 1e-12;

#[derive(Clone, Copy)]
struct State {
    u: f64,
    p: f64,
    /// G.
    drift: f64,
}

impl State {
    #[inline(always)]
    fn new(slope_at: &impl Slope, u: f64, p: f64) -> Result<Self, Fault> {
        let slope = slope_at(u - p * (1.0 / 3.0))?;
        Ok(Self { u, p, drift: p * p * (1.0 / 6.0) * (p + slope) - slope })
    }

    /// Slow roll to second order: p = -g (1 + g'/3), with g = v'/v.
    fn on_the_attractor(slope_at: &impl Slope, phi: f64) -> Result<Self, Fault> {
        let (slope, step) = (slope_at(phi)?, 1e-5 * phi.abs().max(1e-100));
        let bend =
            slope_at(phi - step.copysign(slope)).map_or(0.0, |next| (slope - next) / step.copysign(slope));
        let p = -slope * (1.0 + (bend / 3.0).clamp(-0.5, 0.5));
        Self::new(slope_at, phi + p / 3.0, p)
    }

    fn phi(&self) -> f64 {
        self.u - self.p / 3.0
    }

    fn epsilon(&self) -> f64 {
        0.5 * self.p * self.p
    }

    /// d epsilon / dN.
    fn epsilon_rate(&self) -> f64 {
        3.0 * self.p * (self.drift - self.p)
    }

    /// The state after `h` e-folds, and the largest change of G on the way.
    fn step(&self, slope_at: &impl Slope, h: f64) -> Result<(Self, f64), Fault> {
        let (z, half_decay) = (-3.0 * h, (-1.5 * h).exp());
        let relaxed = |from: f64, toward: f64| toward + (from - toward) * half_decay;
        let a = Self::new(slope_at, self.u + 0.5 * h * self.drift, relaxed(self.p, self.drift))?;
        let b = Self::new(slope_at, self.u + 0.5 * h * a.drift, relaxed(self.p, a.drift))?;
        let c = Self::new(slope_at, self.u + h * b.drift, relaxed(a.p, 2.0 * b.drift - self.drift))?;

        // phi_k(z) = Sum z^n / (n + k)!, from its series where the recurrence would lose its digits.
        let phi_3 = if z > -0.02 {
            1.0 / 6.0 + z * (1.0 / 24.0 + z * (1.0 / 120.0 + z / 720.0))
        } else {
            (half_decay * half_decay - 1.0 - z - 0.5 * z * z) / (z * z * z)
        };
        let phi_2 = 0.5 + z * phi_3;
        let (phi_1, middle) = (1.0 + z * phi_2, a.drift + b.drift);
        let pull = (phi_1 - 3.0 * phi_2 + 4.0 * phi_3) * self.drift
            + (2.0 * phi_2 - 4.0 * phi_3) * middle
            + (4.0 * phi_3 - phi_2) * c.drift;
        let u = self.u + h / 6.0 * (self.drift + 2.0 * middle + c.drift);
        let next = Self::new(slope_at, u, half_decay * half_decay * self.p - z * pull)?;
        Ok((next, (b.drift - self.drift).abs().max((next.drift - self.drift).abs())))
    }
}

impl From<Fault> for String {
    fn from(Fault { phi, problem }: Fault) -> Self {
        format!("the potential {problem} at phi = {}, before inflation has ended", rounded(phi))
    }
}

/// The step from `last` that ends at epsilon = 1, given a longer one that passes it.
fn last_step(slope_at: &impl Slope, last: &State, mut past: (f64, State)) -> Result<(f64, State), Fault> {
    for _ in 0..4 {
        let h = (past.0 - (past.1.epsilon() - 1.0) / past.1.epsilon_rate()).clamp(0.1 * past.0, 2.0 * past.0);
        past = (h, last.step(slope_at, h)?.0);
    }
    Ok(past)
}

/// The start, and then each step's length and its end.
fn steps(slope_at: &impl Slope, phi: f64) -> Result<Vec<(f64, State)>, String> {
    let mut state = State::on_the_attractor(slope_at, phi)?;
    if state.p == 0.0 {
        return Err(format!(
            "inflation never ends: the potential is flat at phi = {}, so the field does not roll",
            rounded(phi)
        ));
    }
    if state.epsilon() >= 1.0 {
        return Err(format!(
            "inflation is too short: at phi = {} the potential is too steep for any",
            rounded(phi)
        ));
    }
    let (mut taken, mut h, mut e_folds, mut fall) = (Vec::with_capacity(160), 0.5 * LONGEST_STEP, 0.0, 0.0);
    let mut top_speed = 0.0;
    taken.push((0.0, state));
    for _ in 0..MOST_STEPS {
        let (next, drift_change) = match state.step(slope_at, h) {
            Err(fault) if h < STEP_TO_A_FAULT => return Err(fault.into()),
            outcome => outcome.unwrap_or((state, f64::INFINITY)),
        };
        let size = 0.5 * (state.p.abs() + state.drift.abs());
        let change = drift_change.max((next.p - state.p).abs()) / size + h * state.epsilon();
        if (change.is_nan() || change > 2.0 * CHANGE_PER_STEP) && h >= SHORTEST_STEP {
            h *= 0.4;
            continue;
        }
        if next.epsilon() >= 1.0 {
            taken.push(last_step(slope_at, &state, (h, next))?);
            return Ok(taken);
        }
        taken.push((h, next));
        (state, e_folds, fall) = (next, e_folds + h, fall + h * next.epsilon());
        top_speed = size.max(top_speed);
        if e_folds > MOST_E_FOLDS
            || fall > DEEPEST_FALL_OF_LN_H
            || size < LEAST_SHARE_OF_TOP_SPEED * top_speed
        {
            return Err(format!(
                "inflation never ends: after {e_folds:.0} e-folds the field is at phi = {}, and epsilon is still below 1",
                rounded(state.phi())
            ));
        }
        h = (h * (CHANGE_PER_STEP / change).min(1.5)).min(LONGEST_STEP);
    }
    // The steps stall beside a point where the slope diverges.
    slope_at(state.phi() + 1e-5 * state.p.signum())?;
    Err(Fault { phi: state.phi(), problem: "changes too fast to follow" }.into())
}

/// Follows the field from `phi`, or says why it gives no inflation that ends.
pub(crate) fn roll(slope_at: &impl Slope, phi: f64) -> Result<Trajectory, String> {
    let steps = steps(slope_at, phi)?;
    let mut moments = Vec::with_capacity(steps.len());
    let mut moment = Moment { e_folds: 0.0, ln_h: 0.0, ln_epsilon: 0.0 };
    moments.push(moment);
    for pair in steps.windows(2).rev() {
        let [(_, earlier), (h, later)] = [pair[0], pair[1]];
        // Int epsilon dN, by the cubic through both ends' values and slopes.
        let rise = h * 0.5 * (earlier.epsilon() + later.epsilon())
            + h * h / 12.0 * (earlier.epsilon_rate() - later.epsilon_rate());
        let ln_epsilon = 2.0 * earlier.p.abs().max(f64::MIN_POSITIVE).ln() - std::f64::consts::LN_2;
        moment = Moment { e_folds: moment.e_folds + h, ln_h: moment.ln_h + rise, ln_epsilon };
        // The last step may be a sliver, which would spoil the splines.
        if moment.e_folds > h || h > 0.3 * pair[0].0 {
            moments.push(moment);
        }
    }
    Trajectory::new(&moments)
        .ok_or_else(|| format!("inflation is too short: it lasts {:.2} e-folds", moment.e_folds))
}
