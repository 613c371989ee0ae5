//! A figure as one page of vectors, with its text as text.
//!
//! It knows only what our own SVG has: paths in plain colours, groups with an opacity, and letters.

mod fonts;

use super::scene::Figure;
use super::typeset::{DPI, typeset};
use crate::base::{Result, Warnings};
use fonts::Fonts;
use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::writers::Resources;
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::tiny_skia::{PathSegment, Transform};
use resvg::usvg::{self, Group, Node, Paint};
use std::collections::BTreeMap;

const POINTS_AN_INCH: f64 = 72.0;

/// A PDF whose objects are numbered as they come.
struct File {
    pdf: Pdf,
    next: Ref,
}

impl File {
    fn reserve(&mut self) -> Ref {
        self.next.bump()
    }

    fn stream(&mut self, bytes: &[u8]) -> Ref {
        let id = self.reserve();
        self.pdf
            .stream(id, &packed(bytes))
            .filter(Filter::FlateDecode);
        id
    }
}

fn packed(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec_zlib(bytes, 6)
}

fn matrix(transform: Transform) -> [f32; 6] {
    let Transform {
        sx,
        ky,
        kx,
        sy,
        tx,
        ty,
    } = transform;
    [sx, ky, kx, sy, tx, ty]
}

fn rgb(paint: &Paint) -> [f32; 3] {
    match paint {
        Paint::Color(colour) => {
            [colour.red, colour.green, colour.blue].map(|part| f32::from(part) / 255.0)
        }
        _ => [0.0; 3],
    }
}

struct Writer {
    file: File,
    fonts: Fonts,
    /// The objects that the page names: states by their opacity in percent, and groups.
    opacities: BTreeMap<u8, Ref>,
    groups: Vec<Ref>,
}

pub fn pdf(figure: &Figure, warnings: &mut Warnings) -> Result<Vec<u8>> {
    let tree = typeset(figure, warnings)?;
    let mut writer = Writer {
        file: File {
            pdf: Pdf::new(),
            next: Ref::new(1),
        },
        fonts: Fonts::default(),
        opacities: BTreeMap::new(),
        groups: Vec::new(),
    };

    // A PDF's y runs upward.
    let scale = (POINTS_AN_INCH / DPI) as f32;
    let [width, height] = figure.size.map(|side| side as f32 * scale);
    let mut content = round_pen();
    content.transform([scale, 0.0, 0.0, -scale, 0.0, height]);
    writer.children(&mut content, tree.root());

    writer.finish(content, Rect::new(0.0, 0.0, width, height))
}

fn round_pen() -> Content {
    let mut content = Content::new();
    content
        .set_line_cap(LineCapStyle::RoundCap)
        .set_line_join(LineJoinStyle::RoundJoin);
    content
}

impl Writer {
    fn children(&mut self, content: &mut Content, group: &Group) {
        for node in group.children() {
            content.save_state();
            match node {
                Node::Group(inner) => self.group(content, inner),
                Node::Path(path) => self.path(content, path),
                Node::Text(text) => self.text(content, text),
                _ => {}
            }
            content.restore_state();
        }
    }

    fn group(&mut self, content: &mut Content, group: &Group) {
        content.transform(matrix(group.transform()));
        if group.opacity().get() == 1.0 {
            return self.children(content, group);
        }

        let Some(bounds) = group.stroke_bounding_box() else {
            return;
        };

        // Drawn apart and faded as a whole, its areas are no darker where they overlap.
        let mut own = round_pen();
        self.children(&mut own, group);
        let id = self.file.reserve();
        let bytes = packed(&own.finish());

        let mut form = self.file.pdf.form_xobject(id, &bytes);
        form.filter(Filter::FlateDecode);
        form.bbox(Rect::new(
            bounds.left(),
            bounds.top(),
            bounds.right(),
            bounds.bottom(),
        ));
        form.group()
            .transparency()
            .isolated(true)
            .color_space()
            .device_rgb();
        form.resources();
        form.finish();

        self.fade(content, group.opacity().get());
        content.x_object(Name(format!("G{}", self.groups.len()).as_bytes()));
        self.groups.push(id);
    }

