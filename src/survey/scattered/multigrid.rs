//! A multigrid cycle that roughly inverts the penalty together with the data.
//!
//! In the cycle each point's weight is lumped onto the diagonal, so a level needs no matrix: only a
//! stencil and one number for each control point.

use super::Lattice;
use super::penalty::{Penalty, Stiffness};
use crate::base::buffer;
use crate::base::vector::dispatch;
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// A level with no more control points than this is solved outright.
const DIRECT: usize = 100;
/// Damped Jacobi is stable below 2. One sweep each way is the quickest overall, since the lumping
/// and not the smoothing limits the gain of a cycle.
const RELAXATION: f64 = 1.6;

struct Level {
    penalty: Penalty,
    weights: Vec<f64>,
    scratch: Vec<f64>,
}

pub struct Multigrid {
    level: Level,
    below: Below,
}

enum Below {
    /// With its right-hand side and its solution.
    Coarser(Box<Multigrid>, Vec<f64>, Vec<f64>),
    Direct(Option<Cholesky<f64, Dyn>>),
}

impl Multigrid {
    /// `weights` is the data's weight on each control point.
    pub fn new(lattice: Lattice, stiffness: Stiffness, weights: Vec<f64>) -> Self {
        let (size, penalty) = (lattice.size(), Penalty::new(lattice, stiffness));
        let below = if size > DIRECT {
            let room = || buffer::zeros(lattice.coarser().size());
            let mut coarse_weights = room();
            lattice.restrict(&weights, &mut coarse_weights);
            Below::Coarser(
                Box::new(Self::new(lattice.coarser(), stiffness, coarse_weights)),
                room(),
                room(),
            )
        } else {
            let mut matrix = DMatrix::zeros(size, size);
            for (column, unit) in matrix
                .as_mut_slice()
                .chunks_mut(size)
                .zip(DMatrix::<f64>::identity(size, size).as_slice().chunks(size))
            {
                penalty.apply(unit, [&weights; 2], column, |product, unit, [weight, _]| {
                    product + unit * (weight + 1e-12 * penalty.bound)
                });
            }
            Below::Direct(matrix.cholesky())
        };
        Self {
            level: Level {
                penalty,
                weights,
                scratch: buffer::zeros(size),
            },
            below,
        }
    }

    pub fn penalty(&self) -> &Penalty {
        &self.level.penalty
    }

    /// One symmetric V-cycle, which makes it a preconditioner for conjugate gradients.
    pub fn cycle(&mut self, right: &[f64], out: &mut [f64]) {
        let Level {
            penalty,
            weights,
            scratch,
        } = &mut self.level;
        let (coarser, coarse_right, coarse_out) = match &mut self.below {
            Below::Direct(Some(factors)) => {
                return out
                    .copy_from_slice(factors.solve(&DVector::from_column_slice(right)).as_slice());
            }
            Below::Direct(None) => return out.copy_from_slice(right),
            Below::Coarser(coarser, right, out) => (coarser, right, out),
        };
        let (bound, n) = (penalty.bound, right.len());
        dispatch(
            #[inline(always)]
            || {
                let (guess, weights, bound) = (&mut scratch[..n], &weights[..n], bound);
                for i in 0..n {
                    guess[i] = RELAXATION * right[i] / (weights[i] + bound);
                }
            },
        );
        let residual =
            |product: f64, guess: f64, [right, weight]: [f64; 2]| right - product - weight * guess;
        penalty.apply(scratch, [right, weights], out, residual);
        penalty.lattice.restrict(out, coarse_right);
        coarser.cycle(coarse_right, coarse_out);
        penalty.lattice.prolong(coarse_out, scratch);
        penalty.apply(
            scratch,
            [right, weights],
            out,
            move |product, guess, beside| {
                guess + RELAXATION * residual(product, guess, beside) / (beside[1] + bound)
            },
        );
    }
}
