//! A plotters back end that writes SVG.
//!
//! plotters' own has whole pixels, no dashes and no areas with holes. This one
//! draws in fine units, which the view box scales back to pixels.

use super::drawing::{self, Drawn, Ring, VectorBackend, fine};
use super::ink::Ink;
use super::label::{Label, Setting, TextRun};
use super::layout::lay_out;
use super::page::Medium;
use super::scene::Figure;
use crate::base::Num;
use plotters::style::{RGBColor, ShapeStyle};
use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};
use std::fmt::{self, Write};

pub fn svg(figure: &Figure) -> String {
    let page = lay_out(figure, figure.size, Medium::Picture);
    document(&page, figure.size)
}

fn document(page: &[Ink], size: [f64; 2]) -> String {
    let mut document = String::new();
    let backend = Svg {
        document: &mut document,
        size,
    };
    drawing::draw(page, backend).expect("writing to a string cannot fail");
    document
}

/// What XML cannot hold, even escaped, becomes a space.
pub fn printable(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_forbidden, " ")
}

/// Text made safe for the content of an element, or for a value in double quotes.
fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

struct Svg<'a> {
    document: &'a mut String,
    /// Its width and height, in pixels.
    size: [f64; 2],
}

impl Svg<'_> {
    /// Lets `write!` give plotters' error.
    fn write_fmt(&mut self, markup: fmt::Arguments<'_>) -> Drawn<Self> {
        self.document
            .write_fmt(markup)
            .map_err(DrawingErrorKind::DrawingError)
    }

    /// `property` is `fill` or `stroke`.
    fn paint(&mut self, property: &str, colour: BackendColor) -> Drawn<Self> {
        let (red, green, blue) = colour.rgb;
        write!(self, r##" {property}="#{red:02X}{green:02X}{blue:02X}""##)?;
        if colour.alpha < 1.0 {
            write!(self, r#" {property}-opacity="{}""#, Num(colour.alpha))?;
        }
        Ok(())
    }

    fn fill(&mut self, style: &impl BackendStyle) -> Drawn<Self> {
        self.paint("fill", style.color())
    }

    fn stroke(&mut self, style: &impl BackendStyle) -> Drawn<Self> {
        self.paint("stroke", style.color())?;
        write!(self, r#" stroke-width="{}""#, style.stroke_width())
    }

    fn fill_or_stroke(&mut self, style: &impl BackendStyle, is_filled: bool) -> Drawn<Self> {
        if is_filled {
            return self.fill(style);
        }
        write!(self, r#" fill="none""#)?;
        self.stroke(style)
    }

    fn coordinates(&mut self, points: impl IntoIterator<Item = BackendCoord>) -> Drawn<Self> {
        let mut separator = "";
        for (x, y) in points {
            write!(self, "{separator}{x},{y}")?;
            separator = " ";
        }
        Ok(())
    }

    /// The last attribute of a polyline or a polygon, and the element's end.
    fn end_with_points(&mut self, points: impl IntoIterator<Item = BackendCoord>) -> Drawn<Self> {
        write!(self, r#" points=""#)?;
        self.coordinates(points)?;
        writeln!(self, r#""/>"#)
    }

    /// A shift holds for all that follows it, and that of the first run replaces the text's own.
    fn runs(&mut self, label: &Label, size: f64, baseline_drop: f64) -> Drawn<Self> {
        if let [
            TextRun {
                text,
                setting: Setting::PLAIN,
            },
        ] = &label.runs[..]
        {
            return write!(self, "{}", escaped(text));
        }

        let mut rise = baseline_drop;
        for TextRun { text, setting } in &label.runs {
            let drop = Num((size * (rise - setting.rise)).round());
            let own_size = (size * setting.size).round();
            let slant = if setting.is_italic {
                "italic"
            } else {
                "normal"
            };
            write!(
                self,
                r#"<tspan dy="{drop}" font-size="{own_size}" font-style="{slant}">"#
            )?;
            write!(self, "{}</tspan>", escaped(text))?;
            rise = setting.rise;
        }
        Ok(())
    }

    fn area(&mut self, rings: &[Ring]) -> Drawn<Self> {
        write!(self, r#"<path d=""#)?;
        for ring in rings.iter().filter(|ring| !ring.is_empty()) {
            write!(self, "M")?;
            self.coordinates(ring.iter().copied())?;
            write!(self, "Z")?;
        }
        writeln!(self, r#""/>"#)
    }
}

impl DrawingBackend for Svg<'_> {
    type ErrorType = fmt::Error;

    fn get_size(&self) -> (u32, u32) {
        self.size.map(fine).into()
    }

    fn ensure_prepared(&mut self) -> Drawn<Self> {
        if !self.document.is_empty() {
            return Ok(());
        }

        let [width, height] = self.size;
        let (fine_width, fine_height) = self.get_size();
        write!(self, r#"<svg xmlns="http://www.w3.org/2000/svg""#)?;
        write!(self, r#" width="{width}" height="{height}""#)?;
        write!(self, r#" viewBox="0 0 {fine_width} {fine_height}""#)?;
        writeln!(self, r#" stroke-linejoin="round" stroke-linecap="round">"#)
    }

    fn present(&mut self) -> Drawn<Self> {
        writeln!(self, "</svg>")
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn<Self> {
        self.draw_rect((x, y), (x + 1, y + 1), &colour, true)
    }

    fn draw_line<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
    ) -> Drawn<Self> {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        (left, top): BackendCoord,
        (right, bottom): BackendCoord,
        style: &S,
        is_filled: bool,
    ) -> Drawn<Self> {
        let width = right - left;
        let height = bottom - top;
        write!(self, r#"<rect x="{left}" y="{top}""#)?;
        write!(self, r#" width="{width}" height="{height}""#)?;
        self.fill_or_stroke(style, is_filled)?;
        writeln!(self, "/>")
    }

    fn draw_path<S, I>(&mut self, path: I, style: &S) -> Drawn<Self>
    where
        S: BackendStyle,
        I: IntoIterator<Item = BackendCoord>,
    {
        write!(self, r#"<polyline fill="none""#)?;
        self.stroke(style)?;
        self.end_with_points(path)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        is_filled: bool,
    ) -> Drawn<Self> {
        write!(self, r#"<circle cx="{x}" cy="{y}" r="{radius}""#)?;
        self.fill_or_stroke(style, is_filled)?;
        writeln!(self, "/>")
    }

    fn fill_polygon<S, I>(&mut self, corners: I, style: &S) -> Drawn<Self>
    where
        S: BackendStyle,
        I: IntoIterator<Item = BackendCoord>,
    {
        write!(self, "<polygon")?;
        self.fill(style)?;
        self.end_with_points(corners)
    }

    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn<Self> {
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let baseline_drop = match style.anchor().v_pos {
            VPos::Top => 0.76,
            VPos::Center => 0.35,
            VPos::Bottom => 0.0,
        };
        let degrees = match style.transform() {
            FontTransform::None => 0,
            FontTransform::Rotate90 => 90,
            FontTransform::Rotate180 => 180,
            FontTransform::Rotate270 => 270,
        };
        let family = escaped(style.family().as_str());
        let size = style.size();

        write!(self, r#"<text x="{x}" y="{y}""#)?;
        write!(self, r#" dy="{baseline_drop}em" text-anchor="{anchor}""#)?;
        write!(self, r#" font-family="{family}" font-size="{size}""#)?;
        self.fill(&style.color())?;
        if degrees != 0 {
            write!(self, r#" transform="rotate({degrees}, {x}, {y})""#)?;
        }
        write!(self, ">")?;
        self.runs(&Label::new(text), size, baseline_drop)?;
        writeln!(self, "</text>")
    }
}

impl VectorBackend for Svg<'_> {
    fn draw_dashed_path(
        &mut self,
        path: impl Iterator<Item = BackendCoord>,
        style: &ShapeStyle,
        dashes: &[u32],
    ) -> Drawn<Self> {
        let dashes: Vec<String> = dashes.iter().map(u32::to_string).collect();
        write!(self, r#"<polyline fill="none""#)?;
        self.stroke(style)?;
        write!(self, r#" stroke-dasharray="{}""#, dashes.join(" "))?;
        self.end_with_points(path)
    }

    fn draw_outlined_polygon(
        &mut self,
        corners: impl Iterator<Item = BackendCoord>,
        fill: RGBColor,
        outline: &ShapeStyle,
    ) -> Drawn<Self> {
        write!(self, "<polygon")?;
        self.fill(&fill)?;
        self.stroke(outline)?;
        self.end_with_points(corners)
    }

    fn fill_areas(
        &mut self,
        areas: &[Vec<Ring>],
        fill: RGBColor,
        outline: Option<&ShapeStyle>,
        opacity: f64,
    ) -> Drawn<Self> {
        write!(self, "<g")?;
        if opacity < 1.0 {
            write!(self, r#" opacity="{}""#, Num(opacity))?;
        }
        self.fill(&fill)?;
        if let Some(outline) = outline {
            self.stroke(outline)?;
        }
        writeln!(self, ">")?;

        for rings in areas {
            self.area(rings)?;
        }
        writeln!(self, "</g>")
    }

    /// One path of lines so short that only their round caps show.
    fn draw_specks(
        &mut self,
        centres: impl Iterator<Item = BackendCoord>,
        style: &ShapeStyle,
    ) -> Drawn<Self> {
        write!(self, "<path")?;
        self.stroke(style)?;
        write!(self, r#" d=""#)?;
        for (x, y) in centres {
            write!(self, "M{x} {y}h.1")?;
        }
        writeln!(self, r#""/>"#)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plot::ink::{Align, Text};
    use crate::plot::style::{INK, Stroke};
    use roxmltree::Document;

    fn drawn(ink: Ink) -> String {
        document(&[ink], [10.0, 10.0])
    }

    fn attribute(svg: &str, name: &str) -> String {
        let document = Document::parse(svg).unwrap();
        let found = document.descendants().find_map(|node| node.attribute(name));
        found.unwrap().into()
    }

    #[test]
    fn a_line_that_leaves_the_page_keeps_its_direction() {
        let line = vec![[0.52, 1.0], [30.0, -4.0]];
        let svg = drawn(Ink::Line(line, Stroke::solid(INK, 1.0)));
        assert_eq!(attribute(&svg, "points"), "5,10 300,-40");
    }

    #[test]
    fn dashes_scale_with_the_width_of_their_line() {
        let mut stroke = Stroke::solid(INK, 2.0);
        stroke.dashes = &[3.0, 0.5];
        let svg = drawn(Ink::Line(vec![[0.0, 0.0], [9.0, 9.0]], stroke));
        assert_eq!(attribute(&svg, "stroke-dasharray"), "60 10");
    }

    #[test]
    fn an_area_and_its_hole_are_one_path() {
        let outer = vec![[0.0, 0.0], [9.0, 0.0], [0.0, 9.0]];
        let hole = vec![[1.0, 1.0], [1.0, 2.0], [2.0, 1.0]];
        let svg = drawn(Ink::Areas(vec![vec![outer, hole]], INK, 1.0));
        assert_eq!(attribute(&svg, "d"), "M0,0 90,0 0,90ZM10,10 10,20 20,10Z");
    }

    #[test]
    fn text_that_looks_like_markup_stays_text() {
        let words = r#"</text><a opacity="1" dy="0.5ex">&amp;]]>"#;
        let svg = drawn(Ink::Text(Text {
            text: words.into(),
            at: [5.0, 5.0],
            size: 9.0,
            align: Align::Start,
            upright: false,
        }));

        let document = Document::parse(&svg).unwrap();
        let text = document.root_element().last_element_child().unwrap();
        assert_eq!(text.text(), Some(words));
    }
}
