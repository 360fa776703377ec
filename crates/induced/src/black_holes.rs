//! The black holes that a scalar power makes: Press and Schechter's recipe with critical collapse, eq. 31 of docs/methods.md.

use crate::{history::LOWEST_HZ, lattice::Lattice, level::Level};
use sagenet_cosmology::{
    constants::HZ_PER_INVERSE_MPC,
    internal::{GAUSS_LEGENDRE, Spline},
};
use std::{
    f64::consts::{LOG10_E, TAU},
    sync::{LazyLock, OnceLock},
};

/// The threshold of the compaction, and the exponent of critical collapse.
const THRESHOLD: f64 = 0.28;
const EXPONENT: f64 = 0.36;

/// (2 / Omega_cdm) K / k_eq, with k_eq in 1/Mpc.
const FACTOR: f64 = 2.0 / 0.26 * 10.0 / 0.01016;

/// The variance is worked out at this step in ln R, and its window reaches this far in ln kR, in steps.
const STEP: f64 = 0.125;
const WINDOW: [i32; 2] = [-28, 16];

/// ln((1 + nu)^(1 + gamma) Int_0^inf t^gamma exp(-nu t - t^2/2) dt) against 1 / (1 + nu).
static COLLAPSE: LazyLock<Spline> = LazyLock::new(|| {
    const CELLS: u32 = 16;
    const LAST_ROOT: f64 = 2.5;
    let integral = |z: f64| {
        // With t = z y^4, which smooths the start.
        let integrand = |y: f64| {
            4.0 * y.powf(4.0 * EXPONENT + 3.0)
                * (-(1.0 - z) * y.powi(4) - 0.5 * (z * y.powi(4)).powi(2)).exp()
        };
        let width = LAST_ROOT / f64::from(CELLS);
        let cell = |cell: u32| {
            GAUSS_LEGENDRE.map(|(at, weight)| width * weight * integrand(width * (f64::from(cell) + at)))
        };
        (0..CELLS).flat_map(cell).sum::<f64>().ln()
    };
    let z: Vec<f64> = (0..=32).map(|step| f64::from(step) / 32.0).collect();
    Spline::smooth(&z, &z.iter().copied().map(integral).collect::<Vec<_>>())
});

/// (16/81) (kR)^4 exp(-(kR)^2 / 2) dln k on a lattice, across the window.
fn window(level: Level) -> &'static [f64] {
    static ALL: [OnceLock<Vec<f64>>; Level::COUNT] = [const { OnceLock::new() }; Level::COUNT];
    ALL[level.0].get_or_init(|| {
        let squares = (WINDOW[0] << level.0..WINDOW[1] << level.0)
            .map(|point| (2.0 * level.spacing() * f64::from(point)).exp());
        squares
            .map(|square| 16.0 / 81.0 * level.spacing() * square * square * (-0.5 * square).exp())
            .collect()
    })
}

/// sigma^2 over the power's height, where 1/R is at this step.
fn variance(power: &Lattice, step: i32) -> f64 {
    let skipped = ((step + WINDOW[0]) << power.level.0) - power.span.start;
    let values = power.values.get(skipped.max(0) as usize..).unwrap_or_default();
    let window = window(power.level).get((-skipped).max(0) as usize..).unwrap_or_default();
    let count = values.len().min(window.len());
    let ((values, rest), (window, last)) =
        (values[..count].as_chunks::<4>(), window[..count].as_chunks::<4>());
    let sums = values.iter().zip(window).fold([0.0; 4], |sums, (values, window)| {
        std::array::from_fn(|lane| sums[lane] + values[lane] * window[lane])
    });
    sums.iter().sum::<f64>() + rest.iter().zip(last).map(|(value, weight)| value * weight).sum::<f64>()
}

/// ln of the integrand over ln R, without constant factors, where 1/R is at this place and nu is the threshold over sigma.
fn ln_integrand(place: f64, nu2: f64) -> f64 {
    let (nu, z) = (nu2.sqrt(), 1.0 / (1.0 + nu2.sqrt()));
    place - 0.5 * nu2 + EXPONENT * (z / nu).ln() + z.ln() + COLLAPSE.at(z).0
}

/// log10 of the black holes' share of the dark matter, for a power of this height.
pub(crate) fn log10_f_pbh(power: &Lattice, height: f64) -> f64 {
    // Scales this far below the highest in the integrand's logarithm are left out.
    const DEPTH: f64 = 14.0;
    let steps =
        (power.span.start >> power.level.0) - WINDOW[1]..(power.span.end >> power.level.0) - WINDOW[0];
    let places: Vec<f64> = steps.clone().map(|step| STEP * f64::from(step)).collect();
    let nu2: Vec<f64> =
        steps.map(|step| THRESHOLD * THRESHOLD / (height * variance(power, step)).max(1e-300)).collect();
    let rough = |index: &usize| places[*index] - 0.5 * nu2[*index];
    let Some(top) = (0..places.len()).max_by(|left, right| rough(left).total_cmp(&rough(right))) else {
        return f64::NEG_INFINITY;
    };
    // A peak of the integrand has a width of at least 0.5 / nu in ln R, so it may need finer steps.
    let parts = ((0.4 * nu2[top].sqrt()).ceil() as usize).min(32);
    let counts = |index: usize| {
        index >= 3
            && index + 4 < places.len()
            && rough(&index).max(rough(&(index + 1))) >= rough(&top) - DEPTH
    };
    let (highest, mut sum) = (ln_integrand(places[top], nu2[top]), 0.0);
    for part in 0..parts {
        let share = part as f64 / parts as f64;
        let weights = crate::lagrange::weights::<8>(3.0 + share);
        for index in (0..places.len()).filter(|&index| counts(index)) {
            let inverse: f64 = weights.iter().zip(&nu2[index - 3..]).map(|(weight, nu2)| weight / nu2).sum();
            sum += (ln_integrand(places[index] + STEP * share, 1.0 / inverse.max(1e-300)) - highest)
                .min(600.0)
                .exp();
        }
    }
    let unit = FACTOR * THRESHOLD.powf(EXPONENT) * LOWEST_HZ / HZ_PER_INVERSE_MPC / TAU.sqrt();
    LOG10_E * (highest + (unit * sum * STEP / parts as f64).ln())
}
