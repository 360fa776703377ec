//! The bound that primordial black holes are no more than all the dark matter.

use crate::{Citation, DataSet, FitContext, Measurement, ObservationError, PerfectFit};
use sagenet_cosmology::{Parameter, Waves};
use std::sync::Arc;

/// ln L is 0 where f_pbh is at most 1, and minus infinity above. A point without a scalar power makes no black holes.
///
/// Where the peak enters in a stiff era, f_pbh has no value. That is an error, but in a fit or a map, which leave such points
/// unbounded and say how many they are.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlackHoles {
    is_in_a_fit: bool,
}

impl BlackHoles {
    fn log10_f_pbh(self, waves: &Waves<'_>) -> Result<f64, ObservationError> {
        match waves.summary().scalar.map(|peak| peak.log10_f_pbh) {
            Some(Some(log10_f_pbh)) => Ok(log10_f_pbh),
            Some(None) if !self.is_in_a_fit => Err(ObservationError::Setting(
                "f_pbh has no value, as the stiff fluid holds over 1% of the density when the peak enters: lower kappa10, or leave this bound out".into(),
            )),
            _ => Ok(f64::NEG_INFINITY),
        }
    }
}

impl DataSet for BlackHoles {
    fn description(&self) -> String {
        "f_pbh < 1".into()
    }

    fn ln_likelihood(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok(if self.log10_f_pbh(waves)? > 0.0 { f64::NEG_INFINITY } else { 0.0 })
    }

    /// f_pbh spans thousands of decades, so this flattens it for a smooth contour.
    fn exclusion(&self, waves: &mut Waves<'_>, _: &[f64]) -> Result<f64, ObservationError> {
        Ok((1.0 + 0.1 * (0.1 * self.log10_f_pbh(waves)?).asinh()).max(0.0))
    }

    fn adapted_to(self: Arc<Self>, fit: &FitContext) -> Result<Option<Arc<dyn DataSet>>, ObservationError> {
        if !fit.varies("f_pbh") {
            return Err(ObservationError::Setting(
                "the bound on black holes needs a scalar power or a potential: give one, or leave the bound out".into(),
            ));
        }
        Ok(Some(Arc::new(Self { is_in_a_fit: true })))
    }

    fn citations(&self) -> Vec<Citation> {
        vec![Citation::new("the black holes", "Press and Schechter 1974, ApJ 187, 425")]
    }

    fn perfect_fit(&self) -> Option<PerfectFit> {
        Some(PerfectFit::new(0.0, Some(0)))
    }

    fn measurements(&self) -> Vec<Measurement> {
        vec![Measurement::new("f_pbh", "the bound on black holes")]
    }

    fn parameters_without_waves(&self) -> &'static [Parameter] {
        &[]
    }
}
