//! The plasma: all the radiation together, as one perfect fluid.

use sagenet_cosmology::{
    constants::OMEGA_PHOTON_H2,
    internal::{Spline, radiation, smooth_step},
};
use std::sync::LazyLock;

/// A plasma at one time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plasma {
    /// a^4 rho, as a part of a^4 h^2.
    pub(crate) density: f64,
    /// a^4 (rho + p), and its derivative by ln a.
    pub(crate) enthalpy: f64,
    pub(crate) enthalpy_slope: f64,
}

/// d(4R - R')/dln a of the thermal table, under a Gaussian.
///
/// It holds the table's second derivative, which is noisy, and has two spikes above 5 GeV. Sound would scatter off those.
/// The Gaussian is wide there, and narrow in the QCD crossover, whose edges are real.
static SMOOTHED_SLOPE: LazyLock<Spline> = LazyLock::new(|| {
    const WIDTHS: [f64; 2] = [0.1, 0.025];
    const BETWEEN_LN_A: [f64; 2] = [-31.0, -29.5];
    const STEP: f64 = 0.02;
    let ln_a: Vec<f64> = (-2400..-250).map(|step| STEP * f64::from(step)).collect();
    let slopes: Vec<f64> = ln_a.iter().map(|&at| radiation(at).1).collect();
    let smoothed = |(middle, &at): (usize, &f64)| {
        let width = WIDTHS[0] + (WIDTHS[1] - WIDTHS[0]) * smooth_step(at, BETWEEN_LN_A);
        let reach = (5.0 * width / STEP) as isize;
        let term = |step: isize| {
            let (shift, slope) = (
                STEP * step as f64 / width,
                slopes[middle.saturating_add_signed(step).min(slopes.len() - 1)],
            );
            (4.0 - shift / width) * slope * (-0.5 * shift * shift).exp()
        };
        (-reach..=reach).map(term).sum::<f64>() * STEP / (width * std::f64::consts::TAU.sqrt())
    };
    Spline::smooth(&ln_a, &ln_a.iter().enumerate().map(smoothed).collect::<Vec<_>>())
});

impl Plasma {
    /// Radiation with w = 1/3.
    pub(crate) fn ideal(density: f64) -> Self {
        Self { density, enthalpy: 4.0 / 3.0 * density, enthalpy_slope: 0.0 }
    }

    /// The thermal bath at ln a, with this omega_gamma C dN of extra radiation.
    pub(crate) fn thermal(ln_a: f64, extra_radiation: f64) -> Self {
        let (density, slope) = radiation(ln_a);
        let ideal = Self::ideal(OMEGA_PHOTON_H2 * density + extra_radiation);
        Self {
            enthalpy: ideal.enthalpy - OMEGA_PHOTON_H2 * slope / 3.0,
            enthalpy_slope: OMEGA_PHOTON_H2 * SMOOTHED_SLOPE.at(ln_a).0 / 3.0,
            ..ideal
        }
    }

    /// c_s^2 = dp/drho.
    pub(crate) fn sound_speed2(self) -> f64 {
        (1.0 - self.enthalpy_slope / self.enthalpy) / 3.0
    }
}
