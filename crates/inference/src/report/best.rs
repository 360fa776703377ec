//! The highest ln L within the prior, and each data set's share of the misfit there.

use super::landscape::{LEDGE_STEPS, Landscape, highest};
use crate::{FitError, optimiser::Peak, printed::aligned, space::Space};
use sagenet_cosmology::Engine;
use sagenet_observations::PerfectFit;
use serde_json::{Value, json};

/// Searches start from this many of the best samples, from as many others, and from as many of the prior's best draws.
const STARTS: usize = 12;
const PRIOR_DRAWS: usize = 8192;

/// One data set at the best fit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DataShare {
    /// What it is.
    pub description: String,
    /// Its term of ln L.
    pub ln_likelihood: f64,
    /// -2 ln(L / L_max), where L_max is the highest that these data could give, if they say.
    pub misfit: Option<f64>,
    /// Its number of points.
    pub points: Option<usize>,
    /// The chance that noise gives a larger misfit, or why that cannot be said.
    pub p_value: Result<f64, &'static str>,
}

/// The point with the highest ln L.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BestFit {
    /// Its ln L.
    pub ln_likelihood: f64,
    /// Its sampled parameters, by the names that the chain has.
    pub parameters: Vec<(String, f64)>,
    /// What follows from them.
    pub derived: Vec<(String, f64)>,
    /// Each data set's share.
    pub by_data: Vec<DataShare>,
}

/// The upper tail of chi^2 by Wilson and Hilferty's cube root, which is good to 3e-4 from 50 degrees of freedom.
fn chi2_tail(chi2: f64, freedom: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom);
    0.5 * libm::erfc(((chi2 / freedom).cbrt() - 1.0 + variance) / (2.0 * variance).sqrt())
}

/// A fit with limits and level directions takes anything from none to all of its parameters off the degrees of freedom.
/// So a p-value is valid only if that choice is a tenth of the spread of chi^2, or less.
fn p_value(perfect: Option<PerfectFit>, misfit: Option<f64>, parameters: usize) -> Result<f64, &'static str> {
    let (perfect, misfit) = perfect.zip(misfit).ok_or("its highest L is unknown")?;
    let points = perfect.points.ok_or("mock data have no noise")? as f64;
    if !perfect.is_gaussian {
        return Err("it is not Gaussian");
    }
    if parameters as f64 > 0.1 * (2.0 * points).sqrt() {
        return Err("it has too few points");
    }
    // No model can fit better than the noise, so then the errors are not as stated.
    Some(chi2_tail(misfit, points - 0.5 * parameters as f64))
        .filter(|&chance| chance < 0.999)
        .ok_or("its errors seem too large")
}

impl DataShare {
    fn new(description: String, ln_likelihood: f64, perfect: Option<PerfectFit>, parameters: usize) -> Self {
        // Sums in bins may pass the top by their rounding.
        let misfit = perfect.map(|perfect| (2.0 * (perfect.ln_likelihood - ln_likelihood)).max(0.0).abs());
        let (points, p_value) = (perfect.and_then(|one| one.points), p_value(perfect, misfit, parameters));
        Self { description, ln_likelihood, misfit, points, p_value }
    }
}

/// The ends of searches from many starts.
pub(super) fn candidates(landscape: &mut Landscape<'_, '_>) -> Result<Vec<Peak>, FitError> {
    const TOLERANCE: f64 = 1e-2;
    let draws = (0..PRIOR_DRAWS).map(|_| landscape.uniform_position()).collect();
    let (of_the_prior, samples) = (highest(landscape.peaks(draws)?, STARTS), &landscape.samples);
    let others = samples.iter().step_by(samples.len().div_ceil(STARTS)).skip(1);
    let starts: Vec<Peak> = samples.iter().take(STARTS).chain(others).cloned().chain(of_the_prior).collect();
    let scales = [0.03, 0.3].into_iter().cycle();
    let searches = starts
        .into_iter()
        .zip(scales)
        .map(|(start, scale)| landscape.search(start, None, scale, TOLERANCE))
        .collect();
    let peaks = landscape.climb(searches)?;
    let others = landscape.off_the_plateaus(&peaks, None)?;
    let searches = others
        .into_iter()
        .map(|(_, start)| landscape.search(start, None, LEDGE_STEPS[1], TOLERANCE))
        .collect();
    Ok([peaks, landscape.climb(searches)?].concat())
}

