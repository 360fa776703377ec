//! Drawing a panel with plotters.

use crate::{
    Panel, Series,
    axis::Scale,
    clip, labels,
    panel::{Landmark, Mark},
    regions::hatching,
    text::{Area, Drawn, LINE, TEXT, UNIT, font, width_of, write_centred},
};
use plotters::{
    coord::ranged1d::Ranged,
    element::DashedPathElement,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

/// In pixels.
const LEFT: i32 = 88;
const RIGHT: i32 = 34;
const BELOW: i32 = 58;
const SWATCH: i32 = 34;

/// The two axes, fitted to all that the panel holds.
pub(crate) fn scales_of<'a>(panel: &'a Panel) -> [Scale; 2] {
    let corners = |series: &'a Series| {
        let half = if let Mark::Bars(width) = series.mark { Some(width / 2.0) } else { None };
        series
            .points
            .iter()
            .flat_map(move |&(x, y)| half.map_or([(x, y); 2], |half| [(x - half, 0.0), (x + half, y)]))
    };
    let points = || panel.series.iter().flat_map(corners);
    let has_bars = panel.series.iter().any(|series| matches!(series.mark, Mark::Bars(_)));
    let xs = points().map(|point| point.0).chain(panel.landmarks.iter().flat_map(|landmark| landmark.span));
    [
        Scale::fit(&panel.axes[0], xs, false),
        Scale::fit(&panel.axes[1], points().map(|point| point.1), has_bars),
    ]
}

