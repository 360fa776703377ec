//! What a fit needs of any data.

use crate::{Citation, Input, Measurement, ObservationError, Provenance};
use sagenet_cosmology::{
    Extensions, Parameter, Parameters, Solved, Sources, Spectrum, Waves,
    constants::{NEUTRINO_OVER_PHOTON, OMEGA_PHOTON_H2},
    internal::quoted,
};
use std::{fmt::Debug, sync::Arc};

/// The parameters that matter even without primordial waves.
#[doc(hidden)]
pub const LATE_UNIVERSE: &[Parameter] =
    &[Parameter::DnEff, Parameter::OmegaBh2, Parameter::OmegaCh2, Parameter::H0, Parameter::As];

/// Data with their likelihood. Only the first two methods are required. docs/your-own-likelihood.md has an example.
pub trait DataSet: Debug + Send + Sync {
    /// A few words that say what it is.
    fn description(&self) -> String;

    /// ln L, or minus infinity to rule the point out. `inputs` are the values of [`inputs`](Self::inputs), in order.
    fn ln_likelihood(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError>;

    /// Its name in figures.
    fn label(&self) -> String {
        self.description()
    }

    /// Its nuisance parameters, and any other sampled or derived numbers that it reads.
    fn inputs(&self) -> Vec<Input> {
        Vec::new()
    }

    /// The papers to cite for it.
    fn citations(&self) -> Vec<Citation> {
        Vec::new()
    }

    /// The files or arrays behind it.
    fn sources(&self) -> Vec<Provenance> {
        Vec::new()
    }

    /// What tells these data from all others. Two fits can be compared if their data have the same identities.
    fn identity(&self) -> String {
        let mut checksums: Vec<String> = self.sources().into_iter().map(|file| file.sha256).collect();
        checksums.sort_unstable();
        [vec![self.description()], checksums].concat().join(" ")
    }

    /// What it reads of a point. A fit then works out a source in Python for a whole batch at once, and warns of what these
    /// data cannot see.
    fn reading(&self) -> Reading {
        Reading::default()
    }

    /// What it measures. A fit refuses to count one of these twice.
    fn measurements(&self) -> Vec<Measurement> {
        Vec::new()
    }

    /// How near the point is to being excluded at 95%, which it is from 1 up. Maps shade that.
    ///
    /// By default it is the rise in chi^2 over the same cosmology without waves, divided by 3.84.
    fn exclusion(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        let without = self.ln_likelihood(&mut Waves::none(waves.parameters()), inputs)?;
        Ok(exclusion_of(self.ln_likelihood(waves, inputs)? - without, 1))
    }

    /// The highest ln L that it could give, and its number of points. A report needs them for its share of the misfit.
    fn perfect_fit(&self) -> Option<PerfectFit> {
        None
    }

    /// What a figure of the spectrum shows of it.
    fn overlay(&self) -> Overlay {
        Overlay::default()
    }

    /// The form that it takes in a fit, if that is another one.
    fn adapted_to(self: Arc<Self>, _fit: &FitContext) -> Result<Option<Arc<dyn DataSet>>, ObservationError> {
        Ok(None)
    }

    /// The name of any astrophysical background among its nuisance parameters. A fit then gives the Bayes
    /// factor against that alone.
    fn astrophysics(&self) -> Option<&'static str> {
        None
    }

    /// That background as log10 f and log10 h^2 Omega_GW, at the same frequencies for any `inputs`.
    fn astrophysical_spectrum(&self, _inputs: &[f64]) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The parameters that ln L depends on when there are no waves. Naming fewer makes that Bayes factor quicker.
    fn parameters_without_waves(&self) -> &'static [Parameter] {
        LATE_UNIVERSE
    }

    /// The true point, if the data are mock.
    fn injection(&self) -> Option<Injection<'_>> {
        None
    }
}

/// What a model would get that went through every point of some data.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PerfectFit {
    /// ln L_max.
    pub ln_likelihood: f64,
    /// Data without noise have no points to count.
    pub points: Option<usize>,
    /// Whether their errors are Gaussian and known, so that -2 ln(L / L_max) of the true model is a chi^2.
    pub is_gaussian: bool,
}

impl PerfectFit {
    /// Of any likelihood.
    pub fn new(ln_likelihood: f64, points: Option<usize>) -> Self {
        Self { ln_likelihood, points, is_gaussian: false }
    }

    /// Of ln L = -chi^2 / 2.
    pub fn of_gaussians(points: usize) -> Self {
        Self { is_gaussian: true, ..Self::new(0.0, Some(points)) }
    }
}

