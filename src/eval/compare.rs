//! Comparing values.

use super::{Record, Value};
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Item, Layout};
use crate::geo::Crs;
use crate::model::Shape;
use crate::model::form::Density;
use crate::syntax::tree::Comparison;
use std::sync::Arc;

/// What stands on either side of a comparison.
pub(super) struct Sides {
    pub left: Value,
    pub right: Value,
}

/// `~=` allows this difference, relative to magnitude above 1.
const NEAR: f64 = 1e-9;
/// Shapes without control points are compared at this many parameters along each axis.
const PROBES: usize = 33;

pub fn holds(comparison: Comparison, left: &Value, right: &Value) -> Result<bool> {
    let order = match (comparison, left, right) {
        (Comparison::Equal, ..) => return Ok(equal(left, right, 0.0)),
        (Comparison::Unequal, ..) => return Ok(!equal(left, right, 0.0)),
        (Comparison::Near, ..) => return Ok(equal(left, right, NEAR)),
        (Comparison::In, ..) => return contains(right, left),
        (Comparison::NotIn, ..) => return contains(right, left).map(|holds| !holds),
        // Adding 0 turns −0 into 0, which `total_cmp` would tell apart.
        (_, Value::Number(a) | Value::Date(a), Value::Number(b) | Value::Date(b)) => {
            (a + 0.0).total_cmp(&(b + 0.0))
        }
        (_, Value::Text(a), Value::Text(b)) => a.cmp(b),
        _ => {
            if let (Some(a), Some(b)) = (left.as_crisp_number(), right.as_crisp_number()) {
                return holds(comparison, &a.into(), &b.into());
            }
            fail!(
                "`{}` orders crisp numbers, not {} and {}",
                comparison.symbol(), left.describe(), right.describe();
                "`defuzz` or `.crisp` makes a fuzzy number crisp, and `.x` takes a coordinate"
            )
        }
    };

    Ok(match comparison {
        Comparison::Less => order.is_lt(),
        Comparison::AtMost => order.is_le(),
        Comparison::Greater => order.is_gt(),
        _ => order.is_ge(),
    })
}

/// Whether `part` is an item of a list, a piece of text, or the name of a record's field.
fn contains(whole: &Value, part: &Value) -> Result<bool> {
    match (whole, part) {
        (Value::Text(text), Value::Text(piece)) => Ok(text.contains(&**piece)),
        (Value::Record(record), Value::Text(name)) => Ok(record.field(name).is_some()),
        _ if whole.len().is_some() => Ok(whole.items().any(|item| equal(&item, part, 0.0))),
        _ => fail!(
            "`in` cannot look for {} in {}", part.describe(), whole.describe();
            "it finds an item in a list, text in text, or a name in a record";
            "`grade` gives a number's membership in a fuzzy one"
        ),
    }
}

fn near(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * a.abs().max(b.abs()).max(1.0)
}

/// A value equals itself widened to another kind.
fn equal_rows(
    (a_layout, a): (Layout, &[f64]),
    (b_layout, b): (Layout, &[f64]),
    tolerance: f64,
) -> bool {
    let Ok(joined) = a_layout.joined(b_layout) else {
        return false;
    };
    if a_layout.kind == b_layout.kind {
        return a.iter().zip(b).all(|(a, b)| near(*a, *b, tolerance));
    }

    let a = Item::new(a_layout, a).widened(joined);
    let b = Item::new(b_layout, b).widened(joined);
    equal_rows((joined, a.row()), (joined, b.row()), tolerance)
}

fn equal_arrays(a: &Array, b: &Array, tolerance: f64) -> bool {
    a.counts() == b.counts()
        && a.rows()
            .zip(b.rows())
            .all(|(x, y)| equal_rows((a.layout, x), (b.layout, y), tolerance))
}

/// The same points at the same parameters, however the shapes are represented.
fn equal_shapes(a: &Shape, b: &Shape, tolerance: f64) -> bool {
    let same_domain = |axis: usize| {
        let ours = a.domain(axis);
        let theirs = b.domain(axis);
        near(ours.low, theirs.low, tolerance) && near(ours.high, theirs.high, tolerance)
    };
    if a.axes() != b.axes() || !(0..a.axes()).all(same_domain) {
        return false;
    }

    let sampled = |shape: &Shape, params: &[Vec<f64>]| shape.shown()?.sample(params);
    let agree_at = |params: &[Vec<f64>]| match (sampled(a, params), sampled(b, params)) {
        (Ok(a), Ok(b)) => equal_arrays(&a, &b, tolerance),
        _ => false,
    };
    agree_at(&probes(a)) && agree_at(&probes(b))
}

