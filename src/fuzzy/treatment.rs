//! Maps from one item's channels to another's. They apply alike to a value, an array and a shape.

use super::item::{MAX_CHANNELS, enclose};
use super::{Array, Item, Kind, Layout};
use crate::base::{Result, fail};
use nalgebra::{Matrix3, Vector3};

/// Grades this close to a threshold count as reaching it: 1 − 0.9 is not quite 0.1.
const THRESHOLD_SLACK: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Grade {
    Membership,
    Nonmembership,
    Uncertainty,
}

impl Grade {
    pub const ALL: [Self; 3] = [Self::Membership, Self::Nonmembership, Self::Uncertainty];

    /// The field that gives the point with this grade as one more coordinate.
    pub fn name(self) -> &'static str {
        ["membership", "nonmembership", "uncertainty"][self as usize]
    }

    /// The field that gives the grade alone.
    pub fn short_name(self) -> &'static str {
        ["mu", "nu", "pi"][self as usize]
    }

    /// From an intuitionistic item's channels.
    pub fn of(self, row: &[f64]) -> f64 {
        let (mu, nu) = (row[row.len() - 2], row[row.len() - 1]);
        [mu, nu, 1.0 - (mu + nu)][self as usize]
    }
}

/// How far an intuitionistic item is inside the (α, β)-cut; negative outside it.
pub fn cut_margin(row: &[f64], alpha: f64, beta: f64) -> f64 {
    (Grade::Membership.of(row) - alpha).min(beta - Grade::Nonmembership.of(row)) + THRESHOLD_SLACK
}

#[derive(Clone, Debug, PartialEq)]
pub enum Treatment {
    Cut(f64),
    Reduce,
    Defuzz,
    /// A track of this kind; a narrower value gives the track that stands for it.
    Track(Kind, usize),
    WithGrade(Grade),
    Grade(Grade),
    /// One coordinate as a fuzzy number.
    Coordinate(usize),
    /// Every coordinate from the least to the greatest of its tracks.
    Enclose,
    Affine(Affine),
}

impl Treatment {
    pub const CRISP: Self = Self::Track(Kind::Crisp, 0);

    /// The field of this name, if values of `layout` have it.
    pub fn field(name: &str, layout: Layout) -> Option<Self> {
        Self::fields(layout)
            .into_iter()
            .find(|(field, _)| *field == name)
            .map(|(_, treatment)| treatment)
    }

