//! ln L at many positions of the cube: the data's terms on every core, and then any term of the caller's own.

use crate::{
    FitError, OwnError, Point,
    excluded::Census,
    space::{Sample, Space},
};
use rayon::{ThreadPool, prelude::*};
use sagenet_cosmology::{Engine, NoSpectrum, Parameters, Waves};
use sagenet_observations::ObservationError;

/// A caller's own term of ln L, from what was kept of each point and the model's inputs there.
pub(crate) type OwnTerm<'a, Kept> = dyn FnMut(Vec<Kept>, Vec<&[f64]>) -> Result<Vec<f64>, OwnError> + 'a;

/// Solves some points, shows each one's waves to the function with its place, and returns what is to be kept of each.
pub(crate) type Solve<'a, Kept> =
    dyn Fn(&[&Point], &mut dyn FnMut(usize, &mut Waves<'_>)) -> Vec<Result<Kept, NoSpectrum>> + Sync + 'a;

/// A point's ln L from the data, and what was kept of it if they allow it.
struct Evaluated<Kept> {
    ln_l: f64,
    kept: Option<Kept>,
    no_spectrum: Option<Box<NoSpectrum>>,
}

pub(crate) trait Evaluate {
    fn has_own_term(&self) -> bool;

    /// Any `census` counts each position's outcome.
    fn ln_likelihoods(
        &mut self,
        pool: &ThreadPool,
        space: &Space<'_>,
        positions: &[&[f64]],
        census: Option<&mut Census>,
    ) -> Result<Vec<f64>, FitError>;
}

pub(crate) struct Evaluator<'a, 's, 'o, Kept> {
    pub(crate) solve: &'a Solve<'s, Kept>,
    pub(crate) own: Option<&'a mut OwnTerm<'o, Kept>>,
}

impl<Kept: Send> Evaluate for Evaluator<'_, '_, '_, Kept> {
    fn has_own_term(&self) -> bool {
        self.own.is_some()
    }

    fn ln_likelihoods(
        &mut self,
        pool: &ThreadPool,
        space: &Space<'_>,
        positions: &[&[f64]],
        census: Option<&mut Census>,
    ) -> Result<Vec<f64>, FitError> {
        let (samples, solve) = (pool.install(|| space.samples(positions))?, self.solve);
        let evaluated = pool.install(|| evaluate_all(space, solve, &samples))?;
        if let Some(census) = census {
            let outcomes = positions.iter().zip(&evaluated);
            outcomes.for_each(|(position, one)| census.count(position, one.no_spectrum.as_deref()));
        }
        match &mut self.own {
            Some(own) => with_own_term(own, space, &samples, evaluated),
            None => Ok(evaluated.into_iter().map(|one| one.ln_l).collect()),
        }
    }
}

/// A [`Solve`] that keeps only each point's parameters.
pub(crate) fn solve_with(
    engine: &dyn Engine,
    points: &[&Point],
    show: &mut dyn FnMut(usize, &mut Waves<'_>),
) -> Vec<Result<Parameters, NoSpectrum>> {
    let shown = |(index, waves): (usize, &mut Result<Waves<'_>, NoSpectrum>)| {
        show(index, waves.as_mut().map_err(|reason| reason.clone())?);
        Ok(points[index].parameters)
    };
    Point::waves_of_each(points, engine).iter_mut().enumerate().map(shown).collect()
}

/// The error is that of the first sample that fails, on any number of threads.
fn evaluate_all<Kept: Send>(
    space: &Space<'_>,
    solve: &Solve<'_, Kept>,
    samples: &[Sample],
) -> Result<Vec<Evaluated<Kept>>, FitError> {
    const TOGETHER: usize = 24;
    let found: Vec<_> =
        samples.par_chunks(TOGETHER).with_max_len(2).map(|samples| evaluate(space, solve, samples)).collect();
    let mut all = Vec::with_capacity(samples.len());
    for group in found {
        all.extend(group?);
    }
    Ok(all)
}

fn evaluate<Kept>(
    space: &Space<'_>,
    solve: &Solve<'_, Kept>,
    samples: &[Sample],
) -> Result<Vec<Evaluated<Kept>>, FitError> {
    let mut sums: Vec<Result<f64, Box<ObservationError>>> = samples.iter().map(|_| Ok(0.0)).collect();
    let points: Vec<&Point> = samples.iter().map(|sample| &sample.point).collect();
    let kept = solve(&points, &mut |index, waves| {
        let terms = space.terms.iter().map(|term| space.ln_likelihood(term, &samples[index].numbers, waves));
        sums[index] = terms.sum::<Result<f64, _>>().map_err(Box::new);
    });
    let mut all = Vec::with_capacity(samples.len());
    for ((kept, sum), point) in kept.into_iter().zip(sums).zip(points) {
        let failed = |cause: ObservationError| FitError::Likelihood { point: point.to_string(), cause };
        all.push(match (kept, sum) {
            (Ok(kept), Ok(ln_l)) => {
                Evaluated { ln_l, kept: ln_l.is_finite().then_some(kept), no_spectrum: None }
            }
            (Ok(_), Err(cause)) => return Err(failed(*cause)),
            (Err(reason), _) if reason.is_ruled_out() => {
                Evaluated { ln_l: f64::NEG_INFINITY, kept: None, no_spectrum: Some(reason.into()) }
            }
            (Err(reason @ NoSpectrum::NoInducedWaves { .. }), _) => {
                return Err(FitError::Setting(format!(
                    "at {point}: {reason}. A fit needs an answer at every point of its prior: narrow the prior in that way"
                )));
            }
            (Err(reason), _) => return Err(failed(reason.into())),
        });
    }
    Ok(all)
}

fn with_own_term<Kept>(
    own: &mut OwnTerm<'_, Kept>,
    space: &Space<'_>,
    samples: &[Sample],
    evaluated: Vec<Evaluated<Kept>>,
) -> Result<Vec<f64>, FitError> {
    let (mut ln_l, kept): (Vec<f64>, Vec<Option<Kept>>) =
        evaluated.into_iter().map(|one| (one.ln_l, one.kept)).unzip();
    let allowed: Vec<usize> = (0..samples.len()).filter(|&index| kept[index].is_some()).collect();
    if allowed.is_empty() {
        return Ok(ln_l);
    }
    let inputs = allowed.iter().map(|&index| &samples[index].numbers[..space.input_count]).collect();
    let terms = own(kept.into_iter().flatten().collect(), inputs).map_err(FitError::OwnLikelihood)?;
    if terms.len() != allowed.len() {
        return Err(FitError::Setting(format!(
            "your likelihood gave {} values for {} points: give one for each",
            terms.len(),
            allowed.len()
        )));
    }
    for (index, term) in allowed.into_iter().zip(terms) {
        if term.is_nan() || term == f64::INFINITY {
            let point = &samples[index].point;
            return Err(FitError::Setting(format!(
                "your likelihood gave {term} at {point}: give a number, or minus infinity to rule a point out"
            )));
        }
        ln_l[index] += term;
    }
    Ok(ln_l)
}
