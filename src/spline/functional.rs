//! Weighted sums of a spline's values and derivatives: a slope, or an integral.

use super::basis::{Basis, NO_VALUES};

#[derive(Clone, Copy)]
pub struct Term {
    pub t: f64,
    pub order: usize,
    pub weight: f64,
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