    pub fn fields(layout: Layout) -> Vec<(&'static str, Self)> {
        let tracks = |kind: Kind| {
            kind.track_names()
                .iter()
                .enumerate()
                .map(move |(i, &name)| (name, Self::Track(kind, i)))
        };
        let mut fields: Vec<(&'static str, Self)> = tracks(layout.kind).collect();
        if layout.kind == Kind::Crisp {
            fields.extend(tracks(Kind::Type1).filter(|(name, _)| *name != "crisp"));
        }
        if !layout.is_number() {
            fields.extend(
                ["x", "y", "z"]
                    .into_iter()
                    .zip((0..layout.dim()).map(Self::Coordinate)),
            );
        }
        if layout.has_grades() {
            fields.extend(Grade::ALL.map(|grade| (grade.short_name(), Self::Grade(grade))));
            fields.extend(Grade::ALL.map(|grade| (grade.name(), Self::WithGrade(grade))));
        }
        fields
    }

    /// Whether knots and weights take this treatment too.
    pub fn reaches_parameters(&self) -> bool {
        matches!(
            self,
            Self::Cut(_) | Self::Reduce | Self::Defuzz | Self::Track(..)
        )
    }

    /// Whether values of `layout` pass unchanged.
    pub fn keeps(&self, layout: Layout) -> bool {
        match self {
            Self::Cut(alpha) => *alpha == 0.0 || !layout.kind.is_fuzzy(),
            Self::Enclose => !layout.kind.is_fuzzy(),
            Self::Reduce => layout.kind != Kind::Type2,
            Self::Defuzz | Self::Track(..) => layout.kind == Kind::Crisp,
            _ => false,
        }
    }

    pub fn layout(&self, from: Layout) -> Layout {
        match self {
            Self::Reduce if from.kind == Kind::Type2 => from.with_kind(Kind::Type1),
            Self::Cut(_) | Self::Enclose | Self::Reduce => from,
            Self::Defuzz | Self::Track(..) => from.with_kind(Kind::Crisp),
            Self::WithGrade(_) => from.with_kind(Kind::Crisp).with_dim(from.dim() + 1),
            Self::Grade(_) => Layout::NUMBER,
            Self::Coordinate(_) => Layout::new(
                if from.has_grades() {
                    Kind::Crisp
                } else {
                    from.kind
                },
                1,
            ),
            Self::Affine(map) => map.layout(from),
        }
    }

    pub fn item(&self, item: &Item) -> Item {
        if self.keeps(item.layout) {
            return *item;
        }
        let mut out = Item::zero(self.layout(item.layout));
        self.apply(item.layout, item.row(), out.row_mut());
        out
    }

    /// For a direction such as a tangent, which no offset moves.
    pub fn vector(&self, vector: &Item) -> Item {
        let (mut moved, origin) = (self.item(vector), self.item(&Item::zero(vector.layout)));
        moved
            .row_mut()
            .iter_mut()
            .zip(origin.row())
            .for_each(|(value, origin)| *value -= origin);
        moved
    }

    /// For a layout that this treatment does not [keep](Self::keeps).
    ///
    /// Every formula measures from the crisp track. Tracks that agree with it then stay exactly
    /// equal, as the ends of a knot vector must, and rounding cannot reorder a fuzzy number.
    pub fn apply(&self, from: Layout, row: &[f64], out: &mut [f64]) {
        let (dim, crisp) = (from.dim(), &row[from.crisp()]);
        let side = |axis: usize, outer: usize, inner: usize| match from.kind {
            Kind::Type2 => row[outer * dim + axis].midpoint(row[inner * dim + axis]),
            _ => row[outer.min(from.kind.tracks() - 1) * dim + axis],
        };
        match self {
            Self::Cut(alpha) => {
                for ((out, value), crisp) in out.iter_mut().zip(row).zip(crisp.iter().cycle()) {
                    *out = crisp + (1.0 - alpha) * (value - crisp);
                }
            }
            Self::Reduce => {
                for axis in 0..dim {
                    (out[axis], out[dim + axis], out[2 * dim + axis]) =
                        (side(axis, 0, 1), crisp[axis], side(axis, 4, 3));
                }
            }
            Self::Defuzz => {
                for (axis, (out, crisp)) in out.iter_mut().zip(crisp).enumerate() {
                    *out = crisp + ((side(axis, 0, 1) - crisp) + (side(axis, 4, 3) - crisp)) / 3.0;
                }
            }
            Self::Track(kind, track) => {
                let own = if *kind == Kind::Crisp {
                    from.kind.crisp_track()
                } else {
                    from.kind.track_for(*kind, *track)
                };
                out.copy_from_slice(&row[from.track(own)]);
            }
            Self::WithGrade(grade) => {
                out[..dim].copy_from_slice(crisp);
                out[dim] = grade.of(row);
            }
            Self::Grade(grade) => out[0] = grade.of(row),
            Self::Coordinate(axis) => {
                out.iter_mut()
                    .enumerate()
                    .for_each(|(track, out)| *out = row[track * dim + axis]);
                enclose(out);
            }
            Self::Enclose => {
                let mut number = [0.0; MAX_CHANNELS];
                for axis in 0..dim {
                    let number = &mut number[..from.kind.tracks()];
                    Self::Coordinate(axis).apply(from, row, number);
                    number
                        .iter()
                        .enumerate()
                        .for_each(|(track, value)| out[track * dim + axis] = *value);
                }
            }
            Self::Affine(map) => map.apply(from, row, out),
        }
    }
}

/// `matrix · point + offset`, each track of the point under its own track of the map.
#[derive(Clone, Debug, PartialEq)]
pub struct Affine {
    kind: Kind,
    /// The coordinates of a result.
    dim: usize,
    /// The coordinates of a point that it takes.
    columns: usize,
    tracks: Vec<(Matrix3<f64>, Vector3<f64>)>,
}

impl Affine {
    /// `matrix` is a grid of numbers; both it and `offset` must suit points of `subject`.
    pub fn new(matrix: &Array, offset: Option<&Item>, subject: Layout) -> Result<Self> {
        let counts = matrix.counts();
        let (dim, columns) = (counts[0], counts.get(1).copied().unwrap_or(0));
        if subject.dim() > 3 {
            fail!("a {} cannot be transformed", subject.noun(); "transform first, then take the grade");
        }
        if columns != subject.dim() || !(2..=3).contains(&dim) {
            fail!(
                "for {}D points the matrix needs 2 or 3 rows of {0} numbers, but it has {dim} of {columns}",
                subject.dim()
            );
        }
        let offset = offset
            .copied()
            .unwrap_or(Item::zero(Layout::new(Kind::Crisp, dim)));
        if offset.layout.dim() != dim || offset.layout.has_grades() {
            fail!("{dim}D points cannot be moved by a {}", offset.layout.noun(); "give an offset with {dim} coordinates");
        }
        let kind = matrix.layout.kind.max(offset.layout.kind);
        if kind.is_fuzzy() {
            kind.joined(subject.kind)?;
        }
        let track = |track: usize| {
            let entry = |i: usize, j: usize| {
                matrix.row(i * columns + j)[matrix.layout.kind.track_for(kind, track)]
            };
            let shift = offset.track(offset.layout.kind.track_for(kind, track));
            (
                Matrix3::from_fn(|i, j| {
                    if i < dim && j < columns {
                        entry(i, j)
                    } else {
                        0.0
                    }
                }),
                Vector3::from_fn(|i, _| shift.get(i).copied().unwrap_or(0.0)),
            )
        };
        Ok(Self {
            kind,
            dim,
            columns,
            tracks: (0..kind.tracks()).map(track).collect(),
        })
    }

