//! Modes that are near or inside the horizon when reheating ends, on fixed x = f / f_re.
//!
//! Reheating has a closed form, which gives T and v = dT/d(k eta) at a_re, ringing and all, for any
//! `DN_re`. What follows is linear and conserves phase-space area, so the energy today is (eq. 17 of docs/methods.md)
//!
//! ```text
//! (u'^2 + k^2 u^2) / (a_re k)^2 = S (T + b v)^2 + v^2 / S
//! ```
//!
//! S(x) and b(x) are smooth, and depend only on the expansion just after a_re. The network gives
//! their departures from S = 1 + (1 - s)/x^2 + (4/pi) sqrt(s)/x and b = x / (1 + x^2), where s is the
//! stiff fluid's share at a_re. Above the last node the ringing has died, and no network is needed.

use super::{Curve, OUTPUTS, Outputs, Transfer, with_start};
use sagenet_cosmology::{
    Background, NoSpectrum, Parameter,
    constants::OMEGA_PHOTON_H2,
    internal::{Internals, Real, matter_era_energy, matter_era_mode, radiation, smooth_step},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, exp, ln, load_padded, sin_cos},
    f64x8,
    prelude::*,
    single::load_widened,
};
use std::{
    f64::consts::{FRAC_PI_4, LN_10, LOG10_E},
    sync::LazyLock,
};

/// The network gives two numbers a node.
const NODE_COUNT: usize = OUTPUTS / 2;

/// Below this x, reheating moves the spectrum by under 3e-4 dex.
const LOG10_X_START: f64 = -1.75;

/// x over which the ringing is faded out. It is at most 2e-3 dex there.
const FADING: [f64; 2] = [13.0, 17.5];

/// R(a) is tabulated from this ln a to today, at this many steps to an e-fold.
const TABLE: (f64, f64) = (-75.0, 16.0);

/// The network sees the expansion this many table steps after a_re.
const LOOK_AHEAD: [usize; 16] = [1, 2, 4, 6, 8, 11, 14, 18, 23, 29, 36, 44, 52, 60, 68, 78];

pub(super) const INPUTS: usize = LOOK_AHEAD.len() + 5;

struct Tables {
    x: [f64; NODE_COUNT],
    log10_x: [f64; NODE_COUNT],
    inverse_x2: [f64; NODE_COUNT],
    /// The share of the ringing that is kept.
    ringing: [f64; NODE_COUNT],
    /// b in closed form, and what one dex of the network's output adds to it.
    b: [[f64; NODE_COUNT]; 2],
    radiation: Vec<f64>,
    /// a / a_re at each of [`LOOK_AHEAD`].
    growth: [f64; LOOK_AHEAD.len()],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    // Gaps close from a quarter of a decade to a twentieth at the peak, then hold nearly four to a period.
    let mut next = 10f64.powf(LOG10_X_START);
    let x = std::array::from_fn(|_| {
        let node = next;
        next += (node * (0.06 + 0.08 / node.sqrt())).min(0.42);
        node
    });
    let rows = (-TABLE.0 * TABLE.1) as u32;
    Tables {
        x,
        log10_x: x.map(f64::log10),
        inverse_x2: x.map(|x| x.powi(-2)),
        ringing: x.map(|x| 1.0 - smooth_step(x, FADING)),
        // A change in b moves ln Omega_GW by 2 v/T times as much, and v/T is of order x or 1.
        b: [x.map(|x| x / (1.0 + x * x)), x.map(|x| LN_10 * x.hypot(1.0) / x)],
        radiation: (0..=rows)
            .map(|row| OMEGA_PHOTON_H2 * radiation(TABLE.0 + f64::from(row) / TABLE.1).0)
            .collect(),
        growth: LOOK_AHEAD.map(|steps| (steps as f64 / TABLE.1).exp()),
    }
});

pub(super) fn log10_f_start(background: &Background) -> f64 {
    background.log10_f_re() + LOG10_X_START
}

/// (a^2 h)^2 at a_re, and the stiff fluid's share of it.
fn at_the_end(background: &Background) -> (f64, f64) {
    let (a, total) = background.at_reheating();
    (total, (background.densities().stiff / (a * a * total)).min(1.0))
}

