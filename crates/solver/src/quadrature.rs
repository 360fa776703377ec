//! Int Omega_GW dln f, by Gauss-Legendre panels placed only where the spectrum has weight.

use crate::{
    envelope,
    modes::Modes,
    precision::{
        AVERAGING_LOG10_F, ENVELOPE_MARGIN, FAINT_WAVES, INTEGRAL_ABSOLUTE_ERROR, INTEGRAL_RELATIVE_ERROR,
        PANEL_GROWTH, PANEL_PHASE, PANEL_WIDTH, SHORT_PANEL_SHARES, UNRESOLVED_RINGING_SHARE,
    },
    ringing::{self, Ringing},
};
use sagenet_cosmology::{
    Expansion, NoSpectrum, Parameter,
    constants::log10_f_of,
    internal::{GAUSS_LEGENDRE, GAUSS_LEGENDRE_2, GAUSS_LEGENDRE_4, delta_neff_of},
};
use std::f64::consts::LN_10;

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
    if let Some(faint) = faint_total(modes.expansion()) {
        return Ok(faint);
    }
    let rule = Rule::new(modes.expansion(), Coverage::Peak);
    Ok(modes.terms(&rule)?.iter().sum())
}

/// The envelope's integral, for a point that may be rough and whose waves weigh next to nothing.
fn faint_total(expansion: &Expansion) -> Option<f64> {
    let corners = expansion
        .extensions()
        .may_be_rough
        .then(|| envelope::corners(expansion, &ringing::transitions(expansion)))?;
    let ln_peak = corners.iter().map(|corner| corner.1).fold(f64::NEG_INFINITY, f64::max);
    Some(ln_total(&corners, ln_peak).exp())
        .filter(|&total| delta_neff_of(expansion.background(), total) < FAINT_WAVES)
}

/// ln Int Omega_GW dln f of the envelope, within a factor of two.
fn ln_total(corners: &[(f64, f64)], ln_peak: f64) -> f64 {
    let share = |pair: &[(f64, f64)]| {
        let [(left, ln_left), (right, ln_right)] = [pair[0], pair[1]];
        (ln_left.max(ln_right) - ln_peak).exp() * (right - left) / (ln_right - ln_left).abs().max(1.0)
    };
    ln_peak + corners.windows(2).map(share).sum::<f64>().ln()
}

impl Rule {
    pub(crate) fn new(expansion: &Expansion, coverage: Coverage) -> Self {
        let (background, transitions) = (expansion.background(), ringing::transitions(expansion));
        let corners = envelope::corners(expansion, &transitions);
        let mut ln_peak = corners.iter().map(|corner| corner.1).fold(f64::NEG_INFINITY, f64::max);
        // With more corners than the paper's eras give, the highest may be a spike that weighs
        // nothing, and many short pieces may add up.
        let is_intricate = transitions.len() > 1
            || expansion.extensions().primordial.is_some()
            || background.inflation().is_some()
            || background.parameters()[Parameter::NtRun] != 0.0;
        if is_intricate {
            ln_peak = ln_peak.min(ln_total(&corners, ln_peak));
        }
        let [finest, coarsest] = INTEGRAL_RELATIVE_ERROR;
        let error =
            (INTEGRAL_ABSOLUTE_ERROR / delta_neff_of(background, ln_peak.exp())).clamp(finest, coarsest);
        let depth = if coverage == Coverage::Peak { ENVELOPE_MARGIN - error.ln() } else { f64::INFINITY };
        let (today, whole) = (Ringing::of_today(background), corners[corners.len() - 1].0 - corners[0].0);

        let mut rule = Self::default();
        for pair in corners.windows(2) {
            let [(left, ln_left), (right, ln_right)] = [pair[0], pair[1]];
            let slope = (ln_right - ln_left) / (right - left);
            // A long, level piece adds up, so it is followed further down.
            let length = if is_intricate { whole } else { (right - left).min(1.0 / slope.abs()) };
            let ln_floor = ln_peak - depth - length.max(1.0).ln();
            if right <= left || ln_left.max(ln_right) < ln_floor {
                continue;
            }
            let crossing = left + (ln_floor - ln_left) / slope;
            let mut from = if ln_left < ln_floor { crossing } else { left };
            let to = if ln_right < ln_floor { crossing } else { right };
            let middle = 0.5 * (left + right);
            let passed = &transitions[..transitions.partition_point(|one| one.ln_k < middle)];
            let ringings = (passed.iter().map(|one| &one.ringing))
                .chain((log10_f_of(middle) < AVERAGING_LOG10_F[1]).then_some(&today));
            let smooth_width = PANEL_WIDTH.min(PANEL_GROWTH / slope.abs());
            while from < to {
                let ln_share =
                    ln_left - ln_peak + slope * (from - left) + slope.max(0.0) * smooth_width.min(to - from);
                let negligible = error / (UNRESOLVED_RINGING_SHARE * ln_share.min(0.0).exp());
                let widest = ringings.clone().fold(smooth_width, |widest, ringing| {
                    let ratio = ringing.ratio(log10_f_of(from));
                    let shows = ringing.amplitude(ratio) > negligible;
                    if shows {
                        widest.min((PANEL_PHASE / (ringing.phase_rate * ratio)).ln_1p())
                    } else {
                        widest
                    }
                });
                // Even widths, so that no sliver is left at the end.
                let panels = ((to - from) / widest).ceil();
                let next = from + (to - from) / panels;
                let end = if panels > 1.0 && next > from { next } else { to };
                rule.add_panel([from, end], (end - from) / widest);
                from = end;
            }
        }
        rule
    }

    /// The terms of its sum, from log10 Omega_GW at its frequencies.
    pub(crate) fn weighted(&self, mut values: Vec<f64>) -> Vec<f64> {
        values
            .iter_mut()
            .zip(&self.weights)
            .for_each(|(value, weight)| *value = weight * (*value * LN_10).exp());
        values
    }

    /// Adds a panel in ln k that is this share of the widest that eight points could span.
    fn add_panel(&mut self, [from, to]: [f64; 2], share: f64) {
        let nodes: &[(f64, f64)] = match SHORT_PANEL_SHARES {
            [two, _] if share < two => &GAUSS_LEGENDRE_2,
            [_, four] if share < four => &GAUSS_LEGENDRE_4,
            _ => &GAUSS_LEGENDRE,
        };
        self.log10_f.extend(nodes.iter().map(|(node, _)| log10_f_of(from + node * (to - from))));
        self.weights.extend(nodes.iter().map(|(_, weight)| weight * (to - from)));
    }
}
