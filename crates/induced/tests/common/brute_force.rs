//! The induced waves by a second method: every pair of modes and its wave, through each oscillation, in double precision.
//!
//! It shares no code with the crate. Time is ln a, Phi has its own equation of motion, and the thermal table is not smoothed.

use sagenet_cosmology::{
    Background, Parameter,
    constants::{OMEGA_PHOTON_H2, ln_k_of},
    internal::{GAUSS_LEGENDRE, Internals, radiation},
};
use std::array::from_fn;

/// How the modes start, and how far they are followed.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// p / aH of the highest mode at the start.
    pub(crate) start: f64,
    /// Whether Phi starts from the Poisson equation, and not from its limit far outside the horizon. With the limit, the first
    /// error decays only as 1/a, which in kination is the root of `start`.
    pub(crate) obeys_poisson: bool,
    /// The last k eta, and the highest s.
    pub(crate) end: f64,
    pub(crate) highest_s: f64,
}

/// The fluids at one time, with aH in units of k.
#[derive(Clone, Copy)]
struct Fluids {
    hubble: f64,
    enthalpy: [f64; 2],
    speed2: [f64; 2],
}

fn fluids(background: &Background, ln_k: f64, ln_a: f64) -> Fluids {
    let (densities, w) = (background.densities(), background.parameters()[Parameter::WStiff]);
    let plasma = |ln_a: f64| OMEGA_PHOTON_H2 * radiation(ln_a).0 + densities.extra_radiation;
    let enthalpy = |ln_a: f64| (4.0 * plasma(ln_a) - OMEGA_PHOTON_H2 * radiation(ln_a).1) / 3.0;
    let stiff = densities.stiff * ((1.0 - 3.0 * w) * ln_a).exp();
    let total = plasma(ln_a) + stiff;
    let slope = (enthalpy(ln_a + 1e-4) / enthalpy(ln_a - 1e-4)).ln() / 2e-4;
    Fluids {
        hubble: total.sqrt() * (-ln_a - ln_k).exp(),
        enthalpy: [enthalpy(ln_a) / total, (1.0 + w) * stiff / total],
        speed2: [(1.0 - slope) / 3.0, w],
    }
}

/// D and U of each fluid and Phi, for each mode; then I and I'.
type State = [f64; 12];

/// The derivative by ln a.
fn rates(&Fluids { hubble, enthalpy, speed2 }: &Fluids, modes: [f64; 2], y: &State) -> State {
    let mut rates = [0.0; 12];
    for (at, p) in [0, 5].into_iter().zip(modes) {
        let phi = y[at + 4];
        for fluid in 0..2 {
            let (density, velocity) = (y[at + fluid], y[at + 2 + fluid]);
            rates[at + fluid] = -p * p * velocity;
            rates[at + 2 + fluid] = -hubble * (1.0 - 3.0 * speed2[fluid]) * velocity
                + speed2[fluid] * (density + 3.0 * phi)
                + phi;
        }
        rates[at + 4] =
            -hubble * phi + 1.5 * hubble * hubble * (enthalpy[0] * y[at + 2] + enthalpy[1] * y[at + 3]);
    }
    let source =
        2.0 * y[4] * y[9] + 3.0 * hubble * hubble * (enthalpy[0] * y[2] * y[7] + enthalpy[1] * y[3] * y[8]);
    (rates[10], rates[11]) = (y[11], source - 2.0 * hubble * y[11] - y[10]);
    rates.map(|rate| rate * (1.0 / hubble))
}

struct Step {
    length: f64,
    fluids: [Fluids; 3],
    /// a and k eta at its end.
    a: f64,
    x: f64,
}

