//! The compact emulator: closed-form physics, with three small networks for what is left.
//!
//! Omega_GW = P(f) times a transfer function that depends on the background alone. That function is
//! pieced together from three zones, each with its own nodes, closed form and network:
//!
//! | zone | nodes | the network learns |
//! |---|---|---|
//! | `late` | fixed k eta_0, below 1.3e-17 Hz | today's oscillation |
//! | `thermal` | fixed f | the breaks between the asymptotes for matter, radiation and kination |
//! | `reheating` | fixed f / f_re | how the state at a_re turns into energy today |

mod curve;
mod late;
mod perceptron;
mod reheating;
mod thermal;

pub use perceptron::{HIDDEN_LAYERS, OUTPUTS, ZoneScalers};

use crate::{
    file::{FileProblem, Layout, TensorFile},
    quadrature::{NEGLIGIBLE_DEX, omega_gw_total},
};
use curve::Curve;
use perceptron::{Outputs, Perceptron};
use sagenet_cosmology::{
    Background, Interpolation, NoSpectrum, Parameter, Spectrum,
    internal::{Internals, delta_neff_of, fixed_point, smooth_step},
};
use sagenet_vector::Instructions;

/// Each network's name and number of inputs.
pub const ZONES: [(&str, usize); 3] =
    [("late", late::INPUTS), ("thermal", thermal::INPUTS), ("reheating", reheating::INPUTS)];

/// The curve of the last pass is the answer, and this much Delta N_eff,GW moves it by 1e-5 dex.
const FIXED_POINT_TOLERANCE: f64 = 6e-5;

/// Below this Delta N_eff,GW, only the closed forms of the thermal and the reheating zone see the waves, and
/// the networks need not be asked again. That costs up to 7e-4 dex. By twice this, they see all of it.
const UNSEEN_WAVES: [f64; 2] = [0.1, 0.01];

/// How far dN may move before each of those networks is asked again, which moves the curve by under 1e-5 dex.
const STALE_AFTER: [f64; 2] = [1.5e-3, 6e-4];

/// The tensors of all three networks.
pub fn layout() -> Layout {
    ZONES.iter().flat_map(|&(name, inputs)| perceptron::layout(name, inputs)).collect()
}

/// The solver's log10(Omega_GW / P) on a background, at ascending log10 f.
pub type Transfer<'a> = &'a dyn Fn(&Background, &[f64]) -> Result<Vec<f64>, NoSpectrum>;

/// Each network's inputs on a background, and the [`OUTPUTS`] that would make it exact there, in dex.
pub fn example(background: &Background, transfer: Transfer<'_>) -> Result<[[Vec<f32>; 2]; 3], NoSpectrum> {
    let single = |values: Vec<f64>| values.into_iter().map(|value| value as f32).collect();
    Ok([
        [
            late::features(background, background.conformal_age()).into(),
            single(late::targets(background, transfer)?),
        ],
        [thermal::features(background).into(), single(thermal::targets(background, transfer)?)],
        [reheating::features(background).into(), single(reheating::targets(background, transfer)?)],
    ])
}

/// The same universe after reheating, but with another start.
fn with_start(background: &Background, t_re_gev: f64, dn_re: f64) -> Result<Background, NoSpectrum> {
    let changed = background
        .parameters()
        .to_builder()
        .with(Parameter::Cr, 0.0)
        .with(Parameter::TRe, t_re_gev)
        .with(Parameter::DnRe, dn_re);
    let point = changed.with(Parameter::DnEff, background.delta_neff()).build();
    Background::new(&point.map_err(|error| NoSpectrum::Failed { cause: error.to_string() })?)
}

/// The three trained networks.
#[derive(Clone, Debug)]
pub(crate) struct Compact([Perceptron; 3]);

impl Compact {
    pub(crate) fn read(file: &TensorFile) -> Result<Self, FileProblem> {
        let scalers: [ZoneScalers; 3] = file.get("scalers")?;
        let [late, thermal, reheating] =
            [0, 1, 2].map(|zone| Perceptron::read(file, ZONES[zone], &scalers[zone]));
        Ok(Self([late?, thermal?, reheating?]))
    }

