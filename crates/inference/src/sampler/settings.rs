//! Every setting of the sampler.

/// Draws of the prior. A mode that holds 1e-4 of it is still seen.
/// They are the first that are evaluated.
pub(crate) const PRIOR_DRAWS: usize = 32_768;

/// If few of those have a likelihood above zero, the prior is drawn up to this many times as often.
pub(super) const MOST_PRIOR_ROUNDS: usize = 32;
pub(super) const FEWEST_LIVE_DRAWS: usize = 200;

/// With more, the particles cannot fix even one covariance matrix.
pub(super) const MOST_DIMENSIONS: usize = 40;

pub(super) const PARTICLES: usize = 4096;

/// Each stage keeps this fraction of the particles effective, and the first one in this many of the prior's draws.
pub(super) const EFFECTIVE_FRACTION: f64 = 0.35;
pub(super) const FIRST_SHRINKING: f64 = 12.0;

/// A stage shrinks the volume by about e, so this many reach any width that a float can hold.
pub(super) const MOST_STAGES: usize = 300;

/// At each stage, sweeps go on until a particle has jumped this often on average, or for this many.
pub(super) const JUMPS_PER_STAGE: f64 = 0.6;
pub(super) const MOST_SWEEPS: usize = 8;

/// If a sweep moves less than this fraction of them, the mixture fits badly, and a sweep of local moves follows.
pub(super) const SELDOM_JUMPS: f64 = 0.2;

/// A local move is a component's own spread times a scale, which is log-uniform between these.
pub(super) const LOCAL_SCALES: [f64; 2] = [0.1, 1.0];

/// A mixture has a component for this many effective points per number that defines one, up to a limit.
pub(super) const POINTS_PER_COEFFICIENT: f64 = 2.5;
pub(super) const MOST_COMPONENTS: usize = 48;

/// An axis is flat if each of its quarters holds this much of the weight, and its correlations stay under this.
pub(super) const FLAT_QUARTERS: std::ops::Range<f64> = 0.14..0.36;
pub(super) const FLAT_CORRELATION: f64 = 0.17;

/// Rounds of expectation and maximisation after each splitting of components.
pub(super) const FITTING_ROUNDS: usize = 4;

/// A mixture is fitted to at most this many points, of which a thread takes this many at once.
pub(super) const MOST_FITTED: usize = 4096;
pub(super) const POINTS_AT_ONCE: usize = 256;

/// The components are drawn as Student's t with about this many degrees of freedom, so that weights stay bounded.
pub(super) const DEGREES_OF_FREEDOM: usize = 6;

/// Each stage leaves this many outliers. At most this many of them all climb to their peaks.
pub(super) const OUTLIERS_PER_STAGE: usize = 48;
pub(super) const CLIMBS: usize = 8;

/// So many early particles are kept, and one in this many of them is an outlier.
pub(super) const EARLY_PARTICLES: usize = 65_536;
pub(super) const EARLY_PER_OUTLIER: usize = 128;

/// The mixture misses a place where a draw would weigh this many times the mean.
pub(super) const MISSED_WEIGHT: f64 = 100.0;

/// Such a place is weighed with this many rounds of this many draws. With this share of the evidence or more, it gets
/// that share of the mixture, within these ends.
pub(super) const WEIGHING_ROUNDS: usize = 3;
pub(super) const WEIGHING_DRAWS: usize = 2048;
pub(super) const LEAST_LOST_SHARE: f64 = 0.005;
pub(super) const LOST_FRACTIONS: [f64; 2] = [0.05, 0.9];

/// The fraction of importance draws that come from the prior, and that a new mixture leaves to the one before.
pub(super) const PRIOR_FRACTION: f64 = 0.02;
pub(super) const EARLIER_FRACTION: f64 = 0.3;

/// Importance sampling looks at its weights after this many draws. If they are too uneven, the mixture is
/// adapted and it starts again, up to this many times.
pub(super) const PILOT_DRAWS: usize = 16_384;
pub(super) const MOST_ROUNDS: usize = 24;

/// A mixture that was adapted must pass over this many draws, so that luck does not pass for soundness.
pub(super) const DRAWS_AFTER_ADAPTATION: usize = 49_152;

/// A pilot may need this many draws for each effective sample, and this many more with each round. The last
/// round draws up to its own multiple of the samples asked for.
pub(super) const FIRST_ALLOWANCE: usize = 12;
pub(super) const ALLOWANCE_PER_ROUND: usize = 4;
pub(super) const LAST_ALLOWANCE: usize = 384;

/// The Pareto index of the weights' tail is estimated from this many. Above 0.5 their variance is infinite, and
/// above 0.7 no practical number of draws will do (Vehtari et al. 2024).
pub(super) const TAIL_WEIGHTS: usize = 100;
pub(super) const SOUND_TAIL: f64 = 0.45;
pub(super) const HOPELESS_TAIL: f64 = 0.7;

/// The first adaptation takes the particles on through these powers of L, and gives their mixtures this weight.
pub(super) const SHARPENING_POWERS: [f64; 8] = [1.3, 1.3, 1.6, 1.6, 2.0, 2.0, 1.6, 1.3];
pub(super) const SHARPENED_FRACTION: f64 = 0.4;

/// Later it is adapted with components that are fitted to this many effective points, and get this weight.
pub(super) const ADAPTATION_POINTS: f64 = 2000.0;
pub(super) const ADAPTATION_FRACTION: f64 = 0.3;
pub(super) const MOST_ADAPTED_COMPONENTS: usize = 192;

/// With fewer effective samples than this, the error of ln Z is itself too uncertain.
pub(super) const FEWEST_SAMPLES: usize = 1000;

/// How far importance sampling's ln Z may lie below that of the stages, and above it, beside the stated error.
/// Below, it has lost a mode. Above, the particles lagged behind a growing mode, which it has then made good.
pub(super) const LN_Z_AGREEMENT: [f64; 2] = [0.5, 1.5];

/// Progress is reported, and Ctrl-C is checked, after this many likelihoods.
pub(crate) const LARGEST_BATCH: usize = 4096;

pub(super) const DRAWS_PER_STREAM: usize = 128;

/// A chain has this many samples of equal weight for each effective one. With two, it keeps nine tenths of their worth.
pub(crate) const COPIES: usize = 2;

/// Past this many weighted draws, and past what the chain will hold, the light ones are thinned to save memory.
pub(super) const FEWEST_THINNED: usize = 200_000;
pub(super) const MOST_DRAWS_AT_ONCE: usize = 65_536;

/// The effective samples of a run, unless it is told otherwise.
pub(crate) const DEFAULT_SAMPLES: usize = 6000;
