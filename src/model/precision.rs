//! How much each point counts in a fit: 1/σ², scaled to a mean of 1.

use super::regression::Fit;
use crate::base::number::{distance, format, median};
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::{Array, Kind, Layout};

/// Error bars that differ by more than this factor are worth a warning.
const UNEVEN: f64 = 10.0;
/// Scatter within these multiples of the stated errors is not.
const AGREEING: Interval = Interval::new(0.6, 1.4);
/// Among more points than this, an even sample tells whether bars differ.
const MOST_COMPARED: usize = 20_000;
/// A copy of a reading follows it within so many others.
const NEAR: usize = 16;
/// Keeps the ratio of two errors from underflowing when it is squared.
const LEAST_RATIO: f64 = 1e-100;

pub struct Errors {
    pub precisions: Array,
    /// The standard error of a point of precision 1.
    pub unit: f64,
}

pub fn of_errors(errors: &Array, count: usize) -> Result<Errors> {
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

/// Half of each bar counts as a standard error.
pub fn of_spreads(points: &Array) -> Result<Errors> {
    let spreads: Vec<f64> = points
        .rows()
        .map(|row| spread(points.layout, row) / 2.0)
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

/// The warning for points that scatter far more or far less than their stated errors.
pub fn disagreement(fit: Fit<'_>) -> Result<Option<Fault>> {
    let Some(stated) = fit.model().stated_noise else {
        return Ok(None);
    };
    let scatter = fit.posterior()?.scatter();
    let factor = scatter.deviation / stated;

    // The cube root of a mean square is nearly normal (Wilson and Hilferty, 1931).
    let variance = 2.0 / (9.0 * scatter.freedom);
    let surprise = (libm::cbrt(factor * factor) - 1.0 + variance).abs() / variance.sqrt();
    let disagrees = scatter.freedom >= 1.0 && surprise > 3.0 && !AGREEING.contains(factor);
    Ok(disagrees.then(|| {
        fault!(
            "the points scatter about the curve {} times as much as their errors say", format(factor.min(f64::MAX), 2);
            "bands and intervals go by the larger of the two; check the errors, and that the curve can follow the points"
        )
    }))
}

/// The indexes of readings along x that only repeat a near one to the last digit, if most
/// readings are so repeated. A logger that holds its last value tells nothing of the noise.
pub fn copies(points: &Array) -> Vec<usize> {
    let height = |index: usize| points.height(index);
    let is_copy = |&index: &usize| {
        (index.saturating_sub(NEAR)..index).any(|other| height(other) == height(index))
    };
    let (copies, firsts): (Vec<usize>, Vec<usize>) =
        (0..points.len().min(MOST_COMPARED)).partition(is_copy);
    let is_copied = |&&index: &&usize| {
        (index + 1..points.len().min(index + 1 + NEAR)).any(|other| height(other) == height(index))
    };
    if firsts.len() < NEAR
        || copies.is_empty()
        || 2 * firsts.iter().filter(is_copied).count() < firsts.len()
    {
        return Vec::new();
    }

    // Coarsely rounded readings are equal by chance.
    let mut heights: Vec<f64> = firsts.into_iter().map(height).collect();
    let steps = |heights: &[f64]| {
        heights
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .collect::<Vec<f64>>()
    };
    let usual = median(&mut steps(&heights));
    heights.sort_by(f64::total_cmp);
    let is_fine = steps(&heights)
        .iter()
        .any(|&step| step > 0.0 && step < usual / 30.0);
    (0..points.len())
        .filter(|index| is_fine && is_copy(index))
        .collect()
}

/// The distance between a point's outermost tracks.
fn spread(layout: Layout, row: &[f64]) -> f64 {
    distance(&row[..layout.dim()], &row[row.len() - layout.dim()..])
}

fn inverse_squares(errors: &[f64]) -> Errors {
    let least = errors.iter().copied().fold(f64::INFINITY, f64::min);
    let relative = |error: &f64| (least / error).max(LEAST_RATIO).powi(2);
    let mean = errors.iter().map(relative).sum::<f64>() / errors.len() as f64;
    let precisions: Vec<f64> = errors.iter().map(|error| relative(error) / mean).collect();
    Errors {
        precisions: Array::numbers(precisions),
        unit: least / mean.sqrt(),
    }
}
