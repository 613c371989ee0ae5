//! Fitting a curve without its wild points, which stay in its data at a
//! precision of 0.

use super::fit::{self, Request};
use super::params::Params;
use super::recipe::Solution;
use super::{AxisOptions, Shape};
use crate::base::number::distance;
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Treatment};

/// A point is wild beyond this many median misses: 5.4 σ of normal noise.
const WILD: f64 = 8.0;
/// Nor is a miss wild that is under this share of a typical step between points.
const SLIGHT: f64 = 0.05;
const WINDOW: usize = 7;
const MOST_ROUNDS: usize = 10;

pub fn fit(points: &Array, options: &[AxisOptions], request: Request) -> Result<Shape> {
    // Sorted as the fit will sort them, so that indexes agree.
    let is_graph = options[0].params == Params::X;
    let mut order: Vec<usize> = (0..points.len()).collect();
    if is_graph {
        order.sort_by(|&a, &b| points.crisp(a)[0].total_cmp(&points.crisp(b)[0]));
    }
    let points = points.select(&order);
    let precision = |&i: &usize| request.precisions.as_ref().map_or(1.0, |all| all.values[i]);
    let precisions: Vec<f64> = order.iter().map(precision).collect();

    let crisp = points.treated(&Treatment::Crisp);
    let skipped = usize::from(is_graph);
    let rows: Vec<&[f64]> = crisp.rows().map(|row| &row[skipped..]).collect();
    let step = median(rows.windows(2).map(|pair| distance(pair[0], pair[1])));

    // A wild point drags a first fit to itself, but not a running median.
    let is_wild = |i: usize| distance(rows[i], &running_median(&rows, i)) > WILD * step;
    let mut wild: Vec<bool> = (0..rows.len()).map(is_wild).collect();
    let mut rounds = 0;
    loop {
        let kept = precisions
            .iter()
            .zip(&wild)
            .map(|(&precision, &wild)| if wild { 0.0 } else { precision });
        let request = Request {
            precisions: Some(Array::numbers(kept.collect::<Vec<f64>>())),
            ..request.clone()
        };
        let shape = fit::fit(&points, options, request)?;
        let Some([params]) = shape.provenance.params() else {
            fail!("`robust` belongs to a curve");
        };

        let fitted = shape.sample(&[&params[..]])?.treated(&Treatment::Crisp);
        // A closed curve drops a last point that repeats its first.
        let miss = |i: usize| {
            precisions[i].sqrt() * distance(rows[i], &fitted.row(i % fitted.len())[skipped..])
        };
        let limit = (WILD * median((0..rows.len()).map(miss))).max(SLIGHT * step);
        let next: Vec<bool> = (0..rows.len()).map(|i| miss(i) > limit).collect();
        rounds += 1;
        if next == wild || rounds == MOST_ROUNDS {
            return Ok(shape);
        }
        wild = next;
    }
}

/// The indexes of the data that a fit left out.
pub fn rejected(solution: &Solution) -> Vec<usize> {
    let precisions = solution.recipe.precisions.as_deref().unwrap_or(&[]);
    (0..precisions.len())
        .filter(|&i| precisions[i] == 0.0)
        .collect()
}

fn running_median(rows: &[&[f64]], i: usize) -> Vec<f64> {
    let end = (i.saturating_sub(WINDOW / 2) + WINDOW).min(rows.len());
    let window = &rows[end.saturating_sub(WINDOW)..end];
    (0..rows[i].len())
        .map(|channel| median(window.iter().map(|row| row[channel])))
        .collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}
