//! A change of coordinates for mock data whose spectrum ends inside a detector's band.
//!
//! Such data fix f_inf to a millionth, on a curved sheet that a mixture of Gaussians follows badly. ln f_inf is
//! straight in `DN_re`. So that axis of the cube is shifted, with its ends joined, until the sheet lies flat in its
//! middle. A shift that depends only on the other axes keeps every volume, and so the prior.

use crate::{Distribution, problem::Problem};
use sagenet_cosmology::{Expansion, Parameter, ParametersBuilder, internal::horizon_rate};
use std::f64::consts::LN_10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shear {
    /// The range of `DN_re`.
    bounds: [f64; 2],
    log10_f_max: f64,
}

impl Shear {
    /// If the fit needs one, and can have one.
    pub(crate) fn of(problem: &Problem) -> Option<Self> {
        let (truth, marginal): (_, Distribution) =
            (problem.injection()?.solved.summary(), problem.prior.marginal(Parameter::DnRe)?);
        let [low, high] = marginal.bounds;
        let is_uniform = [0.1, 0.6]
            .iter()
            .all(|&level| (marginal.quantile(level) - low - level * (high - low)).abs() < 1e-9);
        let mut spans = problem
            .data
            .iter()
            .filter(|data| data.injection().is_some())
            .filter_map(|data| data.overlay().span);
        let is_possible =
            marginal.varies() && is_uniform && problem.model.outputs().is_empty() && !truth.saturated;
        (is_possible && spans.any(|[from, to]| (from..to).contains(&truth.log10_f_max)))
            .then_some(Self { bounds: marginal.bounds, log10_f_max: truth.log10_f_max })
    }

    /// The other parameters, with the `DN_re` of this coordinate.
    pub(crate) fn applied(
        self,
        others: ParametersBuilder,
        coordinate: f64,
        problem: &Problem,
    ) -> ParametersBuilder {
        let ([low, high], extensions) = (self.bounds, problem.prior.extensions());
        let on_the_sheet = || {
            let point = extensions.point(&others.with(Parameter::DnRe, low)).ok()?;
            let log10_f_inf = Expansion::new(&point, extensions).ok()?.background().log10_f_inf();
            Some(
                LN_10 * (self.log10_f_max - log10_f_inf)
                    / (horizon_rate(point[Parameter::WRe]) * (high - low)),
            )
        };
        let level = (coordinate - 0.5 + on_the_sheet().unwrap_or(0.5)).rem_euclid(1.0);
        others.with(Parameter::DnRe, low + level * (high - low))
    }
}
