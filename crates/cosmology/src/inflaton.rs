//! A potential's inflation, joined to the eras that follow it.

use crate::{
    Background, NoSpectrum, Parameter,
    constants::{F_PIVOT_HZ, PLANCK_MASS_GEV, planck_rate},
    obstacle::Obstacle,
    rounded,
    source::ScalarModes,
    trajectory::Trajectory,
};
use std::{f64::consts::LN_10, fmt, sync::Arc};

const LARGEST_LATE_CHANGE_OF_TILT: f64 = 1e-4;

/// What became of a peak in the scalar power after the pivot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Peak {
    /// There is none, or its waves are in the spectrum.
    Counted,
    /// Slow roll shows one, and no modes were solved.
    Unsolved,
    /// Its waves have no answer: it is too high or too low in frequency.
    BeforeReheating,
    NearEquality,
}

/// What a potential gives at the pivot, once reheating has fixed when that left the horizon.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PivotValues {
    /// The scalar tilt.
    pub n_s: f64,
    /// Its running, dn_s / dln k.
    pub n_s_run: f64,
    /// The tensor-to-scalar ratio.
    pub r: f64,
    /// The tensor tilt.
    pub n_t: f64,
    /// Its running.
    pub n_t_run: f64,
    /// The e-folds from when the pivot leaves the horizon to the end of inflation.
    pub n_star: f64,
    /// The e-folds of reheating.
    pub dn_re: f64,
    /// H at the end of inflation, in GeV.
    pub h_end_gev: f64,
    pub(crate) log10_f_inf: f64,
    pub(crate) peak: Peak,
}

impl PivotValues {
    /// The names of [`values`](Self::values) in output.
    pub const NAMES: [&str; 7] = ["n_s", "n_s_run", "r", "n_t", "N_star", "DN_re", "H_end"];

    /// The numbers that output has.
    pub fn values(&self) -> [f64; 7] {
        [self.n_s, self.n_s_run, self.r, self.n_t, self.n_star, self.dn_re, self.h_end_gev]
    }

    /// The value that it gives to a parameter that it sets. `cr` has none.
    #[doc(hidden)]
    pub fn parameter(&self, parameter: Parameter) -> Option<f64> {
        match parameter {
            Parameter::R => Some(self.r),
            Parameter::Nt => Some(self.n_t),
            Parameter::DnRe => Some(self.dn_re),
            Parameter::NtRun => Some(self.n_t_run),
            _ => None,
        }
    }

    /// What the spectrum leaves out, if the potential has a feature that raises the scalar power.
    pub fn warning(&self) -> Option<&'static str> {
        match self.peak {
            Peak::Counted => None,
            Peak::Unsolved => Some(
                "the field slows down after the pivot, which makes a peak in the scalar power. The waves that this peak \
                 induces are left out, and they may be far louder than this spectrum",
            ),
            Peak::BeforeReheating => Some(
                "the scalar power has a peak that enters before reheating ends, as over 1% of Int P_zeta^2 dln f lies above \
                 f_re/3. Its black holes and the waves that it induces are left out, and may be far louder: raise T_re",
            ),
            Peak::NearEquality => Some(
                "the scalar power is high below 1e-12 Hz, where matter and free neutrinos count. Its black holes and the \
                 waves that it induces are left out, and may be far louder",
            ),
        }
    }
}

/// A potential of one shape, whose field has been followed to the end of inflation. `sagenet-inflation` makes it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Inflaton {
    /// The potential's name or formula.
    pub potential: String,
    /// Each of its numbers.
    pub shape: Vec<(String, f64)>,
    /// Where a formula's field starts, in reduced Planck masses.
    pub phi_start: Option<f64>,
    /// Or why there is no inflation that ends.
    trajectory: Result<Trajectory, NoSpectrum>,
    pub(crate) modes: Option<Arc<dyn ScalarModes>>,
}

impl PartialEq for Inflaton {
    fn eq(&self, other: &Self) -> bool {
        (&self.potential, &self.shape, self.phi_start) == (&other.potential, &other.shape, other.phi_start)
    }
}

impl fmt::Display for Inflaton {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.potential)?;
        self.shape.iter().try_for_each(|(name, value)| write!(out, " {name}={}", rounded(*value)))
    }
}

/// ln(f_inf / f_piv).
fn x_of_pivot(background: &Background) -> f64 {
    LN_10 * (background.log10_f_inf() - F_PIVOT_HZ.log10())
}

/// The slope and the curvature in ln k of a function of x, by central differences.
fn derivatives(function: impl Fn(f64) -> f64, x: f64) -> [f64; 2] {
    const STEP: f64 = 0.75;
    let [below, at, above] = [x + STEP, x, x - STEP].map(function);
    [(above - below) / (2.0 * STEP), (above - 2.0 * at + below) / (STEP * STEP)]
}

