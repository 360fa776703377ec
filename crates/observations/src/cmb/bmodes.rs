//! BICEP/Keck 2018, compressed to the one number that it measures well: the r of a flat spectrum.
//!
//! With T_b a spectrum's tensor power in band b, and F_b that of the flat spectrum with r = 1,
//!
//! r_eff = Sum_b s_b T_b / F_b,    ln L = -(1/2) (ln((r_eff + OFFSET) / (PEAK + OFFSET)) / WIDTH)^2

use super::{
    curve::power_law_integrated,
    response::{BAND_EDGES, BANDS, Response, sum_of_power_law, weights_of},
};
use crate::{Citation, DataSet, Measurement, ObservationError, Overlay, PerfectFit, Reading};
use sagenet_cosmology::{Parameter, Waves};

/// s_b, from the band that starts at l = 30. It goes as (F_b / sigma_b)^2, with the errors of BK18's figure 16.
const BAND_SHARES: [f64; 10] =
    [0.0397, 0.0935, 0.6265, 0.1777, 0.0535, 0.0057, 0.0014, 0.0010, 0.0007, 0.0003];

/// The published limit on r, at 95%.
const LIMIT: f64 = 0.036;

/// These give the published peak, that limit, and L(0) / L(peak) = 0.46.
const PEAK: f64 = 0.014;
const OFFSET: f64 = 0.1534;
const WIDTH: f64 = 0.070_07;

/// The B modes of BICEP/Keck 2018, for any tilt, running or table.
#[derive(Debug)]
pub struct BModes {
    /// Of P in each row, for r_eff.
    weights: Vec<f64>,
    response: Response,
}

impl Default for BModes {
    fn default() -> Self {
        Self::new()
    }
}

impl BModes {
    /// The number of [`tensor_bands`](Self::tensor_bands).
    pub const BANDS: usize = BANDS;

    /// The likelihood.
    pub fn new() -> Self {
        let flat_power = Parameter::As.default_value().unwrap_or(f64::NAN);
        let mut weights = vec![0.0; weights_of(0).len()];
        for (band, share) in (BANDS - BAND_SHARES.len()..).zip(BAND_SHARES) {
            let flat = flat_power * weights_of(band).iter().sum::<f64>();
            weights.iter_mut().zip(weights_of(band)).for_each(|(sum, weight)| *sum += share * weight / flat);
        }
        Self { weights, response: Response::default() }
    }

    /// The r of the flat spectrum, with the default A_s, that these data cannot tell from this one.
    pub fn r_eff(&self, waves: &Waves<'_>) -> f64 {
        self.response.sum(waves, &self.weights)
    }

    /// The tensor modes' D_l^BB in muK^2, in 15 bands from l = 2 to 330.
    pub fn tensor_bands(&self, waves: &Waves<'_>) -> Vec<f64> {
        self.response.tensor_bands(waves).into()
    }
}

impl DataSet for BModes {
    fn description(&self) -> String {
        "BICEP/Keck 2018".into()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(-0.5 * (((self.r_eff(waves) + OFFSET) / (PEAK + OFFSET)).ln() / WIDTH).powi(2))
    }

    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(self.r_eff(waves) / LIMIT)
    }

    fn citations(&self) -> Vec<Citation> {
        vec![
            Citation::new("the B modes", "BICEP/Keck Collaboration 2021, PRL 127, 151301"),
            Citation::new("their band powers, from CAMB", "Lewis et al. 2000, ApJ 538, 473"),
        ]
    }

    fn reading(&self) -> Reading {
        Reading { tensor_power: true, ..Reading::default() }
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::new(0.0, Some(1)))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("BK18", "BICEP/Keck 2018")]
    }

    fn overlay(&self) -> Overlay {
        let multipoles = [BAND_EDGES[BANDS - BAND_SHARES.len()], BAND_EDGES[BANDS]];
        let at_the_limit =
            |slope: f64, log10_f_unit: f64| LIMIT / sum_of_power_law(&self.weights, slope, log10_f_unit);
        let bound = (format!("{}, 95%", self.label()), power_law_integrated(multipoles, at_the_limit));
        Overlay { bounds: vec![bound], ..Overlay::default() }
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
