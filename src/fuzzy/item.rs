//! One number or point of any kind.

use super::kind::MOST_TRACKS;
use super::{Coordinates, Group, Kind, Layout};
use crate::base::number::Exact;
use crate::base::{Num, Result, fail, fault};
use crate::geo::Crs;

/// A 3D point of the widest kind. Grades come only with a single track.
const MOST_CHANNELS: usize = 3 * MOST_TRACKS;

#[derive(Clone, Debug)]
pub struct Item {
    pub layout: Layout,
    pub crs: Option<Crs>,
    pub group: Option<Group>,
    channels: [f64; MOST_CHANNELS],
}

/// Turns one value for each track into a fuzzy number: each pair of tracks
/// becomes the least and the greatest of itself and the tracks within it.
#[inline]
pub fn enclose(tracks: &mut [f64]) {
    let last = tracks.len() - 1;
    let mut low = tracks[last / 2];
    let mut high = low;
    let has_nan = tracks.iter().any(|value| value.is_nan());

    for left in (0..=last / 2).rev() {
        let right = last - left;
        low = low.min(tracks[left]).min(tracks[right]);
        high = high.max(tracks[left]).max(tracks[right]);
        tracks[left] = low;
        tracks[right] = high;
    }

    // `min` and `max` would hide it from the check of results.
    if has_nan {
        tracks[last / 2] = f64::NAN;
    }
}

impl Item {
    pub fn zero(layout: Layout) -> Self {
        Self {
            layout,
            crs: None,
            group: None,
            channels: [0.0; MOST_CHANNELS],
        }
    }

    #[inline]
    pub fn new(layout: Layout, row: &[f64]) -> Self {
        let mut item = Self::zero(layout);
        item.channels[..row.len()].copy_from_slice(row);
        item
    }

    #[inline]
    pub fn with_crs(mut self, crs: Option<Crs>) -> Self {
        self.crs = crs;
        self
    }

    /// A crisp number or point.
    pub fn crisp_from(coordinates: &[f64]) -> Self {
        Self::new(Layout::new(Kind::CRISP, coordinates.len()), coordinates)
    }

    /// A fuzzy number from the least to the greatest of one value for each track.
    pub fn enclosing(kind: Kind, values: &[f64]) -> Self {
        let mut number = Self::new(Layout::new(kind.without_grades(), 1), values);
        enclose(number.row_mut());
        number
    }

    /// Checks that the arguments of the literal `word` are crisp and alike, and
    /// that numbers ascend. Points lie as they like.
    pub fn check_tracks(word: &str, tracks: &[Self]) -> Result<()> {
        let first = tracks[0].layout;
        for (index, track) in tracks.iter().enumerate() {
            if track.layout.kind != Kind::CRISP {
                let found = track.layout.a_noun();
                return Err(fault!("each track must be crisp, but this is {found}").at_item(index));
            }
            first
                .joined(track.layout)
                .map_err(|fault| fault.at_item(index))?;
        }

        let value = |number: &Self| number.channels[0];
        let falls = |pair: &&[Self]| value(&pair[0]) > value(&pair[1]);
        let Some(pair) = tracks.windows(2).find(falls).filter(|_| first.is_number()) else {
            return Ok(());
        };

        let mut sorted: Vec<f64> = tracks.iter().map(value).collect();
        sorted.sort_by(f64::total_cmp);
        let sorted: Vec<String> = sorted.iter().map(|&value| Num(value).to_string()).collect();
        fail!(
            "a fuzzy number must ascend, but {} is followed by {}",
            Exact(value(&pair[0])), Exact(value(&pair[1]));
            "in order it reads {word}({})", sorted.join(", ")
        )
    }

    /// From a crisp number or point for each track.
    pub fn from_tracks(kind: Kind, tracks: &[Self]) -> Result<Self> {
        Self::check_tracks(kind.word(), tracks)?;
        let crisp = tracks[0].layout;
        let layout = crisp
            .with_kind(kind)
            .joined(crisp)
            .map_err(|fault| fault.at_item(0))?;

        let mut item = Self::zero(layout);
        for (index, track) in tracks.iter().enumerate() {
            item.crs = Crs::joined(item.crs.clone(), track.crs.clone())
                .map_err(|fault| fault.at_item(index))?;
            item.channels[layout.track(index)].copy_from_slice(track.row());
        }
        Ok(item)
    }

