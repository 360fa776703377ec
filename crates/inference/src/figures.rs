//! The corner plot, and the spectrum's bands over the data.

use crate::{Column, Fit, LEVELS, Posterior};
use rayon::prelude::*;
use sagenet_cosmology::{Engine, Parameter, Parameters};
use sagenet_observations::{Binaries, Detector, Likelihood, Pta};
use sagenet_plot::{COLOURS, Corner, Figure, Panel, Series, Variable, sensitivity_panel};

/// The bands come from this many samples, at this many frequencies.
const SPECTRA: usize = 2000;
const FREQUENCIES: u32 = 240;

/// Stands for no waves, far below any frame.
const NO_WAVES: f64 = -300.0;

/// Real data are drawn as a 2 sigma limit.
const LVK_SNR: f64 = 2.0;

const BLACK: usize = COLOURS.len() - 1;

/// Quantiles of log10 h^2 Omega_GW at each log10 f.
#[derive(Clone, Debug)]
pub(crate) struct Bands {
    waves: Vec<(f64, [f64; 5])>,
    binaries: Vec<(f64, [f64; 5])>,
}

fn quantiles(log10_f: &[f64], curves: &[Vec<f64>]) -> Vec<(f64, [f64; 5])> {
    let at = |(index, &log10_f): (usize, &f64)| {
        let mut values: Vec<f64> = curves.iter().map(|curve| curve[index].max(NO_WAVES)).collect();
        values.sort_unstable_by(f64::total_cmp);
        (log10_f, LEVELS.map(|level| values[(level * values.len() as f64) as usize]))
    };
    if curves.is_empty() { Vec::new() } else { log10_f.par_iter().enumerate().map(at).collect() }
}

/// The span of log10 f that a figure of these data shows.
fn span(likelihoods: &[Likelihood]) -> [f64; 2] {
    const WITHOUT_A_BAND: [f64; 2] = [-16.0, 8.0];
    const MARGIN: f64 = 1.0;
    let ends = |one: &Likelihood| match one {
        Likelihood::Pta(data) => data.log10_f().to_vec(),
        Likelihood::Lvk(data) => {
            data.rows().first().into_iter().chain(data.rows().last()).map(|row| row[0].log10()).collect()
        }
        Likelihood::Mock(data) => {
            data.detectors().iter().flat_map(|one| one.0.band_hz().map(f64::log10)).collect()
        }
        _ => Vec::new(),
    };
    let ends = likelihoods.iter().flat_map(ends).map(|end| [end - MARGIN, end + MARGIN]);
    ends.reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])]).unwrap_or(WITHOUT_A_BAND)
}

impl Bands {
    pub(crate) fn new(fit: &Fit, engine: &dyn Engine, draws: &[&(Parameters, Option<Binaries>)]) -> Self {
        let [from, to] = span(&fit.likelihoods);
        let log10_f: Vec<f64> = (0..=FREQUENCIES)
            .map(|step| from + (to - from) * f64::from(step) / f64::from(FREQUENCIES))
            .collect();
        let some = draws.par_iter().step_by(draws.len().div_ceil(SPECTRA));
        let curve = |point: &Parameters| {
            let values =
                engine.waves(point, fit.prior.extensions()).ok()?.sample(&log10_f).ok()?.log10_omega_gw;
            Some(values.into_iter().map(|value| value + log10_h2(point)).collect())
        };
        let waves: Vec<Vec<f64>> = some.clone().filter_map(|draw| curve(&draw.0)).collect();
        let binaries: Vec<Vec<f64>> =
            some.filter_map(|draw| Some(fit.pta()?.log10_h2_omega_of(draw.1?))).collect();
        Self {
            waves: quantiles(&log10_f, &waves),
            binaries: quantiles(fit.pta().map_or(&[], Pta::log10_f), &binaries),
        }
    }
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
fn violins(pta: &Pta) -> Vec<Series> {
    const THINNEST: f64 = 1e-3;
    let log10_f = pta.log10_f();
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
    pta.densities().into_iter().enumerate().map(violin).collect()
}

/// The 68% and 95% bands of h^2 Omega_GW, over the data.
pub(crate) fn spectrum_panel(fit: &Fit, Bands { waves, binaries }: &Bands) -> Panel {
    // The frame follows the median down to this many decades below the top of the bands.
    const DEEPEST: f64 = 9.0;
    let planned = fit.mock().map(|mock| mock.detectors().iter().map(|one| one.0.clone()).collect::<Vec<_>>());
    let (title, mut curves) =
        planned.map(|detectors| Detector::curves(&detectors, Detector::DETECTION_SNR)).unwrap_or_default();
    let limit = |one: &Likelihood| {
        if let Likelihood::Lvk(data) = one {
            Some((format!("LVK, {LVK_SNR}σ"), data.sensitivity(LVK_SNR)))
        } else {
            None
        }
    };
    curves.extend(fit.likelihoods.iter().filter_map(limit));
    let top = waves.iter().chain(binaries).map(|row| row.1[4]).fold(NO_WAVES, f64::max);
    let mut levels: Vec<f64> = waves.iter().map(|row| row.1[2].max(top - DEEPEST)).chain([top]).collect();
    levels.extend(
        fit.pta()
            .into_iter()
            .flat_map(Pta::densities)
            .flat_map(|bin| bin.1.into_iter().rfind(|point| point[1] > 0.05))
            .map(|point| point[0]),
    );
    // The panel adds its own margin to the span.
    let [from, to] = span(&fit.likelihoods);
    let mut panel = sensitivity_panel(&title, &curves, [&[from + 0.4, to - 0.4], &levels])
        .with(band(waves, 0, 0.2).named("95%"))
        .with(band(waves, 1, 0.4).named("68%"))
        .with(Series::line(waves.iter().map(|row| (row.0, row.1[2]))).named("median"));
    if !binaries.is_empty() {
        panel = panel.with(band(binaries, 1, 0.45).coloured(2).named("binaries, 68%"));
    }
    if let Some(mock) = fit.mock() {
        let curve = mock
            .spectrum()
            .log10_f()
            .iter()
            .zip(mock.spectrum().log10_omega_gw())
            .map(|(&x, y)| (x, y + log10_h2(mock.truth())));
        panel = panel.with(Series::dashes(curve).coloured(BLACK).named("injected"));
    }
    fit.pta().map(violins).into_iter().flatten().fold(panel, Panel::with)
}

impl Posterior {
    /// The sampled parameters, with their 68% and 95% regions and any injected point.
    pub fn corner_figure(&self) -> Figure {
        let variable = |column: &Column| {
            let ([low, .., high], [least, most]) = (column.statistics.quantiles, column.bounds);
            let (low, high) = column
                .truth
                .filter(|truth| (least..=most).contains(truth))
                .map_or((low, high), |truth| (low.min(truth), high.max(truth)));
            let margin = if high > low { 0.35 * (high - low) } else { most - least };
            Variable::new(
                &column.label(),
                &column.samples,
                [(low - margin).max(least), (high + margin).min(most)],
                column.truth,
            )
        };
        let variables = self.columns.iter().filter(|column| !column.is_derived).map(variable).collect();
        Figure::of_corner(&self.setup.data_in_words(), Corner::new(variables))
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
