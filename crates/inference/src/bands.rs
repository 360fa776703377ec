//! The posterior's bands of h^2 Omega_GW, over the data.

use crate::{
    LEVELS,
    space::{Sample, Space, Term},
};
use rayon::prelude::*;
use sagenet_cosmology::{Curves, Engine, Parameter, Parameters, Point, Waves};
use sagenet_observations::Overlay;
use sagenet_plot::{COLOURS, Panel, Series, p_zeta_frame, sensitivity_panel};
use serde::{Deserialize, Serialize};

/// The bands are drawn at this many frequencies.
const FREQUENCIES: u32 = 180;

/// Stands for no waves, far below any frame.
const NO_WAVES: f64 = -300.0;

/// A source that goes on rising far from the data leaves the frame at this log10 h^2 Omega_GW.
const LOUDEST: f64 = 0.0;

const BLACK: usize = COLOURS.len() - 1;

/// Quantiles of log10 h^2 Omega_GW at each log10 f.
type Quantiles = Vec<(f64, [f64; 5])>;

fn quantiles(log10_f: &[f64], curves: &[Vec<f64>]) -> Quantiles {
    let at = |(index, &log10_f): (usize, &f64)| {
        let mut values: Vec<f64> = curves.iter().map(|curve| curve[index].max(NO_WAVES)).collect();
        let count = values.len() as f64;
        (
            log10_f,
            LEVELS.map(|level| *values.select_nth_unstable_by((level * count) as usize, f64::total_cmp).1),
        )
    };
    if curves.is_empty() { Vec::new() } else { log10_f.par_iter().enumerate().map(at).collect() }
}

/// The span of log10 f around the data's bands, if they have any.
fn span(overlays: &[Overlay]) -> Option<[f64; 2]> {
    const MARGIN: f64 = 1.0;
    let spans =
        overlays.iter().filter_map(|overlay| overlay.span).map(|[from, to]| [from - MARGIN, to + MARGIN]);
    spans.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])
}

/// Even steps across each of these spans, and the places where one sample's sources have their features.
fn frequencies(samples: &[Sample], spans: &[[f64; 2]]) -> Vec<f64> {
    const MOST_BREAKS: usize = 20;
    let across = |&[from, to]: &[f64; 2]| {
        (0..=FREQUENCIES).map(move |step| from + (to - from) * f64::from(step) / f64::from(FREQUENCIES))
    };
    let mut log10_f: Vec<f64> = spans.iter().flat_map(across).collect();
    let breaks =
        samples.first().and_then(|sample| sample.point.sources.clone().lenient().breaks(spans[0]).ok());
    log10_f.extend(breaks.filter(|breaks| breaks.len() <= MOST_BREAKS).unwrap_or_default());
    log10_f.sort_by(f64::total_cmp);
    log10_f
}

/// Those of the whole spectrum, and of each part if there are several.
fn quantiles_of_waves(
    engine: &dyn Engine,
    samples: &[Sample],
    spans: &[[f64; 2]],
) -> (Quantiles, Vec<(String, Quantiles)>) {
    let log10_f = frequencies(samples, spans);
    let mut points: Vec<Point> = samples.iter().map(|sample| sample.point.clone()).collect();
    points.iter_mut().for_each(|point| point.sources = point.sources.clone().lenient());
    // If a source refuses some of these frequencies, each point finds out which.
    Point::prepare(&mut points, &log10_f).ok();
    let solved =
        |point: &Point| Some((point.waves(engine).ok()?.parts(&log10_f).ok()?, log10_h2(&point.parameters)));
    let all: Vec<(Curves, f64)> = points.par_iter().filter_map(solved).collect();
    let of = |curve: &dyn Fn(&Curves) -> Vec<f64>| {
        let scaled =
            all.iter().map(|(curves, log10_h2)| curve(curves).iter().map(|value| value + log10_h2).collect());
        quantiles(&log10_f, &scaled.collect::<Vec<_>>())
    };
    // Only some of a potential's shapes may induce waves.
    let parts = all.iter().map(|one| &one.0.parts[..]).max_by_key(|parts| parts.len());
    let named = |curves: &Curves, name: &str| {
        let found = curves.parts.iter().find(|part| part.0 == name);
        found.map_or_else(|| vec![NO_WAVES; log10_f.len()], |part| part.1.clone())
    };
    let parts = parts.filter(|parts| parts.len() > 1).unwrap_or_default().iter();
    let parts = parts.map(|(name, _)| (name.clone(), of(&|curves| named(curves, name))));
    (of(&|curves| curves.total.clone()), parts.collect())
}

