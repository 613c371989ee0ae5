//! Scopes, values and calls. This layer holds shapes but computes none.

mod advice;
mod binding;
pub mod builtin;
mod callable;
mod calls;
pub mod check;
pub mod compare;
mod comprehension;
mod declarations;
pub mod environment;
mod expressions;
pub mod fields;
pub mod invocation;
pub mod kept;
pub mod list;
mod literal;
pub mod operators;
mod outside;
mod plain;
pub mod print;
pub mod readings;
mod records;
mod scopes;
mod statements;
mod table;
#[cfg(test)]
pub mod testing;
pub mod types;
pub mod value;

pub use callable::{Callable, Foreign};
pub use environment::{Environment, Host};
pub use invocation::Invocation;
pub use outside::OutsideCall;
pub use scopes::Runner;
pub use types::Type;
pub use value::{MADE_BY_SCRIPT, Record, Value};

use crate::syntax::Problem;

type Evaluated<T = Value> = Result<T, Problem>;

/// Evaluates expressions, which never change the environment.
struct Evaluator<'a> {
    environment: &'a Environment,
    host: &'a mut dyn Host,
    /// The locals of every call under way.
    stack: Vec<Value>,
    /// Where those of the innermost call start.
    frame: usize,
    calls: usize,
    /// `it`, if a function's body has set it.
    own_it: Option<Value>,
}

impl<'a> Evaluator<'a> {
    fn new(environment: &'a Environment, host: &'a mut dyn Host) -> Self {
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
