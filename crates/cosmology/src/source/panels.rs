//! Sums over frequency of a spectrum that may have steps and narrow peaks: eq. 25 of docs/methods.md.
//!
//! On a panel the spectrum is the polynomial through eight Gauss nodes. That is worst at the panel's ends, and blind
//! between its nodes, so it is checked at the ends and at every break. A panel that fails is summed in small pieces.

use crate::{NoSpectrum, numerics::GAUSS_LEGENDRE};
use std::sync::LazyLock;

const NODES: usize = GAUSS_LEGENDRE.len();

/// In decades. A value this far from a step lies on one side of it.
const BESIDE: f64 = 4e-9;

/// A spectrum at ascending frequencies in Hz.
pub type Spectral<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>, NoSpectrum> + 'a;

/// Every frequency of a source comes from here, so that a batch finds it again to the last bit.
pub fn hertz_of(log10_f: f64) -> f64 {
    10f64.powf(log10_f)
}

/// A span in equal parts.
pub(super) fn split([from, to]: [f64; 2], count: usize) -> impl Iterator<Item = [f64; 2]> {
    let edge =
        move |step: usize| if step == count { to } else { from + (to - from) * step as f64 / count as f64 };
    (0..count).map(move |step| [edge(step), edge(step + 1)])
}

/// The ends of a span, moved a little into it.
fn inside([from, to]: [f64; 2]) -> [f64; 2] {
    let margin = BESIDE.min(0.01 * (to - from));
    [from + margin, to - margin]
}

/// The log10 f at which [`panels`] needs the spectrum: each span's nodes between its two ends.
pub fn nodes(spans: &[[f64; 2]]) -> impl Iterator<Item = f64> {
    spans.iter().flat_map(|&[from, to]| {
        let [first, last] = inside([from, to]);
        [first].into_iter().chain(GAUSS_LEGENDRE.map(|(node, _)| from + node * (to - from))).chain([last])
    })
}

/// The same in Hz.
pub fn nodes_hz(spans: &[[f64; 2]]) -> Vec<f64> {
    nodes(spans).map(hertz_of).collect()
}

/// Each node's Lagrange polynomial at t, which runs from 0 to 1 across a panel.
fn lagrange(t: f64) -> [f64; NODES] {
    std::array::from_fn(|own| {
        let others = (0..NODES).filter(|&other| other != own).map(|other| GAUSS_LEGENDRE[other].0);
        others.map(|root| (t - root) / (GAUSS_LEGENDRE[own].0 - root)).product()
    })
}

static AT_THE_ENDS: LazyLock<[[f64; NODES]; 2]> = LazyLock::new(|| [0.0, 1.0].map(lagrange));

/// A spectrum on one span.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    /// At the nodes.
    pub values: [f64; NODES],
    /// The most that the polynomial through those was seen to miss by.
    pub error: f64,
}

impl Panel {
    fn check(&mut self, weights: &[f64; NODES], value: f64) {
        let polynomial: f64 = weights.iter().zip(self.values).map(|(weight, node)| weight * node).sum();
        self.error = self.error.max((polynomial - value).abs());
    }
}

/// The spectrum on ascending spans of log10 f, given their [`nodes_hz`] and its ascending breaks.
pub fn panels(
    spans: &[[f64; 2]],
    nodes_hz: &[f64],
    breaks: &[f64],
    spectrum: &Spectral<'_>,
) -> Result<Vec<Panel>, NoSpectrum> {
    let panel = |[first, values @ .., last]: &[f64; NODES + 2]| {
        let mut panel = Panel { values: *values, error: 0.0 };
        panel.check(&AT_THE_ENDS[0], *first);
        panel.check(&AT_THE_ENDS[1], *last);
        panel
    };
    let mut panels: Vec<Panel> = spectrum(nodes_hz)?.as_chunks().0.iter().map(panel).collect();
    let place = |at: f64| {
        let index = spans.partition_point(|span| span[1] <= at);
        spans.get(index).filter(|span| span[0] < at).map(|_| (index, at))
    };
    let checks: Vec<(usize, f64)> =
        breaks.iter().flat_map(|&at| [at - BESIDE, at, at + BESIDE]).filter_map(place).collect();
    if checks.is_empty() {
        return Ok(panels);
    }
    let values = spectrum(&checks.iter().map(|check| hertz_of(check.1)).collect::<Vec<_>>())?;
    for ((index, at), value) in checks.into_iter().zip(values) {
        let [from, to] = spans[index];
        panels[index].check(&lagrange((at - from) / (to - from)), value);
    }
    Ok(panels)
}

