//! A built-in's view of its call: checked arguments by name.

use super::builtin::Builtin;
use super::list::{self, Element};
use super::{Environment, Host, Value};
use crate::base::number::Exact;
use crate::base::{Fault, Num, Result, Warnings, fault};
use crate::fuzzy::{Array, Curved, Item, Kind};
use crate::model::Shape;
use crate::syntax::Span;
use std::sync::Arc;

pub struct Invocation<'a> {
    pub(super) builtin: &'static Builtin,
    /// For each parameter, its argument if one was given. Each has the parameter's type.
    pub(super) arguments: &'a [Option<Value>],
    pub(super) environment: &'a Environment,
    pub(super) span: Span,
    /// The calls that are under way around this one.
    pub(super) calls: usize,
    pub host: &'a mut dyn Host,
    pub warnings: Warnings,
}

impl<'a> Invocation<'a> {
    pub fn name(&self) -> &'static str {
        self.builtin.name
    }

    pub fn builtin(&self) -> &'static Builtin {
        self.builtin
    }

    /// For each parameter, its argument if one was given.
    pub fn arguments(&self) -> &'a [Option<Value>] {
        self.arguments
    }

    /// Where the call stands in its script.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Runs `compute` as this call, but on other arguments of the same types.
    pub fn with_arguments(
        &mut self,
        arguments: &[Option<Value>],
        compute: impl FnOnce(&mut Invocation<'_>) -> Result<Value>,
    ) -> Result<Value> {
        let mut call = Invocation {
            arguments,
            host: self.host,
            warnings: Vec::new(),
            ..*self
        };
        let result = compute(&mut call);
        self.warnings.append(&mut call.warnings);
        result
    }

    /// Every argument that was given, in the order of the parameters.
    pub fn all(&self) -> impl Iterator<Item = &'a Value> {
        self.arguments.iter().flatten()
    }

    /// The argument, if the call gave it.
    pub fn given(&self, name: &str) -> Option<&'a Value> {
        self.arguments[self.builtin.index_of(name)?].as_ref()
    }

    /// Whether the call gave the argument.
    pub fn has(&self, name: &str) -> bool {
        self.given(name).is_some()
    }

    /// The argument, or else the parameter's default.
    pub fn value(&self, name: &'static str) -> Result<Value> {
        let default = || self.builtin.parameters[self.builtin.index_of(name)?].default_value();
        self.given(name)
            .cloned()
            .or_else(default)
            .ok_or_else(|| self.missing(name))
    }

    pub fn missing(&self, name: &str) -> Fault {
        fault!("`{}` needs its `{name}`", self.name()).hint(self.builtin.usage())
    }

    fn unsuitable(&self, name: &'static str, wanted: &str, value: &Value) -> Fault {
        fault!("`{name}` must be {wanted}, but is {}", value.describe()).blame(name)
    }

    /// The first argument, which every built-in requires.
    pub fn subject(&self) -> Result<&'a Value> {
        self.arguments[0]
            .as_ref()
            .ok_or_else(|| self.missing(self.builtin.parameters[0].name))
    }

    pub fn shape(&self) -> Result<&'a Shape> {
        match self.subject()? {
            Value::Shape(shape) => Ok(shape),
            other => {
                let name = self.builtin.parameters[0].name;
                Err(self.unsuitable(name, "a curve or a surface", other))
            }
        }
    }

    /// Applies `read` to the name if the call gave that argument.
    pub fn maybe<T>(
        &self,
        name: &'static str,
        read: impl Fn(&Self, &'static str) -> Result<T>,
    ) -> Result<Option<T>> {
        self.given(name).map(|_| read(self, name)).transpose()
    }

    pub fn number(&self, name: &'static str) -> Result<f64> {
        match self.value(name)? {
            Value::Number(number) | Value::Date(number) => Ok(number),
            other => other
                .as_crisp_number()
                .ok_or_else(|| self.unsuitable(name, "one crisp number", &other)),
        }
    }

    pub fn positive(&self, name: &'static str) -> Result<f64> {
        let number = self.number(name)?;
        if number > 0.0 {
            Ok(number)
        } else {
            Err(fault!("`{name}` must be positive, but is {}", Num(number)).blame(name))
        }
    }

    /// A number from 0 to 1.
    pub fn share(&self, name: &'static str) -> Result<f64> {
        let number = self.number(name)?;
        if (0.0..=1.0).contains(&number) {
            return Ok(number);
        }

        let is_percentage = (2.0..=100.0).contains(&number);
        let hint =
            is_percentage.then(|| format!("{}% is written {}", Num(number), Num(number / 100.0)));
        let fault = fault!(
            "`{name}` must lie between 0 and 1, but is {}",
            Exact(number)
        );
        Err(fault.maybe_hint(hint).blame(name))
    }

    pub fn whole(&self, name: &'static str, least: usize) -> Result<usize> {
        whole(name, self.number(name)?, least)
    }

    /// A whole number for each of `axes` directions: one for all, or a pair.
    pub fn wholes(&self, name: &'static str, axes: usize, least: usize) -> Result<Vec<usize>> {
        let value = self.value(name)?;
        if let Some((layout, row)) = value.as_row()
            && layout.kind == Kind::CRISP
            && (row.len() == 1 || row.len() == axes)
        {
            let along = |axis: usize| whole(name, row[axis % row.len()], least);
            return (0..axes).map(along).collect();
        }

        let wanted = if axes == 1 {
            "one number for a curve"
        } else {
            "a number or a pair"
        };
        Err(self.unsuitable(name, wanted, &value))
    }

    /// A count of at least 1 for each of two directions.
    pub fn counts(&self, name: &'static str) -> Result<[usize; 2]> {
        let counts = self.wholes(name, 2, 1)?;
        Ok([counts[0], counts[1]])
    }

    pub fn flag(&self, name: &'static str) -> Result<bool> {
        match self.value(name)? {
            Value::Bool(truth) => Ok(truth),
            other => Err(self.unsuitable(name, "true or false", &other)),
        }
    }

    pub fn text(&self, name: &'static str) -> Result<Arc<str>> {
        match self.value(name)? {
            Value::Text(text) => Ok(text),
            other => Err(self.unsuitable(name, "text", &other)),
        }
    }

    pub fn item(&self, name: &'static str) -> Result<Item> {
        Ok(self.curved(name)?.tracks)
    }

    pub fn curved(&self, name: &'static str) -> Result<Curved> {
        let value = self.value(name)?;
        value
            .as_curved()
            .ok_or_else(|| self.unsuitable(name, "a number or a point", &value))
    }

    pub fn points(&self, name: &'static str) -> Result<Array> {
        list::packed(&self.value(name)?, Element::Point).map_err(|fault| fault.blame(name))
    }

    /// Points of which there is at least one.
    pub fn some_points(&self, name: &'static str) -> Result<Array> {
        let points = self.points(name)?;
        if points.is_empty() {
            Err(fault!("`{}` needs points, but the list is empty", self.name()).blame(name))
        } else {
            Ok(points)
        }
    }

    pub fn numbers(&self, name: &'static str) -> Result<Array> {
        list::packed(&self.value(name)?, Element::Number).map_err(|fault| fault.blame(name))
    }

    /// As crisp numbers if none has a spread, as the x of points with error bars in y.
    pub fn plain_numbers(&self, name: &'static str) -> Result<Array> {
        let numbers = self.numbers(name)?;
        Ok(numbers.as_crisp().unwrap_or(numbers))
    }
}

fn whole(name: &'static str, number: f64, least: usize) -> Result<usize> {
    if number.fract() != 0.0 || number < least as f64 {
        let fault = fault!(
            "`{name}` must be a whole number of at least {least}, but is {}",
            Num(number)
        );
        return Err(fault.blame(name));
    }

    // Far beyond every limit, and safe to add to.
    Ok(number.min(1e15) as usize)
}
