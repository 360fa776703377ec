//! Physical constants (CODATA 2018), the model's conventions, and the detectors' bands.

use std::f64::consts::{LN_10, PI, TAU};

/// c, in m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
const HBAR: f64 = 6.626_070_15e-34 / TAU;
const BOLTZMANN: f64 = 1.380_649e-23;
const NEWTON: f64 = 6.674_30e-11;
const GEV_IN_JOULE: f64 = 1.602_176_634e-10;
const MPC_IN_METRE: f64 = 3.085_677_581_491_367e22;
const FERMI_PER_GEV2: f64 = 1.166_378_7e-5;
const T0_KELVIN: f64 = 2.7255;

pub(crate) const KELVIN_IN_GEV: f64 = BOLTZMANN / GEV_IN_JOULE;
pub(crate) const T0_GEV: f64 = T0_KELVIN * KELVIN_IN_GEV;

/// 100 km/s/Mpc in 1/s: the unit of `h`, of aH and of the wavenumber k.
pub const H100_PER_SECOND: f64 = 1e5 / MPC_IN_METRE;

/// f = c k / 2 pi for k = 1/Mpc.
pub const HZ_PER_INVERSE_MPC: f64 = SPEED_OF_LIGHT / MPC_IN_METRE / TAU;

/// The frequency of the pivot scale, k = 0.05/Mpc.
pub const F_PIVOT_HZ: f64 = 0.05 * HZ_PER_INVERSE_MPC;

/// A Julian year.
pub const YEAR_SECONDS: f64 = 365.25 * 86_400.0;

/// C = (7/8)(4/11)^(4/3): the density of one massless neutrino species over the photons'.
pub const NEUTRINO_OVER_PHOTON: f64 = 0.227_107_317_660_238_98;

/// omega_gamma = Omega_gamma h^2, from T0 = 2.7255 K.
pub const OMEGA_PHOTON_H2: f64 = {
    let wavenumber = BOLTZMANN * T0_KELVIN / (HBAR * SPEED_OF_LIGHT);
    let energy_density = PI * PI / 15.0 * BOLTZMANN * T0_KELVIN * wavenumber * wavenumber * wavenumber;
    let critical_density = 3.0 * H100_PER_SECOND * H100_PER_SECOND / (8.0 * PI * NEWTON);
    energy_density / (SPEED_OF_LIGHT * SPEED_OF_LIGHT) / critical_density
};

/// A point is rejected when `DN_eff` + Delta N_eff,GW exceeds this.
pub const DELTA_NEFF_LIMIT: f64 = 5.0;

/// The 14 lowest NANOGrav 15 yr bins are 1 to 14 times this frequency.
pub const PTA_BIN_HZ: f64 = 1.9768e-9;

/// The first and 14th NANOGrav 15 yr bins.
pub const PTA_BAND_HZ: [f64; 2] = [PTA_BIN_HZ, 14.0 * PTA_BIN_HZ];

/// The band of the LIGO-Virgo-KAGRA O3 search.
pub const LIGO_BAND_HZ: [f64; 2] = [20.0, 1726.0];

/// ln k = ln(f/Hz) + this, for k = 2 pi f / H100.
const LN_K_AT_ONE_HZ: f64 = 42.108_594_917_985_13;

/// ln k of a frequency, with k = 2 pi f in units of [`H100_PER_SECOND`].
pub const fn ln_k_of(log10_f: f64) -> f64 {
    log10_f * LN_10 + LN_K_AT_ONE_HZ
}

/// The inverse of [`ln_k_of`].
pub const fn log10_f_of(ln_k: f64) -> f64 {
    (ln_k - LN_K_AT_ONE_HZ) * (1.0 / LN_10)
}

/// The reduced Planck mass.
pub(crate) const PLANCK_MASS_GEV: f64 = 2.435_323e18;

/// The reduced Planck mass as a rate, in units of [`H100_PER_SECOND`].
pub(crate) fn planck_rate() -> f64 {
    (SPEED_OF_LIGHT.powi(5) / (8.0 * PI * NEWTON * HBAR)).sqrt() / H100_PER_SECOND
}

/// The neutrinos' relaxation rate Gamma = G_F^2 T_nu^5 at a = 1, in units of [`H100_PER_SECOND`].
pub(crate) fn neutrino_collision_rate() -> f64 {
    let temperature = (4.0f64 / 11.0).cbrt() * T0_GEV;
    FERMI_PER_GEV2.powi(2) * temperature.powi(5) * GEV_IN_JOULE / HBAR / H100_PER_SECOND
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn written_out_constants_equal_their_formulas() {
        assert!((NEUTRINO_OVER_PHOTON - 0.875 * (4.0f64 / 11.0).powf(4.0 / 3.0)).abs() < 1e-15);
        assert!((LN_K_AT_ONE_HZ - (TAU / H100_PER_SECOND).ln()).abs() < 1e-13);
    }

    #[test]
    fn derived_constants_match_published_values() {
        assert!((OMEGA_PHOTON_H2 / 2.473e-5 - 1.0).abs() < 1e-4);
        assert!((planck_rate() * H100_PER_SECOND * HBAR / GEV_IN_JOULE / PLANCK_MASS_GEV - 1.0).abs() < 1e-6);
    }
}
