//! The half-width of a band, from cross-validated misses.
//!
//! Beside the data it is `factor · scatter(place) · growth(distance to the data)`. Scatter is the
//! mean size of the nearest misses, and the factor is the conformal quantile of those misses, each
//! measured against a width that it had no part in. Farther out than single points were tested, it
//! also rises at the slope that the points of whole left-out tiles call for.

use super::evidence::Evidence;
use super::evidence::HeldOut;
use crate::base::number::extent;
use crate::base::{Result, buffer, fail, work};
use crate::geo::Place;
use crate::geo::neighbours::{MOST, Tree};
use crate::spline::Net;
use crate::spline::net::acting;
use crate::survey::nodes::Nodes;
use rayon::prelude::*;

/// The neighbourhoods, and the powers of distance in quarters, among which the misses choose.
const NEIGHBOURHOODS: [usize; 3] = [8, 16, MOST];
const GROWTHS: [i32; 4] = [1, 2, 3, 4];
/// The overall mean miss counts as so many neighbours, so that a few lucky ones cannot close the band.
const PRIORS: [f64; 3] = [0.25, 2.0, 16.0];
const MOST_MISSES: usize = 20_000;
/// Between these quantiles of their distances to the data, single points count as tested. Nearer
/// in, the band narrows no further; farther out, a gap begins.
const TESTED: [f64; 2] = [0.02, 0.9];
const LEAST_IN_GAPS: usize = 20;

/// The size of a miss, and what its fit could see.
struct Case {
    miss: f64,
    distance: f64,
    /// The nearest other misses of single points, nearest first.
    neighbours: Vec<u32>,
}

/// The width beside the data.
struct Near {
    neighbours: usize,
    prior: f64,
    quarters: i32,
    /// The least tested distance, the median, and the greatest.
    distances: [f64; 3],
    /// Each miss, as it would be at the data.
    sizes: Vec<f64>,
    mean_size: f64,
    factor: f64,
}

/// What a gap adds: `slope` for each unit of distance beyond `start`, more where the scatter is large.
struct Far {
    start: f64,
    slope: f64,
}

impl Near {
    fn growth(&self, distance: f64) -> f64 {
        let root = (1.0 + distance.max(self.distances[0]) / self.distances[1])
            .sqrt()
            .sqrt();
        (0..self.quarters).map(|_| root).product()
    }

    fn scatter(&self, nearest: impl Iterator<Item = usize>) -> f64 {
        let prior = (self.prior * self.mean_size, self.prior);
        let (sum, count) = nearest
            .take(self.neighbours)
            .fold(prior, |(sum, count), i| (sum + self.sizes[i], count + 1.0));
        (sum / count).max(f64::MIN_POSITIVE)
    }

    fn scatter_at(&self, case: &Case) -> f64 {
        self.scatter(case.neighbours.iter().map(|&i| i as usize))
    }

    /// The candidate with the best interval score (Gneiting and Raftery): its width, and a price
    /// for each point that it leaves out.
    fn best(cases: &[Case], coverage: f64) -> Option<Self> {
        let mut sorted: Vec<f64> = cases.iter().map(|case| case.distance).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let least = (sorted.last()? / 1000.0).max(f64::MIN_POSITIVE);
        let distances = [TESTED[0], 0.5, TESTED[1]]
            .map(|share| sorted[(share * sorted.len() as f64) as usize].max(least));
        let candidate = |(quarters, neighbours, prior): (i32, usize, f64)| {
            let mut near = Self {
                neighbours,
                prior,
                quarters,
                distances,
                sizes: Vec::new(),
                mean_size: 0.0,
                factor: 0.0,
            };
            near.sizes = cases
                .iter()
                .map(|case| case.miss / near.growth(case.distance))
                .collect();
            near.mean_size = near.sizes.iter().sum::<f64>() / cases.len() as f64;
            let widths: Vec<f64> = cases
                .iter()
                .map(|case| near.scatter_at(case) * near.growth(case.distance))
                .collect();
            let mut scores: Vec<f64> = widths
                .iter()
                .zip(cases)
                .map(|(width, case)| case.miss / width)
                .collect();
            let rank = (((scores.len() + 1) as f64 * coverage).ceil() as usize).min(scores.len());
            near.factor = rank.checked_sub(1).map_or(0.0, |rank| {
                *scores.select_nth_unstable_by(rank, f64::total_cmp).1
            });
            let price = 1.0 / (1.0 - coverage).max(0.01);
            let cost = |(width, case): (&f64, &Case)| {
                near.factor * width + price * (case.miss - near.factor * width).max(0.0)
            };
            (widths.iter().zip(cases).map(cost).sum::<f64>(), near)
        };
        let choices = GROWTHS.into_iter().flat_map(|quarters| {
            NEIGHBOURHOODS
                .into_iter()
                .flat_map(move |count| PRIORS.map(|prior| (quarters, count, prior)))
        });
        choices
            .collect::<Vec<_>>()
            .into_par_iter()
            .map(candidate)
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, near)| near)
    }
}

