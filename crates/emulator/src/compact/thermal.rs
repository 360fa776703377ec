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
    single::load_widened,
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
    blocks: Vec<Block>,
}

/// Eight nodes.
#[repr(align(64))]
struct Block {
    log10_f: [f64; LANES],
    k: [f64; LANES],
    inverse_k: [f64; LANES],
    /// omega_gamma R when the mode enters the horizon, if radiation rules then.
    radiation: [f64; LANES],
}

static NODES: LazyLock<Nodes> = LazyLock::new(|| {
    // a^2 h in the radiation era, near enough.
    const A2_H: f64 = 0.006;
    let gaps = GAPS.iter().flat_map(|&(gap, count)| std::iter::repeat_n(gap, count));
    let log10_f: Vec<f64> =
        gaps.scan(LOG10_F_START, |next, gap| Some(std::mem::replace(next, *next + gap))).collect();
    let block = |log10_f: &[f64; LANES]| {
        let k = log10_f.map(|log10_f| ln_k_of(log10_f).exp());
        let radiation = k.map(|k| OMEGA_PHOTON_H2 * radiation((A2_H / k).ln()).0);
        Block { log10_f: *log10_f, k, inverse_k: k.map(f64::recip), radiation }
    };
    Nodes { blocks: log10_f.as_chunks().0.iter().map(block).collect(), log10_f }
});

pub(super) fn features(background: &Background) -> [f32; INPUTS] {
    let log10_kappa = (background.parameters()[Parameter::Kappa10] as f32).log10().max(LOG10_KAPPA_FOR_NONE);
    let (radiation, matter) = background.late_densities();
    [log10_kappa, (radiation as f32).ln(), (matter as f32).ln(), matter as f32]
}

/// The part of this zone that a curve has.
pub(super) struct Span {
    pub(super) count: usize,
    pub(super) reaches_reheating: bool,
    /// If it does, how many gaps the last node is from being left out.
    pub(super) room: f64,
}

impl Span {
    /// The nodes that it takes to interpolate at f_max, as far as they lie comfortably below the reheating zone.
    pub(super) fn new(log10_f_max: f64, log10_f_of_reheating: f64) -> Self {
        const CLEARANCE: f64 = 0.08;
        let (nodes, end) = (&NODES.log10_f, log10_f_of_reheating - CLEARANCE);
        let needed = (nodes.partition_point(|&node| node <= log10_f_max) + 2).min(nodes.len());
        let below = nodes.partition_point(|&node| node < end).max(1);
        let room = nodes.get(below).map_or(1.0, |next| (end - nodes[below - 1]) / (next - nodes[below - 1]));
        Self { count: needed.min(below), reaches_reheating: needed >= below, room }
    }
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
    let ([log10_f, values], learnt) = (curve.blocks(count), outputs.as_chunks::<LANES>().0);
    dispatch!(instructions.level(), simd => {
        for (index, ((log10_f, values), block)) in log10_f.iter_mut().zip(values).zip(&nodes.blocks).enumerate() {
            let inverse_k = f64x8::load_array(simd, block.inverse_k);
            let radiation = f64x8::load_array(simd, block.radiation) + densities.extra_radiation;
            let early = f64x8::load_array(simd, block.k).mul_add(stiff, radiation);
            let energy = inverse_k.mul_add(matter * matter, cross).mul_add(inverse_k, early);
            let learnt = load_widened(simd, learnt.get(index).unwrap_or(&[0.0; LANES]));
            (*log10_f, *values) = (block.log10_f, ln(energy * scale).mul_add(LOG10_E, learnt).to_array());
        }
    });
    curve.truncate(length + count);
}

pub(super) fn targets(background: &Background, transfer: Transfer<'_>) -> Result<Vec<f64>, NoSpectrum> {
    // So hot that reheating leaves no mark on these nodes.
    const T_RE_GEV: f64 = 1e19;
    let mut closed_form = Curve::default();
    append(Instructions::detect(), &mut closed_form, background, &[0.0; OUTPUTS], OUTPUTS);
    let exact = transfer(&with_start(background, T_RE_GEV, 0.0)?, &closed_form.log10_f)?;
    Ok(exact.iter().zip(&closed_form.values).map(|(exact, closed_form)| exact - closed_form).collect())
}
