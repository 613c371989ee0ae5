//! The control points of a uniform bicubic spline, and the passage between two resolutions.

use crate::base::vector::{add_scaled, dispatch};

/// Halving the cells of a cubic B-spline splits each function into five, with these weights.
const SUBDIVISION: [f64; 5] = [0.125, 0.5, 0.75, 0.5, 0.125];

/// Cells that start at the origin. Control points go row by row, a row for each step along x.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    pub cells: [usize; 2],
    pub cell: [f64; 2],
}

impl Lattice {
    pub fn rows(&self) -> usize {
        self.cells[0] + 3
    }

    pub fn columns(&self) -> usize {
        self.cells[1] + 3
    }

    pub fn size(&self) -> usize {
        self.rows() * self.columns()
    }

    /// With cells twice as large; it may overhang.
    pub fn coarser(&self) -> Self {
        Self {
            cells: self.cells.map(|cells| cells.div_ceil(2)),
            cell: self.cell.map(|cell| 2.0 * cell),
        }
    }

    /// The first of the 4 × 4 control points that act at a place, and the place within its cell.
    #[inline]
    pub fn locate(&self, place: [f64; 2]) -> (usize, [f64; 2]) {
        let along = [place[0] / self.cell[0], place[1] / self.cell[1]];
        let index = [0, 1].map(|axis| (along[axis] as usize).min(self.cells[axis] - 1));
        (
            index[0] * self.columns() + index[1],
            [along[0] - index[0] as f64, along[1] - index[1] as f64],
        )
    }

    /// Adds to `fine` the spline that `coarse` holds on [`Self::coarser`].
    pub fn prolong(&self, coarse: &[f64], fine: &mut [f64]) {
        let (columns, coarse_columns) = (self.columns(), self.coarser().columns());
        let mut line = vec![0.0; coarse_columns];
        dispatch(
            #[inline(always)]
            || {
                for (i, fine) in fine.chunks_exact_mut(columns).enumerate() {
                    line.fill(0.0);
                    parents(i).for_each(|(row, weight)| {
                        add_scaled(&mut line, weight, &coarse[row * coarse_columns..])
                    });
                    let (pairs, last) = fine.as_chunks_mut::<2>();
                    for (pair, near) in pairs.iter_mut().zip(line.windows(3)) {
                        pair[0] += 0.5 * (near[0] + near[1]);
                        pair[1] += 0.125 * (near[0] + near[2]) + 0.75 * near[1];
                    }
                    last.iter_mut().for_each(|last| {
                        *last += 0.5 * (line[columns / 2] + line[columns / 2 + 1])
                    });
                }
            },
        );
    }

    /// The transpose of [`Self::prolong`], written over `coarse`.
    pub fn restrict(&self, fine: &[f64], coarse: &mut [f64]) {
        let (columns, coarse_columns) = (self.columns(), self.coarser().columns());
        // Padded, so that every coarse point has five children.
        let mut line = vec![0.0; 2 * coarse_columns + 4];
        dispatch(
            #[inline(always)]
            || {
                for (row, coarse) in coarse.chunks_exact_mut(coarse_columns).enumerate() {
                    line.fill(0.0);
                    for (k, weight) in SUBDIVISION.into_iter().enumerate() {
                        if let Some(i) = (2 * row + k).checked_sub(3).filter(|&i| i < self.rows()) {
                            add_scaled(&mut line[3..3 + columns], weight, &fine[i * columns..]);
                        }
                    }
                    for (out, near) in coarse.iter_mut().zip(line.as_chunks::<2>().0.windows(3)) {
                        *out = 0.125 * (near[0][0] + near[2][0])
                            + 0.5 * (near[0][1] + near[1][1])
                            + 0.75 * near[1][0];
                    }
                }
            },
        );
    }
}

/// The coarse rows that fine row `i` is made of.
#[inline(always)]
fn parents(i: usize) -> impl Iterator<Item = (usize, f64)> {
    SUBDIVISION
        .iter()
        .skip(1 - i % 2)
        .step_by(2)
        .enumerate()
        .map(move |(k, &weight)| (i / 2 + k, weight))
}

/// The four uniform cubic B-splines at `t` in their cell.
#[inline(always)]
pub fn cubic(t: f64) -> [f64; 4] {
    const SIXTH: f64 = 1.0 / 6.0;
    let s = 1.0 - t;
    [
        s * s * s * SIXTH,
        2.0 / 3.0 + t * t * (0.5 * t - 1.0),
        2.0 / 3.0 + s * s * (0.5 * s - 1.0),
        t * t * t * SIXTH,
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::vector::dot;

    #[test]
    fn restriction_is_the_transpose_of_prolongation() {
        for cells in [[4, 6], [5, 3], [1, 8]] {
            let fine = Lattice {
                cells,
                cell: [1.0; 2],
            };
            let wave = |count: usize, rate: f64| {
                (0..count)
                    .map(|i| (i as f64 * rate).sin())
                    .collect::<Vec<_>>()
            };
            let (a, b) = (wave(fine.coarser().size(), 0.7), wave(fine.size(), 1.3));
            let (mut up, mut down) = (vec![0.0; b.len()], vec![0.0; a.len()]);
            fine.prolong(&a, &mut up);
            fine.restrict(&b, &mut down);
            assert!((dot(&up, &b) - dot(&a, &down)).abs() < 1e-12);
        }
    }
}
