//! Every setting that trades speed for accuracy.

// Both methods

/// log10 f over which the report passes from today's value to the time average. Today's value
/// oscillates 1.5 times per unit of k, so a short passage saves the curve hundreds of points.
pub(crate) const AVERAGING_LOG10_F: [f64; 2] = [-17.0, -16.9];

/// aH falls at least until here, whatever the late universe holds, so modes start no later.
pub(crate) const LATEST_START_LN_A: f64 = -5.0;

// The fast method

/// k / aH at which a mode starts from its series. The error is about 0.03 times its square, in dex.
pub(crate) const START_RATIO: f64 = 0.02;

/// Modes with k / aH above this at a_re start there, since the series knows nothing of reheating.
pub(crate) const REHEATING_RATIO: f64 = 0.003;

/// A stretch of the grid in ln a.
pub(crate) struct Stretch {
    pub(crate) until_ln_a: f64,
    pub(crate) steps: usize,
    /// k / aH from which the adiabatic invariant carries a mode.
    pub(crate) stop_ratio: f64,
}

const fn stretch(until_ln_a: f64, steps: usize, stop_ratio: f64) -> Stretch {
    Stretch { until_ln_a, steps, stop_ratio }
}

/// The grid starts before the hottest allowed T_re.
pub(crate) const GRID_START_LN_A: f64 = -74.5;

pub(crate) const GRID: [Stretch; 13] = [
    stretch(-30.5, 176, 20.0),
    // The thermal table is rough around the QCD crossover, and that still stirs modes well inside the horizon.
    stretch(-29.0, 8, 50.0),
    stretch(-27.25, 28, 50.0),
    stretch(-8.0, 77, 20.0),
    // With matter, conformal time grows half as fast.
    stretch(-2.0, 15, 20.0),
    stretch(-0.4, 8, 20.0),
    // With negative w_Lambda, aH can reach zero just after today: the steps shrink toward it.
    stretch(-0.2, 2, 20.0),
    stretch(-0.1, 2, 20.0),
    stretch(-0.04, 2, 20.0),
    stretch(-0.016, 1, 20.0),
    stretch(-0.006, 1, 20.0),
    stretch(-0.002, 1, 20.0),
    stretch(0.0, 1, 20.0),
];

// The diffsol method

/// zeta = ln(k / aH) at the start and at the end, as in the paper: ln 1e-3 and 5.
pub(crate) const ZETA_RANGE: [f64; 2] = [-6.907_755_278_982_137, 5.0];

pub(crate) const ODE_RELATIVE_TOLERANCE: f64 = 1e-8;
pub(crate) const ODE_ABSOLUTE_TOLERANCE: f64 = 1e-11;

// Backreaction

/// The last pass changes Delta N_eff,GW by less than this, and a secant step then takes off most
/// of what is left. One unit of it moves the spectrum by about 0.15 dex.
pub(crate) const FIXED_POINT_TOLERANCE: f64 = 2e-4;

/// The error allowed in the integral for Delta N_eff,GW: this much in absolute terms...
pub(crate) const INTEGRAL_ABSOLUTE_ERROR: f64 = 2e-5;

/// ...but in relative terms no finer than the modes are, and no coarser than this.
pub(crate) const INTEGRAL_RELATIVE_ERROR: [f64; 2] = [2e-5, 2e-4];

/// Eight Gauss points follow a bend of the spectrum over this many e-folds of frequency,
pub(crate) const PANEL_WIDTH: f64 = 3.5;

/// a power law that grows by this many e-folds,
pub(crate) const PANEL_GROWTH: f64 = 9.0;

/// and an oscillation of this many radians.
pub(crate) const PANEL_PHASE: f64 = 13.0;

// Adaptive frequencies

pub(crate) const DEFAULT_TOLERANCE_DEX: f64 = 2e-3;
pub(crate) const DEFAULT_MAX_POINTS: usize = 256;

/// Errors are estimated from neighbouring points, so refinement aims at this share of the tolerance.
pub(crate) const TOLERANCE_SHARE: f64 = 0.7;

/// The widest gap between points, in decades.
pub(crate) const WIDEST_GAP: f64 = 1.0;

/// The gap grows by this much per decade away from a feature, gently enough for splines.
pub(crate) const GAP_GROWTH: f64 = 0.3;

/// Each round of refinement about meets the tolerance, so more than three are rare.
pub(crate) const MOST_ROUNDS: usize = 10;

// Histories

/// e-folds between rows: five to an oscillation at the end of [`HISTORY_AVERAGING_ZETA`].
pub(crate) const HISTORY_STEP: f64 = 0.02;

/// zeta over which a mode's energy passes to its time average, and at whose end T(N) stops.
pub(crate) const HISTORY_AVERAGING_ZETA: [f64; 2] = [3.0, 4.0];
