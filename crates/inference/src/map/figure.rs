//! A map's figure. What is reached is tinted, what is excluded is hatched, and what has no spectrum is grey.

use super::{Grid, MapAxis, Reach, grid::Gap};
use sagenet_plot::{Figure, Panel, Shading, typeset};

/// Outlines run through logarithms, which are nearly straight between points.
fn logarithms(values: &[f64]) -> Vec<f64> {
    values.iter().map(|&value| if value <= 0.0 { f64::NEG_INFINITY } else { value.ln() }).collect()
}

fn named(name: String, values: &[f64], level: f64) -> String {
    if values.iter().any(|&value| value >= level) { name } else { name + " (nowhere)" }
}

impl Grid {
    /// The map, on one pair of axes.
    pub fn panel(&self, reach: Reach) -> Panel {
        let (size, [x, y]) =
            (self.axes.each_ref().map(MapAxis::len), self.axes.each_ref().map(MapAxis::drawn));
        let title = format!("SNR above {}, {}", reach.snr, reach.kind.convention());
        let mut panel = Panel::new(if self.detectors.is_empty() { "" } else { &title }, x, y);
        // Many tints over each other must stay light.
        let opacity = 0.35 / (self.detectors.len() as f64).powf(0.6);
        for (colour, (detector, snr)) in self.snr(reach.kind).enumerate() {
            let name = named(detector.label_with_years(), snr, reach.snr);
            panel = panel.with_region(
                &name,
                logarithms(snr),
                size,
                reach.snr.ln(),
                Shading::Tinted(colour, opacity),
            );
        }
        for (index, (label, values)) in self.exclusions().enumerate() {
            let name = named(format!("excluded at 95% by {}", typeset(label)), values, 1.0);
            panel = panel.with_region(
                &name,
                logarithms(values),
                size,
                0.0,
                Shading::Hatched(self.detectors.len() + index, index),
            );
        }
        let gaps = Gap::ALL.into_iter().filter(|&gap| self.gaps.contains(&Some(gap)));
        for (gap, opacity) in gaps.zip([0.45, 0.85, 0.2, 0.65]) {
            let values = self.gaps.iter().map(|&one| f64::from(one == Some(gap))).collect();
            let name = format!("no spectrum: {}", typeset(gap.in_words()));
            panel = panel.with_region(&name, values, size, 0.5, Shading::Grey(opacity));
        }
        panel
    }

    /// That panel, under the numbers that are fixed.
    pub fn figure(&self, reach: Reach) -> Figure {
        Figure::new(&typeset(&self.fixed), 1, vec![self.panel(reach)])
    }
}
