//! Values whose uncertain numbers are left blank, to be filled with crisp ones.

use crate::base::Result;
use crate::eval::{Record, Value, list};
use crate::fuzzy::affine::Affine;
use crate::fuzzy::{Array, Item, Treatment};
use crate::model::Shape;
use std::sync::Arc;

pub enum Blank {
    Fixed(Value),
    Item(Blanks),
    Array(Blanks),
    List(Vec<Blank>),
    Record(&'static str, Vec<(Arc<str>, Blank)>),
    /// The shape that this step of the plan makes.
    Shape(usize),
}

/// Crisp numbers or points, some of whose coordinates are to be filled in.
pub struct Blanks {
    pub crisp: Array,
    pub slots: Vec<Slot>,
    /// The matrix and the offset of each map that the points then go through.
    pub maps: Vec<[Blanks; 2]>,
    /// What they are at the end, but for their numbers.
    pub pattern: Array,
}

pub struct Slot {
    /// Among the array's values.
    pub position: usize,
    pub unknown: usize,
}

impl Blanks {
    pub fn filled(&self, numbers: &[f64]) -> Result<Array> {
        if self.slots.is_empty() && self.maps.is_empty() {
            return Ok(self.pattern.clone());
        }

        let mut values = self.crisp.values.to_vec();
        for slot in &self.slots {
            values[slot.position] = numbers[slot.unknown];
        }
        let mut points = Array::list(self.crisp.layout, values);
        for [matrix, offset] in &self.maps {
            let map = Affine::new(
                &matrix.filled(numbers)?,
                Some(&offset.item(numbers)?),
                points.layout,
            )?;
            points = points.treated(&Treatment::Affine(map));
        }
        Ok(Array {
            values: points.values,
            ..self.pattern.clone()
        })
    }

    pub fn item(&self, numbers: &[f64]) -> Result<Item> {
        Ok(self.filled(numbers)?.item(0))
    }
}

impl Blank {
    /// `shapes` are those that the plan has made so far.
    pub fn filled(&self, numbers: &[f64], shapes: &[Arc<Shape>]) -> Result<Value> {
        Ok(match self {
            Self::Fixed(value) => value.clone(),
            Self::Item(blanks) => blanks.item(numbers)?.into(),
            Self::Array(blanks) => blanks.filled(numbers)?.into(),
            Self::Shape(step) => Value::Shape(shapes[*step].clone()),
            Self::List(items) => {
                let items = items.iter().map(|item| item.filled(numbers, shapes));
                list::loose(items.collect::<Result<_>>()?)
            }
            Self::Record(name, fields) => {
                let field = |(name, blank): &(Arc<str>, Self)| {
                    Ok((name.clone(), blank.filled(numbers, shapes)?))
                };
                let fields = fields.iter().map(field).collect::<Result<_>>()?;
                Value::Record(Record::new(name, fields).into())
            }
        })
    }
}

/// The arguments of a call.
pub fn all_filled(
    blanks: &[Option<Blank>],
    numbers: &[f64],
    shapes: &[Arc<Shape>],
) -> Result<Vec<Option<Value>>> {
    let filled = |blank: &Option<Blank>| {
        blank
            .as_ref()
            .map(|blank| blank.filled(numbers, shapes))
            .transpose()
    };
    blanks.iter().map(filled).collect()
}
