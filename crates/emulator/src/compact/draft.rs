//! One point's curve above the late zone, redrawn at each pass of the fixed point.

use super::{Curve, OUTPUTS, Outputs, Perceptron, Settled, reheating, thermal};
use crate::quadrature::omega_gw_total;
use sagenet_cosmology::{
    Background, NoSpectrum,
    internal::{fixed_point, smooth_step},
};
use sagenet_vector::Instructions;

/// The curve of the last pass is the answer, and this much Delta N_eff,GW moves it by 1e-5 dex.
const FIXED_POINT_TOLERANCE: f64 = 6e-5;

/// Below this Delta N_eff,GW, only the closed forms of the thermal and the reheating zone see the waves, and
/// the networks need not be asked again. That costs up to 7e-4 dex. By twice this, they see all of it.
const UNSEEN_WAVES: [f64; 2] = [0.1, 0.01];

/// How far dN may move before each of those networks is asked again, which moves the curve by under 1e-5 dex.
const STALE_AFTER: [f64; 2] = [1.5e-3, 6e-4];

pub(super) struct Draft<'a> {
    networks: &'a [Perceptron; 3],
    instructions: Instructions,
    /// For the thermal and the reheating zone: the Delta N_eff,GW that its network last saw, and its answer.
    asked_at: [f64; 2],
    outputs: [Outputs; 2],
    curve: Curve,
}

/// Whether the curve reaches the reheating zone.
pub(super) fn feels_reheating(background: &Background) -> bool {
    thermal::points_around(background.log10_f_max())
        >= thermal::points_before(reheating::log10_f_start(background)).0
}

impl<'a> Draft<'a> {
    /// `answers` are those of the two networks without any waves, if they have been asked.
    #[inline]
    pub(super) fn new(
        networks: &'a [Perceptron; 3],
        instructions: Instructions,
        answers: [Option<&Outputs>; 2],
    ) -> Self {
        Self {
            networks,
            instructions,
            asked_at: answers.map(|answer| answer.map_or(f64::NAN, |_| 0.0)),
            outputs: [*answers[0].unwrap_or(&[0.0; OUTPUTS]), *answers[1].unwrap_or(&[0.0; OUTPUTS])],
            curve: Curve::new(),
        }
    }

    pub(super) fn settled(&mut self, start: &Background) -> Result<Settled<'a>, NoSpectrum> {
        let mut last_trial = *start;
        let found = fixed_point(start, FIXED_POINT_TOLERANCE, |trial| {
            last_trial = *trial;
            self.draw(trial)?;
            Ok(omega_gw_total(self.instructions, &self.curve.log10_f, &self.curve.values, true))
        })?;
        Ok(Settled {
            late_network: &self.networks[0],
            instructions: self.instructions,
            background: last_trial,
            delta_neff_gw: found.delta_neff_gw(),
            curve: std::mem::take(&mut self.curve),
        })
    }

    /// Asks the thermal or the reheating zone's network, unless its last answer still holds.
    fn ask<const INPUTS: usize>(
        &mut self,
        zone: usize,
        background: &Background,
        features: fn(&Background) -> [f32; INPUTS],
    ) -> Result<(), NoSpectrum> {
        let (waves, unseen) = (background.delta_neff_gw(), UNSEEN_WAVES[zone]);
        let seen = waves * smooth_step(waves, [unseen, 2.0 * unseen]);
        if self.asked_at[zone].is_nan() || (seen - self.asked_at[zone]).abs() > STALE_AFTER[zone] {
            let inputs =
                if seen == waves { features(background) } else { features(&background.with_waves(seen)?) };
            self.asked_at[zone] = seen;
            self.networks[zone + 1].apply::<1>(self.instructions, &inputs, &mut self.outputs[zone..=zone]);
        }
        Ok(())
    }

    fn draw(&mut self, background: &Background) -> Result<(), NoSpectrum> {
        let log10_f_max = background.log10_f_max();
        let (needed, (before_reheating, room)) = (
            thermal::points_around(log10_f_max),
            thermal::points_before(reheating::log10_f_start(background)),
        );
        self.ask(0, background, thermal::features)?;
        self.curve.truncate(0);
        thermal::append(
            self.instructions,
            &mut self.curve,
            background,
            &self.outputs[0],
            needed.min(before_reheating),
        );
        if needed >= before_reheating {
            self.ask(1, background, reheating::features)?;
            reheating::append(self.instructions, &mut self.curve, background, &self.outputs[1]);
            self.curve.ease_in(before_reheating - 1, room);
        }
        self.curve.add_power(background.primordial());
        self.curve.end_at(log10_f_max);
        Ok(())
    }
}
