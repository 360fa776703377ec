//! A point whose backreaction has settled. The late zone weighs too little to act back, so it is drawn last, and
//! for a likelihood only if that needs it.

use super::{Curve, OUTPUTS, Outputs, Perceptron, late, thermal};
use crate::quadrature::{NEGLIGIBLE_DEX, omega_gw_total};
use sagenet_cosmology::{
    Background, Interpolation, NoSpectrum, Spectrum, Waves,
    internal::{Internals, delta_neff_of, spline_samples},
};
use sagenet_vector::Instructions;

#[derive(Clone)]
pub(crate) struct Settled<'a> {
    pub(super) late_network: &'a Perceptron,
    pub(super) instructions: Instructions,
    /// That of the last pass, and the curve on it from the thermal zone up.
    pub(super) background: Background,
    pub(super) curve: Curve,
    pub(super) delta_neff_gw: f64,
}

impl<'a> Settled<'a> {
    pub(super) fn late_features(&self) -> [f32; late::INPUTS] {
        late::features(&self.background, self.background.conformal_age())
    }

    /// The log10 Omega_GW below which the late zone adds nothing to Delta N_eff,GW.
    fn floor(&self) -> f64 {
        (self.delta_neff_gw / delta_neff_of(&self.background, 1.0)).log10() - NEGLIGIBLE_DEX
    }

    pub(super) fn with_late_zone(self, outputs: &Outputs) -> Result<Spectrum, NoSpectrum> {
        let (background, mut summary) = (&self.background, self.background.summary());
        let mut curve = Curve::with_room(OUTPUTS + self.curve.len());
        let room = late::append(&mut curve, background, background.conformal_age(), outputs);
        curve.start_at(summary.log10_f_min);
        curve.add_power(background.primordial());
        let late_points = curve.len();
        curve.append(&self.curve);
        curve.ease_in(late_points - 1, room);
        summary.delta_neff_gw = self.delta_neff_gw;
        let (log10_f, values, floor) =
            (&curve.log10_f[..=late_points], &curve.values[..=late_points], self.floor());
        if values.iter().fold(false, |any, &value| any | (value > floor)) {
            summary.delta_neff_gw +=
                delta_neff_of(background, omega_gw_total(self.instructions, log10_f, values, true));
        }
        Spectrum::new(summary, curve.log10_f, curve.values, Interpolation::Spline)
    }

    pub(crate) fn spectrum(self) -> Result<Spectrum, NoSpectrum> {
        let mut outputs = [[0.0; OUTPUTS]];
        self.late_network.apply::<1>(self.instructions, &self.late_features(), &mut outputs);
        self.with_late_zone(&outputs[0])
    }

    /// The same values as the spectrum's.
    pub(crate) fn waves(self) -> Result<Waves<'a>, NoSpectrum> {
        // A spline that is read from this log10 f up does not reach into the late zone.
        const CLEAR_OF_THE_LATE_ZONE: f64 = -15.5;
        let (point, mut summary) = (*self.background.parameters(), self.background.summary());
        // Omega_GW is below P, by over a decade, which leaves room for a running to peak between the ends.
        let power = |log10_f: f64| self.background.primordial().log10_at(log10_f);
        let may_weigh = power(summary.log10_f_min).max(power(thermal::LOG10_F_START)) > self.floor();
        if may_weigh || !self.curve.values.iter().fold(true, |all, value| all & value.is_finite()) {
            return Ok(Waves::of_spectrum(&point, self.spectrum()?));
        }
        summary.delta_neff_gw = self.delta_neff_gw;
        Ok(Waves::new(&point, summary, None, move |log10_f| match log10_f.first() {
            Some(&lowest) if lowest < CLEAR_OF_THE_LATE_ZONE => {
                Ok(self.clone().spectrum()?.sample(log10_f).log10_omega_gw)
            }
            _ => Ok(spline_samples(&self.curve.log10_f, &self.curve.values, log10_f)),
        }))
    }
}
