//! Building lists: numbers and points are packed, and equal rows of them become a grid.

use super::{Callable, Value};
use crate::base::words::counted;
use crate::base::{Result, fail, fault, limits, work};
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

    fn new(items: Vec<Value>, size: usize) -> Result<Self> {
        let depth = 1 + items.iter().map(depth).max().unwrap_or(0);
        if depth > limits::DEPTH {
            fail!(
                "lists are nested more than {} deep, which is the limit", limits::DEPTH;
                "`concat` joins lists end to end"
            );
        }
        Ok(Self { items, size, depth })
    }
}

/// How many lists, records and functions lie within each other in a value.
pub(super) fn depth(value: &Value) -> usize {
    match value {
        Value::List(list) => list.depth,
        Value::Record(record) => record.depth,
        Value::Function(Callable::Closure(closure)) => closure.depth,
        _ => 0,
    }
}

/// A value's weight against the limit on points. Boxed values count for the memory that they take.
pub(super) fn size(value: &Value) -> usize {
    const BOXED: usize = 8;
    match value {
        Value::Array(array) => array.len() + BOXED,
        Value::List(list) => list.size + BOXED,
        Value::Shape(shape) => {
            8 * BOXED + shape.spline().map_or(0, |spline| spline.control().len())
        }
        Value::Record(record) => record.size + BOXED,
        Value::Text(text) => 2 + text.len() / 8,
        _ => 2,
    }
}

#[derive(Default)]
pub struct ListBuilder {
    state: State,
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
            builder.group_last(&[value.group()]);
            if let Value::Curved(number) = &value {
                builder.bend_last(std::slice::from_ref(&number.sides));
            }
            self.size += 1;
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
                    && builder.reads_like(row)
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
                self.unpack()?;
                return self.push(value);
            }
        }
        Ok(())
    }

    /// Holds the items so far one by one, so that any other may follow.
    fn unpack(&mut self) -> Result<()> {
        let so_far = std::mem::take(self).finish()?;
        self.state = State::Loose(Vec::new());
        for item in so_far.items() {
            self.push(item)?;
        }
        Ok(())
    }

    pub fn finish(self) -> Result<Value> {
        Ok(match self.state {
            State::Empty => Array::numbers(Vec::new()).into(),
            State::Packed(builder, columns) => finished(builder, columns).into(),
            State::Loose(items) => Value::List(Arc::new(List::new(items, self.size)?)),
        })
    }
}

fn finished(builder: Builder, columns: Option<usize>) -> Array {
    Array {
        columns,
        ..builder.finish()
    }
}

/// Points of another coordinate system stay apart, so that a list may hold them.
/// The error comes when they are used together.
#[inline]
fn goes_with(builder: &Builder, value: &Value) -> bool {
    builder
        .crs()
        .zip(value.crs())
        .is_none_or(|(held, added)| held.agrees_with(&added))
}

pub fn collect<V: Into<Value>>(items: impl IntoIterator<Item = Result<V>>) -> Result<Value> {
    let mut builder = ListBuilder::default();
    for item in items {
        work::proceed()?;
        builder.push(item?.into())?;
    }
    builder.finish()
}

/// What a packed list holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    Number,
    Point,
}

impl Element {
    fn noun(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Point => "point",
        }
    }

    fn suits(self, layout: Layout) -> bool {
        layout.is_number() == (self == Self::Number)
    }

    fn empty_list(self) -> Array {
        let dim = match self {
            Self::Number => 1,
            Self::Point => 2,
        };
        Array::list(Layout::NUMBER.with_dim(dim), Vec::new())
    }
}

/// A list or grid of points, or of numbers, widened to one kind. The error names
/// the item that keeps the value from being one.
pub fn packed(value: &Value, element: Element) -> Result<Array> {
    match value {
        Value::Array(array) if element.suits(array.layout) => Ok((**array).clone()),
        Value::Array(array) if array.is_empty() => Ok(element.empty_list()),
        Value::List(list) => pack_items(list.items(), element),
        Value::Array(array)
            if element == Element::Point && matches!(array.columns, Some(2 | 3)) =>
        {
            fail!(
                "expected a list of points, but this is {}", value.describe();
                "a point has round brackets, as in [(0, 0), (1, 2)]"
            )
        }
        _ => fail!(
            "expected a list of {}s, but this is {}",
            element.noun(),
            value.describe()
        ),
    }
}

