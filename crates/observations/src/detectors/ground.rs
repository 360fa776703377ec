//! Interferometers on the ground.
//!
//! The PSDs are our fits, by `data/fit_noise.py`, to the design curves of the Einstein Telescope, Cosmic
//! Explorer and LIGO projects, as bilby, GWFish and pygwb carry them.

use sagenet_cosmology::constants::SPEED_OF_LIGHT;
use std::{f64::consts::TAU, sync::LazyLock};

/// log10 PSD as a Chebyshev series in log10 f, over a band in Hz.
pub(super) struct Fit {
    pub(super) band: [f64; 2],
    coefficients: &'static [f64],
}

pub(super) const ET_D: Fit = Fit {
    band: [1.0, 1e4],
    coefficients: &[
        -45.7142, -3.718, 4.1362, -2.0233, 1.4448, -0.9845, 0.4064, -0.0856, -0.0062, 0.082, -0.1738, 0.2612,
        -0.3053, 0.2725, -0.1768, 0.0845, -0.0174, -0.0231, 0.0362, -0.0093, -0.0325, 0.0665, -0.0816, 0.104,
        -0.1363, 0.1655, -0.1577, 0.1242, -0.0829, 0.0617, -0.0422, 0.0266,
    ],
};

pub(super) const CE_40: Fit = Fit {
    band: [5.0, 3e3],
    coefficients: &[
        -48.6345, -0.7232, 0.9689, -0.3969, 0.1925, -0.1282, -0.0441, 0.004, -0.0302, 0.0044, -0.0002,
        -0.0065,
    ],
};

pub(super) const CE_20: Fit = Fit {
    band: [5.0, 3e3],
    coefficients: &[
        -48.1194, -0.817, 1.0382, -0.289, 0.224, -0.0938, -0.0092, 0.0137, -0.0187, 0.0096, -0.0004, -0.0039,
    ],
};

pub(super) const A_PLUS: Fit = Fit {
    band: [10.0, 5e3],
    coefficients: &[
        -46.308, -0.7297, 1.3707, -0.3255, 0.1826, -0.1467, 0.0664, -0.0543, 0.0686, -0.0603, 0.0443,
        -0.0365, 0.0294, -0.0245, 0.02, -0.0174, 0.0129, -0.0106, 0.0066, -0.0052,
    ],
};

impl Fit {
    pub(super) fn psd(&self, f: f64) -> f64 {
        let x = 2.0 * (f / self.band[0]).ln() / (self.band[1] / self.band[0]).ln() - 1.0;
        // Clenshaw's recurrence.
        let [sum, before] = self
            .coefficients
            .iter()
            .rev()
            .fold([0.0; 2], |[last, before], term| [term + 2.0 * x * last - before, last]);
        10f64.powf(sum - x * before)
    }
}

type Vector = [f64; 3];

fn dot(left: Vector, right: Vector) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// A site's place on the WGS-84 ellipsoid, and D = (uu - vv)/2 of its arms. Angles are in degrees, and
/// the first arm's runs from east toward north.
fn site(latitude: f64, longitude: f64, height_m: f64, first_arm: f64) -> (Vector, [Vector; 3]) {
    const RADIUS_M: f64 = 6_378_137.0;
    const ECCENTRICITY2: f64 = 6.694_379_990_14e-3;
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
        (latitude.to_radians().sin_cos(), longitude.to_radians().sin_cos());
    let normal = RADIUS_M / (1.0 - ECCENTRICITY2 * sin_lat * sin_lat).sqrt();
    let from_axis = (normal + height_m) * cos_lat;
    let (east, north) = ([-sin_lon, cos_lon, 0.0], [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat]);
    let [u, v] = [first_arm, first_arm + 90.0]
        .map(f64::to_radians)
        .map(|angle| [0, 1, 2].map(|i| angle.cos() * east[i] + angle.sin() * north[i]));
    let place =
        [from_axis * cos_lon, from_axis * sin_lon, (normal * (1.0 - ECCENTRICITY2) + height_m) * sin_lat];
    (place, [0, 1, 2].map(|i| [0, 1, 2].map(|j| 0.5 * (u[i] * u[j] - v[i] * v[j]))))
}

/// The baseline in metres, and D1:D2, s.D1.D2.s and (s.D1.s)(s.D2.s), with s along it.
static BASELINE: LazyLock<(f64, Vector)> = LazyLock::new(|| {
    let (hanford, livingston) =
        (site(46.455_147, -119.407_657, 142.554, 125.9994), site(30.562_894, -90.774_240, -6.574, 197.7165));
    let apart = [0, 1, 2].map(|i| hanford.0[i] - livingston.0[i]);
    let length = dot(apart, apart).sqrt();
    let s = apart.map(|part| part / length);
    let [first, second] = [hanford.1, livingston.1].map(|tensor| tensor.map(|row| dot(row, s)));
    (
        length,
        [
            (0..3).map(|i| dot(hanford.1[i], livingston.1[i])).sum(),
            dot(first, second),
            dot(first, s) * dot(second, s),
        ],
    )
});

/// The overlap reduction function gamma(f) of Hanford and Livingston.
pub(super) fn overlap(f: f64) -> f64 {
    // Below this the closed forms lose their digits, and gamma is level to 1e-4.
    const LEAST_Z: f64 = 0.01;
    let z = (TAU * f * BASELINE.0 / SPEED_OF_LIGHT).max(LEAST_Z);
    let j0 = z.sin() / z;
    let j1_over_z = (j0 - z.cos()) / (z * z);
    let bessels = [j0, j1_over_z, (3.0 * j1_over_z - j0) / (z * z)];
    dot(
        [[5.0, -10.0, 5.0], [-10.0, 40.0, -50.0], [2.5, -25.0, 87.5]].map(|row| dot(row, bessels)),
        BASELINE.1,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hanford_and_livingston_overlap_as_published() {
        assert!((overlap(0.0) + 0.891).abs() < 1e-3 && (overlap(10.0) + 0.8506).abs() < 4e-4);
        assert!(overlap(64.3) < 0.0 && overlap(64.5) > 0.0);
    }
}
