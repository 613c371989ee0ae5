//! Evaluation of a spline with one parameter or two.

use super::basis::{Basis, NO_VALUES};
use crate::base::vector::{add_scaled, by_width, combine, dispatch};
use crate::base::{Shared, buffer};
use smallvec::{SmallVec, smallvec};

/// A tensor-product spline: `width` channels for each control point, the last
/// axis running fastest.
#[derive(Clone, Debug)]
pub struct Net {
    pub bases: Vec<Basis>,
    pub rows: Shared,
    pub width: usize,
}

/// Applies a map from the rows of one curve to those of another along one axis
/// of a table with `counts` cells. All the parallel curves pass as one curve of
/// many channels.
pub fn along<E>(
    values: &[f64],
    counts: &[usize],
    axis: usize,
    map: impl FnOnce(&[f64], usize) -> Result<Vec<f64>, E>,
) -> Result<Vec<f64>, E> {
    let channels = values.len() / counts[axis];
    if axis == 0 {
        return map(values, channels);
    }

    let width = channels / counts[0];
    let mapped = map(&buffer::transpose(values, counts[1], width), channels)?;
    Ok(buffer::transpose(&mapped, counts[0], width))
}

/// The control points that act at a place, with their weights.
pub fn acting<'a>(
    bases: impl IntoIterator<Item = &'a Basis>,
    at: &[f64],
) -> SmallVec<[(usize, f64); 16]> {
    let mut terms: SmallVec<[(usize, f64); 16]> = smallvec![(0, 1.0)];
    for (basis, &t) in bases.into_iter().zip(at) {
        let span = basis.span(t);
        let mut values = NO_VALUES;
        let values = &mut values[..=basis.degree()];
        basis.values(span, t, values);

        let mut products = SmallVec::new();
        for (index, factor) in &terms {
            for (i, value) in (span - basis.degree()..).zip(values.iter()) {
                products.push((index * basis.count() + i, factor * value));
            }
        }
        terms = products;
    }
    terms
}

/// A curve's rows at each of `params`; fastest when they ascend.
pub fn sample_curve(basis: &Basis, rows: &[f64], width: usize, params: &[f64]) -> Vec<f64> {
    let mut out = buffer::zeros(params.len() * width);
    buffer::for_row_chunks(&mut out, width, |first, chunk| {
        let params = &params[first..];
        let mut values = NO_VALUES;
        match basis.degree() {
            3 => by_width!(
                width = width,
                sample_run(basis, &mut [0.0; 4], rows, width, params, chunk)
            ),
            degree => by_width!(
                width = width,
                sample_run(basis, &mut values[..=degree], rows, width, params, chunk)
            ),
        }
    });
    out
}

#[inline(always)]
fn sample_run(
    basis: &Basis,
    values: &mut [f64],
    rows: &[f64],
    width: usize,
    params: &[f64],
    out: &mut [f64],
) {
    let degree = values.len() - 1;
    let mut span = degree;
    for (&t, out) in params.iter().zip(out.chunks_exact_mut(width)) {
        span = basis.span_near(t, span);
        basis.values(span, t, values);
        combine(out, values, &rows[(span - degree) * width..]);
    }
}

impl Net {
    pub fn counts(&self) -> Vec<usize> {
        self.bases.iter().map(Basis::count).collect()
    }

    /// The partial derivative of the given orders at one place; orders of 0
    /// give the value.
    pub fn derivative(&self, at: &[f64], orders: &[usize], out: &mut [f64]) {
        let local = |axis: usize, values: &mut [f64]| {
            let basis = &self.bases[axis];
            let span = basis.span(at[axis]);
            basis.derivatives(span, at[axis], orders[axis], &mut values[..=basis.degree()]);
            (span - basis.degree(), basis.degree() + 1)
        };

        let mut along_u = NO_VALUES;
        let (first_u, count_u) = local(0, &mut along_u);
        let Some(basis_v) = self.bases.get(1) else {
            return combine(out, &along_u[..count_u], &self.rows[first_u * self.width..]);
        };

        let mut along_v = NO_VALUES;
        let (first_v, count_v) = local(1, &mut along_v);
        out.fill(0.0);
        for (i, weight_u) in along_u[..count_u].iter().enumerate() {
            let row = &self.rows[((first_u + i) * basis_v.count() + first_v) * self.width..];
            for (j, weight_v) in along_v[..count_v].iter().enumerate() {
                add_scaled(out, weight_u * weight_v, &row[j * self.width..]);
            }
        }
    }

