//! Interferometers in space.

use super::{omega_of_pairs, omega_of_psd};
use sagenet_cosmology::constants::SPEED_OF_LIGHT;
use std::f64::consts::{SQRT_2, TAU};

/// The channels A and E of a triangle, from the PSDs of its metrology and of its test masses' acceleration.
fn triangle(f: f64, arm_m: f64, metrology: f64, acceleration: f64) -> f64 {
    let x = TAU * f * arm_m / SPEED_OF_LIGHT;
    let (noise, response) =
        ((metrology + acceleration / (TAU * f).powi(4)) / (arm_m * arm_m), 0.15 / (1.0 + 0.6 * x * x));
    omega_of_psd(f, noise / response) / SQRT_2
}

/// After Robson, Cornish and Liu 2019.
fn like_lisa(f: f64, arm_m: f64, metrology_m: f64) -> f64 {
    let both_ends = 2.0 * (1.0 + (TAU * f * arm_m / SPEED_OF_LIGHT).cos().powi(2));
    let acceleration = 3e-15f64.powi(2) * (1.0 + (4e-4 / f).powi(2)) * (1.0 + (f / 8e-3).powi(4));
    triangle(f, arm_m, metrology_m.powi(2) * (1.0 + (2e-3 / f).powi(4)), both_ends * acceleration)
}

pub(super) fn lisa(f: f64) -> f64 {
    like_lisa(f, 2.5e9, 15e-12)
}

pub(super) fn taiji(f: f64) -> f64 {
    like_lisa(f, 3e9, 8e-12)
}

pub(super) fn tianqin(f: f64) -> f64 {
    triangle(f, 3f64.sqrt() * 1e8, 1e-12f64.powi(2), 4.0 * 1e-15f64.powi(2) * (1.0 + 1e-4 / f))
}

/// One pair with an overlap of 1, and the PSD of Yagi and Seto 2011.
pub(super) fn decigo(f: f64) -> f64 {
    let u = 1.0 + (f / 7.36).powi(2);
    omega_of_pairs(f, (7.05e-48 * u + (4.8e-51 / u + 5.33e-52) / f.powi(4)).powi(-2))
}

pub(super) fn bbo(f: f64) -> f64 {
    omega_of_pairs(f, (2.00e-49 * f * f + 4.58e-49 + 1.26e-51 / f.powi(4)).powi(-2))
}
