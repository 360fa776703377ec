//! Names beside their curves, where they cover least.

use crate::{Panel, Series, axis::Scale, clip::visible_parts, panel::Mark, text::width_of};

/// In pixels.
pub(crate) const TEXT: i32 = 14;
const GAP: f64 = 3.0;

pub(crate) fn half_size(series: &Series) -> [f64; 2] {
    [0.5 * f64::from(width_of(&series.name, TEXT)) + 1.0, 0.5 * f64::from(TEXT) + 1.0]
}

/// Each labelled series with the centre of its name, on axes of this size in pixels. One whose name has no free
/// place is left out, and goes into the legend.
pub(crate) fn places<'a>(
    panel: &'a Panel,
    scales: &[Scale; 2],
    size: [f64; 2],
) -> Vec<(&'a Series, (f64, f64))> {
    let per_unit = [0, 1].map(|axis| size[axis] / (scales[axis].range.end - scales[axis].range.start));
    let in_pixels = |point: (f64, f64)| {
        [(point.0 - scales[0].range.start) * per_unit[0], (point.1 - scales[1].range.start) * per_unit[1]]
    };
    // A series as points a few pixels apart.
    let traced = |series: &Series| -> Vec<[f64; 2]> {
        let along = |pair: &[(f64, f64)]| {
            let [from, to] = [pair[0], pair[1]].map(in_pixels);
            let steps = ((to[0] - from[0]).hypot(to[1] - from[1]) / GAP).ceil();
            (0..steps as u32).map(move |step| {
                [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * f64::from(step) / steps)
            })
        };
        visible_parts(series, scales).iter().flat_map(|part| part.windows(2).flat_map(along)).collect()
    };
    let lines = panel.landmarks.iter().flat_map(|landmark| landmark.span);
    let lines = lines.map(|x| Series::line([(x, scales[1].range.start), (x, scales[1].range.end)]));
    let mut ink: Vec<[f64; 2]> = panel.series.iter().flat_map(traced).collect();
    ink.extend(lines.flat_map(|line| traced(&line)));
    ink.sort_by(|left, right| left[0].total_cmp(&right[0]));

    let mut placed: Vec<(&Series, [f64; 2], [f64; 2])> = Vec::new();
    for series in panel.series.iter().filter(|series| series.mark == Mark::Labelled) {
        let (half, curve) = (half_size(series), traced(series));
        let lowest = curve.iter().map(|point| point[1]).fold(f64::INFINITY, f64::min);
        let cost = |centre: &[f64; 2]| {
            let reaches = |other: &[f64; 2], more: [f64; 2]| {
                (0..2).all(|axis| (other[axis] - centre[axis]).abs() < half[axis] + more[axis])
            };
            let is_outside = (0..2)
                .any(|axis| centre[axis] < half[axis] + GAP || centre[axis] > size[axis] - half[axis] - GAP);
            let clashes =
                usize::from(is_outside) + placed.iter().filter(|other| reaches(&other.1, other.2)).count();
            // Ink close by would make it unclear whose name this is.
            let from = ink.partition_point(|point| point[0] < centre[0] - half[0] - 3.0 * GAP);
            let near = ink[from..].iter().take_while(|point| point[0] < centre[0] + half[0] + 3.0 * GAP);
            let is_free = clashes == 0 && !near.clone().any(|point| reaches(point, [0.7 * GAP; 2]));
            let close = || near.filter(|point| reaches(point, [3.0 * GAP; 2])).count() as f64;
            is_free.then(|| 2.0 * close() + centre[1] - lowest)
        };
        let beside = |point: &[f64; 2]| {
            [
                [0.0, -1.0],
                [0.0, 1.0],
                [0.0, -1.6],
                [-1.1, 0.0],
                [1.1, 0.0],
                [-1.0, -1.0],
                [1.0, -1.0],
                [-1.0, 1.0],
                [1.0, 1.0],
            ]
            .map(|side| [0, 1].map(|axis| point[axis] + side[axis] * (half[axis] + GAP)))
        };
        let candidates =
            curve.iter().step_by(3).flat_map(beside).filter_map(|centre| Some((cost(&centre)?, centre)));
        let best = candidates.min_by(|left, right| left.0.total_cmp(&right.0));
        placed.extend(best.map(|best| (series, best.1, half)));
    }
    let in_data =
        |centre: [f64; 2]| [0, 1].map(|axis| scales[axis].range.start + centre[axis] / per_unit[axis]).into();
    placed.into_iter().map(|(series, centre, _)| (series, in_data(centre))).collect()
}