/// The name and the quantiles of a data set's astrophysical background, if it has one.
fn astrophysical_quantiles(
    space: &Space<'_>,
    term: &Term,
    samples: &[Sample],
) -> Option<(&'static str, Quantiles)> {
    let name = term.data.astrophysics()?;
    let spectrum = |sample: &Sample| {
        let inputs =
            space.inputs_of(term, &sample.numbers, &mut Waves::none(&sample.point.parameters)).ok()?;
        Some(term.data.astrophysical_spectrum(&inputs))
    };
    let spectra: Vec<Vec<[f64; 2]>> = samples.iter().map(spectrum).collect::<Option<_>>()?;
    let log10_f: Vec<f64> = spectra.first()?.iter().map(|point| point[0]).collect();
    let whole = spectra.iter().filter(|spectrum| spectrum.len() == log10_f.len());
    let curves: Vec<Vec<f64>> =
        whole.map(|spectrum| spectrum.iter().map(|point| point[1]).collect()).collect();
    Some((name, quantiles(&log10_f, &curves)))
}

fn log10_h2(point: &Parameters) -> f64 {
    2.0 * (point[Parameter::H0] / 100.0).log10()
}

/// The area between the quantiles that lie `depth` levels from the ends.
fn band(rows: &[(f64, [f64; 5])], depth: usize, opacity: f64) -> Series {
    Series::area(
        rows.iter()
            .map(|row| (row.0, row.1[depth]))
            .chain(rows.iter().rev().map(|row| (row.0, row.1[4 - depth]))),
        opacity,
    )
}

