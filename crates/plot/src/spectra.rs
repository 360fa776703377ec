//! Panels of spectra, alone and over the detectors' curves.

use crate::{
    Axis, COLOURS, Panel, Series,
    panel::{DATA_COLOURS, GREY, Mark},
};
use sagenet_cosmology::{Curves, Solved, Spectrum};

/// A power-law-integrated curve: its name, and log10 f against log10 h^2 Omega_GW.
pub type Sensitivity = (String, Vec<[f64; 2]>);

/// Named spectra, with the detectors' bands shaded and f_re and f_max marked.
pub fn spectra_panel(title: &str, spectra: &[(String, Spectrum)]) -> Panel {
    let mut panel = Panel::new(title, Axis::frequency(), Axis::omega_gw()).with_detector_bands();
    for (index, (name, spectrum)) in spectra.iter().enumerate() {
        let points = spectrum.log10_f().iter().copied().zip(spectrum.log10_omega_gw().iter().copied());
        panel = panel.with(Series::line(points).named(name).coloured(index));
    }
    if let [(_, only)] = spectra {
        return panel
            .with_marker("f⟦re⟧", only.summary().log10_f_re)
            .with_marker("f⟦max⟧", only.summary().log10_f_max);
    }
    // Lines for several spectra would tangle, so each curve carries its own symbols.
    let symbols = |mark: Mark, name: &str, place: fn(&Spectrum) -> f64| {
        let points = spectra
            .iter()
            .map(|(_, spectrum)| (place(spectrum), spectrum.sample(&[place(spectrum)]).log10_omega_gw[0]));
        Series { colour: GREY, ..Series::new(mark, points).named(name) }
    };
    panel
        .with(symbols(Mark::Rings, "f⟦re⟧, where it is below the cutoff", |spectrum| {
            spectrum.summary().log10_f_re
        }))
        .with(symbols(Mark::Squares, "f⟦max⟧", |spectrum| spectrum.summary().log10_f_max))
}

/// Axes of h^2 Omega_GW with the labelled curves on them.
///
/// They are framed on the curves, and widened to take in the `spans` of log10 f and log10 h^2 Omega_GW.
pub fn sensitivity_panel(title: &str, curves: &[Sensitivity], spans: [&[f64]; 2]) -> Panel {
    // A curve is shown to this many decades above its least value.
    const DEPTH: f64 = 2.5;
    let least = |curve: &Sensitivity| curve.1.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
    let most = |curve: &Sensitivity| curve.1.iter().map(|point| point[1]).fold(f64::NEG_INFINITY, f64::max);
    let range = |values: Vec<f64>, margin: f64| {
        let finite = values.into_iter().filter(|value| value.is_finite());
        finite.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| {
            [low.min(value - margin), high.max(value + margin)]
        })
    };
    let y = range(
        curves
            .iter()
            .flat_map(|curve| [least(curve) - 0.7, (least(curve) + DEPTH).min(most(curve) + 0.7)])
            .chain(spans[1].iter().copied())
            .collect(),
        0.5,
    );
    let shown = curves.iter().flat_map(|curve| &curve.1).filter(|point| point[1] < y[1]);
    let x = range(shown.map(|point| point[0]).chain(spans[0].iter().copied()).collect(), 0.4);
    let panel = Panel::new(title, Axis::frequency().within(x), Axis::log("h²Ω⟦GW⟧").within(y));
    curves.iter().enumerate().fold(panel, |panel, (index, (name, points))| {
        panel.with(
            Series::new(Mark::Labelled, points.iter().map(|&point| point.into()))
                .named(name)
                .in_data_colour(index),
        )
    })
}

/// Named spectra, each with its h, over the curves. With `whole`, the frame holds all of each spectrum's frequencies.
pub fn forecast_panel(
    title: &str,
    spectra: &[(String, Spectrum, f64)],
    curves: &[Sensitivity],
    whole: bool,
) -> Panel {
    // Spectra further than this below every curve leave the frame.
    const DEEPEST: f64 = 8.0;
    let points = |(_, spectrum, h): &(String, Spectrum, f64)| -> Vec<(f64, f64)> {
        spectrum
            .log10_f()
            .iter()
            .zip(spectrum.log10_omega_gw())
            .map(|(&x, y)| (x, y + 2.0 * h.log10()))
            .collect()
    };
    let lines: Vec<_> = spectra.iter().map(points).collect();
    let [from, to] = sensitivity_panel("", curves, [&[]; 2]).axes[0].range.unwrap_or_default();
    let floor = curves.iter().flat_map(|curve| &curve.1).map(|point| point[1]).fold(0.0, f64::min) - DEEPEST;
    let (x, mut y): (Vec<f64>, Vec<f64>) =
        lines.iter().flatten().filter(|point| whole || (from..to).contains(&point.0)).copied().unzip();
    y.retain(|&value| value > floor);
    let mut panel = sensitivity_panel(title, curves, [if whole { &x } else { &[] }, &y]);
    // Black and blue are the spectra's own. Further ones take colours that no curve has, or else the curves go grey.
    let are_colours_enough = curves.len() + spectra.len() <= DATA_COLOURS.len() + 2;
    if !are_colours_enough {
        panel.series.iter_mut().for_each(|curve| curve.colour = GREY);
    }
    for (index, (mut line, (name, ..))) in lines.into_iter().zip(spectra).enumerate() {
        // There are no waves above f_max.
        line.extend(line.last().map(|last| (last.0, floor - DEEPEST)));
        let line = Series::line(line).named(name).coloured(index + COLOURS.len() - 1);
        panel = panel.with(if are_colours_enough && index > 1 {
            line.in_data_colour(curves.len() + index - 2)
        } else {
            line
        });
    }
    panel
}

