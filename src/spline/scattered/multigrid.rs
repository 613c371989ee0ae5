//! The penalty as a stencil, and a multigrid cycle that roughly inverts it together with the data.
//!
//! In the cycle each point's weight is lumped onto the diagonal, so a level needs no matrix: only a
//! stencil and one number for each control point.

use super::Lattice;
use crate::base::buffer;
use crate::base::vector::dispatch;
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// A level with no more control points than this is solved outright.
const DIRECT: usize = 100;
/// The reciprocal roots of a Chebyshev polynomial, which damps the upper nine tenths of the spectrum.
const RELAXATION: [f64; 2] = [1.15, 4.0];

/// The weights of ∫ (z_xx² + 2 z_xy² + z_yy²) and of ∫ (z_x² + z_y²).
#[derive(Clone, Copy, Debug)]
pub struct Stiffness {
    pub bending: f64,
    pub tension: f64,
}

/// Those integrals as squared differences of control points, with free edges.
pub struct Penalty {
    lattice: Lattice,
    /// For each row, the weights of the five rows around it.
    along_x: Vec<[f64; 5]>,
    /// For each row, the weights of the three rows whose differences along y count.
    mixed: Vec<[f64; 3]>,
    bending_y: f64,
    /// An upper bound on its eigenvalues.
    bound: f64,
}

impl Penalty {
    pub fn new(lattice: Lattice, Stiffness { bending, tension }: Stiffness) -> Self {
        let ([hx, hy], rows) = (lattice.cell, lattice.rows());
        let (xx, xy, yy) = (bending * hy / hx.powi(3), 2.0 * bending / (hx * hy), bending * hx / hy.powi(3));
        let (x, y) = (tension * hy / hx, tension * hx / hy);
        let (mut along_x, mut mixed) = (vec![[0.0; 5]; rows], vec![[0.0, y, 0.0]; rows]);
        for (difference, own, crossed) in [(&[1.0, -2.0, 1.0][..], xx, 0.0), (&[-1.0, 1.0][..], x, xy)] {
            for start in 0..=rows - difference.len() {
                for (a, b) in (0..difference.len()).flat_map(|a| (0..difference.len()).map(move |b| (a, b))) {
                    along_x[start + a][2 + b - a] += own * difference[a] * difference[b];
                    if crossed > 0.0 {
                        mixed[start + a][1 + b - a] += crossed * difference[a] * difference[b];
                    }
                }
            }
        }
        Self { lattice, along_x, mixed, bending_y: yy, bound: 16.0 * (xx + xy + yy) + 4.0 * (x + y) }
    }

    /// Calls `use_row(first index, row of the penalty times control)` for each row.
    #[inline(always)]
    pub fn apply(&self, control: &[f64], mut use_row: impl FnMut(usize, &[f64])) {
        let (rows, n) = (self.lattice.rows(), self.lattice.columns());
        let (mut out, mut blend, mut bends) = (vec![0.0; n], vec![0.0; n + 2], vec![0.0; n + 2]);
        let out = &mut out[..n];
        for i in 0..rows {
            let row = |k: usize| &control[(i + k).saturating_sub(2).min(rows - 1) * n..][..n];
            let ([a, b, c, d, e], w, m) =
                ([row(0), row(1), row(2), row(3), row(4)], self.along_x[i], self.mixed[i]);
            let inner = &mut blend[1..=n];
            for j in 0..n {
                out[j] = w[0] * a[j] + w[1] * b[j] + w[2] * c[j] + w[3] * d[j] + w[4] * e[j];
                inner[j] = m[0] * b[j] + m[1] * c[j] + m[2] * d[j];
            }
            (blend[0], blend[n + 1]) = (blend[1], blend[n]);
            for (bend, near) in bends[2..n].iter_mut().zip(c.windows(3)) {
                *bend = self.bending_y * (near[0] + near[2] - 2.0 * near[1]);
            }
            for ((out, blend), bends) in out.iter_mut().zip(blend.windows(3)).zip(bends.windows(3)) {
                *out += (bends[0] + bends[2] - 2.0 * bends[1]) - (blend[0] + blend[2] - 2.0 * blend[1]);
            }
            use_row(i * n, out);
        }
    }
}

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

