//! The regions of n_s and r that a fit's data allow, whatever the potential.

use crate::space::{Sample, Space, Term};
use rayon::prelude::*;
use sagenet_cosmology::{Engine, Extensions, Parameter, Parameters, Point};
use sagenet_observations::LATE_UNIVERSE;

/// The grid: n_s from 0.9 in even steps, and r from 1e-6 to 1 in even steps of its logarithm.
const TILTS: u32 = 480;
const TILT_STEP: f64 = 2.5e-4;
const RATIOS: u32 = 180;

fn tilt(step: u32) -> f64 {
    0.9 + TILT_STEP * f64::from(step)
}

fn ratio(step: u32) -> f64 {
    10f64.powf(6.0 * (f64::from(step) / f64::from(RATIOS) - 1.0))
}

/// A region's outline, as n_s and r.
pub(crate) type Outline = Vec<(f64, f64)>;

fn reads(term: &Term, name: &str) -> bool {
    term.data.inputs().iter().any(|input| input.name == name)
}

/// Data that also see the waves at high frequencies depend on more than these two.
fn is_of_the_plane(term: &Term) -> bool {
    let reading = term.data.reading();
    (reads(term, "n_s") || reads(term, "r") || reading.tensor_power)
        && reading.log10_f.is_empty()
        && reading.summed_spans.is_empty()
}

/// ln L at each n_s, for a power law with this r and n_t = -r/8 in the late universe of the best sample.
fn row(space: &Space<'_>, terms: &[&Term], engine: &dyn Engine, best: &Sample, r: f64) -> Option<Vec<f64>> {
    let late = LATE_UNIVERSE
        .iter()
        .fold(Parameters::builder(), |all, &one| all.with(one, best.point.parameters[one]));
    let point =
        Point::new(&late.with(Parameter::R, r).with(Parameter::Nt, -r / 8.0), Extensions::default()).ok()?;
    let (mut waves, mut sums) = (point.waves(engine).ok()?, vec![0.0; TILTS as usize + 1]);
    for term in terms {
        let mut inputs = space.inputs_of(term, &best.numbers, &mut waves).ok()?;
        let [n_s, own_r] =
            ["n_s", "r"].map(|name| term.data.inputs().iter().position(|input| input.name == name));
        own_r.into_iter().for_each(|place| inputs[place] = r);
        let mut ln_l = f64::NAN;
        for (step, sum) in (0..).zip(&mut sums) {
            n_s.into_iter().for_each(|place| inputs[place] = tilt(step));
            if n_s.is_some() || step == 0 {
                ln_l = term.data.ln_likelihood(&mut waves, &inputs).ok()?;
            }
            *sum += ln_l;
        }
    }
    Some(sums)
}

/// Where ln L is above `level`. Each row is taken to have one span.
fn outline(rows: &[Vec<f64>], level: f64) -> Outline {
    let edge = |row: &[f64], inside: usize, outside: usize| {
        let share = row.get(outside).map_or(0.0, |beyond| (row[inside] - level) / (row[inside] - beyond));
        tilt(inside as u32) + if outside > inside { share } else { -share } * TILT_STEP
    };
    let span = |(step, row): (u32, &Vec<f64>)| {
        let (first, last) =
            (row.iter().position(|&ln_l| ln_l >= level)?, row.iter().rposition(|&ln_l| ln_l >= level)?);
        Some(
            [edge(row, first, first.wrapping_sub(1)), edge(row, last, last + 1)]
                .map(|n_s| (n_s, ratio(step))),
        )
    };
    let spans: Vec<[(f64, f64); 2]> = (0..).zip(rows).filter_map(span).collect();
    spans.iter().map(|span| span[0]).chain(spans.iter().rev().map(|span| span[1])).collect()
}

/// The 68% and 95% regions under a prior that is flat in both. There are none without a potential, or without such data.
pub(crate) fn regions(space: &Space<'_>, engine: &dyn Engine, best: &Sample) -> Option<[Outline; 2]> {
    let terms: Vec<&Term> = space.terms.iter().filter(|term| is_of_the_plane(term)).collect();
    if terms.is_empty() || best.point.extensions.potential.is_none() {
        return None;
    }
    let rows: Vec<Vec<f64>> = (0..=RATIOS)
        .into_par_iter()
        .map(|step| row(space, &terms, engine, best, ratio(step)))
        .collect::<Option<_>>()?;
    let top = rows.iter().flatten().copied().filter(|ln_l| !ln_l.is_nan()).fold(f64::MIN, f64::max);
    // A row's height is in proportion to its r.
    let weighted = (0..)
        .zip(&rows)
        .flat_map(|(step, row)| row.iter().map(move |&ln_l| (ln_l, (ln_l - top).exp() * ratio(step))));
    let mut cells: Vec<(f64, f64)> = weighted.filter(|cell| cell.0 > top - 12.0).collect();
    cells.sort_unstable_by(|left, right| right.0.total_cmp(&left.0));
    let total: f64 = cells.iter().map(|cell| cell.1).sum();
    let level = |share: f64| {
        let mut left = share * total;
        let last = cells.iter().find(|cell| {
            left -= cell.1;
            left <= 0.0
        });
        last.map_or(top, |cell| cell.0)
    };
    Some([0.68, 0.95].map(|share| outline(&rows, level(share))))
}
