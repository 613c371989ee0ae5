//! Calls that a program makes, with values in place of a script's expressions.

use super::builtin::Builtin;
use super::evaluator::{Evaluated, Evaluator};
use super::{Callable, Environment, Host, Type, Value, list};
use crate::fuzzy::Item;
use crate::syntax::Span;
use crate::syntax::tree::{Call, Expr, Name, Node};

pub struct OutsideCall<'a> {
    pub operation: &'a str,
    pub piped: Option<Value>,
    pub arguments: Vec<Value>,
    pub options: Vec<(&'a str, Value)>,
}

impl OutsideCall<'_> {
    /// The values serve as the locals of a call, which so gets the checks of any other.
    pub fn run(self, environment: &mut Environment, host: &mut dyn Host) -> Evaluated {
        let it = Environment::it_at(Span::OUTSIDE);
        let mut named = |text: &str| Name {
            symbol: environment.symbol(text),
            ..it
        };
        let mut locals = Vec::with_capacity(self.arguments.len() + self.options.len());
        let mut local = |value: Value| {
            let local = Some(locals.len() as u32);
            locals.push(value);
            Expr::new(Node::Name(Name { local, ..it }), Span::OUTSIDE)
        };

        let mut call = Call::bare(named(self.operation));
        call.ends_line = true;
        call.arguments
            .extend(self.arguments.into_iter().map(&mut local));
        for (name, value) in self.options {
            call.options.push((named(name), local(value)));
        }

        let mut evaluator = Evaluator::new(environment, host);
        evaluator.stack = locals;
        evaluator.call(&call, self.piped)
    }
}

impl Builtin {
    /// Calls it with one argument.
    pub fn apply_outside(
        &'static self,
        value: Value,
        environment: &Environment,
        host: &mut dyn Host,
    ) -> Evaluated {
        Evaluator::new(environment, host).apply(&Callable::Builtin(self), value, Span::OUTSIDE)
    }
}

/// A program's arrays do not say whether a row is a point or a list of numbers. This is
/// `value` read the other way, if only that suits the `wanted` type.
pub(super) fn read_to_suit(value: &Value, wanted: Type) -> Option<Value> {
    let other = match value {
        _ if wanted.accepts(value) => return None,
        _ if Type::POINT.or(Type::POINTS).accepts(value) => rows_as_lists(value),
        _ => rows_as_points(value),
    };
    other.filter(|other| wanted.accepts(other))
}

fn each(items: &Value, convert: fn(&Value) -> Option<Value>) -> Option<Value> {
    let converted: Option<Vec<Value>> = items.items().map(|item| convert(&item)).collect();
    list::collect(converted?.into_iter().map(Ok)).ok()
}

fn rows_as_lists(value: &Value) -> Option<Value> {
    let Some((layout, _)) = value.as_row() else {
        return value.len().and_then(|_| each(value, rows_as_lists));
    };
    let coordinates = (0..layout.dim()).map(|axis| super::operators::index(value, &axis.into()));
    list::collect(coordinates).ok()
}

fn rows_as_points(value: &Value) -> Option<Value> {
    let length = value.len().filter(|&length| length > 0)?;
    if value.nth(0).len().is_some() {
        return each(value, rows_as_points);
    }

    let number = |item: Value| item.as_item().filter(|item| item.layout.is_number());
    let coordinates: Vec<Item> = value.items().take(3).map(number).collect::<Option<_>>()?;
    let point = Item::from_coordinates(&coordinates).ok()?;
    matches!(length, 2 | 3).then(|| point.into())
}
