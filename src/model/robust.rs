//! Fitting a curve without its wild points, which stay in its data at a precision of 0.
//!
//! Suspects are left out, and then heard again: one that the rest predict well enough returns.

use super::fit::{self, Request};
use super::params::Params;
use super::regression::Fit;
use super::{AxisOptions, Shape};
use crate::base::number::{self, distance};
use crate::base::sorting::SortByNumber;
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Treatment};

/// A point is suspect beyond this many median misses: 5.4 σ of normal noise.
const SUSPECT: f64 = 8.0;
/// It is cleared unless noise alone would put any point so far out only this seldom.
const CHANCE: f64 = 0.01;
/// Nor is a miss wild that is under this share of the usual step between its neighbours.
const SLIGHT: f64 = 0.05;
const WINDOW: usize = 7;
const MOST_ROUNDS: usize = 20;

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Unheard,
    Wild,
    Cleared,
}

pub fn fit(points: &Array, options: &[AxisOptions], request: &Request) -> Result<Shape> {
    // Sorted as the fit will sort them, so that indexes agree.
    let is_graph = options[0].params == Params::X;
    let mut order: Vec<usize> = (0..points.len()).collect();
    if is_graph {
        order.sort_by_number(|&index| points.crisp(index)[0]);
    }
    let points = points.select(&order);
    let precision = |&i: &usize| request.precisions.as_ref().map_or(1.0, |all| all.values[i]);
    let stated: Vec<f64> = order.iter().map(precision).collect();

    let crisp = points.treated(&Treatment::Crisp);
    let rows: Vec<&[f64]> = crisp
        .rows()
        .map(|row| &row[usize::from(is_graph)..])
        .collect();
    let steps: Vec<f64> = rows
        .windows(2)
        .map(|pair| distance(pair[0], pair[1]))
        .collect();
    let usual_step = median(steps.iter().copied());

    // A wild point drags a first fit to itself, but not a running median.
    let first_verdict =
        |i: usize| match distance(rows[i], &running_median(&rows, i)) > SUSPECT * usual_step {
            true => Verdict::Wild,
            false => Verdict::Unheard,
        };
    let mut verdicts: Vec<Verdict> = (0..rows.len()).map(first_verdict).collect();
    let resolution = resolution(&steps, &verdicts);
    let slight = |i: usize| resolution.max(SLIGHT * median(window(&steps, i).iter().copied()));

    for round in 1.. {
        let kept = |(&precision, &verdict): (&f64, &Verdict)| {
            if verdict == Verdict::Wild {
                0.0
            } else {
                precision
            }
        };
        let request = Request {
            precisions: Some(Array::numbers(
                stated.iter().zip(&verdicts).map(kept).collect::<Vec<f64>>(),
            )),
            ..request.clone()
        };
        let shape = fit::fit(&points, options, &request)?;
        let Some(fit) = shape.provenance.fit() else {
            break;
        };

        let posterior = fit.posterior()?;
        let surprises = posterior.surprises(&stated);
        let suspect = SUSPECT * median(surprises.iter().copied());
        let certain = posterior.unit_noise() * posterior.critical(1.0 - CHANCE / rows.len() as f64);
        let is_beyond = |i: usize, limit: f64| surprises[i] > limit && surprises[i] > slight(i);
        if round == MOST_ROUNDS
            || !hear(
                &mut verdicts,
                &surprises,
                |i| is_beyond(i, suspect),
                |i| is_beyond(i, suspect.max(certain)),
            )
        {
            return Ok(shape);
        }

        // Where the form of the curve is free, so many in a row bear each other out.
        let runs = verdicts
            .chunk_by_mut(|a, b| a == b)
            .filter(|_| fit.is_automatic());
        for run in runs.filter(|run| run[0] == Verdict::Wild && run.len() > WINDOW / 2) {
            run.fill(Verdict::Cleared);
        }
    }
    fail!("`robust` belongs to a curve")
}

/// Whether any verdict has changed. Nobody is cleared while wild points may still swell the noise.
fn hear(
    verdicts: &mut [Verdict],
    surprises: &[f64],
    is_suspect: impl Fn(usize) -> bool,
    is_wild: impl Fn(usize) -> bool,
) -> bool {
    // A point pulls the curve from its neighbours too, so only the worst among them goes.
    let open: Vec<f64> = (surprises.iter().zip(&*verdicts))
        .map(|(&surprise, &verdict)| {
            if verdict == Verdict::Unheard {
                surprise
            } else {
                0.0
            }
        })
        .collect();
    let is_worst =
        |i: usize| open[i] > 0.0 && window(&open, i).iter().all(|&other| other <= open[i]);

    let mut changes: Vec<usize> = (0..open.len())
        .filter(|&i| is_worst(i) && is_suspect(i))
        .collect();
    let mut verdict = Verdict::Wild;
    if changes.is_empty() {
        changes.extend((0..open.len()).filter(|&i| verdicts[i] == Verdict::Wild && !is_wild(i)));
        verdict = Verdict::Cleared;
    }
    changes.iter().for_each(|&i| verdicts[i] = verdict);
    !changes.is_empty()
}

/// The least step between sound readings, if some are equal, as rounded ones are.
fn resolution(steps: &[f64], verdicts: &[Verdict]) -> f64 {
    let is_sound =
        |&(i, _): &(usize, &f64)| verdicts[i] != Verdict::Wild && verdicts[i + 1] != Verdict::Wild;
    let sound = steps
        .iter()
        .enumerate()
        .filter(is_sound)
        .map(|(_, &step)| step);
    let least = sound.filter(|&step| step > 0.0).min_by(f64::total_cmp);
    least.filter(|_| steps.contains(&0.0)).unwrap_or(0.0)
}

/// The indexes of the data that a fit left out as wild.
pub fn rejected(fit: Fit<'_>) -> Vec<usize> {
    let precisions = fit.solution.recipe.precisions.as_deref().unwrap_or(&[]);
    let mut left_out: Vec<usize> = (0..precisions.len())
        .filter(|&i| precisions[i] == 0.0)
        .collect();
    if !left_out.is_empty() && fit.is_automatic() {
        let copies = fit.copies();
        left_out.retain(|index| copies.binary_search(index).is_err());
    }
    left_out
}

fn window<T>(all: &[T], i: usize) -> &[T] {
    let end = (i.saturating_sub(WINDOW / 2) + WINDOW).min(all.len());
    &all[end.saturating_sub(WINDOW)..end]
}

fn running_median(rows: &[&[f64]], i: usize) -> Vec<f64> {
    let of_channel = |channel: usize| median(window(rows, i).iter().map(|row| row[channel]));
    (0..rows[i].len()).map(of_channel).collect()
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    if values.is_empty() {
        0.0
    } else {
        number::median(&mut values)
    }
}
