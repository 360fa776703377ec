//! Supermassive black-hole binaries: h_c = A (f yr)^((3 - gamma)/2), and h^2 Omega_GW = 2 pi^2 f^2 h_c^2 / (3 H100^2).

use super::{Declaration, Quantity, Recipe, Source};
use crate::{
    DefaultPrior, Input, OwnError,
    constants::{H100_PER_SECOND, YEAR_SECONDS},
    input::Correlation,
};
use std::f64::consts::PI;

/// NANOGrav's Gaussian prior on (log10 A, gamma), as PTArcade has it.
const MEANS: [f64; 2] = [-15.615, 4.707];
const VARIANCES: [f64; 2] = [0.278_71, 0.124_15];
const COVARIANCE: f64 = -0.002_64;

/// The power law holds in the pulsars' band, and the binaries have merged below the space band.
const BAND_HZ: [f64; 2] = [1e-10, 1e-5];

/// The source `binaries`.
#[derive(Clone, Copy, Debug)]
pub struct BlackHoleBinaries;

impl BlackHoleBinaries {
    /// The names of log10 A and of gamma.
    pub const NAMES: [&str; 2] = ["log10_A_bhb", "gamma_bhb"];

    /// Beyond these their powers would overflow.
    pub const ALLOWED: [f64; 2] = [-100.0, 100.0];

    /// Those two, with NANOGrav's prior.
    pub fn inputs() -> [Input; 2] {
        let [amplitude, gamma] = Self::NAMES.map(|name| Input::named(name).within(Self::ALLOWED));
        let amplitude =
            amplitude.with_prior(DefaultPrior::Normal { mean: MEANS[0], sigma: VARIANCES[0].sqrt() });
        // The distribution of gamma at a given log10 A.
        let sigma = (VARIANCES[1] - COVARIANCE * COVARIANCE / VARIANCES[0]).sqrt();
        let correlation =
            Some(Correlation { with: Self::NAMES[0], centre: MEANS[0], slope: COVARIANCE / VARIANCES[0] });
        let gamma = Input { correlation, ..gamma.with_prior(DefaultPrior::Normal { mean: MEANS[1], sigma }) };
        [amplitude.with_label("log⟦10⟧ A", "BHB"), gamma.with_label("γ", "BHB")]
    }
}

impl Source for BlackHoleBinaries {
    fn declaration(&self) -> Declaration {
        let declaration =
            Declaration::new("binaries", Quantity::H2Omega, Self::inputs().into()).within(BAND_HZ);
        Declaration { recipe: Recipe::BuiltIn(declaration.name.clone()), ..declaration }
    }

    fn at(&self, values: &[f64], hertz: &[f64]) -> Result<Vec<f64>, OwnError> {
        let &[log10_amplitude, gamma] = values else { return Err("it takes log10 A and gamma".into()) };
        let at_one_a_year =
            2.0 / 3.0 * (PI * 10f64.powf(log10_amplitude) / (H100_PER_SECOND * YEAR_SECONDS)).powi(2);
        Ok(hertz.iter().map(|f| at_one_a_year * (f * YEAR_SECONDS).powf(5.0 - gamma)).collect())
    }

    fn breaks(&self, _: &[f64], _: [f64; 2]) -> Result<Option<Vec<f64>>, OwnError> {
        Ok(Some(Vec::new()))
    }
}