impl Inflaton {
    #[doc(hidden)]
    pub fn new(
        potential: String,
        shape: Vec<(String, f64)>,
        phi_start: Option<f64>,
        trajectory: Result<Trajectory, NoSpectrum>,
    ) -> Self {
        Self { potential, shape, phi_start, trajectory, modes: None }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_modes(self, modes: Option<Arc<dyn ScalarModes>>) -> Self {
        Self { modes, ..self }
    }

    /// Whether the field slows down somewhere, so that the scalar modes must be solved.
    #[doc(hidden)]
    pub fn has_a_feature(&self) -> bool {
        self.modes.as_ref().is_some_and(|modes| modes.has_a_feature())
    }

    /// The background whose inflation ends at the H that gives A_s at the pivot. H_end sets the length of
    /// reheating, that sets when the pivot left the horizon, and that sets H_end.
    pub(crate) fn settled(&self, mut background: Background) -> Result<Background, NoSpectrum> {
        const MOST_PASSES: usize = 60;
        const TOLERANCE: f64 = 1e-9;
        const FIRST_GUESS: f64 = 55.0;
        let trajectory = self.trajectory.as_ref().map_err(NoSpectrum::clone)?;
        let ln_a_s = background.parameters()[Parameter::As].ln();
        let mut x = if background.inflation().is_some() { x_of_pivot(&background) } else { FIRST_GUESS };
        for _ in 0..MOST_PASSES {
            let ln_h_end = 0.5 * (ln_a_s - trajectory.ln_scalar_power(x));
            background.set_end_of_inflation(ln_h_end + planck_rate().ln());
            let before = std::mem::replace(&mut x, x_of_pivot(&background));
            if (x - before).abs() < TOLERANCE {
                self.check(trajectory, &background, x)?;
                return Ok(background.with_inflation(at_pivot(trajectory, &background, x, ln_h_end)));
            }
        }
        self.check(trajectory, &background, x)?;
        Err(Obstacle::SlowRollFails
            .because("slow roll fails near the pivot, so that N_star does not settle".into()))
    }

    /// log10 P at log10(f / Hz), on a background that has settled.
    #[inline]
    pub(crate) fn log10_power(&self, background: &Background) -> impl FnMut(f64) -> f64 {
        let log10_h2 = background
            .inflation()
            .map_or(f64::NAN, |found| 2.0 * (found.h_end_gev / PLANCK_MASS_GEV).log10());
        let (log10_f_inf, mut piece) = (background.log10_f_inf(), 0);
        move |log10_f| match &self.trajectory {
            Ok(trajectory) => {
                let x = LN_10 * (log10_f_inf - log10_f);
                log10_h2 + trajectory.ln_tensor_power_near(&mut piece, x) * (1.0 / LN_10)
            }
            Err(_) => f64::NAN,
        }
    }

    fn check(&self, trajectory: &Trajectory, background: &Background, x: f64) -> Result<(), NoSpectrum> {
        let needed = LN_10 * (background.log10_f_inf() - background.log10_f_min());
        let fault = trajectory.slow_roll_fault(trajectory.e_folds_at(x));
        // A built-in potential is only too short where slow roll fails, and no other start would mend that.
        if needed > trajectory.largest_x() && (self.phi_start.is_some() || fault.is_none()) {
            let e_folds = trajectory.e_folds_at(f64::INFINITY);
            return Err(Obstacle::TooShort.because(format!("inflation is too short: it lasts {e_folds:.1} e-folds, and today's horizon needs about {:.0}. Start the field further up",
                e_folds + needed - trajectory.largest_x()
            )));
        }
        if let Some((name, value)) = fault {
            return Err(Obstacle::SlowRollFails.because(format!(
                "slow roll fails near the pivot, where {name} = {}: we have no n_s or A_s for it",
                rounded(value)
            )));
        }
        let late_change = trajectory.late_change_of_tilt(x);
        if late_change > LARGEST_LATE_CHANGE_OF_TILT {
            return Err(Obstacle::SlowRollFails.because(format!(
                "slow roll fails near the pivot: the field slows so much after it that n_s moves by {}, and we have no n_s or A_s for it",
                rounded(late_change)
            )));
        }
        if background.dn_re() < 0.0 {
            return Err(Obstacle::NoReheating.because(format!("the potential gives DN_re = {:.3}: inflation would end below the reheating density; lower T_re or kappa10",
                background.dn_re()
            )));
        }
        Ok(())
    }
}

fn at_pivot(trajectory: &Trajectory, background: &Background, x: f64, ln_h_end: f64) -> PivotValues {
    // Induced waves count from 100 A_s, and beside a feature slow roll may be low by a factor of ten.
    const PEAK: f64 = 10.0;
    let [scalar_tilt, n_s_run] = derivatives(|x| trajectory.ln_scalar_power(x), x);
    let [n_t, n_t_run] = derivatives(|x| trajectory.ln_tensor_power(x), x);
    PivotValues {
        n_s: 1.0 + scalar_tilt,
        n_s_run,
        r: (2.0 * ln_h_end + trajectory.ln_tensor_power(x)).exp() / background.parameters()[Parameter::As],
        n_t,
        n_t_run,
        n_star: trajectory.e_folds_at(x),
        dn_re: background.dn_re(),
        h_end_gev: ln_h_end.exp() * PLANCK_MASS_GEV,
        log10_f_inf: background.log10_f_inf(),
        peak: if trajectory.scalar_peak_after(x) > PEAK { Peak::Unsolved } else { Peak::Counted },
    }
}
