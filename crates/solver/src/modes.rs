//! The interface that both methods stand behind.

use crate::{precision::AVERAGING_LOG10_F, quadrature::Rule};
use sagenet_cosmology::{Background, Expansion, NoSpectrum, internal::smooth_step};

/// Solves the tensor modes on one expansion history at a time.
pub(crate) trait Modes {
    fn expansion(&self) -> &Expansion;

    /// Changes to the same point's history with another amount of waves.
    fn set_expansion(&mut self, expansion: &Expansion);

    /// log10(Omega_GW / P) = log10((x^2 + y^2) / 24) today, at ascending frequencies.
    fn log10_transfer(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum>;

    fn background(&self) -> &Background {
        self.expansion().background()
    }

    /// log10 Omega_GW without the primordial table, at ascending frequencies. It has no corners.
    fn log10_smooth_part(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let mut values = self.log10_transfer(log10_f)?;
        self.expansion().add_smooth_power(log10_f, &mut values);
        Ok(values)
    }

    /// log10 Omega_GW at ascending frequencies.
    fn log10_omega_gw(&mut self, log10_f: &[f64]) -> Result<Vec<f64>, NoSpectrum> {
        let transfer = self.log10_transfer(log10_f)?;
        Ok(with_the_power(self.expansion(), log10_f, transfer))
    }

    /// Each term of a rule's sum for Int Omega_GW dln f. One that weighs little may be rough.
    fn terms(&mut self, rule: &Rule) -> Result<Vec<f64>, NoSpectrum> {
        Ok(rule.weighted(self.log10_omega_gw(&rule.log10_f)?))
    }
}

/// From log10(Omega_GW / P) to log10 Omega_GW.
pub(crate) fn with_the_power(expansion: &Expansion, log10_f: &[f64], mut values: Vec<f64>) -> Vec<f64> {
    expansion.add_smooth_power(log10_f, &mut values);
    if let Some(table) = &expansion.extensions().primordial {
        values.iter_mut().zip(log10_f).for_each(|(value, &log10_f)| *value += table.log10_shape_at(log10_f));
    }
    values
}

/// The share of the time average in what is reported; the rest is the value today.
pub(crate) fn averaged_share(log10_f: f64) -> f64 {
    smooth_step(log10_f, AVERAGING_LOG10_F)
}