    /// The values at every combination of the parameters of each axis, one
    /// direction at a time.
    pub fn sample(&self, params: &[&[f64]]) -> Vec<f64> {
        match (&self.bases[..], params) {
            ([u, v], [us, vs]) => self.sample_surface(u, v, us, vs),
            _ => sample_curve(&self.bases[0], &self.rows, self.width, params[0]),
        }
    }

    fn sample_surface(&self, u: &Basis, v: &Basis, us: &[f64], vs: &[f64]) -> Vec<f64> {
        let degree = u.degree();
        let order_v = v.degree() + 1;
        let spans: Vec<usize> = vs.iter().map(|&t| v.span(t)).collect();
        let weights =
            buffer::build_rows(vs.len(), order_v, |j, out| v.values(spans[j], vs[j], out));

        let line_width = v.count() * self.width;
        let out_width = vs.len() * self.width;
        let mut out = buffer::zeros(us.len() * out_width);
        buffer::for_row_chunks(&mut out, out_width, |first, chunk| {
            let mut values = NO_VALUES;
            let mut line = vec![0.0; line_width];
            for (&t, out) in us[first..].iter().zip(chunk.chunks_exact_mut(out_width)) {
                let span = u.span(t);
                u.values(span, t, &mut values[..=degree]);
                let rows = &self.rows[(span - degree) * line_width..];
                dispatch(
                    #[inline(always)]
                    || combine(&mut line, &values[..=degree], rows),
                );

                by_width!(width = self.width, {
                    let places = spans.iter().zip(weights.chunks_exact(order_v));
                    for ((span, weights), out) in places.zip(out.chunks_exact_mut(width)) {
                        combine(out, weights, &line[(span + 1 - order_v) * width..]);
                    }
                });
            }
        });
        out
    }

    /// The derivative of the first channels divided by the last one, by
    /// Leibniz's rule (The NURBS Book, A4.2 and A4.4). `out` is one channel
    /// shorter than a row.
    pub fn rational_derivative(&self, at: &[f64], orders: &[usize], out: &mut [f64]) {
        let width = self.width;
        let last = width - 1;
        let order_u = orders[0];
        let order_v = orders.get(1).copied().unwrap_or(0);
        let degree_u = self.bases[0].degree();
        let degree_v = self.bases.get(1).map_or(0, Basis::degree);

        // Each cell keeps the derivative of the weight beside that of the quotient.
        let cell = |k: usize, l: usize| (k * (order_v + 1) + l) * width;
        let mut table = vec![0.0; cell(order_u + 1, 0)];

        for (k, l) in (0..=order_u).flat_map(|k| (0..=order_v).map(move |l| (k, l))) {
            let (lower, rest) = table.split_at_mut(cell(k, l));
            let row = &mut rest[..width];
            self.derivative(at, &[k, l], row);

            let own_weight = row[last];
            let weight =
                |i: usize, j: usize| lower.get(cell(i, j) + last).copied().unwrap_or(own_weight);
            for i in 0..=k.min(degree_u) {
                for j in usize::from(i == 0)..=l.min(degree_v) {
                    let factor = binomial(k, i) * binomial(l, j) * weight(i, j);
                    add_scaled(&mut row[..last], -factor, &lower[cell(k - i, l - j)..]);
                }
            }
            for value in &mut row[..last] {
                *value /= weight(0, 0);
            }
        }

        out.copy_from_slice(&table[cell(order_u, order_v)..][..last]);
    }
}

pub(super) fn binomial(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |product, i| product * (n - i) as f64 / (i + 1) as f64)
}
