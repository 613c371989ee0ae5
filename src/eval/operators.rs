//! Arithmetic, indexes and slices on values.

use super::readings::item_by_item;
use super::{Value, fields, list};
use crate::base::words::counted;
use crate::base::{Fault, Num, Result, fail, fault, limits};
use crate::fuzzy::arithmetic::Operator;
use crate::fuzzy::{Kind, Treatment};
use crate::survey::change;

pub fn check_text_length(bytes: usize) -> Result<()> {
    if bytes > limits::SCRIPT_BYTES {
        fail!("this text would be longer than the limit of 16 MiB");
    }
    Ok(())
}

/// A list with a number or a point works item by item.
pub fn apply(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    if let (Some(a), Some(b)) = (left.as_curved(), right.as_curved()) {
        return operator.on_curved(&a, &b).map(Value::from);
    }

    match (left, right) {
        (Value::Text(a), Value::Text(b)) if operator == Operator::Add => {
            check_text_length(a.len() + b.len())?;
            Ok(Value::Text(format!("{a}{b}").into()))
        }
        (Value::Shape(after), Value::Shape(before))
            if operator == Operator::Subtract && after.axes() + before.axes() == 4 =>
        {
            change::difference(after.shown()?, before.shown()?).map(Value::from)
        }
        _ if left.len().is_some() && right.as_row().is_some() => {
            let is_affine = is_crisp(right) && is_linear(operator);
            item_by_item(left, is_affine, &|item| apply(operator, item, right))
        }
        _ if right.len().is_some() && left.as_row().is_some() => {
            let is_affine = is_crisp(left) && is_linear(operator) && operator != Operator::Divide;
            item_by_item(right, is_affine, &|item| apply(operator, left, item))
        }
        _ => Err(inapplicable(operator, left, right)),
    }
}

fn is_crisp(value: &Value) -> bool {
    value
        .as_row()
        .is_some_and(|(layout, _)| layout.kind == Kind::CRISP)
}

fn is_linear(operator: Operator) -> bool {
    use Operator::{Add, Divide, Multiply, Subtract};
    matches!(operator, Add | Subtract | Multiply | Divide)
}

fn inapplicable(operator: Operator, left: &Value, right: &Value) -> Fault {
    let symbol = operator.symbol();
    if left.len().is_some() && right.len().is_some() {
        return fault!(
            "`{symbol}` does not apply to two lists";
            "`concat(a, b)` joins them; item by item it is [a[i] {symbol} b[i] for i in \
             range(len(a))]"
        );
    }

    let fault = fault!(
        "`{symbol}` does not apply to {} and {}",
        left.describe(),
        right.describe()
    );
    match (left, right) {
        (Value::Shape(_), _) | (_, Value::Shape(_)) => {
            fault.hint("`translate` and `scale` move a shape")
        }
        (Value::Text(_), _) | (_, Value::Text(_)) => {
            fault.hint("text takes a variable in braces: \"depth {z}\"")
        }
        _ => fault,
    }
}

pub fn negate(value: &Value) -> Result<Value> {
    match value {
        Value::Number(number) => Ok(Value::Number(-number)),
        _ if value.as_row().is_some() || value.len().is_some() => {
            apply(Operator::Multiply, value, &Value::Number(-1.0))
        }
        _ => fail!("{} has no negative", value.describe()),
    }
}

/// A whole number as a position among `length` items, counted from the end if it is negative.
fn position(index: &Value, length: usize) -> Result<f64> {
    // The cast settles the usual case more quickly than `fract`.
    let is_whole = |number: f64| number == (number as i64) as f64 || number.fract() == 0.0;
    let index = match *index {
        Value::Number(number) if is_whole(number) => number,
        Value::Item(_) if index.as_crisp_number().is_some_and(is_whole) => {
            index.as_crisp_number().unwrap_or(0.0)
        }
        _ => {
            fail!(
                "an index must be a whole number, but this is {}", index.describe();
                "`floor` and `round` make whole numbers"
            )
        }
    };

    if index < 0.0 {
        Ok(index + length as f64)
    } else {
        Ok(index)
    }
}

