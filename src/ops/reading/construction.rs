//! Making shapes: each keeps its reading, and remembers the call that made it.

use super::band;
use crate::base::{Result, fail};
use crate::eval::builtin::Compute;
use crate::eval::{Invocation, Type, Value, list};
use crate::fuzzy::{Array, Layout, Reading, Treatment};
use crate::model::lineage::{Argument, Derivation, Lineage};
use crate::model::shape::Band;
use crate::model::{Shape, enclose};
use std::sync::Arc;

/// Runs an operation that makes shapes or moves points.
pub fn build(call: &mut Invocation<'_>, make: Compute) -> Result<Value> {
    let Some(reading) = call.reading()? else {
        let made = make(call)?.finite()?;
        return remembered(call, made);
    };

    let plain: Vec<Option<Value>> = call
        .arguments()
        .iter()
        .map(|given| given.as_ref().map(unread))
        .collect();
    let made = call.with_arguments(&plain, make)?.finite()?;
    call.warnings
        .retain(|warning| warning.remedies != Reading::OPERATIONS);
    under(&remembered(call, made)?, reading)
}

/// As [`build`], where each item of a list of subjects has a reading of its own.
pub fn build_each(call: &mut Invocation<'_>, make: Compute) -> Result<Value> {
    let Value::List(subjects) = call.subject()? else {
        return build(call, make);
    };

    let mut arguments = call.arguments().to_vec();
    let mut made = Vec::new();
    for subject in subjects.items() {
        arguments[0] = Some(subject.clone());
        made.push(call.with_arguments(&arguments, |call| build_each(call, make))?);
    }
    list::collect(made.into_iter().map(Ok))
}

fn unread(value: &Value) -> Value {
    match value {
        Value::Shape(shape) => shape.unread().into(),
        Value::Array(points) => Array {
            reading: None,
            ..(**points).clone()
        }
        .into(),
        Value::List(items) => list::loose(items.items().iter().map(unread).collect()),
        other => other.clone(),
    }
}

/// A shape of points needs no lineage, since it keeps those itself.
fn remembered(call: &Invocation<'_>, made: Value) -> Result<Value> {
    let is_uncertain = |value: &Value| matches!(value, Value::Shape(shape) if shape.is_uncertain());
    let is_of_points = Type::POINTS.accepts(call.subject()?)
        && call.builtin().parameters[0].takes.overlaps(Type::POINTS);
    let holds_any = matches!(&made, Value::List(list) if list.items().iter().any(is_uncertain));
    if is_of_points || !(is_uncertain(&made) || holds_any || call.all().any(has_fit)) {
        return Ok(made);
    }

    let parameters = call.builtin().parameters.iter().zip(call.arguments());
    let given = parameters.filter_map(|(parameter, given)| Some((parameter.name, given.as_ref()?)));
    let arguments: Option<Vec<(Arc<str>, Argument)>> = given
        .map(|(name, value)| Some((name.into(), argument(value)?)))
        .collect();

    let with_lineage = |value: Value, pick: Option<usize>| match (value, &arguments) {
        (Value::Shape(shape), Some(arguments)) => Value::from(Shape {
            lineage: Lineage::new(Derivation::Call {
                operation: call.name().into(),
                arguments: arguments.clone(),
                pick,
            }),
            ..Arc::unwrap_or_clone(shape)
        }),
        (other, _) => other,
    };
    match made {
        Value::List(ref list)
            if list
                .items()
                .iter()
                .any(|item| matches!(item, Value::Shape(_))) =>
        {
            let each = made.items().enumerate();
            list::collect(each.map(|(index, item)| Ok(with_lineage(item, Some(index)))))
        }
        one => Ok(with_lineage(one, None)),
    }
}

fn has_fit(value: &Value) -> bool {
    match value {
        Value::Shape(shape) => shape.has_fit(),
        Value::List(list) => list.items().iter().any(has_fit),
        _ => false,
    }
}

fn argument(value: &Value) -> Option<Argument> {
    Some(match value {
        Value::Shape(shape) => Argument::Shape(Lineage::of(shape)),
        Value::Array(array) => Argument::Array((**array).clone()),
        Value::List(list) => {
            Argument::List(list.items().iter().map(argument).collect::<Option<_>>()?)
        }
        Value::Text(text) => Argument::Text(text.clone()),
        Value::Bool(truth) => Argument::Bool(*truth),
        other => Argument::Item(Box::new(other.as_curved()?)),
    })
}

/// Points or shapes, or lists of them, under a reading.
pub fn under(value: &Value, reading: Reading) -> Result<Value> {
    match value {
        Value::List(_) => list::collect(value.items().map(|item| under(&item, reading))),
        Value::Shape(shape) => {
            check_suits(shape.layout(), reading)?;
            let has_band = reading != Reading::Tracks;
            if has_band {
                enclose::require_boxes(shape)?;
            }
            Ok(Value::from(Shape {
                reading: Some(reading),
                band: if has_band {
                    Band::found_by(band::find)
                } else {
                    Band::default()
                },
                lineage: shape.is_uncertain().then(|| Lineage::of(shape)),
                ..(**shape).clone()
            }))
        }
        Value::Array(points) if !points.layout.is_number() => {
            check_suits(points.layout, reading)?;
            let points = match reading {
                Reading::Envelope => points.treated(&Treatment::Enclose),
                _ => (**points).clone(),
            };
            Ok(Array {
                reading: Some(reading),
                ..points
            }
            .into())
        }
        other => band::of_items(other, reading),
    }
}

pub(super) fn check_suits(layout: Layout, reading: Reading) -> Result<()> {
    let kind = layout.kind;
    match reading {
        Reading::Confidence(_) if layout.has_grades() => fail!(
            "{} points have grades but no spread, so there is nothing to draw from", kind.adjective();
            "`cut` keeps the parts that reach a grade"
        ),
        Reading::Confidence(_) if kind.reduced() != kind => fail!(
            "a {} value has no one membership function to draw from", kind.adjective();
            "`reduce` it first"
        ),
        _ => Ok(()),
    }
}
