//! Running statements, in a script or in a function's body.

use super::compare::Sides;
use super::evaluator::{Evaluated, Evaluator};
use super::plain::Plain;
use super::print::{Shown, brief};
use super::{Environment, Type, Value, comprehension};
use crate::base::number::ALL_DIGITS;
use crate::base::{fault, work};
use crate::syntax::Span;
use crate::syntax::source::At;
use crate::syntax::tree::{Call, Expr, Function, Name, Node, Statement};
use std::sync::Arc;

/// How a statement ends.
pub(super) enum Flow {
    Done,
    Gave(Value),
    Broke,
    Continued,
    Returned(Value),
}

/// Where variables live.
pub(super) trait Scope: Sized {
    fn with<T>(&mut self, work: impl FnOnce(&mut Evaluator<'_>) -> T) -> T;

    /// Sets a variable, or clears it, and gives what it held.
    fn replace(&mut self, name: &Name, value: Option<Value>) -> Option<Value>;

    /// The number that a variable holds, to be changed in place.
    fn number_in(&mut self, name: &Name) -> Option<&mut f64>;

    fn define(&mut self, name: &Name, function: &Arc<Function>);

    fn plain(&self) -> Plain<'_, [Value]>;

    /// Gives the value its name, and makes points or a shape `it`.
    #[inline]
    fn keep(&mut self, name: &Name, value: Value) {
        self.note_it(&value, name.span);
        self.replace(name, Some(value));
    }

    #[inline]
    fn note_it(&mut self, value: &Value, span: Span) {
        let is_geometry = match value {
            Value::Array(array) => !array.layout.is_number(),
            Value::Shape(_) | Value::List(_) => Type::POINTS.or(Type::SHAPE).accepts(value),
            _ => false,
        };
        if is_geometry {
            self.replace(&Environment::it_at(span), Some(value.clone()));
        }
    }

    /// It ends as its last statement does.
    #[inline(always)]
    fn block(&mut self, statements: &[Statement]) -> Evaluated<Flow> {
        let Some((last, others)) = statements.split_last() else {
            return Ok(Flow::Done);
        };
        for statement in others {
            if self.updates_number(statement) {
                continue;
            }
            match self.statement(statement)? {
                Flow::Done | Flow::Gave(_) => {}
                leaving => return Ok(leaving),
            }
        }
        if self.updates_number(last) {
            Ok(Flow::Done)
        } else {
            self.statement(last)
        }
    }

    /// Runs the statement if it only gives a number a new value, as most in a loop do.
    #[inline(always)]
    fn updates_number(&mut self, statement: &Statement) -> bool {
        let Statement::Let(name, expr) = statement else {
            return false;
        };
        let Some(number) = self.plain().try_number(expr) else {
            return false;
        };

        match self.number_in(name) {
            Some(old) => *old = number,
            None => drop(self.replace(name, Some(Value::Number(number)))),
        }
        true
    }

    #[inline(always)]
    fn holds(&mut self, condition: &Expr) -> Evaluated<bool> {
        match self.plain().try_truth(condition) {
            Some(truth) => Ok(truth),
            None => self.with(|evaluator| evaluator.condition(condition)),
        }
    }

    fn statement(&mut self, statement: &Statement) -> Evaluated<Flow> {
        match statement {
            Statement::Let(name, expr) => {
                let value = self.with(|evaluator| evaluator.evaluate(expr))?;
                self.keep(name, value);
            }
            Statement::Declare(declaration) => {
                let value = self.with(|evaluator| evaluator.declaration(declaration, None))?;
                self.keep(&declaration.name, value);
            }
            Statement::Define(name, function) => self.define(name, function),
            Statement::For(names, list, body) => {
                return work::with_stack(|| self.repeat(names, list, body, drop));
            }
            Statement::While(condition, body) => {
                return work::with_stack(|| self.persist(condition, body));
            }
            Statement::Break => return Ok(Flow::Broke),
            Statement::Continue => return Ok(Flow::Continued),
            Statement::Return(expr) => {
                let value = self.with(|evaluator| evaluator.evaluate_given(expr.as_ref()))?;
                return Ok(Flow::Returned(value.unwrap_or(Value::Nothing)));
            }
            Statement::If(arms, otherwise) => return self.branch(arms, otherwise),
            Statement::Print(span, exprs) => {
                self.with(|evaluator| evaluator.print(exprs, *span))?
            }
            Statement::Assert(condition, message) => {
                self.with(|evaluator| evaluator.assert(condition, message.as_ref()))?
            }
            Statement::Evaluate(expr) => match self.with(|evaluator| evaluator.line(expr))? {
                Value::Nothing => {}
                value => {
                    self.note_it(&value, expr.span);
                    return Ok(Flow::Gave(value));
                }
            },
            // The session has put the file's statements in its place.
            Statement::Import(..) => {}
        }
        Ok(Flow::Done)
    }

    fn branch(
        &mut self,
        arms: &[(Expr, Vec<Statement>)],
        otherwise: &[Statement],
    ) -> Evaluated<Flow> {
        let mut chosen = otherwise;
        for (condition, block) in arms {
            if self.holds(condition)? {
                chosen = block;
                break;
            }
        }
        work::with_stack(|| self.block(chosen))
    }

    /// The loop's variables are its own; every `let` inside outlives the loop.
    /// `report` hears of the share that is done.
    fn repeat(
        &mut self,
        names: &[Name],
        list: &Expr,
        body: &[Statement],
        report: fn(f64),
    ) -> Evaluated<Flow> {
        let (items, length) = self.with(|evaluator| evaluator.iterable(list))?;
        let hidden: Vec<Option<Value>> =
            names.iter().map(|name| self.replace(name, None)).collect();

        for (turn, item) in items.items().enumerate() {
            work::proceed().at(list.span)?;
            report(turn as f64 / length as f64);
            if let ([name], Value::Number(number)) = (names, &item)
                && let Some(old) = self.number_in(name)
            {
                *old = *number;
            } else if let [name] = names {
                self.replace(name, Some(item));
            } else {
                let parts = comprehension::unpacked(&item, names.len()).at(list.span)?;
                for (name, part) in names.iter().zip(parts) {
                    self.replace(name, Some(part));
                }
            }
            match self.block(body)? {
                Flow::Broke => break,
                returned @ Flow::Returned(_) => return Ok(returned),
                _ => {}
            }
        }

        for (name, value) in names.iter().zip(hidden) {
            self.replace(name, value);
        }
        Ok(Flow::Done)
    }

    fn persist(&mut self, condition: &Expr, body: &[Statement]) -> Evaluated<Flow> {
        while self.holds(condition)? {
            work::proceed().at(condition.span)?;
            match self.block(body)? {
                Flow::Broke => break,
                returned @ Flow::Returned(_) => return Ok(returned),
                _ => {}
            }
        }
        Ok(Flow::Done)
    }
}

impl Evaluator<'_> {
    fn print(&mut self, exprs: &[Expr], span: Span) -> Evaluated<()> {
        let mut values = Vec::with_capacity(exprs.len());
        for expr in exprs {
            values.push(self.evaluate(expr)?);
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
    fn line(&mut self, expr: &Expr) -> Evaluated {
        if let Node::Name(name) = &expr.node
            && self.variable(name).is_none()
            && self.environment.operation(name.symbol).is_some()
        {
            let call = Call {
                ends_line: true,
                ..Call::bare(*name)
            };
            return self.call(&call, None);
        }
        self.evaluate(expr)
    }

    fn assert(&mut self, condition: &Expr, message: Option<&Expr>) -> Evaluated<()> {
        let sides = match &condition.node {
            Node::Compare(first, run) => match self.first_failure(first, run)? {
                None => return Ok(()),
                sides => sides,
            },
            _ if self.condition(condition)? => return Ok(()),
            _ => None,
        };

        let digits = self.host.digits();
        let fault = match self.evaluate_given(message)? {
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
