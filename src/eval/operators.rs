//! Arithmetic, indexes and slices on values.

use super::{Value, list};
use crate::base::words::counted;
use crate::base::{Num, Result, fail, limits};
use crate::fuzzy::Array;
use crate::fuzzy::arithmetic::Operator;

pub fn check_text_length(bytes: usize) -> Result<()> {
    if bytes > limits::SCRIPT_BYTES {
        fail!("this text would be longer than the limit of 16 MiB");
    }
    Ok(())
}

/// A list with a number or a point works item by item.
pub fn apply(operator: Operator, left: &Value, right: &Value) -> Result<Value> {
    if let (Some(a), Some(b)) = (left.as_item(), right.as_item()) {
        return operator.on_items(&a, &b).map(Value::from);
    }
    let symbol = operator.symbol();
    match (left, right) {
        (Value::Text(a), Value::Text(b)) if operator == Operator::Add => {
            check_text_length(a.len() + b.len())?;
            Ok(Value::Text(format!("{a}{b}").into()))
        }
        _ if left.len().is_some() && right.as_row().is_some() => {
            list::collect(left.items().map(|item| apply(operator, &item, right)))
        }
        _ if right.len().is_some() && left.as_row().is_some() => {
            list::collect(right.items().map(|item| apply(operator, left, &item)))
        }
        _ if left.len().is_some() && right.len().is_some() => {
            fail!("`{symbol}` does not apply to two lists";
                "`concat(a, b)` joins them; item by item it is [a[i] {symbol} b[i] for i in range(len(a))]")
        }
        (Value::Shape(_), _) | (_, Value::Shape(_)) => {
            fail!("`{symbol}` does not apply to {} and {}", left.describe(), right.describe(); "`translate` and `scale` move a shape")
        }
        (Value::Text(_), _) | (_, Value::Text(_)) => {
            fail!("`{symbol}` does not apply to {} and {}", left.describe(), right.describe(); "text takes a variable in braces: \"depth {{z}}\"")
        }
        _ => fail!(
            "`{symbol}` does not apply to {} and {}",
            left.describe(),
            right.describe()
        ),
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
    match index {
        Value::Number(index) if *index == (*index as i64) as f64 || index.fract() == 0.0 => {
            Ok(if *index < 0.0 {
                index + length as f64
            } else {
                *index
            })
        }
        _ => {
            fail!("an index must be a whole number, but this is {}", index.describe(); "`floor` and `round` make whole numbers")
        }
    }
}

pub fn index(subject: &Value, index: &Value) -> Result<Value> {
    let coordinates = subject
        .as_row()
        .map(|(layout, _)| layout.dim())
        .filter(|&dim| dim > 1);
    let Some(length) = subject.len().or(coordinates) else {
        fail!("{} has no items to index", subject.describe(); "`at` evaluates a shape, and `.left`, `.crisp` and `.right` take tracks");
    };
    let position = position(index, length)?;
    if !(0.0..length as f64).contains(&position) {
        let noun = if coordinates.is_some() {
            "coordinate"
        } else {
            "item"
        };
        let asked = if position < 0.0 {
            position - length as f64
        } else {
            position
        };
        fail!("index {} is out of range for {}", Num(asked), counted(length, noun); "indexes start at 0, and -1 is the last");
    }
    Ok(match coordinates.and_then(|_| subject.as_item()) {
        Some(point) => crate::fuzzy::Treatment::Coordinate(position as usize)
            .item(&point)
            .into(),
        None => subject.nth(position as usize),
    })
}

/// From the first end up to the second, which is left out; ends beyond the list stop at it.
pub fn slice(subject: &Value, ends: [Option<Value>; 2]) -> Result<Value> {
    let Some(length) = subject.len() else {
        fail!(
            "only a list can be sliced, but this is {}",
            subject.describe()
        )
    };
    let end = |side: usize| {
        ends[side].as_ref().map_or(Ok(side * length), |end| {
            Ok((position(end, length)? as usize).min(length))
        })
    };
    let (start, end) = (end(0)?, end(1)?);
    match subject {
        Value::Array(array) if start < end => {
            let row = array.columns.unwrap_or(1);
            Ok(Array {
                columns: array.columns,
                ..array.part(start * row, (end - start) * row)
            }
            .into())
        }
        _ => list::collect((start..end).map(|index| Ok(subject.nth(index)))),
    }
}
