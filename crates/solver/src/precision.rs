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

/// The longest step before a_re, both in ln a and in ln(aH).
pub(crate) const EARLY_STEP: f64 = 0.45;

/// A step much shorter than this would lose its digits. Before a_re it counts as a jump,
pub(crate) const LEAST_EARLY_STEP: f64 = 1e-10;

/// and after it, a_re joins the next step.
pub(crate) const LEAST_STEP: f64 = 1e-6;

/// Before a_re, the adiabatic invariant carries a mode from this k / aH at the earliest,
pub(crate) const EARLY_STOP_RATIO: f64 = 20.0;

/// only if it has this k / aH at a_re, as the QCD crossover may follow,
pub(crate) const REHEATING_STOP_RATIO: f64 = 50.0;

/// and only if each later change of w moves its energy by less than this share.
pub(crate) const NEGLIGIBLE_REFLECTION: f64 = 3e-5;

/// Matter's closed form loses digits below this z = 2k / aH, where a mode is frozen,
pub(crate) const LEAST_MATTER_Z: f64 = 1e-3;

/// and its phase matters only while the jump at a_re makes the spectrum ring.
pub(crate) const LARGEST_MATTER_PHASE: f64 = 1e6;

/// Fourteen terms of the series give the propagator's eta functions to 1e-7 down to this Z.
pub(crate) const SERIES_LIMIT: f64 = -48.0;

/// Six give them to 1e-9 down to this.
pub(crate) const SHORT_SERIES_LIMIT: f64 = -1.5;

/// In single precision, the short and the long series serve up to these |Z|.
pub(crate) const SINGLE_SERIES_LIMITS: [f32; 2] = [0.15, 5.0];

/// The most decades that modes may span and still be solved together.
pub(crate) const WIDEST_BLOCK: f64 = 8.0;

/// A segment of the grid in ln a.
pub(crate) struct Segment {
    pub(crate) until_ln_a: f64,
    pub(crate) steps: usize,
    /// k / aH from which the adiabatic invariant carries a mode.
    pub(crate) stop_ratio: f64,
}

const fn segment(until_ln_a: f64, steps: usize, stop_ratio: f64) -> Segment {
    Segment { until_ln_a, steps, stop_ratio }
}

/// The grid starts before the hottest allowed T_re.
pub(crate) const GRID_START_LN_A: f64 = -74.5;

pub(crate) const GRID: [Segment; 10] = [
    segment(-30.5, 176, 20.0),
    // The thermal table is rough around the QCD crossover, and that still stirs modes well inside the horizon.
    segment(-29.0, 7, 50.0),
    segment(-27.25, 16, 50.0),
    segment(-8.0, 77, 20.0),
    // With matter, conformal time grows half as fast.
    segment(-2.0, 12, 20.0),
    segment(-0.4, 6, 20.0),
    // With negative omega_Lambda, aH can reach zero just after today: the steps shrink toward it.
    segment(-0.15, 2, 20.0),
    segment(-0.04, 2, 20.0),
    segment(-0.008, 1, 20.0),
    segment(0.0, 1, 20.0),
];

// The diffsol method

/// zeta = ln(k / aH) at the start and at the end, as in the paper: ln 1e-3 and 5.
pub(crate) const ZETA_RANGE: [f64; 2] = [-6.907_755_278_982_137, 5.0];

pub(crate) const ODE_RELATIVE_TOLERANCE: f64 = 1e-8;
pub(crate) const ODE_ABSOLUTE_TOLERANCE: f64 = 1e-11;

/// The slowest era takes about ten thousand.
pub(crate) const ODE_MOST_STEPS: usize = 200_000;

// Neutrino damping

/// Above this the viscous tail, which falls as f^(-3/4), is under 1e-6 dex.
pub(crate) const HIGHEST_DAMPED_LOG10_F: f64 = -3.0;

/// A mode whose stress at entry is below this needs only the viscous integral.
pub(crate) const NEGLIGIBLE_STRESS: f64 = 3e-6;

