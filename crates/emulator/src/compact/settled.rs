//! A point whose backreaction has settled. The late zone weighs too little to act back, so it is drawn last, and
//! for a likelihood only if that needs it.

use super::{Compact, Curve, Outputs, Workspace, late, thermal};
use crate::quadrature::{NEGLIGIBLE_DEX, omega_gw_total};
use sagenet_cosmology::{
    Background, Interpolation, NoSpectrum, Spectrum, Waves,
    internal::{Internals, delta_neff_of, spline_samples},
};
use sagenet_vector::Instructions;

pub(super) struct Settled {
    /// That of the last pass.
    pub(super) background: Background,
    /// The curve on it from the thermal zone up: all its log10 f, and then all its values.
    nodes: Vec<f64>,
    delta_neff_gw: f64,
    /// The conformal time today, once the late zone has been asked for.
    age: Option<f64>,
}

impl Settled {
    pub(super) fn before_any_pass(background: Background) -> Self {
        Self { background, nodes: Vec::new(), delta_neff_gw: 0.0, age: None }
    }

    pub(super) fn finish(&mut self, delta_neff_gw: f64, curve: &Curve) -> Result<(), NoSpectrum> {
        // The last step may still take a point out of the model.
        self.background.with_waves(delta_neff_gw)?;
        (self.delta_neff_gw, self.nodes) = (delta_neff_gw, [&curve.log10_f[..], &curve.values].concat());
        Ok(())
    }

    fn curve(&self) -> (&[f64], &[f64]) {
        self.nodes.split_at(self.nodes.len() / 2)
    }

    /// Adds its inputs to those of the late zone's network.
    pub(super) fn ask_for_the_late_zone(&mut self, inputs: &mut Vec<f32>) {
        let age = *self.age.insert(self.background.conformal_age());
        inputs.extend(late::features(&self.background, age));
    }

    pub(super) fn has_asked_for_the_late_zone(&self) -> bool {
        self.age.is_some()
    }

    /// The log10 Omega_GW below which the late zone adds nothing to Delta N_eff,GW.
    fn floor(&self) -> f64 {
        (self.delta_neff_gw / delta_neff_of(&self.background, 1.0)).log10() - NEGLIGIBLE_DEX
    }

    /// Whether only the whole spectrum can give its Delta N_eff,GW, or say that it has failed.
    pub(super) fn needs_the_late_zone(&self) -> bool {
        // f_min takes time, and is above this for any H0 and matter that are allowed.
        const LEAST_LOG10_F: f64 = -22.0;
        // Omega_GW is below P, by over a decade, which leaves room for a running to peak between the ends.
        let (power, floor) = (|log10_f: f64| self.background.primordial().log10_at(log10_f), self.floor());
        power(thermal::LOG10_F_START) > floor
            || power(LEAST_LOG10_F) > floor && power(self.background.log10_f_min()) > floor
            || !self.curve().1.iter().fold(true, |all, value| all & value.is_finite())
    }

    pub(super) fn spectrum(
        &self,
        instructions: Instructions,
        outputs: &Outputs,
        curve: &mut Curve,
    ) -> Result<Spectrum, NoSpectrum> {
        let (background, mut summary) = (&self.background, self.background.summary());
        curve.truncate(0);
        let room = late::append(curve, background, self.age.unwrap_or(f64::NAN), outputs);
        curve.start_at(summary.log10_f_min);
        curve.add_power(background.primordial());
        let late_points = curve.len();
        curve.append(self.curve());
        curve.ease_in(late_points - 1, room);
        summary.delta_neff_gw = self.delta_neff_gw;
        let (log10_f, values, floor) =
            (&curve.log10_f[..=late_points], &curve.values[..=late_points], self.floor());
        if values.iter().fold(false, |any, &value| any | (value > floor)) {
            summary.delta_neff_gw +=
                delta_neff_of(background, omega_gw_total(instructions, log10_f, values, true));
        }
        Spectrum::new(summary, curve.log10_f.clone(), curve.values.clone(), Interpolation::Spline)
    }

    /// The same values as the spectrum's, if the late zone adds nothing to its Delta N_eff,GW.
    pub(super) fn waves(mut self: Box<Self>, model: &Compact, instructions: Instructions) -> Waves<'_> {
        // A spline that is read from this log10 f up does not reach into the late zone.
        const CLEAR_OF_THE_LATE_ZONE: f64 = -15.5;
        let (point, mut summary) = (*self.background.parameters(), self.background.summary());
        summary.delta_neff_gw = self.delta_neff_gw;
        Waves::new(&point, summary, None, move |log10_f| {
            if log10_f.first().is_none_or(|&lowest| lowest >= CLEAR_OF_THE_LATE_ZONE) {
                let (x, y) = self.curve();
                return Ok(spline_samples(x, y, log10_f));
            }
            let spectrum = Workspace::with(|workspace| {
                workspace.inputs.clear();
                self.ask_for_the_late_zone(&mut workspace.inputs);
                workspace.answer(&model.late, instructions, 0..1);
                self.spectrum(instructions, &workspace.answers[0], &mut workspace.curve)
            });
            Ok(spectrum?.sample(log10_f).log10_omega_gw)
        })
    }
}
