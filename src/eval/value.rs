//! What a script computes with.

use super::Callable;
use super::list::{self, List};
use crate::base::words::{counted, with_article};
use crate::base::{Fault, Num, Result, buffer, fail};
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Curved, Group, Item, Kind, Layout};
use crate::geo::{Crs, Region};
use crate::io::rows::DataFrame;
use crate::model::Shape;
use crate::syntax::tree::Function;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Value {
    /// The value in a local that is not yet set, and from a function that gives no value. No script
    /// gets hold of it.
    Nothing,
    Bool(bool),
    Number(f64),
    /// Days since 1970. It is a number to all but plots and tables.
    Date(f64),
    /// A crisp 2D or 3D point of no known origin, held in place since scripts make millions.
    Point(Layout, [f64; 3]),
    /// Any other number or point.
    Item(Arc<Item>),
    /// A fuzzy number, or the range of a point, with curved sides.
    Curved(Arc<Curved>),
    Text(Arc<str>),
    /// A list or grid of numbers or points.
    Array(Arc<Array>),
    /// Any other list.
    List(Arc<List>),
    Shape(Arc<Shape>),
    Equality(Arc<Equality>),
    Function(Callable),
    Record(Arc<Record>),
    Region(Arc<Region>),
    /// A program's columns, on their way to `load`. No script gets hold of one.
    Table(Arc<DataFrame>),
}

/// What a point knows of where it was measured.
#[derive(Clone, Debug)]
pub struct Origin {
    pub crs: Option<Crs>,
    pub group: Option<Group>,
}

impl Origin {
    #[inline]
    fn is_known(&self) -> bool {
        self.crs.is_some() || self.group.is_some()
    }

    #[inline]
    fn item(self, layout: Layout, row: &[f64]) -> Item {
        let mut item = Item::new(layout, row).with_crs(self.crs.clone());
        item.group = self.group;
        item
    }
}

/// The name of a record that is no operation's result.
pub const MADE_BY_SCRIPT: &str = "record";

/// Named values: a row of a table, or the results of an operation such as `closest`.
#[derive(Debug)]
pub struct Record {
    /// The operation that made it.
    pub name: &'static str,
    pub fields: Vec<(Arc<str>, Value)>,
    /// A field that has no value this time, and why.
    pub undefined: Option<(&'static str, Fault)>,
    pub(super) size: usize,
    pub(super) depth: usize,
}

impl Record {
    pub fn new(name: &'static str, fields: Vec<(Arc<str>, Value)>) -> Self {
        let values = || fields.iter().map(|(_, value)| value);
        let size = values().map(list::size).sum();
        let depth = 1 + values().map(list::depth).max().unwrap_or(0);
        Self {
            name,
            fields,
            undefined: None,
            size,
            depth,
        }
    }

