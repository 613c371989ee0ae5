//! The painter's algorithm: marks are cut into pieces, and the pieces are drawn
//! from back to front.

use super::camera::{Camera, Seen};
use super::depth::{CELL, Depths};
use crate::base::Interval;
use crate::base::sorting::SortByNumber;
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
/// A shell this near its surface differs from it only by their facets, and goes behind.
const COINCIDENT: f64 = 1e-3;
const TOWARD_LIGHT: Seen = Seen::new(-0.45, 0.65, 0.61);

pub fn draw(page: &mut Page, marks: &[Mark], camera: &Camera) {
    let sheets = || {
        marks.iter().filter_map(|mark| match mark {
            Mark::Sheet(sheet) => Some(sheet),
            _ => None,
        })
    };
    let mut painter = Painter {
        camera,
        pieces: Vec::new(),
        depths: sheets()
            .any(|sheet| !sheet.shells.is_empty())
            .then(Depths::new),
    };
    for mark in marks {
        match mark {
            Mark::Sheet(sheet) => painter.add_sheet(sheet),
            Mark::Line(points, stroke) => painter.add_line(points, *stroke),
            Mark::Dots(points, marker) => painter.add_dots(points, *marker),
            Mark::Areas(..) | Mark::Label(..) => {}
        }
    }

    for sheet in sheets() {
        painter.add_shells(sheet);
    }

    let mut pieces = painter.pieces;
    pieces.sort_by_number(|own| own.nearness);
    page.ink.extend(pieces.into_iter().map(|piece| piece.ink));
}

struct SortedInk {
    nearness: f64,
    ink: Ink,
}

/// What a row or a column of a sheet is drawn as.
#[derive(Clone, Copy, PartialEq)]
enum GridLine {
    Border,
    IsoCurve,
    Unseen,
}

impl GridLine {
    /// The one at `index`, among `count` along this axis.
    fn new(sheet: &Sheet, axis: usize, index: usize, count: usize) -> Self {
        match index == 0 || index + 1 == count {
            true if sheet.has_border => Self::Border,
            false if sheet.iso_indexes[axis].contains(&index) => Self::IsoCurve,
            _ => Self::Unseen,
        }
    }
}

/// Four neighbouring points of a sheet.
struct Quad {
    /// Indices of its points, in order around it.
    corners: [usize; 4],
    /// From each corner to the next.
    sides: [GridLine; 4],
}

impl Quad {
    /// Those that are shown.
    fn all(sheet: &Sheet) -> impl Iterator<Item = Self> {
        let columns = sheet.columns;
        let is_shown = move |&first: &usize| {
            (first + 1) % columns > 0 && sheet.shown.get(first) != Some(&false)
        };
        let firsts = (0..sheet.points.len() - columns).filter(is_shown);
        firsts.map(move |first| Self::new(sheet, first / columns, first % columns))
    }

