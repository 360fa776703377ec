//! The way from the end of inflation to today.

use crate::{
    dynamical_system::follow,
    modes::{Modes, averaged_share},
    precision::{HISTORY_AVERAGING_ZETA, HISTORY_STEP},
    quadrature::{Coverage, Rule},
};
use sagenet_cosmology::{
    Background, Expansion, NoSpectrum,
    constants::ln_k_of,
    internal::{delta_neff_of, smooth_step},
};

/// A point's evolution, as columns over [`ln_a`](Self::ln_a).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct History {
    /// The expansion history, with the backreaction in it.
    pub background: Background,
    /// The same with its tables.
    pub expansion: Expansion,
    /// N = ln a, from the end of inflation to 0 today. Both ends of reheating are among the rows.
    pub ln_a: Vec<f64>,
    /// sigma = 1 + w.
    pub sigma: Vec<f64>,
    /// log10(aH / 2 pi / Hz).
    pub log10_f_horizon: Vec<f64>,
    /// The waves' energy at that time times a^4, in neutrino species.
    pub delta_neff_gw: Vec<f64>,
    /// The modes that were asked for, in their order.
    pub modes: Vec<ModeHistory>,
}

/// One mode's evolution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ModeHistory {
    /// log10(f / Hz).
    pub log10_f: f64,
    /// T(N), for the first rows of the history. It ends at k / aH = e^4, where it starts to
    /// oscillate faster than the rows can show, and is empty outside f_min to f_max.
    pub transfer: Vec<f64>,
}

pub(crate) fn trace(modes: &mut dyn Modes, log10_f: &[f64]) -> Result<History, NoSpectrum> {
    let (background, expansion) = (*modes.background(), modes.expansion().clone());
    let rows = |from: f64, to: f64| {
        let count = ((to - from) / HISTORY_STEP).ceil() as usize;
        (0..count).map(move |row| from + (to - from) * row as f64 / count as f64)
    };
    let times = [background.ln_a_inf(), background.ln_a_reheating_begins(), background.ln_a_standard(), 0.0];
    let ln_a: Vec<f64> = times.windows(2).flat_map(|pair| rows(pair[0], pair[1])).chain([0.0]).collect();

    let summary = background.summary();
    let trace_mode = |&log10_f: &f64| {
        let mut transfer = Vec::new();
        if summary.covers(log10_f) {
            follow(&expansion, log10_f, HISTORY_AVERAGING_ZETA[1], &ln_a, |_, state| {
                transfer.push(state.amplitude())
            })?;
        }
        Ok(ModeHistory { log10_f, transfer })
    };
    Ok(History {
        background,
        sigma: ln_a.iter().map(|&ln_a| expansion.sigma(ln_a)).collect(),
        log10_f_horizon: ln_a.iter().map(|&ln_a| expansion.log10_f_horizon(ln_a)).collect(),
        delta_neff_gw: wave_energy(modes, &ln_a)?,
        modes: log10_f.iter().map(trace_mode).collect::<Result<_, NoSpectrum>>()?,
        ln_a,
        expansion,
    })
}

/// Delta N_eff,GW(N) = a^4 h^2 Int Omega_GW(N, f) dln f / (C omega_gamma).
fn wave_energy(modes: &mut dyn Modes, ln_a: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
    let (background, expansion) = (*modes.background(), modes.expansion().clone());
    let rule = Rule::new(&expansion, Coverage::Everything);
    // Omega_GW then, times this, is what it would be today had it redshifted as radiation.
    let redshift: Vec<f64> = ln_a
        .iter()
        .map(|&ln_a| ((ln_a + ln_k_of(expansion.log10_f_horizon(ln_a))).exp() / background.h0()).powi(2))
        .collect();
    let mut total = vec![0.0; ln_a.len()];
    let mut transfer = vec![0.0; ln_a.len()];
    for ((&log10_f, weight), log10_today) in
        rule.log10_f.iter().zip(&rule.weights).zip(modes.log10_transfer(&rule.log10_f)?)
    {
        let today = 10f64.powf(log10_today);
        let averages = averaged_share(log10_f) > 0.0;
        let last_zeta = if averages { HISTORY_AVERAGING_ZETA[1] } else { f64::INFINITY };
        transfer.fill(today);
        follow(&expansion, log10_f, last_zeta, ln_a, |row, state| {
            let averaged = if averages { smooth_step(state.zeta, HISTORY_AVERAGING_ZETA) } else { 0.0 };
            transfer[row] = averaged * today + (1.0 - averaged) * state.energy() / 24.0 * redshift[row];
        })?;
        let power = weight * 10f64.powf(expansion.log10_power(log10_f));
        total.iter_mut().zip(&transfer).for_each(|(total, transfer)| *total += power * transfer);
    }
    Ok(total.into_iter().map(|total| delta_neff_of(&background, total)).collect())
}
