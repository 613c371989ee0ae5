//! Banded least squares by Givens rotations without square roots (Gentleman, 1973).
//!
//! Normal equations would square a condition that third differences already make poor.

/// The columns beside the band: a line's level and slope, and then the right-hand side.
pub const BORDER: usize = 3;
const SIDE: usize = BORDER - 1;

/// Weighted equations, each with `width` coefficients from its first unknown on and then its
/// border. They must be in the order of their first unknowns.
#[derive(Clone)]
pub struct Rows {
    width: usize,
    firsts: Vec<usize>,
    /// For each row, its weight, its coefficients and its border.
    entries: Vec<f64>,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self {
            width,
            firsts: Vec::new(),
            entries: Vec::new(),
        }
    }

    /// `terms` are unknowns with their coefficients, which lie within the width of each other.
    pub fn push(
        &mut self,
        weight: f64,
        terms: impl Iterator<Item = (usize, f64)> + Clone,
        border: [f64; BORDER],
    ) {
        let first = terms.clone().map(|(unknown, _)| unknown).min().unwrap_or(0);
        let start = self.entries.len() + 1;
        self.firsts.push(first);
        self.entries.push(weight);
        self.entries.resize(start + self.width, 0.0);
        for (unknown, coefficient) in terms {
            self.entries[start + unknown - first] += coefficient;
        }
        self.entries.extend(border);
    }

    pub fn append(&mut self, mut later: Self) {
        self.firsts.append(&mut later.firsts);
        self.entries.append(&mut later.entries);
    }

    pub fn len(&self) -> usize {
        self.firsts.len()
    }

    fn row(&self, index: usize) -> &[f64] {
        let stride = 1 + self.width + BORDER;
        &self.entries[index * stride..][..stride]
    }

    pub fn sorted(self) -> Self {
        if self.firsts.is_sorted() {
            return self;
        }
        let mut order: Vec<usize> = (0..self.len()).collect();
        order.sort_by_key(|&index| self.firsts[index]);
        Self {
            firsts: order.iter().map(|&index| self.firsts[index]).collect(),
            entries: order
                .iter()
                .flat_map(|&index| self.row(index))
                .copied()
                .collect(),
            width: self.width,
        }
    }
}

/// The factor Uᵀ D U of the normal matrix, with the right-hand side as its last column.
#[derive(Clone)]
pub struct Triangle {
    count: usize,
    width: usize,
    /// For each unknown: its pivot, its row of U after the diagonal, and that row's border.
    rows: Vec<f64>,
    /// The same for the border's own unknowns. The last pivot is the sum of squared residuals.
    corner: [[f64; BORDER]; BORDER],
    /// Room for the equation that is being added.
    scratch: Vec<f64>,
}

/// Takes `lead` out of an equation by the `row` of its unknown, which starts with the pivot,
/// and leaves the equation's `weight` for what remains.
#[inline(always)]
fn rotation(pivot: &mut f64, lead: f64, weight: &mut f64) -> (f64, f64) {
    let grown = *pivot + *weight * lead * lead;
    if grown < f64::MIN_POSITIVE {
        return (1.0, 0.0);
    }
    let inverse = 1.0 / grown;
    let (cosine, sine) = (*pivot * inverse, *weight * lead * inverse);
    *weight *= cosine;
    *pivot = grown;
    (cosine, sine)
}

impl Triangle {
    pub fn new(count: usize, width: usize) -> Self {
        Self {
            count,
            width,
            rows: vec![0.0; (count + width) * (width + BORDER)],
            corner: [[0.0; BORDER]; BORDER],
            scratch: vec![0.0; width],
        }
    }

    fn row(&self, unknown: usize) -> &[f64] {
        let stride = self.width + BORDER;
        &self.rows[unknown * stride..][..stride]
    }

