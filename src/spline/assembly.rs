//! The sums over the data that make up the normal equations BᵀB x = Bᵀy, where
//! B holds the basis functions' values at the data.

use super::band::Band;
use super::basis::{Basis, NO_VALUES};
use super::unknowns::Unknowns;
use crate::base::vector::{add_scaled, by_width, unrolled};
use rayon::prelude::*;

/// Data rows summed by one thread at a time; fixed, so the sums do not depend
/// on the thread count.
const RUN: usize = 1 << 14;

/// Sums over the data into one row of `width` for each control point.
/// `add(first datum, params, first control point, rows)` handles a run of data
/// and the rows that it touches.
fn accumulate(
    basis: &Basis,
    params: &[f64],
    width: usize,
    add: impl Fn(usize, &[f64], usize, &mut [f64]) + Sync,
) -> Vec<f64> {
    let run = |(index, params): (usize, &[f64])| {
        let first = basis.span(params[0]) - basis.degree();
        let last = basis.span(params[params.len() - 1]);
        let mut rows = vec![0.0; (last + 1 - first) * width];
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

/// Calls `visit(datum, first control point, basis values)` for ascending
/// `params`.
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

/// The Gram matrix BᵀB, with room for `reach` entries on each side of the
/// diagonal.
pub fn gram(
    basis: &Basis,
    unknowns: Unknowns,
    params: &[f64],
    precisions: Option<&[f64]>,
    reach: usize,
) -> Band {
    let order = basis.degree() + 1;
    let upper = accumulate(basis, params, order, |first_datum, params, first, sums| {
        let precisions = precisions.map(|all| &all[first_datum..]);
        unrolled!(order = order, [4], {
            let mut values = NO_VALUES;
            each_datum(
                basis,
                params,
                &mut values[..order],
                #[inline(always)]
                |k, control, values| {
                    let precision = precisions.map_or(1.0, |all| all[k]);
                    let sums = &mut sums[(control - first) * order..][..order * order];
                    for a in 0..order {
                        add_scaled(
                            &mut sums[a * order..][..order - a],
                            precision * values[a],
                            &values[a..],
                        );
                    }
                },
            );
        });
    });

    let mut gram = Band::around_diagonal(unknowns.count, reach);
    for (i, row) in upper.chunks_exact(order).enumerate() {
        for (j, &value) in (i..basis.count()).zip(row) {
            *gram.entry(unknowns.of(i), unknowns.of(j)) += value;
            if i != j {
                *gram.entry(unknowns.of(j), unknowns.of(i)) += value;
            }
        }
    }
    gram
}

/// The right-hand side Bᵀ(rows − first row). Measuring from the first row keeps
/// the digits of coordinates such as UTM northings.
pub fn project(
    basis: &Basis,
    unknowns: Unknowns,
    params: &[f64],
    precisions: Option<&[f64]>,
    rows: &[f64],
    width: usize,
) -> Vec<f64> {
    let sums = accumulate(basis, params, width, |first_datum, params, first, sums| {
        let run = Run {
            basis,
            params,
            precisions: precisions.map(|all| &all[first_datum..]),
            data: &rows[first_datum * width..],
            first,
        };
        // Known lengths let the loops of a cubic unroll.
        let mut values = NO_VALUES;
        match basis.degree() {
            3 => by_width!(width = width, run.project_cubic(&rows[..width], sums)),
            degree => run.project(&mut values[..=degree], &rows[..width], sums),
        }
    });

    if unknowns.closed {
        fold(&sums, unknowns, width)
    } else {
        sums
    }
}

/// The data that one thread sums.
struct Run<'a> {
    basis: &'a Basis,
    params: &'a [f64],
    precisions: Option<&'a [f64]>,
    data: &'a [f64],
    /// The first control point that they touch.
    first: usize,
}

impl Run<'_> {
    /// Span by span, so that the sums stay in registers.
    #[inline(always)]
    fn project_cubic(&self, origin: &[f64], sums: &mut [f64]) {
        const WIDEST: usize = 16;
        let (width, mut values) = (origin.len(), [0.0; 4]);
        if width > WIDEST {
            return self.project(&mut values, origin, sums);
        }

        let (mut k, mut span) = (0, 3);
        while k < self.params.len() {
            span = self.basis.span_near(self.params[k], span);
            let (end, mut own) = (self.basis.knots()[span + 1], [[0.0; WIDEST]; 4]);
            loop {
                self.basis.values(span, self.params[k], &mut values);
                let precision = self.precisions.map_or(1.0, |all| all[k]);
                for (own, value) in own.iter_mut().zip(values) {
                    add_from(
                        &mut own[..width],
                        precision * value,
                        &self.data[k * width..][..width],
                        origin,
                    );
                }
                k += 1;
                if self.params.get(k).is_none_or(|&t| t >= end) {
                    break;
                }
            }
            for (a, own) in own.iter().enumerate() {
                add_scaled(
                    &mut sums[(span - 3 + a - self.first) * width..][..width],
                    1.0,
                    own,
                );
            }
        }
    }

    #[inline(always)]
    fn project(&self, values: &mut [f64], origin: &[f64], sums: &mut [f64]) {
        let width = origin.len();
        let degree = values.len() - 1;
        let mut span = degree;
        for (k, &t) in self.params.iter().enumerate() {
            span = self.basis.span_near(t, span);
            self.basis.values(span, t, values);

            let precision = self.precisions.map_or(1.0, |all| all[k]);
            let row = &self.data[k * width..][..width];
            let touched = &mut sums[(span - degree - self.first) * width..][..values.len() * width];
            for (a, value) in values.iter().enumerate() {
                add_from(
                    &mut touched[a * width..][..width],
                    precision * value,
                    row,
                    origin,
                );
            }
        }
    }
}

/// `sum += factor * (row − origin)`
#[inline(always)]
fn add_from(sum: &mut [f64], factor: f64, row: &[f64], origin: &[f64]) {
    for ((sum, value), origin) in sum.iter_mut().zip(row).zip(origin) {
        *sum += factor * (value - origin);
    }
}

/// Adds up the rows of the control points that are one unknown.
fn fold(sums: &[f64], unknowns: Unknowns, width: usize) -> Vec<f64> {
    let mut folded = vec![0.0; unknowns.count * width];
    for (control, sum) in sums.chunks_exact(width).enumerate() {
        let row = &mut folded[unknowns.of(control) * width..][..width];
        add_scaled(row, 1.0, sum);
    }
    folded
}