/// What a data set reads of a point.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The spectrum at these log10(f / Hz), at every point.
    pub log10_f: Vec<f64>,
    /// Sums of the spectrum over these spans of log10 f.
    pub summed_spans: Vec<[f64; 2]>,
    /// Delta N_eff,GW, in which only primordial sources count.
    pub energy: bool,
    /// The primordial tensor power, which sources do not have.
    pub tensor_power: bool,
}

impl Reading {
    /// What either reads.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.log10_f.extend(other.log10_f);
        self.summed_spans.extend(other.summed_spans);
        Self {
            energy: self.energy || other.energy,
            tensor_power: self.tensor_power || other.tensor_power,
            ..self
        }
    }

    /// A line for the user on each of these sources that it misses.
    pub fn warnings(&self, sources: &Sources) -> Vec<String> {
        // The B modes come from below this frequency.
        const CMB_HZ: f64 = 1e-15;
        let uncounted = sources.declarations().filter(|one| self.energy && !one.is_primordial).map(|one| {
            format!(
                "the source {} does not count in Delta N_eff,GW, so the data on N_eff or nucleosynthesis do not bound it. \
                 If it is primordial, say so and give its band",
                quoted(one.title())
            )
        });
        let in_the_cmb = sources
            .declarations()
            .filter(|one| !one.is_scalar() && one.band_hz.is_none_or(|band| band[0] < CMB_HZ));
        let unseen = in_the_cmb.filter(|_| self.tensor_power).map(|one| {
            format!("the B modes see only the vacuum's waves, and not the source {}", quoted(one.title()))
        });
        uncounted.chain(unseen).collect()
    }
}

/// What a data set may want to know of its fit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct FitContext {
    /// The parameters and other numbers that differ between draws, whether sampled or derived.
    pub varying: Vec<String>,
    /// The names that the prior gives.
    pub in_prior: Vec<String>,
    /// Whether astrophysical backgrounds are asked for.
    pub wants_astrophysics: bool,
}

impl FitContext {
    /// Whether the number of this name differs between draws.
    pub fn varies(&self, name: &str) -> bool {
        self.varying.iter().any(|varying| varying == name)
    }

    /// Whether the prior gives this name.
    pub fn has_prior_for(&self, name: &str) -> bool {
        self.in_prior.iter().any(|given| given == name)
    }
}

/// A data set in a figure of log10 h^2 Omega_GW against log10 f.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overlay {
    /// The ends of its band.
    pub span: Option<[f64; 2]>,
    /// What its curves mean.
    pub caption: String,
    /// Sensitivity curves, each with its label.
    pub curves: Vec<(String, Vec<[f64; 2]>)>,
    /// Limits that lie far from any band. Only the figure of the whole spectrum shows them.
    pub bounds: Vec<(String, Vec<[f64; 2]>)>,
    /// At each log10 f, a density over log10 h^2 Omega_GW as a fraction of its peak.
    pub violins: Vec<(f64, Vec<[f64; 2]>)>,
}

impl Overlay {
    /// A limit on Delta N_eff,GW, as a level line from this log10 f up. It bounds the integral over ln f, so a
    /// spectrum may pass it only in a peak that is narrower than an e-fold.
    pub(crate) fn of_extra_radiation(name: &str, limit: f64, log10_f: f64) -> Self {
        const HIGHEST_LOG10_F: f64 = 12.0;
        let level = (limit * NEUTRINO_OVER_PHOTON * OMEGA_PHOTON_H2).log10();
        let line = (format!("{name}, 95% on the integral"), vec![[log10_f, level], [HIGHEST_LOG10_F, level]]);
        Self { bounds: level.is_finite().then_some(line).into_iter().collect(), ..Self::default() }
    }
}

/// The rise in chi^2 that excludes at 95%, for one to six degrees of freedom.
pub(crate) const CHI2_AT_95: [f64; 6] = [3.841, 5.991, 7.815, 9.488, 11.070, 12.592];

/// The rise in chi^2 that a change in ln L means, over the rise that excludes at 95%.
pub(crate) fn exclusion_of(change_in_ln_l: f64, degrees_of_freedom: usize) -> f64 {
    -2.0 * change_in_ln_l / CHI2_AT_95[degrees_of_freedom - 1]
}

/// The point behind mock data.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each field is its type")]
pub struct Injection<'a> {
    pub parameters: &'a Parameters,
    pub extensions: &'a Extensions,
    pub spectrum: &'a Spectrum,
    pub solved: &'a Solved,
}

/// The least and the greatest of these.
pub(crate) fn span_of(log10_f: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    log10_f.into_iter().map(|one| [one; 2]).reduce(|all, one| [all[0].min(one[0]), all[1].max(one[1])])
}
