//! Least squares through banded normal equations, with an optional penalty on bending.

use super::band::Band;
use super::basis::{Basis, NO_VALUES};
use super::system::{System, Unknowns};
use crate::base::vector::{add_scaled, by_width};
use crate::base::{Fault, Num, Result, Shared, fault};
use rayon::prelude::*;

/// Data rows summed by one thread at a time; fixed, so the sums do not depend on the thread count.
const RUN: usize = 1 << 14;

/// The matrices of a fit, before a strength of smoothing is chosen.
pub struct Normal {
    pub basis: Basis,
    pub params: Shared,
    pub unknowns: Unknowns,
    pub gram: Band,
    pub reach: usize,
}

/// Sums over the data into one row of `width` for each control point. `add(first datum, params,
/// first control point, rows)` handles a run of data and the rows that it touches.
fn accumulate(
    basis: &Basis,
    params: &[f64],
    width: usize,
    add: impl Fn(usize, &[f64], usize, &mut [f64]) + Sync,
) -> Vec<f64> {
    let run = |(index, params): (usize, &[f64])| {
        let first = basis.span(params[0]) - basis.degree();
        let mut rows = vec![0.0; (basis.span(params[params.len() - 1]) + 1 - first) * width];
        add(index * RUN, params, first, &mut rows);
        (first, rows)
    };
    let runs: Vec<(usize, Vec<f64>)> = if params.len() <= RUN {
        vec![run((0, params))]
    } else {
        params.par_chunks(RUN).enumerate().map(run).collect()
    };
    let mut total = vec![0.0; basis.count() * width];
    for (first, rows) in runs {
        add_scaled(&mut total[first * width..][..rows.len()], 1.0, &rows);
    }
    total
}

/// Calls `visit(datum, first control point, basis values)` for ascending `params`.
#[inline(always)]
fn each_datum(
    basis: &Basis,
    params: &[f64],
    values: &mut [f64],
    mut visit: impl FnMut(usize, usize, &[f64]),
) {
    let degree = values.len() - 1;
    let mut span = degree;
    for (k, &t) in params.iter().enumerate() {
        span = basis.span_near(t, span);
        basis.values(span, t, values);
        visit(k, span - degree, values);
    }
}

/// The right-hand side Bᵀ(rows − first row). Measuring from the first row keeps the digits of
/// coordinates such as UTM northings.
pub fn project(
    basis: &Basis,
    unknowns: Unknowns,
    params: &[f64],
    rows: &[f64],
    width: usize,
) -> Vec<f64> {
    let sums = accumulate(basis, params, width, |first_datum, params, first, sums| {
        let mut values = NO_VALUES;
        by_width!(width = width, {
            let (origin, data) = (&rows[..width], &rows[first_datum * width..]);
            each_datum(
                basis,
                params,
                &mut values[..=basis.degree()],
                #[inline(always)]
                |k, control, values| {
                    let row = &data[k * width..][..width];
                    for (sum, value) in sums[(control - first) * width..]
                        .chunks_exact_mut(width)
                        .zip(values)
                    {
                        for c in 0..width {
                            sum[c] += value * (row[c] - origin[c]);
                        }
                    }
                },
            );
        });
    });
    if !unknowns.closed {
        return sums;
    }
    let mut folded = vec![0.0; unknowns.count * width];
    for (control, sum) in sums.chunks_exact(width).enumerate() {
        add_scaled(
            &mut folded[unknowns.of(control) * width..][..width],
            1.0,
            sum,
        );
    }
    folded
}

impl Normal {
    /// `params` ascend and lie in the domain.
    pub fn new(basis: Basis, params: Shared, closed: bool) -> Self {
        let (degree, order) = (basis.degree(), basis.degree() + 1);
        let unknowns = Unknowns {
            count: basis.count() - if closed { degree } else { 0 },
            closed,
        };
        let upper = accumulate(&basis, &params, order, |_, params, first, sums| {
            let mut add = |_: usize, control: usize, values: &[f64]| {
                let order = values.len();
                let sums = &mut sums[(control - first) * order..][..order * order];
                for a in 0..order {
                    add_scaled(&mut sums[a * order..][..order - a], values[a], &values[a..]);
                }
            };
            let mut values = NO_VALUES;
            match order {
                4 => each_datum(&basis, params, &mut [0.0; 4], &mut add),
                _ => each_datum(&basis, params, &mut values[..order], &mut add),
            }
        });
        let reach = unknowns.reach(degree.max(2));
        let mut gram = Band::around_diagonal(unknowns.count, reach);
        for (i, row) in upper.chunks_exact(order).enumerate() {
            for (j, &value) in (i..basis.count()).zip(row) {
                *gram.entry(unknowns.of(i), unknowns.of(j)) += value;
                if i != j {
                    *gram.entry(unknowns.of(j), unknowns.of(i)) += value;
                }
            }
        }
        Self {
            basis,
            params,
            unknowns,
            gram,
            reach,
        }
    }

    /// The system that minimises the squared misses plus `strength` times the bending: squared
    /// second divided differences of the control points, on a domain scaled to length 1.
    /// Straight lines do not bend, so they are fitted exactly at any strength.
    pub fn system(&self, strength: f64) -> Result<System> {
        let (basis, unknowns) = (&self.basis, self.unknowns);
        let mut matrix = self.gram.clone();
        if strength > 0.0 {
            let [start, end] = basis.domain();
            let step = |i: usize| {
                let i = i % unknowns.count;
                (basis.greville(i + 1) - basis.greville(i)) / (end - start)
            };
            for i in 0..if unknowns.closed {
                unknowns.count
            } else {
                unknowns.count - 2
            } {
                let (before, after) = (step(i), step(i + 1));
                let stencil = [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after];
                for (a, b) in (0..3).flat_map(|a| (0..3).map(move |b| (a, b))) {
                    *matrix.entry(unknowns.of(i + a), unknowns.of(i + b)) +=
                        strength * stencil[a] * stencil[b] / before.midpoint(after);
                }
            }
        }
        let factors = matrix
            .factor()
            .map_err(|unknown| self.starved(unknowns.control(unknown)))?;
        Ok(System {
            basis: basis.clone(),
            unknowns,
            factors,
            fitted: Some(self.params.clone()),
        })
    }

    fn starved(&self, control: usize) -> Fault {
        let knots = self.basis.knots();
        fault!("too few points lie between the knots {} and {} to determine the curve there",
            Num(knots[control]), Num(knots[control + self.basis.degree() + 1]);
            "use fewer knots or a lower degree; `count=` places the knots by the data")
    }

    /// How much each datum's own value counts in the fit at its parameter: the hat matrix's diagonal.
    pub fn leverages(&self, system: &System) -> Vec<f64> {
        let inverse = system.factors.inverse_band(self.reach);
        let (mut leverages, mut values) = (Vec::with_capacity(self.params.len()), NO_VALUES);
        each_datum(
            &self.basis,
            &self.params,
            &mut values[..=self.basis.degree()],
            |_, control, values| {
                let terms = || {
                    values
                        .iter()
                        .enumerate()
                        .map(|(a, value)| (self.unknowns.of(control + a), value))
                };
                let row = |i: usize| {
                    terms()
                        .map(|(j, value)| value * inverse.get(i, j))
                        .sum::<f64>()
                };
                leverages.push(terms().map(|(i, value)| value * row(i)).sum());
            },
        );
        leverages
    }
}
