//! The posterior's bands of h^2 Omega_GW, and of the scalar power.

use crate::{
    LEVELS, plane,
    scene::{DrawnData, NO_WAVES, Quantiles, Scene, WIDEST, span},
    space::{Sample, Space, Term},
};
use rayon::prelude::*;
use sagenet_cosmology::{Curves, Engine, Parameter, Parameters, Point, Waves};

/// The bands are drawn at this many frequencies.
const FREQUENCIES: u32 = 180;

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
) -> Option<(String, Quantiles)> {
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
    Some((name.into(), quantiles(&log10_f, &curves)))
}

fn log10_h2(point: &Parameters) -> f64 {
    2.0 * (point[Parameter::H0] / 100.0).log10()
}

/// The bands of the scalar power, if there is one, or a potential with a feature.
fn quantiles_of_p_zeta(engine: &dyn Engine, samples: &[Sample]) -> Option<Quantiles> {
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
    Some(quantiles(&log10_f, &samples.par_iter().map(curve).collect::<Option<Vec<_>>>()?))
}

fn injected_curve(space: &Space<'_>) -> Vec<(f64, f64)> {
    let Some(truth) = space.problem.injection() else { return Vec::new() };
    let curve = truth.spectrum.log10_f().iter().zip(truth.spectrum.log10_omega_gw());
    curve.map(|(&x, y)| (x, y + log10_h2(truth.parameters))).collect()
}

/// What the figures show of these samples of equal weight.
pub(crate) fn scene(space: &Space<'_>, engine: &dyn Engine, samples: &[Sample], best: &Sample) -> Scene {
    let data: Vec<DrawnData> = space.terms.iter().map(|term| DrawnData::of(&*term.data)).collect();
    let spans: Vec<[f64; 2]> = [WIDEST].into_iter().chain(span(&data)).collect();
    let (waves, parts) = quantiles_of_waves(engine, samples, &spans);
    Scene {
        data,
        waves,
        parts,
        astrophysics: space
            .terms
            .iter()
            .filter_map(|term| astrophysical_quantiles(space, term, samples))
            .collect(),
        injected: injected_curve(space),
        p_zeta: quantiles_of_p_zeta(engine, samples),
        ns_r: plane::regions(space, engine, best),
    }
}
