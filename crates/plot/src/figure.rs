//! Panels on a page, and the page in a file.

use crate::{
    Corner, Panel,
    draw::Layout,
    pdf::to_pdf,
    text::{Area, Drawn, LINE, TEXT, UNIT, wrapped, write_centred},
};
use plotters::prelude::{IntoDrawingArea, SVGBackend, WHITE};
use resvg::{tiny_skia, usvg};
use sagenet_output::{Existing, WriteError};
use std::path::{Path, PathBuf};

/// A panel's width and the height of its axes, in pixels: alone, and among others.
const PANEL_SIZES: [(i32, i32); 2] = [(920, 420), (620, 310)];

/// PNGs have this many dots to a pixel, for sharp slides.
const PNG_SCALE: f32 = 2.0;

/// A figure could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the messages describe the variants and their fields")]
pub enum PlotError {
    #[error("cannot tell the format of {}: end its name with .svg, .pdf or .png", path.display())]
    Ending { path: PathBuf },
    #[error("cannot draw the figure: {cause}")]
    Drawing { cause: String },
    #[error(transparent)]
    Write(#[from] WriteError),
}

fn undrawable(cause: impl ToString) -> PlotError {
    PlotError::Drawing { cause: cause.to_string() }
}

/// A kind of file for a figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each variant is its format")]
pub enum FigureFormat {
    Svg,
    Pdf,
    Png,
}

impl FigureFormat {
    /// The ending of a file's name, without the dot.
    pub fn ending(self) -> &'static str {
        ["svg", "pdf", "png"][self as usize]
    }

    /// The format with this ending, in any letter case.
    pub fn of_ending(ending: &str) -> Option<Self> {
        [Self::Svg, Self::Pdf, Self::Png]
            .into_iter()
            .find(|format| ending.eq_ignore_ascii_case(format.ending()))
    }
}

/// Where a figure is to go, checked before the work that it will show.
#[derive(Clone, Debug)]
pub struct FigureFile {
    path: PathBuf,
    format: FigureFormat,
    existing: Existing,
}

impl FigureFile {
    /// Refuses a name that does not end in `.svg`, `.pdf` or `.png`, a file that is to be kept, and a folder that cannot be written.
    pub fn new(path: &Path, existing: Existing) -> Result<Self, PlotError> {
        let format = path.extension().and_then(|ending| FigureFormat::of_ending(ending.to_str()?));
        let format = format.ok_or_else(|| PlotError::Ending { path: path.into() })?;
        sagenet_output::require_writable(path, existing)?;
        Ok(Self { path: path.into(), format, existing })
    }

    /// Draws the figure there.
    pub fn save(&self, figure: &Figure) -> Result<(), PlotError> {
        Ok(sagenet_output::write(&self.path, &figure.to_bytes(self.format)?, self.existing)?)
    }
}

/// Panels in rows, under a title.
#[derive(Clone, Debug)]
pub struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
    corner: Option<Corner>,
}

impl Figure {
    /// A figure with `columns` panels to a row.
    pub fn new(title: &str, columns: usize, panels: Vec<Panel>) -> Self {
        Self { title: title.into(), columns: columns.clamp(1, panels.len().max(1)), panels, corner: None }
    }

    /// A corner plot.
    pub fn of_corner(title: &str, corner: Corner) -> Self {
        Self::new(title, 1, Vec::new()).with_corner(corner)
    }

    /// Puts a corner plot above the panels.
    #[must_use]
    pub fn with_corner(self, corner: Corner) -> Self {
        Self { corner: Some(corner), ..self }
    }

    /// The contents of its file.
    pub fn to_bytes(&self, format: FigureFormat) -> Result<Vec<u8>, PlotError> {
        let svg = self.to_svg()?;
        match format {
            FigureFormat::Svg => Ok(svg.into_bytes()),
            FigureFormat::Pdf => Ok(to_pdf(&parsed(&svg)?)),
            FigureFormat::Png => to_png(&svg),
        }
    }

