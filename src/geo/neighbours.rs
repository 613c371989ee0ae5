//! Nearest neighbours in the plane: a k-d tree in one array, which allocates nothing for a query
//! and takes any number of equal places.

use super::Place;
use crate::base::number::extent;

const LEAF: usize = 12;
/// The most neighbours that one query gives.
pub const MOST: usize = 32;

pub struct Tree {
    /// Each run's middle entry splits it along the axis that the entry notes.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
struct Entry {
    place: Place,
    index: u32,
    axis: u8,
}

/// Squared distances with their indexes, nearest first.
pub struct Nearest {
    found: [(f64, u32); MOST],
    count: usize,
    wanted: usize,
}

impl Nearest {
    pub fn iter(&self) -> impl Iterator<Item = (f64, usize)> + '_ {
        self.found[..self.count]
            .iter()
            .map(|&(squared, index)| (squared.sqrt(), index as usize))
    }

    pub fn into_indexes(self) -> impl Iterator<Item = usize> {
        self.found
            .into_iter()
            .take(self.count)
            .map(|(_, index)| index as usize)
    }

    fn reach(&self) -> f64 {
        if self.count < self.wanted {
            f64::INFINITY
        } else {
            self.found[self.count - 1].0
        }
    }

    fn offer(&mut self, entry: &Entry, place: Place, accept: &impl Fn(usize) -> bool) {
        let squared = (entry.place[0] - place[0]).powi(2) + (entry.place[1] - place[1]).powi(2);
        if squared < self.reach() && accept(entry.index as usize) {
            self.count = (self.count + 1).min(self.wanted);
            let mut slot = self.count - 1;
            while slot > 0 && self.found[slot - 1].0 > squared {
                self.found[slot] = self.found[slot - 1];
                slot -= 1;
            }
            self.found[slot] = (squared, entry.index);
        }
    }
}

impl Tree {
    pub fn new(places: impl Iterator<Item = Place>) -> Self {
        let mut entries: Vec<Entry> = places
            .enumerate()
            .map(|(index, place)| Entry {
                place,
                index: index as u32,
                axis: 0,
            })
            .collect();
        split(&mut entries);
        Self { entries }
    }

    /// Up to `wanted` of the nearest places whose index `accept` allows.
    pub fn nearest(&self, place: Place, wanted: usize, accept: impl Fn(usize) -> bool) -> Nearest {
        let mut nearest = Nearest {
            found: [(0.0, 0); MOST],
            count: 0,
            wanted,
        };
        search(&self.entries, place, [0.0; 2], &mut nearest, &accept);
        nearest
    }

    /// The distance within which so many places lie, or all that there are.
    pub fn reach(&self, place: Place, count: usize) -> f64 {
        self.nearest(place, count, |_| true)
            .iter()
            .last()
            .map_or(0.0, |(distance, _)| distance)
    }
}

fn split(entries: &mut [Entry]) {
    if entries.len() <= LEAF {
        return;
    }
    let probes = || entries.iter().step_by(entries.len() / 64 + 1);
    let widths = [0, 1]
        .map(|axis| extent(probes().map(|entry| entry.place[axis])))
        .map(|[low, high]| high - low);
    let (axis, size) = (usize::from(widths[1] > widths[0]), entries.len());
    let (below, middle, above) =
        entries.select_nth_unstable_by(size / 2, |a, b| a.place[axis].total_cmp(&b.place[axis]));
    middle.axis = axis as u8;
    if size > 20_000 {
        rayon::join(|| split(below), || split(above));
    } else {
        split(below);
        split(above);
    }
}

/// `gaps` are the distances along each axis from `place` to the region of `entries`.
fn search(
    entries: &[Entry],
    place: Place,
    mut gaps: [f64; 2],
    nearest: &mut Nearest,
    accept: &impl Fn(usize) -> bool,
) {
    if entries.len() <= LEAF {
        return entries
            .iter()
            .for_each(|entry| nearest.offer(entry, place, accept));
    }
    let (below, rest) = entries.split_at(entries.len() / 2);
    let (middle, above, axis) = (&rest[0], &rest[1..], usize::from(rest[0].axis));
    let offset = place[axis] - middle.place[axis];
    let (near, far) = if offset < 0.0 {
        (below, above)
    } else {
        (above, below)
    };
    search(near, place, gaps, nearest, accept);
    gaps[axis] = offset;
    if gaps[0] * gaps[0] + gaps[1] * gaps[1] < nearest.reach() {
        nearest.offer(middle, place, accept);
        search(far, place, gaps, nearest, accept);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_what_a_full_search_finds() {
        let places: Vec<Place> = (0..500)
            .map(|i| [f64::from(i % 37).sin(), f64::from(i * i % 101).cos()])
            .collect();
        let mut distances: Vec<f64> = places
            .iter()
            .step_by(2)
            .map(|p| (p[0] - 0.3).hypot(p[1] + 2.0))
            .collect();
        distances.sort_by(f64::total_cmp);
        let found = Tree::new(places.into_iter()).nearest([0.3, -2.0], 9, |i| i % 2 == 0);
        assert_eq!(
            found
                .iter()
                .zip(distances)
                .filter(|((a, _), b)| (a - b).abs() < 1e-12)
                .count(),
            9
        );
    }
}
