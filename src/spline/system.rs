//! The linear map from data at parameters to control points, factored once for
//! any number of channels.

use super::assembly::project;
use super::band::{Band, Factors, Window};
use super::basis::{Basis, NO_VALUES};
use super::functional::{self, Term};
use super::unknowns::Unknowns;
use crate::base::vector::{dot, unrolled};
use crate::base::{Fault, Num, Result, Shared, buffer, fault};
use rayon::prelude::*;
use std::ops::Range;

/// Rows filled by one thread at a time.
const ROWS: usize = 1 << 14;

#[derive(Clone, Debug)]
pub struct System {
    pub basis: Basis,
    pub(super) unknowns: Unknowns,
    pub(super) factors: Factors,
    /// The data's ascending parameters, if they are fitted and not interpolated.
    pub(super) fitted: Option<Shared>,
    pub(super) precisions: Option<Shared>,
}

/// A row that prescribes a derivative instead of the value.
#[derive(Clone, Copy)]
pub struct TangentRow {
    pub index: usize,
    pub order: usize,
    /// W′/W of the weight function there; 0 without weights.
    pub weight_slope: f64,
}

impl System {
    /// Interpolation with one row for each of the ascending `params`.
    pub fn interpolating(basis: Basis, params: &[f64], tangents: &[TangentRow]) -> Result<Self> {
        let mut band = collocation(&basis, params);
        for tangent in tangents {
            let mut slopes = NO_VALUES;
            let span = band.first[tangent.index] as usize + basis.degree();
            basis.derivatives(
                span,
                params[tangent.index],
                tangent.order,
                &mut slopes[..band.width],
            );

            let row = &mut band.entries[tangent.index * band.width..][..band.width];
            for (entry, slope) in row.iter_mut().zip(slopes) {
                *entry = slope - tangent.weight_slope * *entry;
            }
        }

        let factors = band
            .factor()
            .map_err(|row| unreachable_row(&basis, row, params[row]))?;
        let unknowns = Unknowns {
            count: params.len(),
            closed: false,
        };
        Ok(Self {
            basis,
            unknowns,
            factors,
            fitted: None,
            precisions: None,
        })
    }

    /// Periodic interpolation; `params` leaves out the parameter at which the
    /// curve closes.
    pub fn interpolating_closed(basis: Basis, params: &[f64]) -> Result<Self> {
        let degree = basis.degree();
        let unknowns = Unknowns {
            count: params.len(),
            closed: true,
        };

        let mut band = Band::around_diagonal(unknowns.count, unknowns.reach(degree));
        let mut span = degree;
        let mut values = NO_VALUES;
        for (k, &t) in params.iter().enumerate() {
            span = basis.span_near(t, span);
            let own = k + degree / 2;
            if !(span - degree..=span).contains(&own) {
                return Err(unreachable_row(&basis, own, t));
            }

            basis.values(span, t, &mut values[..=degree]);
            for (control, value) in (span - degree..=span).zip(values) {
                *band.entry(unknowns.of(own), unknowns.of(control)) += value;
            }
        }

        let factors = band.factor().map_err(|_| {
            fault!("no closed curve of degree {degree} passes through these points \
                with these knots";
                "leave out the knots, or choose an odd degree")
        })?;
        Ok(Self {
            basis,
            unknowns,
            factors,
            fitted: None,
            precisions: None,
        })
    }

    /// The data row that row `unknown` of a closed interpolation holds.
    fn datum(&self, unknown: usize) -> usize {
        let Unknowns { count, closed } = self.unknowns;
        let shift = if closed { self.basis.degree() / 2 } else { 0 };
        (self.unknowns.control(unknown) + count - shift % count) % count
    }

    /// The control rows for data `rows` of `width` channels.
    pub fn solve(&self, rows: &[f64], width: usize) -> Vec<f64> {
        if let Some(params) = &self.fitted {
            let projected = project(
                &self.basis,
                self.unknowns,
                params,
                self.precisions.as_deref(),
                rows,
                width,
            );
            return self.solve_projected(projected, &rows[..width]);
        }
        if !self.unknowns.closed {
            return self.factors.solved(rows, width);
        }

        let mut solution = buffer::build_rows(self.unknowns.count, width, |i, out| {
            out.copy_from_slice(&rows[self.datum(i) * width..][..width]);
        });
        self.factors.solve(&mut solution, width);
        self.control_rows(&solution, width)
    }

