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
mod workspace;

pub use perceptron::{HIDDEN_LAYERS, OUTPUTS, ZoneScalers};

use crate::file::{FileProblem, Layout, TensorFile};
use curve::Curve;
use perceptron::{Outputs, Perceptron};
use sagenet_cosmology::{Background, NoSpectrum, Parameter, Spectrum, Waves, internal::Internals};
use sagenet_vector::Instructions;
use settled::Settled;
use workspace::Workspace;

/// Each network's name and number of inputs.
pub const ZONES: [(&str, usize); 3] =
    [("late", late::INPUTS), ("thermal", thermal::INPUTS), ("reheating", reheating::INPUTS)];

/// The points that go through the networks together: four tiles of the matrix kernel.
pub(crate) const GROUP: usize = 24;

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
pub(crate) struct Compact {
    late: Perceptron,
    thermal: Perceptron,
    reheating: Perceptron,
}

impl Compact {
    pub(crate) fn read(file: &TensorFile) -> Result<Self, FileProblem> {
        let scalers: [ZoneScalers; 3] = file.get("scalers")?;
        let [late, thermal, reheating] =
            [0, 1, 2].map(|zone| Perceptron::read(file, ZONES[zone], &scalers[zone]));
        Ok(Self { late: late?, thermal: thermal?, reheating: reheating? })
    }

    /// The whole spectrum of each point, from the background that `start` gives it.
    pub(crate) fn spectra<Point>(
        &self,
        instructions: Instructions,
        points: &[Point],
        start: impl Fn(&Point) -> Result<Background, NoSpectrum>,
    ) -> Vec<Result<Spectrum, NoSpectrum>> {
        let mut all = Vec::with_capacity(points.len());
        for group in points.chunks(GROUP) {
            Workspace::with(|workspace| {
                let settled = self.settled(instructions, workspace, group.iter().map(&start), |_| true);
                let (mut answers, curve) = (workspace.answers.iter(), &mut workspace.curve);
                let spectrum =
                    |one: draft::Outcome| one?.spectrum(instructions, next_of(&mut answers), curve);
                all.extend(settled.into_iter().map(spectrum));
            });
        }
        all
    }

    /// The same, but the late zone is drawn only where it is needed.
    pub(crate) fn waves<Point>(
        &self,
        instructions: Instructions,
        points: &[Point],
        start: impl Fn(&Point) -> Result<Background, NoSpectrum>,
    ) -> Vec<Result<Waves<'_>, NoSpectrum>> {
        let mut all = Vec::with_capacity(points.len());
        for group in points.chunks(GROUP) {
            Workspace::with(|workspace| {
                let settled = self.settled(
                    instructions,
                    workspace,
                    group.iter().map(&start),
                    Settled::needs_the_late_zone,
                );
                let (mut answers, curve) = (workspace.answers.iter(), &mut workspace.curve);
                let waves = |one: draft::Outcome| {
                    let one = one?;
                    if !one.has_asked_for_the_late_zone() {
                        return Ok(one.waves(self, instructions));
                    }
                    let spectrum = one.spectrum(instructions, next_of(&mut answers), curve)?;
                    Ok(Waves::of_spectrum(one.background.parameters(), spectrum))
                };
                all.extend(settled.into_iter().map(waves));
            });
        }
        all
    }

    /// Settles a group. It leaves in the workspace the late zone's answer for each point that `wants` one, in their order.
    fn settled(
        &self,
        instructions: Instructions,
        workspace: &mut Workspace,
        starts: impl ExactSizeIterator<Item = Result<Background, NoSpectrum>>,
        wants: fn(&Settled) -> bool,
    ) -> Vec<draft::Outcome> {
        let mut settled = draft::settle(self, instructions, workspace, starts);
        workspace.inputs.clear();
        for one in settled.iter_mut().flatten().filter(|one| wants(one)) {
            one.ask_for_the_late_zone(&mut workspace.inputs);
        }
        workspace.answer(&self.late, instructions, 0..workspace.inputs.len() / late::INPUTS);
        settled
    }
}

fn next_of<'a>(answers: &mut impl Iterator<Item = &'a Outputs>) -> &'a Outputs {
    answers.next().unwrap_or(&[f32::NAN; OUTPUTS])
}
