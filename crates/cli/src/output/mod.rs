//! The three formats, and what they print.

pub(crate) mod csv;
pub(crate) mod json;
pub(crate) mod table;

use sagenet_cosmology::{Spectrum, Summary};
use sagenet_observations::Snr;
use sagenet_solver::History;

/// A spectrum at its own frequencies, or at the user's.
#[derive(Clone, Copy)]
pub(crate) struct Curve<'a> {
    pub(crate) summary: &'a Summary,
    pub(crate) log10_f: &'a [f64],
    /// Minus infinity where there are no waves.
    pub(crate) log10_omega_gw: &'a [f64],
    /// For a spectrum's own curve, the band of log10 f, if any, where it missed its tolerance.
    pub(crate) unresolved: Option<Option<[f64; 2]>>,
    /// If the point has sources, each part by name.
    pub(crate) parts: &'a [(String, Vec<f64>)],
    /// If it has a scalar power.
    pub(crate) log10_p_zeta: Option<&'a [f64]>,
}

impl<'a> From<&'a Spectrum> for Curve<'a> {
    fn from(spectrum: &'a Spectrum) -> Self {
        Self {
            summary: spectrum.summary(),
            log10_f: spectrum.log10_f(),
            log10_omega_gw: spectrum.log10_omega_gw(),
            unresolved: Some(spectrum.unresolved()),
            parts: &[],
            log10_p_zeta: None,
        }
    }
}

/// A history with the spectrum that it ends in.
pub(crate) struct Traced {
    pub(crate) history: History,
    pub(crate) spectrum: Spectrum,
}

/// A point's SNR in each detector.
pub(crate) struct Ratios {
    pub(crate) summary: Summary,
    pub(crate) each: Vec<Snr>,
}
