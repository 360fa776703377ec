//! Astrophysical backgrounds, as h^2 Omega.

use super::omega_of_psd;
use sagenet_cosmology::constants::YEAR_SECONDS;

/// Where the pulsars' band ends and the space band starts.
const SPACE_BAND_HZ: f64 = 1e-5;

pub(super) fn total(f: f64, years: f64) -> f64 {
    if f < SPACE_BAND_HZ {
        let supermassive_strain = 2.4e-15 * (f * YEAR_SECONDS).powf(-2.0 / 3.0);
        return omega_of_psd(f, supermassive_strain.powi(2) / f);
    }
    // More of the Galaxy's white dwarfs are resolved and removed as time goes on.
    let (fall, knee) = (10f64.powf(-2.7) * years.powf(-0.25), 10f64.powf(-2.47) * years.powf(-0.27));
    let galactic = 0.57e-44 * (-(f / fall).powf(1.8)).exp() * (1.0 + ((knee - f) / 0.31e-3).tanh());
    let extragalactic = 4.2e-47 * (-2.0 * (f / 0.05).powi(2)).exp();
    let stellar_mass = 0.9e-9 * 0.679f64.powi(2) * (f / 25.0).powf(2.0 / 3.0);
    2.0 * omega_of_psd(f, (galactic + extragalactic) * f.powf(-7.0 / 3.0)) + stellar_mass
}
