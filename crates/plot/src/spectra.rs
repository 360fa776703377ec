//! The panel of spectra.

use crate::{Axis, COLOURS, Panel, Series, panel::Mark};
use sagenet_cosmology::Spectrum;

/// Named spectra, with the detectors' bands shaded and f_re and f_max marked.
pub fn spectra_panel(title: &str, spectra: &[(String, Spectrum)]) -> Panel {
    let mut panel = Panel::new(title, Axis::frequency(), Axis::omega_gw()).with_detector_bands();
    for (index, (name, spectrum)) in spectra.iter().enumerate() {
        let points = spectrum.log10_f().iter().copied().zip(spectrum.log10_omega_gw().iter().copied());
        panel = panel.with(Series::line(points).named(name).coloured(index));
    }
    if let [(_, only)] = spectra {
        return panel
            .with_marker("f⟦re⟧", only.summary().log10_f_re)
            .with_marker("f⟦max⟧", only.summary().log10_f_max);
    }
    // Lines for several spectra would tangle, so each curve carries its own symbols.
    let symbols = |mark: Mark, name: &str, place: fn(&Spectrum) -> f64| {
        let points = spectra
            .iter()
            .map(|(_, spectrum)| (place(spectrum), spectrum.sample(&[place(spectrum)]).log10_omega_gw[0]));
        Series::new(mark, points).named(name).coloured(COLOURS.len() - 1)
    };
    panel
        .with(symbols(Mark::Rings, "f⟦re⟧, where it is below the cutoff", |spectrum| {
            spectrum.summary().log10_f_re
        }))
        .with(symbols(Mark::Squares, "f⟦max⟧", |spectrum| spectrum.summary().log10_f_max))
}
