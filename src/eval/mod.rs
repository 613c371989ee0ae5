//! Scopes, values and calls. This layer holds shapes but computes none.
//!
//! A few types are defined by one another, since functions are values: a `Value` may be a list of
//! values or a `Callable`, and a `Builtin` has `Type`s and takes an `Invocation`, which holds
//! values and their `Environment`. No other modules here import each other.

mod advice;
mod applying;
mod binding;
pub mod builtin;
mod callable;
mod calls;
pub mod check;
pub mod compare;
mod comprehension;
mod declarations;
mod dispatch;
pub mod environment;
mod evaluator;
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
