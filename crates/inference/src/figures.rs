//! The corner plot, and the spectrum's bands over the data.

use crate::{
    Column, LEVELS, Posterior,
    space::{Sample, Space, Term},
};
use rayon::prelude::*;
use sagenet_cosmology::{Engine, Parameter, Parameters, Waves};
use sagenet_observations::Overlay;
use sagenet_plot::{Axis, COLOURS, Corner, Figure, Panel, Series, Variable, sensitivity_panel};

/// The bands come from this many samples, at this many frequencies.
const SPECTRA: usize = 2000;
const FREQUENCIES: u32 = 240;

/// Stands for no waves, far below any frame.
const NO_WAVES: f64 = -300.0;

const BLACK: usize = COLOURS.len() - 1;

/// Quantiles of log10 h^2 Omega_GW at each log10 f.
type Quantiles = Vec<(f64, [f64; 5])>;

fn quantiles(log10_f: &[f64], curves: &[Vec<f64>]) -> Quantiles {
    let at = |(index, &log10_f): (usize, &f64)| {
        let mut values: Vec<f64> = curves.iter().map(|curve| curve[index].max(NO_WAVES)).collect();
        values.sort_unstable_by(f64::total_cmp);
        (log10_f, LEVELS.map(|level| values[(level * values.len() as f64) as usize]))
    };
    if curves.is_empty() { Vec::new() } else { log10_f.par_iter().enumerate().map(at).collect() }
}

/// The span of log10 f that a figure of these data shows.
fn span(overlays: &[Overlay]) -> [f64; 2] {
    const WITHOUT_A_BAND: [f64; 2] = [-16.0, 8.0];
    const MARGIN: f64 = 1.0;
    let spans =
        overlays.iter().filter_map(|overlay| overlay.span).map(|[from, to]| [from - MARGIN, to + MARGIN]);
    spans.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or(WITHOUT_A_BAND)
}

fn primordial_quantiles(engine: &dyn Engine, samples: &[&Sample], [from, to]: [f64; 2]) -> Quantiles {
    let log10_f: Vec<f64> =
        (0..=FREQUENCIES).map(|step| from + (to - from) * f64::from(step) / f64::from(FREQUENCIES)).collect();
    let curve = |Sample { point, .. }: &&Sample| {
        let values =
            engine.waves(&point.parameters, &point.extensions).ok()?.sample(&log10_f).ok()?.log10_omega_gw;
        Some(values.into_iter().map(|value| value + log10_h2(&point.parameters)).collect())
    };
    quantiles(&log10_f, &samples.par_iter().filter_map(curve).collect::<Vec<_>>())
}

