//! A scalar power in a fit: its derived numbers, and the parts of the posterior where it is too strong.

use crate::{Derived, FitError, excluded::percent, problem::Problem, space::Space};
use sagenet_cosmology::{Parameter, ScalarPeak};
use sagenet_observations::Input;
use serde::{Deserialize, Serialize};
use std::fmt;

/// What a fit or a map says of points whose f_pbh has no value.
pub(crate) const WITHOUT_F_PBH: &str =
    "f_pbh has no value, as the peak enters in a stiff era, so the bound on black holes does not apply";

/// The numbers that a chain gains. A potential may have no peak, so it gains f_pbh only if data ask for that.
pub(crate) fn derived(problem: &Problem) -> Vec<Derived> {
    let both = [("f_pbh", "f", "PBH"), ("p_zeta_max", "P", "ζ,max")].map(|(name, symbol, subscript)| {
        Derived::named(Input::named(name).with_label(symbol, subscript).within([0.0, f64::MAX]))
    });
    if problem.sources.scalar().is_some() {
        return both.into();
    }
    let has_a_potential = problem.model.derived().iter().any(|one| one.input.name == "N_star");
    let is_asked = problem.data.iter().flat_map(|data| data.measurements()).any(|one| one.is("f_pbh"));
    both[..usize::from(has_a_potential && is_asked)].into()
}

/// Every value of `w_stiff` needs kernels of its own, which take a second.
pub(crate) fn require_few_histories(space: &Space<'_>) -> Result<(), FitError> {
    if space.problem.sources.scalar().is_some() && space.varies(Parameter::WStiff) {
        return Err(FitError::Setting(
            "a fit with a scalar power cannot vary w_stiff, as each value takes about a second: fix it, and compare fits at a few values".into(),
        ));
    }
    Ok(())
}

/// The shares of a posterior whose scalar power is beyond what can be trusted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScalarShares {
    /// With more black holes than dark matter.
    pub f_pbh_above_one: f64,
    /// Where f_pbh has no value, as the peak enters in a stiff era.
    pub f_pbh_unknown: f64,
    /// Where P_zeta passes 1, so that second order fails.
    pub p_zeta_above_one: f64,
}

impl ScalarShares {
    /// Counts a sample that is this share of the posterior.
    pub(crate) fn add(&mut self, peak: ScalarPeak, share: f64) {
        let if_so = |condition: bool| if condition { share } else { 0.0 };
        self.f_pbh_above_one += if_so(peak.log10_f_pbh.is_some_and(|log10| log10 > 0.0));
        self.f_pbh_unknown += if_so(peak.log10_f_pbh.is_none());
        self.p_zeta_above_one += if_so(peak.p_zeta > 1.0);
    }

    pub(crate) fn over(self, total: f64) -> Self {
        let [f_pbh_above_one, f_pbh_unknown, p_zeta_above_one] =
            [self.f_pbh_above_one, self.f_pbh_unknown, self.p_zeta_above_one].map(|count| count / total);
        Self { f_pbh_above_one, f_pbh_unknown, p_zeta_above_one }
    }

    pub(crate) fn warning(&self) -> Option<String> {
        (self.f_pbh_unknown > 0.0).then(|| {
            format!(
                "in {} of the posterior, {WITHOUT_F_PBH}. The chain has no column for it",
                percent(self.f_pbh_unknown)
            )
        })
    }
}

/// Two lines of a fit's summary, each after a line break.
impl fmt::Display for ScalarShares {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\nblack holes   {:.1}% of the posterior has f_pbh > 1", 100.0 * self.f_pbh_above_one)?;
        if self.f_pbh_above_one >= 0.05 {
            write!(out, ". That is more than the dark matter: try the bound pbh")?;
        }
        write!(out, "\nnon-linear    {:.1}% of the posterior has P_zeta > 1", 100.0 * self.p_zeta_above_one)
    }
}
