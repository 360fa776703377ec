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

/// The window reaches this far in ln kR, in the steps of the widest lattice.
const WINDOW: [i32; 2] = [-14, 8];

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

/// sigma^2 over the power's height, where 1/R is at this point of its lattice.
fn variance(power: &Lattice, point: i32) -> f64 {
    let skipped = point + (WINDOW[0] << power.level.0) - power.span.start;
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
fn ln_integrand(place: f64, nu2: f64, piece: &mut usize) -> f64 {
    let (nu, z) = (nu2.sqrt(), 1.0 / (1.0 + nu2.sqrt()));
    place - 0.5 * nu2 + EXPONENT * (z / nu).ln() + z.ln() + COLLAPSE.near(piece, z)
}

/// log10 of the black holes' share of the dark matter, for a power of this height.
pub(crate) fn log10_f_pbh(power: &Lattice, height: f64) -> f64 {
    // Scales this far below the highest in the integrand's logarithm are left out.
    const DEPTH: f64 = 14.0;
    // The rest get at least this many steps.
    const STEPS_AT_THE_PEAK: f64 = 20.0;
    let (level, mut piece) = (power.level, 0);
    let stride = (level.per_step() / 2).max(1);
    let (first, end) = (power.span.start - (WINDOW[1] << level.0), power.span.end - (WINDOW[0] << level.0));
    let points = (first & -stride..end).step_by(stride as usize);
    let variances: Vec<f64> =
        points.map(|point| (height * variance(power, point) / THRESHOLD.powi(2)).max(1e-300)).collect();
    let step = level.spacing() * f64::from(stride);
    let place = |index: usize| level.spacing() * f64::from(first & -stride) + step * index as f64;
    let rough: Vec<f64> =
        variances.iter().enumerate().map(|(index, variance)| place(index) - 0.5 / variance).collect();
    let top = (0..rough.len()).fold(0, |top, index| if rough[index] > rough[top] { index } else { top });
    let counts = |index: &usize| rough[*index].max(rough[index + 1]) >= rough[top] - DEPTH;
    let counted: Vec<usize> = (3..rough.len().saturating_sub(4)).filter(counts).collect();

    let parts = ((STEPS_AT_THE_PEAK / counted.len().max(1) as f64).ceil() as usize).clamp(1, 32);
    let (highest, mut sum) = (ln_integrand(place(top), 1.0 / variances[top], &mut piece), 0.0);
    for share in (0..parts).map(|part| part as f64 / parts as f64) {
        let weights = crate::lagrange::weights::<8>(3.0 + share);
        for &index in &counted {
            let variance: f64 =
                weights.iter().zip(&variances[index - 3..]).map(|(weight, one)| weight * one).sum();
            let ln_value = ln_integrand(place(index) + step * share, 1.0 / variance.max(1e-300), &mut piece);
            sum += (ln_value - highest).min(600.0).exp();
        }
    }
    let unit = FACTOR * THRESHOLD.powf(EXPONENT) * LOWEST_HZ / HZ_PER_INVERSE_MPC / TAU.sqrt();
    LOG10_E * (highest + (unit * sum * step / parts as f64).ln())
}