/// A whole curve reads the damping off modes at these log10 f, which lie closer where matter takes over and where
/// the neutrinos decouple.
pub(crate) const DAMPING_NODES: [f64; 32] = [
    -18.8, -18.45, -18.15, -17.85, -17.55, -17.25, -16.95, -16.65, -16.3, -15.9, -15.35, -14.65, -13.85,
    -13.15, -12.65, -12.25, -11.95, -11.7, -11.47, -11.25, -11.05, -10.85, -10.65, -10.45, -10.25, -10.05,
    -9.85, -9.65, -9.45, -9.25, -9.05, -8.85,
];

/// It does so where that seems to miss ln Omega_GW by less than this, and for a tolerance of this many dex or more.
pub(crate) const DAMPING_NODE_TOLERANCE: f64 = 8e-4;
pub(crate) const LEAST_TOLERANCE_FOR_NODES: f64 = 1e-3;

/// They are solved again if Delta N_eff,GW moves by more than this, which moves the damping by 1e-5 dex.
pub(crate) const DAMPING_NODES_KEPT_WITHIN: f64 = 4e-4;

/// If the stress at a_re is above this, the damping rings near f_re, from this many decades below it.
pub(crate) const RINGING_STRESS: f64 = 2e-4;
pub(crate) const DAMPING_RINGS_FROM: f64 = 0.7;

/// Where it can, a curve and the integral for Delta N_eff,GW read the damping off a table.
/// These are its first log10 f, its step and its nodes,
pub(crate) const DAMPING_TABLE_NODES: (f64, f64, usize) = (-18.8, 0.143, 72);

/// and its steps and entries in ln(1 + kappa10) and in the extra radiation.
pub(crate) const DAMPING_TABLE_STEPS: [f64; 2] = [0.4, 0.75];
pub(crate) const DAMPING_TABLE_ENTRIES: [usize; 2] = [25, 9];

/// Above this log10 f the table serves any late universe with up to this Omega_m h^2.
pub(crate) const MATTER_DAMPS_BELOW: (f64, f64) = (-13.2, 0.25);

/// If the stress at a_re is above this, it serves only modes that lie this many decades below f_re.
pub(crate) const UNFELT_REHEATING_STRESS: f64 = 1e-5;
pub(crate) const FROZEN_DECADES: f64 = 1.5;

/// A term with less than this share of the integral is not worth solving with the stress.
pub(crate) const UNFELT_SHARE: f64 = 5e-6;

/// k / aH at which a damped mode starts.
pub(crate) const DAMPING_START_RATIO: f64 = 0.01;

/// Directions with mu > 0. They follow the kernel to a phase of about three times their number.
pub(crate) const DAMPING_DIRECTIONS: usize = 11;

/// The phases k eta over which the energy is averaged. At the end the memory has faded, as 1/x^3.
pub(crate) const DAMPING_WINDOW: [f64; 2] = [22.0, 30.0];

/// The longest step in ln a, in phase, and in phase once the memory has faded.
pub(crate) const DAMPING_LN_A_STEP: f64 = 0.12;
pub(crate) const DAMPING_PHASE_STEP: f64 = 0.25;
pub(crate) const DAMPING_LATE_PHASE_STEP: f64 = 0.6;

/// The viscous integral spans these e-folds before and after its peak, in this many Gauss panels.
pub(crate) const VISCOUS_E_FOLDS: [f64; 2] = [3.5, 2.3];
pub(crate) const VISCOUS_PANELS: usize = 3;

/// It is worked out at these log10 f, and again if Delta N_eff,GW moves by more than this, which moves it by 2e-6 dex.
pub(crate) const VISCOUS_NODES: [f64; 16] =
    [-10.0, -9.7, -9.4, -9.1, -8.8, -8.5, -8.2, -7.85, -7.5, -7.1, -6.6, -6.0, -5.3, -4.6, -3.8, -3.0];
pub(crate) const VISCOSITY_KEPT_WITHIN: f64 = 4e-3;

/// The damping reads R(a) off straight lines between this many rows to an e-fold.
pub(crate) const RADIATION_ROWS_AN_E_FOLD: f64 = 16.0;

// Backreaction

