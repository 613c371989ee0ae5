//! Building lists: numbers and points are packed, and equal rows of them become a grid.

use super::Value;
use crate::base::words::counted;
use crate::base::{Result, fail, fault, limits};
use crate::fuzzy::{Array, Builder, Layout};
use std::sync::Arc;

/// A list that cannot be packed.
#[derive(Debug)]
pub struct List {
    items: Vec<Value>,
    size: usize,
    depth: usize,
}

impl List {
    pub fn items(&self) -> &[Value] {
        &self.items
    }
}

/// A value's weight against the limit on points. Boxed values count for the memory that they take.
fn size(value: &Value) -> usize {
    const BOXED: usize = 8;
    match value {
        Value::Array(array) => array.len() + BOXED,
        Value::List(list) => list.size + BOXED,
        Value::Shape(shape) => {
            8 * BOXED + shape.spline().map_or(0, |spline| spline.control().len())
        }
        Value::Record(record) => {
            record
                .fields
                .iter()
                .map(|(_, field)| size(field))
                .sum::<usize>()
                + BOXED
        }
        Value::Text(text) => 2 + text.len() / 8,
        _ => 2,
    }
}

#[derive(Default)]
pub struct ListBuilder {
    state: State,
    count: usize,
    size: usize,
}

#[derive(Default)]
enum State {
    #[default]
    Empty,
    /// With the length of each row, for a grid.
    Packed(Builder, Option<usize>),
    Loose(Vec<Value>),
}

impl ListBuilder {
    /// The weight so far against the limit on points.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Makes room for items up to a total weight of `size`.
    pub fn expect(&mut self, size: usize) {
        if let State::Packed(builder, _) = &mut self.state {
            builder.expect(size);
        }
    }

    #[inline]
    pub fn push(&mut self, value: Value) -> Result<()> {
        if let (State::Packed(builder, None), Some((layout, row))) =
            (&mut self.state, value.as_row())
            && layout.dim() == builder.layout().dim()
            && goes_with(builder, &value)
        {
            builder.push(layout, value.crs(), row)?;
            (self.count, self.size) = (self.count + 1, self.size + 1);
            return Ok(());
        }
        self.push_other(value)
    }

    fn push_other(&mut self, value: Value) -> Result<()> {
        let row = match &value {
            Value::Array(row) if row.columns.is_none() && !row.is_empty() => Some(row),
            _ => None,
        };
        match (&mut self.state, row, value.as_row()) {
            (State::Empty, _, Some((layout, _))) => {
                self.state = State::Packed(Builder::new(layout), None);
                return self.push(value);
            }
            (State::Empty, Some(row), _) => {
                self.state = State::Packed(Builder::new(row.layout), Some(row.len()));
                return self.push(value);
            }
            // Rows of different kinds stay apart, so that a list of two point sets widens neither.
            (State::Packed(builder, Some(columns)), Some(row), _)
                if *columns == row.len()
                    && row.layout == builder.layout()
                    && goes_with(builder, &value) =>
            {
                builder.push_all(row)?;
                self.size += row.len();
            }
            (State::Loose(items), ..) => {
                self.size = limits::check_points((self.size + size(&value)) as f64)?;
                items.push(value);
            }
            _ => {
                let so_far = std::mem::take(self).finish()?;
                self.state = State::Loose(Vec::new());
                return so_far
                    .items()
                    .chain([value])
                    .try_for_each(|item| self.push(item));
            }
        }
        self.count += 1;
        Ok(())
    }

    pub fn finish(self) -> Result<Value> {
        Ok(match self.state {
            State::Empty => Array::numbers(Vec::new()).into(),
            State::Packed(builder, columns) => Array {
                columns,
                ..builder.finish()
            }
            .into(),
            State::Loose(items) => {
                let depth = 1 + items
                    .iter()
                    .map(|item| {
                        if let Value::List(list) = item {
                            list.depth
                        } else {
                            0
                        }
                    })
                    .max()
                    .unwrap_or(0);
                if depth > limits::DEPTH {
                    fail!("lists are nested more than {} deep, which is the limit", limits::DEPTH; "`concat` joins lists end to end");
                }
                Value::List(Arc::new(List {
                    items,
                    size: self.size,
                    depth,
                }))
            }
        })
    }
}

/// Points of another coordinate system stay apart, so that a list may hold them.
/// The error comes when they are used together.
#[inline]
fn goes_with(builder: &Builder, value: &Value) -> bool {
    builder
        .crs()
        .zip(value.crs())
        .is_none_or(|(held, added)| held == added)
}

pub fn collect<V: Into<Value>>(items: impl IntoIterator<Item = Result<V>>) -> Result<Value> {
    let mut builder = ListBuilder::default();
    for item in items {
        crate::base::work::proceed()?;
        builder.push(item?.into())?;
    }
    builder.finish()
}

/// A list or grid of points, or of numbers, widened to one kind. The error names the item that
/// keeps the value from being one.
pub fn packed(value: &Value, of_points: bool) -> Result<Array> {
    let noun = if of_points { "point" } else { "number" };
    let suits = |layout: Layout| layout.is_number() != of_points;
    let items = match value {
        Value::Array(array) if array.is_empty() && !suits(array.layout) => {
            return Ok(Array::list(
                Layout::NUMBER.with_dim(if of_points { 2 } else { 1 }),
                Vec::new(),
            ));
        }
        Value::Array(array) if suits(array.layout) => return Ok((**array).clone()),
        Value::List(list) => list.items(),
        Value::Array(array) if of_points && matches!(array.columns, Some(2 | 3)) => {
            fail!("expected a list of points, but this is {}", value.describe(); "a point has round brackets, as in [(0, 0), (1, 2)]")
        }
        _ => fail!(
            "expected a list of {noun}s, but this is {}",
            value.describe()
        ),
    };
    let columns = items[0].len();
    let mut builder: Option<Builder> = None;
    for (index, item) in items.iter().enumerate() {
        let place = format!("{} {index}", if columns.is_some() { "row" } else { "item" });
        let row = match (columns, item.len(), item.as_row()) {
            (None, _, Some((layout, row))) if suits(layout) => {
                Ok(Array::list(layout, row.to_vec()).with_crs(item.crs()))
            }
            (None, ..) => Err(fault!(
                "{place} must be a {noun}, but is {}",
                item.describe()
            )),
            (Some(columns), Some(length), _) if length != columns || length == 0 => Err(
                fault!("the rows of a grid must be equally long, but row 0 has {} and row {index} has {length}", counted(columns, noun);
                    "rows are counted from 0"),
            ),
            _ => packed(item, of_points)
                .map_err(|fault| fault.within(&format!("in {place}")))
                .and_then(|row| match row.columns {
                    None => Ok(row),
                    Some(_) => Err(fault!(
                        "{place} must be a list of {noun}s, but is {}",
                        item.describe()
                    )),
                }),
        };
        let pushed = row.and_then(|row| {
            let builder = builder.get_or_insert_with(|| Builder::new(row.layout));
            builder
                .push_all(&row)
                .map_err(|fault| fault.within(&format!("at {place}")))
        });
        pushed.map_err(|fault| fault.at_item(index))?;
    }
    builder
        .map(|builder| Array {
            columns,
            ..builder.finish()
        })
        .ok_or_else(|| fault!("the list is empty"))
}

/// The rest of a call's arguments, each as it was given.
pub(super) fn loose(items: Vec<Value>) -> Value {
    if items.is_empty() {
        Array::numbers(Vec::new()).into()
    } else {
        Value::List(Arc::new(List {
            items,
            size: 0,
            depth: 1,
        }))
    }
}