    /// Finishes a fit from the right-hand side of its normal equations, taken
    /// relative to `origin`.
    pub(super) fn solve_projected(&self, mut projected: Vec<f64>, origin: &[f64]) -> Vec<f64> {
        self.factors.solve(&mut projected, origin.len());

        let mut control = self.control_rows(&projected, origin.len());
        for (value, origin) in control.iter_mut().zip(origin.iter().cycle()) {
            *value += origin;
        }
        control
    }

    fn control_rows(&self, solution: &[f64], width: usize) -> Vec<f64> {
        buffer::build_rows(self.basis.count(), width, |i, out| {
            out.copy_from_slice(&solution[self.unknowns.of(i) * width..][..width]);
        })
    }

    /// The coefficient of each data row in the sum of `terms`, but for negligible ones.
    pub fn influence_on(&self, terms: &[Term]) -> Vec<(usize, f64)> {
        let solved = self.factors.solve_transposed(self.basis_row(terms));
        let Some(params) = &self.fitted else {
            let data = (solved.start..).map(|unknown| self.datum(unknown));
            return data.zip(solved.values).collect();
        };

        let degree = self.basis.degree();
        let mut span = degree;
        let mut values = NO_VALUES;
        let mut local = NO_VALUES;
        let coefficient = |k: usize| {
            span = self.basis.span_near(params[k], span);
            self.basis.values(span, params[k], &mut values[..=degree]);
            for (control, local) in (span - degree..=span).zip(&mut local) {
                *local = solved.get(self.unknowns.of(control));
            }
            let precision = self.precisions.as_ref().map_or(1.0, |all| all[k]);
            (k, precision * dot(&values[..=degree], &local))
        };
        self.data_under(&solved, params).map(coefficient).collect()
    }

    /// The coefficient of each unknown in the sum of `terms`.
    fn basis_row(&self, terms: &[Term]) -> Window {
        let coefficients = functional::coefficients(&self.basis, terms);
        let unknowns = || {
            coefficients
                .iter()
                .map(|&(control, _)| self.unknowns.of(control))
        };
        let start = unknowns().min().unwrap_or(0);
        let last = unknowns().max().unwrap_or(0);
        let mut row = vec![0.0; last + 1 - start];
        for (unknown, (_, value)) in unknowns().zip(&coefficients) {
            row[unknown - start] += value;
        }
        Window { start, values: row }
    }

    /// The data at which the unknowns of `window` can act.
    fn data_under(&self, window: &Window, params: &[f64]) -> Range<usize> {
        if self.unknowns.closed {
            return 0..params.len();
        }
        let knots = self.basis.knots();
        let low = knots[window.start];
        let high = knots[window.start + window.values.len() + self.basis.degree()];
        params.partition_point(|&t| t < low)..params.partition_point(|&t| t <= high)
    }
}

/// The matrix of the basis functions' values, a row for each of `params`.
pub(super) fn collocation(basis: &Basis, params: &[f64]) -> Band {
    let degree = basis.degree();
    let width = degree + 1;
    let fill = |params: &[f64], first: &mut [u32], entries: &mut [f64]| {
        let mut span = degree;
        unrolled!(width = width, [4], {
            let rows = entries.chunks_exact_mut(width);
            for ((&t, first), row) in params.iter().zip(first).zip(rows) {
                span = basis.span_near(t, span);
                basis.values(span, t, row);
                *first = (span - degree) as u32;
            }
        });
    };

    let mut first = vec![0; params.len()];
    let mut entries = buffer::zeros(params.len() * width);
    if params.len() <= ROWS {
        fill(params, &mut first, &mut entries);
    } else {
        params
            .par_chunks(ROWS)
            .zip(first.par_chunks_mut(ROWS))
            .zip(entries.par_chunks_mut(ROWS * width))
            .for_each(|((params, first), entries)| fill(params, first, entries));
    }
    Band {
        width,
        first,
        entries,
    }
}

/// The Schoenberg-Whitney condition fails: a point lies where its own basis
/// function is zero.
fn unreachable_row(basis: &Basis, control: usize, t: f64) -> Fault {
    let support = basis.support(control);
    if support.low < t && t < support.high {
        return fault!("the interpolation has no stable solution near parameter {}", Num(t);
            "lower the degree, leave out the knots, or use `fit`");
    }
    fault!("the knots do not suit the data: \
        the point at parameter {} must lie between the knots {} and {}",
        Num(t), Num(support.low), Num(support.high);
        "leave out the knots to have them placed by the data, or give other `params`")
}
