//! Priors: distributions over names, and those of the parameters among them.

mod cobaya;
mod distribution;
mod distributions;
mod entry;
mod spelling;

pub use distribution::Distribution;
pub use distributions::Distributions;
pub(crate) use distributions::is_log10_of;

use crate::PriorError;
use sagenet_cosmology::{
    Extensions, Parameter, ParameterError, Parameters, ParametersBuilder, Sources, internal::Part,
};
use sagenet_observations::{Binaries, Input};

/// A flat prior may start at r = 0, where there is no spectrum. That one value stands for this.
const LEAST_R: f64 = 1e-100;

/// A distribution over points, every one of which is well formed. They share any tables and damping.
#[derive(Clone, Debug)]
pub struct Prior {
    pub(crate) distributions: Distributions,
    marginals: Vec<(Parameter, Distribution)>,
    /// The parameters that a model sets, and `r` if a primordial table does.
    set_elsewhere: Vec<Parameter>,
    extensions: Extensions,
    /// Beside any of these, `r` may be left out.
    sources: Sources,
    has_vacuum_waves: bool,
}

impl Prior {
    /// `paper`, `wide`, or the path of a file: TOML, or YAML as Cobaya takes it.
    pub fn named_or_file(name: &str) -> Result<Self, PriorError> {
        Self::open(name, &ParametersBuilder::default(), &Extensions::default())
    }

    /// The same with tables or damping, and with the parameters in `fixed` held at those values.
    pub fn open(name: &str, fixed: &ParametersBuilder, extensions: &Extensions) -> Result<Self, PriorError> {
        Self::of_known_names(Distributions::open(name)?.with_fixed(fixed), extensions)
    }

    /// As [`open`](Self::open), from the text of a file.
    pub fn parse(
        name: &str,
        text: &str,
        fixed: &ParametersBuilder,
        extensions: &Extensions,
    ) -> Result<Self, PriorError> {
        Self::of_known_names(Distributions::parse(name, text)?.with_fixed(fixed), extensions)
    }

    /// Takes only the parameters and the binaries' two numbers.
    fn of_known_names(distributions: Distributions, extensions: &Extensions) -> Result<Self, PriorError> {
        for name in Binaries::NAMES {
            distributions.of_input(&Input::named(name).within(Binaries::ALLOWED))?;
        }
        distributions.require_known(&Binaries::NAMES)?;
        Self::of(distributions, extensions, &[], &Sources::default())
    }

    /// The parameters among these names, but for those that a model sets.
    pub(crate) fn of(
        distributions: Distributions,
        extensions: &Extensions,
        set_by_model: &[Parameter],
        sources: &Sources,
    ) -> Result<Self, PriorError> {
        let distributions = distributions.leaving_to_the_model(set_by_model)?;
        let given = distributions.of_parameters()?;
        let given = |parameter: Parameter| given.iter().find(|one| one.0 == parameter).map(|one| one.1);
        let mut marginals = Vec::new();
        for parameter in Parameter::every() {
            let default = parameter.default_value().map(Distribution::fixed);
            let marginal = given(parameter).or(default).unwrap_or(Distribution::fixed(0.0));
            if !parameter.is_extended() || Some(marginal) != default {
                marginals.push((parameter, marginal));
            }
        }
        let lacks_r = given(Parameter::R).is_none();
        let set_elsewhere = set_by_model.iter().copied().chain(lacks_r.then_some(Parameter::R)).collect();
        let mut prior = Self {
            distributions,
            marginals,
            set_elsewhere,
            extensions: extensions.clone(),
            sources: sources.clone(),
            has_vacuum_waves: true,
        };

        // Every limit on a point is monotonic in each parameter, so three corners stand for all draws.
        let corners: [fn(&Distribution) -> f64; 3] =
            [|one| one.bounds[0], |one| one.bounds[1], |one| one.quantile(0.0)];
        for corner in corners {
            let mut values = prior.values(|_, marginal| corner(marginal));
            if set_by_model.contains(&Parameter::R) {
                values = values.with(Parameter::R, LEAST_R);
            }
            let point = extensions.point(&values).map_err(|error| prior.distributions.refusal(error))?;
            prior.has_vacuum_waves = point.has_vacuum_waves();
            if lacks_r {
                prior.marginals[0].1 = Distribution::fixed(point[Parameter::R]);
            }
        }
        Ok(prior)
    }

    /// The name or path that it was given by.
    pub fn name(&self) -> &str {
        self.distributions.name()
    }

    /// The prior as TOML.
    pub fn text(&self) -> &str {
        self.distributions.text()
    }

    /// The tables and the damping.
    pub fn extensions(&self) -> &Extensions {
        &self.extensions
    }

    /// Each of the paper's eleven parameters with its distribution, and then those beyond them that
    /// are not simply at their defaults.
    pub fn marginals(&self) -> impl Iterator<Item = (Parameter, Distribution)> + Clone {
        self.marginals.iter().copied()
    }

