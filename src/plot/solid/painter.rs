//! The painter's algorithm: marks are cut into pieces, and the pieces are drawn
//! from back to front.

use super::camera::{Camera, Seen};
use crate::base::Interval;
use crate::plot::ink::{Ink, Pixel};
use crate::plot::page::Page;
use crate::plot::scene::{Mark, Point, Sheet};
use crate::plot::style::{Colour, INK, Marker, Stroke};
use crate::plot::thinning::{MOST_DOTS, thinned};
use std::collections::BTreeMap;

const SHELL_OPACITY: f64 = 0.23;
/// Lines are sorted among faces in pieces of this length, in a box whose
/// longest side is 1.
const PIECE: f64 = 0.05;
/// Dots are sorted in slabs, so many to that side.
const SLABS: f64 = 100.0;
const TOWARD_LIGHT: Seen = Seen::new(-0.45, 0.65, 0.61);

pub fn draw(page: &mut Page, marks: &[Mark], camera: &Camera) {
    let mut painter = Painter {
        camera,
        pieces: Vec::new(),
    };
    for mark in marks {
        match mark {
            Mark::Sheet(sheet) => painter.add_sheet(sheet),
            Mark::Line(points, stroke) => painter.add_line(points, *stroke),
            Mark::Dots(points, marker) => painter.add_dots(points, *marker),
            Mark::Areas(..) | Mark::Label(..) => {}
        }
    }

    let mut pieces = painter.pieces;
    pieces.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
    page.ink.extend(pieces.into_iter().map(|piece| piece.ink));
}

struct Piece {
    nearness: f64,
    ink: Ink,
}

/// A row or a column of a sheet, among `count`.
#[derive(Clone, Copy)]
struct GridLine {
    index: usize,
    count: usize,
}

impl GridLine {
    fn is_border(self) -> bool {
        self.index == 0 || self.index + 1 == self.count
    }
}

/// Four neighbouring points of a sheet.
struct Cell {
    /// Indices of its points, in order around it.
    corners: [usize; 4],
    /// From each corner to the next.
    sides: [GridLine; 4],
}

impl Cell {
    fn new(sheet: &Sheet, row: usize, column: usize) -> Self {
        let columns = sheet.columns;
        let rows = sheet.points.len() / columns;
        let row_line = |index| GridLine { index, count: rows };
        let column_line = |index| GridLine {
            index,
            count: columns,
        };

        let first = row * columns + column;
        Self {
            corners: [first, first + columns, first + columns + 1, first + 1],
            sides: [
                column_line(column),
                row_line(row + 1),
                column_line(column + 1),
                row_line(row),
            ],
        }
    }
}

/// A cell of a sheet or of a shell, as the camera sees it.
struct Face {
    corners: [Seen; 4],
}

impl Face {
    fn new(camera: &Camera, points: &[Point], cell: &Cell) -> Self {
        let corners = cell.corners.map(|index| camera.see(&points[index]));
        Self { corners }
    }

    fn centre(&self) -> Seen {
        self.corners.iter().sum::<Seen>() / 4.0
    }

    fn diagonals(&self) -> [Seen; 2] {
        let [a, b, c, d] = self.corners;
        [c - a, d - b]
    }

    /// Of unit length, on the viewer's side.
    fn normal(&self) -> Seen {
        let [first, second] = self.diagonals();
        let normal = first.cross(&second).try_normalize(0.0).unwrap_or(Seen::z());
        normal * normal.z.signum()
    }

    /// Whether its halves overlap on the page, as they do where E(x, y) has a
    /// ridge along the diagonal.
    fn is_folded(&self) -> bool {
        let [a, b, c, d] = self.corners;
        let side_of_diagonal = |corner: Seen| (corner - a).cross(&(c - a)).z;
        side_of_diagonal(b) * side_of_diagonal(d) > 0.0
    }
}

struct Paint {
    colour: Colour,
    opacity: f64,
    /// From each corner to the next.
    sides: [Option<Stroke>; 4],
}

impl Paint {
    fn of_surface(sheet: &Sheet, cell: &Cell, normal: Seen) -> Self {
        let colour_at = |index: usize| sheet.colours[index % sheet.colours.len()];
        let [a, b, c, d] = cell.corners.map(colour_at);
        let mean = a.mixed(c, 0.5).mixed(b.mixed(d, 0.5), 0.5);

        // Colours that stand for values are shaded less, so that they can still
        // be read.
        let deepest_shade = if sheet.colours.len() > 1 { 0.22 } else { 0.55 };
        let light = normal.dot(&TOWARD_LIGHT).max(0.0);
        let colour = mean.mixed(INK, (1.0 - light) * deepest_shade);

        let sides = cell.sides.map(|line| {
            if !sheet.shown.is_empty() {
                None
            } else if line.is_border() {
                Some(Stroke::solid(colour.mixed(INK, 0.8), 1.0))
            } else if line.index % sheet.iso_step == 0 {
                Some(Stroke::solid(colour.mixed(INK, 0.4), 0.6))
            } else {
                None
            }
        });
        Self {
            colour,
            opacity: sheet.opacity,
            sides,
        }
    }

