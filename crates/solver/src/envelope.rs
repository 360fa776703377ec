//! A broken power law that follows the spectrum within a factor of a few: eq. 12 of docs/methods.md.

use crate::{
    precision::{
        AVERAGING_LOG10_F, ENVELOPE_SAG, FIRST_OSCILLATION, INFLATION_END_E_FOLDS, POTENTIAL_CORNERS,
    },
    ringing::Transition,
};
use sagenet_cosmology::{
    Expansion, Parameter,
    constants::{ln_k_of, log10_f_of},
    internal::Internals,
};
use std::f64::consts::{LN_10, PI};

/// The envelope's corners from f_min to f_max, as ascending pairs of ln k and ln Omega_GW. Every row
/// of a primordial table is one, so no peak lies between two.
pub(crate) fn corners(expansion: &Expansion, transitions: &[Transition]) -> Vec<(f64, f64)> {
    let background = expansion.background();
    let ((radiation, matter), densities) = (background.late_densities(), background.densities());
    // ln(u'^2 + k^2 u^2) at k = 1, for modes that enter with matter, radiation and the stiff fluid.
    let matter = (0.75 * matter).ln() * 2.0;
    let radiation = radiation.ln();
    let stiff_slope = densities.stiff_dilution / (1.0 + 0.5 * densities.stiff_dilution);
    let stiff = (1.0 - 0.5 * stiff_slope) * densities.stiff.ln() + stiff_slope * (4.0 / PI).ln();
    let ln_k_least = (FIRST_OSCILLATION / background.conformal_age()).ln();

    // Before a_re the energy goes as (a k)^2, with the a at which the mode enters.
    let (ln_k_inf, ln_k_re) = (ln_k_of(background.log10_f_inf()), transitions[0].ln_k);
    let entry = |index: usize| {
        transitions.get(index).map_or([ln_k_inf, background.ln_a_inf()], |one| [one.ln_k, one.ln_a])
    };
    let earlier = |ln_k: f64| {
        let after = transitions.partition_point(|one| one.ln_k < ln_k);
        let Some(before) = after.checked_sub(1) else { return 0.0 };
        let ([k0, a0], [k1, a1]) = (entry(before), entry(after));
        let ln_a = a0 + (a1 - a0) * ((ln_k - k0) / (k1 - k0)).clamp(0.0, 1.0);
        2.0 * (ln_k - ln_k_re + ln_a - background.ln_a_standard())
    };
    let ln_scale = (24.0 * background.h0().powi(2)).ln();
    let ln_omega = |ln_k: f64| {
        let entered = ln_k.max(ln_k_least).min(ln_k_re);
        let energy =
            (matter - 2.0 * entered).max(radiation).max(stiff + stiff_slope * entered) + earlier(ln_k);
        expansion.log10_power(log10_f_of(ln_k)) * LN_10 + energy - ln_scale
    };

    let (least, most) = (ln_k_of(background.log10_f_min()), ln_k_of(background.log10_f_max()));
    let mut ln_k = vec![
        ln_k_of(AVERAGING_LOG10_F[1]),
        0.5 * (matter - radiation),
        (radiation - stiff) / stiff_slope,
        ln_k_inf - INFLATION_END_E_FOLDS,
    ];
    ln_k.extend(transitions.iter().map(|one| one.ln_k));
    ln_k.extend(
        background.inflation().iter().flat_map(|_| POTENTIAL_CORNERS).map(|e_folds| ln_k_inf - e_folds),
    );
    // A parabola leaves its chord by running * width^2 / 8.
    let chords = ((most - least)
        * (background.parameters()[Parameter::NtRun].abs() / (8.0 * ENVELOPE_SAG)).sqrt())
    .ceil();
    ln_k.extend((1..chords as usize).map(|chord| least + (most - least) * chord as f64 / chords));
    ln_k.extend(
        expansion.extensions().primordial.iter().flat_map(|table| table.log10_f()).map(|&row| ln_k_of(row)),
    );
    ln_k.retain(|&ln_k| least < ln_k && ln_k < most);
    ln_k.extend([least, most]);
    ln_k.sort_by(f64::total_cmp);
    ln_k.into_iter().map(|ln_k| (ln_k, ln_omega(ln_k))).collect()
}
