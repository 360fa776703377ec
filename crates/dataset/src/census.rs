//! What a run of the generator found.

use sagenet_cosmology::{
    Parameters, Spectrum,
    constants::{LIGO_BAND_HZ, PTA_BAND_HZ},
};
use std::fmt;

/// The figure is drawn from the first draws only, which keeps memory flat. They are in random order.
const PLOTTED_DRAWS: usize = 30_000;

/// Counts of the draws by outcome.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Census {
    /// Draws with a spectrum.
    pub kept: usize,
    /// Draws that were rejected or invalid.
    pub left_out: usize,
    /// Kept curves that end below the 14th NANOGrav bin.
    pub below_pta: usize,
    /// Kept curves that pass the top of the LIGO band.
    pub past_ligo: usize,
    /// The first draws, with log10 f_max and the number of points if they were kept.
    pub(crate) first_draws: Vec<(Parameters, Option<[f64; 2]>)>,
}

impl Census {
    pub(crate) fn count(&mut self, point: &Parameters, spectrum: Option<&Spectrum>) {
        let found =
            spectrum.map(|spectrum| [spectrum.summary().log10_f_max, spectrum.log10_f().len() as f64]);
        if self.first_draws.len() < PLOTTED_DRAWS {
            self.first_draws.push((*point, found));
        }
        let Some([log10_f_max, _]) = found else {
            self.left_out += 1;
            return;
        };
        self.kept += 1;
        self.below_pta += usize::from(log10_f_max < PTA_BAND_HZ[1].log10());
        self.past_ligo += usize::from(log10_f_max > LIGO_BAND_HZ[1].log10());
    }
}

impl fmt::Display for Census {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |part: usize, whole: usize| 100.0 * part as f64 / whole.max(1) as f64;
        let Self { kept, left_out, below_pta, past_ligo, .. } = *self;
        writeln!(
            out,
            "kept       {:5.1}%  {kept} of {} draws",
            percent(kept, kept + left_out),
            kept + left_out
        )?;
        writeln!(out, "below PTA  {:5.1}%  of those end under 27.7 nHz", percent(below_pta, kept))?;
        write!(out, "past LIGO  {:5.1}%  of those pass 1726 Hz", percent(past_ligo, kept))
    }
}
