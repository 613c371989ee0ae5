//! The range of a slope or an integral over the curves inside an envelope.

use super::envelope::signed_sum;
use super::{Form, Rule, Shape};
use crate::fuzzy::Item;
use crate::spline::functional::{self, Term};
use std::collections::BTreeMap;

/// The corners of the range of the sum of `terms`. None unless the curve is an
/// envelope that is linear in its points.
pub fn of_terms(curve: &Shape, terms: &[Term]) -> Option<Item> {
    if !curve.boxed || curve.axes() != 1 {
        return None;
    }

    match &curve.form {
        Form::Spline(spline) if spline.weights().is_none() => {
            let mut coefficients = BTreeMap::new();
            for (control, value) in functional::coefficients(spline.axes()[0].crisp_basis(), terms)
            {
                *coefficients.entry(control).or_insert(0.0) += value;
            }
            Some(signed_sum(spline.control(), coefficients))
        }
        Form::Computed(Rule::Envelope(envelope), _) => {
            let mut range = envelope.reach(terms)?;
            for term in terms {
                let crisp = envelope.spline.derivative(&[term.t], &[term.order]).crisp();
                for (sum, value) in range.row_mut().iter_mut().zip(crisp.iter().cycle()) {
                    *sum += term.weight * value;
                }
            }
            Some(range)
        }
        _ => None,
    }
}
