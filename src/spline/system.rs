//! The linear map from data at parameters to control points, factored once for any number of channels.

use super::band::{Band, Factors, Window};
use super::basis::{Basis, NO_VALUES};
use super::least_squares;
use crate::base::vector::{dispatch, dot};
use crate::base::{Fault, Num, Result, Shared, buffer, fault};
use rayon::prelude::*;

/// Which unknown each control point is.
///
/// A closed spline repeats its first control points at its end. Taking its unknowns from both ends
/// in turn (0, n−1, 1, n−2, …) turns the cyclic matrix into an ordinary band of twice the width.
#[derive(Clone, Copy, Debug)]
pub struct Unknowns {
    pub count: usize,
    pub closed: bool,
}

impl Unknowns {
    #[inline]
    pub fn of(self, control: usize) -> usize {
        if !self.closed {
            return control;
        }
        let index = control % self.count;
        if 2 * index < self.count {
            2 * index
        } else {
            2 * (self.count - index) - 1
        }
    }

    /// The first control point that is this unknown.
    pub fn control(self, unknown: usize) -> usize {
        match (self.closed, unknown % 2) {
            (false, _) => unknown,
            (true, 0) => unknown / 2,
            (true, _) => self.count - unknown.div_ceil(2),
        }
    }

    /// How far from the diagonal control points `distance` apart can meet.
    pub fn reach(self, distance: usize) -> usize {
        if self.closed {
            2 * distance + 1
        } else {
            distance
        }
    }
}

#[derive(Clone, Debug)]
pub struct System {
    pub basis: Basis,
    pub(super) unknowns: Unknowns,
    pub(super) factors: Factors,
    /// The data's ascending parameters, if they are fitted and not interpolated.
    pub(super) fitted: Option<Shared>,
}

/// A row that prescribes the first derivative instead of the value.
#[derive(Clone, Copy)]
pub struct TangentRow {
    pub index: usize,
    /// W′/W of the weight function there; 0 without weights.
    pub weight_slope: f64,
}

impl System {
    /// Interpolation with one row for each of the ascending `params`.
    pub fn interpolating(basis: Basis, params: &[f64], tangents: &[TangentRow]) -> Result<Self> {
        let (degree, width) = (basis.degree(), basis.degree() + 1);
        let (mut first, mut entries) = (vec![0; params.len()], buffer::zeros(params.len() * width));
        let fill = |((params, first), entries): ((&[f64], &mut [u32]), &mut [f64])| {
            let mut span = degree;
            dispatch(
                #[inline(always)]
                || {
                    for ((&t, first), row) in params
                        .iter()
                        .zip(first)
                        .zip(entries.chunks_exact_mut(width))
                    {
                        span = basis.span_near(t, span);
                        basis.values(span, t, row);
                        *first = (span - degree) as u32;
                    }
                },
            );
        };
        const ROWS: usize = 1 << 14;
        if params.len() <= ROWS {
            fill(((params, &mut first), &mut entries));
        } else {
            params
                .par_chunks(ROWS)
                .zip(first.par_chunks_mut(ROWS))
                .zip(entries.par_chunks_mut(ROWS * width))
                .for_each(fill);
        }
        for &TangentRow {
            index,
            weight_slope,
        } in tangents
        {
            let mut slopes = NO_VALUES;
            basis.derivatives(
                first[index] as usize + degree,
                params[index],
                1,
                &mut slopes[..width],
            );
            for (entry, slope) in entries[index * width..][..width].iter_mut().zip(slopes) {
                *entry = slope - weight_slope * *entry;
            }
        }
        let factors = Band {
            width,
            first,
            entries,
        }
        .factor()
        .map_err(|row| unreachable_row(&basis, row, params[row]))?;
        Ok(Self {
            unknowns: Unknowns {
                count: params.len(),
                closed: false,
            },
            basis,
            factors,
            fitted: None,
        })
    }

