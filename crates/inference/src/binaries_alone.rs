//! The evidence for black-hole binaries alone: no primordial waves, and the standard history.

use crate::{Fit, Marginal, prior::BinariesPrior};
use rayon::prelude::*;
use sagenet_cosmology::{Parameter, Parameters, Waves, constants::DELTA_NEFF_LIMIT};
use sagenet_observations::Likelihood;

/// ln of the mean of exp(`ln_l`) over two marginals, by the midpoint rule in their cumulative probabilities.
fn ln_mean(marginals: [Marginal; 2], ln_l: impl Fn([f64; 2]) -> Option<f64> + Sync) -> Option<f64> {
    // The data often favour a prior's tail, so the nodes crowd toward both ends.
    let nodes = marginals.map(|marginal| {
        let count = match (marginal.varies(), marginals.iter().all(Marginal::varies)) {
            (false, _) => 1,
            (true, true) => 160,
            (true, false) => 4000,
        };
        let share = |step: f64| (std::f64::consts::FRAC_PI_2 * step / f64::from(count)).sin().powi(2);
        (0..count)
            .map(f64::from)
            .map(|step| (share(step + 0.5), (share(step + 1.0) - share(step)).ln()))
            .collect::<Vec<_>>()
    });
    let pairs: Vec<_> =
        nodes[0].iter().flat_map(|first| nodes[1].iter().map(move |second| (first, second))).collect();
    let terms: Vec<f64> = pairs
        .par_iter()
        .map(|(first, second)| Some(ln_l([first.0, second.0])? + first.1 + second.1))
        .collect::<Option<_>>()?;
    let highest = terms.iter().copied().fold(f64::MIN, f64::max);
    Some(highest + terms.iter().map(|term| (term - highest).exp()).sum::<f64>().ln())
}

/// ln Z on all the fit's data, if it has pulsars. Without waves they see only the binaries, and the other
/// data only `DN_eff` and `Omega_bh2`, which keep their priors.
pub(crate) fn ln_z(fit: &Fit, binaries: Option<BinariesPrior>) -> Option<f64> {
    let (pta, binaries) = (fit.pta()?, binaries.unwrap_or_else(BinariesPrior::nanograv));
    let standard = Parameters::builder().with(Parameter::R, 1e-30);
    let point = standard.build().ok()?;
    let of_pulsars = ln_mean(binaries.marginals, |shares| {
        pta.ln_likelihood(&mut Waves::none(&point), binaries.at(shares)).ok()
    })?;

    let marginal =
        |wanted: Parameter| fit.prior.marginals().find(|entry| entry.0 == wanted).map(|entry| entry.1);
    let marginals = [marginal(Parameter::DnEff)?, marginal(Parameter::OmegaBh2)?];
    let of_the_rest = ln_mean(marginals, |shares| {
        let [extra, baryons] = [0, 1].map(|index| marginals[index].quantile(shares[index]));
        if extra > DELTA_NEFF_LIMIT {
            return Some(f64::NEG_INFINITY);
        }
        let mut waves = Waves::none(
            &standard.with(Parameter::DnEff, extra).with(Parameter::OmegaBh2, baryons).build().ok()?,
        );
        fit.likelihoods
            .iter()
            .filter(|one| !matches!(one, Likelihood::Pta(_)))
            .map(|one| one.ln_likelihood(&mut waves, None).ok())
            .sum()
    })?;
    Some(of_pulsars + of_the_rest)
}
