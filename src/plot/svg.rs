//! Ink as SVG, through plotters.
//!
//! plotters has whole-pixel coordinates, so everything is drawn [`FINE`] times as large and scaled
//! back by the view box. What it cannot say, such as dashes, is inherited from a group.

use super::Figure;
use super::ink::{Align, Ink, Pixel, Text};
use super::layout::lay_out;
use super::page::Medium;
use super::style::{Colour, INK, Marker, Symbol, WHITE};
use crate::base::Num;
use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBColor, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

const FINE: f64 = 10.0;
const FONTS: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";
/// plotters divides font sizes by this, to match its bitmap back end.
const FONT_SCALE: f64 = 1.24;
/// Smaller markers are all one path, which keeps dense data small.
const SPECK: f64 = 1.5;

pub fn svg(figure: &Figure) -> String {
    let [width, height] = figure.size;
    let (fine_width, fine_height) = fine(figure.size);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {fine_width} {fine_height}\" \
         stroke-linejoin=\"round\" stroke-linecap=\"round\">\n<rect width=\"{fine_width}\" height=\"{fine_height}\" fill=\"#FFFFFF\"/>\n"
    );
    svg.extend(
        lay_out(figure, figure.size, Medium::Picture)
            .iter()
            .map(element),
    );
    svg + "</svg>\n"
}

fn fine(pixel: Pixel) -> (i32, i32) {
    (
        (pixel[0] * FINE).round() as i32,
        (pixel[1] * FINE).round() as i32,
    )
}

fn rgb(Colour([red, green, blue]): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}

pub fn hex(Colour([red, green, blue]): Colour) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// The elements that `draw` makes, without the document around them.
fn drawn<E>(draw: impl FnOnce(&mut SVGBackend<'_>) -> Result<(), E>) -> String {
    let mut document = String::new();
    // Drawing into a string cannot fail.
    drop(draw(&mut SVGBackend::with_string(&mut document, (0, 0))));
    let body = document
        .split_once('\n')
        .and_then(|(_, rest)| rest.strip_suffix("</svg>\n"));
    body.unwrap_or_default().replace(" opacity=\"1\"", "")
}

fn polygon(points: impl IntoIterator<Item = Pixel>, colour: Colour) -> String {
    drawn(|backend| backend.fill_polygon(points.into_iter().map(fine), &rgb(colour)))
}

fn group(attributes: String, body: &str) -> String {
    format!("<g {attributes}>{}</g>\n", body.trim_end())
}

fn element(ink: &Ink) -> String {
    match ink {
        Ink::Line(points, stroke) => {
            let style = rgb(stroke.colour).stroke_width((stroke.width * FINE).round() as u32);
            let line = drawn(|backend| backend.draw_path(points.iter().copied().map(fine), &style));
            let dashes: Vec<String> = stroke
                .dashes
                .iter()
                .map(|length| (length * stroke.width * FINE).round().to_string())
                .collect();
            if dashes.is_empty() {
                line
            } else {
                group(format!("stroke-dasharray=\"{}\"", dashes.join(" ")), &line)
            }
        }
        Ink::Areas(areas, colour, opacity) => {
            // Each ring is reached from the area's first point and left the same way, which encloses nothing.
            let joined = |rings: &Vec<Vec<Pixel>>| {
                let anchor = rings.iter().flatten().next().copied();
                polygon(
                    rings
                        .iter()
                        .flat_map(|ring| ring.iter().chain(ring.first()).copied().chain(anchor)),
                    *colour,
                )
            };
            let seams = if areas.len() > 1 {
                format!(" stroke=\"{}\" stroke-width=\"4\"", hex(*colour))
            } else {
                String::new()
            };
            group(
                format!("opacity=\"{}\"{seams}", Num(*opacity)),
                &areas.iter().map(joined).collect::<String>(),
            )
        }
        // An outline in its own colour closes the hairlines between opaque faces.
        Ink::Face(points, colour, 1.0) => group(
            format!("stroke=\"{}\" stroke-width=\"5\"", hex(*colour)),
            &polygon(points.iter().copied(), *colour),
        ),
        Ink::Face(points, colour, opacity) => group(
            format!("fill-opacity=\"{}\"", Num(*opacity)),
            &polygon(points.iter().copied(), *colour),
        ),
        Ink::Dots(dots, marker) => markers(dots, marker),
        Ink::Text(text) => label(text),
    }
}

fn markers(dots: &[Pixel], marker: &Marker) -> String {
    if marker.radius < SPECK {
        let path: String = dots
            .iter()
            .map(|&dot| fine(dot))
            .map(|(x, y)| format!("M{x} {y}h.1"))
            .collect();
        return format!(
            "<path stroke=\"{}\" stroke-width=\"{}\" d=\"{path}\"/>\n",
            hex(marker.colour),
            (2.0 * marker.radius * FINE).round()
        );
    }
    let corners: Vec<Pixel> = match marker.symbol {
        Symbol::Square => vec![[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
        Symbol::Triangle => vec![[0.0, -1.25], [1.1, 0.7], [-1.1, 0.7]],
        Symbol::Diamond => vec![[0.0, -1.2], [1.2, 0.0], [0.0, 1.2], [-1.2, 0.0]],
        Symbol::Disc => {
            let style = rgb(marker.colour).filled();
            return drawn(|backend| {
                dots.iter().try_for_each(|&dot| {
                    backend.draw_circle(fine(dot), (marker.radius * FINE) as u32, &style, true)
                })
            });
        }
    };
    let fill = if marker.hollow { WHITE } else { marker.colour };
    let one = |dot: &Pixel| {
        polygon(
            corners
                .iter()
                .map(|corner| [0, 1].map(|axis| dot[axis] + corner[axis] * marker.radius)),
            fill,
        )
    };
    group(
        format!("stroke=\"{}\" stroke-width=\"9\"", hex(marker.colour)),
        &dots.iter().map(one).collect::<String>(),
    )
}

/// What XML cannot hold, even escaped, becomes a space.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') {
                ' '
            } else {
                c
            }
        })
        .collect()
}

fn label(
    Text {
        text,
        at,
        size,
        align,
        upright,
    }: &Text,
) -> String {
    let anchor = match align {
        Align::Start => HPos::Left,
        Align::Middle => HPos::Center,
        Align::End => HPos::Right,
    };
    let font = (FONTS, (size * FINE).round() * FONT_SCALE)
        .into_font()
        .transform(if *upright {
            FontTransform::Rotate270
        } else {
            FontTransform::None
        });
    let style = font.color(&rgb(INK)).pos(Pos::new(anchor, VPos::Center));
    drawn(|backend| backend.draw_text(&printable(text), &style, fine(*at)))
        .replace('\n', "")
        .replace("dy=\"0.5ex\"", "dy=\"0.35em\"")
        + "\n"
}
