//! The three formats, and what they print.

pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod table;

use sagenet_cosmology::{Background, Spectrum, Summary};
use sagenet_solver::History;

/// A spectrum at its own frequencies, or at the user's.
#[derive(Clone, Copy)]
pub(crate) struct Curve<'a> {
    pub(crate) summary: &'a Summary,
    pub(crate) log10_f: &'a [f64],
    /// Minus infinity where there are no waves.
    pub(crate) log10_omega_gw: &'a [f64],
}

impl<'a> From<&'a Spectrum> for Curve<'a> {
    fn from(spectrum: &'a Spectrum) -> Self {
        Self {
            summary: spectrum.summary(),
            log10_f: spectrum.log10_f(),
            log10_omega_gw: spectrum.log10_omega_gw(),
        }
    }
}

/// A history with the spectrum that it ends in.
pub(crate) struct Traced {
    pub(crate) history: History,
    pub(crate) spectrum: Spectrum,
}

/// A change of era.
pub(crate) struct Transition {
    pub(crate) key: &'static str,
    pub(crate) name: &'static str,
    pub(crate) ln_a: Option<f64>,
}

pub(crate) fn transitions(background: &Background) -> [Transition; 3] {
    [
        Transition { key: "N_re", name: "end of reheating", ln_a: Some(background.ln_a_re()) },
        Transition { key: "N_kr", name: "end of kination", ln_a: background.ln_a_kination_end() },
        Transition { key: "N_eq", name: "matter equality", ln_a: background.ln_a_matter_equality() },
    ]
}
