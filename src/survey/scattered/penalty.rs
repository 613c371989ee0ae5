//! The penalty on bending and slope, as a 13-point stencil on the control points.

use super::Lattice;
use crate::base::vector::dispatch;
use rayon::prelude::*;

/// Control points that one thread handles at a time.
const RUN: usize = 1 << 15;

/// The weights of ∫ (z_xx² + 2 z_xy² + z_yy²) and of ∫ (z_x² + z_y²).
#[derive(Clone, Copy, Debug)]
pub struct Stiffness {
    pub bending: f64,
    pub tension: f64,
}

/// Those integrals as squared differences of control points, with free edges.
pub struct Penalty {
    pub lattice: Lattice,
    along: [Differences; 2],
    twist: f64,
    /// An upper bound on its eigenvalues.
    pub bound: f64,
}

/// For each place on a line, the weights of the five places around it.
struct Differences {
    /// In the whole penalty along this line.
    own: Vec<[f64; 5]>,
    /// In the sum of squared first differences.
    slope: Vec<[f64; 5]>,
}

impl Differences {
    fn new(count: usize, bending: f64, tension: f64) -> Self {
        let add = |rows: &mut [[f64; 5]], difference: &[f64], weight: f64| {
            let size = difference.len();
            for (start, k) in
                (0..=count - size).flat_map(|start| (0..size * size).map(move |k| (start, k)))
            {
                let (a, b) = (k / size, k % size);
                rows[start + a][2 + b - a] += weight * difference[a] * difference[b];
            }
        };
        let (mut own, mut slope) = (vec![[0.0; 5]; count], vec![[0.0; 5]; count]);
        add(&mut own, &[1.0, -2.0, 1.0], bending);
        add(&mut own, &[-1.0, 1.0], tension);
        add(&mut slope, &[-1.0, 1.0], 1.0);
        Self { own, slope }
    }
}

impl Penalty {
    pub fn new(lattice: Lattice, Stiffness { bending, tension }: Stiffness) -> Self {
        let [hx, hy] = lattice.cell;
        let (xx, twist, yy) = (
            bending * hy / hx.powi(3),
            2.0 * bending / (hx * hy),
            bending * hx / hy.powi(3),
        );
        let (x, y) = (tension * hy / hx, tension * hx / hy);
        let along = [
            Differences::new(lattice.rows(), xx, x),
            Differences::new(lattice.columns(), yy, y),
        ];
        Self {
            lattice,
            along,
            twist,
            bound: 16.0 * (xx + twist + yy) + 4.0 * (x + y),
        }
    }

    /// Writes `finish(penalty times control, control, beside)` for each control point. It runs as
    /// vectors only if `finish` captures by value.
    #[inline(always)]
    pub fn apply(
        &self,
        control: &[f64],
        beside: [&[f64]; 2],
        out: &mut [f64],
        finish: impl Fn(f64, f64, [f64; 2]) -> f64 + Copy + Sync,
    ) {
        let columns = self.lattice.columns();
        let rows = RUN.div_ceil(columns);
        let run = |(index, out): (usize, &mut [f64])| {
            dispatch(
                #[inline(always)]
                || {
                    for (i, out) in (index * rows..).zip(out.chunks_exact_mut(columns)) {
                        self.row(
                            i,
                            control,
                            [&beside[0][i * columns..], &beside[1][i * columns..]],
                            out,
                            finish,
                        );
                    }
                },
            )
        };
        if out.len() <= rows * columns {
            run((0, out))
        } else {
            out.par_chunks_mut(rows * columns).enumerate().for_each(run)
        }
    }

