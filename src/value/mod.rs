//! A script's value, as a Rust program sees it.

use crate::Diagnostic;
use crate::base::number::DEFAULT_DIGITS;
use crate::base::words::listed;
use crate::base::{Fault, buffer, fail, fault, limits};
use crate::eval::print::Shown;
use crate::eval::{self, fields, list};
use crate::fuzzy::{Array, Kind, Layout};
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

    /// Numbers or points of any kind, from `values` in the order of [`Self::numbers`].
    ///
    /// `kind` is as [`Self::kind`] gives it, and `dimension` is 1 for numbers. `counts`
    /// is empty for a single one, `[items]` for a list, and `[rows, columns]` for a grid.
    ///
    /// ```
    /// let depth = fzs::Value::from_slice("fuzzy", 1, &[], &[4.0, 5.0, 7.0])?;
    /// assert_eq!(depth.to_string(), "fuzzy(4, 5, 7)");
    /// # Ok::<(), fzs::Diagnostic>(())
    /// ```
    pub fn from_slice(
        kind: &str,
        dimension: usize,
        counts: &[usize],
        values: &[f64],
    ) -> Result<Self, Diagnostic> {
        let array = checked_array(layout(kind, dimension)?, counts, values)?;
        Ok(Self::plain(match counts {
            [] => array.item(0).into(),
            _ => array.into(),
        }))
    }

    /// A list of crisp points, from their coordinates one after another.
    pub fn points(dimension: usize, coordinates: &[f64]) -> Result<Self, Diagnostic> {
        let count = coordinates.len().div_ceil(dimension.max(1));
        Self::from_slice("crisp", dimension, &[count], coordinates)
    }

    /// A list of any values, as `[a, b]` makes it.
    pub fn list(items: impl IntoIterator<Item = Self>) -> Result<Self, Diagnostic> {
        let items = items.into_iter().map(|item| item.inner.finite());
        Ok(Self::plain(list::collect(items)?))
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

impl From<f64> for Value {
    fn from(number: f64) -> Self {
        Self::plain(number.into())
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Self {
        Self::plain(eval::Value::Bool(truth))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::plain(eval::Value::Text(text.into()))
    }
}

/// A list of crisp numbers.
impl From<&[f64]> for Value {
    fn from(numbers: &[f64]) -> Self {
        Self::plain(Array::numbers(numbers.to_vec()).into())
    }
}

fn layout(kind: &str, dimension: usize) -> Result<Layout, Fault> {
    let Some(kind) = Kind::with_id(kind) else {
        fail!("\"{kind}\" is no kind"; "there are {}", listed(Kind::all().map(Kind::id), "and"));
    };
    let layout = Layout::new(kind, dimension);
    if dimension > 3 || !layout.is_possible() {
        fail!(
            "no {} value has the dimension {dimension}",
            kind.adjective()
        );
    }
    Ok(layout)
}

fn checked_array(layout: Layout, counts: &[usize], values: &[f64]) -> Result<Array, Fault> {
    if counts.len() > 2 || (counts.len() == 2 && counts.contains(&0)) {
        fail!("the counts {counts:?} make no list or grid");
    }
    let count = limits::check_points(counts.iter().map(|&count| count as f64).product())?;
    if values.len() != count * layout.width() {
        fail!(
            "{count} × {} needs {} values, not {}",
            layout.a_noun(),
            count * layout.width(),
            values.len()
        );
    }
    if !buffer::all_finite(values) {
        fail!("a value is NaN or infinite");
    }

    let array = Array::with_counts(layout, counts, values.to_vec());
    for (index, row) in array.rows().enumerate() {
        let checked = match layout.kind.grading() {
            Some(grading) => grading.check(layout.grades(row)),
            None if layout.is_number() && !row.is_sorted() => {
                Err(fault!("a fuzzy number must ascend"))
            }
            None => Ok(()),
        };
        checked.map_err(|fault| fault.within(&format!("in item {index}")))?;
    }
    Ok(array)
}