pub fn index(subject: &Value, index: &Value) -> Result<Value> {
    if let (Value::Record(_) | Value::List(_), Value::Text(name)) = (subject, index) {
        return fields::field(subject, name);
    }
    if let Some(length) = subject.len() {
        return Ok(subject.nth(position_within(index, length, "item")?));
    }

    let Some(point) = subject.as_item().filter(|item| item.layout.dim() > 1) else {
        fail!(
            "{} has no items to index", subject.describe();
            "`at` evaluates a shape, and `.left`, `.crisp` and `.right` take tracks"
        );
    };
    let axis = position_within(index, point.layout.dim(), "coordinate")?;
    Ok(Treatment::Coordinate(axis).item(&point).into())
}

/// A [`position`] that must exist, among things that `noun` names.
#[inline]
fn position_within(index: &Value, length: usize, noun: &str) -> Result<usize> {
    let position = position(index, length)?;
    if (0.0..length as f64).contains(&position) {
        return Ok(position as usize);
    }

    let asked = if position < 0.0 {
        position - length as f64
    } else {
        position
    };
    fail!(
        "index {} is out of range for {}", Num(asked), counted(length, noun);
        "indexes start at 0, and -1 is the last"
    )
}

/// The indexes that a slice gives, if it does.
pub struct SliceEnds {
    pub start: Option<Value>,
    pub end: Option<Value>,
}

/// From the start up to the end, which is left out; ends beyond the list stop at it.
pub fn slice(subject: &Value, ends: &SliceEnds) -> Result<Value> {
    let Some(length) = subject.len() else {
        fail!(
            "only a list can be sliced, but this is {}",
            subject.describe()
        )
    };

    let clamped = |index: &Value| Ok((position(index, length)? as usize).min(length));
    let start = ends.start.as_ref().map_or(Ok(0), clamped)?;
    let end = ends.end.as_ref().map_or(Ok(length), clamped)?;

    match subject {
        Value::Array(array) if start < end => {
            let row = array.columns.unwrap_or(1);
            let mut part = array.part(start * row, (end - start) * row);
            part.columns = array.columns;
            Ok(part.into())
        }
        _ => list::collect((start..end).map(|index| Ok(subject.nth(index)))),
    }
}

#[cfg(test)]
mod tests {
    use crate::eval::testing::{error, shown};

    #[test]
    fn a_negative_index_counts_from_the_end() {
        assert_eq!(shown("[10, 20, 30][-1]"), "30");
    }

    #[test]
    fn a_point_is_indexed_by_coordinate() {
        assert_eq!(shown("let p = (4, 5, 6)\np[1]"), "5");
    }

    #[test]
    fn a_grid_is_indexed_by_row() {
        assert_eq!(shown("[[1, 2], [3, 4]][1]"), "[3, 4]");
    }

    #[test]
    fn an_index_out_of_range_is_quoted_as_written() {
        let error = error("[10, 20, 30][-4]");
        assert_eq!(error.message(), "index -4 is out of range for 3 items");
    }

    #[test]
    fn an_index_must_be_whole() {
        let error = error("[10, 20][0.5]");
        assert_eq!(
            error.message(),
            "an index must be a whole number, but this is the number 0.5"
        );
    }

    #[test]
    fn a_slice_leaves_out_its_end() {
        assert_eq!(shown("range(5)[1:3]"), "[1, 2]");
    }

    #[test]
    fn a_slice_stops_at_the_ends_of_its_list() {
        assert_eq!(shown("range(3)[-10:10]"), "[0, 1, 2]");
    }

    #[test]
    fn a_backward_slice_is_empty() {
        assert_eq!(shown("range(5)[3:1]"), "[]");
    }

    #[test]
    fn a_slice_of_a_grid_keeps_its_rows() {
        assert_eq!(shown("[[1, 2], [3, 4], [5, 6]][1:]"), "[[3, 4], [5, 6]]");
    }

    #[test]
    fn arithmetic_with_a_list_goes_item_by_item() {
        assert_eq!(shown("10 - [1, 2]"), "[9, 8]");
    }
}