/// Changes of w closer than this in ln(aH) count as one, in the envelope and for the first frequencies.
pub(crate) const TRANSITION_SPACING: f64 = 0.6;

/// Modes below this k eta_0 are still near the horizon, and weigh less than the matter asymptote says.
pub(crate) const FIRST_OSCILLATION: f64 = 3.0;

/// The modes of the last e-folds below f_inf start near the horizon, and the spectrum curves up there.
pub(crate) const INFLATION_END_E_FOLDS: f64 = 1.5;

/// A potential's power has a square-root edge at f_inf, and curves far below it. These e-folds below f_inf are corners too.
pub(crate) const POTENTIAL_CORNERS: [f64; 6] = [0.003, 0.03, 0.15, 0.5, 6.0, 20.0];

/// Straight lines follow that edge at the default tolerance, with this many points in the last e-fold.
pub(crate) const POTENTIAL_EDGE_POINTS: f64 = 20.0;

/// How far a running tilt may take ln P from the envelope.
pub(crate) const ENVELOPE_SAG: f64 = 0.5;

/// Panels reach this much deeper in ln Omega_GW than the error asks, for the envelope's own error.
pub(crate) const ENVELOPE_MARGIN: f64 = 1.0;

/// The last pass changes Delta N_eff,GW by less than this, and a secant step then takes off most
/// of what is left. One unit of it moves the spectrum by about 0.15 dex.
pub(crate) const FIXED_POINT_TOLERANCE: f64 = 2e-4;

/// Less Delta N_eff,GW than this moves the spectrum by under 3e-9 dex, so the steps are kept as they are.
pub(crate) const UNSEEN_WAVES: f64 = 2e-8;

/// In a fit's search, less than this is taken from the envelope, which is right within a factor of a few.
pub(crate) const FAINT_WAVES: f64 = 1e-6;

/// The error allowed in the integral for Delta N_eff,GW: this much in absolute terms...
pub(crate) const INTEGRAL_ABSOLUTE_ERROR: f64 = 2e-5;

/// ...but in relative terms no finer than the modes are, and no coarser than this.
pub(crate) const INTEGRAL_RELATIVE_ERROR: [f64; 2] = [2e-5, 2e-4];

/// Eight Gauss points follow a break in the spectrum over this many e-folds of frequency,
pub(crate) const PANEL_WIDTH: f64 = 3.5;

/// a power law that grows by this many e-folds,
pub(crate) const PANEL_GROWTH: f64 = 9.0;

/// and an oscillation of this many radians.
pub(crate) const PANEL_PHASE: f64 = 13.0;

/// Two points are enough for this share of such a panel, and four for this.
pub(crate) const SHORT_PANEL_SHARES: [f64; 2] = [0.04, 0.2];

/// Unresolved, an oscillation leaves about this share of its amplitude in a panel's sum.
pub(crate) const UNRESOLVED_RINGING_SHARE: f64 = 1.0 / 3.0;

// Adaptive frequencies

pub(crate) const DEFAULT_TOLERANCE_DEX: f64 = 2e-3;
pub(crate) const DEFAULT_MAX_POINTS: usize = 256;

/// Errors are estimated from neighbouring points, so refinement aims at this share of the tolerance.
pub(crate) const TOLERANCE_SHARE: f64 = 0.7;

/// A primordial table gets the rest of the tolerance, and up to this share of the points.
pub(crate) const TABLE_TOLERANCE_SHARE: f64 = 1.0 - TOLERANCE_SHARE;
pub(crate) const MOST_TABLE_SHARE: f64 = 0.45;

/// The share of the points that the lowest, oscillating band keeps when they run short.
pub(crate) const LEAST_LOW_BAND_SHARE: f64 = 0.125;

/// The widest gap between points, in decades.
pub(crate) const WIDEST_GAP: f64 = 1.0;

/// The gap grows by this much per decade away from a feature, gently enough for splines.
pub(crate) const GAP_GROWTH: f64 = 0.3;

/// Each round of refinement about meets the tolerance, so more than three are rare.
pub(crate) const MOST_ROUNDS: usize = 10;

