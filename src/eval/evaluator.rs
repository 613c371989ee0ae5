//! The state of an evaluation. Other modules add its methods, each for one part of the language.

use super::environment::{Environment, Host};
use super::value::Value;
use crate::syntax::Problem;

pub(super) type Evaluated<T = Value> = Result<T, Problem>;

/// Evaluates expressions, which never change the environment.
pub(super) struct Evaluator<'a> {
    pub environment: &'a Environment,
    pub host: &'a mut dyn Host,
    /// The locals of every call under way.
    pub stack: Vec<Value>,
    /// Where those of the innermost call start.
    pub frame: usize,
    pub calls: usize,
    /// `it`, if a function's body has set it.
    pub own_it: Option<Value>,
}

impl<'a> Evaluator<'a> {
    pub fn new(environment: &'a Environment, host: &'a mut dyn Host) -> Self {
        Self {
            environment,
            host,
            stack: Vec::new(),
            frame: 0,
            calls: 0,
            own_it: None,
        }
    }
}