impl Level {
    /// Writes `update(residual, guess, diagonal bound)` for each control point.
    fn sweep(
        penalty: &Penalty,
        weights: &[f64],
        right: &[f64],
        guess: &[f64],
        out: &mut [f64],
        update: impl Fn(f64, f64, f64) -> f64,
    ) {
        dispatch(
            #[inline(always)]
            || {
                penalty.apply(
                    guess,
                    #[inline(always)]
                    |first, product| {
                        let n = product.len();
                        let (weights, right, guess, out) = (
                            &weights[first..][..n],
                            &right[first..][..n],
                            &guess[first..][..n],
                            &mut out[first..][..n],
                        );
                        for j in 0..n {
                            out[j] = update(
                                right[j] - product[j] - weights[j] * guess[j],
                                guess[j],
                                weights[j] + penalty.bound,
                            );
                        }
                    },
                );
            },
        );
    }
}

impl Multigrid {
    /// `weights` is the data's weight on each control point.
    pub fn new(lattice: Lattice, stiffness: Stiffness, weights: Vec<f64>) -> Self {
        let (size, penalty) = (lattice.size(), Penalty::new(lattice, stiffness));
        let below = if size > DIRECT {
            let room = || buffer::zeros(lattice.coarser().size());
            let mut coarse_weights = room();
            lattice.restrict(&weights, &mut coarse_weights);
            Below::Coarser(Box::new(Self::new(lattice.coarser(), stiffness, coarse_weights)), room(), room())
        } else {
            let mut matrix = DMatrix::from_diagonal(
                &DVector::from_column_slice(&weights).add_scalar(1e-12 * penalty.bound),
            );
            for (j, unit) in DMatrix::<f64>::identity(size, size).as_slice().chunks(size).enumerate() {
                penalty.apply(unit, |first, row| {
                    row.iter().enumerate().for_each(|(i, value)| matrix[(first + i, j)] += value)
                });
            }
            Below::Direct(matrix.cholesky())
        };
        Self { level: Level { penalty, weights, scratch: buffer::zeros(size) }, below }
    }

    pub fn penalty(&self) -> &Penalty {
        &self.level.penalty
    }

    /// One symmetric V-cycle, which makes it a preconditioner for conjugate gradients.
    pub fn cycle(&mut self, right: &[f64], out: &mut [f64]) {
        let Level { penalty, weights, scratch } = &mut self.level;
        let (coarser, coarse_right, coarse_out) = match &mut self.below {
            Below::Direct(Some(factors)) => {
                return out.copy_from_slice(factors.solve(&DVector::from_column_slice(right)).as_slice());
            }
            Below::Direct(None) => return out.copy_from_slice(right),
            Below::Coarser(coarser, right, out) => (coarser, right, out),
        };
        let relaxed = |step: usize| {
            move |residual: f64, guess: f64, bound: f64| guess + RELAXATION[step] * residual / bound
        };
        for ((first, right), weight) in scratch.iter_mut().zip(right).zip(weights.iter()) {
            *first = relaxed(0)(*right, 0.0, weight + penalty.bound);
        }
        Level::sweep(penalty, weights, right, scratch, out, relaxed(1));
        Level::sweep(penalty, weights, right, out, scratch, |residual, _, _| residual);
        penalty.lattice.restrict(scratch, coarse_right);
        coarser.cycle(coarse_right, coarse_out);
        penalty.lattice.prolong(coarse_out, out);
        Level::sweep(penalty, weights, right, out, scratch, relaxed(1));
        Level::sweep(penalty, weights, right, scratch, out, relaxed(0));
    }
}
