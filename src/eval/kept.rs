//! A script's function that a value keeps, and that the engine calls later.

use super::{Callable, Environment, Evaluator, Host, Value};
use crate::base::number::DEFAULT_DIGITS;
use crate::base::random::Random;
use crate::base::{Fault, Num, Result, fault};
use crate::syntax::{Problem, Span};
use std::io::{self, Write};
use std::path::PathBuf;

/// It sees variables as they were when it was kept.
pub struct Kept {
    environment: Environment,
    callable: Callable,
}

/// The fault of a problem in the body of `function`.
pub(super) fn inside(function: &Callable, problem: &Problem) -> Fault {
    let fault = problem.fault.clone();
    fault.within(&format!("in `{}`", function.name()))
}

impl Kept {
    pub(super) fn new(environment: &Environment, callable: &Callable) -> Self {
        Self {
            environment: environment.seen_by(callable),
            callable: callable.clone(),
        }
    }

    pub fn apply_to_all(&self, numbers: &[f64]) -> Result<Value> {
        let mut host = Silent;
        let mut evaluator = Evaluator::new(&self.environment, &mut host);
        let result = evaluator.apply_to_all(
            &self.callable,
            numbers.iter().map(|&x| x.into()).collect(),
            Span::default(),
        );
        result.map_err(|problem| inside(&self.callable, &problem))
    }

    pub fn number_at(&self, x: f64) -> Result<f64> {
        let mut host = Silent;
        let mut evaluator = Evaluator::new(&self.environment, &mut host);
        let shown = || format!("{}({})", self.callable.name(), Num(x));

        match evaluator.apply(&self.callable, Value::Number(x), Span::default()) {
            Ok(Value::Number(result)) => Ok(result),
            Ok(other) => Err(fault!(
                "{} must give a crisp number, but gives {}",
                shown(),
                other.describe()
            )),
            Err(problem) => {
                Err(Fault::new(&problem.fault.message).within(&format!("in {}", shown())))
            }
        }
    }
}

/// The host of a function that the engine calls, which may only compute.
struct Silent;

impl Host for Silent {
    fn output(&mut self, _write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, _problem: Problem) {}

    fn note(&mut self, _text: &str) {}

    fn resolve(&self, _path: &str) -> Result<PathBuf> {
        Err(
            fault!("a function that `equality` or `extend` keeps cannot use files"; "load the file into a variable first"),
        )
    }

    fn digits(&self) -> usize {
        DEFAULT_DIGITS
    }

    fn stream(&mut self) -> Result<&mut Random> {
        Err(fault!(
            "a function that `equality` or `extend` keeps needs a `seed` for `random`"
        ))
    }

    fn may_keep_functions(&self) -> bool {
        false
    }
}