/// The first item decides between a list and a grid.
fn pack_items(items: &[Value], element: Element) -> Result<Array> {
    let columns = items[0].len();
    let part_noun = if columns.is_some() { "row" } else { "item" };

    let mut builder: Option<Builder> = None;
    for (index, item) in items.iter().enumerate() {
        let part = match columns {
            Some(columns) => pack_row(item, index, columns, element),
            None => pack_item(item, index, element),
        };
        let part = part.map_err(|fault| fault.at_item(index))?;

        builder
            .get_or_insert_with(|| Builder::new(part.layout))
            .push_all(&part)
            .map_err(|fault| {
                fault
                    .within(&format!("at {part_noun} {index}"))
                    .at_item(index)
            })?;
    }

    let builder = builder.ok_or_else(|| fault!("the list is empty"))?;
    Ok(finished(builder, columns))
}

fn pack_item(item: &Value, index: usize, element: Element) -> Result<Array> {
    match item.as_curved() {
        Some(item) if element.suits(item.tracks.layout) => Ok(Array::from(&item)),
        _ => fail!(
            "item {index} must be a {}, but is {}",
            element.noun(),
            item.describe()
        ),
    }
}

fn pack_row(row: &Value, index: usize, columns: usize, element: Element) -> Result<Array> {
    let noun = element.noun();
    if let Some(length) = row.len()
        && (length != columns || length == 0)
    {
        fail!(
            "the rows of a grid must be equally long, but row 0 has {} and row {index} has \
             {length}",
            counted(columns, noun);
            "rows are counted from 0"
        );
    }

    let array = packed(row, element).map_err(|fault| fault.within(&format!("in row {index}")))?;
    if array.columns.is_some() {
        fail!(
            "row {index} must be a list of {noun}s, but is {}",
            row.describe()
        );
    }
    Ok(array)
}

/// A list in which no item is widened to the kind of another. It is not empty.
pub fn unwidened(items: Vec<Value>) -> Result<Value> {
    if items.iter().all(|item| matches!(item, Value::Number(_))) {
        return collect(items.into_iter().map(Ok));
    }

    let size = items.iter().map(size).sum();
    Ok(Value::List(Arc::new(List::new(items, size)?)))
}

/// The rest of a call's arguments, each as it was given.
pub fn loose(items: Vec<Value>) -> Value {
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

#[cfg(test)]
mod tests {
    use super::{Element, packed};
    use crate::eval::testing::{shown, value};

    #[test]
    fn numbers_are_packed_side_by_side() {
        let array = packed(&value("[1, 2, 3]"), Element::Number).unwrap();
        assert_eq!(array.values[..], [1.0, 2.0, 3.0]);
    }

    #[test]
    fn a_list_widens_to_its_widest_item() {
        assert_eq!(shown("[1, 2 +/- 1]"), "[fuzzy(1, 1, 1), fuzzy(1, 2, 3)]");
    }

    #[test]
    fn equal_rows_become_a_grid() {
        let grid = value("[[1, 2, 3], [4, 5, 6]]");
        assert_eq!(grid.describe(), "a grid of 2 × 3 numbers");
    }

    #[test]
    fn unequal_rows_stay_a_list() {
        assert_eq!(value("[[1, 2], [3]]").describe(), "a list of 2 items");
    }

    #[test]
    fn a_misfit_keeps_the_items_before_it() {
        assert_eq!(shown("[1, 2, true, 3]"), "[1, 2, true, 3]");
    }

    #[test]
    fn rows_of_different_kinds_stay_apart() {
        assert_eq!(shown("[[1], [2 +/- 1]]"), "[[1], [fuzzy(1, 2, 3)]]");
    }

    #[test]
    fn packing_widens_rows_of_different_kinds() {
        let grid = packed(&value("[[1], [2 +/- 1]]"), Element::Number).unwrap();
        assert_eq!(grid.values[..], [1.0, 1.0, 1.0, 1.0, 2.0, 3.0]);
    }

    #[test]
    fn packing_names_the_item_that_does_not_fit() {
        let fault = packed(&value("[(0, 0), 5]"), Element::Point).unwrap_err();
        assert_eq!(fault.message, "item 1 must be a point, but is the number 5");
        assert_eq!(fault.item, Some(1));
    }

    #[test]
    fn packing_names_the_row_of_another_length() {
        let fault = packed(&value("[[1, 2], [3]]"), Element::Number).unwrap_err();
        assert_eq!(
            fault.message,
            "the rows of a grid must be equally long, but row 0 has 2 numbers and row 1 has 1"
        );
    }

    #[test]
    fn an_empty_list_packs_as_points() {
        let points = packed(&value("[]"), Element::Point).unwrap();
        assert_eq!(points.layout.dim(), 2);
    }
}