    /// The distributions that vary, to be changed. They are then no longer what its text says.
    pub(crate) fn varying_mut(&mut self) -> impl Iterator<Item = &mut Distribution> {
        self.marginals.iter_mut().map(|entry| &mut entry.1).filter(|marginal| marginal.varies())
    }

    /// Whether its points have any. Beside a source, they need `r` or a potential for that.
    pub(crate) fn has_vacuum_waves(&self) -> bool {
        self.has_vacuum_waves
    }

    /// Whether it names either of the binaries' parameters.
    pub fn names_binaries(&self) -> bool {
        self.distributions.names().any(|name| Binaries::NAMES.contains(&name))
    }

    /// The point at which number `i` of the marginals has the cumulative probability `share(i)`.
    pub fn point_at(&self, share: impl FnMut(usize) -> f64) -> Result<Parameters, ParameterError> {
        self.extensions.point(&self.values_at(share))
    }

    pub(crate) fn values_at(&self, mut probability: impl FnMut(usize) -> f64) -> ParametersBuilder {
        self.values(|index, marginal| marginal.quantile(probability(index).clamp(0.0, 1.0)))
    }

    fn values(&self, mut value: impl FnMut(usize, &Distribution) -> f64) -> ParametersBuilder {
        let mut values = Parameters::builder().beside(&self.sources);
        for (index, (parameter, marginal)) in self.marginals.iter().enumerate() {
            if self.set_elsewhere.contains(parameter) {
                continue;
            }
            let value = value(index, marginal);
            let is_an_end = *parameter == Parameter::R && marginal.varies() && marginal.zero_share == 0.0;
            values.set(*parameter, if is_an_end && value == 0.0 { LEAST_R } else { value });
        }
        values
    }

    /// A parameter's distribution, unless something else sets it.
    pub(crate) fn marginal(&self, parameter: Parameter) -> Option<Distribution> {
        let given = self.marginals().find(|entry| entry.0 == parameter).map(|entry| entry.1);
        given
            .or(parameter.default_value().map(Distribution::fixed))
            .filter(|_| !self.set_elsewhere.contains(&parameter))
    }

