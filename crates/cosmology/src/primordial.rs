//! The primordial tensor power and its cutoff.

use crate::{Parameter, Parameters, constants::F_PIVOT_HZ};

/// P(f) = r A_s (f / f_piv)^n_t.
#[derive(Clone, Copy, Debug)]
pub struct PrimordialPower {
    log10_amplitude: f64,
    tilt: f64,
}

impl PrimordialPower {
    pub(crate) fn new(parameters: &Parameters) -> Self {
        let r = parameters[Parameter::R];
        let tilt = if parameters.has_consistency_relation() { -r / 8.0 } else { parameters[Parameter::Nt] };
        Self { log10_amplitude: (r * parameters[Parameter::As]).log10(), tilt }
    }

    /// The tilt in force: `n_t`, or -r/8 under the consistency relation.
    pub fn tilt(&self) -> f64 {
        self.tilt
    }

    /// log10 P at log10(f / Hz).
    #[inline]
    pub fn log10_at(&self, log10_f: f64) -> f64 {
        self.log10_amplitude + self.tilt * (log10_f - F_PIVOT_HZ.log10())
    }

    /// Where a blue spectrum reaches P = 1 and linear theory ends; infinite for any other.
    pub(crate) fn log10_f_nonlinear(&self) -> f64 {
        if self.tilt > 0.0 { F_PIVOT_HZ.log10() - self.log10_amplitude / self.tilt } else { f64::INFINITY }
    }
}