fn steps(background: &Background, ln_k: f64, highest: f64, settings: Settings) -> Vec<Step> {
    let at = |ln_a: f64| fluids(background, ln_k, ln_a);
    let mut ln_a =
        (0..60).fold(-40.0, |ln_a, _| ln_a + 0.4 * (at(ln_a).hubble * settings.start / highest).ln());
    let (mut steps, mut x) = (Vec::new(), 0.0);
    while x < settings.end {
        let now = at(ln_a);
        let fastest = if now.enthalpy[1] > 0.0 { now.speed2[1].sqrt() } else { 0.6 };
        let length = (0.2 * now.hubble / (highest * fastest).max(1.0)).min(0.002);
        let fluids = [now, at(ln_a + 0.5 * length), at(ln_a + length)];
        (ln_a, x) = (
            ln_a + length,
            x + length / 6.0 * (1.0 / now.hubble + 4.0 / fluids[1].hubble + 1.0 / fluids[2].hubble),
        );
        steps.push(Step { length, fluids, a: ln_a.exp(), x });
    }
    steps
}

/// J^2 from the mean of the wave's complex amplitude over the last half of the time, which removes its forced part.
fn j2(steps: &[Step], modes: [f64; 2], settings: Settings) -> f64 {
    let Fluids { hubble, enthalpy, .. } = steps[0].fluids[0];
    let (m, mut y) = (enthalpy[0] + enthalpy[1], [0.0; 12]);
    for (at, p) in [0, 5].into_iter().zip(modes) {
        let gradient = if settings.obeys_poisson { p * p / (4.5 * m * hubble * hubble) } else { 0.0 };
        let velocity = 2.0 / (2.0 + 3.0 * m) / hubble;
        y[at..at + 5].copy_from_slice(&[
            -3.0,
            -3.0,
            velocity,
            velocity,
            3.0 * m / (2.0 + 3.0 * m) / (1.0 + gradient),
        ]);
    }
    let (mut mean, mut weights) = ([0.0; 2], 0.0);
    for &Step { length, fluids, a, x } in steps {
        let moved = |by: &State, share: f64| from_fn(|index| y[index] + share * length * by[index]);
        let first = rates(&fluids[0], modes, &y);
        let second = rates(&fluids[1], modes, &moved(&first, 0.5));
        let third = rates(&fluids[1], modes, &moved(&second, 0.5));
        let fourth = rates(&fluids[2], modes, &moved(&third, 1.0));
        y = moved(
            &from_fn(|index| first[index] + 2.0 * (second[index] + third[index]) + fourth[index]),
            1.0 / 6.0,
        );
        if x > 0.5 * settings.end {
            let weight = length / fluids[2].hubble * ((x - 0.5 * settings.end) * (settings.end - x)).powi(2);
            let ((sin, cos), wave, slope) = (x.sin_cos(), a * y[10], a * (y[11] + fluids[2].hubble * y[10]));
            mean = [
                mean[0] + weight * (slope * cos + wave * sin),
                mean[1] + weight * (wave * cos - slope * sin),
            ];
            weights += weight;
        }
    }
    (mean[0] * mean[0] + mean[1] * mean[1]) / (weights * weights)
}

/// h^2 Omega_GW at a frequency, for a power in Hz. It lacks the resonance after the end, which is a share of about 1 / `end`.
pub(crate) fn h2_omega(
    background: &Background,
    power: &dyn Fn(f64) -> f64,
    hertz: f64,
    settings: Settings,
) -> f64 {
    let ln_k = ln_k_of(hertz.log10());
    let steps = steps(background, ln_k, 0.5 * (settings.highest_s + 1.0), settings);
    let (mut edge, mut sum) = (1.0, 0.0);
    while edge < settings.highest_s {
        let width = if edge < 2.3 { (5.0 / settings.end).min(0.02) } else { 0.03 * edge };
        let s = edge + 0.5 * width;
        for (d, weight) in GAUSS_LEGENDRE {
            let modes = [0.5 * (s + d), 0.5 * (s - d)];
            let phase_space = ((s * s - 1.0) * (1.0 - d * d) / (s * s - d * d)).powi(2);
            sum += width
                * weight
                * phase_space
                * power(modes[0] * hertz)
                * power(modes[1] * hertz)
                * j2(&steps, modes, settings);
        }
        edge += width;
    }
    (2.0 * ln_k).exp() / 12.0 * sum
}
