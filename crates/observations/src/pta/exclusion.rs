//! Which spectra are too loud for the pulsars.
//!
//! They have seen a signal, so a quiet spectrum fits badly but is not excluded: binaries can make up the rest.
//! The waves with the best amplitude of circular binaries are therefore set against such binaries alone.

use crate::{Binaries, Pta, data_set::exclusion_of};
use sagenet_cosmology::{NoSpectrum, Parameter, Waves};
use std::f64::consts::LN_10;

/// The binaries that fit best without any other waves.
#[derive(Clone, Debug)]
pub(super) struct BinariesAlone {
    ln_likelihood: f64,
    /// Their rho^2 in each bin.
    rho2: Vec<f64>,
}

fn ln_likelihood_of(pta: &Pta, rho2: impl Iterator<Item = f64>) -> f64 {
    rho2.enumerate().map(|(bin, rho2)| pta.ln_density_at(bin, 0.5 * rho2.log10())).sum()
}

fn best_binaries(pta: &Pta) -> BinariesAlone {
    // log10 A from -18 to -12.
    let at = |step: u32| {
        let binaries =
            Binaries { log10_amplitude: -18.0 + 0.01 * f64::from(step), gamma: Binaries::CIRCULAR_GAMMA };
        let rho2: Vec<f64> = (0..pta.log10_f.len()).map(|bin| pta.ln_rho2_of(binaries, bin).exp()).collect();
        BinariesAlone { ln_likelihood: ln_likelihood_of(pta, rho2.iter().copied()), rho2 }
    };
    (1..=600).map(at).fold(at(0), |best, one| if one.ln_likelihood > best.ln_likelihood { one } else { best })
}

pub(super) fn exclusion(pta: &Pta, waves: &mut Waves<'_>) -> Result<f64, NoSpectrum> {
    // The binaries' power is tried in this many even steps, from none to what they have alone.
    const STEPS: u32 = 12;
    let alone = pta.binaries_alone.get_or_init(|| best_binaries(pta));
    let ln_h2 = 2.0 * (waves.parameters()[Parameter::H0] / 100.0).ln();
    let log10_omega = waves.sample(&pta.log10_f)?.log10_omega_gw;
    let rho2: Vec<f64> = log10_omega
        .iter()
        .zip(&pta.ln_per_omega)
        .map(|(value, unit)| (value * LN_10 + ln_h2 + unit).exp())
        .collect();
    let with_binaries = |step: u32| {
        let fraction = f64::from(step) / f64::from(STEPS);
        ln_likelihood_of(
            pta,
            rho2.iter().zip(&alone.rho2).map(|(waves, binaries)| waves + fraction * binaries),
        )
    };
    let best = (0..=STEPS).map(with_binaries).fold(f64::NEG_INFINITY, f64::max);
    Ok(exclusion_of(best - alone.ln_likelihood, 1))
}
