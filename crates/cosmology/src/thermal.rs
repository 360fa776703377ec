//! The Standard Model's thermal history, from the table of Saikawa and Shirai 2020 (JCAP 08, 011).

use crate::{
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2, T0_GEV, neutrino_collision_rate},
    neutrino,
    spline::Spline,
};
use std::sync::LazyLock;

struct History {
    /// (1/3) ln(g_s0 / g_s) against ln T.
    ln_a_offset: Spline,
    /// (g_rho / 2)(g_s0 / g_s)^(4/3) against ln a.
    massless: Spline,
    /// F(y) - 1 against ln a.
    neutrino_excess: Spline,
    /// C N_nu / 3.
    one_neutrino: f64,
}

/// Rows of T in GeV, g_rho and g_s, the coldest first.
pub fn thermal_rows() -> Vec<[f64; 3]> {
    let numbers =
        |line: &str| line.split(',').filter_map(|cell| cell.trim().parse().ok()).collect::<Vec<f64>>();
    // Comments and the header hold no three numbers.
    include_str!("../data/thermal_ss2020.csv")
        .lines()
        .filter_map(|line| numbers(line).try_into().ok())
        .collect()
}

static HISTORY: LazyLock<History> = LazyLock::new(|| {
    let rows = thermal_rows();
    let [_, g_rho0, g_s0] = rows[0];
    let ln_t: Vec<f64> = rows.iter().map(|row| row[0].ln()).collect();
    let offset: Vec<f64> = rows.iter().map(|row| (g_s0 / row[2]).ln() / 3.0).collect();
    let ln_a: Vec<f64> = (0..rows.len()).rev().map(|i| T0_GEV.ln() - ln_t[i] + offset[i]).collect();
    let massless: Vec<f64> =
        (0..rows.len()).rev().map(|i| rows[i][1] / 2.0 * (4.0 * offset[i]).exp()).collect();
    let n_nu = (g_rho0 / 2.0 - 1.0) / NEUTRINO_OVER_PHOTON;
    History {
        ln_a_offset: Spline::smooth(&ln_t, &offset).indexed(),
        massless: Spline::smooth(&ln_a, &massless).indexed(),
        neutrino_excess: neutrino::excess_energy().indexed(),
        one_neutrino: NEUTRINO_OVER_PHOTON * n_nu / 3.0,
    }
});

/// Entropy is conserved: a(T) = (T0 / T)(g_s0 / g_s)^(1/3).
pub fn ln_a_at_temperature(t_gev: f64) -> f64 {
    let ln_t = t_gev.ln();
    T0_GEV.ln() - ln_t + HISTORY.ln_a_offset.at(ln_t).0
}

/// R(a), the radiation density over today's photons times a^4, and dR/dln a:
///
/// R = (g_rho / 2)(g_s0 / g_s)^(4/3) + (C N_nu / 3)(F(y) - 1)
pub fn radiation(ln_a: f64) -> (f64, f64) {
    let history = &*HISTORY;
    let (massless, excess) = (history.massless.at(ln_a), history.neutrino_excess.at(ln_a));
    (massless.0 + history.one_neutrino * excess.0, massless.1 + history.one_neutrino * excess.1)
}

/// The three standard neutrinos as massless particles: omega_gamma C N_nu, and their relaxation rate at a = 1.
pub fn free_streaming_neutrinos() -> (f64, f64) {
    (OMEGA_PHOTON_H2 * 3.0 * HISTORY.one_neutrino, neutrino_collision_rate())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_of_the_table_is_reproduced() {
        let (t_gev, g_rho, g_s) = (0.172_926, 34.7725, 32.0877);
        let ratio: f64 = 3.930_94 / g_s;
        let ln_a = ln_a_at_temperature(t_gev);
        assert!((ln_a.exp() / (T0_GEV / t_gev * ratio.cbrt()) - 1.0).abs() < 1e-12);
        assert!((radiation(ln_a).0 - g_rho / 2.0 * ratio.powf(4.0 / 3.0)).abs() < 1e-10);
    }

    #[test]
    fn the_standard_neutrino_count_is_recovered() {
        assert!((3.0 * HISTORY.one_neutrino / NEUTRINO_OVER_PHOTON - 3.045).abs() < 1e-3);
    }
}
