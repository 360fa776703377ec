//! A Gaussian on the effective number of neutrino species.

use crate::{
    Citation, DataSet, Measurement, ObservationError, Overlay, PerfectFit, Reading,
    data_set::{CHI2_AT_95, exclusion_of},
};
use sagenet_cosmology::{Parameter, Waves, internal::STANDARD_NEFF};

pub(crate) const PLANCK_2018: &str = "Planck Collaboration 2020, A&A 641, A6";

/// ln L = -(N_eff - mean)^2 / 2 sigma^2, where N_eff = 3.044 + `DN_eff` + Delta N_eff,GW.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neff {
    mean: f64,
    sigma: f64,
    standard: f64,
}

/// Planck 2018 with BAO (A&A 641, A6).
impl Default for Neff {
    fn default() -> Self {
        Self { mean: Self::PLANCK_MEAN, sigma: Self::PLANCK_SIGMA, standard: STANDARD_NEFF }
    }
}

fn positive(name: &str, value: f64) -> Result<f64, ObservationError> {
    let refusal = || {
        ObservationError::Setting(format!(
            "{name} = {value} is not allowed: it must be a finite number above 0"
        ))
    };
    (value > 0.0 && value.is_finite()).then_some(value).ok_or_else(refusal)
}

impl Neff {
    /// The default's mean.
    pub const PLANCK_MEAN: f64 = 2.99;
    /// The default's sigma.
    pub const PLANCK_SIGMA: f64 = 0.17;

    /// A measurement of N_eff.
    pub fn new(mean: f64, sigma: f64) -> Result<Self, ObservationError> {
        Ok(Self { mean: positive("mean", mean)?, sigma: positive("sigma", sigma)?, ..Self::default() })
    }

    /// Counts from another value than the Standard Model's 3.044.
    pub fn with_standard(self, standard: f64) -> Result<Self, ObservationError> {
        Ok(Self { standard: positive("standard", standard)?, ..self })
    }

    pub(crate) fn bound(&self, name: &str) -> Overlay {
        // These modes are inside the horizon well before recombination.
        const LOWEST_LOG10_F: f64 = -15.0;
        Overlay::of_extra_radiation(
            name,
            self.mean + CHI2_AT_95[0].sqrt() * self.sigma - self.standard,
            LOWEST_LOG10_F,
        )
    }

    /// ln L.
    pub fn ln_likelihood(&self, waves: &Waves<'_>) -> f64 {
        let extra = waves.parameters()[Parameter::DnEff] + waves.summary().delta_neff_gw;
        -0.5 * ((extra + self.standard - self.mean) / self.sigma).powi(2)
    }
}

impl DataSet for Neff {
    fn description(&self) -> String {
        let standard = (self.standard != STANDARD_NEFF).then(|| format!(" from {}", self.standard));
        format!("N_eff = {} +- {}{}", self.mean, self.sigma, standard.unwrap_or_default())
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(Self::ln_likelihood(self, waves))
    }

    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(exclusion_of(Self::ln_likelihood(self, waves), 1))
    }

    fn citations(&self) -> Vec<Citation> {
        let is_plancks = [self.mean, self.sigma] == [Self::PLANCK_MEAN, Self::PLANCK_SIGMA];
        if is_plancks { vec![Citation::new("N_eff", PLANCK_2018)] } else { Vec::new() }
    }

    fn reading(&self) -> Reading {
        Reading { energy: true, ..Reading::default() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::of_gaussians(1))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::gaussian("N_eff", self.mean, self.sigma)]
    }

    fn overlay(&self) -> Overlay {
        self.bound("N⟦eff⟧")
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[Parameter::DnEff]
    }
}
