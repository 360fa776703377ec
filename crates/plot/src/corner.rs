//! A corner plot: each variable's density, and the 68% and 95% regions of each pair.

use crate::{
    Axis, COLOURS,
    axis::Scale,
    contour::as_one_polygon,
    density::{Joint, marginal},
    text::{Area, Drawn, LINE, TEXT, UNIT, font, width_of, write_centred},
};
use plotters::{
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

/// In pixels: a panel, the gap after it, and the margin for the axes' labels.
const PANEL: i32 = 170;
const GAP: i32 = 14;
const MARGIN: i32 = 48;
const TICK_TEXT: i32 = TEXT - 2;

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

    /// The most ticks whose labels keep apart, and the axis's label.
    fn axis(&self) -> (Vec<Tick>, String) {
        let with = |most_labels: f64| {
            let scale =
                Scale::with_labels(&Axis::linear("").within(self.range), [].into_iter(), false, most_labels);
            let tick = |(value, label): (f64, String)| Tick {
                place: (value - self.range[0]) / (self.range[1] - self.range[0]),
                half_width: f64::from(width_of(&label, TICK_TEXT) + GAP / 2) / f64::from(2 * PANEL),
                label,
            };
            (scale.ticks().map(tick).collect::<Vec<_>>(), scale.caption(&self.label))
        };
        let keep_apart = |(ticks, _): &(Vec<Tick>, String)| {
            ticks
                .windows(2)
                .all(|pair| pair[1].place - pair[0].place > pair[0].half_width + pair[1].half_width)
        };
        [6.0, 4.0, 2.5, 1.5].into_iter().map(with).find(keep_apart).unwrap_or_else(|| with(1.0))
    }
}

/// Lengths are fractions of a panel's side.
struct Tick {
    place: f64,
    half_width: f64,
    label: String,
}

impl Tick {
    /// Where its label's centre goes, so that it keeps clear of the next panel's. It may move a little to do so.
    fn label_place(&self) -> Option<f64> {
        const LONGEST_MOVE: f64 = 0.05;
        let margin = self.half_width - f64::from(GAP) / f64::from(2 * PANEL);
        Some(self.place.max(margin).min(1.0 - margin))
            .filter(|moved| (moved - self.place).abs() < LONGEST_MOVE)
    }
}

/// The variables of a corner plot, with as many samples each.
#[derive(Clone, Debug)]
pub struct Corner {
    /// Those that give the axes.
    axes: Vec<Variable>,
    /// Each posterior's name, and those of the variables that it has.
    layers: Vec<(String, Vec<Option<Variable>>)>,
}

fn colour(index: usize) -> RGBColor {
    let [red, green, blue] = COLOURS[index % COLOURS.len()];
    RGBColor(red, green, blue)
}

impl Corner {
    /// The panels follow the variables' order.
    pub fn new(variables: Vec<Variable>) -> Self {
        Self::overlaid(vec![(String::new(), variables.into_iter().map(Some).collect())])
    }

    /// Named posteriors in the order of [`COLOURS`]. Each lists the same variables over the same ranges, or lacks some.
    pub fn overlaid(mut layers: Vec<(String, Vec<Option<Variable>>)>) -> Self {
        let count = layers.iter().map(|layer| layer.1.len()).max().unwrap_or(0);
        layers.iter_mut().for_each(|layer| layer.1.resize(count, None));
        let axis = |index: usize| {
            let first = layers.iter().find_map(|layer| layer.1[index].as_ref());
            first.map_or(Variable::new("", &[], [0.0, 1.0], None), |one| Variable {
                samples: Vec::new(),
                label: one.label.clone(),
                ..*one
            })
        };
        Self { axes: (0..count).map(axis).collect(), layers }
    }

    fn legend_height(&self) -> i32 {
        if self.layers.len() > 1 { LINE * self.layers.len() as i32 + GAP } else { 0 }
    }

    fn draw_legend(&self, area: &Area<'_>) -> Drawn {
        for (index, (name, _)) in self.layers.iter().enumerate().filter(|_| self.layers.len() > 1) {
            let (left, level) = (self.left_margin() * UNIT, (LINE * index as i32 + LINE / 2) * UNIT);
            area.draw(&PathElement::new(
                [(left, level), (left + 26 * UNIT, level)],
                colour(index).stroke_width(3 * UNIT as u32),
            ))?;
            area.draw_text(
                name,
                &font(TEXT).pos(Pos::new(HPos::Left, VPos::Center)),
                (left + 34 * UNIT, level),
            )?;
        }
        Ok(())
    }

    /// Each posterior's density, or its regions.
    fn draw_layers(
        &self,
        area: &Area<'_>,
        [row, column]: [usize; 2],
        place: impl Fn((f64, f64)) -> (i32, i32),
    ) -> Drawn {
        let is_alone = self.layers.len() == 1;
        for (index, (_, variables)) in self.layers.iter().enumerate() {
            let (Some(across), Some(up)) = (&variables[column], &variables[row]) else { continue };
            if row == column {
                let heights = marginal(&across.samples);
                let (last, peak) =
                    ((heights.len() - 1) as f64, heights.iter().copied().fold(f64::MIN_POSITIVE, f64::max));
                let line: Vec<_> = (0..)
                    .zip(heights)
                    .map(|(node, height)| place((f64::from(node) / last, 0.92 * height / peak)))
                    .collect();
                area.draw(&PathElement::new(line, colour(index).stroke_width(2 * UNIT as u32)))?;
                continue;
            }
            let joint = Joint::new(&across.samples, &up.samples);
            for (fraction, opacity) in
                if is_alone { [(0.95, 0.3), (0.68, 0.7)] } else { [(0.95, 0.12), (0.68, 0.3)] }
            {
                let region = joint.region(fraction);
                let corners: Vec<_> = as_one_polygon(&region).into_iter().map(&place).collect();
                area.draw(&Polygon::new(corners, colour(index).mix(opacity).filled()))?;
                // Edges show through the other posteriors' areas.
                for edge in region.iter().filter(|_| !is_alone) {
                    let closed: Vec<_> = edge.iter().chain(edge.first()).copied().map(&place).collect();
                    area.draw(&PathElement::new(closed, colour(index).stroke_width(UNIT as u32)))?;
                }
            }
        }
        Ok(())
    }