    pub(crate) fn spectrum(
        &self,
        instructions: Instructions,
        start: Background,
    ) -> Result<Spectrum, NoSpectrum> {
        let mut draft = Draft {
            networks: &self.0,
            instructions,
            asked_at: [f64::NAN; 3],
            outputs: [[0.0; OUTPUTS]; 3],
            curve: Curve::new(),
        };
        let mut last_trial = start;
        let settled = fixed_point(&start, FIXED_POINT_TOLERANCE, |trial| {
            last_trial = *trial;
            draft.draw_from_thermal_zone(trial)?;
            Ok(omega_gw_total(instructions, &draft.curve.log10_f, &draft.curve.values, true))
        })?;

        // The late zone weighs too little to act back, so it is drawn once, and only then counted.
        let (mut summary, age, mut curve) = (last_trial.summary(), last_trial.conformal_age(), Curve::new());
        self.0[0].apply(instructions, &late::features(&last_trial, age), &mut draft.outputs[0]);
        let room = late::append(&mut curve, &last_trial, age, &draft.outputs[0]);
        curve.start_at(summary.log10_f_min);
        curve.add_power(last_trial.primordial());
        let late_points = curve.len();
        curve.append(&draft.curve);
        curve.ease_in(late_points - 1, room);
        summary.delta_neff_gw = settled.delta_neff_gw();
        let floor = (summary.delta_neff_gw / delta_neff_of(&start, 1.0)).log10() - NEGLIGIBLE_DEX;
        let (log10_f, values) = (&curve.log10_f[..=late_points], &curve.values[..=late_points]);
        if values.iter().any(|&value| value > floor) {
            summary.delta_neff_gw +=
                delta_neff_of(&start, omega_gw_total(instructions, log10_f, values, true));
        }
        Spectrum::new(summary, curve.log10_f, curve.values, Interpolation::Spline)
    }
}

/// One point's curve above the late zone, redrawn at each pass of the fixed point.
struct Draft<'a> {
    networks: &'a [Perceptron; 3],
    instructions: Instructions,
    /// The Delta N_eff,GW that each network last saw, and its answer.
    asked_at: [f64; 3],
    outputs: [Outputs; 3],
    curve: Curve,
}

impl Draft<'_> {
    /// Asks the thermal or the reheating zone's network, unless its last answer still holds.
    fn ask<const INPUTS: usize>(
        &mut self,
        zone: usize,
        background: &Background,
        features: fn(&Background) -> [f32; INPUTS],
    ) -> Result<(), NoSpectrum> {
        let (waves, unseen) = (background.delta_neff_gw(), UNSEEN_WAVES[zone - 1]);
        let seen = waves * smooth_step(waves, [unseen, 2.0 * unseen]);
        if self.asked_at[zone].is_nan() || (seen - self.asked_at[zone]).abs() > STALE_AFTER[zone - 1] {
            let inputs =
                if seen == waves { features(background) } else { features(&background.with_waves(seen)?) };
            self.asked_at[zone] = seen;
            self.networks[zone].apply(self.instructions, &inputs, &mut self.outputs[zone]);
        }
        Ok(())
    }

    fn draw_from_thermal_zone(&mut self, background: &Background) -> Result<(), NoSpectrum> {
        let log10_f_max = background.log10_f_max();
        let (needed, (before_reheating, room)) = (
            thermal::points_around(log10_f_max),
            thermal::points_before(reheating::log10_f_start(background)),
        );
        self.ask(1, background, thermal::features)?;
        self.curve.truncate(0);
        thermal::append(
            self.instructions,
            &mut self.curve,
            background,
            &self.outputs[1],
            needed.min(before_reheating),
        );
        if needed >= before_reheating {
            self.ask(2, background, reheating::features)?;
            reheating::append(self.instructions, &mut self.curve, background, &self.outputs[2]);
            self.curve.ease_in(before_reheating - 1, room);
        }
        self.curve.add_power(background.primordial());
        self.curve.end_at(log10_f_max);
        Ok(())
    }
}
