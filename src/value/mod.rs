//! A script's value, as a Rust program sees it.

mod making;
mod operators;
mod tables;

use crate::Diagnostic;
use crate::base::number::DEFAULT_DIGITS;
use crate::eval::print::Shown;
use crate::eval::{self, fields};
use crate::fuzzy::Layout;
use crate::io::json;
use crate::ops::content;
use std::fmt;
pub use tables::Column;

/// A number, point, list, shape or other value. `Display` gives what `print` would write.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) inner: eval::Value,
    digits: usize,
}

impl Value {
    pub(crate) fn new(inner: eval::Value, digits: usize) -> Self {
        Self { inner, digits }
    }

    fn plain(inner: eval::Value) -> Self {
        Self::new(inner, DEFAULT_DIGITS)
    }

    /// The kind of numbers, points or a shape, as `.json` files name it: "crisp",
    /// "fuzzy", "type2", "trapezoid", "intuitionistic" and so on.
    pub fn kind(&self) -> Option<&'static str> {
        fields::layout_of(&self.inner).map(|layout| layout.kind.id())
    }

    /// The coordinates of each point; 1 for numbers.
    pub fn dimension(&self) -> Option<usize> {
        fields::layout_of(&self.inner).map(Layout::dim)
    }

    /// `[items]` of a list, `[rows, columns]` of a grid, and those of a spline's
    /// control points. Of anything else it is empty.
    pub fn counts(&self) -> Vec<usize> {
        match &self.inner {
            eval::Value::Array(array) => array.counts(),
            eval::Value::Shape(shape) if let Some(spline) = shape.spline() => {
                spline.control().counts()
            }
            other => Vec::from_iter(other.len()),
        }
    }

    /// The value of a crisp number.
    pub fn as_number(&self) -> Option<f64> {
        match self.inner {
            eval::Value::Number(number) | eval::Value::Date(number) => Some(number),
            _ => None,
        }
    }

    /// Whether it is a date or a list of them, or points whose x is a date. Its numbers count
    /// days since 1970.
    pub fn is_dated(&self) -> bool {
        self.inner.crs().is_some_and(|crs| !crs.is_map())
    }

    /// Whether it is a curve or a surface.
    pub fn is_shape(&self) -> bool {
        matches!(self.inner, eval::Value::Shape(_))
    }

    /// Whether it is a record.
    pub fn is_record(&self) -> bool {
        matches!(self.inner, eval::Value::Record(_))
    }

    /// Whether it is a function.
    pub fn is_function(&self) -> bool {
        matches!(self.inner, eval::Value::Function(_))
    }

    /// The number of items of a list, or of rows of a grid.
    pub fn item_count(&self) -> Option<usize> {
        self.inner.len()
    }

    /// How many tracks each of its numbers or points has: 3 if it is fuzzy, and 1 if it is crisp.
    pub fn tracks(&self) -> Option<usize> {
        fields::layout_of(&self.inner).map(|layout| layout.kind.tracks())
    }

    /// What it is, in the words of a message: "a list of 4 fuzzy 2D points".
    pub fn describe(&self) -> String {
        self.inner.describe()
    }

    /// As `Display` writes it, but with only the ends of a list of more than `most_items`.
    pub fn abridged(&self, most_items: usize) -> String {
        let whole = Shown::in_full(&self.inner, self.digits);
        Shown {
            most_items,
            ..whole
        }
        .to_string()
    }

    /// The value of `true` or `false`.
    pub fn as_bool(&self) -> Option<bool> {
        match self.inner {
            eval::Value::Bool(truth) => Some(truth),
            _ => None,
        }
    }

    /// The characters of text.
    pub fn as_text(&self) -> Option<&str> {
        match &self.inner {
            eval::Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Every number in a number, a point, or a list or grid of them, in the order in which `print`
    /// writes them. Nothing is copied.
    pub fn numbers(&self) -> Option<&[f64]> {
        match &self.inner {
            eval::Value::Array(array) => Some(&array.values),
            other => other.as_row().map(|(_, row)| row),
        }
    }

    /// The items of a list, or the rows of a grid; none of any other value.
    pub fn items(&self) -> impl Iterator<Item = Self> + '_ {
        self.inner.items().map(|item| Self::new(item, self.digits))
    }

    /// What `value.name` gives in a script, if there is such a field.
    pub fn field(&self, name: &str) -> Option<Self> {
        self.try_field(name).ok()
    }

    /// The same, with the reason if there is none.
    pub fn try_field(&self, name: &str) -> Result<Self, Diagnostic> {
        Ok(Self::new(fields::field(&self.inner, name)?, self.digits))
    }

    /// The names of its fields; of a list, those of its first item.
    pub fn field_names(&self) -> Vec<&str> {
        fields::names(&self.inner)
    }

    /// What `save` writes to a .json file.
    pub fn to_json(&self) -> Result<String, Diagnostic> {
        Ok(json::text(&content::content(&self.inner)?)?)
    }

    /// The value that [`Self::to_json`] or `save` wrote, in this release or an earlier one.
    pub fn from_json(text: &str) -> Result<Self, Diagnostic> {
        Ok(Self::plain(content::value(json::read("the text", text)?)?))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown::in_full(&self.inner, self.digits).fmt(f)
    }
}
