//! Int Omega_GW dln f, by Gauss-Legendre panels placed only where the spectrum has weight.

use crate::{
    modes::Modes,
    precision::{
        AVERAGING_LOG10_F, INTEGRAL_ABSOLUTE_ERROR, INTEGRAL_RELATIVE_ERROR, PANEL_GROWTH, PANEL_PHASE,
        PANEL_WIDTH,
    },
    sampling::Ringing,
};
use sagenet_cosmology::{
    Background, NoSpectrum,
    backreaction::delta_neff_of,
    constants::{ln_k_of, log10_f_of},
    numerics::GAUSS_LEGENDRE,
};
use std::f64::consts::{LN_10, PI};

/// Ascending frequencies, and their weights in ln f.
#[derive(Default)]
pub(crate) struct Rule {
    pub(crate) log10_f: Vec<f64>,
    pub(crate) weights: Vec<f64>,
}

/// Which frequencies a rule covers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Coverage {
    /// Those that weigh today.
    Peak,
    /// All, since any may have weighed at some time.
    Everything,
}

pub(crate) fn omega_gw_total(modes: &mut dyn Modes) -> Result<f64, NoSpectrum> {
    let rule = Rule::new(modes.background(), Coverage::Peak);
    let values = modes.log10_omega_gw(&rule.log10_f)?;
    Ok(values
        .iter()
        .zip(&rule.weights)
        .map(|(log10_omega, weight)| weight * (log10_omega * LN_10).exp())
        .sum())
}

/// The corners of a broken power law that follows the spectrum within a factor of a few, as
/// ascending pairs of ln k and ln Omega_GW.
fn outline(background: &Background) -> Vec<(f64, f64)> {
    let (radiation, matter) = background.late_densities();
    // ln(u'^2 + k^2 u^2) at k = 1, for modes that enter with matter, radiation and the stiff fluid.
    let matter = (0.75 * matter).ln() * 2.0;
    let radiation = radiation.ln();
    let stiff = (4.0 / PI * background.densities().stiff.sqrt()).ln();
    let ln_k_re = background.ln_k_re();
    // Modes below this are still near the horizon, and weigh less than the matter asymptote says.
    let first_swing = (3.0 / background.conformal_age()).ln();
    let ln_scale = (24.0 * background.h0().powi(2)).ln();
    let ln_omega = |ln_k: f64| {
        let entered = ln_k.max(first_swing).min(ln_k_re);
        let energy =
            (matter - 2.0 * entered).max(radiation).max(stiff + entered) - 2.0 * (ln_k - entered).max(0.0);
        background.primordial().log10_at(log10_f_of(ln_k)) * LN_10 + energy - ln_scale
    };

    let (least, most) = (ln_k_of(background.log10_f_min()), ln_k_of(background.log10_f_max()));
    // The start-up factor bends the spectrum in the last e-fold below f_inf.
    let start_up = ln_k_of(background.log10_f_inf()) - 1.5;
    let bends =
        [ln_k_of(AVERAGING_LOG10_F[1]), 0.5 * (matter - radiation), radiation - stiff, ln_k_re, start_up];
    let mut corners = vec![least, most];
    corners.extend(bends.iter().filter(|&&ln_k| least < ln_k && ln_k < most));
    corners.sort_by(f64::total_cmp);
    corners.iter().map(|&ln_k| (ln_k, ln_omega(ln_k))).collect()
}

impl Rule {
    pub(crate) fn new(background: &Background, coverage: Coverage) -> Self {
        let corners = outline(background);
        let ln_peak = corners.iter().map(|corner| corner.1).fold(f64::NEG_INFINITY, f64::max);
        let [finest, coarsest] = INTEGRAL_RELATIVE_ERROR;
        let error =
            (INTEGRAL_ABSOLUTE_ERROR / delta_neff_of(background, ln_peak.exp())).clamp(finest, coarsest);
        // An e-fold to spare, for the outline's own error.
        let depth = if coverage == Coverage::Peak { 1.0 - error.ln() } else { f64::INFINITY };
        let (lowest, reheating) = (Ringing::of_today(background), Ringing::of_reheating(background));

        let mut rule = Self::default();
        for pair in corners.windows(2) {
            let [(left, ln_left), (right, ln_right)] = [pair[0], pair[1]];
            let slope = (ln_right - ln_left) / (right - left);
            // A long, level stretch adds up, so it is followed further down.
            let ln_floor = ln_peak - depth - (right - left).min(1.0 / slope.abs()).max(1.0).ln();
            if right <= left || ln_left.max(ln_right) < ln_floor {
                continue;
            }
            let crossing = left + (ln_floor - ln_left) / slope;
            let mut from = if ln_left < ln_floor { crossing } else { left };
            let to = if ln_right < ln_floor { crossing } else { right };
            let ringing = match log10_f_of(0.5 * (left + right)) {
                middle if middle < AVERAGING_LOG10_F[1] => Some(&lowest),
                middle if middle > background.log10_f_re() => Some(&reheating),
                _ => None,
            };
            let smooth_width = PANEL_WIDTH.min(PANEL_GROWTH / slope.abs());
            while to - from > 1e-9 {
                let mut width = smooth_width;
                if let Some(ringing) = ringing {
                    // Unresolved, an oscillation leaves about a third of its amplitude in a panel's sum.
                    let ln_share =
                        (ln_left - ln_peak + slope * (from - left) + slope.max(0.0) * width.min(to - from))
                            .min(0.0);
                    let ratio = ringing.ratio(log10_f_of(from));
                    if ln_share.exp() * ringing.amplitude(ratio) > 3.0 * error {
                        width = width.min((PANEL_PHASE / (ringing.phase_rate * ratio)).ln_1p());
                    }
                }
                // Even widths, so that no sliver is left at the end.
                width = (to - from) / ((to - from) / width).ceil();
                rule.log10_f.extend(GAUSS_LEGENDRE.map(|(node, _)| log10_f_of(from + node * width)));
                rule.weights.extend(GAUSS_LEGENDRE.map(|(_, weight)| weight * width));
                from += width;
            }
        }
        rule
    }
}