/// The estimate is rough when the error is large, so a gap is looked at again after this many parts.
pub(crate) const MOST_PARTS: f64 = 8.0;

/// When points run short, the error allowed grows by this factor until they suffice.
pub(crate) const TOLERANCE_BACK_OFF: f64 = 1.3;

/// The error over (divided difference * gap^order). For lines it is 2!/8. For a spline it is 4!/384
/// on a fine grid, and up to twice that on a coarse one.
pub(crate) const LINE_ERROR: f64 = 0.25;
pub(crate) const SPLINE_ERROR: f64 = 0.125;

/// The last gap is seen from one side only, and may hold curvature that has yet to show.
pub(crate) const LAST_GAP_CAUTION: f64 = 2.0;

// The first frequencies. Gaps are in decades, at the default tolerance.

/// T in GeV at which the electroweak, QCD and electron-positron steps of g(T) shape the modes most,
/// and the gap that each needs.
pub(crate) const THERMAL_GAPS: [(f64, f64); 3] = [(35.0, 0.22), (0.2, 0.12), (2.5e-4, 0.25)];

/// The gaps at matter equality, at the end of the stiff era, and at f_re or another change of w.
pub(crate) const EQUALITY_GAP: f64 = 0.09;
pub(crate) const KINATION_GAP: f64 = 0.12;
pub(crate) const REHEATING_GAP: f64 = 0.04;

/// A change of w that rings less than this has a wider gap.
pub(crate) const STRONG_RINGING: f64 = 0.4;

/// The gap where the spectrum curves most below f_inf, and how many decades below that is.
pub(crate) const INFLATION_END_GAP: f64 = 0.03;
pub(crate) const INFLATION_END_OFFSET: f64 = 0.1;

/// Refinement sees curvature only from the points around it, and nothing lies past f_max.
pub(crate) const LAST_GAP: f64 = 0.08;

/// Refinement underrates the curvature at a crest of the ringing, so the first points aim at this share
/// of the tolerance, and follow the ringing until it is under this other share.
pub(crate) const RINGING_SHARE: f64 = 0.6;
pub(crate) const RINGING_END_SHARE: f64 = 0.9;

/// The phase between points at which an oscillation is still seen for what it is, in radians.
pub(crate) const LARGEST_PHASE_STEP: f64 = 2.4;

/// A spline misses a sine by phi^4 / 384 of its amplitude when the phase step phi is small. This is
/// that divisor, less a margin for the overtones of a logarithm.
pub(crate) const FINE_SPLINE_DIVISOR: f64 = 300.0;

/// From 1 radian up to the largest step, the miss is closer to phi^5 over this.
pub(crate) const COARSE_SPLINE_DIVISOR: f64 = 320.0;

/// The lowest band's points are even in k to this power. Its amplitude falls as 1/k, so steps may
/// grow as k^(1/5); k^(1/4) leaves room for overtones.
pub(crate) const LOW_BAND_POWER: f64 = 0.75;

/// With under this share of the points that it needs, it takes this power, which favours the deep troughs.
pub(crate) const STARVED_LOW_BAND: (f64, f64) = (0.7, 0.3);

/// The first troughs are sharp. Steps start at 1 - `CROWDING` of their size, and recover over about
/// `CROWDED_POINTS`.
pub(crate) const CROWDING: f64 = 0.75;
pub(crate) const CROWDED_POINTS: f64 = 16.0;

/// The lowest band reaches at least this k / H0, and ends this many decades before the averaging is
/// complete, where the oscillation has faded to a hundredth.
pub(crate) const LEAST_LOW_BAND_RATIO: f64 = 4.0;
pub(crate) const FADED_DECADES: f64 = 0.01;

// Histories

/// e-folds between rows: five to an oscillation at the end of [`HISTORY_AVERAGING_ZETA`].
pub(crate) const HISTORY_STEP: f64 = 0.02;

/// zeta over which a mode's energy passes to its time average, and at whose end T(N) stops.
pub(crate) const HISTORY_AVERAGING_ZETA: [f64; 2] = [3.0, 4.0];