/// The name and the quantiles of a data set's astrophysical background, if it has one.
fn astrophysical_quantiles(
    space: &Space<'_>,
    term: &Term,
    samples: &[&Sample],
) -> Option<(&'static str, Quantiles)> {
    let name = term.data.astrophysics()?;
    let spectrum = |sample: &&Sample| {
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
fn violins(overlay: &Overlay) -> Vec<Series> {
    const THINNEST: f64 = 1e-3;
    let log10_f: Vec<f64> = overlay.violins.iter().map(|violin| violin.0).collect();
    let violin = |(bin, (centre, mut density)): (usize, (f64, Vec<[f64; 2]>))| {
        let gap = log10_f
            .get(bin + 1)
            .or(log10_f.get(bin.wrapping_sub(1)))
            .map_or(0.2, |other| (other - centre).abs());
        density.retain(|point| point[1] > THINNEST);
        let side = |sign: f64| density.iter().map(move |[y, share]| (centre + sign * 0.5 * gap * share, *y));
        Series::area(side(-1.0).chain(side(1.0).rev()), 0.75).coloured(1).named(if bin == 0 {
            "pulsars' free spectrum"
        } else {
            ""
        })
    };
    overlay.violins.iter().cloned().enumerate().map(violin).collect()
}

/// The 68% and 95% bands of h^2 Omega_GW, over the data.
pub(crate) fn spectrum_panel(space: &Space<'_>, engine: &dyn Engine, samples: &[&Sample]) -> Panel {
    // The frame follows the median down to this many decades below the top of the bands.
    const DEEPEST: f64 = 9.0;
    let samples: Vec<&Sample> = samples.iter().copied().step_by(samples.len().div_ceil(SPECTRA)).collect();
    let overlays: Vec<Overlay> = space.terms.iter().map(|term| term.data.overlay()).collect();
    let [from, to] = span(&overlays);
    let waves = primordial_quantiles(engine, &samples, [from, to]);
    let others: Vec<_> =
        space.terms.iter().filter_map(|term| astrophysical_quantiles(space, term, &samples)).collect();

    let top = waves
        .iter()
        .chain(others.iter().flat_map(|other| &other.1))
        .map(|row| row.1[4])
        .fold(NO_WAVES, f64::max);
    let mut levels: Vec<f64> = waves.iter().map(|row| row.1[2].max(top - DEEPEST)).chain([top]).collect();
    let densities = overlays.iter().flat_map(|overlay| &overlay.violins).map(|violin| &violin.1);
    levels.extend(
        densities.filter_map(|density| density.iter().rfind(|point| point[1] > 0.05)).map(|point| point[0]),
    );
    let caption = overlays.iter().map(|overlay| &*overlay.caption).find(|caption| !caption.is_empty());
    let curves: Vec<_> = overlays.iter().flat_map(|overlay| overlay.curves.clone()).collect();

    // The panel adds its own margin to the span.
    let mut panel =
        sensitivity_panel(caption.unwrap_or_default(), &curves, [&[from + 0.4, to - 0.4], &levels])
            .with(band(&waves, 0, 0.2).named("95%"))
            .with(band(&waves, 1, 0.4).named("68%"))
            .with(Series::line(waves.iter().map(|row| (row.0, row.1[2]))).named("median"));
    for (index, (name, rows)) in others.iter().enumerate() {
        panel = panel.with(band(rows, 1, 0.45).coloured(2 + index).named(format!("{name}, 68%")));
    }
    if let Some(truth) = space.fit.injection() {
        let curve = truth.spectrum.log10_f().iter().zip(truth.spectrum.log10_omega_gw());
        let curve = curve.map(|(&x, y)| (x, y + log10_h2(truth.parameters)));
        panel = panel.with(Series::dashes(curve).coloured(BLACK).named("injected"));
    }
    overlays.iter().flat_map(violins).fold(panel, Panel::with)
}

fn variable(column: &Column) -> Variable {
    let ([low, .., high], [least, most]) = (column.statistics.quantiles, column.bounds);
    let (low, high) = column
        .truth
        .filter(|truth| (least..=most).contains(truth))
        .map_or((low, high), |truth| (low.min(truth), high.max(truth)));
    let margin = if high > low { 0.35 * (high - low) } else { most - least };
    Variable::new(
        &column.label,
        &column.samples,
        [(low - margin).max(least), (high + margin).min(most)],
        column.truth,
    )
}

impl Posterior {
    /// The sampled parameters, with their 68% and 95% regions and any injected point.
    pub fn corner_figure(&self) -> Figure {
        let variables = self.columns.iter().filter(|column| !column.is_derived).map(variable).collect();
        Figure::of_corner(&self.setup.data_in_words(), Corner::new(variables))
    }

    /// The samples in the plane of n_s and r, by their likelihood, if the fit has a potential. They often lie
    /// on a line, which smoothed contours would widen.
    pub fn ns_r_figure(&self) -> Option<Figure> {
        const MOST_DOTS: usize = 1500;
        let column = |name: &str| self.columns.iter().find(|column| column.is_derived && column.name == name);
        let (potential, n_s, r) = (self.setup.potential.as_ref()?, column("n_s")?, column("r")?);
        let ln_l = self.ln_likelihoods();
        let mut order: Vec<usize> = (0..ln_l.len()).step_by(ln_l.len().div_ceil(MOST_DOTS)).collect();
        order.sort_by(|&left, &right| ln_l[right].total_cmp(&ln_l[left]));

        // An axis of logarithms needs a decade for its ticks.
        let is_wide = r.statistics.quantiles[4] > 10.0 * r.statistics.quantiles[0];
        let height = |r: f64| if is_wide { r.log10() } else { r };
        let dots = |from: usize, to: usize| {
            let part = &order[from * order.len() / 100..to * order.len() / 100];
            Series::dots(part.iter().map(|&index| (n_s.samples[index], height(r.samples[index]))))
        };
        let y = if is_wide { Axis::log("r") } else { Axis::linear("r") };
        let mut panel =
            Panel::new(&format!("Posterior samples: {}", potential.text), Axis::linear("n⟦s⟧"), y)
                .with(dots(68, 100).coloured(1).named("the other samples"))
                .with(dots(0, 68).coloured(0).named("the 68% that fit best"));
        if let Some((n_s, r)) = n_s.truth.zip(r.truth) {
            panel = panel.with(Series::rings([(n_s, height(r))]).coloured(BLACK).named("injected"));
        }
        Some(Figure::new(&self.setup.data_in_words(), 1, vec![panel]))
    }

    /// The 68% and 95% bands of h^2 Omega_GW, over the data.
    pub fn spectrum_panel(&self) -> Panel {
        self.spectrum_panel.clone()
    }

    /// That panel as a figure.
    pub fn spectrum_figure(&self) -> Figure {
        Figure::new(&self.setup.data_in_words(), 1, vec![self.spectrum_panel()])
    }
}
