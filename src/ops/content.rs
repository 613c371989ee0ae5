//! Between a script's values and what files hold.

use super::contours::{contour_level, level_value};
use super::reading::under;
use crate::base::{Result, fail};
use crate::eval::value::MADE_BY_SCRIPT;
use crate::eval::{Record, Value, list};
use crate::io::content::Content;

pub fn value(content: Content) -> Result<Value> {
    match content {
        Content::Item(item) => Ok(item.into()),
        Content::Array(array) => Ok(array.into()),
        Content::Shape(shape) => match shape.reading {
            Some(reading) => under(&Value::from(shape.unread()), reading),
            None => Ok(Value::Shape(shape)),
        },
        Content::Equality(equality) => Ok(Value::Equality(equality)),
        Content::Contours(level) => level_value(level),
        Content::Region(region) => Ok(Value::Region(region)),
        Content::Text(text) => Ok(Value::Text(text)),
        Content::Bool(truth) => Ok(Value::Bool(truth)),
        Content::Record(fields) => {
            let fields = fields
                .into_iter()
                .map(|(name, field)| Ok((name, value(field)?)));
            Ok(Value::Record(
                Record::new(MADE_BY_SCRIPT, fields.collect::<Result<_>>()?).into(),
            ))
        }
        Content::List(items) => list::collect(items.into_iter().map(value)),
    }
}

pub fn content(value: &Value) -> Result<Content> {
    Ok(match value {
        Value::Array(array) => Content::Array((**array).clone()),
        Value::Shape(shape) => Content::Shape(shape.clone()),
        Value::Equality(equality) => Content::Equality(equality.clone()),
        Value::Region(region) => Content::Region(region.clone()),
        Value::Text(text) => Content::Text(text.clone()),
        Value::Bool(truth) => Content::Bool(*truth),
        Value::List(list) => {
            Content::List(list.items().iter().map(content).collect::<Result<_>>()?)
        }
        _ if let Some(item) = value.as_curved() => Content::Item(item),
        _ if let Some(level) = contour_level(value) => Content::Contours(level),
        Value::Record(record) => {
            let fields = record
                .fields
                .iter()
                .map(|(name, field)| Ok((name.clone(), content(field)?)));
            Content::Record(fields.collect::<Result<_>>()?)
        }
        _ => fail!(
            "{} cannot be saved", value.describe();
            "files hold numbers, points, shapes, contours, regions, records and lists of them"
        ),
    })
}
