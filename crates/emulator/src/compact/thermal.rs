//! Modes that enter the horizon well after reheating, on fixed frequencies.
//!
//! In closed form, u'^2 + k^2 u^2 is the sum of its asymptotes (eq. 16 of docs/methods.md):
//!
//! ```text
//! (3 omega_m / 4k)^2  +  omega_gamma (R + C dN)  +  (4/pi) k sqrt(omega_stiff)
//!       matter                 radiation                    kination
//! ```
//!
//! A fourth term, [`CROSS_TERM`], joins matter to radiation.

use super::{Curve, OUTPUTS, Outputs, Transfer, with_start};
use sagenet_cosmology::{
    Background, NoSpectrum, Parameter,
    constants::{OMEGA_PHOTON_H2, ln_k_of},
    internal::{Internals, radiation},
};
use sagenet_vector::{
    Instructions, dispatch,
    elementary::{LANES, ln},
    f64x8,
    prelude::*,
};
use std::{
    f64::consts::{FRAC_PI_4, LOG10_E},
    sync::LazyLock,
};

pub(super) const INPUTS: usize = 4;

/// From here up the solver reports the time average.
pub(super) const LOG10_F_START: f64 = -16.9;

/// Gaps in decades, and how many of each: finer at matter equality and the QCD crossover. The
/// network covers the first [`OUTPUTS`] nodes. Above them, from 1e8 Hz, the closed form is enough.
const GAPS: [(f64, usize); 8] =
    [(0.04, 1), (0.06, 1), (0.1, 18), (0.25, 8), (0.2, 15), (0.125, 24), (0.25, 60), (0.5, 57)];

/// The term between matter and radiation, as a share of their geometric mean, that fits best.
const CROSS_TERM: f64 = 0.85;

/// kappa10 = 0 enters the network as this, at which kination would end above the last node.
const LOG10_KAPPA_FOR_NONE: f32 = -33.0;

struct Nodes {
    log10_f: Vec<f64>,
    k: Vec<f64>,
    inverse_k: Vec<f64>,
    /// omega_gamma R when the mode enters the horizon, if radiation rules then.
    radiation: Vec<f64>,
}

static NODES: LazyLock<Nodes> = LazyLock::new(|| {
    // a^2 h in the radiation era, near enough.
    const A2_H: f64 = 0.006;
    let gaps = GAPS.iter().flat_map(|&(gap, count)| std::iter::repeat_n(gap, count));
    let log10_f: Vec<f64> =
        gaps.scan(LOG10_F_START, |next, gap| Some(std::mem::replace(next, *next + gap))).collect();
    let k: Vec<f64> = log10_f.iter().map(|&log10_f| ln_k_of(log10_f).exp()).collect();
    let radiation = k.iter().map(|k| OMEGA_PHOTON_H2 * radiation((A2_H / k).ln()).0).collect();
    Nodes { inverse_k: k.iter().map(|k| k.recip()).collect(), log10_f, k, radiation }
});

pub(super) fn features(background: &Background) -> [f32; INPUTS] {
    let log10_kappa = (background.parameters()[Parameter::Kappa10] as f32).log10().max(LOG10_KAPPA_FOR_NONE);
    let (radiation, matter) = background.late_densities();
    [log10_kappa, (radiation as f32).ln(), (matter as f32).ln(), matter as f32]
}

/// How many nodes lie comfortably below `log10_f`, and how many gaps the last is from being left out.
pub(super) fn points_before(log10_f: f64) -> (usize, f64) {
    const CLEARANCE: f64 = 0.08;
    let (nodes, end) = (&NODES.log10_f, log10_f - CLEARANCE);
    let count = nodes.partition_point(|&node| node < end).max(1);
    (count, nodes.get(count).map_or(1.0, |next| (end - nodes[count - 1]) / (next - nodes[count - 1])))
}

/// How many nodes it takes to interpolate at `log10_f`.
pub(super) fn points_around(log10_f: f64) -> usize {
    (NODES.log10_f.partition_point(|&node| node <= log10_f) + 2).min(NODES.log10_f.len())
}

/// Adds the first `count` nodes.
pub(super) fn append(
    instructions: Instructions,
    curve: &mut Curve,
    background: &Background,
    outputs: &Outputs,
    count: usize,
) {
    let (nodes, densities, length) = (&*NODES, background.densities(), curve.len());
    let matter = 0.75 * densities.matter;
    let cross = CROSS_TERM * matter * background.late_densities().0.sqrt();
    let (stiff, scale) = (densities.stiff.sqrt() / FRAC_PI_4, 1.0 / (24.0 * background.h0().powi(2)));
    dispatch!(instructions.level(), simd => {
        for at in (0..count).step_by(LANES) {
            let [log10_f, k, inverse_k, radiation] =
                [&nodes.log10_f, &nodes.k, &nodes.inverse_k, &nodes.radiation].map(|column| &column[at..at + LANES]);
            let inverse_k = f64x8::from_slice(simd, inverse_k);
            let radiation = f64x8::from_slice(simd, radiation) + densities.extra_radiation;
            let early = f64x8::from_slice(simd, k).mul_add(stiff, radiation);
            let energy = inverse_k.mul_add(matter * matter, cross).mul_add(inverse_k, early);
            let learnt = outputs.get(at..at + LANES).unwrap_or(&[0.0; LANES]);
            let learnt = f64x8::from_fn(simd, |lane| f64::from(learnt[lane]));
            curve.push(f64x8::from_slice(simd, log10_f), ln(energy * scale).mul_add(LOG10_E, learnt));
        }
    });
    curve.truncate(length + count);
}

pub(super) fn targets(background: &Background, transfer: Transfer<'_>) -> Result<Vec<f64>, NoSpectrum> {
    // So hot that reheating leaves no mark on these nodes.
    const T_RE_GEV: f64 = 1e19;
    let mut closed_form = Curve::new();
    append(Instructions::detect(), &mut closed_form, background, &[0.0; OUTPUTS], OUTPUTS);
    let exact = transfer(&with_start(background, T_RE_GEV, 0.0)?, &closed_form.log10_f)?;
    Ok(exact.iter().zip(&closed_form.values).map(|(exact, closed_form)| exact - closed_form).collect())
}
