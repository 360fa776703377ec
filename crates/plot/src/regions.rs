//! Regions of a map: where values on a grid reach a level.

use crate::{
    Panel, Series,
    contour::{Field, as_one_polygon},
    panel::{GREY, Mark},
};

/// How a region is drawn.
#[derive(Clone, Copy, Debug)]
pub enum Shading {
    /// Tinted with this data colour, at this opacity.
    Tinted(usize, f64),
    /// Hatched with this data colour, at the first, second or a later angle.
    Hatched(usize, usize),
    /// Grey, at this opacity.
    Grey(f64),
}

impl Panel {
    /// Adds the named region where `values` reach `level`. They lie row by row on a grid of this `size`, which spans
    /// the axes' set ranges. NaN is outside.
    #[doc(hidden)]
    #[must_use]
    pub fn with_region(
        self,
        name: &str,
        values: Vec<f64>,
        size: [usize; 2],
        level: f64,
        shading: Shading,
    ) -> Self {
        const ANGLES: [f64; 6] = [45.0, 135.0, 90.0, 0.0, 20.0, 115.0];
        let [x, y] = [0, 1].map(|axis| self.axes[axis].range.unwrap_or([0.0, 1.0]));
        let placed = |points: &[(f64, f64)]| -> Vec<(f64, f64)> {
            points
                .iter()
                .map(|point| (x[0] + point.0 * (x[1] - x[0]), y[0] + point.1 * (y[1] - y[0])))
                .collect()
        };
        let field = Field { size, values };
        let outlines = field.outlines(level);
        let polygon = placed(&as_one_polygon(&outlines));
        let (mark, colour) = match shading {
            Shading::Tinted(colour, opacity) => (Mark::Tinted(opacity), colour),
            Shading::Hatched(colour, angle) => (Mark::Hatched(ANGLES[angle % ANGLES.len()]), colour),
            Shading::Grey(opacity) => {
                return self.with(Series { colour: GREY, ..Series::area(polygon, opacity).named(name) });
            }
        };
        // Where values end, a region has no edge of its own.
        let edges = outlines.iter().flat_map(|outline| outline.split(|&point| field.is_beside_a_gap(point)));
        let edges = edges
            .filter(|edge| edge.len() > 1)
            .map(|edge| Series::new(Mark::Edge, placed(edge)).in_data_colour(colour));
        edges.fold(self.with(Series::new(mark, polygon).named(name).in_data_colour(colour)), Self::with)
    }
}

/// The parts inside a polygon of even lines, `gap` apart, at an angle in degrees. The polygon's y runs down.
pub(crate) fn hatching(polygon: &[(i32, i32)], degrees: f64, gap: i32) -> Vec<[(i32, i32); 2]> {
    let (sin, cos) = (-degrees).to_radians().sin_cos();
    // Along the lines, and across them in gaps.
    let turned = |&(x, y): &(i32, i32)| {
        let (x, y) = (f64::from(x), f64::from(y));
        (x * cos + y * sin, (y * cos - x * sin) / f64::from(gap))
    };
    let corners: Vec<(f64, f64)> = polygon.iter().chain(polygon.first()).map(turned).collect();
    let mut crossings: Vec<(i32, f64)> = Vec::new();
    for edge in corners.windows(2) {
        let (from, to) = (edge[0], edge[1]);
        let lines = from.1.min(to.1).ceil() as i32..from.1.max(to.1).ceil() as i32;
        crossings.extend(
            lines.map(|line| (line, from.0 + (to.0 - from.0) * (f64::from(line) - from.1) / (to.1 - from.1))),
        );
    }
    crossings.sort_by(|left, right| left.0.cmp(&right.0).then(left.1.total_cmp(&right.1)));
    let back = |(line, along): (i32, f64)| {
        let across = f64::from(line) * f64::from(gap);
        ((along * cos - across * sin).round() as i32, (along * sin + across * cos).round() as i32)
    };
    crossings.as_chunks::<2>().0.iter().map(|ends| ends.map(back)).filter(|ends| ends[0] != ends[1]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hatching_covers_a_polygon_but_not_its_hole() {
        let square = |from: i32, to: i32| [(from, from), (from, to), (to, to), (to, from), (from, from)];
        let polygon = [square(0, 3000), square(1000, 2000)].concat();
        let length = |[from, to]: [(i32, i32); 2]| f64::from(to.0 - from.0).hypot(f64::from(to.1 - from.1));
        let area: f64 = hatching(&polygon, 45.0, 20).into_iter().map(length).sum::<f64>() * 20.0;
        assert!((area / 8e6 - 1.0).abs() < 0.01, "{area}");
    }
}
