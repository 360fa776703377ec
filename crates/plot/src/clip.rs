//! Cutting series to the axes.

use crate::{Series, axis::Scale, panel::Mark};

type Point = (f64, f64);

/// The part of a segment inside the axes, by Liang and Barsky's method.
fn inside(from: Point, to: Point, [x, y]: &[Scale; 2]) -> Option<[Point; 2]> {
    let (mut enter, mut leave) = (0.0f64, 1.0f64);
    for (start, change, range) in [(from.0, to.0 - from.0, &x.range), (from.1, to.1 - from.1, &y.range)] {
        if change == 0.0 && !range.contains(&start) {
            return None;
        }
        let [first, second] = [range.start, range.end].map(|edge| (edge - start) / change);
        (enter, leave) = (enter.max(first.min(second)), leave.min(first.max(second)));
    }
    let at = |share: f64| {
        if share == 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
    };
    (enter <= leave).then(|| [at(enter), at(leave)])
}

/// The runs of points to draw.
pub(crate) fn visible_parts(series: &Series, scales: &[Scale; 2]) -> Vec<Vec<Point>> {
    let ([x, y], points) = (scales, series.points.iter().copied());
    match series.mark {
        Mark::Area(_) | Mark::Tinted(_) | Mark::Hatched(_) => vec![
            points
                .map(|at| (at.0.clamp(x.range.start, x.range.end), at.1.clamp(y.range.start, y.range.end)))
                .collect(),
        ],
        Mark::Line | Mark::Dashes | Mark::Labelled | Mark::Edge => {
            let mut parts: Vec<Vec<Point>> = Vec::new();
            for [from, to] in series.points.windows(2).filter_map(|pair| inside(pair[0], pair[1], scales)) {
                match parts.last_mut().filter(|part| part.last() == Some(&from)) {
                    Some(part) => part.push(to),
                    None => parts.push(vec![from, to]),
                }
            }
            parts
        }
        _ => vec![points.filter(|at| x.range.contains(&at.0) && y.range.contains(&at.1)).collect()],
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Axis;

    #[test]
    fn a_line_that_leaves_and_returns_is_cut_at_the_frame() {
        let scales = [0, 1].map(|_| Scale::fit(&Axis::linear("").within([0.0, 4.0]), [].into_iter(), false));
        let parts = visible_parts(&Series::line([(0.0, 0.0), (2.0, 8.0), (4.0, 0.0)]), &scales);
        assert_eq!(parts, [[(0.0, 0.0), (1.0, 4.0)], [(3.0, 4.0), (4.0, 0.0)]]);
    }
}
