//! The page that we draw on, and text on it.

use plotters::{
    coord::Shift,
    prelude::*,
    style::text_anchor::{HPos, Pos, VPos},
};

pub(crate) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub(crate) type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// plotters rounds to whole units, so there are this many to a pixel, and curves stay smooth.
pub(crate) const UNIT: i32 = 10;

pub(crate) const FONT: &str = "DejaVu Sans, sans-serif";

/// Sizes in pixels.
pub(crate) const TEXT: i32 = 16;
pub(crate) const LINE: i32 = 24;

pub(crate) fn font(pixels: i32) -> TextStyle<'static> {
    // plotters' SVG divides a size by 1.24.
    (FONT, f64::from(pixels * UNIT) * 1.24).into_font().color(&BLACK)
}

/// About how wide a text is, in pixels, erring on the wide side.
pub(crate) fn width_of(text: &str, pixels: i32) -> i32 {
    let (mut ems, mut scale) = (0.0, 1.0);
    for character in text.chars() {
        match character {
            '⟦' => scale = 0.8,
            '⟧' => scale = 1.0,
            ' ' | '.' | ',' | ':' | '/' | 'i' | 'j' | 'l' | 'I' => ems += 0.33 * scale,
            '(' | ')' | '-' | 'f' | 'r' | 't' | '¹' | '²' | '³' | '⁰'..='⁹' => ems += 0.42 * scale,
            'm' | 'w' | 'M' | 'W' | '%' => ems += scale,
            'a'..='z' | '0'..='9' => ems += 0.64 * scale,
            _ => ems += 0.82 * scale,
        }
    }
    (ems * f64::from(pixels)).ceil() as i32
}

/// A text in lines of at most this many pixels, broken after its commas.
pub(crate) fn wrapped(text: &str, pixels: i32, width: i32) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for part in text.split_inclusive(", ") {
        match lines.last_mut().filter(|line| width_of(line, pixels) + width_of(part, pixels) <= width) {
            Some(line) => *line += part,
            None => lines.push(part.into()),
        }
    }
    lines
}

/// Writes a line centred on `middle`, smaller if it would not fit the area.
pub(crate) fn write_centred(area: &Area<'_>, text: &str, pixels: i32, middle: (i32, i32)) -> Drawn {
    let room = 2 * middle.0.min(area.dim_in_pixel().0 as i32 - middle.0) / UNIT;
    let pixels = pixels.min(pixels * room / width_of(text, pixels).max(1)).max(1);
    area.draw_text(text, &font(pixels).pos(Pos::new(HPos::Center, VPos::Center)), middle)
}
