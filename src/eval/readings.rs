//! The reading of a call, and what becomes of it in an operation that knows of none.

use super::builtin::Compute;
use super::{Invocation, Value, list};
use crate::base::{Result, fail, fault};
use crate::fuzzy::affine::Affine;
use crate::fuzzy::moved::Moved;
use crate::fuzzy::{Array, Item, Layout, Reading, Treatment};
use std::sync::Arc;

fn visit(value: &Value, found: &mut impl FnMut(Reading)) {
    match value {
        Value::Shape(shape) => shape.reading.into_iter().for_each(found),
        Value::Array(points) => points.reading.into_iter().for_each(found),
        Value::List(list) => list.items().iter().for_each(|item| visit(item, found)),
        _ => {}
    }
}

impl Invocation<'_> {
    /// The one that its arguments are under, if any is.
    pub fn reading(&self) -> Result<Option<Reading>> {
        let mut readings: Vec<Reading> = Vec::new();
        for argument in self.all() {
            visit(argument, &mut |reading| {
                if !readings.contains(&reading) {
                    readings.push(reading);
                }
            });
        }

        if let [one, other, ..] = readings[..] {
            fail!(
                "`{}` cannot go by both `{one}` and `{other}`", self.name();
                "name one reading for all its arguments, or for the result"
            );
        }
        Ok(readings.pop())
    }
}

/// Runs an operation that takes no notice of readings. Points that it rearranges keep
/// theirs, and it may not answer by the tracks in a reading's place.
#[inline]
pub(super) fn unheeding(call: &mut Invocation<'_>, run: Compute) -> Result<Value> {
    let result = run(call)?;
    let is_uncertain = |value: &Value| {
        value
            .as_row()
            .is_some_and(|(layout, _)| layout.kind.is_fuzzy())
    };

    for argument in call.all() {
        let reading = match argument {
            Value::Shape(shape) => shape.reading.filter(|&reading| reading != Reading::Tracks),
            _ => points_reading(argument).filter(|reading| {
                let is_crisp_ground =
                    *reading != Reading::Tracks && matches!(result, Value::Region(_));
                is_crisp_ground
                    || matches!(reading, Reading::Confidence(_)) && is_uncertain(&result)
            }),
        };
        if let Some(reading) = reading {
            let name = call.name();
            fail!(
                "`{name}` has no answer under `{reading}`";
                "`extend(fn(x) = {name}(x), …)` asks it of crisp values, and `tracks` goes by the tracks"
            );
        }
    }

    match (result, call.all().find_map(points_reading)) {
        (Value::Array(points), reading @ Some(_)) if !points.layout.is_number() => Ok(Array {
            reading,
            ..Arc::unwrap_or_clone(points)
        }
        .into()),
        (result, _) => Ok(result),
    }
}

/// That of points, or of the first points among a call's further arguments.
fn points_reading(argument: &Value) -> Option<Reading> {
    let own = |value: &Value| match value {
        Value::Array(points) => points.reading,
        _ => None,
    };
    match argument {
        Value::List(list) => list.items().iter().take(16).find_map(own),
        _ => own(argument),
    }
}

/// What `map` makes of each item. Points keep their reading, and turned ones their boxes.
pub fn item_by_item(
    items: &Value,
    is_affine: bool,
    map: &dyn Fn(&Value) -> Result<Value>,
) -> Result<Value> {
    let of_each = |items: &Value| list::collect(items.items().map(|item| map(&item)));
    let result = of_each(items)?;
    let (Value::Array(points), Value::Array(images)) = (items, &result) else {
        return Ok(result);
    };
    if points.layout.dim() != images.layout.dim()
        || (points.reading, &points.moved) == (None, &None)
    {
        return Ok(result);
    }

    let moved = match &points.moved {
        None => None,
        Some(_) if is_affine => points.treated(&as_affine(points.layout, map)?).moved,
        Some(moved) => {
            let boxes = list::packed(&of_each(&moved.boxes().into())?, list::Element::Point)?;
            Some(Moved::within(&boxes))
        }
    };
    Ok(Value::from(Array {
        reading: points.reading,
        moved,
        ..(**images).clone()
    }))
}

/// From the images of the origin and of the unit points.
fn as_affine(layout: Layout, map: &dyn Fn(&Value) -> Result<Value>) -> Result<Treatment> {
    let dim = layout.dim();
    let image = |axis: usize| {
        let unit: Vec<f64> = (0..dim).map(|k| f64::from(u8::from(k == axis))).collect();
        let image = map(&Item::crisp_from(&unit).into())?;
        image.as_item().ok_or_else(|| fault!("this gives no point"))
    };

    // Arithmetic works coordinate by coordinate, so the matrix is a diagonal one.
    let offset = image(dim)?;
    let mut entries = vec![0.0; dim * dim];
    for axis in 0..dim {
        entries[axis * (dim + 1)] = image(axis)?.row()[axis] - offset.row()[axis];
    }
    let matrix = Array::with_counts(Layout::NUMBER, &[dim, dim], entries);
    Affine::new(&matrix, Some(&offset), layout).map(Treatment::Affine)
}
