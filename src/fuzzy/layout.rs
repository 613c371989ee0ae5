//! Where the coordinates and grades of one value lie among its channels.

use super::Kind;
use super::definition::Pair;
use crate::base::{Result, fail};
use std::ops::{Deref, Range};

/// Those of a 3D point with a grade as one more.
const MOST_COORDINATES: usize = 4;

/// `dim` coordinates for each track, then the grades that are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub kind: Kind,
    dim: u8,
}

/// The coordinates of a crisp number or point, held in place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Coordinates {
    values: [f64; MOST_COORDINATES],
    dim: usize,
}

impl Deref for Coordinates {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &self.values[..self.dim]
    }
}

impl Coordinates {
    /// The last coordinate.
    #[inline]
    pub fn height(&self) -> f64 {
        self.values[self.dim - 1]
    }
}

impl Layout {
    pub const NUMBER: Self = Self::new(Kind::CRISP, 1);

    /// `dim` is 1 for a number, 2 or 3 for a point, and 4 for a 3D point with a
    /// grade.
    pub const fn new(kind: Kind, dim: usize) -> Self {
        Self {
            kind,
            dim: dim as u8,
        }
    }

    /// Whether values of this layout exist.
    pub fn is_possible(self) -> bool {
        let least = if self.has_grades() { 2 } else { 1 };
        let most = if self.kind == Kind::CRISP {
            MOST_COORDINATES
        } else {
            3
        };
        (least..=most).contains(&self.dim())
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn with_dim(self, dim: usize) -> Self {
        Self::new(self.kind, dim)
    }

    #[inline]
    pub fn dim(self) -> usize {
        self.dim.into()
    }

    pub fn is_number(self) -> bool {
        self.dim == 1
    }

    pub fn has_grades(self) -> bool {
        self.kind.grading().is_some()
    }

    /// The number of channels that are coordinates and not grades.
    #[inline]
    pub fn coordinates(self) -> usize {
        self.kind.tracks() * self.dim()
    }

    #[inline]
    pub fn width(self) -> usize {
        let grades = self.kind.grading().map_or(0, |grading| grading.given.len());
        self.coordinates() + grades
    }

    #[inline]
    pub fn track(self, track: usize) -> Range<usize> {
        track * self.dim()..(track + 1) * self.dim()
    }

    /// The channel of one coordinate of one track.
    #[inline]
    pub fn channel(self, track: usize, axis: usize) -> usize {
        track * self.dim() + axis
    }

    /// The channels of one coordinate, track by track.
    pub fn channels_of(self, axis: usize) -> impl Iterator<Item = usize> + Clone {
        (axis..self.coordinates()).step_by(self.dim())
    }

    #[inline]
    pub fn grades(self, row: &[f64]) -> &[f64] {
        &row[self.coordinates()..self.width()]
    }

    /// The point halfway between two tracks of `row`.
    #[inline]
    pub fn halfway(self, row: &[f64], pair: Pair) -> Coordinates {
        let dim = self.dim();
        let mut values = [0.0; MOST_COORDINATES];
        for (axis, value) in values[..dim].iter_mut().enumerate() {
            *value = pair.halfway(|track| row[track * dim + axis]);
        }
        Coordinates { values, dim }
    }

    #[inline]
    pub fn crisp(self, row: &[f64]) -> Coordinates {
        if self.kind != Kind::CRISP {
            return self.halfway(row, self.kind.core());
        }
        let values = std::array::from_fn(|axis| row.get(axis).copied().unwrap_or(0.0));
        Coordinates {
            values,
            dim: self.dim(),
        }
    }

    /// What `track` of `row` would be once widened to a `wider` kind.
    #[inline]
    pub fn widened_track(self, row: &[f64], wider: Kind, track: usize) -> Coordinates {
        self.halfway(row, self.kind.sources(wider, track))
    }

    /// Copies `row` into the channels of a `wider` layout.
    #[inline]
    pub fn widen(self, row: &[f64], wider: Self, out: &mut [f64]) {
        if self.kind == wider.kind {
            return out.copy_from_slice(row);
        }
        for track in 0..wider.kind.tracks() {
            out[wider.track(track)].copy_from_slice(&self.widened_track(row, wider.kind, track));
        }
    }

    /// The layout that holds both.
    pub fn joined(self, other: Self) -> Result<Self> {
        if self.dim != other.dim {
            fail!(
                "{} and {} do not go together", self.a_noun(), other.a_noun();
                "give every point the same number of coordinates"
            );
        }

        let kind = self.kind.joined(other.kind)?;
        if kind != Kind::CRISP && self.dim > 3 {
            fail!(
                "a {} point has 2 or 3 coordinates, not {}",
                kind.adjective(),
                self.dim
            );
        }
        Ok(self.with_kind(kind))
    }

    /// "number", "2D point", "fuzzy 3D point".
    pub fn noun(self) -> String {
        let noun = match self.dim {
            1 => "number".into(),
            dim => format!("{dim}D point"),
        };
        match self.kind {
            Kind::CRISP => noun,
            kind => format!("{} {noun}", kind.adjective()),
        }
    }

    /// The noun with its article.
    pub fn a_noun(self) -> String {
        crate::base::words::with_article(&self.noun())
    }
}
