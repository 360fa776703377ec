//! The paper's equations for one mode, integrated by diffsol: the plain statement of the physics.
//!
//! With zeta = ln(k / aH), x = (dT/dt) / H, y = e^zeta T, and a prime for d/dln a:
//!
//! ```text
//! zeta' = 3 sigma / 2 - 1
//! x'    = -3 x + (3 sigma / 2) x - e^zeta y
//! y'    =   -y + (3 sigma / 2) y + e^zeta x
//! ```

use crate::{
    modes::{Modes, averaged_share},
    precision::{LATEST_START_LN_A, ODE_ABSOLUTE_TOLERANCE, ODE_RELATIVE_TOLERANCE, ZETA_RANGE},
};
use diffsol::{DiffsolError, NalgebraMat, NalgebraVec, OdeBuilder, OdeSolverMethod, OdeSolverStopReason};
use sagenet_cosmology::{Background, NoSpectrum, constants::ln_k_of};

/// A mode at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct State {
    pub(crate) zeta: f64,
    x: f64,
    y: f64,
}

impl State {
    /// T = 1 and dT/dt = 0.
    pub(crate) fn frozen(zeta: f64) -> Self {
        Self { zeta, x: 0.0, y: zeta.exp() }
    }

    fn from_vector(vector: &NalgebraVec<f64>) -> Self {
        Self { zeta: vector[0], x: vector[1], y: vector[2] }
    }

    fn rates(self, sigma: f64) -> [f64; 3] {
        let Self { zeta, x, y } = self;
        [
            1.5 * sigma - 1.0,
            -3.0 * x + 1.5 * sigma * x - zeta.exp() * y,
            -y + 1.5 * sigma * y + zeta.exp() * x,
        ]
    }

    /// The transfer function T.
    pub(crate) fn amplitude(self) -> f64 {
        self.y * (-self.zeta).exp()
    }

    /// x^2 + y^2 = 24 Omega_GW / P at this time.
    pub(crate) fn energy(self) -> f64 {
        self.x * self.x + self.y * self.y
    }

    /// The time average of [`energy`](Self::energy): the adiabatic invariant of u = aT,
    /// (k/w)(u'^2 + w^2 u^2) / (a^2 H)^2, where w^2 = k^2 - a''/a tends to k^2.
    fn mean_energy(self, sigma: f64) -> f64 {
        let w2_over_k2 = 1.0 - (2.0 - 1.5 * sigma) * (-2.0 * self.zeta).exp();
        ((self.x + self.amplitude()).powi(2) + w2_over_k2 * self.y * self.y) / w2_over_k2.sqrt()
    }
}

/// Follows a mode until zeta passes `last_zeta` or until today, and returns ln a and the state there.
///
/// `visit` sees the state at each of the ascending `times` that come before the end.
pub(crate) fn follow(
    background: &Background,
    log10_f: f64,
    last_zeta: f64,
    times: &[f64],
    mut visit: impl FnMut(usize, State),
) -> Result<(f64, State), NoSpectrum> {
    let zeta_at = |ln_a: f64| ln_k_of(log10_f) - background.ln_k_horizon(ln_a);
    let mut ln_a = start(background.ln_a_inf(), zeta_at);
    let mut state = State::frozen(zeta_at(ln_a));
    let mut times = times.iter().copied().enumerate().peekable();
    while let Some((index, time)) = times.next_if(|&(_, time)| time <= ln_a) {
        visit(index, State::frozen(zeta_at(time)));
    }
    // sigma jumps at a_re, so reheating and what follows are separate integrations.
    for (end, reheating) in [(background.ln_a_re(), true), (0.0, false)] {
        if ln_a > end - 1e-9 || state.zeta >= last_zeta {
            continue;
        }
        let sigma =
            |ln_a: f64| if reheating { 1.0 } else { background.sigma(ln_a.max(background.ln_a_re())) };
        let initial = [state.zeta, state.x, state.y];
        let problem = OdeBuilder::<NalgebraMat<f64>>::new()
            .t0(ln_a)
            .rtol(ODE_RELATIVE_TOLERANCE)
            .atol([ODE_ABSOLUTE_TOLERANCE])
            .rhs(|v, _, ln_a, rates| {
                rates.copy_from_slice(&State { zeta: v[0], x: v[1], y: v[2] }.rates(sigma(ln_a)))
            })
            .init(|_, _, v| v.copy_from_slice(&initial), 3)
            .build()
            .map_err(failure)?;
        let mut stepper = problem.tsit45().map_err(failure)?;
        stepper.set_stop_time(end).map_err(failure)?;
        loop {
            let arrived = matches!(stepper.step().map_err(failure)?, OdeSolverStopReason::TstopReached);
            let reached = stepper.state().t;
            (ln_a, state) = (if arrived { end } else { reached }, State::from_vector(stepper.state().y));
            while let Some((index, time)) = times.next_if(|&(_, time)| time <= ln_a) {
                let between =
                    if time < reached { Some(stepper.interpolate(time).map_err(failure)?) } else { None };
                visit(index, between.as_ref().map_or(state, State::from_vector));
            }
            if arrived || state.zeta >= last_zeta {
                break;
            }
        }
    }
    Ok((ln_a, state))
}

/// When zeta reaches the start of its range, or the end of inflation if that is later.
fn start(ln_a_inf: f64, zeta_at: impl Fn(f64) -> f64) -> f64 {
    let (mut early, mut late) = (ln_a_inf, LATEST_START_LN_A);
    while late - early > 0.01 {
        let middle = 0.5 * (early + late);
        *(if zeta_at(middle) < ZETA_RANGE[0] { &mut early } else { &mut late }) = middle;
    }
    early
}

fn failure(error: DiffsolError) -> NoSpectrum {
    NoSpectrum::Failed { cause: format!("diffsol: {error}") }
}

/// The `diffsol` method.
pub(crate) struct DynamicalSystem(pub(crate) Background);

impl Modes for DynamicalSystem {
    fn background(&self) -> &Background {
        &self.0
    }

    fn set_background(&mut self, background: &Background) {
        self.0 = *background;
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let background = &self.0;
        let solve = |&log10_f: &f64| {
            let averaged = averaged_share(log10_f);
            let last_zeta = if averaged < 1.0 { f64::INFINITY } else { ZETA_RANGE[1] };
            let (ln_a, state) = follow(background, log10_f, last_zeta, &[], |_, _| {})?;
            let mut energy = state.energy();
            if averaged > 0.0 {
                energy += averaged * (state.mean_energy(background.sigma(ln_a)) - energy);
            }
            // From there to today the waves redshift as radiation: Omega_GW a^4 H^2 is constant.
            let a2_h = (ln_a + ln_k_of(log10_f) - state.zeta).exp();
            Ok((energy / 24.0 * (a2_h / background.h0()).powi(2)).log10())
        };
        log10_f.iter().map(solve).collect()
    }
}
