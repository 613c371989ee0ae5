//! Spikes: soundings far outside the heights of the cells around them (Tukey's
//! fences). The fences leave out only the highest and the lowest of those, so two
//! neighbours on a cliff's top or in a trench are enough to keep a sounding.

use super::cells::Cells;
use crate::base::Interval;
use crate::base::number::{median, quantile};
use crate::base::parallel::InParallel;
use crate::fuzzy::Array;
use crate::geo::Place;
use crate::geo::neighbours::Tree;
use rayon::prelude::*;

const NEIGHBOURS: usize = 12;
/// A fence stands this many times the neighbours' range beyond it.
const FAR_OUT: f64 = 3.0;
/// That range is at least this share of the whole survey's.
const LEAST_RANGE: f64 = 0.01;

struct Summary {
    place: Place,
    median: f64,
    /// Between the quartiles of its soundings.
    spread: f64,
}

/// The soundings outside their fences. `scaled` maps places to where distances count.
pub fn spikes(points: &Array, cells: &Cells, scaled: impl Fn(Place) -> Place + Sync) -> Vec<u32> {
    if cells.len() < 2 * NEIGHBOURS {
        return Vec::new();
    }
    let height = |i: &u32| points.height(*i as usize);
    let summary = |cell: usize| {
        let members = cells.members(cell);
        // So many settle a median well enough.
        let mut heights: Vec<f64> = members
            .iter()
            .step_by(members.len().div_ceil(31))
            .map(height)
            .collect();
        let spread = if heights.len() > 4 {
            quantile(&mut heights, 0.75) - quantile(&mut heights, 0.25)
        } else {
            0.0
        };
        Summary {
            place: scaled(points.place(members[0] as usize)),
            median: median(&mut heights),
            spread,
        }
    };
    let summaries: Vec<Summary> = (0..cells.len()).map_in_parallel(summary);
    let tree = Tree::new(summaries.iter().map(|summary| summary.place));

    let mut medians: Vec<f64> = summaries.iter().map(|summary| summary.median).collect();
    let least_range = LEAST_RANGE * (quantile(&mut medians, 0.99) - quantile(&mut medians, 0.01));
    let reaches: Vec<f64> =
        summaries.map_in_parallel(|summary| tree.reach(summary.place, NEIGHBOURS + 1));

    let fences = |cell: usize| {
        let around: Vec<usize> = tree
            .nearest(summaries[cell].place, NEIGHBOURS, |other| other != cell)
            .into_indexes()
            .collect();
        let of_neighbours = |part: &dyn Fn(usize) -> f64| {
            around
                .iter()
                .map(|&other| part(other))
                .collect::<Vec<f64>>()
        };
        let mut heights = of_neighbours(&|other| summaries[other].median);
        heights.sort_by(f64::total_cmp);
        let inner = Interval::new(heights[1], heights[heights.len() - 2]);

        // A lone sounding far from a dense line may differ by more than the line does.
        let remoteness =
            (reaches[cell] / median(&mut of_neighbours(&|other| reaches[other]))).max(1.0);
        let scatter = median(&mut of_neighbours(&|other| summaries[other].spread));
        inner.padded(
            FAR_OUT * remoteness * remoteness * inner.width().max(2.0 * scatter).max(least_range),
        )
    };
    let outside = |cell: usize| {
        let fences = fences(cell);
        cells
            .members(cell)
            .iter()
            .copied()
            .filter(move |i| height(i) < fences.low || height(i) > fences.high)
    };
    (0..cells.len())
        .into_par_iter()
        .flat_map_iter(outside)
        .collect()
}
