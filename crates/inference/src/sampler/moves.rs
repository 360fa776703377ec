//! The two Metropolis-Hastings proposals.

use super::{mixture::Mixture, settings::LOCAL_SCALES};
use rand::{RngExt, rngs::ChaCha8Rng};

pub(super) struct Proposal {
    pub(super) position: Vec<f64>,
    /// The mixture's density there.
    pub(super) density: f64,
    /// The chance of proposing the way back, over that of this move.
    pub(super) hastings_ratio: f64,
}

/// From a mixture, a position and the mixture's density there.
pub(super) type Move = fn(&Mixture, &[f64], f64, &mut ChaCha8Rng) -> Proposal;

/// A draw of the mixture, wherever the particle is.
pub(super) fn independent_jump(
    mixture: &Mixture,
    _: &[f64],
    density: f64,
    random: &mut ChaCha8Rng,
) -> Proposal {
    let position = mixture.draw(random);
    let there = mixture.density(&position);
    Proposal { position, density: there, hastings_ratio: density / there }
}

/// A random-walk step, shaped like a component that holds the particle.
pub(super) fn local_step(mixture: &Mixture, from: &[f64], density: f64, random: &mut ChaCha8Rng) -> Proposal {
    let scale = LOCAL_SCALES[0] * (LOCAL_SCALES[1] / LOCAL_SCALES[0]).powf(random.random());
    let (position, density, hastings_ratio) = mixture.local_step(from, density, scale, random);
    Proposal { position, density, hastings_ratio }
}
