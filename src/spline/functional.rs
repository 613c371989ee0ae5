//! Weighted sums of a spline's values and derivatives: a slope, or an integral.

use super::basis::{Basis, NO_VALUES};
use super::net::{Net, binomial};
use std::collections::BTreeMap;

#[derive(Clone, Copy)]
pub struct Term {
    pub t: f64,
    pub order: usize,
    pub weight: f64,
}

impl Term {
    /// Stands for the second axis of a curve.
    pub const UNIT: Self = Self {
        t: 0.0,
        order: 0,
        weight: 1.0,
    };
}

/// Control points with their coefficients in the sum of `terms`; one may come
/// several times.
pub fn coefficients(basis: &Basis, terms: &[Term]) -> Vec<(usize, f64)> {
    let degree = basis.degree();
    let mut values = NO_VALUES;
    let mut found = Vec::new();
    for term in terms.iter().filter(|term| term.order <= degree) {
        let span = basis.span(term.t);
        match term.order {
            0 => basis.values(span, term.t, &mut values[..=degree]),
            order => basis.derivatives(span, term.t, order, &mut values[..=degree]),
        }
        found.extend((span - degree..=span).zip(values.iter().map(|value| term.weight * value)));
    }
    found
}

/// The same sum of `products` on a rational spline, as one on its numerator, by
/// Leibniz's rule. Each product has a term for each axis.
pub fn over_weights(products: &[[Term; 2]], weights: Option<&Net>) -> Vec<[Term; 2]> {
    let Some(weights) = weights else {
        return products.to_vec();
    };
    let rows: Vec<f64> = weights
        .rows
        .iter()
        .flat_map(|&weight| [1.0, weight])
        .collect();
    let reciprocal = Net {
        bases: weights.bases.clone(),
        rows: rows.into(),
        width: 2,
    };

    let mut expanded = Vec::new();
    for &[u, v] in products {
        for (k, l) in (0..=u.order).flat_map(|k| (0..=v.order).map(move |l| (k, l))) {
            let mut factor = [0.0];
            reciprocal.rational_derivative(&[u.t, v.t], &[u.order - k, v.order - l], &mut factor);
            let weight = u.weight * factor[0] * binomial(u.order, k) * binomial(v.order, l);
            expanded.push([
                Term {
                    order: k,
                    weight,
                    ..u
                },
                Term { order: l, ..v },
            ]);
        }
    }
    expanded
}

/// The coefficient of each cell of a list or grid with `counts`, from those that
/// `along` gives for terms on one axis.
pub fn over_grid(
    products: &[[Term; 2]],
    counts: &[usize],
    along: impl Fn(usize, &[Term]) -> Vec<(usize, f64)>,
) -> BTreeMap<usize, f64> {
    let mut sums = BTreeMap::new();
    let mut add = |cell: usize, value: f64| *sums.entry(cell).or_insert(0.0) += value;

    if let [_, columns] = counts {
        for &[u, v] in products {
            let along_v = along(1, &[v]);
            for (i, of_row) in along(0, &[u]) {
                for (j, of_column) in &along_v {
                    add(i * columns + j, of_row * of_column);
                }
            }
        }
    } else {
        let terms: Vec<Term> = products.iter().map(|&[term, _]| term).collect();
        for (i, value) in along(0, &terms) {
            add(i, value);
        }
    }
    sums
}
