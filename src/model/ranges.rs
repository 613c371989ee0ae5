//! The range of a slope or an integral over the shapes inside an envelope.

use super::envelope::signed_sum;
use super::{Form, Rule, Shape, Spline};
use crate::fuzzy::Item;
use crate::spline::Net;
use crate::spline::functional::{self, Term};

/// The corners of the range of the sum of `terms` on a curve. None unless it is an
/// envelope that is linear in its points.
pub fn of_terms(curve: &Shape, terms: &[Term]) -> Option<Item> {
    let products: Vec<[Term; 2]> = terms.iter().map(|&term| [term, Term::UNIT]).collect();
    of_products(curve, &products)
}

/// As [`of_terms`], for a derivative of a curve or a surface.
pub fn of_derivative(shape: &Shape, at: &[f64], orders: &[usize]) -> Option<Item> {
    let term = |axis: usize| match at.get(axis) {
        Some(&t) => Term {
            t,
            order: orders[axis],
            weight: 1.0,
        },
        None => Term::UNIT,
    };
    of_products(shape, &[[term(0), term(1)]])
}

/// Whether the ranges of a band's slopes and integrals follow from signs alone.
pub fn is_linear(band: &Shape) -> bool {
    match &band.form {
        Form::Spline(spline) => spline.shares_basis(),
        Form::Computed(Rule::Envelope(envelope), _) => {
            envelope.solution.is_some() && envelope.after.is_empty()
        }
        Form::Computed(..) => false,
    }
}

/// Each of `products` has a term for each axis.
fn of_products(shape: &Shape, products: &[[Term; 2]]) -> Option<Item> {
    match &shape.form {
        _ if !shape.boxed => None,
        Form::Spline(spline) if spline.shares_basis() => Some(of_control_points(spline, products)),
        Form::Computed(Rule::Envelope(envelope), window) => {
            let mut products = products.to_vec();
            if let Some(fixed) = window.fixed {
                for product in &mut products {
                    product[1 - fixed.axis] = product[0];
                    product[fixed.axis] = Term {
                        t: fixed.at,
                        ..Term::UNIT
                    };
                }
            }

            let mut range = envelope.reach(&products)?;
            for [u, v] in products {
                let crisp = envelope
                    .spline
                    .derivative(&[u.t, v.t], &[u.order, v.order])
                    .crisp();
                for (sum, value) in range.row_mut().iter_mut().zip(crisp.iter().cycle()) {
                    *sum += u.weight * v.weight * value;
                }
            }
            Some(range)
        }
        _ => None,
    }
}

fn of_control_points(spline: &Spline, products: &[[Term; 2]]) -> Item {
    let bases = &spline.parts()[0].bases;
    let weights = spline.weights().map(|weights| Net {
        bases: bases.clone(),
        rows: weights.values.clone(),
        width: 1,
    });

    let products = functional::over_weights(products, weights.as_ref());
    let counts = spline.control().counts();
    let mut coefficients = functional::over_grid(&products, &counts, |axis, terms| {
        functional::coefficients(&bases[axis], terms)
    });
    if let Some(weights) = weights {
        for (&index, coefficient) in &mut coefficients {
            *coefficient *= weights.rows[index];
        }
    }
    signed_sum(spline.control(), coefficients)
}
