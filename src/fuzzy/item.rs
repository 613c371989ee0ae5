//! One number or point of any kind.

use super::{Kind, Layout};
use crate::base::number::Exact;
use crate::base::{Num, Result, fail, fault};

/// Five tracks of three coordinates.
pub const MAX_CHANNELS: usize = 15;
/// Grades typed or printed with ten digits may overshoot by this much.
pub const GRADE_SLACK: f64 = 1e-9;
/// Tables give π to two or three decimals, so that 0.33 + 0.33 + 0.33 has to pass.
const PRINTED_PI_SLACK: f64 = 0.0101;

#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub layout: Layout,
    channels: [f64; MAX_CHANNELS],
}

pub fn check_grades(mu: f64, nu: f64) -> Result<()> {
    for (name, grade) in [("membership μ", mu), ("non-membership ν", nu)] {
        if !(-GRADE_SLACK..=1.0 + GRADE_SLACK).contains(&grade) {
            fail!("the {name} must lie between 0 and 1, but is {}", Num(grade));
        }
    }
    if mu + nu > 1.0 + GRADE_SLACK {
        fail!("μ + ν must not exceed 1, but {} + {} = {}", Num(mu), Num(nu), Num(mu + nu);
            "with μ = {}, ν can be at most {}", Num(mu), Num(1.0 - mu));
    }
    Ok(())
}

/// Turns one value for each track into a fuzzy number: each pair of tracks around the crisp one
/// becomes the least and the greatest of the tracks between them.
#[inline]
pub fn enclose(tracks: &mut [f64]) {
    let middle = tracks.len() / 2;
    for step in 1..=middle {
        let (a, b) = (tracks[middle - step], tracks[middle + step]);
        tracks[middle - step] = a.min(b).min(tracks[middle - step + 1]);
        tracks[middle + step] = a.max(b).max(tracks[middle + step - 1]);
        if a.is_nan() || b.is_nan() {
            tracks[middle] = f64::NAN;
        }
    }
}

impl Item {
    pub fn zero(layout: Layout) -> Self {
        Self {
            layout,
            channels: [0.0; MAX_CHANNELS],
        }
    }

    #[inline]
    pub fn new(layout: Layout, row: &[f64]) -> Self {
        let mut item = Self::zero(layout);
        item.channels[..row.len()].copy_from_slice(row);
        item
    }

    /// A crisp number or point.
    pub fn crisp_from(coordinates: &[f64]) -> Self {
        Self::new(Layout::new(Kind::Crisp, coordinates.len()), coordinates)
    }

    /// A fuzzy number from the least to the greatest of one value for each track.
    pub fn enclosing(kind: Kind, values: &[f64]) -> Self {
        let mut number = Self::new(
            Layout::new(if kind.is_fuzzy() { kind } else { Kind::Crisp }, 1),
            values,
        );
        enclose(number.row_mut());
        number
    }

    /// From crisp numbers, which must ascend, or crisp points, which lie as they like.
    pub fn from_tracks(kind: Kind, tracks: &[Self]) -> Result<Self> {
        let mut layout = tracks[0].layout.with_kind(kind);
        for (index, track) in tracks.iter().enumerate() {
            if track.layout.kind != Kind::Crisp {
                return Err(fault!(
                    "each track must be crisp, but this is a {}",
                    track.layout.noun()
                )
                .at_item(index));
            }
            layout = layout
                .joined(track.layout)
                .map_err(|fault| fault.at_item(index))?;
        }
        let mut item = Self::zero(layout);
        for (index, track) in tracks.iter().enumerate() {
            item.channels[layout.track(index)].copy_from_slice(track.row());
        }
        if layout.is_number()
            && let Some(i) = item.row().windows(2).position(|pair| pair[0] > pair[1])
        {
            let mut sorted = item.row().to_vec();
            sorted.sort_by(f64::total_cmp);
            let sorted: Vec<String> = sorted.iter().map(|&value| Num(value).to_string()).collect();
            fail!("a fuzzy number must ascend, but {} is followed by {}", Exact(item.channels[i]), Exact(item.channels[i + 1]);
                "in order it reads {}({})", kind.literal(), sorted.join(", "));
        }
        Ok(item)
    }

    /// A point from numbers of any kind.
    pub fn from_coordinates(coordinates: &[Self]) -> Result<Self> {
        let kind = coordinates
            .iter()
            .map(|number| number.layout.kind)
            .max()
            .unwrap_or(Kind::Crisp);
        let dim = coordinates.len();
        if dim > 4 || (dim == 4 && kind != Kind::Crisp) {
            fail!("a point has 2 or 3 coordinates, not {dim}"; "a list is written in square brackets");
        }
        let mut point = Self::zero(Layout::new(kind, dim));
        for (axis, number) in coordinates.iter().enumerate() {
            for track in 0..kind.tracks() {
                point.channels[track * dim + axis] =
                    number.channels[number.layout.kind.track_for(kind, track)];
            }
        }
        Ok(point)
    }

    pub fn intuitionistic(point: Self, mu: f64, nu: f64, pi: Option<f64>) -> Result<Self> {
        let dim = point.layout.dim();
        if point.layout.kind != Kind::Crisp || !(2..=3).contains(&dim) {
            fail!(
                "grades belong to a crisp 2D or 3D point, not to a {}",
                point.layout.noun()
            );
        }
        check_grades(mu, nu)?;
        if let Some(pi) = pi.filter(|pi| (mu + nu + pi - 1.0).abs() > PRINTED_PI_SLACK || *pi < 0.0)
        {
            fail!("μ + ν + π must be 1, but {} + {} + {} = {}", Num(mu), Num(nu), Num(pi), Num(mu + nu + pi);
                "π is {} here; it may be left out", Num(1.0 - mu - nu));
        }
        let mut item = Self {
            layout: point.layout.with_kind(Kind::Intuitionistic),
            ..point
        };
        item.channels[dim..dim + 2].copy_from_slice(&[mu, nu]);
        Ok(item)
    }

    #[inline]
    pub fn row(&self) -> &[f64] {
        &self.channels[..self.layout.width()]
    }

    #[inline]
    pub fn row_mut(&mut self) -> &mut [f64] {
        &mut self.channels[..self.layout.width()]
    }

    pub fn track(&self, track: usize) -> &[f64] {
        &self.channels[self.layout.track(track)]
    }

    pub fn crisp(&self) -> &[f64] {
        &self.channels[self.layout.crisp()]
    }

    pub fn widened(&self, layout: Layout) -> Self {
        let mut wide = Self::zero(layout);
        self.layout.widen(self.row(), layout, wide.row_mut());
        wide
    }

    /// The membership of `x` in a fuzzy number: one grade for each nested pair of tracks, lowest first.
    pub fn grades_of(&self, x: f64) -> Vec<f64> {
        let (row, middle) = (self.row(), self.layout.kind.crisp_track());
        let grade = |step: usize| {
            let foot = if x < row[middle] {
                row[middle - step]
            } else {
                row[middle + step]
            };
            match x {
                _ if x == row[middle] => 1.0,
                _ if foot == row[middle] => 0.0,
                _ => ((x / 2.0 - foot / 2.0) / (row[middle] / 2.0 - foot / 2.0)).max(0.0),
            }
        };
        (middle.min(1)..=middle).map(grade).collect()
    }
}