/// For each axis, enough parameters to tell this shape from any other.
fn probes(shape: &Shape) -> Vec<Vec<f64>> {
    let most = if shape.axes() == 1 { 4_000_000 } else { 2000 };
    let along = |axis: usize| {
        let per_span = shape
            .spline()
            .map_or(2, |spline| 2 * spline.axes()[axis].degree());
        let density = Density {
            per_span,
            least: PROBES,
            most,
        };
        shape.dense_params(axis, density)
    };
    (0..shape.axes()).map(along).collect()
}

fn equal_records(a: &Record, b: &Record, tolerance: f64) -> bool {
    let mut pairs = a.fields.iter().zip(&b.fields);
    a.fields.len() == b.fields.len()
        && pairs.all(|((a_name, a), (b_name, b))| a_name == b_name && equal(a, b, tolerance))
}

fn equal_lists(a: &Value, b: &Value, tolerance: f64) -> bool {
    let mut pairs = a.items().zip(b.items());
    a.len().is_some() && a.len() == b.len() && pairs.all(|(a, b)| equal(&a, &b, tolerance))
}

fn equal(left: &Value, right: &Value, tolerance: f64) -> bool {
    match (left, right) {
        (Value::Number(a), Value::Number(b)) => near(*a, *b, tolerance),
        _ if Crs::joined(left.crs(), right.crs()).is_err() => false,
        (Value::Region(a), Value::Region(b)) => a == b,
        (Value::Bool(a), Value::Bool(b)) => a == b,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Array(a), Value::Array(b)) => equal_arrays(a, b, tolerance),
        (Value::Shape(a), Value::Shape(b)) => Arc::ptr_eq(a, b) || equal_shapes(a, b, tolerance),
        (Value::Equality(a), Value::Equality(b)) => format!("{a:?}") == format!("{b:?}"),
        (Value::Function(a), Value::Function(b)) => a.is(b),
        (Value::Record(a), Value::Record(b)) => equal_records(a, b, tolerance),
        _ => match (left.as_row(), right.as_row()) {
            (Some(a), Some(b)) => equal_rows(a, b, tolerance),
            _ => equal_lists(left, right, tolerance),
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::testing::value;

    fn compare(left: &str, comparison: Comparison, right: &str) -> bool {
        holds(comparison, &value(left), &value(right)).unwrap()
    }

    #[test]
    fn equality_is_exact() {
        assert!(!compare("0.1 + 0.2", Comparison::Equal, "0.3"));
    }

    #[test]
    fn nearness_forgives_rounding() {
        assert!(compare("0.1 + 0.2", Comparison::Near, "0.3"));
    }

    #[test]
    fn nearness_is_relative_for_large_numbers() {
        assert!(compare("1e12", Comparison::Near, "1e12 + 100"));
        assert!(!compare("1e12", Comparison::Near, "1e12 + 10000"));
    }

    #[test]
    fn negative_zero_is_not_below_zero() {
        let is_less = holds(Comparison::Less, &Value::Number(-0.0), &Value::Number(0.0));
        assert!(!is_less.unwrap());
    }

    #[test]
    fn a_number_equals_itself_widened() {
        assert!(compare("2", Comparison::Equal, "fuzzy(2, 2, 2)"));
    }

    #[test]
    fn a_list_differs_from_its_beginning() {
        assert!(compare("[1, true]", Comparison::Unequal, "[1, true, 2]"));
    }

    #[test]
    fn shapes_are_compared_by_their_points() {
        let line = "[(0, 0), (2, 2)] |> bezier";
        let same = "[(0, 0), (1, 1), (2, 2)] |> bezier";
        let bent = "[(0, 0), (1, 2), (2, 2)] |> bezier";

        assert!(compare(line, Comparison::Near, same));
        assert!(!compare(line, Comparison::Near, bent));
    }

    #[test]
    fn fuzzy_numbers_have_no_order() {
        let fault = holds(Comparison::Less, &value("1 +/- 1"), &value("3")).unwrap_err();
        assert_eq!(
            fault.message,
            "`<` orders crisp numbers, not a fuzzy number and the number 3"
        );
    }
}
