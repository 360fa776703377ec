//! Triangles in space, whose channels A and E are each correlated with themselves.
//!
//! With x = 2 pi f L / c, each channel has the strain PSD S = P_n / R, where
//! P_n = (metrology + acceleration / (2 pi f)^4) / L^2 and R = (3/20) / (1 + 0.6 x^2).

use super::omega_of_psd;
use sagenet_cosmology::constants::SPEED_OF_LIGHT;
use std::f64::consts::{SQRT_2, TAU};

#[derive(Debug)]
pub(super) struct Triangle {
    arm_m: f64,
    /// The PSD of the optical path in m^2/Hz, and of the test masses' acceleration in m^2/s^4/Hz, at f and x.
    metrology: fn(f64) -> f64,
    acceleration: fn(f64, f64) -> f64,
}

/// After Robson, Cornish and Liu 2019, as is the metrology of LISA and Taiji.
fn lisa_test_masses(f: f64, x: f64) -> f64 {
    let both_ends = 2.0 * (1.0 + x.cos().powi(2));
    both_ends * 3e-15f64.powi(2) * (1.0 + (4e-4 / f).powi(2)) * (1.0 + (f / 8e-3).powi(4))
}

pub(super) const LISA: Triangle = Triangle {
    arm_m: 2.5e9,
    metrology: |f| 15e-12f64.powi(2) * (1.0 + (2e-3 / f).powi(4)),
    acceleration: lisa_test_masses,
};

pub(super) const TAIJI: Triangle = Triangle {
    arm_m: 3e9,
    metrology: |f| 8e-12f64.powi(2) * (1.0 + (2e-3 / f).powi(4)),
    acceleration: lisa_test_masses,
};

/// Its arms are sqrt(3) 1e8 m long.
pub(super) const TIANQIN: Triangle = Triangle {
    arm_m: 1.732_050_807_568_877e8,
    metrology: |_| 1e-12f64.powi(2),
    acceleration: |f, _| 4.0 * 1e-15f64.powi(2) * (1.0 + 1e-4 / f),
};

impl Triangle {
    /// The metrology's and the test masses' noise in one channel, as h^2 Omega.
    pub(super) fn channel_noises(&self, f: f64) -> [f64; 2] {
        let x = TAU * f * self.arm_m / SPEED_OF_LIGHT;
        let response = 0.15 / (1.0 + 0.6 * x * x);
        [(self.metrology)(f), (self.acceleration)(f, x) / (TAU * f).powi(4)]
            .map(|psd| omega_of_psd(f, psd / (self.arm_m.powi(2) * response)))
    }

    /// Omega_n of the two channels together, when each also sees `background`.
    pub(super) fn noise(&self, f: f64, background: f64) -> f64 {
        let [metrology, test_masses] = self.channel_noises(f);
        (metrology + test_masses + background) / SQRT_2
    }
}
