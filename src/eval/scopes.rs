//! The two places in which statements run: a script, and a call.

use super::evaluator::{Evaluated, Evaluator};
use super::plain::Plain;
use super::statements::{Flow, Scope};
use super::{Environment, Host, Value};
use crate::base::work;
use crate::syntax::tree::{Function, FunctionBody, Name, Statement};
use std::collections::HashMap;
use std::mem;
use std::sync::Arc;

/// Runs a script's statements, whose variables are the environment's.
pub struct Runner<'a> {
    environment: &'a mut Environment,
    host: &'a mut dyn Host,
    /// Lent to each expression, so that none allocates its own.
    stack: Vec<Value>,
}

impl<'a> Runner<'a> {
    pub fn new(environment: &'a mut Environment, host: &'a mut dyn Host) -> Self {
        Self {
            environment,
            host,
            stack: Vec::new(),
        }
    }

    /// Runs a top-level statement, and gives its value if it is an expression.
    /// `replacements` stand in for the values of `let`s, by name.
    pub fn run(
        mut self,
        statement: &Statement,
        replacements: &HashMap<String, Value>,
    ) -> Evaluated<Option<Value>> {
        work::report(0.0);
        let replacement = |name: &Name| {
            replacements
                .get(self.environment.text(name.symbol))
                .cloned()
        };

        match statement {
            Statement::Let(name, _) if let Some(value) = replacement(name) => {
                self.keep(name, value)
            }
            Statement::Declare(declaration) if let Some(value) = replacement(&declaration.name) => {
                let value =
                    self.with(|evaluator| evaluator.declaration(declaration, Some(value)))?;
                self.keep(&declaration.name, value);
            }
            Statement::Evaluate(_) => {
                if let Flow::Gave(value) = self.statement(statement)? {
                    return Ok(Some(value));
                }
            }
            Statement::For(names, list, body) => {
                drop(self.repeat(names, list, body, work::report)?)
            }
            _ => drop(self.statement(statement)?),
        }
        Ok(None)
    }
}

impl Scope for Runner<'_> {
    #[inline]
    fn with<T>(&mut self, work: impl FnOnce(&mut Evaluator<'_>) -> T) -> T {
        let mut evaluator = Evaluator::new(self.environment, self.host);
        mem::swap(&mut evaluator.stack, &mut self.stack);
        let result = work(&mut evaluator);
        mem::swap(&mut evaluator.stack, &mut self.stack);
        result
    }

    #[inline]
    fn replace(&mut self, name: &Name, value: Option<Value>) -> Option<Value> {
        mem::replace(
            &mut self.environment.meaning_mut(name.symbol).variable,
            value,
        )
    }

    #[inline(always)]
    fn number_in(&mut self, name: &Name) -> Option<&mut f64> {
        match &mut self.environment.meaning_mut(name.symbol).variable {
            Some(Value::Number(number)) => Some(number),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain(&self) -> Plain<'_, [Value]> {
        Plain {
            environment: self.environment,
            locals: &[],
            calls: 0,
        }
    }

    fn define(&mut self, name: &Name, function: &Arc<Function>) {
        self.environment.meaning_mut(name.symbol).function = Some(function.clone());
    }
}

impl Scope for Evaluator<'_> {
    #[inline]
    fn with<T>(&mut self, work: impl FnOnce(&mut Evaluator<'_>) -> T) -> T {
        work(self)
    }

    #[inline]
    fn replace(&mut self, name: &Name, value: Option<Value>) -> Option<Value> {
        match name.local {
            Some(slot) => {
                let slot = &mut self.stack[self.frame + slot as usize];
                Some(mem::replace(slot, value.unwrap_or(Value::Nothing)))
            }
            // Every other name that a body sets has a slot.
            None => mem::replace(&mut self.own_it, value),
        }
    }

    #[inline(always)]
    fn number_in(&mut self, name: &Name) -> Option<&mut f64> {
        match &mut self.stack[self.frame + name.local? as usize] {
            Value::Number(number) => Some(number),
            _ => None,
        }
    }

    #[inline(always)]
    fn plain(&self) -> Plain<'_, [Value]> {
        Plain {
            environment: self.environment,
            locals: &self.stack[self.frame..],
            calls: self.calls,
        }
    }

    /// A function within another is a variable of that one.
    fn define(&mut self, _name: &Name, _function: &Arc<Function>) {}
}

impl Evaluator<'_> {
    /// The value of a function whose arguments lie on the stack.
    #[inline(always)]
    pub(super) fn body(&mut self, body: &FunctionBody) -> Evaluated {
        let (locals, statements) = match body {
            FunctionBody::Value(expr) => return self.evaluate(expr),
            FunctionBody::Block { locals, statements } => (locals, statements),
        };

        // Until its first `let`, a name means what it does outside.
        for &local in locals {
            let outer = self.environment.meaning(local).variable.clone();
            self.stack.push(outer.unwrap_or(Value::Nothing));
        }

        let outer_it = self.own_it.clone();
        let flow = self.block(statements);
        self.own_it = outer_it;
        match flow? {
            Flow::Gave(value) | Flow::Returned(value) => Ok(value),
            Flow::Done | Flow::Broke | Flow::Continued => Ok(Value::Nothing),
        }
    }
}
