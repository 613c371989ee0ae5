//! How much each point counts in a fit: 1/σ², scaled to a mean of 1.

use crate::base::number::distance;
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::{Array, Kind, Layout};

/// Error bars that differ by more than this factor are worth a warning.
const UNEVEN: f64 = 10.0;
/// Of more points, an even sample tells whether they do.
const MOST_COMPARED: usize = 20_000;
/// Keeps the ratio of two errors from underflowing when it is squared.
const LEAST_RATIO: f64 = 1e-100;

pub fn of_errors(errors: &Array, count: usize) -> Result<Array> {
    if errors.layout.kind != Kind::CRISP || errors.columns.is_some() || errors.len() != count {
        fail!("`errors` must be a list of {count} crisp numbers, one for each point");
    }
    if let Some(&error) = errors.values.iter().find(|&&error| error <= 0.0) {
        fail!(
            "a standard error must be positive, but one is {}",
            Num(error)
        );
    }
    Ok(inverse_squares(&errors.values))
}

pub fn of_spreads(points: &Array) -> Result<Array> {
    let spreads: Vec<f64> = points
        .rows()
        .map(|row| spread(points.layout, row))
        .collect();
    if !points.layout.kind.is_fuzzy() || spreads.contains(&0.0) {
        fail!("errors=\"spread\" needs an error bar on every point"; "give `errors` a list");
    }
    Ok(inverse_squares(&spreads))
}

/// The warning for a curve whose points count alike though their bars differ.
pub fn ignored_bars(points: &Array) -> Option<Fault> {
    if !points.layout.kind.is_fuzzy() || points.columns.is_some() || points.is_empty() {
        return None;
    }
    let compared = points.rows().step_by(points.len().div_ceil(MOST_COMPARED));
    let spreads = Interval::spanning(compared.map(|row| spread(points.layout, row)));
    (spreads.low > 0.0 && spreads.high > UNEVEN * spreads.low).then(|| {
        fault!("the error bars differ more than tenfold, but `fit` counts all points alike";
            "add errors=\"spread\" to weigh each point by its own")
    })
}

/// The distance between a point's outermost tracks.
fn spread(layout: Layout, row: &[f64]) -> f64 {
    distance(&row[..layout.dim()], &row[row.len() - layout.dim()..])
}

fn inverse_squares(errors: &[f64]) -> Array {
    let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
    let relative = |error: &f64| (least / error).max(LEAST_RATIO).powi(2);
    let mean = errors.iter().map(relative).sum::<f64>() / errors.len() as f64;
    let precisions: Vec<f64> = errors.iter().map(|error| relative(error) / mean).collect();
    Array::numbers(precisions)
}