/// Searches anew from the best of these, until that gains nothing.
pub(super) fn polished(landscape: &mut Landscape<'_, '_>, mut peaks: Vec<Peak>) -> Result<Peak, FitError> {
    const TOLERANCE: f64 = 1e-4;
    const MOST_ROUNDS: usize = 6;
    peaks = highest(peaks, 3);
    for _ in 0..MOST_ROUNDS {
        let starts = peaks.iter().flat_map(|peak| [0.01, 0.1, 0.5].map(|scale| (peak.clone(), scale)));
        let searches = starts.map(|(start, scale)| landscape.search(start, None, scale, TOLERANCE)).collect();
        let before = peaks[0].ln_l;
        peaks = highest(landscape.climb(searches)?, 3);
        if peaks[0].ln_l < before + 10.0 * TOLERANCE {
            break;
        }
    }
    Ok(peaks.swap_remove(0))
}

impl BestFit {
    pub(super) fn new(
        space: &Space<'_>,
        engine: &dyn Engine,
        names: Vec<String>,
        peak: &Peak,
        has_own_term: bool,
    ) -> Result<Self, FitError> {
        let sample = space.samples(&[&peak.position])?.swap_remove(0);
        let failed = |cause| FitError::Likelihood { point: sample.point.to_string(), cause };
        let mut waves = sample.point.waves(engine).map_err(|reason| failed(reason.into()))?;
        let mut by_data = Vec::new();
        for term in &space.terms {
            let ln_l = space.ln_likelihood(term, &sample.numbers, &mut waves).map_err(failed)?;
            by_data.push(DataShare::new(
                term.data.description(),
                ln_l,
                term.data.perfect_fit(),
                space.dimensions,
            ));
        }
        if has_own_term {
            let rest = peak.ln_l - by_data.iter().map(|share| share.ln_likelihood).sum::<f64>();
            by_data.push(DataShare::new("your own likelihood".into(), rest, None, space.dimensions));
        }
        let values = space
            .axes()
            .into_iter()
            .zip(&peak.position)
            .map(|((_, one), &level)| one.shown(one.quantile(level)));
        let derived = space
            .chain_derived()
            .iter()
            .filter_map(|one| Some((one.input.name.clone(), one.of(&mut waves).ok()?)));
        Ok(Self {
            ln_likelihood: peak.ln_l,
            parameters: names.into_iter().zip(values).collect(),
            derived: derived.collect(),
            by_data,
        })
    }

    /// The value of a sampled or derived quantity.
    pub fn value(&self, name: &str) -> Option<f64> {
        self.parameters.iter().chain(&self.derived).find(|one| one.0 == name).map(|one| one.1)
    }

    pub(super) fn to_json(&self) -> Value {
        let share = |one: &DataShare| {
            let entry = json!({
                "ln_likelihood": one.ln_likelihood,
                "minus_2_ln_l_over_l_max": one.misfit,
                "points": one.points,
                "p_value": one.p_value.ok(),
                "why_no_p_value": one.p_value.err(),
            });
            (one.description.clone(), entry)
        };
        json!({
            "ln_likelihood": self.ln_likelihood,
            "parameters": Value::from_iter(self.parameters.iter().cloned()),
            "derived": Value::from_iter(self.derived.iter().cloned()),
            "by_data": Value::from_iter(self.by_data.iter().map(share)),
        })
    }

    pub(super) fn table(&self) -> String {
        let row = |one: &DataShare| {
            [
                one.description.clone(),
                format!("{:.2}", one.ln_likelihood),
                one.misfit.map(|misfit| format!("{misfit:.2}")).unwrap_or_default(),
                one.points.map(|points| points.to_string()).unwrap_or_default(),
                match one.p_value {
                    Ok(chance) if chance < 1e-3 => "< 0.001".into(),
                    Ok(chance) => format!("{chance:.3}"),
                    Err(reason) => format!("none: {reason}"),
                },
            ]
        };
        let heading = ["at the best fit", "ln L", "-2 ln(L/L_max)", "points", "p-value"].map(String::from);
        aligned(&[heading].into_iter().chain(self.by_data.iter().map(row)).collect::<Vec<_>>())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_tail_of_chi2_is_that_of_the_poisson_sum() {
        for chi2 in [30.0f64, 50.0, 67.5, 90.0] {
            let terms = (0..25).scan(1.0, |term, count| {
                Some(std::mem::replace(term, *term * 0.5 * chi2 / f64::from(count + 1)))
            });
            let exact = (-0.5 * chi2).exp() * terms.sum::<f64>();
            assert!((super::chi2_tail(chi2, 50.0) - exact).abs() < 3e-4, "{chi2}");
        }
    }
}
