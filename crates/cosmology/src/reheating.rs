//! A tensor mode through matter-like reheating, in closed form: eq. 3 of docs/methods.md.
//!
//! With z = k eta = 2k / aH, the solutions are T = j1(z)/z and y1(z)/z. Their sum with T = 1 and
//! dT/dz = 0 at the end of inflation, z_i, is T = (S - z C) / z^3, where S + iC turns with z:
//!
//! S = (3 - z_i^2) sin(z - z_i) + 3 z_i cos(z - z_i),  C = dS/dz.

use crate::numerics::Real;

/// T and dT/dz at `z`, given the sine and cosine of `z - z_inf`. Digits cancel below z = 1e-3.
#[inline(always)]
pub fn matter_era_mode<T: Real>(z: T, z_inf: T, (sin, cos): (T, T)) -> (T, T) {
    let (p, q) = (z_inf * z_inf * -1.0 + 3.0, z_inf * 3.0);
    let (s, c) = (p * sin + q * cos, p * cos - q * sin);
    let z2 = z * z;
    let amplitude = (s - z * c) / (z2 * z);
    (amplitude, (s - amplitude * z * 3.0) / z2)
}

/// The time average of z^4 (T^2 + (dT/dz)^2) deep inside the horizon: S^2 + C^2.
#[inline(always)]
pub fn matter_era_energy<T: Real>(z_inf: T) -> T {
    let square = z_inf * z_inf;
    (square + 3.0) * square + 9.0
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(z: f64, z_inf: f64) -> (f64, f64) {
        matter_era_mode(z, z_inf, (z - z_inf).sin_cos())
    }

    #[test]
    fn the_mode_starts_frozen_and_obeys_its_equation() {
        let (start, slope) = at(0.7, 0.7);
        assert!((start - 1.0).abs() < 1e-14 && slope.abs() < 1e-14);
        // T'' + (4/z) T' + T = 0.
        let (z, (amplitude, slope)) = (3.0, at(3.0, 0.7));
        let (after, before) = (at(z + 1e-5, 0.7), at(z - 1e-5, 0.7));
        assert!(((after.0 - before.0) / 2e-5 - slope).abs() < 1e-9);
        assert!(((after.1 - before.1) / 2e-5 + 4.0 / z * slope + amplitude).abs() < 1e-9);
        let (amplitude, slope) = at(1e5, 0.7);
        assert!((1e20 * (amplitude * amplitude + slope * slope) / matter_era_energy(0.7) - 1.0).abs() < 1e-4);
    }
}
