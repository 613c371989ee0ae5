//! Banded linear systems, solved in time linear in their size.
//!
//! There is no pivoting. Collocation matrices of B-splines are totally positive
//! and normal equations are positive definite; for both, plain elimination is
//! stable (de Boor and Pinkus).

use crate::base::buffer;
use crate::base::vector::{add_scaled, by_width, unrolled};
use std::ops::Range;

/// A pivot this small beside its diagonal entry has lost all its digits to
/// cancellation.
const LOST_PIVOT: f64 = 1e-13;
/// Influence below this share of the largest cannot change a sum of doubles.
const NEGLIGIBLE: f64 = 1e-19;

/// A square matrix whose row `i` holds `width` entries from column `first[i]` on.
/// `first` never falls, so elimination needs no entries outside these.
#[derive(Clone, Debug)]
pub struct Band {
    pub width: usize,
    pub first: Vec<u32>,
    pub entries: Vec<f64>,
}

/// L and U in the place of the matrix, with the reciprocal of each pivot on the
/// diagonal.
#[derive(Clone, Debug)]
pub struct Factors(Band);

/// The part of a long vector that is not negligible.
#[derive(Clone, Debug, Default)]
pub struct Window {
    pub start: usize,
    pub values: Vec<f64>,
}

impl Window {
    #[inline]
    pub fn get(&self, index: usize) -> f64 {
        let offset = index.wrapping_sub(self.start);
        self.values.get(offset).copied().unwrap_or(0.0)
    }
}

fn has_faded(values: &[f64], peak: f64) -> bool {
    values.iter().all(|value| value.abs() <= NEGLIGIBLE * peak)
}

impl Band {
    /// Zeros, with room for `reach` entries on each side of the diagonal.
    pub fn around_diagonal(size: usize, reach: usize) -> Self {
        let width = (2 * reach + 1).min(size);
        let first = (0..size)
            .map(|i| i.saturating_sub(reach).min(size - width) as u32)
            .collect();
        Self {
            width,
            first,
            entries: buffer::zeros(size * width),
        }
    }

    pub fn size(&self) -> usize {
        self.first.len()
    }

    pub fn columns(&self, row: usize) -> Range<usize> {
        let start = self.first[row] as usize;
        start..start + self.width
    }

    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        let offset = column.wrapping_sub(self.first[row] as usize);
        if offset < self.width {
            self.entries[row * self.width + offset]
        } else {
            0.0
        }
    }

    #[inline]
    pub fn entry(&mut self, row: usize, column: usize) -> &mut f64 {
        &mut self.entries[row * self.width + column - self.first[row] as usize]
    }

    /// Fails with the first row that depends on those before it.
    pub fn factor(mut self) -> Result<Factors, usize> {
        let first = &self.first[..];
        let entries = &mut self.entries[..];
        unrolled!(width = self.width, [4], eliminate(first, entries, width))?;
        Ok(Factors(self))
    }
}

#[inline(always)]
fn eliminate(first: &[u32], entries: &mut [f64], width: usize) -> Result<(), usize> {
    for i in 0..first.len() {
        let start = first[i] as usize;
        let diagonal = i.wrapping_sub(start);
        if diagonal >= width {
            return Err(i);
        }

        let (above, rest) = entries.split_at_mut(i * width);
        let row = &mut rest[..width];
        let original = row[diagonal].abs();
        for (offset, k) in (start..i).enumerate() {
            let pivot_row = &above[k * width..][..width][k - first[k] as usize..];
            let factor = row[offset] * pivot_row[0];
            row[offset] = factor;
            for (entry, upper) in row[offset + 1..].iter_mut().zip(&pivot_row[1..]) {
                *entry -= factor * upper;
            }
        }

        if !row[diagonal].is_normal() || row[diagonal].abs() <= LOST_PIVOT * original {
            return Err(i);
        }
        row[diagonal] = 1.0 / row[diagonal];
    }
    Ok(())
}

impl Factors {
    /// Solves in place for right-hand sides of `channels` numbers a row.
    pub fn solve(&self, rows: &mut [f64], channels: usize) {
        by_width!(channels = channels, self.substitute(None, rows, channels));
    }

    /// [`Self::solve`] into new memory, in the same two passes.
    pub fn solved(&self, rows: &[f64], channels: usize) -> Vec<f64> {
        let mut out = buffer::zeros(rows.len());
        by_width!(
            channels = channels,
            self.substitute(Some(rows), &mut out, channels)
        );
        out
    }

