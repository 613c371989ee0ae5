//! The Gauss-Legendre rule of five nodes, which is exact up to degree 9.

use super::Form;
use super::form::Density;
use crate::base::parallel::InParallel;
use crate::base::{Interval, Result, work};
use nalgebra::SVector;
use smallvec::{SmallVec, smallvec};

/// Several integrals at once.
pub type Sums<const N: usize> = SVector<f64, N>;

/// A span of each axis.
pub type Cell = SmallVec<[Interval; 2]>;

const CELLS: Density = Density {
    per_span: 1,
    least: 4,
    most: usize::MAX,
};

/// The tolerances for sums of about 1, over a whole spline, and over a rule with its finite
/// differences.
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

/// The cells within which a shape is smooth.
pub fn cells(form: &Form) -> Vec<Cell> {
    let spans = |axis: usize| {
        let params = form.dense_params(axis, CELLS);
        Vec::from_iter(
            params
                .array_windows()
                .map(|&[low, high]| Interval::new(low, high)),
        )
    };
    let along_u = spans(0).into_iter();
    if form.axes() == 1 {
        return along_u.map(|u| smallvec![u]).collect();
    }
    let along_v = spans(1);
    along_u
        .flat_map(|u| along_v.iter().map(move |&v| smallvec![u, v]))
        .collect()
}

/// How far the cells of one integral are halved.
#[derive(Clone, Copy)]
pub struct Effort {
    /// Two estimates of a cell that agree so well end it.
    pub tolerance: f64,
    pub halvings: usize,
}

impl Effort {
    /// A quadrature for `count` cells, and a function whose sums are of the size of 1 and that has
    /// this much `rounding`.
    pub fn new(form: &Form, count: usize, rounding: f64, care: Care) -> Self {
        let room = (MOST_CELLS / count as f64).max(1.0);
        Self {
            tolerance: (TOLERANCES[usize::from(form.spline().is_none())] + rounding) / count as f64,
            halvings: match care {
                Care::Full => room.log2() as usize / form.axes(),
                Care::Rough => 0,
            },
        }
    }
}

/// The sum of an integral over each cell, on several threads unless it is rough.
pub fn summed<const N: usize>(
    cells: &[Cell],
    care: Care,
    integral: impl Fn(&Cell) -> Result<Sums<N>> + Sync,
) -> Result<Sums<N>> {
    if care == Care::Rough {
        return cells.iter().map(integral).sum();
    }
    let of_cell = |cell: &Cell| work::proceed().and_then(|()| integral(cell));
    let sums: Vec<Sums<N>> = cells.try_in_parallel(of_cell)?;
    Ok(sums.iter().sum())
}

/// The integral over the whole domain, with the [`Effort`] of that `rounding`.
pub fn over<const N: usize>(
    form: &Form,
    rounding: f64,
    care: Care,
    function: impl Fn(&[f64]) -> Result<Sums<N>> + Sync,
) -> Result<Sums<N>> {
    let cells = cells(form);
    let effort = Effort::new(form, cells.len(), rounding, care);
    summed(&cells, care, |cell| adaptive(cell, effort, &function))
}

/// By one rule along each axis.
pub fn gauss<const N: usize>(
    cell: &[Interval],
    function: &impl Fn(&[f64]) -> Result<Sums<N>>,
) -> Result<Sums<N>> {
    let mut sum = Sums::zeros();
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

pub fn adaptive<const N: usize>(
    cell: &[Interval],
    effort: Effort,
    function: &impl Fn(&[f64]) -> Result<Sums<N>>,
) -> Result<Sums<N>> {
    refined(cell, gauss(cell, function)?, effort, function)
}

/// Halves the cell until its parts agree with the estimate of the `whole`.
pub fn refined<const N: usize>(
    cell: &[Interval],
    whole: Sums<N>,
    effort: Effort,
    function: &impl Fn(&[f64]) -> Result<Sums<N>>,
) -> Result<Sums<N>> {
    let Some(halvings) = effort.halvings.checked_sub(1) else {
        return Ok(whole);
    };

    let mut parts = SmallVec::<[(Cell, Sums<N>); 4]>::new();
    for index in 0..1_usize << cell.len() {
        let half = |(axis, span): (usize, &Interval)| match index >> (cell.len() - 1 - axis) & 1 {
            0 => Interval::new(span.low, span.middle()),
            _ => Interval::new(span.middle(), span.high),
        };
        let part: Cell = cell.iter().enumerate().map(half).collect();
        let sum = gauss(&part, function)?;
        parts.push((part, sum));
    }

    let total: Sums<N> = parts.iter().map(|(_, sum)| sum).sum();
    if !(total - whole)
        .iter()
        .any(|miss| miss.abs() > effort.tolerance)
    {
        return Ok(total);
    }
    let effort = Effort { halvings, ..effort };
    parts
        .iter()
        .map(|(part, sum)| refined(part, *sum, effort, function))
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    const EFFORT: Effort = Effort {
        tolerance: 1e-13,
        halvings: 30,
    };

    #[test]
    fn one_rule_is_exact_up_to_degree_nine() {
        let sum = gauss(&[Interval::UNIT], &|at| Ok(Sums::from([at[0].powi(9)])));
        assert!((sum.unwrap().x - 0.1).abs() < 1e-15);
    }

    #[test]
    fn halving_masters_a_root_and_a_surface() {
        let root = adaptive(&[Interval::UNIT], EFFORT, &|at| {
            Ok(Sums::from([at[0].sqrt()]))
        });
        assert!((root.unwrap().x - 2.0 / 3.0).abs() < 1e-12);

        let wave = |at: &[f64]| Ok(Sums::from([(9.0 * at[0]).cos() * at[1].exp()]));
        let found = adaptive(&[Interval::UNIT; 2], EFFORT, &wave).unwrap().x;
        assert!((found - 9_f64.sin() / 9.0 * 1_f64.exp_m1()).abs() < 1e-12);
    }
}