    pub fn matrix(&self) -> Array {
        let entries = (0..self.dim * self.columns).flat_map(|k| {
            self.tracks
                .iter()
                .map(move |(matrix, _)| matrix[(k / self.columns, k % self.columns)])
        });
        Array::with_counts(
            Layout::new(self.kind, 1),
            &[self.dim, self.columns],
            entries.collect::<Vec<f64>>(),
        )
    }

    pub fn offset(&self) -> Item {
        let channels: Vec<f64> = self
            .tracks
            .iter()
            .flat_map(|(_, offset)| offset.as_slice()[..self.dim].to_vec())
            .collect();
        Item::new(Layout::new(self.kind, self.dim), &channels)
    }

    /// Whether x and y keep their directions, so that a graph y(x) or z(x, y) stays one.
    pub fn keeps_axes(&self) -> bool {
        self.tracks
            .iter()
            .all(|(matrix, _)| *matrix == Matrix3::from_diagonal(&matrix.diagonal()))
    }

    fn layout(&self, from: Layout) -> Layout {
        let in_place = |(matrix, offset): &(Matrix3<f64>, Vector3<f64>)| {
            matrix.fixed_rows::<2>(0).is_identity(0.0) && offset.x == 0.0 && offset.y == 0.0
        };
        let zone = from.zone.filter(|_| self.tracks.iter().all(in_place));
        Layout::new(from.kind.max(self.kind), self.dim).with_zone(zone)
    }

    fn apply(&self, from: Layout, row: &[f64], out: &mut [f64]) {
        let kind = from.kind.max(self.kind);
        for (track, out) in out
            .chunks_exact_mut(self.dim)
            .take(kind.tracks())
            .enumerate()
        {
            let point = &row[from.track(from.kind.track_for(kind, track))];
            let (matrix, offset) = &self.tracks[self.kind.track_for(kind, track)];
            let moved =
                matrix * Vector3::from_fn(|i, _| point.get(i).copied().unwrap_or(0.0)) + offset;
            out.copy_from_slice(&moved.as_slice()[..self.dim]);
        }
        out[kind.tracks() * self.dim..].copy_from_slice(&row[from.coordinates()..]);
    }
}
