//! `record(…)`, whose options are its fields.

use super::evaluator::{Evaluated, Evaluator};
use super::value::MADE_BY_SCRIPT;
use super::{Record, Value};
use crate::base::{Result, fail, limits};
use crate::syntax::source::At;
use crate::syntax::tree::Call;
use std::sync::Arc;

type Fields = Vec<(Arc<str>, Value)>;

fn set(fields: &mut Fields, name: Arc<str>, value: Value) {
    match fields.iter_mut().find(|(known, _)| *known == name) {
        Some((_, old)) => *old = value,
        None => fields.push((name, value)),
    }
}

/// From records to extend, and names each followed by its value.
fn from_arguments(arguments: Vec<Value>) -> Result<Fields> {
    let mut fields = Fields::new();
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        match argument {
            Value::Record(record) => {
                for (name, value) in &record.fields {
                    set(&mut fields, name.clone(), value.clone());
                }
            }
            Value::Text(name) if let Some(value) = arguments.next() => {
                set(&mut fields, name, value)
            }
            other => fail!(
                "each value of a record needs a name, but here is only {}", other.describe();
                "it is written `record(name=\"a\", depth=2)`, or `record(\"Depth (m)\", 2)`"
            ),
        }
    }
    Ok(fields)
}

impl Evaluator<'_> {
    pub(super) fn record(&mut self, call: &Call, piped: Option<Value>) -> Evaluated {
        let mut arguments = Vec::from_iter(piped);
        for expr in &call.arguments {
            arguments.push(self.evaluate(expr)?);
        }

        let mut fields = from_arguments(arguments).at(call.span)?;
        for (name, expr) in &call.options {
            let value = self.evaluate(expr)?;
            set(
                &mut fields,
                self.environment.text(name.symbol).into(),
                value,
            );
        }

        Record::new(MADE_BY_SCRIPT, fields).checked().at(call.span)
    }
}

impl Record {
    /// As a value, if it has a field and is within the limits.
    pub fn checked(self) -> Result<Value> {
        if self.fields.is_empty() {
            fail!("a record needs a field"; "as in `record(name=\"a\", depth=2)`");
        }
        if self.depth > limits::DEPTH {
            fail!(
                "records are nested more than {} deep, which is the limit",
                limits::DEPTH
            );
        }
        limits::check_points(self.size as f64)?;
        Ok(Value::Record(self.into()))
    }
}
