//! A built-in's calls of the functions that it is given.

use super::evaluator::Evaluator;
use super::kept::{Aside, Kept, inside};
use super::{Callable, Invocation, Value};
use crate::base::{Result, fail};
use crate::fuzzy::equality::Custom;
use std::sync::Arc;

impl Invocation<'_> {
    /// Calls a function of one argument now.
    pub fn apply(&mut self, function: &Callable, argument: Value) -> Result<Value> {
        let mut evaluator = Evaluator::new(self.environment, self.host);
        evaluator.calls = self.calls + 1;
        let result = evaluator.apply(function, argument, self.span);
        result.map_err(|problem| inside(function, &problem))
    }

    /// Calls a function with these as all its arguments now.
    pub fn apply_to_all(&mut self, function: &Callable, values: Vec<Value>) -> Result<Value> {
        let mut evaluator = Evaluator::new(self.environment, self.host);
        evaluator.calls = self.calls + 1;
        let result = evaluator.apply_to_all(function, values, self.span);
        result.map_err(|problem| inside(function, &problem))
    }

    /// That of a function's parameter at this position, if it has one of its own.
    pub fn parameter_name(&self, function: &Callable, position: usize) -> Option<String> {
        if let Callable::Foreign(foreign) = function {
            return foreign.parameters.get(position).cloned();
        }
        let symbol = function.script()?.0.parameters.get(position)?;
        Some(self.environment.text(*symbol).to_owned())
    }

    /// The function, to be called on other threads, or after this call has ended.
    pub fn keep(&mut self, function: &Callable) -> Kept {
        Kept::new(
            self.environment,
            function,
            Aside::beside(self.host),
            self.calls + 1,
        )
    }

    /// A function of one crisp number that outlives this call.
    pub fn numeric_function(&self, callable: &Callable) -> Result<Custom> {
        if !self.host.may_keep_functions() {
            fail!("a function that `equality` keeps cannot itself give one to it");
        }
        let kept = Kept::new(self.environment, callable, Aside::default(), 0);
        Ok(Custom {
            name: callable.name().to_owned(),
            function: Arc::new(move |x: f64| kept.number_at(x)),
        })
    }
}