    /// The width and the height in pixels.
    pub(crate) fn size(&self) -> [i32; 2] {
        let panels = self.axes.len() as i32;
        let names = self.layers.iter().map(|layer| width_of(&layer.0, TEXT) + MARGIN).max().unwrap_or(0);
        [
            self.left_margin() + names.max(panels.max(2) * (PANEL + GAP)),
            self.legend_height() + MARGIN + GAP + panels * (PANEL + GAP),
        ]
    }

    fn left_margin(&self) -> i32 {
        let ticks = self.axes.iter().skip(1).flat_map(|variable| variable.axis().0);
        MARGIN + ticks.map(|tick| width_of(&tick.label, TICK_TEXT)).max().unwrap_or(0)
    }

    pub(crate) fn draw(&self, area: &Area<'_>) -> Drawn {
        self.draw_legend(area)?;
        let area = &area.split_vertically(self.legend_height() * UNIT).1;
        (0..self.axes.len())
            .try_for_each(|row| (0..=row).try_for_each(|column| self.draw_panel(area, row, column)))
    }

    fn draw_panel(&self, area: &Area<'_>, row: usize, column: usize) -> Drawn {
        let (across, up) = (&self.axes[column], &self.axes[row]);
        let (left, bottom) = (
            (self.left_margin() + column as i32 * (PANEL + GAP)) * UNIT,
            (row as i32 + 1) * (PANEL + GAP) * UNIT,
        );
        let place = |(x, y): (f64, f64)| {
            (left + (x * f64::from(PANEL * UNIT)) as i32, bottom - (y * f64::from(PANEL * UNIT)) as i32)
        };
        let thin = BLACK.stroke_width(UNIT as u32);
        let of_the_truth = if self.layers.len() == 1 { colour(1) } else { BLACK };
        self.draw_layers(area, [row, column], place)?;
        let vertical = across.truth.map(|x| [(x, 0.0), (x, 1.0)]);
        for ends in
            vertical.into_iter().chain(up.truth.filter(|_| row > column).map(|y| [(0.0, y), (1.0, y)]))
        {
            area.draw(&DashedPathElement::new(
                ends.map(place),
                5 * UNIT,
                3 * UNIT,
                of_the_truth.stroke_width(15 * UNIT as u32 / 10),
            ))?;
        }

        let frame = [(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0), (0.0, 0.0)];
        area.draw(&PathElement::new(frame.map(place), thin))?;
        let (is_lowest, is_leftmost) = (row + 1 == self.axes.len(), column == 0 && row > 0);
        let ((x_ticks, x_label), (y_ticks, y_label)) = (across.axis(), up.axis());
        for tick in x_ticks {
            area.draw(&PathElement::new([place((tick.place, 0.0)), place((tick.place, 0.03))], thin))?;
            if let Some(x) = tick.label_place().filter(|_| is_lowest) {
                area.draw_text(
                    &tick.label,
                    &font(TICK_TEXT).pos(Pos::new(HPos::Center, VPos::Center)),
                    place((x, -0.08)),
                )?;
            }
        }
        for Tick { place: y, label, .. } in y_ticks.into_iter().filter(|_| row > column) {
            area.draw(&PathElement::new([place((0.0, y)), place((0.03, y))], thin))?;
            if is_leftmost {
                area.draw_text(
                    &label,
                    &font(TICK_TEXT).pos(Pos::new(HPos::Right, VPos::Center)),
                    place((-0.03, y)),
                )?;
            }
        }
        if is_lowest {
            write_centred(area, &x_label, TEXT + 1, place((0.5, -0.24)))?;
        }
        if is_leftmost {
            let turned =
                font(TEXT + 1).transform(FontTransform::Rotate270).pos(Pos::new(HPos::Center, VPos::Center));
            area.draw_text(&y_label, &turned, (18 * UNIT, place((0.0, 0.5)).1))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tick_labels_keep_apart_and_inside_their_panel() {
        for range in [
            [-4.6, -0.9],
            [-0.0042, 0.0013],
            [0.022_381, 0.022_383],
            [2.09e-9, 2.11e-9],
            [0.0, 40.0],
            [1e15, 9e15],
        ] {
            let ticks = Variable::new("", &[], range, None).axis().0;
            let ends = |tick: &Tick| {
                let (centre, half) = (
                    tick.label_place()? * f64::from(PANEL),
                    0.5 * f64::from(width_of(&tick.label, TICK_TEXT)),
                );
                Some([centre - half, centre + half])
            };
            let ends: Vec<f64> = ticks.iter().filter_map(ends).flatten().collect();
            let room = -0.5 * f64::from(GAP)..f64::from(PANEL + GAP / 2);
            assert!(
                !ends.is_empty() && ends.is_sorted() && ends.iter().all(|end| room.contains(end)),
                "{range:?}: {ends:?}"
            );
        }
    }
}
