//! A crisp result as a row of numbers, and a row of ranges as an uncertain result.

use crate::base::{Result, fail};
use crate::eval::{Record, Value, list};
use crate::fuzzy::{Array, Curved, Item, Layout};
use crate::geo::Crs;
use std::sync::Arc;

/// What a search counts as in the length of a formula.
const SEARCH_STEPS: usize = 20;
/// A longer list has straight sides, and stays packed.
const MOST_CURVED: usize = 1000;

type Cuts = dyn Fn(f64) -> Result<Array> + Send + Sync;

/// A fuzzy number for each number of a result.
#[derive(Clone)]
pub struct Answers {
    pub numbers: Array,
    /// The same at any level, if their sides are curved.
    pub cuts: Option<Arc<Cuts>>,
}

/// Appends the numbers of `value`, which must be crisp and built like `pattern`.
pub fn flatten(value: &Value, pattern: &Value, numbers: &mut Vec<f64>) -> Result<()> {
    let crisp = |array: &Array| match array.as_crisp() {
        Some(crisp) => Ok(crisp),
        None => fail!(
            "the result must be crisp, but is {}", value.describe();
            "pass each uncertain value as an argument"
        ),
    };

    match (value, pattern) {
        (Value::Number(number), Value::Number(_)) => numbers.push(*number),
        (Value::Array(own), Value::Array(other))
            if own.counts() == other.counts() && own.layout.dim() == other.layout.dim() =>
        {
            numbers.extend_from_slice(&crisp(own)?.values)
        }
        (Value::List(_), Value::List(_)) if value.len() == pattern.len() => {
            for (own, other) in value.items().zip(pattern.items()) {
                flatten(&own, &other, numbers)?;
            }
        }
        (Value::Record(own), Value::Record(other))
            if own
                .fields
                .iter()
                .map(|field| &field.0)
                .eq(other.fields.iter().map(|field| &field.0)) =>
        {
            for ((_, own), (_, other)) in own.fields.iter().zip(&other.fields) {
                flatten(own, other, numbers)?;
            }
        }
        (Value::Text(own), Value::Text(other)) if own == other => {}
        (Value::Bool(own), Value::Bool(other)) if own == other => {}
        _ if let (Some(own), Some((other, _))) = (value.as_item(), pattern.as_row())
            && own.layout.dim() == other.dim() =>
        {
            numbers.extend_from_slice(&crisp(&Array::from(&own))?.values)
        }
        (Value::Shape(_) | Value::Function(_) | Value::Equality(_) | Value::Region(_), _) => fail!(
            "the result must be a number, a point, a list or a record, but is {}", value.describe();
            "end the function with a measure, such as `length` or `sample`"
        ),
        _ => fail!(
            "the result must keep its form, but is {} for some values and {} for others",
            pattern.describe(), value.describe();
            "give numbers that always exist, such as a count, or 1 for true and 0 for false"
        ),
    }
    Ok(())
}

/// Those of a crisp `value`.
pub fn numbers_of(value: &Value) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    flatten(value, value, &mut numbers).map(|()| numbers)
}

/// The number or point whose coordinates start at `first`.
fn item(numbers: &Array, first: usize, dim: usize, crs: Option<Crs>) -> Result<Item> {
    let coordinates: Vec<Item> = (first..first + dim)
        .map(|index| numbers.item(index))
        .collect();
    Ok(Item::from_coordinates(&coordinates)?.with_crs(crs))
}

impl Answers {
    pub fn curved(&self, first: usize, dim: usize, crs: Option<Crs>) -> Result<Curved> {
        let tracks = item(&self.numbers, first, dim, crs.clone())?;
        let Some(cuts) = self.cuts.clone() else {
            return Ok(tracks.into());
        };
        let cut = move |alpha: f64| item(&cuts(alpha)?, first, dim, crs.clone());
        Ok(Curved::with_formula(tracks, SEARCH_STEPS, cut))
    }

    /// `pattern`, with these in place of its numbers.
    pub fn in_form_of(&self, pattern: &Value) -> Result<Value> {
        self.placed(pattern, &mut 0)
    }

    fn placed(&self, pattern: &Value, next: &mut usize) -> Result<Value> {
        Ok(match pattern {
            Value::Array(array) if array.is_empty() => pattern.clone(),
            Value::Array(array) if self.cuts.is_none() || array.len() > MOST_CURVED => {
                let dim = array.layout.dim();
                let items = (0..array.len())
                    .map(|index| item(&self.numbers, *next + index * dim, dim, None));
                let rows = items
                    .map(|item| Ok(item?.row().to_vec()))
                    .collect::<Result<Vec<_>>>()?;
                *next += array.len() * dim;

                let layout = Layout::new(self.numbers.layout.kind, dim);
                Array::with_counts(layout, &array.counts(), rows.concat())
                    .with_crs(array.crs.clone())
                    .into()
            }
            Value::Array(_) | Value::List(_) => {
                list::collect(pattern.items().map(|item| self.placed(&item, next)))?
            }
            Value::Record(record) => {
                let fields = record
                    .fields
                    .iter()
                    .map(|(name, field)| Ok((name.clone(), self.placed(field, next)?)));
                Value::Record(Record::new(record.name, fields.collect::<Result<_>>()?).into())
            }
            _ if let Some((layout, _)) = pattern.as_row() => {
                *next += layout.dim();
                self.curved(*next - layout.dim(), layout.dim(), pattern.crs())?
                    .into()
            }
            other => other.clone(),
        })
    }
}