/// A point's name, and its parts as log10 Omega_GW with its h.
type Summed = (String, Curves, f64);

/// The frame of a spectrum of parts: where it is within this many decades of its top, which is at most Omega_GW = 1.
const DEPTH_OF_PARTS: f64 = 16.0;

/// Spectra that are sums of parts. Over any curves they are h^2 Omega_GW. One alone shows each part too.
fn parts_panel(title: &str, spectra: &[Summed], curves: &[Sensitivity], whole: bool) -> Panel {
    let line = |(_, all, h): &Summed, values: &[f64]| -> Vec<(f64, f64)> {
        let shift = if curves.is_empty() { 0.0 } else { 2.0 * h.log10() };
        all.log10_f.iter().zip(values).map(|(&x, y)| (x, y + shift)).collect()
    };
    let [from, to] = sensitivity_panel("", curves, [&[]; 2]).axes[0].range.unwrap_or_default();
    let is_framed = |point: &(f64, f64)| point.1.is_finite() && (whole || (from..to).contains(&point.0));
    let points: Vec<_> = spectra.iter().flat_map(|one| line(one, &one.1.total)).filter(is_framed).collect();
    let top = points.iter().map(|point| point.1).fold(f64::NEG_INFINITY, f64::max).min(0.0);
    let (x, y): (Vec<f64>, Vec<f64>) =
        points.into_iter().filter(|point| (top - DEPTH_OF_PARTS..=top).contains(&point.1)).unzip();
    let mut panel = sensitivity_panel(title, curves, [if whole { &x } else { &[] }, &y]);
    if curves.is_empty() {
        panel.axes[1] = Axis { range: panel.axes[1].range, ..Axis::omega_gw() };
        panel = panel.with_detector_bands();
    }
    // The colours are for the parts.
    panel.series.iter_mut().for_each(|curve| curve.colour = GREY);
    let floor = panel.axes[1].range.map_or(0.0, |range| range[0]) - DEPTH_OF_PARTS;
    let floored = |line: Vec<(f64, f64)>| line.into_iter().map(move |(x, y)| (x, y.max(floor)));
    let [only] = spectra else {
        let total = |(index, one): (usize, &Summed)| {
            Series::line(floored(line(one, &one.1.total))).named(&one.0).coloured(index)
        };
        return spectra.iter().enumerate().map(total).fold(panel, Panel::with);
    };
    let (Curves { total, parts, .. }, black) = (&only.1, COLOURS.len() - 1);
    let name = if let [(name, _)] = &parts[..] { name } else { "total" };
    panel = panel.with(Series::line(floored(line(only, total))).named(name).coloured(black));
    let part = |(index, (name, values)): (usize, &(String, Vec<f64>))| {
        Series::dashes(floored(line(only, values))).named(name).coloured(index % black)
    };
    parts.iter().filter(|_| parts.len() > 1).enumerate().map(part).fold(panel, Panel::with)
}

/// Named points, alone or over the curves. With `whole`, the frame holds all of each spectrum's frequencies.
pub fn panel_of(title: &str, points: &[(String, &Solved)], curves: &[Sensitivity], whole: bool) -> Panel {
    let h = |solved: &Solved| solved.point().h2().sqrt();
    if points.iter().any(|(_, solved)| !solved.point().sources.is_empty()) {
        let summed: Vec<_> =
            points.iter().map(|(name, solved)| (name.clone(), solved.drawn(), h(solved))).collect();
        return parts_panel(title, &summed, curves, whole);
    }
    let spectra =
        points.iter().filter_map(|(name, solved)| Some((name.clone(), solved.vacuum()?.clone(), h(solved))));
    if curves.is_empty() {
        return spectra_panel(
            title,
            &spectra.map(|(name, spectrum, _)| (name, spectrum)).collect::<Vec<_>>(),
        );
    }
    forecast_panel(title, &spectra.collect::<Vec<_>>(), curves, whole)
}
