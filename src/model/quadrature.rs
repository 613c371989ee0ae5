//! The Gauss-Legendre rule of five nodes, which is exact up to degree 9.

use super::Form;
use super::form::Density;
use crate::base::{Interval, Result, work};
use nalgebra::Vector4;
use rayon::prelude::*;

const CELLS: Density = Density {
    per_span: 1,
    least: 4,
    most: usize::MAX,
};

/// For sums of about 1, over a whole spline, and over a rule with its finite differences.
const TOLERANCES: [f64; 2] = [1e-10, 1e-7];

/// Halving stops where it could lead to more cells than this.
const MOST_CELLS: f64 = 100_000.0;

/// Nodes on [−1, 1], with their weights.
const GAUSS: [(f64, f64); 5] = [
    (-0.906179845938664, 0.23692688505618908),
    (-0.5384693101056831, 0.47862867049936647),
    (0.0, 0.5688888888888889),
    (0.5384693101056831, 0.47862867049936647),
    (0.906179845938664, 0.23692688505618908),
];

/// Each place in `span`, with its weight.
pub fn nodes(span: Interval) -> [(f64, f64); 5] {
    let half = span.width() / 2.0;
    GAUSS.map(|(node, weight)| (span.middle() + half * node, half * weight))
}

/// How much care a measure takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Care {
    Full,
    /// One rule on each span, and no checks of the shape. A search takes it for its many
    /// trials, and measures what it finds in full.
    Rough,
}

/// The integral over the whole domain of a function whose sums are of the size of 1, and
/// that has this much `rounding`.
pub fn over(
    form: &Form,
    rounding: f64,
    care: Care,
    function: impl Fn(&[f64]) -> Result<Vector4<f64>> + Sync,
) -> Result<Vector4<f64>> {
    let spans = |axis: usize| {
        let params = form.dense_params(axis, CELLS);
        params
            .array_windows()
            .map(|&[low, high]| Interval::new(low, high))
            .collect::<Vec<Interval>>()
    };
    if care == Care::Rough && form.axes() == 1 {
        return spans(0).iter().map(|&span| gauss(&[span], &function)).sum();
    }
    let cells = combinations((0..form.axes()).map(spans));
    if care == Care::Rough {
        return cells.iter().map(|cell| gauss(cell, &function)).sum();
    }

    let room = (MOST_CELLS / cells.len() as f64).max(1.0);
    let halvings = room.log2() as usize / form.axes();
    let tolerance =
        (TOLERANCES[usize::from(form.spline().is_none())] + rounding) / cells.len() as f64;

    let of_cell = |cell: &Vec<Interval>| {
        work::proceed()?;
        refined(
            cell,
            gauss(cell, &function)?,
            tolerance,
            halvings,
            &function,
        )
    };
    let sums: Vec<Vector4<f64>> = cells.par_iter().map(of_cell).collect::<Result<_>>()?;
    Ok(sums.iter().sum())
}

/// Every way to take one span from each axis.
fn combinations(axes: impl Iterator<Item = Vec<Interval>>) -> Vec<Vec<Interval>> {
    axes.fold(vec![Vec::new()], |cells, spans| {
        let extended = |cell: &Vec<Interval>| -> Vec<Vec<Interval>> {
            spans
                .iter()
                .map(|&span| [&cell[..], &[span]].concat())
                .collect()
        };
        cells.iter().flat_map(extended).collect()
    })
}

fn gauss(
    cell: &[Interval],
    function: &impl Fn(&[f64]) -> Result<Vector4<f64>>,
) -> Result<Vector4<f64>> {
    let mut sum = Vector4::zeros();
    for (u, weight) in nodes(cell[0]) {
        match cell.get(1) {
            None => sum += function(&[u])? * weight,
            Some(&across) => {
                for (v, factor) in nodes(across) {
                    sum += function(&[u, v])? * (weight * factor);
                }
            }
        }
    }
    Ok(sum)
}

fn refined(
    cell: &[Interval],
    whole: Vector4<f64>,
    tolerance: f64,
    halvings: usize,
    function: &impl Fn(&[f64]) -> Result<Vector4<f64>>,
) -> Result<Vector4<f64>> {
    if halvings == 0 {
        return Ok(whole);
    }

    let halves = |span: &Interval| {
        vec![
            Interval::new(span.low, span.middle()),
            Interval::new(span.middle(), span.high),
        ]
    };
    let parts = combinations(cell.iter().map(halves));
    let sums = parts.iter().map(|part| gauss(part, function));
    let sums: Vec<Vector4<f64>> = sums.collect::<Result<_>>()?;

    let total: Vector4<f64> = sums.iter().sum();
    if (total - whole).amax() <= tolerance {
        return Ok(total);
    }

    let finer = |(part, sum): (&Vec<Interval>, Vector4<f64>)| {
        refined(part, sum, tolerance, halvings - 1, function)
    };
    parts.iter().zip(sums).map(finer).sum()
}
