//! The interface that both methods stand behind.

use crate::precision::AVERAGING_LOG10_F;
use sagenet_cosmology::{Background, NoSpectrum, numerics::smooth_step};

/// Solves the tensor modes on one background at a time.
pub(crate) trait Modes {
    fn background(&self) -> &Background;

    fn set_background(&mut self, background: &Background);

    /// log10(Omega_GW / P) = log10((x^2 + y^2) / 24) today, at ascending frequencies.
    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum>;

    /// log10 Omega_GW at ascending frequencies.
    fn log10_omega_gw(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let mut values = self.log10_transfer(log10_f)?;
        let primordial = self.background().primordial();
        values.iter_mut().zip(log10_f).for_each(|(value, &log10_f)| *value += primordial.log10_at(log10_f));
        Ok(values)
    }
}

/// The share of the time average in what is reported; the rest is the value today.
pub(crate) fn averaged_share(log10_f: f64) -> f64 {
    smooth_step(log10_f, AVERAGING_LOG10_F)
}