    /// A point from numbers of any kind.
    pub fn from_coordinates(numbers: &[Self]) -> Result<Self> {
        let rows: Vec<(Kind, &[f64])> = numbers
            .iter()
            .map(|number| (number.layout.kind, number.row()))
            .collect();
        Self::from_numbers(&rows, numbers[0].crs.clone())
    }

    /// From each number's kind and tracks. It is dated if `of_first` is the calendar.
    #[inline]
    pub fn from_numbers(numbers: &[(Kind, &[f64])], of_first: Option<Crs>) -> Result<Self> {
        let mut kinds = numbers.iter().map(|(kind, _)| *kind);
        let kind = kinds.try_fold(Kind::CRISP, Kind::joined)?;
        let dim = numbers.len();
        if dim > 4 || (dim == 4 && kind != Kind::CRISP) {
            fail!(
                "a point has 2 or 3 coordinates, not {dim}";
                "a list is written in square brackets"
            );
        }

        let calendar = of_first.filter(|crs| !crs.is_map());
        let mut point = Self::zero(Layout::new(kind, dim)).with_crs(calendar);
        for (axis, (own_kind, tracks)) in numbers.iter().enumerate() {
            for track in 0..kind.tracks() {
                let sources = own_kind.sources(kind, track);
                point.channels[track * dim + axis] = sources.halfway(|own| tracks[own]);
            }
        }
        Ok(point)
    }

    /// A point of a graded `kind`. `grades` are the given ones, and perhaps
    /// their remainder.
    pub fn graded(kind: Kind, point: &Self, grades: &[f64]) -> Result<Self> {
        let layout = point.layout.with_kind(kind);
        let suits = point.layout.kind == Kind::CRISP && layout.is_possible();
        let Some(grading) = kind.grading().filter(|_| suits) else {
            fail!(
                "grades belong to a crisp 2D or 3D point, not to {}",
                point.layout.a_noun()
            );
        };

        let (given, remainder) = grades.split_at(grading.given.len());
        grading.check(given)?;
        if let Some(&stated) = remainder.first() {
            grading.check_remainder(given, stated)?;
        }

        let mut item = Self {
            layout,
            ..point.clone()
        };
        item.row_mut()[layout.coordinates()..].copy_from_slice(given);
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

    pub fn crisp(&self) -> Coordinates {
        self.layout.crisp(self.row())
    }

    pub fn grades(&self) -> &[f64] {
        self.layout.grades(self.row())
    }

    pub fn widened(&self, layout: Layout) -> Self {
        let mut wide = Self::zero(layout).with_crs(self.crs.clone());
        wide.group = self.group.clone();
        self.layout.widen(self.row(), layout, wide.row_mut());
        wide
    }

    /// Whether a number's tracks differ.
    pub fn has_spread(&self) -> bool {
        self.row().iter().any(|&track| track != self.channels[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(id: &str, row: &[f64]) -> Item {
        Item::new(Layout::new(Kind::with_id(id).unwrap(), 1), row)
    }

    #[test]
    fn crossed_tracks_are_enclosed_pair_by_pair() {
        let mut tracks = [1.0, 5.0, 2.0, 0.0, 3.0];
        enclose(&mut tracks);
        assert_eq!(tracks, [0.0, 0.0, 2.0, 5.0, 5.0]);
    }

    #[test]
    fn enclosing_does_not_hide_nan() {
        let mut tracks = [f64::NAN, 1.0, 2.0];
        enclose(&mut tracks);
        assert!(tracks.iter().any(|value| value.is_nan()));
    }

    #[test]
    fn a_point_takes_the_widest_kind_of_its_coordinates() {
        let x = number("fuzzy", &[1.0, 2.0, 3.0]);
        let y = number("type2", &[5.0, 6.0, 7.0, 8.0, 9.0]);
        let point = Item::from_coordinates(&[x, y]).unwrap();
        assert_eq!(
            point.row(),
            [1.0, 5.0, 1.0, 6.0, 2.0, 7.0, 3.0, 8.0, 3.0, 9.0]
        );
    }
}