/// A span over which a spectrum is nearly level.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// The number of the cell that it is a part of.
    pub cell: usize,
    /// Its ends, as log10 f.
    pub span: [f64; 2],
    /// The spectrum at its middle.
    pub value: f64,
}

/// Ascending cells, cut at the ascending breaks and then until the midpoint rule holds for the spectrum and for its square.
/// A `strictness` above 1 cuts them finer. The pieces come in no order.
pub fn pieces(
    cells: &[[f64; 2]],
    breaks: &[f64],
    strictness: f64,
    spectrum: &Spectral<'_>,
) -> Result<Vec<Piece>, NoSpectrum> {
    // How far a piece may bend and rise, as shares of the geometric mean of its own height and the greatest.
    const BEND: f64 = 4e-4;
    const RISE: f64 = 0.05;
    const PARTS: usize = 4;
    // The far tail of a peak needs no cuts, and its squares would underflow.
    const FAINTEST: f64 = 1e-50;
    // This bounds the work on a spectrum that is mere noise.
    const MOST_PIECES: usize = 200_000;
    let mut open: Vec<(usize, [f64; 2])> = Vec::with_capacity(cells.len());
    for (cell, &[mut from, to]) in cells.iter().enumerate() {
        let within = breaks[breaks.partition_point(|&at| at <= from)..].iter().take_while(|&&at| at < to);
        for &end in within.chain([&to]) {
            open.push((cell, [std::mem::replace(&mut from, end), end]));
        }
    }
    let (mut done, mut highest) = (Vec::with_capacity(open.len()), FAINTEST);
    while !open.is_empty() {
        let probes =
            |&(_, span): &(usize, [f64; 2])| [inside(span)[0], 0.5 * (span[0] + span[1]), inside(span)[1]];
        let values = spectrum(&open.iter().flat_map(probes).map(hertz_of).collect::<Vec<_>>())?;
        highest = values.iter().copied().fold(highest, f64::max);
        let has_room = done.len() + open.len() < MOST_PIECES;
        for ((cell, span), &[first, value, last]) in
            std::mem::take(&mut open).into_iter().zip(values.as_chunks().0)
        {
            let height = (highest * first.max(value).max(last).max(FAINTEST)).sqrt() / strictness;
            let is_level = (value - 0.5 * (first + last)).abs() <= BEND * height
                && (last - first).abs() <= RISE * height;
            if is_level || span[1] - span[0] < PARTS as f64 * BESIDE || !has_room {
                done.push(Piece { cell, span, value });
            } else {
                open.extend(split(span, PARTS).map(|part| (cell, part)));
            }
        }
    }
    Ok(done)
}

/// The integral over log10 f across these spans.
pub(super) fn integral(
    spans: &[[f64; 2]],
    breaks: &[f64],
    spectrum: &Spectral<'_>,
) -> Result<f64, NoSpectrum> {
    const TOLERANCE: f64 = 1e-4;
    const CELLS: usize = 32;
    let panels = panels(spans, &nodes_hz(spans), breaks, spectrum)?;
    let by_gauss = |(panel, [from, to]): (&Panel, &[f64; 2])| -> f64 {
        (to - from) * panel.values.iter().zip(GAUSS_LEGENDRE).map(|(value, node)| value * node.1).sum::<f64>()
    };
    let estimate: f64 = panels.iter().zip(spans).map(by_gauss).sum();
    let is_smooth =
        |(panel, [from, to]): &(&Panel, &[f64; 2])| panel.error * (to - from) <= TOLERANCE * estimate;
    let (smooth, rough): (Vec<_>, Vec<_>) = panels.iter().zip(spans).partition(is_smooth);
    let cells: Vec<[f64; 2]> = rough.into_iter().flat_map(|(_, &span)| split(span, CELLS)).collect();
    let in_pieces = pieces(&cells, breaks, 1.0, spectrum)?
        .into_iter()
        .map(|piece| piece.value * (piece.span[1] - piece.span[0]));
    Ok(smooth.into_iter().map(by_gauss).chain(in_pieces).sum())
}