    #[inline(always)]
    fn row(
        &self,
        i: usize,
        control: &[f64],
        [p, q]: [&[f64]; 2],
        out: &mut [f64],
        finish: impl Fn(f64, f64, [f64; 2]) -> f64,
    ) {
        let (n, [x, y]) = (out.len(), &self.along);
        let line = |k: usize| &control[(i + k).saturating_sub(2).min(x.own.len() - 1) * n..][..n];
        let ([a, b, c, d, e], w) = ([line(0), line(1), line(2), line(3), line(4)], x.own[i]);
        let [above, level, below] = [1, 2, 3].map(|k| self.twist * x.slope[i][k]);
        for j in [0, 1, n - 2, n - 1] {
            let across = |k: usize| {
                let at = (j + k).saturating_sub(2).min(n - 1);
                y.own[j][k] * c[at]
                    + y.slope[j][k] * (above * b[at] + level * c[at] + below * d[at])
            };
            let along = w[0] * a[j] + w[1] * b[j] + w[2] * c[j] + w[3] * d[j] + w[4] * e[j];
            out[j] = finish(along + (0..5).map(across).sum::<f64>(), c[j], [p[j], q[j]]);
        }
        // Away from the edges every column has the same weights, so this loop runs as vectors.
        let (v, inner) = (y.own[2], n - 4);
        let (up, centre, down, near) = (
            w[1] + 2.0 * above,
            w[2] + v[2] + 2.0 * level,
            w[3] + 2.0 * below,
            v[1] - level,
        );
        let (a, e, p, q, out) = (
            &a[2..][..inner],
            &e[2..][..inner],
            &p[2..][..inner],
            &q[2..][..inner],
            &mut out[2..][..inner],
        );
        let [b1, b2, b3, d1, d2, d3] = [
            &b[1..][..inner],
            &b[2..][..inner],
            &b[3..][..inner],
            &d[1..][..inner],
            &d[2..][..inner],
            &d[3..][..inner],
        ];
        let [c0, c1, c2, c3, c4] = [
            &c[..inner],
            &c[1..][..inner],
            &c[2..][..inner],
            &c[3..][..inner],
            &c[4..][..inner],
        ];
        for j in 0..inner {
            let along = (w[0] * a[j] + up * b2[j]) + centre * c2[j] + (down * d2[j] + w[4] * e[j]);
            let across = v[0] * (c0[j] + c4[j]) + near * (c1[j] + c3[j]);
            let corners = above * (b1[j] + b3[j]) + below * (d1[j] + d3[j]);
            out[j] = finish(along + (across - corners), c2[j], [p[j], q[j]]);
        }
    }

    pub fn product(&self, control: &[f64], out: &mut [f64]) {
        self.apply(control, [control; 2], out, |product, _, _| product);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::vector::dot;

    #[test]
    fn the_stencil_sums_the_squared_differences() {
        let (rows, columns) = (6, 9);
        let penalty = Penalty::new(
            Lattice {
                cells: [rows - 3, columns - 3],
                cell: [1.0; 2],
            },
            Stiffness {
                bending: 2.0,
                tension: 3.0,
            },
        );
        let z: Vec<f64> = (0..rows * columns)
            .map(|k| ((k * k) as f64).sin())
            .collect();
        let squares = |terms: &[(usize, usize, f64)]| -> f64 {
            let at = |k: usize| {
                terms
                    .iter()
                    .map(|&(i, j, weight)| {
                        Some(
                            weight
                                * z.get(k + i * columns + j)
                                    .filter(|_| k % columns + j < columns)?,
                        )
                    })
                    .sum::<Option<f64>>()
            };
            (0..z.len())
                .filter_map(at)
                .map(|difference| difference * difference)
                .sum()
        };
        let bending = squares(&[(0, 0, 1.0), (1, 0, -2.0), (2, 0, 1.0)])
            + squares(&[(0, 0, 1.0), (0, 1, -2.0), (0, 2, 1.0)])
            + 2.0 * squares(&[(0, 0, 1.0), (0, 1, -1.0), (1, 0, -1.0), (1, 1, 1.0)]);
        let tension = squares(&[(0, 0, 1.0), (1, 0, -1.0)]) + squares(&[(0, 0, 1.0), (0, 1, -1.0)]);
        let mut product = vec![0.0; z.len()];
        penalty.product(&z, &mut product);
        assert!((dot(&z, &product) - 2.0 * bending - 3.0 * tension).abs() < 1e-10);
    }
}
