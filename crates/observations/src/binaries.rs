//! Supermassive black-hole binaries, the other source in the pulsars' band.

use crate::{ObservationError, error::check};
use sagenet_cosmology::internal::BlackHoleBinaries;

/// A background with the strain h_c = A (f yr)^((3 - gamma)/2).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Binaries {
    /// log10 A.
    pub log10_amplitude: f64,
    /// gamma.
    pub gamma: f64,
}

impl Binaries {
    /// The two parameters' names in priors, chains and Python.
    pub const NAMES: [&str; 2] = BlackHoleBinaries::NAMES;

    /// gamma for circular orbits that shrink by radiation alone.
    pub const CIRCULAR_GAMMA: f64 = 13.0 / 3.0;

    #[doc(hidden)]
    pub const ALLOWED: [f64; 2] = BlackHoleBinaries::ALLOWED;

    /// Refuses values whose powers would overflow.
    pub fn new(log10_amplitude: f64, gamma: f64) -> Result<Self, ObservationError> {
        Ok(Self {
            log10_amplitude: check(Self::NAMES[0], log10_amplitude, Self::ALLOWED)?,
            gamma: check(Self::NAMES[1], gamma, Self::ALLOWED)?,
        })
    }
}
