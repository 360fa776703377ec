//! Scalar modes of unit zeta in two fluids, sixteen to a vector: eq. 26 of docs/methods.md.
//!
//! Phi comes from the Poisson equation. Its own equation of motion would let an error grow outside the horizon.

use crate::history::{History, PLASMA, Row, STIFF};
use sagenet_cosmology::internal::smooth_step;
use sagenet_vector::{f32x16, prelude::*};

/// Modes in a vector.
pub(crate) const LANES: usize = 16;

/// The fastest mode starts at this p eta.
pub(crate) const FIRST_PHASE: f64 = 0.015;

/// The longest steps: in ln eta, and in the phase of the fastest sound wave.
const LN_STEP: f64 = 0.2;
const PHASE_STEP: f64 = 0.3;

/// A smooth end to a sum over time. It leaves no trace of an oscillation that is fast against it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    /// The k eta at which it starts to close, and at which it has closed.
    pub(crate) start: f64,
    pub(crate) end: f64,
}

impl Window {
    /// For a source without a resonance, and the same where a stiff fluid makes it decay slowly.
    pub(crate) const SHORT: Self = Self { start: 9.0, end: 60.0 };
    pub(crate) const LONG: Self = Self { start: 18.0, end: 120.0 };

    /// Falls from 1 to 0.
    pub(crate) fn at(self, x: f64) -> f64 {
        1.0 - smooth_step(x, [self.start, self.end])
    }

    /// Minus its slope, which is a smooth weight for a mean over the late times.
    fn closing(self, x: f64) -> f64 {
        let length = self.end - self.start;
        let share = ((x - self.start) / length).clamp(0.0, 1.0);
        30.0 * (share * (1.0 - share)).powi(2) / length
    }
}

/// The equations' coefficients at one time. Those of the rates hold the length of the step.
#[derive(Clone, Copy, Debug)]
struct Coefficients {
    /// Phi = Sum (`from_density` D + `from_velocity` U) / (p^2 + `screening`).
    from_density: [f32; 2],
    from_velocity: [f32; 2],
    screening: f32,
    length: f32,
    friction: [f32; 2],
    pressure: [f32; 2],
    gravity: [f32; 2],
}

impl Coefficients {
    fn new(row: &Row, Instant { x, length, .. }: Instant) -> Self {
        let hubble = row.h_eta / x;
        let from_density = row.enthalpy.map(|enthalpy| -1.5 * hubble * hubble * enthalpy);
        Self {
            from_density: from_density.map(|one| one as f32),
            from_velocity: from_density.map(|one| (3.0 * hubble * one) as f32),
            screening: (-3.0 * (from_density[PLASMA] + from_density[STIFF])) as f32,
            length: length as f32,
            friction: row.sound_speed2.map(|c2| (length * hubble * (3.0 * c2 - 1.0)) as f32),
            pressure: row.sound_speed2.map(|c2| (length * c2) as f32),
            gravity: row.sound_speed2.map(|c2| (length * (1.0 + 3.0 * c2)) as f32),
        }
    }
}

/// A time of the grid.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instant {
    pub(crate) ln_eta: f64,
    /// k eta.
    pub(crate) x: f64,
    /// The length of a step there, in k eta.
    pub(crate) length: f64,
}

/// One step, and what sums over time need at its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    middle: Coefficients,
    end: Coefficients,
    pub(crate) instant: Instant,
    /// a over its value at k eta = 1, times the window and the step's length.
    pub(crate) weight: f64,
    /// 3 (aH/k)^2 m_i, which turns U_ip U_iq into its part of the source.
    pub(crate) source: [f32; 2],
    /// The weight of U_i^2 in the late mean of a^2 3 (aH)^2 m_i U_i^2 / c_i, which is the sound wave's adiabatic invariant.
    pub(crate) invariant: [f32; 2],
}

/// The steps for modes up to a highest one. They are even in ln eta at first, and then in eta, so that the trapezoid rule
/// on them is exact to high order.
pub(crate) struct TimeGrid {
    first: Coefficients,
    /// k U outside the horizon.
    first_velocity: f32,
    pub(crate) steps: Vec<Step>,
    /// If not, the plasma alone needs solving.
    pub(crate) has_stiff_fluid: bool,
}

