//! `matrix · point + offset`, each track of the point under its own track of
//! the map.

use super::{Array, Item, Kind, Layout, Treatment};
use crate::base::number::in_space;
use crate::base::{Interval, Result, fail};
use nalgebra::{Matrix3, Vector3};

#[derive(Clone, Debug, PartialEq)]
pub struct Affine {
    kind: Kind,
    /// The coordinates of a result.
    dim: usize,
    /// The coordinates of a point that it takes.
    columns: usize,
    tracks: Vec<CrispMap>,
    /// The tracks of a point are corners of boxes, and become those of the boxes
    /// around their images.
    pub of_boxes: bool,
}

/// Padded with zeros to three dimensions.
#[derive(Clone, Copy, Debug, PartialEq)]
struct CrispMap {
    matrix: Matrix3<f64>,
    offset: Vector3<f64>,
}

fn padded(point: &[f64]) -> Vector3<f64> {
    in_space(point).into()
}

impl Affine {
    /// `matrix` is a grid of numbers; both it and `offset` must suit points of
    /// `subject`.
    pub fn new(matrix: &Array, offset: Option<&Item>, subject: Layout) -> Result<Self> {
        let dim = matrix.counts()[0];
        let columns = matrix.columns.unwrap_or(0);
        if subject.dim() > 3 {
            fail!(
                "{} cannot be transformed", subject.a_noun();
                "transform first, then take the grade"
            );
        }
        if columns != subject.dim() || !(2..=3).contains(&dim) {
            fail!(
                "for {}D points the matrix needs 2 or 3 rows of {0} numbers, but it has {dim} of \
                 {columns}",
                subject.dim()
            );
        }

        let origin = Item::zero(Layout::new(Kind::CRISP, dim));
        let offset = offset.unwrap_or(&origin);
        if offset.layout.dim() != dim || offset.layout.has_grades() {
            fail!(
                "{dim}D points cannot be moved by {}", offset.layout.a_noun();
                "give an offset with {dim} coordinates"
            );
        }

        let kind = matrix.layout.kind.joined(offset.layout.kind)?;
        if kind.is_fuzzy() {
            kind.joined(subject.kind)?;
        }

        let matrix = matrix.widened(Layout::new(kind, 1));
        let offset = offset.widened(Layout::new(kind, dim));
        let of_track = |track: usize| {
            let entry = |i: usize, j: usize| match i < dim && j < columns {
                true => matrix.row(i * columns + j)[track],
                false => 0.0,
            };
            CrispMap {
                matrix: Matrix3::from_fn(entry),
                offset: padded(offset.track(track)),
            }
        };
        let tracks = (0..kind.tracks()).map(of_track).collect();
        Ok(Self {
            kind,
            dim,
            columns,
            tracks,
            of_boxes: false,
        })
    }

    pub fn matrix(&self) -> Array {
        let mut entries = Vec::new();
        for i in 0..self.dim {
            for j in 0..self.columns {
                entries.extend(self.tracks.iter().map(|map| map.matrix[(i, j)]));
            }
        }
        Array::with_counts(
            Layout::new(self.kind, 1),
            &[self.dim, self.columns],
            entries,
        )
    }

    pub fn offset(&self) -> Item {
        let tracks = self
            .tracks
            .iter()
            .map(|map| &map.offset.as_slice()[..self.dim]);
        Item::new(
            Layout::new(self.kind, self.dim),
            &tracks.collect::<Vec<_>>().concat(),
        )
    }

    /// Whether all its tracks are one map.
    pub fn is_crisp(&self) -> bool {
        self.tracks.iter().all(|map| *map == self.tracks[0])
    }

    /// Two crisp maps as one.
    pub(super) fn followed_by(&self, next: &Self) -> Self {
        let (first, second) = (self.tracks[0], next.tracks[0]);
        let both = CrispMap {
            matrix: second.matrix * first.matrix,
            offset: second.matrix * first.offset + second.offset,
        };
        let kind = self.kind.joined(next.kind).unwrap_or(next.kind);
        Self {
            kind,
            dim: next.dim,
            tracks: vec![both; kind.tracks()],
            ..self.clone()
        }
    }

