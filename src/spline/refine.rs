//! The same spline on another basis: a knot more, a degree more, or a part of
//! the domain.
//!
//! Each new control point is a blossom of the old spline at the new knots (the
//! Oslo algorithm of Cohen, Lyche and Riesenfeld), so one routine serves all
//! three.

use super::basis::{Basis, NO_VALUES};
use super::knots::clamped;
use super::net::{Net, along, sample_curve};
use crate::base::vector::{add_scaled, combine};
use crate::base::{Result, buffer, work};
use std::convert::Infallible;

pub fn with_knot(basis: &Basis, t: f64) -> Vec<f64> {
    let mut knots = basis.knots().to_vec();
    knots.insert(knots.partition_point(|&knot| knot <= t), t);
    knots
}

/// Clamped knots for the part of the spline between `start` and `end`.
pub fn restricted(basis: &Basis, [start, end]: [f64; 2]) -> Vec<f64> {
    let inner = basis
        .knots()
        .iter()
        .copied()
        .filter(|&knot| start < knot && knot < end);
    clamped(
        &[start]
            .into_iter()
            .chain(inner)
            .chain([end])
            .collect::<Vec<f64>>(),
        basis.degree(),
    )
}

/// Clamped knots for one degree more: each stands once more, which keeps the
/// smoothness.
pub fn elevated(basis: &Basis) -> Vec<f64> {
    let mut knots = restricted(basis, basis.domain());
    knots.extend(basis.breaks());
    knots.sort_by(f64::total_cmp);
    knots
}

/// The shortest knot vector that holds every knot of both, as often as either
/// does.
pub fn union(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut knots = Vec::new();
    let mut i = 0;
    let mut j = 0;

    while i < a.len() || j < b.len() {
        let next_a = a.get(i).copied().unwrap_or(f64::INFINITY);
        let next_b = b.get(j).copied().unwrap_or(f64::INFINITY);
        knots.push(next_a.min(next_b));
        i += usize::from(next_a <= next_b);
        j += usize::from(next_b <= next_a);
    }
    knots
}

fn rebase(old: &Basis, new: &Basis, rows: &[f64], width: usize) -> Vec<f64> {
    let degree = old.degree();
    buffer::build_rows(new.count(), width, |i, out| {
        let span = old.span(new.knots()[i]);
        let arguments = &new.knots()[i + 1..];
        let mut weights = NO_VALUES;
        let weights = &mut weights[..=degree];

        if new.degree() == degree {
            old.blossom(span, |level| arguments[level], weights);
        } else if !work::stopped() {
            elevated_blossom(old, span, arguments, weights);
        }
        combine(out, weights, &rows[(span - degree) * width..]);
    })
}

/// The blossom of one degree more is the mean of those that leave out one
/// argument. `weights` starts as zeros.
fn elevated_blossom(basis: &Basis, span: usize, arguments: &[f64], weights: &mut [f64]) {
    let degree = basis.degree();
    let mut term = NO_VALUES;
    let term = &mut term[..=degree];

    for left_out in 0..=degree {
        let argument = |level: usize| arguments[level + usize::from(level >= left_out)];
        basis.blossom(span, argument, term);
        add_scaled(weights, 1.0, term);
    }
    for weight in weights {
        *weight /= (degree + 1) as f64;
    }
}

impl Net {
    /// `basis` must hold this spline on its domain, at the same degree or one
    /// more.
    pub fn rebased(&self, axis: usize, basis: Basis) -> Result<Self> {
        let rows = along(&self.rows, &self.counts(), axis, |rows, width| {
            let rows = rebase(&self.bases[axis], &basis, rows, width);
            work::proceed().map(|()| rows)
        })?;

        let mut bases = self.bases.clone();
        bases[axis] = basis;
        Ok(Self {
            bases,
            rows: rows.into(),
            width: self.width,
        })
    }

    /// The curve of a surface on which the parameter of `axis` is `t`.
    pub fn fixed(&self, axis: usize, t: f64) -> Self {
        let basis = &self.bases[axis];
        let Ok(rows) = along::<Infallible>(&self.rows, &self.counts(), axis, |rows, width| {
            Ok(sample_curve(basis, rows, width, &[t]))
        });
        Self {
            bases: vec![self.bases[1 - axis].clone()],
            rows: rows.into(),
            width: self.width,
        }
    }

    /// The rows of each level of de Boor's algorithm on a curve, from the
    /// control points that act at `t` down to one point. On a Bézier curve this
    /// is de Casteljau's algorithm.
    pub fn levels(&self, t: f64) -> Vec<Vec<f64>> {
        let width = self.width;
        let basis = &self.bases[0];
        let degree = basis.degree();
        let knots = basis.knots();
        let span = basis.span(t);

        let mut levels = vec![self.rows[(span - degree) * width..(span + 1) * width].to_vec()];
        for count in (1..=degree).rev() {
            let previous = &levels[levels.len() - 1];
            levels.push(buffer::build_rows(count, width, |i, out| {
                let low = knots[span + i + 1 - count];
                let high = knots[span + i + 1];
                let share = (t - low) / (high - low);
                combine(out, &[1.0 - share, share], &previous[i * width..]);
            }));
        }
        levels
    }
}
