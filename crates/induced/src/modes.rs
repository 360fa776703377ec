//! Scalar modes of unit zeta in two fluids, sixteen to a vector: eq. 26 of docs/methods.md.
//!
//! Phi comes from the Poisson equation. Its own equation of motion would let an error grow outside the horizon.
//!
//! Runge-Kutta steps take the modes into the horizon. After that, gravity and friction are weak. So the sound wave is turned
//! exactly, and those act in kicks between the turns, which allows steps six times as long.

use crate::history::{History, PLASMA, Row, STIFF};
use sagenet_cosmology::internal::smooth_step;
use sagenet_vector::{f32x16, prelude::*};

/// Modes in a vector.
pub(crate) const LANES: usize = 16;

/// The fastest mode starts at this p eta.
pub(crate) const FIRST_PHASE: f64 = 0.015;

/// The first steps in ln eta, and the later ones in the phase of the fastest sound wave, which grow from one to the other.
const LN_STEP: f64 = 0.2;
const PHASE_STEPS: [f64; 2] = [0.3, 1.8];

/// In tau, which grows by `LN_STEP` in a step: where the kicks take over, and the middle and the width of that growth.
const KICKS_FROM: f64 = 7.0;
const GROWTH_AT: f64 = 16.0;
const GROWTH_WIDTH: f64 = 2.5;

/// ln(1 + e^x), and its slope.
fn softplus(x: f64) -> [f64; 2] {
    const STRAIGHT_FROM: f64 = 20.0;
    if x > STRAIGHT_FROM {
        return [x, 1.0];
    }
    let growth = x.exp();
    [growth.ln_1p(), growth / (1.0 + growth)]
}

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

    /// For a source with a resonance.
    pub(crate) fn ending_at(end: f64) -> Self {
        Self { start: 0.4 * end, end }
    }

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

/// What a step needs of the time between its ends.
#[derive(Clone, Copy, Debug)]
enum Middle {
    RungeKutta(Coefficients),
    /// The step's length, and each fluid's c_s^2 times that.
    Turn {
        length: f32,
        pressure: [f32; 2],
    },
}

/// One step, and what sums over time need at its end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    middle: Middle,
    end: Coefficients,
    pub(crate) instant: Instant,
    /// a over its value at k eta = 1, times the window and the step's length.
    pub(crate) weight: f64,
    /// 3 (aH/k)^2 m_i, which turns U_ip U_iq into its part of the source.
    pub(crate) source: [f32; 2],
    /// The weight of U_i^2 in the late mean of a^2 3 (aH)^2 m_i U_i^2 / c_i, which is the sound wave's adiabatic invariant.
    pub(crate) invariant: [f32; 2],
}

impl Step {
    fn new(middle: Middle, row: &Row, instant: Instant, growth: f64, window: Window) -> Self {
        let source = row.enthalpy.map(|enthalpy| 3.0 * enthalpy * (row.h_eta / instant.x).powi(2));
        let late = window.closing(instant.x) * instant.length * growth * growth;
        Self {
            middle,
            end: Coefficients::new(row, instant),
            instant,
            weight: growth * window.at(instant.x) * instant.length,
            source: source.map(|one| one as f32),
            invariant: [PLASMA, STIFF]
                .map(|fluid| (late * source[fluid] / row.sound_speed2[fluid].sqrt()) as f32),
        }
    }
}