impl TimeGrid {
    /// For modes up to p = `highest` k.
    pub(crate) fn new(history: &History, ln_k: f64, highest: f64, window: Window) -> Self {
        let has_stiff_fluid = Self::needs_stiff_fluid(history, ln_k + highest.ln());
        let fastest = if has_stiff_fluid { history.rows[0].sound_speed2[STIFF] } else { 1.0 / 3.0 };
        let scale = PHASE_STEP / (LN_STEP * highest * fastest.sqrt());
        let (start, ln_a_unit) = ((FIRST_PHASE / (highest * scale)).ln(), history.at(-ln_k).ln_a);
        let at = |steps: f64| {
            // k eta = scale ln(1 + e^tau), which is straight from here on.
            const STRAIGHT_FROM: f64 = 18.0;
            let tau = start + LN_STEP * steps;
            let (x, slope) = if tau > STRAIGHT_FROM {
                (tau, 1.0)
            } else {
                (tau.exp().ln_1p(), 1.0 / (1.0 + (-tau).exp()))
            };
            let instant =
                Instant { ln_eta: (scale * x).ln() - ln_k, x: scale * x, length: scale * slope * LN_STEP };
            (history.at(instant.ln_eta), instant)
        };
        let step = |number: usize| {
            let ((middle, halfway), (row, instant)) = (at(number as f64 - 0.5), at(number as f64));
            let growth = (row.ln_a - ln_a_unit).exp();
            let source = row.enthalpy.map(|enthalpy| 3.0 * enthalpy * (row.h_eta / instant.x).powi(2));
            let late = window.closing(instant.x) * instant.length * growth * growth;
            Step {
                middle: Coefficients::new(&middle, halfway),
                end: Coefficients::new(&row, instant),
                instant,
                weight: growth * window.at(instant.x) * instant.length,
                source: source.map(|one| one as f32),
                invariant: [PLASMA, STIFF]
                    .map(|fluid| (late * source[fluid] / row.sound_speed2[fluid].sqrt()) as f32),
            }
        };
        let ((row, instant), count) = (at(0.0), ((window.end / scale - start) / LN_STEP) as usize);
        let enthalpy = row.enthalpy[PLASMA] + row.enthalpy[STIFF];
        Self {
            first: Coefficients::new(&row, instant),
            first_velocity: (2.0 * instant.x / (row.h_eta * (2.0 + 3.0 * enthalpy))) as f32,
            steps: (1..=count).map(step).collect(),
            has_stiff_fluid,
        }
    }

    /// Whether the stiff fluid counts as the mode p nears the horizon.
    pub(crate) fn needs_stiff_fluid(history: &History, ln_p: f64) -> bool {
        history.is_stiff_at(-1.0 - ln_p)
    }
}

/// D and U of each fluid, or their changes.
#[derive(Clone, Copy)]
struct State<S: Simd, const FLUIDS: usize> {
    density: [f32x16<S>; FLUIDS],
    velocity: [f32x16<S>; FLUIDS],
}

impl<S: Simd, const FLUIDS: usize> State<S, FLUIDS> {
    #[inline(always)]
    fn plus(mut self, change: &Self, share: f32) -> Self {
        for fluid in 0..FLUIDS {
            self.density[fluid] = change.density[fluid].mul_add(share, self.density[fluid]);
            self.velocity[fluid] = change.velocity[fluid].mul_add(share, self.velocity[fluid]);
        }
        self
    }

    /// Phi, given 1 / (p^2 + screening).
    #[inline(always)]
    fn potential(&self, now: &Coefficients, inverse: f32x16<S>) -> f32x16<S> {
        let mut sum = self.density[0].mul_add(now.from_density[0], self.velocity[0] * now.from_velocity[0]);
        for fluid in 1..FLUIDS {
            sum += self.density[fluid]
                .mul_add(now.from_density[fluid], self.velocity[fluid] * now.from_velocity[fluid]);
        }
        sum * inverse
    }

    #[inline(always)]
    fn change(&self, now: &Coefficients, p2: f32x16<S>, potential: f32x16<S>) -> Self {
        let (mut change, flow) = (*self, p2 * -now.length);
        for fluid in 0..FLUIDS {
            change.density[fluid] = flow * self.velocity[fluid];
            let own =
                self.density[fluid].mul_add(now.pressure[fluid], self.velocity[fluid] * now.friction[fluid]);
            change.velocity[fluid] = potential.mul_add(now.gravity[fluid], own);
        }
        change
    }
}