    fn of_shell(sheet: &Sheet, cell: &Cell, colour: Colour) -> Self {
        let fading = if sheet.shells.len() > 2 { 0.6 } else { 1.0 };
        let border = Stroke::solid(colour, 0.9);
        Self {
            colour,
            opacity: SHELL_OPACITY * fading,
            sides: cell.sides.map(|line| line.is_border().then_some(border)),
        }
    }
}

/// Lines and dots are brought forward a little, so that those on a surface
/// show.
struct Painter<'a> {
    camera: &'a Camera,
    pieces: Vec<Piece>,
}

impl Painter<'_> {
    fn add(&mut self, nearness: f64, ink: Ink) {
        self.pieces.push(Piece { nearness, ink });
    }

    fn add_line(&mut self, points: &[Point], stroke: Stroke) {
        let line: Vec<Seen> = points.iter().map(|point| self.camera.see(point)).collect();
        let mut piece = Vec::from_iter(line.first().copied());
        let mut piece_length = 0.0;

        for (index, segment) in line.windows(2).enumerate() {
            let is_last = index + 2 == line.len();
            let length = (segment[1] - segment[0]).norm();
            let parts = (length / PIECE).ceil().max(1.0);

            for part in 1..=parts as usize {
                piece.push(segment[0].lerp(&segment[1], part as f64 / parts));
                piece_length += length / parts;
                if piece_length >= PIECE / 2.0 || is_last {
                    self.add_line_piece(&piece, stroke);
                    piece.drain(..piece.len() - 1);
                    piece_length = 0.0;
                }
            }
        }
    }

    fn add_line_piece(&mut self, piece: &[Seen], stroke: Stroke) {
        let nearest = Interval::spanning(piece.iter().map(|seen| seen.z)).high;
        let pixels = piece.iter().map(|seen| self.camera.flatten(seen)).collect();
        self.add(nearest + PIECE, Ink::Line(pixels, stroke));
    }

    fn add_dots(&mut self, points: &[Point], marker: Marker) {
        let stride = points.len().div_ceil(MOST_DOTS).max(1);
        let mut slabs = BTreeMap::<i32, Vec<Pixel>>::new();
        for point in points.iter().step_by(stride) {
            let seen = self.camera.see(point);
            let slab = (seen.z * SLABS).ceil() as i32;
            slabs
                .entry(slab)
                .or_default()
                .push(self.camera.flatten(&seen));
        }

        for (slab, dots) in slabs {
            let nearness = f64::from(slab) / SLABS + 1.6 * PIECE;
            self.add(nearness, Ink::Dots(thinned(dots), marker));
        }
    }

    fn add_sheet(&mut self, sheet: &Sheet) {
        let rows = sheet.points.len() / sheet.columns;
        for row in 0..rows - 1 {
            for column in 0..sheet.columns - 1 {
                if sheet.shown.get(row * sheet.columns + column) != Some(&false) {
                    self.add_cell(sheet, &Cell::new(sheet, row, column));
                }
            }
        }
    }

    fn add_cell(&mut self, sheet: &Sheet, cell: &Cell) {
        let face = Face::new(self.camera, &sheet.points, cell);
        let centre = face.centre();
        let normal = face.normal();
        self.add_face(&face, centre.z, Paint::of_surface(sheet, cell, normal));

        // A shell nearer to its surface than a face is wide would alternate
        // with it like scales, so it is sorted as if it were that far away.
        let [first, second] = face.diagonals();
        let width = first.norm().max(second.norm());
        for (points, colour) in &sheet.shells {
            let shell = Face::new(self.camera, points, cell);
            let shell_centre = shell.centre();
            // One that lies in the surface goes behind it, whatever the rounding.
            let side = ((shell_centre - centre).dot(&normal) - 1e-9).signum();
            let nearness = shell_centre.z + width * side;
            self.add_face(&shell, nearness, Paint::of_shell(sheet, cell, *colour));
        }
    }

    fn add_face(&mut self, face: &Face, nearness: f64, paint: Paint) {
        let [a, b, c, d] = face.corners.map(|seen| self.camera.flatten(&seen));
        let filled = |outline| Ink::Face(outline, paint.colour, paint.opacity);

        if face.is_folded() {
            self.add(nearness, filled(vec![a, b, c]));
            self.add(nearness, filled(vec![a, d, c]));
        } else {
            self.add(nearness, filled(vec![a, b, c, d]));
        }

        let sides = [[a, b], [b, c], [c, d], [d, a]];
        for (side, stroke) in sides.iter().zip(paint.sides) {
            if let Some(stroke) = stroke {
                self.add(nearness, Ink::Line(side.to_vec(), stroke));
            }
        }
    }
}