/// The steps for modes up to a highest one. They are even in a smooth function of eta, so that the trapezoid rule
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
        let scale = PHASE_STEPS[0] / (LN_STEP * highest * fastest.sqrt());
        let at = |tau: f64| {
            let (first, second) = (softplus(tau), softplus((tau - GROWTH_AT) / GROWTH_WIDTH));
            // The second term starts as a power of the first, so that it never outweighs it.
            let (gain, onset) = (PHASE_STEPS[1] / PHASE_STEPS[0] - 1.0, first[1]);
            let x = scale * (first[0] + gain * GROWTH_WIDTH * second[0] * onset);
            let slope = first[1] + gain * onset * (second[1] + GROWTH_WIDTH * second[0] * (1.0 - onset));
            let instant = Instant { ln_eta: x.ln() - ln_k, x, length: scale * slope * LN_STEP };
            (history.at(instant.ln_eta), instant)
        };
        let (mut tau, ln_a_unit) = ((FIRST_PHASE / (highest * scale)).ln(), history.at(-ln_k).ln_a);
        let ((first_row, first), mut steps) = (at(tau), Vec::with_capacity(512));
        let mut last = (first_row, first);
        while last.1.x < window.end {
            let (row, instant) = at(tau + LN_STEP);
            let middle = if tau < KICKS_FROM {
                let (row, halfway) = at(tau + 0.5 * LN_STEP);
                Middle::RungeKutta(Coefficients::new(&row, halfway))
            } else {
                let length = instant.x - last.1.x;
                let pressure = [PLASMA, STIFF]
                    .map(|fluid| 0.5 * length * (row.sound_speed2[fluid] + last.0.sound_speed2[fluid]));
                Middle::Turn { length: length as f32, pressure: pressure.map(|one| one as f32) }
            };
            steps.push(Step::new(middle, &row, instant, (row.ln_a - ln_a_unit).exp(), window));
            (tau, last) = (tau + LN_STEP, (row, instant));
        }
        let enthalpy = first_row.enthalpy[PLASMA] + first_row.enthalpy[STIFF];
        let first_velocity = (2.0 * first.x / (first_row.h_eta * (2.0 + 3.0 * enthalpy))) as f32;
        Self { first: Coefficients::new(&first_row, first), first_velocity, steps, has_stiff_fluid }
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

    /// What gravity and friction do to each U in a step.
    #[inline(always)]
    fn kick(&self, now: &Coefficients, potential: f32x16<S>) -> [f32x16<S>; FLUIDS] {
        let mut kick = self.velocity;
        for (fluid, kick) in kick.iter_mut().enumerate() {
            *kick = potential.mul_add(now.gravity[fluid], *kick * now.friction[fluid]);
        }
        kick
    }

    #[inline(always)]
    fn change(&self, now: &Coefficients, p2: f32x16<S>, kick: [f32x16<S>; FLUIDS]) -> Self {
        let (mut change, flow) = (*self, p2 * -now.length);
        for (fluid, kick) in kick.into_iter().enumerate() {
            change.density[fluid] = flow * self.velocity[fluid];
            change.velocity[fluid] = self.density[fluid].mul_add(now.pressure[fluid], kick);
        }
        change
    }

    #[inline(always)]
    fn kicked(mut self, kick: [f32x16<S>; FLUIDS], share: f32) -> Self {
        for (velocity, kick) in self.velocity.iter_mut().zip(kick) {
            *velocity = kick.mul_add(share, *velocity);
        }
        self
    }

    /// As free sound waves, through a phase of at most 1.8.
    #[inline(always)]
    fn turned(mut self, p2: f32x16<S>, length: f32, pressure: [f32; 2]) -> Self {
        const COS: [f32; 6] = [1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -1.0 / 3_705_000.0];
        const SINC: [f32; 6] =
            [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 40_600_000.0];
        let flow = p2 * length;
        for (fluid, pressure) in pressure.into_iter().enumerate().take(FLUIDS) {
            let (square, density, velocity) = (flow * pressure, self.density[fluid], self.velocity[fluid]);
            let (cos, sinc) = (series(square, &COS), series(square, &SINC));
            self.density[fluid] = cos.mul_add(density, -(sinc * flow * velocity));
            self.velocity[fluid] = cos.mul_add(velocity, sinc * pressure * density);
        }
        self
    }
}

#[inline(always)]
fn series<S: Simd>(x: f32x16<S>, [zeroth, first, second, third, fourth, fifth]: &[f32; 6]) -> f32x16<S> {
    x.mul_add(*fifth, *fourth).mul_add(x, *third).mul_add(x, *second).mul_add(x, *first).mul_add(x, *zeroth)
}

/// Sixteen modes on their way through a [`TimeGrid`].
pub(crate) struct Modes<S: Simd, const FLUIDS: usize> {
    p2: f32x16<S>,
    state: State<S, FLUIDS>,
    kick: [f32x16<S>; FLUIDS],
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
        Self { p2, state, kick: state.kick(&grid.first, potential), potential, invariant: all(0.0) }
    }

    /// k U of one fluid.
    #[inline(always)]
    pub(crate) fn velocity(&self, fluid: usize) -> f32x16<S> {
        self.state.velocity[fluid]
    }

    #[inline(always)]
    fn inverse(&self, now: &Coefficients) -> f32x16<S> {
        f32x16::splat(self.p2.simd, 1.0) / (self.p2 + now.screening)
    }

    /// The change of a trial state in a step.
    #[inline(always)]
    fn change_of(&self, trial: State<S, FLUIDS>, now: &Coefficients, inverse: f32x16<S>) -> State<S, FLUIDS> {
        trial.change(now, self.p2, trial.kick(now, trial.potential(now, inverse)))
    }

    /// Takes the step of this number.
    #[inline(always)]
    pub(crate) fn advance(&mut self, grid: &TimeGrid, number: usize) {
        let Step { middle, end, invariant, .. } = &grid.steps[number];
        let at_end = self.inverse(end);
        self.state = match middle {
            Middle::RungeKutta(middle) => {
                let start = if number == 0 { &grid.first } else { &grid.steps[number - 1].end };
                let (first, at_middle) = (self.state.change(start, self.p2, self.kick), self.inverse(middle));
                let second = self.change_of(self.state.plus(&first, 0.5), middle, at_middle);
                let third = self.change_of(self.state.plus(&second, 0.5), middle, at_middle);
                let fourth = self.change_of(self.state.plus(&third, 1.0), end, at_end);
                self.state.plus(&first.plus(&second, 2.0).plus(&third, 2.0).plus(&fourth, 1.0), 1.0 / 6.0)
            }
            // The second half of a kick is implicit, as the first is explicit, so that their errors cancel.
            &Middle::Turn { length, pressure } => {
                let turned = self.state.kicked(self.kick, 0.5).turned(self.p2, length, pressure);
                let trial = turned.kicked(turned.kick(end, turned.potential(end, at_end)), 0.5);
                turned.kicked(trial.kick(end, trial.potential(end, at_end)), 0.5)
            }
        };
        self.potential = self.state.potential(end, at_end);
        self.kick = self.state.kick(end, self.potential);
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
            modes.advance(grid, step);
            f64::from(modes.potential[3])
        };
        (0..grid.steps.len()).map(&mut advance).collect()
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
