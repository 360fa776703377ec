//! A measurement of any one number of a fit: ln L = -(x - mean)^2 / 2 sigma^2.

use crate::{DataSet, Input, Measurement, ObservationError, PerfectFit, Reading, data_set::exclusion_of};
use sagenet_cosmology::{
    Parameter, Waves,
    internal::{readable, without_log10},
};

/// A Gaussian on a sampled or derived number.
#[derive(Clone, Debug, PartialEq)]
pub struct Gaussian {
    name: String,
    mean: f64,
    sigma: f64,
}

impl Gaussian {
    /// `name` is as in a chain, such as `H0`, `log10r` or `delta_neff_gw`.
    pub fn new(name: &str, mean: f64, sigma: f64) -> Result<Self, ObservationError> {
        if !(mean.is_finite() && sigma.is_finite() && sigma > 0.0) {
            let [mean, sigma] = [mean, sigma].map(readable);
            let problem =
                format!("{name} = {mean} +- {sigma} is not allowed: give a finite mean, and a sigma above 0");
            return Err(ObservationError::Setting(problem));
        }
        Ok(Self { name: name.into(), mean, sigma })
    }
}

impl DataSet for Gaussian {
    fn description(&self) -> String {
        format!("{} = {} +- {}", self.name, readable(self.mean), readable(self.sigma))
    }

    fn ln_likelihood(&self, _: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        Ok(-0.5 * ((inputs.first().unwrap_or(&f64::NAN) - self.mean) / self.sigma).powi(2))
    }

    fn exclusion(&self, waves: &mut Waves<'_>, inputs: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion_of(self.ln_likelihood(waves, inputs)?, 1))
    }

    fn inputs(&self) -> Vec<Input> {
        vec![Input::named(&self.name)]
    }

    fn reading(&self) -> Reading {
        Reading {
            energy: ["N_eff", "delta_neff_gw"].contains(&without_log10(&self.name)),
            ..Reading::default()
        }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::of_gaussians(1))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::gaussian(&self.name, self.mean, self.sigma)]
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
