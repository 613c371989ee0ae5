//! Points far from all the rest, such as a receiver's first fixes on the way to the lake.

use crate::base::number::{distance, median};
use crate::fuzzy::Array;
use crate::geo::Place;
use rayon::prelude::*;

/// Strays are the farthest tenth at most, beyond a gap as wide as twice all the rest.
const SHARE: f64 = 0.1;
const GAP: f64 = 3.0;
/// So many points are rather a second site, or a sparse survey around a dense
/// patch, unless they lie this far out.
const MANY: usize = 20;
const GAP_OF_MANY: f64 = 20.0;
const SAMPLE: usize = 50_000;

/// The disc that holds all but the strays.
#[derive(Clone, Copy)]
pub struct Core {
    centre: Place,
    radius: f64,
}

impl Core {
    pub fn of(points: &Array) -> Self {
        let sample = || {
            (0..points.len())
                .step_by(points.len().div_ceil(SAMPLE))
                .map(|i| points.place(i))
        };
        let centre =
            [0, 1].map(|axis| median(&mut sample().map(|place| place[axis]).collect::<Vec<f64>>()));
        let mut radii: Vec<f64> = sample().map(|place| distance(&place, &centre)).collect();
        radii.sort_by(f64::total_cmp);
        let bulk = radii[((1.0 - SHARE) * radii.len() as f64).ceil() as usize - 1];

        // Only a point beyond the first possible gap can be a stray.
        let all = || {
            (0..points.len())
                .into_par_iter()
                .map(|i| distance(&points.place(i), &centre))
        };
        let mut outer: Vec<f64> = all().filter(|&radius| radius > GAP * bulk).collect();
        outer.push(
            all()
                .filter(|&radius| radius <= GAP * bulk)
                .reduce(|| bulk, f64::max),
        );
        outer.sort_by(f64::total_cmp);

        let ends_core = |&i: &usize| {
            let gap = if outer.len() - 1 - i < MANY {
                GAP
            } else {
                GAP_OF_MANY
            };
            outer[i] > 0.0 && outer[i + 1] > gap * outer[i]
        };
        let radius = (0..outer.len() - 1)
            .find(ends_core)
            .map_or(f64::INFINITY, |i| outer[i]);
        Self { centre, radius }
    }

    #[inline]
    pub fn contains(&self, place: Place) -> bool {
        self.radius == f64::INFINITY || distance(&place, &self.centre) <= self.radius
    }
}
