//! Figures of spectra.

use crate::{Failure, stream::Tally, tell};
use sagenet_cosmology::{Engine, Expansion, Parameter, Point, internal::rounded};
use sagenet_observations::Detector;
use sagenet_plot::{Figure, FigureFile, Panel, p_zeta_panel, panel_of, typeset};

/// Marks the frequency that fills the horizon at each change of era below f_max, with f_re only if asked.
pub(crate) fn with_boundaries(panel: Panel, expansion: &Expansion, with_f_re: bool) -> Panel {
    let boundaries =
        expansion.boundaries().into_iter().filter(|boundary| with_f_re || boundary.subscript != "re");
    let marks = boundaries
        .map(|boundary| (format!("f⟦{}⟧", boundary.subscript), expansion.log10_f_horizon(boundary.ln_a)));
    marks
        .filter(|mark| mark.1 < expansion.background().log10_f_max())
        .fold(panel, |panel, (name, log10_f)| panel.with_marker(&name, log10_f))
}

/// What a figure of spectra shows.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Frame {
    /// The detectors' band.
    Detectors,
    /// All frequencies. A scalar power gets a second panel, and a smooth potential's does if that is wanted.
    Whole { wants_p_zeta: bool },
}

/// Draws the first spectra, over any detectors' curves.
pub(crate) fn save_spectra(
    file: &FigureFile,
    title: &str,
    engine: &dyn Engine,
    tally: &Tally,
    detectors: &[Detector],
    frame: Frame,
) -> Result<(), Failure> {
    let (points, whole) = (&tally.first_with_spectrum[..], frame != Frame::Detectors);
    if points.is_empty() {
        tell("note", "no point has a spectrum, so no figure is drawn");
        return Ok(());
    }
    if points.len() < tally.with_spectrum {
        tell(
            "note",
            format!("the figure shows the first {} of {} spectra", points.len(), tally.with_spectrum),
        );
    }
    let (asked, solved): (Vec<_>, Vec<_>) =
        points.iter().filter_map(|point| Some((point, point.solved(engine).ok()?))).unzip();
    let (caption, curves) = Detector::curves(detectors, Detector::DETECTION_SNR);
    let caption = if detectors.is_empty() { "" } else { &caption };
    let named: Vec<_> =
        asked.iter().zip(&solved).map(|(point, one)| (typeset(&legend(point, points)), one)).collect();
    let mut panel = panel_of(caption, &named, &curves, whole);
    if let [only] = &solved[..]
        && let Ok(expansion) = only.expansion()
    {
        panel = with_boundaries(panel, &expansion, !detectors.is_empty());
    }
    let has_a_power = frame == Frame::Whole { wants_p_zeta: true }
        || whole && solved.iter().any(|one| one.summary().scalar.is_some());
    Ok(file.save(&Figure::new(
        title,
        1,
        [panel].into_iter().chain(has_a_power.then(|| p_zeta_panel(&named)).flatten()).collect(),
    ))?)
}

/// What tells a point from the others.
fn legend(point: &Point, all: &[Point]) -> String {
    let differs = |&parameter: &Parameter| {
        all.iter().any(|other| other.parameters[parameter] != point.parameters[parameter])
    };
    let potential = point.extensions.potential.as_ref();
    let words = Parameter::every()
        .filter(|parameter| point.parameters.given(*parameter).is_some())
        .filter(differs)
        .map(|parameter| format!("{parameter}={}", rounded(point.parameters[parameter])));
    let names =
        point.extensions.names().filter(|_| all.iter().any(|other| other.extensions != point.extensions));
    let words: Vec<_> =
        words
            .chain(names.map(|name| {
                potential.filter(|_| name == "potential").map_or(name.into(), |one| one.to_string())
            }))
            .collect();
    let is_shared =
        |one: &(&str, f64)| all.iter().all(|other| other.sources.shape().any(|theirs| theirs == *one));
    let shape = point
        .sources
        .shape()
        .filter(|one| !is_shared(one))
        .map(|(name, value)| format!("{name}={}", rounded(value)));
    let words: Vec<_> = words.into_iter().chain(shape).collect();
    if words.is_empty() { point.to_string() } else { words.join(" ") }
}