    /// Adds an equation whose first unknown is not before that of any earlier one.
    #[inline]
    pub fn add(&mut self, first: usize, weight: f64, coefficients: &[f64], border: [f64; BORDER]) {
        // A known width lets the loops unroll.
        match *coefficients {
            [a, b, c, d] => self.rotate_in(first, weight, &mut [a, b, c, d], border),
            [a, b, c, d, e] => self.rotate_in(first, weight, &mut [a, b, c, d, e], border),
            _ => {
                let mut own = std::mem::take(&mut self.scratch);
                own.copy_from_slice(coefficients);
                self.rotate_in(first, weight, &mut own, border);
                self.scratch = own;
            }
        }
    }

    #[inline(always)]
    fn rotate_in(
        &mut self,
        first: usize,
        mut weight: f64,
        own: &mut [f64],
        mut border: [f64; BORDER],
    ) {
        let width = own.len();
        let stride = width + BORDER;
        let rows = &mut self.rows[first * stride..][..width * stride];

        for step in 0..width {
            let (row, lead) = (&mut rows[step * stride..][..stride], own[step]);
            let (cosine, sine) = rotation(&mut row[0], lead, &mut weight);
            let (band, edge) = row.split_at_mut(width);
            let pairs = band[1..].iter_mut().zip(&mut own[step + 1..]);
            for (kept, own) in pairs.chain(edge.iter_mut().zip(&mut border)) {
                (*kept, *own) = (cosine * *kept + sine * *own, *own - lead * *kept);
            }
        }

        for step in 0..BORDER {
            let (row, lead) = (&mut self.corner[step], border[step]);
            let (cosine, sine) = rotation(&mut row[step], lead, &mut weight);
            for (kept, own) in row.iter_mut().zip(&mut border).skip(step + 1) {
                (*kept, *own) = (cosine * *kept + sine * *own, *own - lead * *kept);
            }
        }
    }

    /// Adds `rows`, with their weights multiplied by `factor`.
    pub fn add_all(&mut self, rows: &Rows, factor: f64) {
        (0..rows.len()).for_each(|index| self.add_row(rows, index, factor));
    }

    #[inline]
    fn add_row(&mut self, rows: &Rows, index: usize, factor: f64) {
        let (row, width) = (rows.row(index), rows.width);
        let border = std::array::from_fn(|k| row[1 + width + k]);
        self.add(rows.firsts[index], factor * row[0], &row[1..=width], border);
    }

    /// That of its own equations and of `rows`, whose weights are multiplied by `factor`.
    pub fn with(&self, rows: &Rows, factor: f64) -> Self {
        let mut both = Self::new(self.count, self.width);
        both.corner = self.corner;

        let mut own = vec![1.0; self.width];
        let mut next = 0;
        for unknown in 0..self.count {
            let row = self.row(unknown);
            own[1..].copy_from_slice(&row[1..self.width]);
            both.add(
                unknown,
                row[0],
                &own,
                std::array::from_fn(|k| row[self.width + k]),
            );

            while rows.firsts.get(next) == Some(&unknown) {
                both.add_row(rows, next, factor);
                next += 1;
            }
        }
        both
    }

    pub fn squared_residuals(&self) -> f64 {
        self.corner[SIDE][SIDE]
    }

    /// What these unknowns add to the squared residuals of equations that have no border.
    pub fn misfit(&self, unknowns: &[f64]) -> f64 {
        let of_row = |unknown: usize| {
            let row = self.row(unknown);
            let later = row[1..self.width].iter().zip(&unknowns[unknown + 1..]);
            let sum = unknowns[unknown] + later.map(|(a, b)| a * b).sum::<f64>();
            row[0] * (sum - row[self.width + SIDE]).powi(2)
        };
        (0..self.count).map(of_row).sum()
    }