/// Each bin's density, as wide as the gap to the next bin at its peak.
fn violins(overlay: &Overlay, name: &str) -> Vec<Series> {
    const THINNEST: f64 = 1e-3;
    let log10_f: Vec<f64> = overlay.violins.iter().map(|violin| violin.0).collect();
    let violin = |(bin, (centre, mut density)): (usize, (f64, Vec<[f64; 2]>))| {
        let gap = log10_f
            .get(bin + 1)
            .or(log10_f.get(bin.wrapping_sub(1)))
            .map_or(0.2, |other| (other - centre).abs());
        density.retain(|point| point[1] > THINNEST);
        let side = |sign: f64| density.iter().map(move |[y, share]| (centre + sign * 0.5 * gap * share, *y));
        Series::area(side(-1.0).chain(side(1.0).rev()), 0.75).named(if bin == 0 { name } else { "" })
    };
    overlay.violins.iter().cloned().enumerate().map(violin).collect()
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SpectrumPanels {
    pub(crate) near_the_data: Panel,
    pub(crate) whole: Panel,
    pub(crate) p_zeta: Option<Panel>,
}

/// The bands of the scalar power, if there is one, or a potential with a feature.
fn p_zeta_panel(engine: &dyn Engine, samples: &[Sample]) -> Option<Panel> {
    const STEPS_A_DECADE: f64 = 30.0;
    let log10_f: Vec<f64> = (-420..=360).map(|step| f64::from(step) / STEPS_A_DECADE).collect();
    let hertz: Vec<f64> = log10_f.iter().map(|at| 10f64.powf(*at)).collect();
    let has_a_feature =
        samples.iter().flat_map(|sample| &sample.point.extensions.potential).any(|one| one.has_a_feature());
    let curve = |Sample { point, .. }: &Sample| {
        let given = point.sources.clone().lenient().p_zeta(&hertz).ok()?;
        let of_the_potential = || has_a_feature.then(|| point.waves(engine).ok()?.p_zeta(&hertz).ok()?)?;
        Some(given.or_else(of_the_potential)?.into_iter().map(f64::log10).collect())
    };
    let rows = quantiles(&log10_f, &samples.par_iter().map(curve).collect::<Option<Vec<_>>>()?);
    let top = rows.iter().map(|row| row.1[4]).fold(NO_WAVES, f64::max);
    // The 95% band of a wide power would stretch the frame far beyond the rest.
    let framed = rows
        .iter()
        .flat_map(|row| [(row.0, row.1[3]), (row.0, if row.1[4] == top { top } else { NO_WAVES })]);
    Some(with_bands(p_zeta_frame(framed), &rows, "median"))
}

fn with_bands(panel: Panel, rows: &[(f64, [f64; 5])], median: &str) -> Panel {
    let line = Series::line(rows.iter().map(|row| (row.0, row.1[2]))).named(median);
    panel.with(band(rows, 0, 0.2).named("95%")).with(band(rows, 1, 0.4).named("68%")).with(line)
}

/// What both panels show.
struct Scene<'a> {
    space: &'a Space<'a>,
    overlays: Vec<Overlay>,
    waves: Quantiles,
    parts: Vec<(String, Quantiles)>,
    astrophysics: Vec<(&'static str, Quantiles)>,
}

impl SpectrumPanels {
    pub(crate) fn new(space: &Space<'_>, engine: &dyn Engine, samples: &[Sample]) -> Self {
        // In log10 f: from the largest scales of the CMB, to above LIGO at the least.
        const WIDEST: [f64; 2] = [-18.2, 11.5];
        const LEAST_END: f64 = 4.5;
        // Beyond that it goes on while log10 h^2 Omega_GW may be above this.
        const FAINTEST: f64 = -20.0;
        let overlays: Vec<Overlay> = space.terms.iter().map(|term| term.data.overlay()).collect();
        let near = span(&overlays);
        let spans: Vec<[f64; 2]> = [WIDEST].into_iter().chain(near).collect();
        let (waves, parts) = quantiles_of_waves(engine, samples, &spans);
        let scene = Scene {
            space,
            overlays,
            waves,
            parts,
            astrophysics: space
                .terms
                .iter()
                .filter_map(|term| astrophysical_quantiles(space, term, samples))
                .collect(),
        };
        let last = scene.waves.iter().rfind(|row| row.1[4] > FAINTEST).map_or(LEAST_END, |row| row.0 + 0.5);
        let [from, to] = near.unwrap_or([0.0; 2]);
        let whole = scene.panel([WIDEST[0].min(from), last.clamp(LEAST_END, WIDEST[1]).max(to)], true);
        Self {
            near_the_data: near.map_or_else(|| whole.clone(), |span| scene.panel(span, false)),
            whole,
            p_zeta: p_zeta_panel(engine, samples),
        }
    }
}

impl Scene<'_> {
    /// The values of log10 h^2 Omega_GW that the frame must hold.
    fn levels(&self, waves: &[(f64, [f64; 5])], is_whole: bool) -> Vec<f64> {
        // The frame follows the 68% band down to this many decades below the top.
        let deepest = if is_whole { 22.0 } else { 9.0 };
        let rows = || waves.iter().chain(self.astrophysics.iter().flat_map(|other| &other.1));
        let top = rows().map(|row| row.1[4]).fold(NO_WAVES, f64::max).min(LOUDEST);
        let band = rows().flat_map(|row| [row.1[1], row.1[2]]).filter(|&level| level > NO_WAVES);
        let densities = self.overlays.iter().flat_map(|overlay| &overlay.violins).map(|violin| &violin.1);
        let violins = densities.filter_map(|density| Some(density.iter().rfind(|point| point[1] > 0.05)?[0]));
        band.map(|level| level.clamp(top - deepest, top)).chain([top]).chain(violins).collect()
    }

    fn panel(&self, [from, to]: [f64; 2], is_whole: bool) -> Panel {
        let waves: Quantiles =
            self.waves.iter().copied().filter(|row| (from..=to).contains(&row.0)).collect();
        let caption =
            self.overlays.iter().map(|overlay| &*overlay.caption).find(|caption| !caption.is_empty());
        let bounds = self.overlays.iter().flat_map(|overlay| &overlay.bounds).filter(|_| is_whole);
        let mut curves: Vec<_> =
            self.overlays.iter().flat_map(|overlay| &overlay.curves).chain(bounds).cloned().collect();
        // The panel adds its own margin to the span.
        let span = [from + 0.4, to - 0.4];
        curves.iter_mut().flat_map(|curve| &mut curve.1).for_each(|point| point[0] = point[0].min(span[1]));

        let frame =
            sensitivity_panel(caption.unwrap_or_default(), &curves, [&span, &self.levels(&waves, is_whole)]);
        let mut panel =
            with_bands(frame, &waves, if self.parts.is_empty() { "median" } else { "total, median" });
        // Each thing has the same colour in both panels.
        let mut colour: usize =
            self.overlays.iter().map(|overlay| overlay.curves.len() + overlay.bounds.len()).sum();
        for (name, rows) in &self.astrophysics {
            panel = panel.with(band(rows, 1, 0.45).in_data_colour(colour).named(format!("{name}, 68%")));
            colour += 1;
        }
        for (overlay, term) in
            self.overlays.iter().zip(&self.space.terms).filter(|one| !one.0.violins.is_empty())
        {
            let violins = violins(overlay, &term.data.label()).into_iter();
            panel = violins.map(|violin| violin.in_data_colour(colour)).fold(panel, Panel::with);
            colour += 1;
        }
        for (name, rows) in &self.parts {
            let inside: Quantiles = rows.iter().copied().filter(|row| (from..=to).contains(&row.0)).collect();
            let median = Series::dashes(inside.iter().map(|row| (row.0, row.1[2])))
                .named(format!("{name}, median and 68%"));
            panel =
                panel.with(band(&inside, 1, 0.15).in_data_colour(colour)).with(median.in_data_colour(colour));
            colour += 1;
        }
        let Some(truth) = self.space.problem.injection() else { return panel };
        let curve = truth.spectrum.log10_f().iter().zip(truth.spectrum.log10_omega_gw());
        let curve = curve.map(|(&x, y)| (x, y + log10_h2(truth.parameters)));
        panel.with(Series::dashes(curve).coloured(BLACK).named("injected"))
    }
}
