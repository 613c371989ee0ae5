//! The volume and the map area under a mesh of depths.
//!
//! Each triangle is cut exactly by the region's outline and by the level, so the
//! only error is the mesh's own, which falls with the square of its spacing.

use crate::base::clip::clipped;
use crate::base::{Interval, Rect};
use crate::geo::Place;
use crate::geo::network::Face;
use std::ops::{Add, Range};

/// A share of a block this near to none or all of it is just that.
const ROUNDING: f64 = 1e-12;

type Ring = Vec<Place>;

#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub volume: f64,
    /// Where the depth is positive.
    pub area: f64,
    /// All the ground under faces that turn anticlockwise, and under the others.
    pub ground_up: f64,
    pub ground_down: f64,
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            volume: self.volume + other.volume,
            area: self.area + other.area,
            ground_up: self.ground_up + other.ground_up,
            ground_down: self.ground_down + other.ground_down,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Vertex {
    pub place: Place,
    pub depth: f64,
}

pub struct Depths {
    pub vertices: Vec<Vertex>,
    /// The columns of a grid of them.
    pub columns: usize,
}

/// Positive if the corners turn anticlockwise.
fn triangle_area(a: Place, b: Place, c: Place) -> f64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
}

/// The triangles from a ring's first corner, whose signed areas sum to its own.
fn fan(ring: &[Place]) -> impl Iterator<Item = [Place; 3]> {
    ring.windows(2)
        .skip(1)
        .map(|side| [ring[0], side[0], side[1]])
}

fn ring_area(ring: &[Place]) -> f64 {
    fan(ring).map(|[a, b, c]| triangle_area(a, b, c)).sum()
}

fn clipped_to(ring: &[Place], rect: Rect) -> Ring {
    let ring = clipped(ring, |place| place[0] - rect.x.low);
    let ring = clipped(&ring, |place| rect.x.high - place[0]);
    let ring = clipped(&ring, |place| place[1] - rect.y.low);
    clipped(&ring, |place| rect.y.high - place[1])
}

/// The part of a region that lies within `bounds`, and the share of those that it fills.
fn part_in(rings: &[Ring], bounds: Rect) -> (Vec<Ring>, f64) {
    let near = rings.iter().map(|ring| clipped_to(ring, bounds));
    let near: Vec<Ring> = near.filter(|ring| ring.len() > 2).collect();
    let inside: f64 = near.iter().map(|ring| ring_area(ring)).sum();
    (near, inside / (bounds.x.width() * bounds.y.width()))
}

impl Depths {
    /// As [`Self::sums`], over these triangles of its vertices.
    pub fn sums_over(&self, faces: &mut [Face], rings: Option<&[Ring]>) -> Sums {
        let corners = |face: &Face| face.map(|corner| self.vertices[corner as usize]);
        let Some(rings) = rings.filter(|_| faces.len() > 1) else {
            return faces
                .iter()
                .map(|face| prism(corners(face), rings))
                .fold(Sums::default(), Add::add);
        };

        let bounds = Rect::around(faces.iter().flat_map(corners).map(|corner| corner.place));
        let (near, share) = part_in(rings, bounds);
        if share.is_nan() || share.abs() < ROUNDING {
            return Sums::default();
        }
        if (share - 1.0).abs() <= ROUNDING {
            return self.sums_over(faces, None);
        }

        let (axis, half) = (
            usize::from(bounds.y.width() > bounds.x.width()),
            faces.len() / 2,
        );
        faces.select_nth_unstable_by(half, |a, b| {
            corners(a)[0].place[axis].total_cmp(&corners(b)[0].place[axis])
        });
        let (first, second) = faces.split_at_mut(half);
        self.sums_over(first, Some(&near)) + self.sums_over(second, Some(&near))
    }

    /// Within `rings` that have the region on their left, or else everywhere.
    pub fn sums(&self, rings: Option<&[Ring]>) -> Sums {
        let rows = self.vertices.len() / self.columns;
        self.block(0..rows - 1, 0..self.columns - 1, rings)
    }

    fn at(&self, i: usize, j: usize) -> Vertex {
        self.vertices[i * self.columns + j]
    }

