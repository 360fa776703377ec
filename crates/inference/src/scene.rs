//! What a fit's figures of the spectrum show, as plain numbers, and its panels.

use crate::plane::Outline;
use sagenet_observations::DataSet;
use sagenet_plot::{COLOURS, Panel, Sensitivity, Series, p_zeta_frame, sensitivity_panel};
use serde::{Deserialize, Serialize};

/// Stands for no waves, far below any frame.
pub(crate) const NO_WAVES: f64 = -300.0;

/// In log10 f: from the largest scales of the CMB, to far above LIGO.
pub(crate) const WIDEST: [f64; 2] = [-18.2, 11.5];

/// A source that goes on rising far from the data leaves the frame at this log10 h^2 Omega_GW.
const LOUDEST: f64 = 0.0;

const BLACK: usize = COLOURS.len() - 1;

/// Quantiles of log10 h^2 Omega_GW at each log10 f.
pub(crate) type Quantiles = Vec<(f64, [f64; 5])>;

/// A data set's `Overlay`, with only the points that can be drawn.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct DrawnData {
    label: String,
    span: Option<[f64; 2]>,
    caption: String,
    curves: Vec<Sensitivity>,
    bounds: Vec<Sensitivity>,
    violins: Vec<(f64, Vec<[f64; 2]>)>,
}

impl DrawnData {
    pub(crate) fn of(data: &dyn DataSet) -> Self {
        const THINNEST: f64 = 1e-3;
        let mut all = data.overlay();
        for (_, curve) in all.curves.iter_mut().chain(&mut all.bounds) {
            curve.retain(|point| point.iter().all(|value| value.is_finite()));
        }
        all.violins.iter_mut().for_each(|violin| violin.1.retain(|point| point[1] > THINNEST));
        let (curves, bounds, violins) = (all.curves, all.bounds, all.violins);
        Self { label: data.label(), span: all.span, caption: all.caption, curves, bounds, violins }
    }

    /// Each bin's density, as wide as the gap to the next bin at its peak.
    fn violins(&self) -> impl Iterator<Item = Series> {
        self.violins.iter().enumerate().map(|(bin, (centre, density))| {
            let neighbour = self.violins.get(bin + 1).or(self.violins.get(bin.wrapping_sub(1)));
            let gap = neighbour.map_or(0.2, |other| (other.0 - centre).abs());
            let side =
                |sign: f64| density.iter().map(move |[y, share]| (centre + sign * 0.5 * gap * share, *y));
            Series::area(side(-1.0).chain(side(1.0).rev()), 0.75).named(if bin == 0 {
                &self.label
            } else {
                ""
            })
        })
    }
}

/// A fit's folder stores this, so a later release must read it as it is.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Scene {
    pub(crate) data: Vec<DrawnData>,
    pub(crate) waves: Quantiles,
    pub(crate) parts: Vec<(String, Quantiles)>,
    pub(crate) astrophysics: Vec<(String, Quantiles)>,
    pub(crate) injected: Vec<(f64, f64)>,
    /// Of log10 P_zeta.
    pub(crate) p_zeta: Option<Quantiles>,
    /// The 68% and 95% regions of n_s and r that the data allow.
    pub(crate) ns_r: Option<[Outline; 2]>,
}

/// The span of log10 f around the data's bands, if they have any.
pub(crate) fn span(data: &[DrawnData]) -> Option<[f64; 2]> {
    const MARGIN: f64 = 1.0;
    let spans = data.iter().filter_map(|one| one.span).map(|[from, to]| [from - MARGIN, to + MARGIN]);
    spans.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])
}

