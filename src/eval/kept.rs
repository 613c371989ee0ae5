//! Calls that the engine makes apart from the script: later, or on other threads.

use super::builtin::{Builtin, Compute};
use super::environment::resolved;
use super::evaluator::Evaluator;
use super::{Callable, Environment, Host, Invocation, Value};
use crate::base::number::DEFAULT_DIGITS;
use crate::base::random::Random;
use crate::base::{Fault, Num, Result, fault};
use crate::syntax::{Problem, Span};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

/// A script's function that sees variables as they were when it was kept.
pub struct Kept {
    environment: Environment,
    callable: Callable,
    host: Aside,
    /// The calls that were under way around it.
    calls: usize,
}

/// The fault of a problem in the body of `function`.
pub(super) fn inside(function: &Callable, problem: &Problem) -> Fault {
    let fault = problem.fault.clone();
    fault.within(&format!("in `{}`", function.name()))
}

impl Kept {
    pub(super) fn new(
        environment: &Environment,
        callable: &Callable,
        host: Aside,
        calls: usize,
    ) -> Self {
        Self {
            environment: environment.seen_by(callable),
            callable: callable.clone(),
            host,
            calls,
        }
    }

    pub fn apply_to_all(&self, values: Vec<Value>) -> Result<Value> {
        let mut host = self.host.clone();
        let mut evaluator = Evaluator::new(&self.environment, &mut host);
        evaluator.calls = self.calls;
        let result = evaluator.apply_to_all(&self.callable, values, Span::default());
        result.map_err(|problem| inside(&self.callable, &problem))
    }

    pub fn number_at(&self, x: f64) -> Result<f64> {
        let mut host = self.host.clone();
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
                let fault =
                    Fault::new(&problem.fault.message).caused_by(problem.fault.cause.clone());
                Err(fault.within(&format!("in {}", shown())))
            }
        }
    }
}

impl Builtin {
    /// Runs it, or `compute` in its place, with no script around it and none to hear its
    /// warnings. Each of the `arguments` has the type of its parameter.
    pub fn run_aside(
        &'static self,
        compute: Option<Compute>,
        arguments: &[Option<Value>],
    ) -> Result<Value> {
        static NO_NAMES: LazyLock<Environment> = LazyLock::new(|| Environment::new([]));
        let mut call = Invocation {
            builtin: self,
            arguments,
            environment: &NO_NAMES,
            span: Span::default(),
            calls: 0,
            host: &mut Aside::default(),
            warnings: Vec::new(),
        };
        match compute {
            Some(compute) => compute(&mut call),
            None => self.compute(&mut call),
        }
    }
}

/// The host of such a call. It prints nothing, and by default may only compute.
#[derive(Clone, Default)]
pub(super) struct Aside {
    folder: Option<Arc<Path>>,
    stream: Option<Random>,
}

impl Aside {
    /// With the files of `host`. Every call draws the random numbers that `host` would draw next.
    pub(super) fn beside(host: &mut dyn Host) -> Self {
        Self {
            folder: host.resolve("").ok().map(Into::into),
            stream: host.stream().ok().cloned(),
        }
    }
}

impl Host for Aside {
    fn output(&mut self, _write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, _problem: Problem) {}

    fn note(&mut self, _text: &str) {}

    fn resolve(&self, path: &str) -> Result<PathBuf> {
        let folder = self.folder.as_ref().ok_or_else(|| {
            fault!("a function that `equality` keeps cannot use files"; "load the file into a variable first")
        })?;
        Ok(resolved(folder, path))
    }

    fn digits(&self) -> usize {
        DEFAULT_DIGITS
    }

    fn stream(&mut self) -> Result<&mut Random> {
        let missing = || fault!("a function that `equality` keeps needs a `seed` for `random`");
        self.stream.as_mut().ok_or_else(missing)
    }

    fn may_keep_functions(&self) -> bool {
        self.folder.is_some()
    }
}
