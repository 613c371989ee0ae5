//! Values from a program's data.

use super::Value;
use crate::Diagnostic;
use crate::base::words::listed;
use crate::base::{Fault, buffer, fail, fault, limits, work};
use crate::eval::value::MADE_BY_SCRIPT;
use crate::eval::{self, Callable, Foreign, Record, list};
use crate::fuzzy::{Array, Item, Kind, Layout};
use crate::geo::Crs;
use std::error::Error;

impl Value {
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
        Self::from_vec(kind, dimension, counts, values.to_vec())
    }

    /// The same, without a copy.
    pub fn from_vec(
        kind: &str,
        dimension: usize,
        counts: &[usize],
        values: Vec<f64>,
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
        let items = items.into_iter().map(Self::into_part);
        Ok(Self::plain(list::collect(items)?))
    }

    /// A point from 2 or 3 numbers of any kind, as `(x, y)` makes it.
    pub fn point(coordinates: &[Self]) -> Result<Self, Diagnostic> {
        let number = |value: &Self| {
            let number = value
                .clone()
                .into_part()?
                .as_item()
                .filter(|item| item.layout.is_number());
            number.ok_or_else(|| {
                fault!(
                    "a coordinate must be a number, but this is {}",
                    value.describe()
                )
            })
        };
        let numbers: Vec<Item> = coordinates.iter().map(number).collect::<Result<_, _>>()?;
        if numbers.len() < 2 {
            return Err(fault!("a point has 2 or 3 coordinates, not {}", numbers.len()).into());
        }
        Ok(Self::plain(Item::from_coordinates(&numbers)?.into()))
    }

    /// A record with these fields, which have different names.
    pub fn record<'a>(
        fields: impl IntoIterator<Item = (&'a str, Self)>,
    ) -> Result<Self, Diagnostic> {
        let field = |(name, value): (&str, Self)| Ok((name.into(), value.into_part()?));
        let fields = fields
            .into_iter()
            .map(field)
            .collect::<Result<_, Fault>>()?;
        Ok(Self::plain(Record::new(MADE_BY_SCRIPT, fields).checked()?))
    }

    /// A date, from its days since 1970.
    pub fn date(days: f64) -> Self {
        Self::plain(eval::Value::Date(days))
    }

    /// A list of dates, from their days since 1970.
    pub fn dates(days: Vec<f64>) -> Result<Self, Diagnostic> {
        let numbers = checked_array(Layout::NUMBER, &[days.len()], days)?;
        Ok(Self::plain(numbers.with_crs(Some(Crs::Calendar)).into()))
    }

    /// A function that scripts and operations can call, on any thread and as long as a result
    /// needs it. `parameters` names its arguments, or is empty. An error of `body` comes back as
    /// the source of the [`Diagnostic`].
    ///
    /// ```
    /// # use fzs::{Session, Value};
    /// let mut session = Session::new();
    /// let square = |x: &[Value]| Ok(x[0].operate("*", &x[0])?);
    /// session.set("square", Value::function("square", vec!["x".into()], square))?;
    /// let range = session.run("query", "extend square fuzzy(-1, 0, 2)")?.unwrap();
    /// assert_eq!(range.to_string(), "fuzzy(0, 0, 4)");
    /// # Ok::<(), fzs::Diagnostic>(())
    /// ```
    pub fn function(
        name: &str,
        parameters: Vec<String>,
        body: impl Fn(&[Self]) -> Result<Self, Box<dyn Error + Send + Sync>> + Send + Sync + 'static,
    ) -> Self {
        let body = move |arguments: Vec<eval::Value>| {
            work::proceed()?;
            let arguments: Vec<Self> = arguments.into_iter().map(Self::plain).collect();
            let failure = |error: Box<dyn Error + Send + Sync>| {
                Fault::new(error.to_string()).caused_by(Some(error.into()))
            };
            body(&arguments).map_err(failure)?.into_part()
        };
        let foreign = Foreign {
            domain: None,
            name: name.into(),
            parameters,
            body: Box::new(body),
        };
        Self::plain(eval::Value::Function(Callable::Foreign(foreign.into())))
    }

    /// What a script's value may hold.
    pub(super) fn into_part(self) -> Result<eval::Value, Fault> {
        if let eval::Value::Table(_) = self.inner {
            fail!("a table cannot be part of another value"; "`load` makes points of it, and `read` records");
        }
        self.inner
            .finite()
            .map_err(|_| fault!("a value is NaN or infinite"))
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

fn checked_array(layout: Layout, counts: &[usize], values: Vec<f64>) -> Result<Array, Fault> {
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
    if !buffer::all_finite(&values) {
        let first = values.iter().take_while(|value| value.is_finite()).count();
        fail!("a value is NaN or infinite, in item {}", first / layout.width(); "leave out such items");
    }

    let array = Array::with_counts(layout, counts, values);
    if layout.kind == Kind::CRISP {
        return Ok(array);
    }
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