    fn fade(&mut self, content: &mut Content, opacity: f32) {
        let percent = (100.0 * opacity).round() as u8;
        if percent < 100 {
            self.opacities
                .entry(percent)
                .or_insert_with(|| self.file.reserve());
            content.set_parameters(Name(format!("A{percent}").as_bytes()));
        }
    }

    fn path(&mut self, content: &mut Content, path: &usvg::Path) {
        if let Some(fill) = path.fill() {
            let [red, green, blue] = rgb(fill.paint());
            content.set_fill_rgb(red, green, blue);
            self.fade(content, fill.opacity().get());
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = rgb(stroke.paint());
            content
                .set_stroke_rgb(red, green, blue)
                .set_line_width(stroke.width().get());
            if let Some(dashes) = stroke.dasharray() {
                content.set_dash_pattern(dashes.iter().copied(), 0.0);
            }
        }

        trace(content, path);
        match (path.fill(), path.stroke()) {
            (Some(_), Some(_)) => content.fill_nonzero_and_stroke(),
            (Some(_), None) => content.fill_nonzero(),
            (None, Some(_)) => content.stroke(),
            (None, None) => content.end_path(),
        };
    }

    fn text(&mut self, content: &mut Content, text: &usvg::Text) {
        content.begin_text();
        for span in text.layouted() {
            let [red, green, blue] = span
                .fill
                .as_ref()
                .map_or([0.0; 3], |fill| rgb(fill.paint()));
            content.set_fill_rgb(red, green, blue);

            for glyph in &span.positioned_glyphs {
                let set = self.fonts.set(glyph);
                let em = fonts::UNITS_AN_EM / glyph.font_size();
                content.set_font(Name(set.font.as_bytes()), glyph.font_size());
                content.set_text_matrix(matrix(glyph.outline_transform().pre_scale(em, em)));
                content.show(Str(&set.code.to_be_bytes()));
            }
        }
        content.end_text();
    }

    fn finish(mut self, content: Content, paper: Rect) -> Result<Vec<u8>> {
        let fonts = self.fonts.embed(&mut self.file)?;
        let contents = self.file.stream(&content.finish());
        let [catalog, pages, page] = [(); 3].map(|()| self.file.reserve());
        let mut pdf = self.file.pdf;

        // pdfLaTeX warns of any later version.
        pdf.set_version(1, 5);
        pdf.catalog(catalog).pages(pages);
        pdf.pages(pages).kids([page]).count(1);
        for (&percent, &id) in &self.opacities {
            let opacity = f32::from(percent) / 100.0;
            pdf.ext_graphics(id)
                .non_stroking_alpha(opacity)
                .stroking_alpha(opacity);
        }

        let mut page = pdf.page(page);
        page.parent(pages).media_box(paper).contents(contents);
        name_resources(page.resources(), &fonts, &self.opacities, &self.groups);
        page.finish();
        Ok(pdf.finish())
    }
}

fn name_resources(
    mut resources: Resources<'_>,
    fonts: &[(&str, Ref)],
    opacities: &BTreeMap<u8, Ref>,
    groups: &[Ref],
) {
    resources
        .fonts()
        .pairs(fonts.iter().map(|(name, id)| (Name(name.as_bytes()), *id)));

    let mut states = resources.ext_g_states();
    for (percent, id) in opacities {
        states.pair(Name(format!("A{percent}").as_bytes()), *id);
    }
    states.finish();

    let mut objects = resources.x_objects();
    for (index, id) in groups.iter().enumerate() {
        objects.pair(Name(format!("G{index}").as_bytes()), *id);
    }
}

fn trace(content: &mut Content, path: &usvg::Path) {
    for segment in path.data().segments() {
        match segment {
            PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
            // Our SVG has no quadratic pieces.
            PathSegment::LineTo(to) | PathSegment::QuadTo(_, to) => content.line_to(to.x, to.y),
            PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => content.close_path(),
        };
    }
}
