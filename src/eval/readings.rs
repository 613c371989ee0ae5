//! The reading of a call, and what becomes of it in an operation that knows of none.

use super::builtin::Compute;
use super::{Invocation, Value};
use crate::base::{Result, fail};
use crate::fuzzy::{Array, Reading};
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
                matches!(reading, Reading::Confidence(_)) && is_uncertain(&result)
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