    #[inline(always)]
    fn substitute(&self, source: Option<&[f64]>, rows: &mut [f64], channels: usize) {
        let Band {
            width,
            first,
            entries,
        } = &self.0;
        let equations = || first.iter().zip(entries.chunks_exact(*width)).enumerate();

        for (i, (&start, factors)) in equations() {
            let (done, rest) = rows.split_at_mut(i * channels);
            let row = &mut rest[..channels];
            if let Some(source) = source {
                row.copy_from_slice(&source[i * channels..][..channels]);
            }
            for (k, factor) in (start as usize..i).zip(factors) {
                add_scaled(row, -factor, &done[k * channels..]);
            }
        }

        for (i, (&start, factors)) in equations().rev() {
            let (row, done) = rows[i * channels..].split_at_mut(channels);
            let upper = &factors[i - start as usize..];
            for (k, factor) in upper[1..].iter().enumerate().rev() {
                add_scaled(row, -factor, &done[k * channels..]);
            }
            for value in row {
                *value *= upper[0];
            }
        }
    }

    /// Solves the transposed system for a right-hand side that is zero outside
    /// `window`.
    ///
    /// The inverse of a band matrix decays geometrically (Demko), so both sweeps
    /// stop once their values are negligible, and the cost does not grow with
    /// the size of the matrix.
    pub fn solve_transposed(&self, mut window: Window) -> Window {
        let peak = self.sweep_forward(&mut window);
        self.sweep_backward(window, peak)
    }

    /// Solves with Uᵀ, and gives the largest size of any value.
    fn sweep_forward(&self, window: &mut Window) -> f64 {
        let band = &self.0;
        let start = window.start;
        let values = &mut window.values;
        let given_end = start + values.len();

        let mut peak = 0f64;
        for i in start..band.size() {
            if i >= given_end && has_faded(&values[i - start..], peak) {
                break;
            }
            let end = band.columns(i).end;
            values.resize(values.len().max(end - start), 0.0);

            let solved = values[i - start] * band.get(i, i);
            values[i - start] = solved;
            peak = peak.max(solved.abs());
            for j in i + 1..end {
                values[j - start] -= band.get(i, j) * solved;
            }
        }
        peak
    }

    /// Solves with Lᵀ.
    fn sweep_backward(&self, Window { start, mut values }: Window, peak: f64) -> Window {
        let band = &self.0;
        let last = start + values.len() - 1;

        // Reversed, the values grow at the back in this sweep too.
        values.reverse();
        for i in (0..=last).rev() {
            if i < start && has_faded(&values[last - i..], peak) {
                break;
            }
            let begin = band.columns(i).start;
            values.resize(values.len().max(last - begin + 1), 0.0);

            let solved = values[last - i];
            for j in begin..i {
                values[last - j] -= band.get(i, j) * solved;
            }
        }
        values.reverse();

        Window {
            start: last + 1 - values.len(),
            values,
        }
    }

    /// The entries of the inverse within `reach` of the diagonal, for a
    /// symmetric matrix made by [`Band::around_diagonal`] with that reach
    /// (Takahashi's recurrence).
    pub fn inverse_band(&self, reach: usize) -> Band {
        let band = &self.0;
        let mut inverse = Band::around_diagonal(band.size(), reach);

        for i in (0..band.size()).rev() {
            let end = (i + reach + 1).min(band.size());
            for j in (i..end).rev() {
                let later: f64 = (i + 1..end)
                    .map(|k| band.get(i, k) * inverse.get(k, j))
                    .sum();
                let value = band.get(i, i) * (f64::from(i == j) - later);
                *inverse.entry(i, j) = value;
                *inverse.entry(j, i) = value;
            }
        }
        inverse
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use nalgebra::DMatrix;

    /// The factors of a matrix of five diagonals, and its dense inverse.
    fn example(size: usize, entry: impl Fn(usize, usize) -> f64) -> (Factors, DMatrix<f64>) {
        let dense = DMatrix::from_fn(size, size, |i, j| {
            if i.abs_diff(j) <= 2 { entry(i, j) } else { 0.0 }
        });
        let mut band = Band::around_diagonal(size, 2);
        for i in 0..size {
            for j in band.columns(i) {
                *band.entry(i, j) = dense[(i, j)];
            }
        }
        (band.factor().unwrap(), dense.try_inverse().unwrap())
    }

    #[test]
    fn a_local_transposed_solve_is_a_row_of_the_dense_inverse() {
        let (factors, inverse) = example(200, |i, j| {
            if i == j {
                6.0
            } else {
                ((i * 3 + j) as f64).sin()
            }
        });
        let row = factors.solve_transposed(Window {
            start: 100,
            values: vec![1.0],
        });

        let length = row.values.len();
        assert!(length < 150, "the window holds {length} values");
        for j in 0..200 {
            let error = (row.get(j) - inverse[(100, j)]).abs();
            assert!(error < 1e-15, "column {j} is off by {error}");
        }
    }

    #[test]
    fn the_inverse_band_matches_the_dense_inverse() {
        let (factors, inverse) =
            example(9, |i, j| if i == j { 5.0 } else { ((i + j) as f64).cos() });
        let band = factors.inverse_band(2);
        for (i, j) in (0..7).flat_map(|i| [(i, i), (i, i + 1), (i + 2, i)]) {
            let error = (band.get(i, j) - inverse[(i, j)]).abs();
            assert!(error < 1e-14, "entry ({i}, {j}) is off by {error}");
        }
    }
}
