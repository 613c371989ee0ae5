//! Running statements.

use super::print::{Shown, brief};
use super::{Environment, Evaluated, Evaluator, Host, Type, Value};
use crate::base::{Fault, fault, work};
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Expr, Name, Node, Statement};
use std::collections::HashMap;

pub struct Runner<'a> {
    pub environment: &'a mut Environment,
    pub host: &'a mut dyn Host,
    /// Values that replace those of top-level `let`s, by name.
    pub replacements: &'a HashMap<String, Value>,
}

impl Runner<'_> {
    /// Runs a top-level statement, and gives its value if it is an expression.
    pub fn run(&mut self, statement: &Statement) -> Evaluated<Option<Value>> {
        work::report(0.0);
        self.statement(statement, true)
    }

    fn block(&mut self, statements: &[Statement]) -> Evaluated<()> {
        work::with_stack(|| {
            statements
                .iter()
                .try_for_each(|statement| self.statement(statement, false).map(drop))
        })
    }

    fn evaluator(&mut self) -> Evaluator<'_> {
        Evaluator::new(self.environment, self.host)
    }

    fn replacement(&self, name: &Name, top_level: bool) -> Option<Value> {
        top_level
            .then(|| {
                self.replacements
                    .get(self.environment.text(name.symbol))
                    .cloned()
            })
            .flatten()
    }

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

    fn statement(&mut self, statement: &Statement, top_level: bool) -> Evaluated<Option<Value>> {
        match statement {
            Statement::Let(name, expr) => {
                let value = self
                    .replacement(name, top_level)
                    .map_or_else(|| self.evaluator().evaluate(expr), Ok)?;
                self.keep(Some(name), &value);
            }
            Statement::Declare(declaration) => {
                let replacement = self.replacement(&declaration.name, top_level);
                let value = self.evaluator().declaration(declaration, replacement)?;
                self.keep(Some(&declaration.name), &value);
            }
            Statement::Define(function) => {
                self.environment.meaning_mut(function.name.symbol).function = Some(function.clone())
            }
            Statement::For(name, list, body) => self.repeat(name, list, body, top_level)?,
            Statement::If(arms, otherwise) => {
                for (condition, block) in arms {
                    if self.evaluator().condition(condition)? {
                        return self.block(block).map(|()| None);
                    }
                }
                self.block(otherwise)?;
            }
            Statement::Print(span, exprs) => {
                let values: Vec<Value> = exprs
                    .iter()
                    .map(|expr| self.evaluator().evaluate(expr))
                    .collect::<Evaluated<_>>()?;
                let digits = self.host.digits();
                let written = self.host.output(&mut |out| {
                    for (index, value) in values.iter().enumerate() {
                        write!(
                            out,
                            "{}{}",
                            if index > 0 { " " } else { "" },
                            Shown {
                                value,
                                digits,
                                most_items: usize::MAX
                            }
                        )?;
                    }
                    writeln!(out)
                });
                written.and_then(|()| work::proceed()).at(*span)?;
            }
            Statement::Assert(condition, message) => self.assert(condition, message.as_ref())?,
            Statement::Evaluate(expr) => {
                let mut evaluator = self.evaluator();
                let value = match &expr.node {
                    // Alone on its line, a function's name runs it on `it`, as a built-in's does.
                    Node::Name(name)
                        if evaluator.variable(name).is_none()
                            && evaluator.environment.operation(name.symbol).is_some() =>
                    {
                        evaluator.call(&Call::bare(*name), None)?
                    }
                    _ => evaluator.evaluate(expr)?,
                };
                self.keep(None, &value);
                return Ok(Some(value));
            }
        }
        Ok(None)
    }

    /// The loop's variable is its own; every `let` inside outlives the loop.
    fn repeat(
        &mut self,
        name: &Name,
        list: &Expr,
        body: &[Statement],
        top_level: bool,
    ) -> Evaluated<()> {
        let (items, length) = self.evaluator().iterable(list)?;
        let hidden = self.environment.meaning_mut(name.symbol).variable.take();
        for (turn, item) in items.items().enumerate() {
            work::proceed().at(list.span)?;
            if top_level {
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
            Node::Compare(first, run) => evaluator.first_failure(first, run)?.map(Some),
            _ => (!evaluator.condition(condition)?).then_some(None),
        };
        let Some(sides) = sides else { return Ok(()) };
        let fault: Fault = match message
            .map(|message| evaluator.evaluate(message))
            .transpose()?
        {
            Some(message) => fault!(
                "assertion failed: {}",
                brief(&message, evaluator.host.digits(), 400)
            ),
            None => fault!("assertion failed"),
        };
        let hint = sides.map(|sides| {
            let shown = |digits: usize| sides.each_ref().map(|side| brief(side, digits, 200));
            let [left, right] = Some(shown(evaluator.host.digits()))
                .filter(|[a, b]| a != b)
                .unwrap_or_else(|| shown(17));
            format!("the left side is {left}, and the right side is {right}")
        });
        Err(fault.maybe_hint(hint)).at(condition.span)
    }
}