    fn new(sheet: &Sheet, row: usize, column: usize) -> Self {
        let columns = sheet.columns;
        let rows = sheet.points.len() / columns;
        let row_line = |index| GridLine::new(sheet, 0, index, rows);
        let column_line = |index| GridLine::new(sheet, 1, index, columns);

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
struct Facet {
    corners: [Seen; 4],
}

impl Facet {
    fn new(camera: &Camera, points: &[Point], cell: &Quad) -> Self {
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

    /// Along its normal, and twice as long as it is large.
    fn area(&self) -> Seen {
        let [first, second] = self.diagonals();
        first.cross(&second)
    }

    /// Its normal, of unit length, on the viewer's side.
    fn normal(&self) -> Seen {
        let normal = self.area().try_normalize(0.0).unwrap_or(Seen::z());
        normal * normal.z.signum()
    }

    /// Across its longer way on the page, each with the index of the side that is new.
    fn halves(&self) -> [(Self, usize); 2] {
        let [a, b, c, d] = self.corners;
        let length = |one: Seen, other: Seen| one.xy().norm() + other.xy().norm();
        let half = |corners, new_side| (Self { corners }, new_side);
        if length(b - a, c - d) > length(c - b, d - a) {
            let [ab, cd] = [(a + b) / 2.0, (c + d) / 2.0];
            [half([a, ab, cd, d], 1), half([ab, b, c, cd], 3)]
        } else {
            let [bc, da] = [(b + c) / 2.0, (d + a) / 2.0];
            [half([a, b, bc, da], 2), half([da, bc, c, d], 0)]
        }
    }

    /// Whether its halves overlap on the page, as they do where E(x, y) has a
    /// ridge along the diagonal.
    fn is_folded(&self) -> bool {
        let [a, b, c, d] = self.corners;
        let side_of_diagonal = |corner: Seen| (corner - a).cross(&(c - a)).z;
        side_of_diagonal(b) * side_of_diagonal(d) > 0.0
    }
}

#[derive(Clone, Copy)]
struct Paint {
    colour: Colour,
    opacity: f64,
    /// From each corner to the next.
    sides: [Option<Stroke>; 4],
}

impl Paint {
    fn of_surface(sheet: &Sheet, cell: &Quad, normal: Seen) -> Self {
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
            } else if line == GridLine::Border {
                Some(Stroke::solid(colour.mixed(INK, 0.8), 1.0))
            } else if line == GridLine::IsoCurve {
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

    fn of_shell(sheet: &Sheet, cell: &Quad, colour: Colour) -> Self {
        let fading = if sheet.shells.len() > 2 { 0.6 } else { 1.0 };
        let border = Stroke::solid(colour, 0.9);
        Self {
            colour,
            opacity: SHELL_OPACITY * fading,
            sides: cell
                .sides
                .map(|line| (line == GridLine::Border).then_some(border)),
        }
    }
}

/// Lines and dots are brought forward a little, so that those on a surface
/// show.
struct Painter<'a> {
    camera: &'a Camera,
    pieces: Vec<SortedInk>,
    /// Only shells need them.
    depths: Option<Depths>,
}

impl Painter<'_> {
    fn add(&mut self, nearness: f64, ink: Ink) {
        self.pieces.push(SortedInk { nearness, ink });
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
        let camera = self.camera;
        let face_of = |cell: &Quad| Facet::new(camera, &sheet.points, cell);
        let volume_under = |cell: Quad| face_of(&cell).area().z * face_of(&cell).centre().z;
        // The far side of a closed surface is hidden, and would only show through at its edges.
        let outward = match !sheet.has_border && sheet.opacity == 1.0 {
            true => Quad::all(sheet).map(volume_under).sum(),
            false => 0.0,
        };

        for cell in Quad::all(sheet) {
            let face = face_of(&cell);
            // A face without area would show by the outline that closes the seams between faces.
            if face.area().norm() < 1e-12 || (face.area().z * outward < 0.0 && !face.is_folded()) {
                continue;
            }

            let nearness = face.centre().z;
            self.add_face(
                &face,
                nearness,
                Paint::of_surface(sheet, &cell, face.normal()),
            );
            if let Some(depths) = &mut self.depths {
                depths.add(&face.corners, nearness);
            }
        }
    }

    fn add_shells(&mut self, sheet: &Sheet) {
        for cell in Quad::all(sheet) {
            for (points, colour) in &sheet.shells {
                let face = Facet::new(self.camera, points, &cell);
                self.add_translucent(&face, Paint::of_shell(sheet, &cell, *colour));
            }
        }
    }

    /// Its own nearness would not do: a shell close to its surface would alternate with that
    /// like scales. Where it passes through, it is halved down to the size of a pixel.
    fn add_translucent(&mut self, face: &Facet, paint: Paint) {
        let Some(depths) = &self.depths else { return };
        let turns = depths.turns(&face.corners, COINCIDENT / face.normal().z.max(0.2));
        let is_divisible = face
            .diagonals()
            .iter()
            .any(|own| own.xy().norm() > 3.0 * CELL);

        if turns.after >= turns.before && is_divisible {
            for (half, new_side) in face.halves() {
                let mut paint = paint;
                paint.sides[new_side] = None;
                self.add_translucent(&half, paint);
            }
            return;
        }

        let is_seen = turns.after >= turns.before && turns.is_mostly_seen;
        let nearness = match turns.before {
            _ if is_seen => turns.after + PIECE,
            f64::INFINITY if turns.after.is_finite() => turns.after + PIECE,
            f64::INFINITY => face.centre().z,
            before if turns.after.is_finite() && turns.after < before => {
                turns.after.midpoint(before)
            }
            before => before - PIECE,
        };
        self.add_face(face, nearness, paint);
    }

    fn add_face(&mut self, face: &Facet, nearness: f64, paint: Paint) {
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