    pub fn field(&self, name: &str) -> Option<&Value> {
        let found = self.fields.iter().find(|(field, _)| **field == *name);
        found.map(|(_, value)| value)
    }
}

impl Value {
    pub fn record(
        name: &'static str,
        fields: impl IntoIterator<Item = (&'static str, Value)>,
    ) -> Self {
        let fields = fields.into_iter().map(|(name, value)| (name.into(), value));
        Self::Record(Record::new(name, fields.collect()).into())
    }

    /// A date as its number, and any other value as it is.
    #[inline]
    pub fn undated(self) -> Self {
        match self {
            Self::Date(days) => Self::Number(days),
            other => other,
        }
    }

    /// A number or a point that needs no allocation.
    #[inline]
    fn in_place(layout: Layout, origin: &Origin, row: &[f64]) -> Option<Self> {
        Some(match (layout.kind, row) {
            (Kind::CRISP, &[days]) if origin.crs == Some(Crs::Calendar) => Self::Date(days),
            (Kind::CRISP, &[number]) => Self::Number(number),
            (Kind::CRISP, &[x, y]) if !origin.is_known() => Self::Point(layout, [x, y, 0.0]),
            (Kind::CRISP, &[x, y, z]) if !origin.is_known() => Self::Point(layout, [x, y, z]),
            _ => return None,
        })
    }

    #[inline]
    fn from_origin(layout: Layout, origin: Origin, row: &[f64]) -> Self {
        Self::in_place(layout, &origin, row)
            .unwrap_or_else(|| Self::Item(Arc::new(origin.item(layout, row))))
    }

    /// A crisp number, or a fuzzy one with no spread.
    pub fn as_crisp_number(&self) -> Option<f64> {
        let (layout, row) = self.as_row()?;
        (layout.is_number() && row.iter().all(|&track| track == row[0])).then_some(row[0])
    }

    /// The coordinates of a crisp point.
    #[inline]
    pub fn as_crisp_point(&self) -> Option<&[f64]> {
        let (layout, row) = self.as_row()?;
        (layout.kind == Kind::CRISP && !layout.is_number()).then_some(row)
    }

    /// The channels of a number or a point.
    #[inline]
    pub fn as_row(&self) -> Option<(Layout, &[f64])> {
        match self {
            Self::Number(number) | Self::Date(number) => {
                Some((Layout::NUMBER, std::slice::from_ref(number)))
            }
            Self::Point(layout, coordinates) => Some((*layout, &coordinates[..layout.dim()])),
            Self::Item(item) => Some((item.layout, item.row())),
            Self::Curved(number) => Some((number.tracks.layout, number.tracks.row())),
            _ => None,
        }
    }

    #[inline]
    pub fn as_item(&self) -> Option<Item> {
        match self {
            Self::Item(item) => Some((**item).clone()),
            Self::Number(number) => Some(Item::new(Layout::NUMBER, &[*number])),
            other => other
                .as_row()
                .map(|(layout, row)| other.origin().item(layout, row)),
        }
    }

    /// A number with its sides, or a point.
    pub fn as_curved(&self) -> Option<Curved> {
        match self {
            Self::Curved(number) => Some((**number).clone()),
            other => other.as_item().map(Curved::from),
        }
    }

    /// The coordinate system of points or of a shape, if it is known.
    #[inline]
    pub fn crs(&self) -> Option<Crs> {
        match self {
            Self::Date(_) => Some(Crs::Calendar),
            Self::Region(region) => region.crs.clone(),
            Self::Item(item) => item.crs.clone(),
            Self::Curved(number) => number.tracks.crs.clone(),
            Self::Array(array) => array.crs.clone(),
            Self::Shape(shape) => shape.crs.clone(),
            _ => None,
        }
    }

    #[inline]
    pub fn group(&self) -> Option<Group> {
        match self {
            Self::Item(item) => item.group.clone(),
            _ => None,
        }
    }

    #[inline]
    pub fn origin(&self) -> Origin {
        Origin {
            crs: self.crs(),
            group: self.group(),
        }
    }

    /// Marks the origin of a point.
    pub fn with_origin(self, origin: Origin) -> Self {
        match self.as_row() {
            Some((layout, row)) if origin.is_known() => Self::from_origin(layout, origin, row),
            _ => self,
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

    /// The item at an index below [`Self::len`].
    #[inline]
    pub fn nth(&self, index: usize) -> Self {
        match self {
            Self::Array(array) => match array.columns {
                Some(columns) => array.part(index * columns, columns).into(),
                None if array.sides.is_some() => array.curved(index).into(),
                None => {
                    let origin = Origin {
                        crs: array.crs.clone(),
                        group: array.group(index),
                    };
                    Self::from_origin(array.layout, origin, array.row(index))
                }
            },
            Self::List(list) => list.items()[index].clone(),
            other => other.clone(),
        }
    }

    /// The items of a list; none of anything else.
    pub fn items(&self) -> impl Iterator<Item = Self> + '_ {
        (0..self.len().unwrap_or(0)).map(|index| self.nth(index))
    }

    pub fn holds_function(&self) -> bool {
        let mut holds = false;
        self.visit_functions(&mut |_| holds = true);
        holds
    }

    /// Shows `visit` each of a script's functions within it.
    pub(super) fn visit_functions(&self, visit: &mut dyn FnMut(&Function)) {
        match self {
            Self::Function(callable) if let Some((function, captured)) = callable.script() => {
                visit(function);
                captured
                    .iter()
                    .for_each(|value| value.visit_functions(visit));
            }
            Self::List(list) => list
                .items()
                .iter()
                .for_each(|item| item.visit_functions(visit)),
            Self::Record(record) => {
                for (_, field) in &record.fields {
                    field.visit_functions(visit);
                }
            }
            _ => {}
        }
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
            Self::Nothing => return "nothing".into(),
            Self::Text(_) => return "text".into(),
            Self::Number(number) => return format!("the number {}", Num(*number)),
            Self::Date(_) => "date".into(),
            Self::Region(_) => "region".into(),
            Self::Table(_) => "table".into(),
            Self::Point(layout, ..) => layout.noun(),
            Self::Item(item) => item.layout.noun(),
            Self::Curved(number) => number.tracks.layout.noun(),
            Self::Array(array) if array.is_empty() => "empty list".into(),
            Self::Array(array) => match array.counts()[..] {
                [rows, columns] => format!("grid of {rows} × {columns} {}s", array.layout.noun()),
                _ => format!("list of {}", counted(array.len(), &array.layout.noun())),
            },
            Self::List(list) => format!("list of {}", counted(list.items().len(), "item")),
            Self::Shape(shape) => shape.noun().into(),
            Self::Equality(_) => "equality".into(),
            Self::Function(function) => return format!("the function `{}`", function.name()),
            Self::Record(record) if record.name == MADE_BY_SCRIPT => "record".into(),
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
        let origin = Origin {
            crs: item.crs.clone(),
            group: item.group.clone(),
        };
        Self::in_place(item.layout, &origin, item.row())
            .unwrap_or_else(|| Self::Item(Arc::new(item)))
    }
}

impl From<Curved> for Value {
    fn from(number: Curved) -> Self {
        match number.sides {
            Some(_) => Self::Curved(Arc::new(number)),
            None => number.tracks.into(),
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
