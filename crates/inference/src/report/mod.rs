//! What a referee asks of a finished fit.

mod best;
mod figure;
mod landscape;
mod output;
mod priors;
mod profile;

pub use best::{BestFit, DataShare};
pub use priors::{Outcome, PriorCheck};
pub use profile::Profile;

use crate::{
    Column, Fit, FitError, Point, Posterior,
    evaluation::{Evaluator, OwnTerm, Solve, solve_with},
    space::Space,
};
use landscape::{Evaluations, Landscape};
use sagenet_cosmology::{Engine, Waves, internal::quoted};

/// What to work out beside the best fit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Questions {
    /// The sampled parameters to profile, with or without `log10`, or `all`.
    pub profiles: Vec<String>,
    /// Whether to halve and double each parameter's range.
    pub priors: bool,
}

/// The answers. It displays as tables.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The point with the highest ln L.
    pub best: BestFit,
    /// Those that were asked for.
    pub profiles: Vec<Profile>,
    /// One for each sampled parameter, if they were asked for.
    pub priors: Vec<PriorCheck>,
    /// What the user must know before trusting it.
    pub warnings: Vec<String>,
    posterior: Posterior,
}

/// The names of the sampled columns, which must be the cube's axes.
fn sampled_names(
    space: &Space<'_>,
    posterior: &Posterior,
    has_own_term: bool,
) -> Result<Vec<String>, FitError> {
    let names: Vec<String> =
        space.axes().iter().map(|(input, marginal)| marginal.shown_name(&input.name)).collect();
    let of_the_chain =
        posterior.columns.iter().filter(|column| !column.is_derived).map(|column| &column.name);
    if !of_the_chain.eq(&names) || posterior.setup.has_own_likelihood != has_own_term {
        return Err(FitError::Setting(
            "this posterior is of another fit: give the prior, the model and the likelihoods that it had"
                .into(),
        ));
    }
    Ok(names)
}

fn axes_to_profile(
    space: &Space<'_>,
    names: &[String],
    questions: &Questions,
) -> Result<Vec<usize>, FitError> {
    let (axes, mut chosen) = (space.axes(), Vec::new());
    let has_a_range = |axis: &usize| axes[*axis].1.bounds[0] < axes[*axis].1.bounds[1];
    for asked in &questions.profiles {
        let is_meant = |&axis: &usize| [&names[axis], &axes[axis].0.name, "all"].contains(&asked.as_str());
        let meant: Vec<usize> = (0..names.len()).filter(has_a_range).filter(is_meant).collect();
        if meant.is_empty() {
            let known: Vec<&str> = (0..names.len()).filter(has_a_range).map(|axis| &*names[axis]).collect();
            let problem = format!("{} is not sampled over a range, so it has no profile", quoted(asked));
            return Err(FitError::Setting(format!("{problem}: give {}, or all", known.join(", "))));
        }
        chosen.extend(meant);
    }
    chosen.sort_unstable();
    chosen.dedup();
    Ok(chosen)
}

/// What shows that the report's likelihood is not the fit's, or that the fit has missed something.
fn doubts(landscape: &Landscape<'_, '_>, posterior: &Posterior, best: &BestFit) -> Vec<String> {
    let (then, now) = (posterior.best_ln_likelihood, landscape.samples[0].ln_l);
    let changed = ((now - then).abs() > 0.01).then(|| {
        format!(
            "the fit's best sample had ln L = {then:.2}, and now has {now:.2}. A function, a setting or the release has \
             changed, so the samples and this report are of different likelihoods: repeat the fit"
        )
    });
    // The best of many samples lies about this far below a Gaussian's top, at the most.
    let gain = best.ln_likelihood - now;
    let missed = (gain > 3.0 + 0.5 * landscape.size() as f64 && changed.is_none()).then(|| {
        format!(
            "the best fit is {gain:.1} above the best sample in ln L. That peak is too narrow to matter to the posterior, \
             or the fit has missed it: fit again with a prior around it"
        )
    });
    let outside = landscape
        .outside_a_table
        .iter()
        .map(|one| format!("some points were left out of the search, as {one}"));
    changed.into_iter().chain(missed).chain(outside).collect()
}

impl Fit {
    /// Answers questions on this fit's posterior. `progress` takes the likelihoods so far, and stops it by returning `false`.
    pub fn report(
        &self,
        engine: &dyn Engine,
        posterior: &Posterior,
        questions: &Questions,
        progress: impl FnMut(usize) -> bool,
    ) -> Result<Report, FitError> {
        let solve =
            |points: &[&Point], show: &mut dyn FnMut(usize, &mut Waves<'_>)| solve_with(engine, points, show);
        self.report_keeping(engine, &solve, None, posterior, questions, progress)
    }

    /// The same with a term of the caller's own, as [`run_keeping`](Self::run_keeping) takes it.
    #[doc(hidden)]
    pub fn report_keeping<Kept: Send>(
        &self,
        engine: &dyn Engine,
        solve: &Solve<'_, Kept>,
        own: Option<&mut OwnTerm<'_, Kept>>,
        posterior: &Posterior,
        questions: &Questions,
        mut progress: impl FnMut(usize) -> bool,
    ) -> Result<Report, FitError> {
        let mut evaluator = Evaluator { solve, own };
        self.in_a_pool(|pool| {
            let space = pool.install(|| self.space())?;
            let evaluations =
                Evaluations { pool, evaluator: &mut evaluator, progress: &mut progress, count: 0 };
            Report::new(&space, engine, posterior, questions, evaluations)
        })
    }
}

impl Report {
    fn new(
        space: &Space<'_>,
        engine: &dyn Engine,
        posterior: &Posterior,
        questions: &Questions,
        mut evaluations: Evaluations<'_>,
    ) -> Result<Self, FitError> {
        let (pool, has_own_term) = (evaluations.pool, evaluations.evaluator.has_own_term());
        let names = sampled_names(space, posterior, has_own_term)?;
        let axes = axes_to_profile(space, &names, questions)?;
        let mut landscape = Landscape::new(space, posterior, &mut evaluations)?;
        let (mut peaks, mut profiles) = (best::candidates(&mut landscape)?, Vec::new());
        for axis in axes {
            let (profile, along) = profile::profile(&mut landscape, axis, &posterior.columns[axis], &peaks)?;
            profiles.push(profile);
            peaks.extend(along);
        }
        let top = best::polished(&mut landscape, peaks)?;
        let flat = &landscape.space;
        let best = pool.install(|| BestFit::new(flat, engine, names, &top, has_own_term))?;
        let warnings = [posterior.warnings(), doubts(&landscape, posterior, &best)].concat();
        let priors =
            if questions.priors { priors::checks(space, posterior, &mut evaluations)? } else { Vec::new() };
        Ok(Self { best, profiles, priors, warnings, posterior: posterior.clone() })
    }

    fn profiles_with_columns(&self) -> impl Iterator<Item = (&Profile, &Column)> {
        self.profiles.iter().filter_map(|profile| Some((profile, self.posterior.column(&profile.name)?)))
    }

    /// Where a profile lies above its 68% level, and above its 95% level.
    fn intervals(&self, profile: &Profile) -> [Vec<[f64; 2]>; 2] {
        profile::FALLS.map(|fall| profile.spans_above(self.best.ln_likelihood - fall))
    }
}
