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
mod draft;
mod late;
mod perceptron;
mod reheating;
mod settled;
mod thermal;

pub use perceptron::{HIDDEN_LAYERS, OUTPUTS, ZoneScalers};

use crate::file::{FileProblem, Layout, TensorFile};
use curve::Curve;
use draft::{Draft, feels_reheating};
use perceptron::{Outputs, Perceptron};
use sagenet_cosmology::{Background, NoSpectrum, Parameter, Spectrum, internal::Internals};
use sagenet_vector::Instructions;
use settled::Settled;

/// Each network's name and number of inputs.
pub const ZONES: [(&str, usize); 3] =
    [("late", late::INPUTS), ("thermal", thermal::INPUTS), ("reheating", reheating::INPUTS)];

/// The points that go through the networks together: two tiles of the matrix kernel.
pub(crate) const GROUP: usize = 12;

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

    /// One point, as far as its fixed point.
    pub(crate) fn settled(
        &self,
        instructions: Instructions,
        start: &Background,
    ) -> Result<Settled<'_>, NoSpectrum> {
        Draft::new(&self.0, instructions, [None; 2]).settled(start)
    }

    /// The same for up to [`GROUP`] points, whose first passes read each weight once for all.
    pub(crate) fn settled_together(
        &self,
        instructions: Instructions,
        starts: &[Background],
    ) -> Vec<Result<Settled<'_>, NoSpectrum>> {
        let thermal = self.ask_together(instructions, 1, starts.iter(), thermal::features);
        let reheating = self.ask_together(
            instructions,
            2,
            starts.iter().filter(|start| feels_reheating(start)),
            reheating::features,
        );
        let mut reheating = reheating.iter();
        let settle = |(start, thermal)| {
            let reheating = if feels_reheating(start) { reheating.next() } else { None };
            Draft::new(&self.0, instructions, [Some(thermal), reheating]).settled(start)
        };
        starts.iter().zip(&thermal).map(settle).collect()
    }

    /// The whole spectra of up to [`GROUP`] points.
    pub(crate) fn spectra(
        &self,
        instructions: Instructions,
        starts: &[Background],
    ) -> Vec<Result<Spectrum, NoSpectrum>> {
        let settled = self.settled_together(instructions, starts);
        let late = self.ask_together(instructions, 0, settled.iter().flatten(), Settled::late_features);
        let mut late = late.iter();
        settled
            .into_iter()
            .map(|one| one?.with_late_zone(late.next().unwrap_or(&[f32::NAN; OUTPUTS])))
            .collect()
    }

    fn ask_together<'a, T: 'a, const INPUTS: usize>(
        &self,
        instructions: Instructions,
        zone: usize,
        points: impl Iterator<Item = &'a T>,
        features: fn(&T) -> [f32; INPUTS],
    ) -> [Outputs; GROUP] {
        let (mut inputs, mut outputs) = ([[0.0; INPUTS]; GROUP], [[0.0; OUTPUTS]; GROUP]);
        let count = inputs.iter_mut().zip(points).map(|(row, point)| *row = features(point)).count();
        self.0[zone].apply::<GROUP>(instructions, inputs[..count].as_flattened(), &mut outputs[..count]);
        outputs
    }
}
