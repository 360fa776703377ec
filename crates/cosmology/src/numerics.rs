//! Small numerical tools that the solver and the emulators share.

use std::ops::{Add, Div, Mul, Sub};

/// A number or a vector of numbers, so that one statement of a formula serves both.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
}

impl<T> Real for T where
    T: Copy
        + Add<Output = T>
        + Sub<Output = T>
        + Mul<Output = T>
        + Div<Output = T>
        + Add<f64, Output = T>
        + Mul<f64, Output = T>
{
}

/// Nodes and weights of the eight-point Gauss-Legendre rule on [0, 1].
pub const GAUSS_LEGENDRE: [(f64, f64); 8] = [
    (0.019_855_071_751_232, 0.050_614_268_145_188),
    (0.101_666_761_293_187, 0.111_190_517_226_687),
    (0.237_233_795_041_836, 0.156_853_322_938_944),
    (0.408_282_678_752_175, 0.181_341_891_689_181),
    (0.591_717_321_247_825, 0.181_341_891_689_181),
    (0.762_766_204_958_164, 0.156_853_322_938_944),
    (0.898_333_238_706_813, 0.111_190_517_226_687),
    (0.980_144_928_248_768, 0.050_614_268_145_188),
];

/// The four-point rule.
pub const GAUSS_LEGENDRE_4: [(f64, f64); 4] = [
    (0.069_431_844_202_974, 0.173_927_422_568_727),
    (0.330_009_478_207_572, 0.326_072_577_431_273),
    (0.669_990_521_792_428, 0.326_072_577_431_273),
    (0.930_568_155_797_026, 0.173_927_422_568_727),
];

/// The two-point rule.
pub const GAUSS_LEGENDRE_2: [(f64, f64); 2] = [(0.211_324_865_405_187, 0.5), (0.788_675_134_594_813, 0.5)];

/// Rises from 0 at `from` to 1 at `to`, flat to second order at both.
pub fn smooth_step(x: f64, [from, to]: [f64; 2]) -> f64 {
    let t = ((x - from) / (to - from)).clamp(0.0, 1.0);
    t * t * t * (10.0 + t * (6.0 * t - 15.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gauss_legendre_with_n_points_is_exact_below_degree_2n() {
        for rule in [&GAUSS_LEGENDRE[..], &GAUSS_LEGENDRE_4, &GAUSS_LEGENDRE_2] {
            for degree in 0..2 * rule.len() as i32 {
                let integral: f64 = rule.iter().map(|(x, weight)| weight * x.powi(degree)).sum();
                assert!((integral - 1.0 / f64::from(degree + 1)).abs() < 1e-14);
            }
        }
    }
}
