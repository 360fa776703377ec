//! The figure of a new data set.

use crate::{Census, Design, Distribution};
use sagenet_cosmology::{Parameter, Parameters};
use sagenet_plot::{Axis, Figure, Panel, Series, axis_label};

/// More dots than this only hide each other.
const DOTS: usize = 2500;

/// Each outcome's draws, in the plane of two parameters.
fn coverage(census: &Census, plane: [(Parameter, Distribution); 2]) -> Panel {
    let [x, y] = plane.map(|(parameter, marginal)| {
        let label = axis_label(parameter.name());
        if marginal.logarithmic { Axis::log(&label) } else { Axis::linear(&label) }
    });
    let place = |point: &Parameters| {
        plane
            .map(
                |(parameter, marginal)| {
                    if marginal.logarithmic { point[parameter].log10() } else { point[parameter] }
                },
            )
            .into()
    };
    let dots = |kept: bool| {
        Series::dots(
            census
                .first_draws
                .iter()
                .take(DOTS)
                .filter(|draw| draw.1.is_some() == kept)
                .map(|draw| place(&draw.0)),
        )
    };
    Panel::new("", x, y)
        .with(dots(true).named("kept"))
        .with(dots(false).named("rejected or invalid").coloured(4))
}

/// Coverage of the prior, two parameters to a panel, and histograms of f_max and of points per curve.
pub fn figure(design: &Design, census: &Census) -> Figure {
    let varying: Vec<_> =
        design.prior().marginals().filter(|(_, marginal)| marginal.bounds[0] < marginal.bounds[1]).collect();
    let mut panels: Vec<_> = varying
        .chunks(2)
        .map(|pair| coverage(census, [pair[0], *pair.get(1).unwrap_or(&varying[0])]))
        .collect();
    let histogram =
        |column: usize| Series::histogram(census.first_draws.iter().filter_map(|draw| Some(draw.1?[column])));
    panels.push(
        Panel::new("", Axis::log("f⟦max⟧ (Hz)"), Axis::linear("curves"))
            .with_detector_bands()
            .with(histogram(0)),
    );
    panels.push(
        Panel::new("", Axis::linear("points in the adaptive curve"), Axis::linear("curves"))
            .with(histogram(1)),
    );
    let (shown, name) = (census.first_draws.len(), design.prior().name());
    let title = format!(
        "Prior {name}, {} draws: dots for the first {}, histograms of the first {shown}",
        design.draws(),
        shown.min(DOTS)
    );
    Figure::new(&title, 3, panels)
}
