//! Coordinates along a centre line and across it.

use crate::base::number::distance;
use crate::base::{Result, fail};
use crate::geo::neighbours::Tree;
use crate::geo::network::{Network, firsts, nearest_on_side};
use crate::geo::{Crs, Place, Region};

/// The line is cut into about so many steps.
const STEPS: f64 = 2000.0;

pub struct Channel {
    places: Vec<Place>,
    /// The length of the line up to each.
    chainages: Vec<f64>,
    tree: Tree,
}

impl Channel {
    pub fn new(line: &[Place]) -> Result<Self> {
        let length: f64 = line
            .windows(2)
            .map(|pair| distance(&pair[0], &pair[1]))
            .sum();
        if !length.is_normal() {
            fail!("a centre line needs two different points");
        }

        let (mut places, mut chainages) = (vec![line[0]], vec![0.0]);
        for &[from, to] in line.array_windows() {
            let steps = (STEPS * distance(&from, &to) / length).ceil();
            for step in 1..=steps as usize {
                places.push(
                    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * step as f64 / steps),
                );
                chainages.push(chainages[chainages.len() - 1] + distance(&from, &to) / steps);
            }
        }
        Ok(Self {
            tree: Tree::new(places.iter().copied()),
            places,
            chainages,
        })
    }

    /// The unit vector along a step.
    fn heading(&self, step: usize) -> Place {
        let length = self.chainages[step + 1] - self.chainages[step];
        [0, 1].map(|axis| (self.places[step + 1][axis] - self.places[step][axis]) / length)
    }

    /// How far along the line a place lies, and how far to its left. It goes straight on at its ends.
    pub fn local(&self, place: Place) -> Place {
        let last = self.places.len() - 2;
        let nearest = self
            .tree
            .nearest(place, 1, |_| true)
            .into_indexes()
            .next()
            .unwrap_or(0);
        let gap = |step: usize| nearest_on_side(self.places[step], self.places[step + 1], place).1;
        let (before, after) = (nearest.saturating_sub(1), nearest.min(last));
        let step = if gap(before) < gap(after) {
            before
        } else {
            after
        };

        let ([x, y], start) = (self.heading(step), self.places[step]);
        let [u, v] = [place[0] - start[0], place[1] - start[1]];
        let (ahead, left) = (u * x + v * y, v * x - u * y);
        if step == 0 || step == last {
            return [self.chainages[step] + ahead, left];
        }
        [
            self.chainages[step + 1].min(self.chainages[step] + ahead.max(0.0)),
            gap(step).copysign(left),
        ]
    }

    fn global(&self, [chainage, left]: Place) -> Place {
        let step = self
            .chainages
            .partition_point(|&own| own <= chainage)
            .clamp(1, self.places.len() - 1)
            - 1;
        let ([x, y], start, ahead) = (
            self.heading(step),
            self.places[step],
            chainage - self.chainages[step],
        );
        [
            start[0] + ahead * x - left * y,
            start[1] + ahead * y + left * x,
        ]
    }

    /// The strip that these places span, round every bend.
    pub fn ground(&self, places: impl Iterator<Item = Place>, crs: Option<Crs>) -> Result<Region> {
        let local: Vec<Place> = places.map(|place| self.local(place)).collect();
        let distinct = (0..)
            .zip(firsts(&local))
            .filter(|(own, first)| own == first)
            .map(|(own, _)| local[own as usize]);
        let hull = Network::delaunay(distinct.collect(), &[])?.ground(None)?;

        let spacing = self.chainages[self.chainages.len() - 1] / (STEPS / 4.0);
        let ring = super::shore::along(&hull, spacing)
            .into_iter()
            .map(|place| self.global(place));
        Region::from_rings(vec![ring.collect()], crs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn round_a_circle_it_gives_arcs_and_radii() {
        let on_circle = |radius: f64, angle: f64| [radius * angle.cos(), radius * angle.sin()];
        let line: Vec<Place> = (0..=300)
            .map(|i| on_circle(10.0, f64::from(i) / 100.0))
            .collect();
        let channel = Channel::new(&line).unwrap();

        let local = channel.local(on_circle(8.0, 1.505));
        assert!(distance(&local, &[15.05, 2.0]) < 1e-3);
        assert!(distance(&channel.global(local), &on_circle(8.0, 1.505)) < 1e-9);
    }
}