    /// Periodic interpolation; `params` leaves out the parameter at which the curve closes.
    pub fn interpolating_closed(basis: Basis, params: &[f64]) -> Result<Self> {
        let (degree, unknowns) = (
            basis.degree(),
            Unknowns {
                count: params.len(),
                closed: true,
            },
        );
        let mut band = Band::around_diagonal(unknowns.count, unknowns.reach(degree));
        let (mut span, mut values) = (degree, NO_VALUES);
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
            fault!("no closed curve of degree {degree} passes through these points with these knots";
                "leave out the knots, or choose an odd degree")
        })?;
        Ok(Self {
            basis,
            unknowns,
            factors,
            fitted: None,
        })
    }

    /// The data row that row `unknown` of a closed interpolation holds.
    fn datum(&self, unknown: usize) -> usize {
        let (count, shift) = (
            self.unknowns.count,
            if self.unknowns.closed {
                self.basis.degree() / 2
            } else {
                0
            },
        );
        (self.unknowns.control(unknown) + count - shift % count) % count
    }

    /// The control rows for data `rows` of `width` channels.
    pub fn solve(&self, rows: &[f64], width: usize) -> Vec<f64> {
        if let Some(params) = &self.fitted {
            return self.solve_projected(
                least_squares::project(&self.basis, self.unknowns, params, rows, width),
                &rows[..width],
            );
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

    /// Finishes a fit from the right-hand side of its normal equations, taken relative to `origin`.
    pub(super) fn solve_projected(&self, mut projected: Vec<f64>, origin: &[f64]) -> Vec<f64> {
        self.factors.solve(&mut projected, origin.len());
        let mut control = self.control_rows(&projected, origin.len());
        control
            .iter_mut()
            .zip(origin.iter().cycle())
            .for_each(|(value, origin)| *value += origin);
        control
    }

    fn control_rows(&self, solution: &[f64], width: usize) -> Vec<f64> {
        buffer::build_rows(self.basis.count(), width, |i, out| {
            out.copy_from_slice(&solution[self.unknowns.of(i) * width..][..width]);
        })
    }

    /// The coefficient of each data row in the spline's value at `t`, but for negligible ones.
    pub fn influence(&self, t: f64) -> Vec<(usize, f64)> {
        let (degree, span) = (self.basis.degree(), self.basis.span(t));
        let mut values = NO_VALUES;
        let values = &mut values[..=degree];
        self.basis.values(span, t, values);
        let unknowns = || (span - degree..=span).map(|control| self.unknowns.of(control));
        let (start, last) = (unknowns().min().unwrap_or(0), unknowns().max().unwrap_or(0));
        let mut window = Window {
            start,
            values: vec![0.0; last + 1 - start],
        };
        unknowns()
            .zip(values.iter())
            .for_each(|(unknown, value)| window.values[unknown - start] += value);
        let Window {
            start,
            values: solved,
        } = self.factors.solve_transposed(window);
        let Some(params) = &self.fitted else {
            return solved
                .iter()
                .enumerate()
                .map(|(i, &value)| (self.datum(start + i), value))
                .collect();
        };
        let reached = if self.unknowns.closed {
            0..params.len()
        } else {
            let knots = self.basis.knots();
            let (low, high) = (knots[start], knots[start + solved.len() + degree]);
            params.partition_point(|&t| t < low)..params.partition_point(|&t| t <= high)
        };
        let (mut span, mut local) = (degree, NO_VALUES);
        let coefficient = |k: usize| {
            span = self.basis.span_near(params[k], span);
            self.basis.values(span, params[k], values);
            for (control, local) in (span - degree..=span).zip(&mut local) {
                *local = solved
                    .get(self.unknowns.of(control).wrapping_sub(start))
                    .copied()
                    .unwrap_or(0.0);
            }
            (k, dot(values, &local))
        };
        reached.map(coefficient).collect()
    }
}

/// The Schoenberg-Whitney condition fails: a point lies where its own basis function is zero.
fn unreachable_row(basis: &Basis, control: usize, t: f64) -> Fault {
    let (low, high) = (
        basis.knots()[control],
        basis.knots()[control + basis.degree() + 1],
    );
    if low < t && t < high {
        return fault!("the interpolation has no stable solution near parameter {}", Num(t);
            "lower the degree, leave out the knots, or use `fit`");
    }
    fault!("the knots do not suit the data: the point at parameter {} must lie between the knots {} and {}",
        Num(t), Num(low), Num(high);
        "leave out the knots to have them placed by the data, or give other `params`")
}