    /// The figure as SVG.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        if let Some(corner) = self.corner.as_ref().filter(|_| self.panels.is_empty()) {
            return self.page(corner.size(), |area| corner.draw(&area));
        }
        let (panel_width, axes_height) = PANEL_SIZES[usize::from(self.columns > 1)];
        let layouts: Vec<_> =
            self.panels.iter().map(|panel| Layout::new(panel, [panel_width, axes_height])).collect();
        // Panels in a row share their margins, so that their axes line up.
        let margins = |row: &[Layout<'_>]| {
            [0, 1].map(|side| row.iter().map(|layout| layout.margins()[side]).max().unwrap_or(0))
        };
        let row_height = |row: &[Layout<'_>]| axes_height + margins(row).iter().sum::<i32>();
        let ([width, height], above) = (
            [panel_width * self.columns as i32, layouts.chunks(self.columns).map(row_height).sum()],
            self.corner.as_ref().map_or([0; 2], Corner::size),
        );
        self.page([width.max(above[0]), height + above[1]], |whole| {
            let (top, mut rest) = whole.split_vertically(above[1] * UNIT);
            self.corner.iter().try_for_each(|corner| corner.draw(&top))?;
            for row in layouts.chunks(self.columns) {
                let strip;
                (strip, rest) = rest.split_vertically(row_height(row) * UNIT);
                row.iter()
                    .zip(strip.split_evenly((1, self.columns)))
                    .try_for_each(|(layout, area)| layout.draw(&area, margins(row)))?;
            }
            Ok(())
        })
    }

    /// The title, over what `fill` draws in an area of this size in pixels.
    fn page(&self, [width, below]: [i32; 2], fill: impl Fn(Area<'_>) -> Drawn) -> Result<String, PlotError> {
        let title = wrapped(&self.title, TEXT + 3, width - 20);
        let (mut svg, heading) = (String::new(), LINE * title.len() as i32 + 16);
        let height = heading + below;
        let mut draw = || -> Drawn {
            let page = SVGBackend::with_string(&mut svg, ((width * UNIT) as u32, (height * UNIT) as u32))
                .into_drawing_area();
            page.fill(&WHITE)?;
            for (row, line) in (0..).zip(&title) {
                write_centred(&page, line, TEXT + 3, (width * UNIT / 2, (8 + LINE / 2 + row * LINE) * UNIT))?;
            }
            fill(page.split_vertically(heading * UNIT).1)?;
            page.present()
        };
        draw().map_err(undrawable)?;
        let size = |scale: i32| format!("width=\"{}\" height=\"{}\"", width * scale, height * scale);
        let svg = svg.replacen(&size(UNIT), &format!("{} stroke-linejoin=\"round\"", size(1)), 1);
        // plotters escapes markup, but not the control characters that XML forbids.
        Ok(svg.lines().map(|line| with_subscripts(&line.replace(char::is_control, " ")) + "\n").collect())
    }
}

fn with_subscripts(mut line: &str) -> String {
    let mut marked = String::new();
    while let Some((before, (lowered, after))) =
        line.split_once('⟦').and_then(|(before, rest)| Some((before, rest.split_once('⟧')?)))
    {
        // A pair that spans markup came from a user's text, and stays as it is.
        if lowered.contains(['<', '"']) {
            break;
        }
        let back = if after.is_empty() { "" } else { "<tspan dy=\"-0.21em\">\u{200a}</tspan>" };
        marked.extend([before, "<tspan dy=\"0.28em\" font-size=\"75%\">", lowered, "</tspan>", back]);
        line = after;
    }
    marked + line
}

fn parsed(svg: &str) -> Result<usvg::Tree, PlotError> {
    let mut fonts = usvg::fontdb::Database::new();
    fonts.load_font_data(dejavu::sans::regular().to_vec());
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::new(move || fonts), ..Default::default() };
    usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).map_err(undrawable)
}

fn to_png(svg: &str) -> Result<Vec<u8>, PlotError> {
    let tree = parsed(svg)?;
    let size = tree.size().to_int_size().scale_by(PNG_SCALE);
    let mut image = size
        .and_then(|size| tiny_skia::Pixmap::new(size.width(), size.height()))
        .ok_or_else(|| undrawable("it is too large"))?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(PNG_SCALE, PNG_SCALE), &mut image.as_mut());
    image.encode_png().map_err(undrawable)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Series};

    #[test]
    fn a_users_text_stays_text() {
        let title = "<script>&\"\u{1}⟦</text>";
        let panel = Panel::new(title, Axis::linear("x"), Axis::omega_gw())
            .with(Series::line([(0.0, 0.0), (1.0, 2.0)]).named(title));
        let svg = Figure::new(title, 1, vec![panel]).to_svg().unwrap();
        assert!(!svg.contains("<script") && svg.contains("&lt;script&gt;&amp;"));
        assert!(to_png(&svg).unwrap().starts_with(b"\x89PNG"));
    }

    #[test]
    fn a_pdf_has_the_figures_size_its_colours_and_its_opacities() {
        let area = Series::area([(0.0, 0.0), (1.0, 2.0), (1.0, 0.0)], 0.4).coloured(1);
        let figure =
            Figure::new("", 1, vec![Panel::new("", Axis::linear("x"), Axis::linear("y")).with(area)]);
        let pdf = figure.to_bytes(FigureFormat::Pdf).unwrap();
        let text = String::from_utf8_lossy(&pdf);
        assert!(
            text.starts_with("%PDF-1.5") && text.contains("/MediaBox [0 0 690 ") && text.contains("/ca 0.4")
        );
        let start = pdf.windows(7).position(|window| window == b"stream\n").unwrap() + 7;
        let page =
            String::from_utf8(miniz_oxide::inflate::decompress_to_vec_zlib(&pdf[start..]).unwrap()).unwrap();
        assert!(
            page.contains(&format!("{} {} 0 rg", 213f32 / 255.0, 94f32 / 255.0)) && page.contains(" c\n")
        );
    }

    #[test]
    fn empty_and_level_data_still_draw() {
        let panels = [vec![], vec![(1.0, 1.0)]]
            .map(|points| Panel::new("", Axis::linear("x"), Axis::linear("y")).with(Series::dots(points)));
        assert_eq!(Figure::new("", 2, panels.into()).to_svg().unwrap().matches("<circle").count(), 1);
    }
}
