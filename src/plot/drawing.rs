//! A page of ink on one plotters drawing area, whatever the format of the file.
//!
//! This decides what is drawn, down to the corners of a marker and the lengths
//! of dashes. A [`VectorBackend`] only says it in its format.

use super::ink::{Align, Ink, Pixel, Text};
use super::style::{Colour, INK, Marker, Stroke, Symbol, WHITE};
use plotters::coord::CoordTranslate;
use plotters::drawing::{IntoDrawingArea, Rect};
use plotters::element::{CoordMapper, Drawable, PointCollection};
use plotters::prelude::DrawResult;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont, RGBColor, ShapeStyle};
use plotters_backend::{BackendCoord, DrawingBackend, DrawingErrorKind};

/// plotters counts in whole units, so a back end has this many to a pixel.
const FINE: f64 = 10.0;
const FONTS: &str = "DejaVu Sans, Helvetica, Arial, sans-serif";
/// Markers of a smaller radius are all round, which keeps dense data small.
const SPECK: f64 = 1.5;

// An outline in their own colour closes the hairlines between neighbours.
const AREA_SEAM: f64 = 0.4;
const FACE_SEAM: f64 = 0.5;
const MARKER_OUTLINE: f64 = 0.9;

pub type Drawn<B> = Result<(), DrawingErrorKind<<B as DrawingBackend>::ErrorType>>;
pub type Ring = Vec<BackendCoord>;

/// What figures need beyond plotters' own primitives. Lengths are in fine
/// units, and lines have round joins and caps.
pub trait VectorBackend: DrawingBackend {
    /// `dashes` are the lengths of dashes and gaps in turn.
    fn draw_dashed_path(
        &mut self,
        path: impl Iterator<Item = BackendCoord>,
        style: &ShapeStyle,
        dashes: &[u32],
    ) -> Drawn<Self>;

    fn draw_outlined_polygon(
        &mut self,
        corners: impl Iterator<Item = BackendCoord>,
        fill: RGBColor,
        outline: &ShapeStyle,
    ) -> Drawn<Self>;

    /// Fills each area's rings by the non-zero rule and outlines them, one area
    /// after another. The opacity is that of the whole, so areas are no darker
    /// where they overlap.
    fn fill_areas(
        &mut self,
        areas: &[Vec<Ring>],
        fill: RGBColor,
        outline: Option<&ShapeStyle>,
        opacity: f64,
    ) -> Drawn<Self>;

    /// Discs as wide as the style's stroke.
    fn draw_specks(
        &mut self,
        centres: impl Iterator<Item = BackendCoord>,
        style: &ShapeStyle,
    ) -> Drawn<Self>;
}

pub fn draw<B: VectorBackend>(page: &[Ink], backend: B) -> DrawResult<(), B> {
    let area = backend.into_drawing_area().apply_coord_spec(PagePixels);
    area.fill(&rgb(WHITE))?;
    for ink in page {
        area.draw(ink)?;
    }
    area.present()
}

/// A length in pixels, in a back end's units.
pub fn fine(length: f64) -> u32 {
    (length * FINE).round() as u32
}

fn fine_point(pixel: Pixel) -> BackendCoord {
    pixel.map(|length| (length * FINE).round() as i32).into()
}

struct PagePixels;

impl CoordTranslate for PagePixels {
    type From = Pixel;

    fn translate(&self, pixel: &Pixel) -> BackendCoord {
        fine_point(*pixel)
    }
}

/// plotters would move a point outside the area onto its border, and so bend a
/// line that leaves the page.
pub struct Unclamped;

impl CoordMapper for Unclamped {
    type Output = BackendCoord;

    fn map<T: CoordTranslate>(coordinates: &T, from: &T::From, _: &Rect) -> BackendCoord {
        coordinates.translate(from)
    }
}

impl<'a> PointCollection<'a, Pixel, Unclamped> for &'a Ink {
    type Point = &'a Pixel;
    type IntoIter = Box<dyn Iterator<Item = &'a Pixel> + 'a>;

    fn point_iter(self) -> Self::IntoIter {
        match self {
            Ink::Line(points, _) | Ink::Face(points, ..) | Ink::Dots(points, _) => {
                Box::new(points.iter())
            }
            Ink::Areas(areas, ..) => Box::new(areas.iter().flatten().flatten()),
            Ink::Text(text) => Box::new([&text.at].into_iter()),
        }
    }
}

