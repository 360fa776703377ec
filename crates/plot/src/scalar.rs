//! Panels of the curvature power P_zeta.

use crate::{Axis, COLOURS, Panel, Series};
use sagenet_cosmology::Solved;

/// The frame reaches this many decades below the highest value, and stands for no power further down.
const DEPTH: f64 = 9.0;

/// Axes of P_zeta that hold those of these points of log10 f and log10 P_zeta that are near the highest.
pub fn p_zeta_frame(points: impl Iterator<Item = (f64, f64)> + Clone) -> Panel {
    let top = points.clone().map(|point| point.1).fold(-300.0, f64::max);
    let shown = points.filter(|point| point.1 > top - DEPTH);
    let [from, to, lowest] = shown.fold([f64::MAX, f64::MIN, top], |[from, to, lowest], (x, y)| {
        [from.min(x), to.max(x), lowest.min(y)]
    });
    let (x, y) = (
        Axis::frequency().within([from - 0.4, to + 0.4]),
        Axis::log("P⟦ζ⟧").within([lowest.min(top - 1.0) - 0.3, top + 0.5]),
    );
    Panel::new("Curvature power", x, y)
}

/// The scalar power of each of these named points, if any has one.
pub fn p_zeta_panel(points: &[(String, &Solved)]) -> Option<Panel> {
    let line = |[log10_f, values]: [Vec<f64>; 2]| log10_f.into_iter().zip(values).collect::<Vec<_>>();
    let lines: Vec<_> = points
        .iter()
        .enumerate()
        .filter_map(|(index, one)| Some((index, &one.0, line(one.1.scalar_curve()?))))
        .collect();
    let frame = p_zeta_frame(lines.iter().flat_map(|line| line.2.iter().copied()));
    let floor = frame.axes[1].range.map_or(0.0, |range| range[0]) - DEPTH;
    let series = lines.iter().map(|(index, name, line)| {
        let line = Series::line(line.iter().map(|&(x, y)| (x, y.max(floor))));
        if points.len() == 1 { line.coloured(COLOURS.len() - 1) } else { line.named(*name).coloured(*index) }
    });
    (!lines.is_empty()).then(|| series.fold(frame, Panel::with))
}