/// Sixteen modes on their way through a [`TimeGrid`].
pub(crate) struct Modes<S: Simd, const FLUIDS: usize> {
    p2: f32x16<S>,
    state: State<S, FLUIDS>,
    change: State<S, FLUIDS>,
    /// Phi.
    pub(crate) potential: f32x16<S>,
    /// Each fluid's adiabatic invariant, once the last step is done.
    pub(crate) invariant: [f32x16<S>; FLUIDS],
}

impl<S: Simd, const FLUIDS: usize> Modes<S, FLUIDS> {
    /// Outside the horizon, for these p / k.
    #[inline(always)]
    pub(crate) fn new(grid: &TimeGrid, p: f32x16<S>) -> Self {
        let all = |value: f32| [f32x16::splat(p.simd, value); FLUIDS];
        let (state, p2) = (State { density: all(-3.0), velocity: all(grid.first_velocity) }, p * p);
        let potential = state.potential(&grid.first, all(1.0)[0] / (p2 + grid.first.screening));
        Self { p2, state, change: state.change(&grid.first, p2, potential), potential, invariant: all(0.0) }
    }

    /// k U of one fluid.
    #[inline(always)]
    pub(crate) fn velocity(&self, fluid: usize) -> f32x16<S> {
        self.state.velocity[fluid]
    }

    /// One step of Runge and Kutta's fourth-order rule.
    #[inline(always)]
    pub(crate) fn advance(&mut self, Step { middle, end, invariant, .. }: &Step) {
        let (one, p2) = (f32x16::splat(self.p2.simd, 1.0), self.p2);
        let (at_middle, at_end) = (one / (p2 + middle.screening), one / (p2 + end.screening));
        let trial = self.state.plus(&self.change, 0.5);
        let second = trial.change(middle, p2, trial.potential(middle, at_middle));
        let trial = self.state.plus(&second, 0.5);
        let third = trial.change(middle, p2, trial.potential(middle, at_middle));
        let trial = self.state.plus(&third, 1.0);
        let fourth = trial.change(end, p2, trial.potential(end, at_end));
        let sum = self.change.plus(&second, 2.0).plus(&third, 2.0).plus(&fourth, 1.0);
        self.state = self.state.plus(&sum, 1.0 / 6.0);
        self.potential = self.state.potential(end, at_end);
        self.change = self.state.change(end, p2, self.potential);
        for (sum, (velocity, weight)) in
            self.invariant.iter_mut().zip(self.state.velocity.into_iter().zip(invariant))
        {
            *sum = (velocity * *weight).mul_add(velocity, *sum);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::history::{StiffFluid, tests::pure_radiation};
    use crate::plasma::Plasma;
    use sagenet_vector::{Instructions, dispatch};

    #[inline(always)]
    fn potentials<S: Simd>(simd: S, grid: &TimeGrid) -> Vec<f64> {
        let mut modes = Modes::<S, 2>::new(grid, f32x16::splat(simd, 1.0));
        let mut advance = |step| {
            modes.advance(step);
            f64::from(modes.potential[3])
        };
        grid.steps.iter().map(&mut advance).collect()
    }

    #[test]
    fn phi_follows_the_closed_form_of_radiation_as_one_fluid_or_as_two() {
        let halves = History::new(&|_| Plasma::ideal(0.5), StiffFluid { density: 0.5, w: 1.0 / 3.0 });
        for history in [pure_radiation(), halves] {
            let grid = TimeGrid::new(&history, 20.0, 1.0, Window::SHORT);
            for instructions in Instructions::available() {
                let found = dispatch!(instructions.level(), simd => potentials(simd, &grid));
                for (step, phi) in grid.steps.iter().zip(found) {
                    let y = step.instant.x / 3f64.sqrt();
                    let exact = 2.0 * (y.sin() - y * y.cos()) / y.powi(3);
                    assert!((phi - exact).abs() * (1.0 + y * y) < 2e-4 * (2.0 + y), "at {y}: {phi}, {exact}");
                }
            }
        }
    }
}