    /// Halves a block of faces, with only the part of the outline near it, until it
    /// lies wholly inside, wholly outside, or is one face.
    fn block(&self, rows: Range<usize>, columns: Range<usize>, rings: Option<&[Ring]>) -> Sums {
        let Some(rings) = rings else {
            return self.faces(rows, columns, None);
        };

        let (near, share) = part_in(rings, self.bounds(&rows, &columns));
        if share.is_nan() || share.abs() < ROUNDING {
            Sums::default()
        } else if (share - 1.0).abs() <= ROUNDING {
            self.faces(rows, columns, None)
        } else if rows.len() * columns.len() == 1 {
            self.faces(rows, columns, Some(&near))
        } else if rows.len() > columns.len() {
            let middle = rows.start.midpoint(rows.end);
            self.block(rows.start..middle, columns.clone(), Some(&near))
                + self.block(middle..rows.end, columns, Some(&near))
        } else {
            let middle = columns.start.midpoint(columns.end);
            self.block(rows.clone(), columns.start..middle, Some(&near))
                + self.block(rows, middle..columns.end, Some(&near))
        }
    }

    /// Around the rim of a block.
    fn bounds(&self, rows: &Range<usize>, columns: &Range<usize>) -> Rect {
        let sides = (rows.start..=rows.end)
            .flat_map(|i| [self.at(i, columns.start), self.at(i, columns.end)]);
        let ends = (columns.start..=columns.end)
            .flat_map(|j| [self.at(rows.start, j), self.at(rows.end, j)]);
        Rect::around(sides.chain(ends).map(|vertex| vertex.place))
    }

    fn faces(&self, rows: Range<usize>, columns: Range<usize>, rings: Option<&[Ring]>) -> Sums {
        let mut sums = Sums::default();
        for i in rows {
            for j in columns.clone() {
                let first = self.at(i, j);
                let opposite = self.at(i + 1, j + 1);
                sums = sums + prism([first, self.at(i + 1, j), opposite], rings);
                sums = sums + prism([first, opposite, self.at(i, j + 1)], rings);
            }
        }
        sums
    }
}

fn prism(corners: [Vertex; 3], rings: Option<&[Ring]>) -> Sums {
    let places = corners.map(|corner| corner.place);
    let depths = corners.map(|corner| corner.depth);
    let range = Interval::spanning(depths);
    let whole = triangle_area(places[0], places[1], places[2]);
    let with_ground = |ground: f64, mut sums: Sums| {
        if whole < 0.0 {
            sums.ground_down = ground;
        } else {
            sums.ground_up = ground;
        }
        sums
    };

    let is_uncut = rings.is_none() && (range.low > 0.0 || range.high <= 0.0);
    if whole == 0.0 || is_uncut {
        let area = if range.low > 0.0 { whole.abs() } else { 0.0 };
        let volume = area * depths.iter().sum::<f64>() / 3.0;
        return with_ground(
            whole.abs(),
            Sums {
                volume,
                area,
                ..Sums::default()
            },
        );
    }

    let barycentric = |k: usize, place: &Place| {
        triangle_area(*place, places[(k + 1) % 3], places[(k + 2) % 3]) / whole
    };
    let depth = |place: &Place| {
        (0..3)
            .map(|k| barycentric(k, place) * depths[k])
            .sum::<f64>()
    };
    let within = |ring: &Ring| {
        (0..3).fold(ring.clone(), |ring, k| {
            clipped(&ring, |place| barycentric(k, place))
        })
    };
    let pieces: Vec<Ring> = match rings {
        Some(rings) => rings.iter().map(within).collect(),
        None if whole > 0.0 => vec![places.to_vec()],
        None => vec![places.into_iter().rev().collect()],
    };

    let mut sums = Sums::default();
    for piece in pieces.iter().filter(|_| range.high > 0.0) {
        for [a, b, c] in fan(&clipped(piece, depth)) {
            let area = triangle_area(a, b, c);
            sums.area += area;
            sums.volume += area * (depth(&a) + depth(&b) + depth(&c)) / 3.0;
        }
    }
    with_ground(pieces.iter().map(|piece| ring_area(piece)).sum(), sums)
}
