//! What a script computes with.

use super::builtin::Builtin;
use super::list::List;
use crate::base::words::{counted, with_article};
use crate::base::{Fault, Num, Result, buffer, fail};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Item, Kind, Layout};
use crate::geo::Crs;
use crate::model::Shape;
use crate::syntax::tree::Function;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Value {
    Bool(bool),
    Number(f64),
    /// A crisp 2D or 3D point, held in place since scripts make millions.
    Point(Layout, Option<Crs>, [f64; 3]),
    /// Any other number or point.
    Item(Arc<Item>),
    Text(Arc<str>),
    /// A list or grid of numbers or points.
    Array(Arc<Array>),
    /// Any other list.
    List(Arc<List>),
    Shape(Arc<Shape>),
    Equality(Arc<Equality>),
    Function(Callable),
    Record(Arc<Record>),
}

#[derive(Clone, Debug)]
pub enum Callable {
    Script(Arc<Function>),
    Builtin(&'static Builtin),
}

impl Callable {
    pub fn name(&self) -> &str {
        match self {
            Self::Script(function) => &function.text,
            Self::Builtin(builtin) => builtin.name,
        }
    }
}

/// The named results of an operation such as `closest`.
#[derive(Debug)]
pub struct Record {
    /// The operation that made it.
    pub name: &'static str,
    pub fields: Vec<(&'static str, Value)>,
    /// A field that has no value this time, and why.
    pub undefined: Option<(&'static str, Fault)>,
}

impl Record {
    pub fn field(&self, name: &str) -> Option<&Value> {
        self.fields
            .iter()
            .find(|(field, _)| *field == name)
            .map(|(_, value)| value)
    }
}

impl Value {
    pub fn record(
        name: &'static str,
        fields: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> Self {
        Self::Record(Arc::new(Record {
            name,
            fields: fields.into_iter().collect(),
            undefined: None,
        }))
    }

    #[inline]
    pub fn from_row(layout: Layout, crs: Option<Crs>, row: &[f64]) -> Self {
        match (layout.kind, row) {
            (Kind::CRISP, &[number]) => Self::Number(number),
            (Kind::CRISP, &[x, y]) => Self::Point(layout, crs, [x, y, 0.0]),
            (Kind::CRISP, &[x, y, z]) => Self::Point(layout, crs, [x, y, z]),
            _ => Self::Item(Arc::new(Item::new(layout, row).with_crs(crs))),
        }
    }

    /// The channels of a number or a point.
    #[inline]
    pub fn as_row(&self) -> Option<(Layout, &[f64])> {
        match self {
            Self::Number(number) => Some((Layout::NUMBER, std::slice::from_ref(number))),
            Self::Point(layout, _, coordinates) => Some((*layout, &coordinates[..layout.dim()])),
            Self::Item(item) => Some((item.layout, item.row())),
            _ => None,
        }
    }

    #[inline]
    pub fn as_item(&self) -> Option<Item> {
        match self {
            Self::Item(item) => Some(**item),
            Self::Number(number) => Some(Item::new(Layout::NUMBER, &[*number])),
            other => other
                .as_row()
                .map(|(layout, row)| Item::new(layout, row).with_crs(other.crs())),
        }
    }

    /// The coordinate system of points or of a shape, if it is known.
    #[inline]
    pub fn crs(&self) -> Option<Crs> {
        match self {
            Self::Point(_, crs, _) => *crs,
            Self::Item(item) => item.crs,
            Self::Array(array) => array.crs,
            Self::Shape(shape) => shape.crs,
            _ => None,
        }
    }

    /// The number of items of a list, or of rows of a grid.
    pub fn len(&self) -> Option<usize> {
        match self {
            Self::Array(array) => Some(array.len() / array.columns.unwrap_or(1)),
            Self::List(list) => Some(list.items().len()),
            _ => None,
        }
    }

    /// For an index below [`Self::len`].
    #[inline]
    pub fn nth(&self, index: usize) -> Self {
        match self {
            Self::Array(array) => match array.columns {
                Some(columns) => array.part(index * columns, columns).into(),
                None => Self::from_row(array.layout, array.crs, array.row(index)),
            },
            Self::List(list) => list.items()[index].clone(),
            other => other.clone(),
        }
    }

    /// The items of a list; none of anything else.
    pub fn items(&self) -> impl Iterator<Item = Self> + '_ {
        (0..self.len().unwrap_or(0)).map(|index| self.nth(index))
    }

    /// The last guard of the promise that no result is NaN or infinite.
    pub fn finite(self) -> Result<Self> {
        if !self.is_finite() {
            fail!(
                "the result is too large for a number";
                "numbers reach about 1.8e308; scale the input"
            );
        }
        Ok(self)
    }

    fn is_finite(&self) -> bool {
        match self {
            Self::Array(array) => buffer::all_finite(&array.values),
            Self::List(list) => list.items().iter().all(Self::is_finite),
            Self::Record(record) => record.fields.iter().all(|(_, field)| field.is_finite()),
            other => other
                .as_row()
                .is_none_or(|(_, row)| row.iter().all(|number| number.is_finite())),
        }
    }

    /// What this is, for messages: "a list of 4 fuzzy 2D points".
    pub fn describe(&self) -> String {
        let noun = match self {
            Self::Bool(truth) => return format!("`{truth}`"),
            Self::Text(_) => return "text".into(),
            Self::Number(number) => return format!("the number {}", Num(*number)),
            Self::Point(layout, ..) => layout.noun(),
            Self::Item(item) => item.layout.noun(),
            Self::Array(array) if array.is_empty() => "empty list".into(),
            Self::Array(array) => match array.counts()[..] {
                [rows, columns] => format!("grid of {rows} × {columns} {}s", array.layout.noun()),
                _ => format!("list of {}", counted(array.len(), &array.layout.noun())),
            },
            Self::List(list) => format!("list of {}", counted(list.items().len(), "item")),
            Self::Shape(shape) => shape.noun().into(),
            Self::Equality(_) => "equality".into(),
            Self::Function(function) => return format!("the function `{}`", function.name()),
            Self::Record(record) => format!("result of `{}`", record.name),
        };
        with_article(&noun)
    }
}

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Number(count as f64)
    }
}

impl From<Item> for Value {
    fn from(item: Item) -> Self {
        if item.layout.kind == Kind::CRISP {
            Self::from_row(item.layout, item.crs, item.row())
        } else {
            Self::Item(Arc::new(item))
        }
    }
}

impl From<Array> for Value {
    fn from(array: Array) -> Self {
        Self::Array(Arc::new(array))
    }
}

impl From<Shape> for Value {
    fn from(shape: Shape) -> Self {
        Self::Shape(Arc::new(shape))
    }
}
