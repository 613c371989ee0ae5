//! Local detail beyond the lattice, where points that lie close together disagree.
//!
//! Each round halves the spans that hold the largest misses and spreads those misses over the new
//! control points, as multilevel B-splines do (Lee, Wolberg and Shin). The held-out points set how
//! much of a round is kept, and end the rounds when detail no longer predicts them better.

use super::folds::Folds;
use crate::base::{Result, work};
use crate::spline::net::acting;
use crate::spline::{Basis, Net};
use std::collections::HashMap;

const ROUNDS: usize = 4;
/// The share of the spans along each axis that a round halves.
const HALVED: f64 = 0.15;
/// A round must cut the held-out squared error by this share.
const WORTH_A_ROUND: f64 = 0.005;
/// Keeps a control point that barely touches a point from taking a wild value.
const DAMPING: f64 = 0.01;

/// What each fit misses each point by: one fit without each of the first folds, then the whole fit.
pub struct Misses<'a> {
    pub points: &'a [[f64; 3]],
    pub folds: &'a [Folds],
    pub of_fits: Vec<Vec<f64>>,
}

/// A point in a halved span, with its 16 control points (as slots of a round) and their weights.
struct Active {
    index: usize,
    terms: [(usize, f64); 16],
}

impl Misses<'_> {
    /// The fit that left this point out by itself, and its miss.
    fn held_out(&self, index: usize) -> Option<(usize, f64)> {
        self.folds[index]
            .alone(self.of_fits.len() - 1)
            .map(|fit| (fit, self.of_fits[fit][index]))
    }

    /// The basis with its worst spans halved, and for each point whether it lies in one.
    fn halved(&self, basis: &Basis, axis: usize) -> Result<(Basis, Vec<bool>)> {
        let spans: Vec<usize> = self
            .points
            .iter()
            .map(|point| basis.span(point[axis]))
            .collect();
        let mut energy = vec![0.0; basis.count()];
        spans
            .iter()
            .zip(&self.of_fits[self.of_fits.len() - 1])
            .for_each(|(&span, miss)| energy[span] += miss * miss);
        let mut sorted = energy.clone();
        sorted.sort_by(|a, b| b.total_cmp(a));
        let is_worst = |span: usize| {
            energy
                .get(span)
                .is_some_and(|energy| *energy > sorted[(HALVED * sorted.len() as f64) as usize])
        };
        let old = basis.knots();
        let knots: Vec<f64> = (0..old.len())
            .flat_map(|i| {
                [
                    Some(old[i]),
                    is_worst(i).then(|| old[i].midpoint(old[i + 1])),
                ]
            })
            .flatten()
            .collect();
        Ok((
            Basis::new(3, knots)?,
            spans.into_iter().map(is_worst).collect(),
        ))
    }

    /// The control values that one fit's own points ask for.
    fn spread(&self, fit: usize, active: &[Active], slots: usize) -> Vec<f64> {
        let mut sums = vec![(0.0, DAMPING); slots];
        for point in active.iter().filter(|point| {
            fit + 1 == self.of_fits.len() || !self.folds[point.index].is_left_out_of(fit)
        }) {
            let share = self.of_fits[fit][point.index]
                / point
                    .terms
                    .iter()
                    .map(|(_, weight)| weight * weight)
                    .sum::<f64>();
            for (slot, weight) in point.terms {
                sums[slot] = (
                    sums[slot].0 + weight.powi(3) * share,
                    sums[slot].1 + weight * weight,
                );
            }
        }
        sums.into_iter().map(|(sum, weight)| sum / weight).collect()
    }
}

/// Adds detail to `net`, and takes it off the misses.
pub fn add_detail(mut net: Net, misses: &mut Misses<'_>) -> Result<Net> {
    for _ in 0..ROUNDS {
        work::proceed()?;
        let (along_x, along_y) = rayon::join(
            || misses.halved(&net.bases[0], 0),
            || misses.halved(&net.bases[1], 1),
        );
        let ((basis_x, in_x), (basis_y, in_y)) = (along_x?, along_y?);
        let mut slots = HashMap::<usize, usize>::new();
        let mut activate = |index: usize| {
            let terms = acting([&basis_x, &basis_y], &misses.points[index]);
            let term = |k: usize| {
                let ((control, weight), next) = (terms[k], slots.len());
                (*slots.entry(control).or_insert(next), weight)
            };
            Active {
                index,
                terms: std::array::from_fn(term),
            }
        };
        let active: Vec<Active> = (0..in_x.len())
            .filter(|&i| in_x[i] && in_y[i])
            .map(&mut activate)
            .collect();
        let controls: Vec<Vec<f64>> = (0..misses.of_fits.len())
            .map(|fit| misses.spread(fit, &active, slots.len()))
            .collect();
        let value = |point: &Active, fit: usize| {
            point
                .terms
                .iter()
                .map(|(slot, weight)| weight * controls[fit][*slot])
                .sum::<f64>()
        };
        let judged = active.iter().filter_map(|point| {
            misses
                .held_out(point.index)
                .map(|(fit, miss)| (miss, value(point, fit)))
        });
        let (agreement, size) = judged.fold((0.0, 0.0), |(agreement, size), (miss, value)| {
            (agreement + miss * value, size + value * value)
        });
        let kept = (agreement / size).min(1.0);
        let error: f64 = (0..in_x.len())
            .filter_map(|index| misses.held_out(index))
            .map(|(_, miss)| miss * miss)
            .sum();
        if agreement <= 0.0 || kept * (2.0 * agreement - kept * size) <= WORTH_A_ROUND * error {
            break;
        }
        for (fit, misses) in misses.of_fits.iter_mut().enumerate() {
            active
                .iter()
                .for_each(|point| misses[point.index] -= kept * value(point, fit));
        }
        net = net.rebased(0, basis_x)?.rebased(1, basis_y)?;
        let mut rows = net.rows.to_vec();
        slots.iter().for_each(|(&control, &slot)| {
            rows[control] += kept * controls[controls.len() - 1][slot]
        });
        net.rows = rows.into();
    }
    Ok(net)
}
