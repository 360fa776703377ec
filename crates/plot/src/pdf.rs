//! A figure as one page of PDF. Its text is outlines, so no reader needs the font.

use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, types::LineJoinStyle};
use resvg::{
    tiny_skia::{PathSegment, Point},
    usvg::{Group, Node, Paint, Path, Tree},
};
use std::collections::BTreeSet;

const POINTS_A_PIXEL: f32 = 0.75;

struct Page {
    content: Content,
    /// The opacities in use, out of 255. PDF names each in the page's resources.
    opacities: BTreeSet<u8>,
}

/// Our figures have only plain colours.
fn rgb(paint: &Paint) -> [f32; 3] {
    let Paint::Color(colour) = paint else { return [0.0; 3] };
    [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0)
}

fn name_of(opacity: u8) -> String {
    format!("opacity{opacity}")
}

impl Page {
    fn draw_group(&mut self, group: &Group) {
        let turn = group.transform();
        self.content.save_state().transform([turn.sx, turn.ky, turn.kx, turn.sy, turn.tx, turn.ty]);
        for node in group.children() {
            match node {
                Node::Group(inner) => self.draw_group_faded(inner),
                Node::Text(text) => self.draw_group(text.flattened()),
                Node::Path(path) => self.draw_path(path),
                Node::Image(_) => {}
            }
        }
        self.content.restore_state();
    }

    /// A group with an opacity of its own holds one shape, so that may be given to the shape.
    fn draw_group_faded(&mut self, group: &Group) {
        let opacity = group.opacity().to_u8();
        self.content.save_state();
        if opacity < u8::MAX {
            self.opacities.insert(opacity);
            self.content.set_parameters(Name(name_of(opacity).as_bytes()));
        }
        self.draw_group(group);
        self.content.restore_state();
    }

    fn draw_path(&mut self, path: &Path) {
        if let Some(fill) = path.fill() {
            let [red, green, blue] = rgb(fill.paint());
            self.content.set_fill_rgb(red, green, blue);
            self.trace(path);
            self.content.fill_nonzero();
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = rgb(stroke.paint());
            self.content.set_stroke_rgb(red, green, blue).set_line_width(stroke.width().get());
            self.trace(path);
            self.content.stroke();
        }
    }

    fn trace(&mut self, path: &Path) {
        let mut last = Point::zero();
        for segment in path.data().segments() {
            match segment {
                PathSegment::MoveTo(to) => self.content.move_to(to.x, to.y),
                PathSegment::LineTo(to) => self.content.line_to(to.x, to.y),
                PathSegment::CubicTo(first, second, to) => {
                    self.content.cubic_to(first.x, first.y, second.x, second.y, to.x, to.y)
                }
                PathSegment::QuadTo(control, to) => {
                    // PDF has only cubics.
                    let [first, second] = [last, to]
                        .map(|end| [(end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0]);
                    self.content.cubic_to(first[0], first[1], second[0], second[1], to.x, to.y)
                }
                PathSegment::Close => self.content.close_path(),
            };
            if let PathSegment::MoveTo(to)
            | PathSegment::LineTo(to)
            | PathSegment::QuadTo(_, to)
            | PathSegment::CubicTo(_, _, to) = segment
            {
                last = to;
            }
        }
    }
}

pub(crate) fn to_pdf(tree: &Tree) -> Vec<u8> {
    const COMPRESSION: u8 = 6;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|pixels| pixels * POINTS_A_PIXEL);
    let mut drawn = Page { content: Content::new(), opacities: BTreeSet::new() };
    drawn
        .content
        .transform([POINTS_A_PIXEL, 0.0, 0.0, -POINTS_A_PIXEL, 0.0, height])
        .set_line_join(LineJoinStyle::RoundJoin);
    drawn.draw_group(tree.root());

    let (mut pdf, [catalogue, pages, only_page, contents]) = (Pdf::new(), [1, 2, 3, 4].map(Ref::new));
    // pdfLaTeX warns of any later version.
    pdf.set_version(1, 5);
    pdf.catalog(catalogue).pages(pages);
    pdf.pages(pages).kids([only_page]).count(1);
    let state_of = |opacity: u8| Ref::new(5 + i32::from(opacity));
    let mut page = pdf.page(only_page);
    page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(contents);
    let names: Vec<_> =
        drawn.opacities.iter().map(|&opacity| (name_of(opacity), state_of(opacity))).collect();
    page.resources().ext_g_states().pairs(names.iter().map(|(name, state)| (Name(name.as_bytes()), *state)));
    page.finish();
    for &opacity in &drawn.opacities {
        let alpha = f32::from(opacity) / 255.0;
        pdf.ext_graphics(state_of(opacity)).non_stroking_alpha(alpha).stroking_alpha(alpha);
    }
    let compressed = miniz_oxide::deflate::compress_to_vec_zlib(&drawn.content.finish(), COMPRESSION);
    pdf.stream(contents, &compressed).filter(Filter::FlateDecode);
    pdf.finish()
}