    /// Those of the band's unknowns.
    pub fn pivots(&self) -> impl Iterator<Item = f64> + '_ {
        (0..self.count).map(|unknown| self.row(unknown)[0])
    }

    /// Those of the border's unknowns that appear in any equation.
    fn border_pivots(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (0..SIDE)
            .map(|k| (k, self.corner[k][k]))
            .filter(|&(_, pivot)| pivot > 0.0)
    }

    pub fn log_determinant_of_band(&self) -> f64 {
        // A logarithm for each pivot would take as long as the rotations.
        let (mut sum, mut product) = (0.0, 1.0_f64);
        for pivot in self.pivots() {
            product *= pivot;
            if !(1e-100..1e100).contains(&product) {
                (sum, product) = (sum + libm::log(product), 1.0);
            }
        }
        sum + libm::log(product)
    }

    pub fn log_determinant(&self) -> f64 {
        let of_border: f64 = self
            .border_pivots()
            .map(|(_, pivot)| libm::log(pivot))
            .sum();
        self.log_determinant_of_band() + of_border
    }

    /// The band's part of x in U x = `right`, which has an entry for every unknown.
    fn substituted(&self, mut right: Vec<f64>) -> Vec<f64> {
        let slope = right[self.count + 1];
        let level = right[self.count] - self.corner[0][1] * slope;
        right.truncate(self.count);
        right.resize(self.count + self.width, 0.0);

        for unknown in (0..self.count).rev() {
            let row = self.row(unknown);
            let later = row[1..self.width].iter().zip(&right[unknown + 1..]);
            let known: f64 = later.map(|(coefficient, value)| coefficient * value).sum();
            right[unknown] -= known + row[self.width] * level + row[self.width + 1] * slope;
        }
        right.truncate(self.count);
        right
    }

    /// The band's unknowns at the least squares.
    pub fn solution(&self) -> Vec<f64> {
        let of_band = (0..self.count).map(|unknown| self.row(unknown)[self.width + SIDE]);
        self.substituted(
            of_band
                .chain((0..SIDE).map(|k| self.corner[k][SIDE]))
                .collect(),
        )
    }

    /// Divides by a function of each pivot. An unknown that appears nowhere gets 0.
    fn over_pivots(&self, values: &mut [f64], divisor: impl Fn(f64) -> f64) {
        let pivots = self.pivots().chain((0..SIDE).map(|k| self.corner[k][k]));
        for (value, pivot) in values.iter_mut().zip(pivots) {
            *value = if pivot > 0.0 {
                *value / divisor(pivot)
            } else {
                0.0
            };
        }
    }

    /// Turns a standard normal number for each unknown into a draw with the covariance of the
    /// solution, for noise of the variance 1.
    pub fn draw(&self, normals: &[f64]) -> Vec<f64> {
        let mut right = normals.to_vec();
        self.over_pivots(&mut right, f64::sqrt);
        self.substituted(right)
    }

    /// That covariance times `vector`.
    pub fn covariance_times(&self, vector: &[f64]) -> Vec<f64> {
        let mut right = vector.to_vec();
        right.resize(self.count + self.width, 0.0);
        let mut border = [0.0; SIDE];
        for unknown in 0..self.count {
            let (row, value) = (self.row(unknown), right[unknown]);
            for (later, coefficient) in right[unknown + 1..]
                .iter_mut()
                .zip(&row[1..self.width])
                .chain(border.iter_mut().zip(&row[self.width..]))
            {
                *later -= coefficient * value;
            }
        }

        right.truncate(self.count);
        right.extend([border[0], border[1] - self.corner[0][1] * border[0]]);
        self.over_pivots(&mut right, |pivot| pivot);
        self.substituted(right)
    }

    /// The entries of that covariance from each diagonal one to the right, as far as the band
    /// reaches (Takahashi, Fagan and Chen, 1973).
    pub fn covariance_band(&self) -> Vec<f64> {
        let width = self.width;
        let mut band = vec![0.0; (self.count + width) * width];
        for unknown in (0..self.count).rev() {
            let row = self.row(unknown);
            for offset in (0..width).rev() {
                let entry = |k: usize| band[(unknown + k.min(offset)) * width + k.abs_diff(offset)];
                let known: f64 = (1..width).map(|k| row[k] * entry(k)).sum();
                band[unknown * width + offset] = if offset == 0 {
                    1.0 / row[0] - known
                } else {
                    -known
                };
            }
        }

        band.truncate(self.count * width);
        for (k, pivot) in self.border_pivots() {
            let mut unit = vec![0.0; self.count + SIDE];
            unit[self.count + k] = 1.0;
            add_outer_product(&mut band, 1.0 / pivot, &self.substituted(unit));
        }
        band
    }

    /// The trace of a symmetric `band` times its own normal matrix.
    pub fn trace_with(&self, band: &[f64]) -> f64 {
        let of_row = |unknown: usize| {
            let row = self.row(unknown);
            let terms = (0..self.width.min(self.count - unknown))
                .map(|k| (unknown + k, if k == 0 { 1.0 } else { row[k] }));
            row[0] * quadratic_form(band, self.width, terms)
        };
        (0..self.count).map(of_row).sum()
    }
}