fn within(rows: &[(f64, [f64; 5])], [from, to]: [f64; 2]) -> Quantiles {
    rows.iter().copied().filter(|row| (from..=to).contains(&row.0)).collect()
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

fn with_bands(panel: Panel, rows: &[(f64, [f64; 5])], median: &str) -> Panel {
    let line = Series::line(rows.iter().map(|row| (row.0, row.1[2]))).named(median);
    panel.with(band(rows, 0, 0.2).named("95%")).with(band(rows, 1, 0.4).named("68%")).with(line)
}

impl Scene {
    /// From the CMB to LIGO, and on while the waves may be seen.
    fn whole_span(&self) -> [f64; 2] {
        const LEAST_END: f64 = 4.5;
        const FAINTEST: f64 = -20.0;
        let last = self.waves.iter().rfind(|row| row.1[4] > FAINTEST).map_or(LEAST_END, |row| row.0 + 0.5);
        let [from, to] = span(&self.data).unwrap_or([0.0; 2]);
        [WIDEST[0].min(from), last.clamp(LEAST_END, WIDEST[1]).max(to)]
    }

    pub(crate) fn whole(&self) -> Panel {
        self.panel(self.whole_span(), true)
    }

    pub(crate) fn near_the_data(&self) -> Panel {
        span(&self.data).map_or_else(|| self.whole(), |span| self.panel(span, false))
    }

    pub(crate) fn p_zeta_panel(&self) -> Option<Panel> {
        let rows = self.p_zeta.as_ref()?;
        let top = rows.iter().map(|row| row.1[4]).fold(NO_WAVES, f64::max);
        // The 95% band of a wide power would stretch the frame far beyond the rest.
        let framed = rows
            .iter()
            .flat_map(|row| [(row.0, row.1[3]), (row.0, if row.1[4] == top { top } else { NO_WAVES })]);
        Some(with_bands(p_zeta_frame(framed), rows, "median"))
    }

    /// The values of log10 h^2 Omega_GW that the frame must hold.
    fn levels(&self, waves: &[(f64, [f64; 5])], is_whole: bool) -> Vec<f64> {
        // The frame follows the 68% band down to this many decades below the top.
        let deepest = if is_whole { 22.0 } else { 9.0 };
        let rows = || waves.iter().chain(self.astrophysics.iter().flat_map(|other| &other.1));
        let top = rows().map(|row| row.1[4]).fold(NO_WAVES, f64::max).min(LOUDEST);
        let band = rows().flat_map(|row| [row.1[1], row.1[2]]).filter(|&level| level > NO_WAVES);
        let densities = self.data.iter().flat_map(|one| &one.violins).map(|violin| &violin.1);
        let violins = densities.filter_map(|density| Some(density.iter().rfind(|point| point[1] > 0.05)?[0]));
        band.map(|level| level.clamp(top - deepest, top)).chain([top]).chain(violins).collect()
    }

    /// Axes that hold these levels, with the data's curves.
    fn frame(&self, [from, to]: [f64; 2], levels: &[f64], is_whole: bool) -> Panel {
        let caption = self.data.iter().map(|one| &*one.caption).find(|caption| !caption.is_empty());
        let bounds = self.data.iter().flat_map(|one| &one.bounds).filter(|_| is_whole);
        let mut curves: Vec<_> =
            self.data.iter().flat_map(|one| &one.curves).chain(bounds).cloned().collect();
        // The panel adds its own margin to the span.
        let span = [from + 0.4, to - 0.4];
        curves.iter_mut().flat_map(|curve| &mut curve.1).for_each(|point| point[0] = point[0].min(span[1]));
        sensitivity_panel(caption.unwrap_or_default(), &curves, [&span, levels])
    }

    fn panel(&self, span: [f64; 2], is_whole: bool) -> Panel {
        let waves = within(&self.waves, span);
        let frame = self.frame(span, &self.levels(&waves, is_whole), is_whole);
        let mut panel =
            with_bands(frame, &waves, if self.parts.is_empty() { "median" } else { "total, median" });
        // Each thing has the same colour in both panels.
        let mut colours = self.data.iter().map(|one| one.curves.len() + one.bounds.len()).sum()..;
        for ((name, rows), colour) in self.astrophysics.iter().zip(&mut colours) {
            panel = panel.with(band(rows, 1, 0.45).in_data_colour(colour).named(format!("{name}, 68%")));
        }
        for (data, colour) in self.data.iter().filter(|one| !one.violins.is_empty()).zip(&mut colours) {
            panel = data.violins().map(|violin| violin.in_data_colour(colour)).fold(panel, Panel::with);
        }
        for ((name, rows), colour) in self.parts.iter().zip(colours) {
            let inside = within(rows, span);
            let median = Series::dashes(inside.iter().map(|row| (row.0, row.1[2])))
                .named(format!("{name}, median and 68%"));
            panel =
                panel.with(band(&inside, 1, 0.15).in_data_colour(colour)).with(median.in_data_colour(colour));
        }
        self.with_the_injection(panel)
    }

    /// The bands of these named fits, over the data that they share. Those without bands are left out.
    pub(crate) fn overlaid(fits: &[(&str, &Self)]) -> Option<Panel> {
        let drawn = || fits.iter().enumerate().filter(|fit| !fit.1.1.waves.is_empty());
        let first = drawn().next()?.1.1;
        let near = span(&first.data);
        let (span, is_whole) = (near.unwrap_or(first.whole_span()), near.is_none());
        let levels: Vec<f64> =
            drawn().flat_map(|(_, (_, one))| one.levels(&within(&one.waves, span), is_whole)).collect();
        let mut panel = first.frame(span, &levels, is_whole);
        // The fits have the colours, so the data are grey.
        panel = first.data.iter().flat_map(DrawnData::violins).fold(panel, Panel::with).in_grey();
        for (colour, (name, scene)) in drawn() {
            let rows = within(&scene.waves, span);
            let median = Series::line(rows.iter().map(|row| (row.0, row.1[2])))
                .named(format!("{name}: median and 68%"));
            panel = panel.with(band(&rows, 1, 0.25).coloured(colour)).with(median.coloured(colour));
        }
        Some(first.with_the_injection(panel))
    }

    fn with_the_injection(&self, panel: Panel) -> Panel {
        if self.injected.is_empty() {
            return panel;
        }
        panel.with(Series::dashes(self.injected.iter().copied()).coloured(BLACK).named("injected"))
    }
}