pub(super) fn features(background: &Background) -> [f32; INPUTS] {
    let (tables, densities, a_re) = (&*TABLES, background.densities(), background.at_reheating().0);
    let position = (background.ln_a_re() - TABLE.0) * TABLE.1;
    let (row, fraction) = (position as usize, position.fract());
    let all_but_stiff = |steps: usize, growth: f64| {
        let radiation =
            tables.radiation[row + steps] * (1.0 - fraction) + tables.radiation[row + steps + 1] * fraction;
        radiation + densities.extra_radiation + densities.matter * a_re * growth
    };
    let (first, stiff) = (all_but_stiff(0, 1.0), densities.stiff / (a_re * a_re));
    let mut features = [0.0; INPUTS];
    // How far the thermal history has moved (a^2 h)^2 by each later time.
    for (feature, (&steps, &growth)) in features.iter_mut().zip(LOOK_AHEAD.iter().zip(&tables.growth)) {
        let later = all_but_stiff(steps, growth);
        *feature = ((later - first) * growth * growth / (later * growth * growth + stiff)) as f32;
    }
    let (stiff, rest) = ((stiff / (stiff + first)) as f32, (first / (stiff + first)) as f32);
    // Kination ends at x = `rest`, which the nodes see down to a small fraction of the first.
    features[LOOK_AHEAD.len()..].copy_from_slice(&[
        stiff,
        stiff.sqrt(),
        rest.sqrt(),
        (rest + 2e-3).ln(),
        (rest + 3e-2).ln(),
    ]);
    features
}

/// x^2 S in closed form.
#[inline(always)]
fn scaled_s<T: Real>(x: T, stiff_share: f64) -> T {
    (x + stiff_share.sqrt() / FRAC_PI_4) * x + (1.0 - stiff_share)
}

#[inline(always)]
fn energy<T: Real>(s: T, b: T, (amplitude, slope): (T, T)) -> T {
    let growing = amplitude + b * slope;
    s * growing * growing + slope * slope / s
}

#[inline(always)]
fn block_of<S: Simd>(simd: S, column: &[f64; NODE_COUNT], index: usize) -> f64x8<S> {
    f64x8::load_array(simd, column.as_chunks().0[index])
}

/// Adds nodes from the start of the zone to two past f_max.
pub(super) fn append(
    instructions: Instructions,
    curve: &mut Curve,
    background: &Background,
    outputs: &Outputs,
) {
    let (tables, log10_f_re, length) = (&*TABLES, background.log10_f_re(), curve.len());
    let log10_x_max = background.log10_f_max() - log10_f_re;
    let count = (tables.log10_x.partition_point(|&node| node <= log10_x_max) + 2).clamp(LANES, NODE_COUNT);
    let (total, stiff_share) = at_the_end(background);
    // Omega_GW / P = (a_re k)^2 energy / 24 h0^2, and (a_re k)^2 = total x^2.
    let (scale, shrink) = (total / (24.0 * background.h0().powi(2)), (-0.5 * background.dn_re()).exp());
    let ([log10_f, values], (of_s, of_b)) =
        (curve.blocks(count), outputs.as_chunks::<LANES>().0.split_at(NODE_COUNT / LANES));
    dispatch!(instructions.level(), simd => {
        for (index, (log10_f, values)) in log10_f.iter_mut().zip(values).enumerate() {
            let (x, inverse_x2) = (block_of(simd, &tables.x, index), block_of(simd, &tables.inverse_x2, index));
            let s = exp(load_widened(simd, &of_s[index]) * LN_10) * scaled_s(x, stiff_share) * inverse_x2;
            let (closed_b, b_per_dex) = (block_of(simd, &tables.b[0], index), block_of(simd, &tables.b[1], index));
            let b = load_widened(simd, &of_b[index]).mul_add(b_per_dex, closed_b);
            let (z, z_inf) = (x * 2.0, x * (2.0 * shrink));
            let ringing = energy(s, b, matter_era_mode(z, z_inf, sin_cos(z - z_inf)));
            let mean = matter_era_energy(z_inf) * (inverse_x2 * inverse_x2 * (1.0 / 16.0));
            let kept = block_of(simd, &tables.ringing, index);
            let blended = ringing.mul_add(kept, mean - mean * kept);
            *log10_f = (block_of(simd, &tables.log10_x, index) + log10_f_re).to_array();
            *values = (ln(blended * x * x * scale) * LOG10_E).to_array();
        }
    });
    curve.truncate(length + count);

    if count < NODE_COUNT {
        return;
    }
    let first_of_tail = curve.len();
    push_tail_nodes(&mut curve.log10_f, log10_f_re + tables.log10_x[NODE_COUNT - 1], background);
    dispatch!(instructions.level(), simd => {
        for block in curve.log10_f[first_of_tail..].chunks(LANES) {
            let x = exp((load_padded(simd, block) - log10_f_re) * LN_10);
            let transfer = matter_era_energy(x * (2.0 * shrink)) * (scale / 16.0) / (x * x);
            curve.values.extend_from_slice(&(ln(transfer) * LOG10_E).to_array());
        }
    });
    curve.values.truncate(curve.log10_f.len());
}

