//! The components of the universe after reheating.

use crate::{constants::OMEGA_PHOTON_H2, numerics::Real};

/// Today's Omega h^2 of each component beside the thermal bath.
#[derive(Clone, Copy, Debug)]
pub struct Densities {
    /// Omega_bh2 + Omega_ch2.
    pub matter: f64,
    /// omega_stiff.
    pub stiff: f64,
    /// p = 3 w_stiff - 1: the stiff fluid dilutes as a^-p against radiation.
    pub stiff_dilution: f64,
    /// omega_gamma C dN.
    pub extra_radiation: f64,
    /// omega_Lambda, which may be negative.
    pub lambda: f64,
}

impl Densities {
    /// G = a^4 h^2 = omega_m a + omega_stiff / a^p + omega_gamma (R + C dN) + omega_Lambda a^4, for
    /// numbers or vectors, given a and a^p.
    #[inline(always)]
    pub fn a4_h2<T: Real>(&self, [a, a_p]: [T; 2], radiation: T) -> T {
        self.a4_h2_times_a_p([a, a_p], radiation) / a_p
    }

    /// G a^p, which needs no division.
    #[inline(always)]
    pub fn a4_h2_times_a_p<T: Real>(&self, [a, a_p]: [T; 2], radiation: T) -> T {
        let a2 = a * a;
        let others =
            a * self.matter + radiation * OMEGA_PHOTON_H2 + a2 * a2 * self.lambda + self.extra_radiation;
        others * a_p + self.stiff
    }

    /// dG/dln a, given dR/dln a.
    #[inline(always)]
    pub fn a4_h2_slope<T: Real>(&self, powers: [T; 2], radiation_slope: T) -> T {
        self.differentiated().a4_h2(powers, radiation_slope)
    }

    /// Each term of G times its power of a.
    #[inline(always)]
    pub fn differentiated(&self) -> Self {
        Self {
            stiff: -self.stiff_dilution * self.stiff,
            extra_radiation: 0.0,
            lambda: 4.0 * self.lambda,
            ..*self
        }
    }

    /// Whether the stiff fluid has w = 1, so that a^p needs no exponential.
    #[inline(always)]
    pub fn is_kination(&self) -> bool {
        self.stiff_dilution == 2.0
    }

    /// a and a^p.
    pub(crate) fn powers(&self, ln_a: f64) -> [f64; 2] {
        let a = ln_a.exp();
        [a, if self.is_kination() { a * a } else { (self.stiff_dilution * ln_a).exp() }]
    }
}