/// A panel laid out for a width in pixels.
pub(crate) struct Layout<'a> {
    panel: &'a Panel,
    scales: [Scale; 2],
    /// Each landmark with the row above the axes that its name takes.
    landmarks: Vec<(&'a Landmark, i32)>,
    /// Each named series with its left edge and row below the axes.
    legend: Vec<(&'a Series, i32, i32)>,
    /// Each series that carries its name, with the centre of that.
    labels: Vec<(&'a Series, (f64, f64))>,
}

impl<'a> Layout<'a> {
    /// `height` is that of the axes alone.
    pub(crate) fn new(panel: &'a Panel, [width, height]: [i32; 2]) -> Self {
        let scales = scales_of(panel);
        let mut landmarks: Vec<_> = panel
            .landmarks
            .iter()
            .filter(|landmark| scales[0].range.contains(&middle(landmark)))
            .map(|landmark| (landmark, 0))
            .collect();
        landmarks.sort_by(|left, right| middle(left.0).total_cmp(&middle(right.0)));
        let mut row_ends: Vec<i32> = Vec::new();
        for (landmark, row) in &mut landmarks {
            let (centre, half) =
                (scales[0].map(&middle(landmark), (LEFT, width - RIGHT)), width_of(&landmark.name, TEXT) / 2);
            let free = row_ends.iter().position(|&end| end + 4 < centre - half).unwrap_or(row_ends.len());
            row_ends.resize(row_ends.len().max(free + 1), 0);
            (row_ends[free], *row) = (centre + half, free as i32);
        }

        let (mut legend, mut left, mut row) = (Vec::new(), LEFT, 0);
        let labels = labels::places(panel, &scales, [width - LEFT - RIGHT, height].map(f64::from));
        let has_a_label = |series: &Series| labels.iter().any(|label| std::ptr::eq(label.0, series));
        for series in panel.series.iter().filter(|series| !series.name.is_empty() && !has_a_label(series)) {
            let needed = SWATCH + width_of(&series.name, TEXT) + 20;
            if left > LEFT && left + needed > width {
                (left, row) = (LEFT, row + 1);
            }
            legend.push((series, left, row));
            left += needed;
        }
        Self { panel, scales, landmarks, legend, labels }
    }

    /// The pixels needed above the axes, and below them.
    pub(crate) fn margins(&self) -> [i32; 2] {
        let title = if self.panel.title.is_empty() { 0 } else { LINE + 4 };
        let names = self.landmarks.iter().map(|(_, row)| row + 1).max().unwrap_or(0);
        [8 + title + names * LINE, BELOW + 10 + self.legend.last().map_or(0, |entry| entry.2 + 1) * LINE]
    }

    pub(crate) fn draw(&self, area: &Area<'_>, [above, below]: [i32; 2]) -> Drawn {
        let (width, height) = (area.dim_in_pixel().0 as i32, area.dim_in_pixel().1 as i32);
        let (across, [x, y]) = ((LEFT * UNIT, width - RIGHT * UNIT), &self.scales);
        write_centred(area, &self.panel.title, TEXT + 1, ((across.0 + across.1) / 2, (4 + LINE / 2) * UNIT))?;
        let mut chart = ChartBuilder::on(area)
            .margin_top(above * UNIT)
            .margin_bottom((below - BELOW) * UNIT)
            .margin_left(8 * UNIT)
            .margin_right(RIGHT * UNIT)
            .x_label_area_size(BELOW * UNIT)
            .y_label_area_size((LEFT - 8) * UNIT)
            .build_cartesian_2d(x.clone(), y.clone())?;
        chart
            .configure_mesh()
            .x_desc(x.caption(&self.panel.axes[0].label))
            .y_desc(y.caption(&self.panel.axes[1].label))
            .label_style(font(TEXT))
            .axis_desc_style(font(TEXT + 1))
            .set_all_tick_mark_size(5 * UNIT)
            .axis_style(BLACK.stroke_width(UNIT as u32))
            .bold_line_style(BLACK.mix(0.12).stroke_width(UNIT as u32))
            .light_line_style(BLACK.mix(0.05).stroke_width(UNIT as u32))
            .draw()?;

        let plane = chart.plotting_area();
        for &(landmark, row) in &self.landmarks {
            let ends = [(landmark.span[0], y.range.start), (landmark.span[1], y.range.end)];
            if landmark.span[0] < landmark.span[1] {
                plane.draw(&Rectangle::new(ends, BLACK.mix(0.12).filled()))?;
            } else {
                plane.draw(&DashedPathElement::new(
                    ends,
                    5 * UNIT,
                    4 * UNIT,
                    BLACK.mix(0.7).stroke_width(UNIT as u32),
                ))?;
            }
            let place = (x.map(&middle(landmark), across), (above - 2 - row * LINE - LINE / 2) * UNIT);
            write_centred(area, &landmark.name, TEXT, place)?;
        }
        let (origin, floor) =
            (area.get_base_pixel(), plane.map_coordinate(&(x.range.start, y.range.start)).1);
        let place = |point: &(f64, f64)| {
            let (x, y) = plane.map_coordinate(point);
            (x - origin.0, y - origin.1)
        };
        // No line of the grid runs through a label.
        for (series, centre) in &self.labels {
            let ((x, y), half) =
                (place(centre), labels::half_size(series).map(|pixels| pixels as i32 * UNIT));
            area.draw(&Rectangle::new(
                [(x - half[0], y - half[1]), (x + half[0], y + half[1])],
                WHITE.filled(),
            ))?;
        }
        for series in &self.panel.series {
            let half_bar = if let Mark::Bars(bar) = series.mark {
                x.map(&(x.range.start + 0.46 * bar), across) - across.0
            } else {
                0
            };
            for part in clip::visible_parts(series, &self.scales) {
                draw_series(area, series, part.iter().map(place).collect(), half_bar, floor - origin.1)?;
            }
        }
        for (series, centre) in &self.labels {
            let colour = RGBColor(series.colour[0], series.colour[1], series.colour[2]);
            area.draw_text(
                &series.name,
                &font(labels::TEXT).color(&colour).pos(Pos::new(HPos::Center, VPos::Center)),
                place(centre),
            )?;
        }
        for &(series, left, row) in &self.legend {
            let (left, level) = (left * UNIT, height - (below - BELOW - 4 - row * LINE - LINE / 2) * UNIT);
            let (right, half) = (left + 26 * UNIT, 6 * UNIT);
            let swatch = match series.mark {
                Mark::Line | Mark::Dashes | Mark::Labelled => vec![(left, level), (right, level)],
                Mark::Area(_) | Mark::Tinted(_) | Mark::Hatched(_) => vec![
                    (left, level - half),
                    (right, level - half),
                    (right, level + half),
                    (left, level + half),
                ],
                _ => vec![(left + 13 * UNIT, level)],
            };
            if matches!(series.mark, Mark::Tinted(_) | Mark::Hatched(_)) {
                let edge = Series { colour: series.colour, ..Series::new(Mark::Edge, []) };
                draw_series(area, &edge, [&swatch[..], &swatch[..1]].concat(), 0, 0)?;
            }
            draw_series(area, series, swatch, 8 * UNIT, level + 6 * UNIT)?;
            let room = (width - left) / UNIT - SWATCH;
            let pixels = TEXT.min(TEXT * room / width_of(&series.name, TEXT).max(1)).max(1);
            area.draw_text(
                &series.name,
                &font(pixels).pos(Pos::new(HPos::Left, VPos::Center)),
                (left + SWATCH * UNIT, level),
            )?;
        }
        Ok(())
    }
}

fn middle(landmark: &Landmark) -> f64 {
    0.5 * (landmark.span[0] + landmark.span[1])
}

/// Bars reach down to `floor`.
fn draw_series(
    area: &Area<'_>,
    series: &Series,
    points: Vec<(i32, i32)>,
    half_bar: i32,
    floor: i32,
) -> Drawn {
    let colour = RGBColor(series.colour[0], series.colour[1], series.colour[2]);
    let stroke = colour.stroke_width(2 * UNIT as u32);
    let mut each = points.iter();
    match series.mark {
        Mark::Line => area.draw(&PathElement::new(&points[..], stroke)),
        Mark::Labelled | Mark::Edge => {
            area.draw(&PathElement::new(&points[..], colour.stroke_width(13 * UNIT as u32 / 10)))
        }
        Mark::Dashes => area.draw(&DashedPathElement::new(points.clone(), 7 * UNIT, 5 * UNIT, stroke)),
        Mark::Area(opacity) | Mark::Tinted(opacity) => {
            area.draw(&Polygon::new(&points[..], colour.mix(opacity).filled()))
        }
        Mark::Hatched(degrees) => hatching(&points, degrees, 8 * UNIT)
            .into_iter()
            .try_for_each(|ends| area.draw(&PathElement::new(ends, colour.stroke_width(UNIT as u32)))),
        Mark::Dots => {
            each.try_for_each(|&point| area.draw(&Circle::new(point, 2 * UNIT, colour.mix(0.8).filled())))
        }
        Mark::Rings => each.try_for_each(|&point| area.draw(&Circle::new(point, 6 * UNIT, stroke))),
        Mark::Squares => each.try_for_each(|&(x, y)| {
            area.draw(&Rectangle::new(
                [(x - 4 * UNIT, y - 4 * UNIT), (x + 4 * UNIT, y + 4 * UNIT)],
                colour.filled(),
            ))
        }),
        Mark::Bars(_) => each.try_for_each(|&(x, y)| {
            area.draw(&Rectangle::new([(x - half_bar, y), (x + half_bar, floor)], colour.filled()))
        }),
    }
}