/// Nodes above `from` to two past f_max: opening out from the last of the ringing, and closing in again
/// on f_inf, where modes start near the horizon and the spectrum curves up.
fn push_tail_nodes(log10_f: &mut Vec<f64>, from: f64, background: &Background) {
    let (end, log10_f_inf) = (background.log10_f_max(), background.log10_f_inf());
    let (mut at, mut past) = (from, 0);
    while past < 2 {
        let (opening, closing) = (0.02 + 0.7 * (at - from), 0.04 + 0.13 * (log10_f_inf - at));
        // Each node waits for the one before, unless a branch tells the processor which gap to expect.
        at += match closing {
            0.5.. if opening >= 0.5 => 0.5,
            _ if opening < closing => opening,
            0.04.. => closing,
            _ => opening.min(0.04),
        };
        log10_f.push(at);
        past += usize::from(at > end);
    }
}

/// S comes from the mode that is frozen at a_re, and b from a fit to four others.
pub(super) fn targets(background: &Background, transfer: Transfer<'_>) -> Result<Vec<f64>, NoSpectrum> {
    // Lengths of reheating that leave each node's mode in different phases.
    const DN_RE: [f64; 4] = [30.0, 3.0, 1.3, 0.4];
    let (tables, (total, stiff_share)) = (&*TABLES, at_the_end(background));
    let log10_f = tables.log10_x.map(|node| node + background.log10_f_re());
    let exact_energy = |dn_re: f64| -> Result<Vec<f64>, NoSpectrum> {
        let values =
            transfer(&with_start(background, background.parameters()[Parameter::TRe], dn_re)?, &log10_f)?;
        Ok(values
            .iter()
            .zip(tables.x)
            .map(|(value, x)| 10f64.powf(*value) * 24.0 * background.h0().powi(2) / (total * x * x))
            .collect())
    };
    let (frozen, others) =
        (exact_energy(0.0)?, DN_RE.into_iter().map(exact_energy).collect::<Result<Vec<_>, _>>()?);

    let mut targets = vec![0.0; OUTPUTS];
    for (node, &x) in tables.x.iter().enumerate() {
        let states = DN_RE
            .map(|dn_re| 2.0 * x * (-0.5 * dn_re).exp())
            .map(|z_inf| matter_era_mode(2.0 * x, z_inf, (2.0 * x - z_inf).sin_cos()));
        let (s, mut b) = (frozen[node], tables.b[0][node]);
        // Gauss-Newton on the relative misses.
        for _ in 0..4 {
            let (mut pull, mut stiffness) = (0.0, 0.0);
            for (state, exact) in states.iter().zip(&others) {
                let slope = 2.0 * s * (state.0 + b * state.1) * state.1 / exact[node];
                pull += slope * (1.0 - energy(s, b, *state) / exact[node]);
                stiffness += slope * slope;
            }
            b += pull / stiffness;
        }
        targets[node] = (s * x * x / scaled_s(x, stiff_share)).log10();
        targets[NODE_COUNT + node] = (b - tables.b[0][node]) / tables.b[1][node];
    }
    Ok(targets)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ringing_has_faded_by_the_last_node() {
        assert!((FADING[1]..FADING[1] + 1.0).contains(&TABLES.x[NODE_COUNT - 1]), "{:?}", TABLES.x);
    }
}