impl<B: VectorBackend> Drawable<B, Unclamped> for Ink {
    fn draw<I>(&self, mut points: I, backend: &mut B, _: (u32, u32)) -> Drawn<B>
    where
        I: Iterator<Item = BackendCoord>,
    {
        match self {
            Ink::Line(_, stroke) => draw_line(backend, points, stroke),
            Ink::Areas(areas, colour, opacity) => {
                let areas = regrouped(points, areas);
                let seam = (areas.len() > 1).then(|| pen(*colour, AREA_SEAM));
                backend.fill_areas(&areas, rgb(*colour), seam.as_ref(), *opacity)
            }
            Ink::Face(_, colour, 1.0) => {
                backend.draw_outlined_polygon(points, rgb(*colour), &pen(*colour, FACE_SEAM))
            }
            Ink::Face(_, colour, opacity) => {
                backend.fill_polygon(points, &rgb(*colour).mix(*opacity))
            }
            Ink::Dots(_, marker) if marker.radius < SPECK => {
                backend.draw_specks(points, &pen(marker.colour, 2.0 * marker.radius))
            }
            Ink::Dots(_, marker) => draw_markers(backend, points, marker),
            Ink::Text(text) => points.try_for_each(|at| draw_text(backend, at, text)),
        }
    }
}

/// The points, in areas and rings as long as those that they came from.
fn regrouped(
    mut points: impl Iterator<Item = BackendCoord>,
    areas: &[Vec<Vec<Pixel>>],
) -> Vec<Vec<Ring>> {
    let mut next_ring = |ring: &Vec<Pixel>| points.by_ref().take(ring.len()).collect();
    areas
        .iter()
        .map(|rings| rings.iter().map(&mut next_ring).collect())
        .collect()
}

fn rgb(Colour([red, green, blue]): Colour) -> RGBColor {
    RGBColor(red, green, blue)
}

fn pen(colour: Colour, width: f64) -> ShapeStyle {
    rgb(colour).stroke_width(fine(width))
}

fn draw_line<B: VectorBackend>(
    backend: &mut B,
    path: impl Iterator<Item = BackendCoord>,
    stroke: &Stroke,
) -> Drawn<B> {
    let style = pen(stroke.colour, stroke.width);
    if stroke.dashes.is_empty() {
        return backend.draw_path(path, &style);
    }

    let lengths = stroke
        .dashes
        .iter()
        .map(|widths| fine(widths * stroke.width));
    backend.draw_dashed_path(path, &style, &lengths.collect::<Vec<u32>>())
}

fn draw_markers<B: VectorBackend>(
    backend: &mut B,
    mut centres: impl Iterator<Item = BackendCoord>,
    marker: &Marker,
) -> Drawn<B> {
    let corners: &[[f64; 2]] = match marker.symbol {
        Symbol::Disc => {
            let radius = (marker.radius * FINE) as u32;
            let colour = rgb(marker.colour);
            return centres.try_for_each(|at| backend.draw_circle(at, radius, &colour, true));
        }
        Symbol::Square => &[[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]],
        Symbol::Triangle => &[[0.0, -1.25], [1.1, 0.7], [-1.1, 0.7]],
        Symbol::Diamond => &[[0.0, -1.2], [1.2, 0.0], [0.0, 1.2], [-1.2, 0.0]],
    };

    let ring_around = |(x, y): BackendCoord| -> Ring {
        let placed = |corner: &[f64; 2]| {
            let (right, down) = fine_point(corner.map(|radii| radii * marker.radius));
            (x.saturating_add(right), y.saturating_add(down))
        };
        corners.iter().map(placed).collect()
    };
    let areas: Vec<Vec<Ring>> = centres.map(|at| vec![ring_around(at)]).collect();

    let fill = if marker.hollow { WHITE } else { marker.colour };
    let outline = pen(marker.colour, MARKER_OUTLINE);
    backend.fill_areas(&areas, rgb(fill), Some(&outline), 1.0)
}

fn draw_text<B: VectorBackend>(backend: &mut B, at: BackendCoord, text: &Text) -> Drawn<B> {
    let anchor = match text.align {
        Align::Start => HPos::Left,
        Align::Middle => HPos::Center,
        Align::End => HPos::Right,
    };
    let turn = if text.upright {
        FontTransform::Rotate270
    } else {
        FontTransform::None
    };

    let font = (FONTS, fine(text.size)).into_font().transform(turn);
    let style = font.color(&rgb(INK)).pos(Pos::new(anchor, VPos::Center));
    backend.draw_text(&text.text, &style, at)
}
