//! Astrophysical backgrounds, as h^2 Omega. The numbers are as public codes quote them from the papers named.

use super::omega_of_psd;
use crate::{Lvk, ObservationError, error::check};
use sagenet_cosmology::{constants::YEAR_SECONDS, internal::quoted};
use sagenet_tables::internal::Request;
use std::str::FromStr;

/// Where the pulsars' band ends and the space band starts.
const SPACE_BAND_HZ: f64 = 1e-5;

/// An astrophysical background that hides a part of the signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Foreground {
    /// The Galaxy's white-dwarf binaries that cannot be resolved.
    Galactic,
    /// The white-dwarf binaries of other galaxies.
    Extragalactic,
    /// Binaries of stellar black holes and neutron stars, from the space band up.
    Stellar,
    /// Binaries of supermassive black holes, in the pulsars' band.
    Supermassive,
}

impl Foreground {
    pub(crate) const COUNT: usize = 4;

    pub(super) const NAMES: [&str; Self::COUNT] = ["galactic", "extragalactic", "stellar", "supermassive"];

    /// All of them.
    pub const ALL: &[Self] = &[Self::Galactic, Self::Extragalactic, Self::Stellar, Self::Supermassive];

    /// Its name in flags and keywords.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    /// h^2 Omega at a frequency in Hz, for a detector that observes for `years`.
    pub fn h2_omega(self, hertz: f64, years: f64) -> f64 {
        match (self, hertz < SPACE_BAND_HZ) {
            (Self::Galactic, false) => galactic(hertz, years),
            (Self::Extragalactic, false) => extragalactic(hertz),
            (Self::Stellar, false) => stellar(hertz),
            (Self::Supermassive, true) => supermassive(hertz),
            _ => 0.0,
        }
    }
}

/// What each foreground is multiplied by in one detector.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factors {
    pub(super) values: [f64; Foreground::COUNT],
    /// Those that were given with the detector's name, and so do not yield to a factor for all detectors.
    is_its_own: [bool; Foreground::COUNT],
}

impl Factors {
    pub(super) const USUAL: Self =
        Self { values: [1.0; Foreground::COUNT], is_its_own: [false; Foreground::COUNT] };

    /// DECIGO and BBO are designed to find these binaries one by one (Cutler and Harms, gr-qc/0511092).
    pub(super) const STELLAR_SUBTRACTED: Self = {
        let mut factors = Self::USUAL;
        factors.values[Foreground::Stellar as usize] = 0.0;
        factors
    };

    pub(super) fn set(&mut self, foreground: Foreground, factor: f64) -> Result<(), ObservationError> {
        check(foreground.name(), factor, [0.0, 1e6])?;
        if !self.is_its_own[foreground as usize] {
            self.values[foreground as usize] = factor;
        }
        Ok(())
    }

    /// Takes those of a detector's choices that name a foreground, as `stellar=1` does.
    pub(super) fn chosen(mut self, request: &Request) -> Result<Self, ObservationError> {
        for &foreground in Foreground::ALL {
            let Some(factor) = request.number(foreground.name())? else { continue };
            self.set(foreground, factor)?;
            self.is_its_own[foreground as usize] = true;
        }
        Ok(self)
    }
}

impl FromStr for Foreground {
    type Err = ObservationError;

    fn from_str(name: &str) -> Result<Self, ObservationError> {
        Self::ALL.iter().copied().find(|known| known.name() == name).ok_or_else(|| {
            ObservationError::Setting(format!(
                "unknown foreground {}: give one of {}",
                quoted(name),
                Self::NAMES.join(", ")
            ))
        })
    }
}

/// S = A f^(-7/3) exp(-(f / f_1)^1.8) (1 + tanh((f_k - f) / f_2)), from LISA's technical note on its
/// sensitivity (Babak, Hewitson and Petiteau 2021). As the years pass, more binaries are resolved and removed.
fn galactic(f: f64, years: f64) -> f64 {
    const AMPLITUDE: f64 = 1.14e-44;
    const KNEE_WIDTH_HZ: f64 = 0.31e-3;
    let (fall, knee) = (10f64.powf(-2.7) * years.powf(-0.25), 10f64.powf(-2.47) * years.powf(-0.27));
    let shape = (-(f / fall).powf(1.8)).exp() * (1.0 + ((knee - f) / KNEE_WIDTH_HZ).tanh());
    omega_of_psd(f, AMPLITUDE * f.powf(-7.0 / 3.0) * shape)
}

/// Omega goes as f^(2/3), at the level of Farmer and Phinney 2003 and with the cutoff of Nishizawa et al. 2012.
fn extragalactic(f: f64) -> f64 {
    const OMEGA_AT_1_MHZ: f64 = 3.6e-12;
    const H: f64 = 0.7;
    const CUTOFF_HZ: f64 = 0.05;
    OMEGA_AT_1_MHZ * H * H * (f / 1e-3).powf(2.0 / 3.0) * (-2.0 * (f / CUTOFF_HZ).powi(2)).exp()
}

/// Omega goes as f^(2/3), at the level that the LVK expects from its catalogue of mergers.
fn stellar(f: f64) -> f64 {
    const OMEGA_AT_25_HZ: f64 = 0.9e-9;
    OMEGA_AT_25_HZ * (Lvk::DEFAULT_REFERENCE_H0 / 100.0).powi(2) * (f / 25.0).powf(2.0 / 3.0)
}

/// h_c = A (f yr)^(-2/3), with the A of NANOGrav's 15 years (Agazie et al. 2023).
fn supermassive(f: f64) -> f64 {
    const AMPLITUDE: f64 = 2.4e-15;
    omega_of_psd(f, (AMPLITUDE * (f * YEAR_SECONDS).powf(-2.0 / 3.0)).powi(2) / f)
}
