//! A panel for another library to draw.

use crate::{Panel, Series, draw::scales_of, labels::places, panel::Mark};

/// A series for another library to draw: `line`, `dashes`, `labelled`, `edge`, `area`, `tinted`, `hatched` or `points`, with its
/// name, colour, opacity or angle, and points, and the place of its label.
type Layer = (&'static str, String, [u8; 3], f64, Vec<(f64, f64)>, Option<(f64, f64)>);

impl Panel {
    /// Each axis's label, and whether it is logarithmic.
    #[doc(hidden)]
    pub fn axes(&self) -> [(String, bool); 2] {
        self.axes.each_ref().map(|axis| (axis.label.clone(), axis.logarithmic))
    }

    /// The title, the ranges of the axes and the series, for another library's axes of this size in pixels.
    #[doc(hidden)]
    pub fn layers(&self, size: [f64; 2]) -> (String, [[f64; 2]; 2], Vec<Layer>) {
        let scales = scales_of(self);
        let labels = places(self, &scales, size);
        let layer = |series: &Series| {
            let (kind, opacity) = match series.mark {
                Mark::Line => ("line", 1.0),
                Mark::Dashes => ("dashes", 1.0),
                Mark::Labelled => ("labelled", 1.0),
                Mark::Area(opacity) => ("area", opacity),
                Mark::Tinted(opacity) => ("tinted", opacity),
                Mark::Edge => ("edge", 1.0),
                Mark::Hatched(degrees) => ("hatched", degrees),
                _ => ("points", 1.0),
            };
            let label = labels.iter().find(|label| std::ptr::eq(label.0, series)).map(|label| label.1);
            (kind, series.name.clone(), series.colour, opacity, series.points.clone(), label)
        };
        (
            self.title.clone(),
            scales.each_ref().map(|scale| [scale.range.start, scale.range.end]),
            self.series.iter().map(layer).collect(),
        )
    }
}
