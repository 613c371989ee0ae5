//! Kinds of value, and how one value's channels are laid out.

use crate::base::{Result, fail};

use std::ops::Range;

/// Ordered by width: a kind widens to those after it, but intuitionistic mixes with nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Crisp,
    Type1,
    Type2,
    Intuitionistic,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Crisp => "crisp",
            Self::Type1 => "fuzzy",
            Self::Type2 => "type-2",
            Self::Intuitionistic => "intuitionistic",
        }
    }

    /// The word that makes a value of this kind in a script.
    pub fn literal(self) -> &'static str {
        if self == Self::Type2 {
            "type2"
        } else {
            self.name()
        }
    }

    /// Tracks run from left to right, with the crisp one in the middle.
    pub fn track_names(self) -> &'static [&'static str] {
        match self {
            Self::Crisp | Self::Intuitionistic => &["crisp"],
            Self::Type1 => &["left", "crisp", "right"],
            Self::Type2 => &[
                "left_outer",
                "left_inner",
                "crisp",
                "right_inner",
                "right_outer",
            ],
        }
    }

    #[inline]
    pub fn tracks(self) -> usize {
        self.track_names().len()
    }

    #[inline]
    pub fn crisp_track(self) -> usize {
        self.tracks() / 2
    }

    pub fn is_fuzzy(self) -> bool {
        self.tracks() > 1
    }

    /// Which of this kind's tracks stands for `track` of a `wider` kind.
    #[inline]
    pub fn track_for(self, wider: Self, track: usize) -> usize {
        let offset = track as isize - wider.crisp_track() as isize;
        let own = self.crisp_track() as isize;
        (own + offset.clamp(-own, own)) as usize
    }

    /// The kind that holds both.
    pub fn joined(self, other: Self) -> Result<Self> {
        if self != other && self.max(other) == Self::Intuitionistic {
            fail!("intuitionistic points do not mix with {} values", self.min(other).name();
                "give every point its grades, or take `.crisp` of the intuitionistic ones");
        }
        Ok(self.max(other))
    }
}

/// A UTM zone from 1 to 60, negative south of the equator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Zone(pub i8);

/// The channels of one value: `dim` coordinates for each track, then μ and ν if it has grades.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub kind: Kind,
    dim: u8,
    /// Set while x and y are projected metres.
    pub zone: Option<Zone>,
}

impl Layout {
    pub const NUMBER: Self = Self::new(Kind::Crisp, 1);

    /// `dim` is 1 for a number, 2 or 3 for a point, and 4 for a 3D point with a grade.
    pub const fn new(kind: Kind, dim: usize) -> Self {
        Self {
            kind,
            dim: dim as u8,
            zone: None,
        }
    }

    pub fn with_kind(self, kind: Kind) -> Self {
        Self { kind, ..self }
    }

    pub fn with_dim(self, dim: usize) -> Self {
        Self {
            dim: dim as u8,
            ..self
        }
    }

    pub fn with_zone(self, zone: Option<Zone>) -> Self {
        Self { zone, ..self }
    }

    #[inline]
    pub fn dim(self) -> usize {
        self.dim.into()
    }

    pub fn is_number(self) -> bool {
        self.dim == 1
    }

    pub fn has_grades(self) -> bool {
        self.kind == Kind::Intuitionistic
    }

    /// The channels that are coordinates and not grades.
    #[inline]
    pub fn coordinates(self) -> usize {
        self.kind.tracks() * self.dim()
    }

    #[inline]
    pub fn width(self) -> usize {
        self.coordinates() + if self.has_grades() { 2 } else { 0 }
    }

    #[inline]
    pub fn track(self, track: usize) -> Range<usize> {
        track * self.dim()..(track + 1) * self.dim()
    }

    #[inline]
    pub fn crisp(self) -> Range<usize> {
        self.track(self.kind.crisp_track())
    }

    /// The layout that holds both.
    pub fn joined(self, other: Self) -> Result<Self> {
        if self.dim != other.dim {
            fail!("a {} and a {} do not go together", self.noun(), other.noun();
                "give every point the same number of coordinates");
        }
        let kind = self.kind.joined(other.kind)?;
        if kind != Kind::Crisp && self.dim > 3 {
            fail!(
                "a {} point has 2 or 3 coordinates, not {}",
                kind.name(),
                self.dim
            );
        }
        // Points typed beside projected ones, such as a shoreline, are in the same metres.
        let zone = self
            .zone
            .or(other.zone)
            .filter(|&zone| other.zone.is_none_or(|other| other == zone));
        Ok(Self {
            kind,
            dim: self.dim,
            zone,
        })
    }

    /// Copies `row` into the channels of a `wider` layout.
    #[inline]
    pub fn widen(self, row: &[f64], wider: Self, out: &mut [f64]) {
        if self.kind == wider.kind {
            return out.copy_from_slice(row);
        }
        for track in 0..wider.kind.tracks() {
            out[wider.track(track)]
                .copy_from_slice(&row[self.track(self.kind.track_for(wider.kind, track))]);
        }
    }

    /// "number", "2D point", "fuzzy 3D point".
    pub fn noun(self) -> String {
        let noun = if self.is_number() {
            "number".into()
        } else {
            format!("{}D point", self.dim)
        };
        if self.kind == Kind::Crisp {
            noun
        } else {
            format!("{} {noun}", self.kind.name())
        }
    }
}
