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
    precision::{
        LATEST_START_LN_A, ODE_ABSOLUTE_TOLERANCE, ODE_MOST_STEPS, ODE_RELATIVE_TOLERANCE, ZETA_RANGE,
    },
};
use diffsol::{DiffsolError, NalgebraMat, NalgebraVec, OdeBuilder, OdeSolverMethod, OdeSolverStopReason};
use sagenet_cosmology::{Expansion, NoSpectrum, constants::ln_k_of, internal::horizon_rate};
use std::f64::consts::LN_10;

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
    expansion: &Expansion,
    log10_f: f64,
    last_zeta: f64,
    times: &[f64],
    mut visit: impl FnMut(usize, State),
) -> Result<(f64, State), NoSpectrum> {
    let background = expansion.background();
    let zeta_at = |ln_a: f64| (log10_f - expansion.log10_f_horizon(ln_a)) * LN_10;
    let mut ln_a = start(background.ln_a_inf(), zeta_at);
    let mut state = State::frozen(zeta_at(ln_a));
    let mut times = times.iter().copied().enumerate().peekable();
    while let Some((index, time)) = times.next_if(|&(_, time)| time <= ln_a) {
        visit(index, State::frozen(zeta_at(time)));
    }
    // Inside the horizon y goes as e^(zeta (1 - 1/epsilon)), so a slow era needs a finer tolerance.
    let slowest = expansion.eras().map(|era| horizon_rate(era.w[0].min(era.w[1]))).fold(0.5, f64::min);
    let absolute_tolerance = ODE_ABSOLUTE_TOLERANCE * (ZETA_RANGE[1] * (2.0 - 1.0 / slowest)).exp();
    // sigma or its slope jumps between eras, so each is a separate integration, as is all that follows a_re.
    for era in expansion.eras().map(Some).chain([None]) {
        let end = era.map_or(0.0, |era| era.ln_a_end);
        if state.zeta >= last_zeta {
            break;
        }
        if ln_a > end - 1e-9 {
            continue;
        }
        let sigma = |ln_a: f64| {
            era.map_or_else(
                || background.sigma(ln_a.max(background.ln_a_standard())),
                |era| 1.0 + era.w_at(ln_a),
            )
        };
        let initial = [state.zeta, state.x, state.y];
        let mut problem = OdeBuilder::<NalgebraMat<f64>>::new()
            .t0(ln_a)
            .rtol(ODE_RELATIVE_TOLERANCE)
            .atol([absolute_tolerance])
            .rhs(|v, _, ln_a, rates| {
                rates.copy_from_slice(&State { zeta: v[0], x: v[1], y: v[2] }.rates(sigma(ln_a)))
            })
            .init(|_, _, v| v.copy_from_slice(&initial), 3)
            .build()
            .map_err(failure)?;
        problem.ode_options.max_number_timesteps = ODE_MOST_STEPS;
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
pub(crate) struct DynamicalSystem(pub(crate) Expansion);

impl Modes for DynamicalSystem {
    fn expansion(&self) -> &Expansion {
        &self.0
    }

    fn set_expansion(&mut self, expansion: &Expansion) {
        self.0 = expansion.clone();
    }

    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let expansion = &self.0;
        let solve = |&log10_f: &f64| {
            let averaged = averaged_share(log10_f);
            let last_zeta = if averaged < 1.0 { f64::INFINITY } else { ZETA_RANGE[1] };
            let (ln_a, state) = follow(expansion, log10_f, last_zeta, &[], |_, _| {})?;
            let mut energy = state.energy();
            if averaged > 0.0 {
                energy += averaged * (state.mean_energy(expansion.sigma(ln_a)) - energy);
            }
            // From there to today the waves redshift as radiation: Omega_GW a^4 H^2 is constant.
            let ln_a2_h = ln_a + ln_k_of(log10_f) - state.zeta;
            Ok((energy / (24.0 * expansion.background().h0().powi(2))).log10() + 2.0 * ln_a2_h / LN_10)
        };
        log10_f.iter().map(solve).collect()
    }
}
