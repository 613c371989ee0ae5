//! Running statements.

use super::expressions::Sides;
use super::print::{Shown, brief};
use super::{Environment, Evaluated, Evaluator, Host, Type, Value};
use crate::base::number::ALL_DIGITS;
use crate::base::{fault, work};
use crate::syntax::Span;
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Expr, Name, Node, Statement};
use std::collections::HashMap;

pub struct Runner<'a> {
    pub environment: &'a mut Environment,
    pub host: &'a mut dyn Host,
    /// Values that replace those of top-level `let`s, by name.
    pub replacements: &'a HashMap<String, Value>,
}

/// Only at the top level are values replaced, and is progress reported.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Top,
    Nested,
}

impl Runner<'_> {
    /// Runs a top-level statement, and gives its value if it is an expression.
    pub fn run(&mut self, statement: &Statement) -> Evaluated<Option<Value>> {
        work::report(0.0);
        self.statement(statement, Level::Top)
    }

    fn block(&mut self, statements: &[Statement]) -> Evaluated<()> {
        work::with_stack(|| {
            for statement in statements {
                self.statement(statement, Level::Nested)?;
            }
            Ok(())
        })
    }

    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(self.environment, self.host)
    }

    fn replacement(&self, name: &Name, level: Level) -> Option<Value> {
        match level {
            Level::Top => self
                .replacements
                .get(self.environment.text(name.symbol))
                .cloned(),
            Level::Nested => None,
        }
    }

    /// Gives the value its name, and makes points or a shape `it`.
    fn keep(&mut self, name: Option<&Name>, value: &Value) {
        if Type::POINTS.or(Type::SHAPE).accepts(value)
            && !matches!(value, Value::Array(array) if array.layout.is_number())
        {
            self.environment.meaning_mut(Environment::IT).variable = Some(value.clone());
        }
        if let Some(name) = name {
            self.environment.meaning_mut(name.symbol).variable = Some(value.clone());
        }
    }

    fn statement(&mut self, statement: &Statement, level: Level) -> Evaluated<Option<Value>> {
        match statement {
            Statement::Let(name, expr) => {
                let value = match self.replacement(name, level) {
                    Some(value) => value,
                    None => self.evaluator().evaluate(expr)?,
                };
                self.keep(Some(name), &value);
            }
            Statement::Declare(declaration) => {
                let replacement = self.replacement(&declaration.name, level);
                let value = self.evaluator().declaration(declaration, replacement)?;
                self.keep(Some(&declaration.name), &value);
            }
            Statement::Define(function) => {
                self.environment.meaning_mut(function.name.symbol).function = Some(function.clone())
            }
            Statement::For(name, list, body) => self.repeat(name, list, body, level)?,
            Statement::If(arms, otherwise) => self.branch(arms, otherwise)?,
            Statement::Print(span, exprs) => self.print(exprs, *span)?,
            Statement::Assert(condition, message) => self.assert(condition, message.as_ref())?,
            Statement::Evaluate(expr) => {
                let value = self.expression(expr)?;
                self.keep(None, &value);
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    fn branch(
        &mut self,
        arms: &[(Expr, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Evaluated<()> {
        for (condition, block) in arms {
            if self.evaluator().condition(condition)? {
                return self.block(block);
            }
        }
        self.block(otherwise)
    }

    fn print(&mut self, exprs: &[Expr], span: Span) -> Evaluated<()> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.evaluator().evaluate(expr)?);
        }

        let digits = self.host.digits();
        let written = self.host.output(&mut |out| {
            for (index, value) in values.iter().enumerate() {
                let gap = if index > 0 { " " } else { "" };
                write!(out, "{gap}{}", Shown::in_full(value, digits))?;
            }
            writeln!(out)
        });
        written.and_then(|()| work::proceed()).at(span)
    }

    /// Alone on its line, a function's name runs it on `it`, as a built-in's does.
    fn expression(&mut self, expr: &Expr) -> Evaluated {
        let mut evaluator = self.evaluator();
        if let Node::Name(name) = &expr.node
            && evaluator.variable(name).is_none()
            && evaluator.environment.operation(name.symbol).is_some()
        {
            return evaluator.call(&Call::bare(*name), None);
        }
        evaluator.evaluate(expr)
    }

    /// The loop's variable is its own; every `let` inside outlives the loop.
    fn repeat(
        &mut self,
        name: &Name,
        list: &Expr,
        body: &[Statement],
        level: Level,
    ) -> Evaluated<()> {
        let (items, length) = self.evaluator().iterable(list)?;
        let hidden = self.environment.meaning_mut(name.symbol).variable.take();

        for (turn, item) in items.items().enumerate() {
            work::proceed().at(list.span)?;
            if level == Level::Top {
                work::report(turn as f64 / length as f64);
            }
            self.environment.meaning_mut(name.symbol).variable = Some(item);
            self.block(body)?;
        }

        self.environment.meaning_mut(name.symbol).variable = hidden;
        Ok(())
    }

    fn assert(&mut self, condition: &Expr, message: Option<&Expr>) -> Evaluated<()> {
        let mut evaluator = self.evaluator();
        let sides = match &condition.node {
            Node::Compare(first, run) => match evaluator.first_failure(first, run)? {
                None => return Ok(()),
                sides => sides,
            },
            _ if evaluator.condition(condition)? => return Ok(()),
            _ => None,
        };

        let digits = evaluator.host.digits();
        let fault = match evaluator.evaluate_given(message)? {
            Some(message) => fault!("assertion failed: {}", brief(&message, digits, 400)),
            None => fault!("assertion failed"),
        };
        let hint = sides.map(|sides| contrast(&sides, digits));
        Err(fault.maybe_hint(hint)).at(condition.span)
    }
}

/// Both sides, with every digit if fewer would make them look alike.
fn contrast(sides: &Sides, digits: usize) -> String {
    let shown = |side: &Value, digits: usize| brief(side, digits, 200);
    let look_alike = shown(&sides.left, digits) == shown(&sides.right, digits);
    let digits = if look_alike { ALL_DIGITS } else { digits };

    let left = shown(&sides.left, digits);
    let right = shown(&sides.right, digits);
    format!("the left side is {left}, and the right side is {right}")
}
