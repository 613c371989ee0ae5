//! A fitted surface's check of itself.

use super::options::Shore;
use super::shore;
use crate::base::number::{format, median};
use crate::base::{Fault, Interval, fault};
use crate::fuzzy::Array;
use crate::geo::neighbours::Tree;
use crate::geo::{Place, Region};
use crate::spline::Net;

/// So many of the points are looked at.
const SAMPLE: usize = 20_000;
/// A miss of this share of the relief shows on a map.
const VISIBLE: f64 = 0.02;

pub struct Check {
    noise: f64,
    relief: f64,
    /// The root mean square of the misses at its own points.
    own: f64,
    /// The correlation of those between neighbours.
    pattern: f64,
    /// The mean miss of left-out points, and that of triangulation.
    left_out: Option<[f64; 2]>,
}

impl Check {
    /// `kept` are the places and heights that the fit went by.
    pub fn new(
        heights: &Net,
        kept: &[(Place, f64)],
        noise: f64,
        left_out: Option<[f64; 2]>,
    ) -> Self {
        let miss = |(place, height): &(Place, f64)| {
            let mut fitted = [0.0];
            heights.derivative(place, &[0, 0], &mut fitted);
            height - fitted[0]
        };
        let relief = Interval::spanning(kept.iter().map(|(_, height)| *height)).width();
        let misses: Vec<f64> = kept.iter().map(miss).collect();
        let squares: f64 = misses.iter().map(|miss| miss * miss).sum();

        let tree = Tree::new(kept.iter().map(|(place, _)| *place));
        let with_nearest = |own: usize| {
            tree.nearest(kept[own].0, 1, |other| other != own)
                .into_indexes()
                .map(|other| misses[own] * misses[other])
                .sum::<f64>()
        };
        Self {
            own: (squares / kept.len() as f64).sqrt(),
            pattern: (0..kept.len()).map(with_nearest).sum::<f64>() / squares,
            noise,
            relief,
            left_out,
        }
    }

    /// An even sample of the indexes up to `count`.
    pub fn sample(count: usize) -> impl Iterator<Item = usize> {
        (0..count).step_by(count.div_ceil(SAMPLE))
    }

    fn shown(&self, size: f64) -> String {
        format(if size > 1e-6 * self.relief { size } else { 0.0 }, 2)
    }

    pub fn note(&self) -> String {
        let mut note = format!(
            "took the noise for {}; misses its own points by {} rms",
            self.shown(self.noise),
            self.shown(self.own)
        );
        if let Some([own, other]) = self.left_out {
            note += &format!(
                ", and left-out ones by {} on average, where triangulation misses by {}",
                self.shown(own),
                self.shown(other)
            );
        }
        note
    }

    pub fn warning(&self) -> Option<Fault> {
        let is_visible = |miss: f64| miss > VISIBLE * self.relief && self.relief > 0.0;
        if let Some([own, other]) = self
            .left_out
            .filter(|&[own, other]| own > 1.5 * other && is_visible(own - other))
        {
            return Some(fault!(
                "triangulation predicts left-out points better: it misses by {}, and this surface by {}", self.shown(other), self.shown(own);
                "leave out any `smooth`, or use `triangulate`"
            ));
        }
        (is_visible(self.own) && (self.pattern > 0.6 || self.own > 3.0 * self.noise)).then(|| {
            fault!(
                "the surface misses its own points by {} rms, in a pattern that is no noise", self.shown(self.own);
                "if the points are right, state their `noise`, give more `cells`, or use `triangulate`";
                "if days or instruments differ, `load_survey group=` finds their offsets"
            )
        })
    }
}

/// The warning for points that are as deep at the shore as anywhere.
pub fn contradicted_shore(points: &Array, shore: &Shore, ground: &Region) -> Option<Fault> {
    let (_, edge) = shore::parted(ground, &shore.walls, ground.area().sqrt() / 500.0);
    let (tree, interior) = (Tree::new(edge.into_iter()), ground.interior());
    let wet = Check::sample(points.len()).filter(|&i| interior.contains(points.place(i)));
    let (distances, mut depths): (Vec<f64>, Vec<f64>) = wet
        .map(|i| {
            (
                tree.reach(points.place(i), 1),
                shore.level - points.height(i),
            )
        })
        .unzip();

    let reach = Interval::spanning(distances.iter().copied()).high / 10.0;
    let mut near: Vec<f64> = distances
        .iter()
        .zip(&depths)
        .filter(|(distance, _)| **distance < reach)
        .map(|(_, depth)| *depth)
        .collect();
    if near.len() < (depths.len() / 20).max(5) {
        return None;
    }
    let (near, usual) = (median(&mut near), median(&mut depths));
    (near > 0.6 * usual && usual > 0.0).then(|| {
        fault!(
            "the points at the shore lie {} below the level, about as deep as the rest, so the bed does not rise to it", format(near, 2);
            "`within=` takes an outline that forces no height, and `walls=` frees a part of a shore"
        )
        .blame("shore")
    })
}
