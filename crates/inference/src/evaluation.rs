//! ln L at many positions of the cube: the data's terms on every core, and then any term of the caller's own.

use crate::{
    FitError, OwnError, Point,
    space::{Sample, Space},
};
use rayon::ThreadPool;
use sagenet_cosmology::{Engine, NoSpectrum, Parameters, Summary, Waves};
use sagenet_observations::ObservationError;

/// A caller's own term of ln L, from what was kept of each point and the model's inputs there.
pub(crate) type OwnTerm<'a, Kept> = dyn FnMut(Vec<Kept>, Vec<&[f64]>) -> Result<Vec<f64>, OwnError> + 'a;

/// Solves some points, shows each one's waves to the function with its place, and returns what is to be kept of each.
pub(crate) type Solve<'a, Kept> =
    dyn Fn(&[&Point], &mut dyn FnMut(usize, &mut Waves<'_>)) -> Vec<Result<Kept, NoSpectrum>> + Sync + 'a;

/// Is shown a position, with the summary of its waves or why it has none.
pub(crate) type Observer<'a> = dyn FnMut(&[f64], &Result<Summary, NoSpectrum>) + 'a;

/// A point's ln L from the data.
struct Evaluated<Kept> {
    ln_l: f64,
    /// For a term of the caller's own, if the data allow the point: what was kept of it, and the model's inputs.
    kept: Option<Box<(Kept, Vec<f64>)>>,
    /// For an observer.
    outcome: Option<Box<Result<Summary, NoSpectrum>>>,
}

/// Which of those two are wanted.
#[derive(Clone, Copy)]
struct Wanted {
    kept: bool,
    outcome: bool,
}

pub(crate) trait Evaluate {
    fn has_own_term(&self) -> bool;

    fn ln_likelihoods(
        &mut self,
        pool: &ThreadPool,
        space: &Space<'_>,
        positions: &[&[f64]],
        observer: Option<&mut Observer<'_>>,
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
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Vec<f64>, FitError> {
        let (solve, wanted) = (self.solve, Wanted { kept: self.own.is_some(), outcome: observer.is_some() });
        let groups = pool
            .install(|| space.in_groups(positions, |_, samples| evaluate(space, solve, samples, wanted)))?;
        if let Some(observer) = observer {
            let outcomes = groups.iter().flatten().filter_map(|one| one.outcome.as_deref());
            positions.iter().zip(outcomes).for_each(|(position, outcome)| observer(position, outcome));
        }
        let (mut ln_l, kept): (Vec<f64>, Vec<_>) =
            groups.into_iter().flatten().map(|one| (one.ln_l, one.kept)).unzip();
        if let Some(own) = &mut self.own {
            let name =
                |index: usize| Ok(pool.install(|| space.samples(&[positions[index]]))?[0].point.to_string());
            add_own_term(own, kept, &mut ln_l, name)?;
        }
        Ok(ln_l)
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

fn evaluate<Kept>(
    space: &Space<'_>,
    solve: &Solve<'_, Kept>,
    samples: &[Sample],
    wanted: Wanted,
) -> Result<Vec<Evaluated<Kept>>, FitError> {
    let mut all: Vec<_> =
        samples.iter().map(|_| Evaluated { ln_l: 0.0, kept: None, outcome: None }).collect();
    let (points, mut faults): (Vec<&Point>, _) =
        (samples.iter().map(|sample| &sample.point).collect(), Vec::new());
    let kept = solve(&points, &mut |index, waves| {
        let terms = space.terms.iter().map(|term| space.ln_likelihood(term, &samples[index].numbers, waves));
        match terms.sum() {
            Ok(ln_l) => all[index].ln_l = ln_l,
            Err(cause) => faults.push((index, cause)),
        }
        all[index].outcome = wanted.outcome.then(|| Box::new(Ok(*waves.summary())));
    });
    for (index, (kept, one)) in kept.into_iter().zip(&mut all).enumerate() {
        let Sample { point, numbers } = &samples[index];
        let failed = |cause: ObservationError| FitError::Likelihood { point: point.to_string(), cause };
        match kept {
            Ok(_) if let Some(fault) = faults.iter().position(|fault| fault.0 == index) => {
                return Err(failed(faults.swap_remove(fault).1));
            }
            Ok(kept) if wanted.kept && one.ln_l.is_finite() => {
                one.kept = Some(Box::new((kept, numbers[..space.input_count].into())));
            }
            Ok(_) => {}
            Err(reason) if reason.is_ruled_out() => {
                (one.ln_l, one.outcome) = (f64::NEG_INFINITY, wanted.outcome.then(|| Box::new(Err(reason))));
            }
            Err(reason @ NoSpectrum::NoInducedWaves { .. }) => {
                return Err(FitError::Setting(format!(
                    "at {point}: {reason}. A fit needs an answer at every point of its prior: narrow the prior in that way"
                )));
            }
            Err(reason) => return Err(failed(reason.into())),
        }
    }
    Ok(all)
}

/// `name` gives the point at a place, in words.
fn add_own_term<Kept>(
    own: &mut OwnTerm<'_, Kept>,
    kept: impl IntoIterator<Item = Option<Box<(Kept, Vec<f64>)>>>,
    ln_l: &mut [f64],
    name: impl Fn(usize) -> Result<String, FitError>,
) -> Result<(), FitError> {
    let (allowed, (kept, inputs)): (Vec<_>, (_, Vec<_>)) =
        kept.into_iter().enumerate().filter_map(|(index, one)| Some((index, *one?))).unzip();
    if allowed.is_empty() {
        return Ok(());
    }
    let terms = own(kept, inputs.iter().map(Vec::as_slice).collect()).map_err(FitError::OwnLikelihood)?;
    if terms.len() != allowed.len() {
        return Err(FitError::Setting(format!(
            "your likelihood gave {} values for {} points: give one for each",
            terms.len(),
            allowed.len()
        )));
    }
    for (index, term) in allowed.into_iter().zip(terms) {
        if term.is_nan() || term == f64::INFINITY {
            return Err(FitError::Setting(format!(
                "your likelihood gave {term} at {}: give a number, or minus infinity to rule a point out",
                name(index)?
            )));
        }
        ln_l[index] += term;
    }
    Ok(())
}
