//! What is believed of the control points, as equations that they nearly meet.

use super::series::{BandedBasis, MOST_ORDER};
use super::triangle::Rows;
use crate::base::Shared;

#[derive(Clone, Debug)]
pub enum Prior {
    /// Nothing, as in plain least squares.
    Flat,
    /// Small second differences, at this strength.
    Bending(f64),
    Process(Process),
}

/// A straight line, plus a Matérn process of the smoothness `order` − ½.
#[derive(Clone, Debug)]
pub struct Process {
    /// Where each control point lies on the process's own axis, which runs from 0 to 1.
    pub sites: Shared,
    pub order: usize,
    /// The inverse of its length on that axis.
    pub rate: f64,
    /// Its deviation over that of the noise.
    pub signal: f64,
}

/// A weighted sum of neighbouring control points, and where it lies.
#[derive(Clone, Copy)]
struct Stencil {
    site: f64,
    weights: [f64; MOST_ORDER + 1],
}

impl Prior {
    /// The equations, and the factor of their weights.
    pub(super) fn rows(&self, frame: &BandedBasis) -> (Rows, f64) {
        match self {
            Self::Flat => (Rows::new(frame.width), 0.0),
            Self::Bending(strength) => (bending(frame), *strength),
            Self::Process(process) => (process.rows(frame), process.signal.powi(-2)),
        }
    }
}

/// Each control point's parameter, as a share of the domain.
pub fn shares(frame: &BandedBasis) -> Vec<f64> {
    let [start, end] = frame.basis.domain();
    (0..frame.unknowns.count)
        .map(|index| (frame.basis.greville(index) - start) / (end - start))
        .collect()
}

/// The site of a control point, which may lie in the next period.
fn site(sites: &[f64], index: usize) -> f64 {
    sites[index % sites.len()] + (index / sites.len()) as f64
}

/// The same penalty as that of `spline::least_squares`.
fn bending(frame: &BandedBasis) -> Rows {
    let (sites, unknowns) = (shares(frame), frame.unknowns);
    let mut rows = Rows::new(frame.width);
    for first in 0..unknowns.count - if unknowns.closed { 0 } else { 2 } {
        let [before, after] = [0, 1].map(|k| site(&sites, first + k + 1) - site(&sites, first + k));
        let stencil = [1.0 / before, -1.0 / before - 1.0 / after, 1.0 / after];
        let terms = (0..3).map(|k| (unknowns.of(first + k), stencil[k]));
        rows.push(1.0 / before.midpoint(after), terms, [0.0; 3]);
    }
    rows.sorted()
}

impl Process {
    /// The prior's equations, for a signal of 1. The process solves (d/ds + rate)^order f = white
    /// noise, so `order` decaying differences of its values are independent.
    pub(super) fn rows(&self, frame: &BandedBasis) -> Rows {
        let (unknowns, order) = (frame.unknowns, self.order);
        let line = shares(frame);
        let mut rows = Rows::new(frame.width);
        let mut push = |first: usize, weight: f64, weights: &[f64]| {
            // The equations hold for what the line leaves. A closed curve has no slope.
            let terms = (first..).zip(weights.iter().copied());
            let level: f64 = weights.iter().sum();
            let slope: f64 = terms
                .clone()
                .filter(|_| !unknowns.closed)
                .map(|(k, weight)| weight * (line[k] - 0.5))
                .sum();
            rows.push(
                weight,
                terms.map(|(k, weight)| (unknowns.of(k), weight)),
                [-level, -slope, 0.0],
            );
        };

        let count = unknowns.count + if unknowns.closed { order } else { 0 };
        let value = |index: usize| Stencil {
            site: self.rate * site(&self.sites, index),
            weights: std::array::from_fn(|k| f64::from(u8::from(k == 0))),
        };
        let mut stencils: Vec<Stencil> = (0..count).map(value).collect();
        let mut start = Vec::new();
        let variance = covariance(order - 1, order - 1);

        for level in 1..=order {
            start.push(stencils[0].weights);
            for index in 0..count - level {
                let (before, after) = (stencils[index], stencils[index + 1]);
                let step = after.site - before.site;
                let growth = -libm::expm1(-step);
                let later = |k: usize| k.checked_sub(1).map_or(0.0, |k| after.weights[k]);
                stencils[index] = Stencil {
                    site: before.site + step * level as f64 / (level + 1) as f64,
                    weights: std::array::from_fn(|k| {
                        (later(k) - (1.0 - growth) * before.weights[k]) / growth
                    }),
                };

                // Over a long step the values are independent, and keep their variance.
                if level == order {
                    push(
                        index,
                        variance * step / (1.0 + variance * step),
                        &stencils[index].weights[..=order],
                    );
                }
            }
        }

        if !unknowns.closed {
            for (weight, weights) in whitened(start) {
                push(0, variance * weight, &weights[..order]);
            }
        }
        rows.sorted()
    }
}

/// The covariance of the stationary states that lie `a` and `b` integrations above the first, at
/// the rate 1.
fn covariance(a: usize, b: usize) -> f64 {
    let ways: f64 = (1..=a).map(|k| (b + k) as f64 / k as f64).product();
    ways / 2.0_f64.powi((a + b + 1) as i32)
}

/// Independent combinations of the first value and its differences, with their precisions.
fn whitened(mut states: Vec<[f64; MOST_ORDER + 1]>) -> Vec<(f64, [f64; MOST_ORDER + 1])> {
    let order = states.len();
    let row = |i: usize| {
        (0..order)
            .map(|j| covariance(order - 1 - i, order - 1 - j))
            .collect()
    };
    let mut matrix: Vec<Vec<f64>> = (0..order).map(row).collect();

    for (pivot, later) in
        (0..order).flat_map(|pivot| (pivot + 1..order).map(move |later| (pivot, later)))
    {
        let factor = matrix[later][pivot] / matrix[pivot][pivot];
        matrix[later] = (0..order)
            .map(|j| matrix[later][j] - factor * matrix[pivot][j])
            .collect();
        states[later] = std::array::from_fn(|k| states[later][k] - factor * states[pivot][k]);
    }
    (0..order)
        .map(|i| (1.0 / matrix[i][i], states[i]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spline::{Basis, knots};

    #[test]
    fn the_process_has_the_matern_covariance() {
        let frame = BandedBasis::new(Basis::new(1, knots::uniform(2001, 1)).unwrap(), false, 0.0);
        let process = Process {
            sites: shares(&frame).into(),
            order: 3,
            rate: 10.0,
            signal: 1.0,
        };

        // Two heavy equations hold the line at zero.
        let mut triangle = frame.triangle().with(&process.rows(&frame), 1.0);
        triangle.add(2000, 1e20, &vec![0.0; frame.width], [1.0, 0.0, 0.0]);
        triangle.add(2000, 1e20, &vec![0.0; frame.width], [0.0, 1.0, 0.0]);

        for from in [0, 1000] {
            let unit: Vec<f64> = (0..2001)
                .map(|index| f64::from(u8::from(index == from)))
                .collect();
            let covariances = triangle.covariance_times(&unit);
            for lag in [0, 200, 600] {
                let r = lag as f64 / 200.0;
                let matern = (1.0 + r + r * r / 3.0) * (-r).exp();
                assert!(
                    (covariances[from + lag] - matern).abs() < 0.02,
                    "{from}, {lag}"
                );
            }
        }
    }
}