    /// With its entries cut or reduced.
    pub(super) fn narrowed(&self, treatment: &Treatment) -> Self {
        let matrix = self.matrix().treated(treatment);
        let offset = treatment.item(&self.offset());
        let subject = Layout::new(Kind::CRISP, self.columns);
        Self::new(&matrix, Some(&offset), subject).unwrap_or_else(|_| self.clone())
    }

    pub fn has_fuzzy_matrix(&self) -> bool {
        self.tracks
            .iter()
            .any(|map| map.matrix != self.tracks[0].matrix)
    }

    /// Whether x and y keep their directions, so that a graph y(x) or z(x, y)
    /// stays one.
    pub fn keeps_axes(&self) -> bool {
        let is_diagonal =
            |matrix: &Matrix3<f64>| *matrix == Matrix3::from_diagonal(&matrix.diagonal());
        self.tracks.iter().all(|map| is_diagonal(&map.matrix))
    }

    /// Whether x and y stay as they are, and so in their coordinate system.
    pub(super) fn keeps_places(&self) -> bool {
        self.tracks.iter().all(|map| {
            map.matrix.fixed_rows::<2>(0).is_identity(0.0)
                && map.offset.xy() == nalgebra::zero::<nalgebra::Vector2<f64>>()
        })
    }

    /// Whether x is only moved along, as a date may be.
    pub(super) fn only_shifts_x(&self) -> bool {
        self.tracks
            .iter()
            .all(|map| map.matrix.fixed_rows::<1>(0).is_identity(0.0))
    }

    pub(super) fn layout(&self, from: Layout) -> Layout {
        let widens = from.kind.widens_to(self.kind);
        Layout::new(if widens { self.kind } else { from.kind }, self.dim)
    }

    pub(super) fn apply(&self, from: Layout, row: &[f64], out: &mut [f64]) {
        let to = self.layout(from);
        if self.of_boxes {
            return self.apply_to_boxes(from, row, out);
        }

        for track in 0..to.kind.tracks() {
            let point = padded(&from.widened_track(row, to.kind, track));
            let moved = |own: usize| self.tracks[own].matrix * point + self.tracks[own].offset;

            // The image is linear in the map, so halfway between two maps lies
            // halfway between their images.
            let sources = self.kind.sources(to.kind, track);
            for (axis, out) in out[to.track(track)].iter_mut().enumerate() {
                *out = sources.halfway(|own| moved(own)[axis]);
            }
        }
        out[to.coordinates()..].copy_from_slice(from.grades(row));
    }

    /// Interval arithmetic, which is exact since each quantity appears once in a coordinate.
    fn apply_to_boxes(&self, from: Layout, row: &[f64], out: &mut [f64]) {
        let to = self.layout(from);
        let last = to.kind.tracks() - 1;
        for low in 0..=last / 2 {
            let pair = [low, last - low];
            let corners = pair.map(|track| padded(&from.widened_track(row, to.kind, track)));
            let maps = pair.map(|track| self.kind.sources(to.kind, track));

            for axis in 0..self.dim {
                let offsets = maps.map(|map| map.halfway(|own| self.tracks[own].offset[axis]));
                let mut sum = Interval::spanning(offsets);
                for column in 0..self.columns {
                    let entry = |own: usize| self.tracks[own].matrix[(axis, column)];
                    let products =
                        maps.map(|map| corners.map(|corner| map.halfway(entry) * corner[column]));
                    let term = Interval::spanning(products.into_iter().flatten());
                    sum = Interval::new(sum.low + term.low, sum.high + term.high);
                }
                out[low * self.dim + axis] = sum.low;
                out[(last - low) * self.dim + axis] = sum.high;
            }
        }
    }
}
