//! A corner plot: each variable's density, and the 68% and 95% regions of each pair.

use crate::{
    Axis, COLOURS,
    axis::Scale,
    contour::as_one_polygon,
    density::{Joint, marginal},
    text::{Area, Drawn, TEXT, UNIT, font, write_centred},
};
use plotters::{
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

/// In pixels: a panel, the gap after it, and the margin for the axes' labels.
const PANEL: i32 = 170;
const GAP: i32 = 14;
const MARGIN: i32 = 96;

/// One variable of a corner plot.
#[derive(Clone, Debug)]
pub struct Variable {
    label: String,
    range: [f64; 2],
    /// As shares of the range.
    samples: Vec<f64>,
    truth: Option<f64>,
}

impl Variable {
    /// Samples of equal weight, shown over `range`, with any true value marked.
    pub fn new(label: &str, samples: &[f64], range: [f64; 2], truth: Option<f64>) -> Self {
        let share = |value: f64| (value - range[0]) / (range[1] - range[0]);
        let truth = truth.map(share).filter(|share| (0.0..=1.0).contains(share));
        Self {
            label: label.into(),
            range,
            samples: samples.iter().map(|&value| share(value)).collect(),
            truth,
        }
    }

    /// Each tick's share of the range, and its label.
    fn ticks(&self) -> Vec<(f64, String)> {
        let scale = |most_labels: f64| {
            Scale::with_labels(&Axis::linear("").within(self.range), [].into_iter(), false, most_labels)
        };
        let is_wide = scale(5.0).ticks().any(|tick| tick.1.chars().count() > 4);
        let share = |(value, label): (f64, String)| {
            let is_tiny = value != 0.0 && value.abs() < 1e-4;
            (
                (value - self.range[0]) / (self.range[1] - self.range[0]),
                if is_tiny { format!("{:.2e}", value) } else { label },
            )
        };
        scale(if is_wide { 3.0 } else { 5.0 }).ticks().map(share).collect()
    }
}

/// The variables of a corner plot, with as many samples each.
#[derive(Clone, Debug)]
pub struct Corner(Vec<Variable>);

impl Corner {
    /// The panels follow the variables' order.
    pub fn new(variables: Vec<Variable>) -> Self {
        Self(variables)
    }

    /// The width and the height in pixels.
    pub(crate) fn size(&self) -> [i32; 2] {
        let panels = self.0.len() as i32;
        [2 * GAP + MARGIN + panels.max(2) * (PANEL + GAP), 2 * MARGIN / 3 + panels * (PANEL + GAP)]
    }

    pub(crate) fn draw(&self, area: &Area<'_>) -> Drawn {
        (0..self.0.len())
            .try_for_each(|row| (0..=row).try_for_each(|column| self.draw_panel(area, row, column)))
    }

    fn draw_panel(&self, area: &Area<'_>, row: usize, column: usize) -> Drawn {
        let (across, up) = (&self.0[column], &self.0[row]);
        let (left, bottom) =
            ((MARGIN + column as i32 * (PANEL + GAP)) * UNIT, (row as i32 + 1) * (PANEL + GAP) * UNIT);
        let place = |(x, y): (f64, f64)| {
            (left + (x * f64::from(PANEL * UNIT)) as i32, bottom - (y * f64::from(PANEL * UNIT)) as i32)
        };
        let [blue, red] = [COLOURS[0], COLOURS[1]].map(|[red, green, blue]| RGBColor(red, green, blue));
        let thin = BLACK.stroke_width(UNIT as u32);

        if row == column {
            let heights = marginal(&across.samples);
            let (last, peak) =
                ((heights.len() - 1) as f64, heights.iter().copied().fold(f64::MIN_POSITIVE, f64::max));
            let line: Vec<_> = (0..)
                .zip(heights)
                .map(|(node, height)| place((f64::from(node) / last, 0.92 * height / peak)))
                .collect();
            area.draw(&PathElement::new(line, blue.stroke_width(2 * UNIT as u32)))?;
        } else {
            let joint = Joint::new(&across.samples, &up.samples);
            for (fraction, opacity) in [(0.95, 0.3), (0.68, 0.7)] {
                let corners: Vec<_> =
                    as_one_polygon(&joint.region(fraction)).into_iter().map(place).collect();
                area.draw(&Polygon::new(corners, blue.mix(opacity).filled()))?;
            }
        }
        let vertical = across.truth.map(|x| [(x, 0.0), (x, 1.0)]);
        for ends in
            vertical.into_iter().chain(up.truth.filter(|_| row > column).map(|y| [(0.0, y), (1.0, y)]))
        {
            area.draw(&DashedPathElement::new(
                ends.map(place),
                5 * UNIT,
                3 * UNIT,
                red.stroke_width(15 * UNIT as u32 / 10),
            ))?;
        }

        area.draw(&Rectangle::new([place((0.0, 1.0)), place((1.0, 0.0))], thin))?;
        let (is_lowest, is_leftmost) = (row + 1 == self.0.len(), column == 0 && row > 0);
        for (x, label) in across.ticks() {
            area.draw(&PathElement::new([place((x, 0.0)), place((x, 0.03))], thin))?;
            // The next panel's first label may stand at this one's right edge.
            if is_lowest && (x < 0.93 || row == column) {
                area.draw_text(
                    &label,
                    &font(TEXT - 2).pos(Pos::new(HPos::Center, VPos::Center)),
                    place((x, -0.08)),
                )?;
            }
        }
        for (y, label) in up.ticks().into_iter().filter(|_| row > column) {
            area.draw(&PathElement::new([place((0.0, y)), place((0.03, y))], thin))?;
            if is_leftmost {
                area.draw_text(
                    &label,
                    &font(TEXT - 2).pos(Pos::new(HPos::Right, VPos::Center)),
                    place((-0.03, y)),
                )?;
            }
        }
        if is_lowest {
            write_centred(area, &across.label, TEXT + 1, place((0.5, -0.24)))?;
        }
        if is_leftmost {
            let turned =
                font(TEXT + 1).transform(FontTransform::Rotate270).pos(Pos::new(HPos::Center, VPos::Center));
            area.draw_text(&up.label, &turned, (18 * UNIT, place((0.0, 0.5)).1))?;
        }
        Ok(())
    }
}
