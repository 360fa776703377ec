//! The lowest frequencies, where the spectrum is today's value and oscillates with the phase 2 k eta_0.
//!
//! On nodes at fixed k eta_0 that phase hardly depends on the parameters, so a network can learn it.

use super::{Curve, OUTPUTS, Outputs, Transfer, thermal};
use sagenet_cosmology::{
    Background, NoSpectrum,
    constants::log10_f_of,
    internal::{Internals, smooth_step},
};
use std::{f64::consts::FRAC_PI_4, sync::LazyLock};

pub(super) const INPUTS: usize = 6;

/// k eta_0 over which the oscillation is faded out. It is 0.015 dex there in the standard cosmology.
const FADING: [f64; 2] = [80.0, 94.0];

/// The decades that the last node keeps from the thermal zone.
const CLEARANCE: f64 = 0.008;

/// log10(k eta_0): close through the first, sharp troughs, then three to a period, then opening out.
static LOG10_NODES: LazyLock<[f64; OUTPUTS]> = LazyLock::new(|| {
    let mut node: f64 = 0.3;
    std::array::from_fn(|_| {
        let log10_node = node.log10();
        node += (0.12 + 0.05 * node).min(1.0) + 0.55 * (node - FADING[1]).max(0.0);
        log10_node
    })
});

pub(super) fn features(background: &Background, age: f64) -> [f32; INPUTS] {
    let (radiation, matter) = background.late_densities();
    // a_eq, H0 eta_0, eta_0 over its value without Lambda, and eta_0 itself, which places 1e-17 Hz among the nodes.
    let (a_equality, horizons) = (radiation / matter, background.h0() * age);
    let [ln_a_equality, ln_horizons, ln_age] = [a_equality, horizons, age].map(|value| (value as f32).ln());
    [
        ln_a_equality,
        a_equality.sqrt() as f32,
        ln_horizons,
        horizons as f32,
        (age * matter.sqrt()) as f32,
        ln_age,
    ]
}

/// log10 f at k eta_0 = 1, and the closed form: with matter, Omega_GW / P goes as (omega_m / k h0)^2.
fn scales(background: &Background, age: f64) -> (f64, f64) {
    (log10_f_of(-age.ln()), 2.0 * (background.late_densities().1 * age / background.h0()).log10())
}

/// Adds the nodes below the thermal zone, and returns how many gaps the last is from being left out.
pub(super) fn append(curve: &mut Curve, background: &Background, age: f64, outputs: &Outputs) -> f64 {
    let (log10_f_unit, level) = scales(background, age);
    let end = thermal::LOG10_F_START - CLEARANCE - log10_f_unit;
    let count = LOG10_NODES.partition_point(|&node| node < end);
    curve.log10_f.extend(LOG10_NODES[..count].iter().map(|node| log10_f_unit + node));
    curve.values.extend(outputs[..count].iter().map(|&output| level + f64::from(output)));
    LOG10_NODES
        .get(count)
        .map_or(1.0, |next| (end - LOG10_NODES[count - 1]) / (next - LOG10_NODES[count - 1]))
}

pub(super) fn targets(background: &Background, transfer: Transfer<'_>) -> Result<Vec<f64>, NoSpectrum> {
    let (log10_f_unit, level) = scales(background, background.conformal_age());
    let nodes = LOG10_NODES.map(|node| 10f64.powf(node));
    let solve = |nodes: &[f64], shift: f64| {
        transfer(
            background,
            &nodes.iter().map(|node| log10_f_unit + (node + shift).log10()).collect::<Vec<_>>(),
        )
    };
    let mut values = solve(&nodes, 0.0)?;
    // Two values half a period apart average the oscillation away.
    let faded = nodes.partition_point(|&node| node <= FADING[0]);
    let (before, after) = (solve(&nodes[faded..], -FRAC_PI_4)?, solve(&nodes[faded..], FRAC_PI_4)?);
    for (index, value) in values[faded..].iter_mut().enumerate() {
        *value += smooth_step(nodes[faded + index], FADING) * (0.5 * (before[index] + after[index]) - *value);
    }
    Ok(values.iter().map(|value| value - level).collect())
}