impl Far {
    /// The slope with the best interval score, which is a weighted quantile of the slopes that each case needs.
    fn new(near: &Near, cases: &[Case], coverage: f64) -> Self {
        let start = near.distances[2];
        let needed = |case: &Case| {
            let scatter = near.scatter_at(case);
            let lever = Self { start, slope: 1.0 }.width(scatter, case.distance);
            (lever > 0.0).then(|| {
                (
                    (case.miss - near.factor * scatter * near.growth(case.distance)) / lever,
                    lever,
                )
            })
        };
        let mut slopes: Vec<(f64, f64)> = cases.iter().filter_map(needed).collect();
        slopes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut spare =
            (1.0 - coverage).max(0.01) * slopes.iter().map(|(_, lever)| lever).sum::<f64>();
        let quantile = slopes.iter().find(|(_, lever)| {
            spare -= lever;
            spare < 0.0
        });
        Self {
            start,
            slope: quantile
                .filter(|_| slopes.len() >= LEAST_IN_GAPS)
                .map_or(0.0, |(slope, _)| slope.max(0.0)),
        }
    }

    /// The root, since scatter at the rim of a gap tells only part of what lies inside.
    fn width(&self, scatter: f64, distance: f64) -> f64 {
        self.slope * scatter.sqrt() * (distance - self.start).max(0.0)
    }
}

fn thinned(points: &[HeldOut], most: usize) -> Vec<&HeldOut> {
    points
        .iter()
        .step_by(points.len().div_ceil(most).max(1))
        .collect()
}

/// At each control point.
pub fn half_widths(heights: &Net, evidence: &Evidence<'_>, coverage: f64) -> Result<Vec<f64>> {
    let bases = &heights.bases[..];
    let (
        Evidence {
            sites,
            tree,
            lacks,
            station,
            ..
        },
        nodes,
    ) = (evidence, Nodes::new(bases));
    let alone = thinned(&evidence.alone, MOST_MISSES);
    let misses = Tree::new(alone.iter().map(|point| sites[point.index]));
    let case = |point: &HeldOut, counts: &dyn Fn(usize) -> bool| {
        let gap = |place: Place| {
            tree.nearest(place, 1, |i| !lacks(point.fit, i))
                .iter()
                .map(|(distance, _)| distance)
                .sum::<f64>()
        };
        // The distances as the spline will blend them.
        let terms = acting(bases, &sites[point.index])
            .into_iter()
            .filter(|(_, weight)| *weight > 0.004);
        Case {
            miss: point.miss.abs(),
            distance: terms
                .map(|(control, weight)| weight * gap(nodes.place(control)))
                .sum(),
            neighbours: misses
                .nearest(sites[point.index], MOST, |i| counts(alone[i].index))
                .iter()
                .map(|(_, i)| i as u32)
                .collect(),
        }
    };
    let calibrated = || {
        let cases: Vec<Case> = alone
            .par_iter()
            .map(|point| case(point, &|other| station(other) != station(point.index)))
            .collect();
        let near = Near::best(&cases, coverage)?;
        let in_tiles = thinned(&evidence.in_tiles, MOST_MISSES / 8)
            .into_par_iter()
            .map(|point| case(point, &|other| !lacks(point.fit, other)));
        Some((
            Far::new(&near, &in_tiles.collect::<Vec<Case>>(), coverage),
            near,
        ))
    };
    let (Some((far, near)), distances) = rayon::join(calibrated, || {
        buffer::build_rows(nodes.len(), 1, |i, out| {
            out[0] = tree.reach(nodes.place(i), 1)
        })
    }) else {
        fail!("there are no points to set a band from")
    };
    work::proceed()?;
    let scatter = nodes.smooth_field(1, |place, out| {
        out[0] = near.scatter(
            misses
                .nearest(place, near.neighbours, |_| true)
                .iter()
                .map(|(_, i)| i),
        )
    });
    // Far from all data these laws mean little; the whole relief is bound enough, counted from
    // wherever the fit has swung to.
    let [lowest, highest] = evidence.data.extent(bases.len()).ends();
    let widest = (highest - lowest).max(extent(alone.iter().map(|point| point.miss.abs()))[1]);
    Ok(buffer::build_rows(nodes.len(), 1, |i, out| {
        out[0] = (near.factor * scatter[i] * near.growth(distances[i])
            + far.width(scatter[i], distances[i]))
        .min(
            widest
                + (lowest - heights.rows[i])
                    .max(heights.rows[i] - highest)
                    .max(0.0),
        )
    }))
}