/// To a symmetric `band`, as [`Triangle::covariance_band`] lays it out.
pub fn add_outer_product(band: &mut [f64], factor: f64, vector: &[f64]) {
    let width = band.len() / vector.len();
    for (index, entries) in band.chunks_exact_mut(width).enumerate() {
        for (entry, other) in entries.iter_mut().zip(&vector[index..]) {
            *entry += factor * vector[index] * other;
        }
    }
}

/// The variance of a weighted sum of unknowns that lie within the `width` of each other.
#[inline]
pub fn quadratic_form(
    band: &[f64],
    width: usize,
    terms: impl Iterator<Item = (usize, f64)> + Clone,
) -> f64 {
    let with_all = |(i, a): (usize, f64)| {
        let entry = |(j, b): (usize, f64)| b * band[i.min(j) * width + i.abs_diff(j)];
        a * terms.clone().map(entry).sum::<f64>()
    };
    terms.clone().map(with_all).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Random;
    use nalgebra::{DMatrix, DVector};

    #[test]
    fn it_agrees_with_dense_algebra() {
        let (count, width) = (7, 3);
        let mut random = Random::seeded(1);
        let mut rows = Rows::new(width);
        let mut dense = DMatrix::<f64>::zeros(30, count + BORDER);
        for index in 0..30 {
            let columns = (0..width)
                .map(|k| index % 5 + k)
                .chain(count..count + BORDER);
            let terms: Vec<(usize, f64)> =
                columns.map(|column| (column, random.normal())).collect();
            rows.push(
                4.0,
                terms[..width].iter().copied(),
                std::array::from_fn(|k| terms[width + k].1),
            );
            terms
                .iter()
                .for_each(|&(column, value)| dense[(index, column)] = 2.0 * value);
        }
        let triangle = Triangle::new(count, width).with(&rows.sorted(), 1.0);

        let (design, right) = (dense.columns(0, count + SIDE), dense.column(count + SIDE));
        let normal = design.transpose() * design;
        let inverse = normal.clone().try_inverse().unwrap();
        let solution = &inverse * design.transpose() * right;
        let is_near = |a: f64, b: f64| (a - b).abs() < 1e-10;

        assert!(is_near(
            triangle.log_determinant(),
            normal.determinant().ln()
        ));
        assert!(is_near(
            triangle.squared_residuals(),
            (design * &solution - right).norm_squared()
        ));
        assert!(
            triangle
                .solution()
                .iter()
                .zip(&solution)
                .all(|(a, b)| is_near(*a, *b))
        );

        let band = triangle.covariance_band();
        assert!(
            is_near(band[2 * width], inverse[(2, 2)])
                && is_near(band[3 * width + 2], inverse[(3, 5)])
        );
        let product =
            &inverse * DVector::from_fn(count + SIDE, |i, _| f64::from(u8::from(i < count)));
        assert!(
            triangle
                .covariance_times(&[1.0; 7])
                .iter()
                .zip(&product)
                .all(|(a, b)| is_near(*a, *b))
        );
    }
}