    /// Why a parameter has no effect on any draw, if it has none.
    pub(crate) fn why_inactive(&self, parameter: Parameter) -> Option<&'static str> {
        let is_zero = |other: Parameter| self.marginal(other).is_some_and(|one| one.bounds == [0.0; 2]);
        let cr = self.marginal(Parameter::Cr);
        let always_has_cr = cr.is_some_and(|cr| cr.bounds[0] > 0.0 && cr.zero_share == 0.0);
        let never_has_cr = cr.is_some_and(|cr| cr.bounds[1] <= 0.0);
        let is_before_a_re = matches!(parameter.definition().part, Part::Reheating | Part::EarlyEra)
            && parameter != Parameter::TRe;
        match parameter {
            _ if is_before_a_re && !self.has_vacuum_waves => Some("there are no vacuum waves"),
            Parameter::Nt | Parameter::DnRe if always_has_cr => Some("the consistency relation sets it"),
            Parameter::WRe if never_has_cr && is_zero(Parameter::DnRe) => Some("DN_re is 0"),
            Parameter::WEarly if is_zero(Parameter::DnEarly) => Some("DN_early is 0"),
            Parameter::WStiff if is_zero(Parameter::Kappa10) => Some("kappa10 is 0"),
            _ => None,
        }
    }

    /// This prior without ranges for parameters that have no effect, and a line for the user on each.
    pub(crate) fn without_inactive_ranges(mut self) -> (Self, Vec<String>) {
        let mut notes = Vec::new();
        for index in 0..self.marginals.len() {
            let (parameter, marginal) = self.marginals[index];
            if let Some(reason) = self.why_inactive(parameter).filter(|_| marginal.varies()) {
                self.marginals[index].1 = Distribution::fixed(parameter.default_value().unwrap_or(0.0));
                notes.push(format!("{parameter} is not sampled, since {reason}"));
            }
        }
        (self, notes)
    }

    /// The values that every draw shares and that are not defaults.
    pub(crate) fn fixed_values(&self) -> impl Iterator<Item = (Parameter, f64)> {
        let fixed = Parameter::every().filter_map(|parameter| Some((parameter, self.marginal(parameter)?)));
        fixed
            .filter(|(_, marginal)| !marginal.varies())
            .map(|(parameter, marginal)| (parameter, marginal.bounds[0]))
            .filter(|(parameter, value)| parameter.default_value() != Some(*value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Prior, PriorError> {
        Prior::parse("test", text, &ParametersBuilder::default(), &Extensions::default())
    }

    #[test]
    fn quantiles_follow_the_file() {
        let prior = parse("r = { log_uniform = [1e-4, 1] }\nH0 = 70\nDN_re = { uniform = [2, 4], zero_share = 0.5 }\nw_re = { normal = [0.4, 0.01] }").unwrap();
        let (middle, low) = (prior.point_at(|_| 0.75).unwrap(), prior.point_at(|_| 0.4).unwrap());
        assert!(
            (middle[Parameter::R] - 0.1).abs() < 1e-15 && (middle[Parameter::WRe] - 0.406_745).abs() < 1e-6
        );
        assert_eq!([middle[Parameter::DnRe], middle[Parameter::H0], low[Parameter::DnRe]], [3.0, 70.0, 0.0]);
    }

    #[test]
    fn every_way_to_write_a_prior_gives_the_same_draws() {
        let draws = |prior: Prior| [0.0, 0.3, 0.9].map(|level| prior.point_at(|_| level).unwrap());
        let ours =
            "r = { log_uniform = [1e-4, 1] }\nT_re = 100\nH0 = { normal = [70, 2], min = 68, max = 76 }";
        for text in [
            "log10r = { uniform = [-4, 0] }\nlog10_T_re = 2\nH0 = { normal = [70, 2], min = 68, max = 76 }",
            "r: {prior: {dist: loguniform, a: 1e-4, b: 1}}\nT_re: {value: 100}\n\
             H0: {prior: {dist: truncnorm, loc: 70, scale: 2, a: -1, b: 3}}",
            "sampler: {mcmc: null}\nparams:\n  log10r: {prior: {min: -4, max: 0}, drop: true, ref: -2}\n  \
             r: {value: 'lambda log10r: 10**log10r'}\n  T_re: 100\n  f_end: {latex: f}\n  sigma8:\n  \
             H0: {prior: {dist: truncnorm, loc: 70, scale: 2, min: 68, max: 76}}",
        ] {
            let prior = parse(text).unwrap();
            assert_eq!(draws(parse(prior.text()).unwrap()), draws(prior.clone()));
            for (found, expected) in draws(prior).iter().zip(draws(parse(ours).unwrap())) {
                let mut pairs = found.iter().zip(expected.iter());
                assert!(pairs.all(|(one, other)| (one.1 - other.1).abs() <= 1e-12 * other.1.abs()), "{text}");
            }
        }
    }

    #[test]
    fn r_may_start_at_zero_and_a_logarithm_may_be_normal() {
        let text =
            "r = { uniform = [0, 0.036] }\nlogA = { normal = [3, 0.1] }\nn_t = { normal = [0, 2], min = 0 }";
        let (prior, one_sigma) = (parse(text).unwrap(), 0.841_344_746);
        let (middle, high) = (prior.point_at(|_| 0.5).unwrap(), prior.point_at(|_| one_sigma).unwrap());
        assert!(prior.point_at(|_| 0.0).is_ok() && middle[Parameter::R] == 0.018);
        assert!(((1e10 * high[Parameter::As]).ln() - 3.1).abs() < 1e-8);
        assert!((middle[Parameter::Nt] - 2.0 * 0.674_489_75).abs() < 1e-7);
    }

    #[test]
    fn a_bad_prior_is_refused_with_its_cause() {
        for (text, cause) in [
            ("r = 0.1\nkapa10 = 1", "did you mean `kappa10`"),
            ("r = { log_uniform = [-25, 0] }", "not their logarithms"),
            ("r = { uniform = [1, 0.1] }", "wrong way round"),
            ("r = { uniform = [0.1, nan] }", "r = NaN is not allowed"),
            ("r = { uniform = [0.1, 1], zero_share = 0.1 }", "r = 0 is not allowed"),
            ("r = { gaussian = [0.1, 1] }", "r: `gaussian` is no kind of prior"),
            ("r = { normal = [0.1, 0] }", "a sigma above 0"),
            ("r = 0.1\nlog10_A_bhb = { uniform = [-18, inf] }", "log10_A_bhb = inf"),
            ("r = [0.1, 1]", "r: `[0.1, 1]` is no prior: write a number"),
            ("r = 0", "r = 0 is not allowed"),
            ("r = 0.1\nlog10r = -1", "r has two priors"),
            ("log10r = { log_uniform = [1, 2] }", "a logarithm already"),
            ("r = { normal = [0.1, 0.01], min = 0.5 }", "over 5 sigma"),
            ("r: {prior: {dist: beta, a: 1, b: 2}}", "`beta` with `a, b` is not one that we take"),
            ("params:\n  log10r: {prior: [-3, 0]}\n  r: 'lambda log10r: 2**log10r'", "only Cobaya can run"),
            ("params: {r: 0.1}\nprior: {mine: 'lambda r: -r'}", "top-level `prior`"),
            ("params:\n  r: 0.1\n  n_t: {min: 0, max: 1}", "only cut a `normal`"),
            ("n_t = 1", "r has no default"),
            ("r = 0.1\nn_t = ", "line 2"),
        ] {
            let message = parse(text).unwrap_err().to_string();
            assert!(
                message.contains(cause) && !message.contains("struct") && !message.contains('\n'),
                "{message}"
            );
        }
    }
}
