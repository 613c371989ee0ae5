//! A script's value, as a Rust program sees it.

use crate::eval::print::Shown;
use crate::eval::{self, fields};
use std::fmt;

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

    /// The value of a crisp number.
    pub fn as_number(&self) -> Option<f64> {
        match self.inner {
            eval::Value::Number(number) | eval::Value::Date(number) => Some(number),
            _ => None,
        }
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
        let field = fields::field(&self.inner, name).ok()?;
        Some(Self::new(field, self.digits))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Shown::in_full(&self.inner, self.digits).fmt(f)
    }
}
