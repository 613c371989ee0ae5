//! Functions as values.

use super::builtin::Builtin;
use super::{Value, list};
use crate::base::{Interval, Result, fail, limits};
use crate::syntax::tree::Function;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub enum Callable {
    Script(Arc<Function>),
    Closure(Arc<Closure>),
    Builtin(&'static Builtin),
    Foreign(Arc<Foreign>),
}

type Body = dyn Fn(Vec<Value>) -> Result<Value> + Send + Sync;

/// A function that an operation made, or one of the program that embeds us.
pub struct Foreign {
    pub name: String,
    /// Empty if they are not known.
    pub parameters: Vec<String>,
    /// Where its one argument may lie, if that is known.
    pub domain: Option<Interval>,
    pub body: Box<Body>,
}

impl std::fmt::Debug for Foreign {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} at {self:p}", self.name)
    }
}

/// A script's function, with the variables around it as they were when it was made.
#[derive(Debug)]
pub struct Closure {
    pub(super) function: Arc<Function>,
    pub(super) captured: Vec<Value>,
    pub(super) depth: usize,
}

impl Callable {
    /// `captured` has a value for each of the function's captures.
    pub(super) fn closing_over(function: &Arc<Function>, captured: Vec<Value>) -> Result<Self> {
        if captured.is_empty() {
            return Ok(Self::Script(function.clone()));
        }

        let depth = 1 + captured.iter().map(list::depth).max().unwrap_or(0);
        if depth > limits::DEPTH {
            fail!(
                "functions hold one another more than {} deep, which is the limit", limits::DEPTH;
                "keep them in a list, and loop over that"
            );
        }
        Ok(Self::Closure(Arc::new(Closure {
            function: function.clone(),
            captured,
            depth,
        })))
    }

    /// The script's function, with the values that it keeps.
    #[inline]
    pub fn script(&self) -> Option<(&Arc<Function>, &[Value])> {
        match self {
            Self::Script(function) => Some((function, &[])),
            Self::Closure(closure) => Some((&closure.function, &closure.captured)),
            Self::Builtin(_) | Self::Foreign(_) => None,
        }
    }

    /// How many arguments it takes, if that is fixed and known.
    pub fn arity(&self) -> Option<usize> {
        match self {
            Self::Foreign(foreign) => Some(foreign.parameters.len()).filter(|&count| count > 0),
            _ => Some(self.script()?.0.parameters.len()),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Self::Script(function) => &function.text,
            Self::Closure(closure) => &closure.function.text,
            Self::Builtin(builtin) => builtin.name,
            Self::Foreign(foreign) => &foreign.name,
        }
    }

    /// Whether both are one function. What they compute is not compared.
    pub(super) fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Script(a), Self::Script(b)) => Arc::ptr_eq(a, b),
            (Self::Closure(a), Self::Closure(b)) => Arc::ptr_eq(a, b),
            (Self::Builtin(a), Self::Builtin(b)) => a.name == b.name,
            (Self::Foreign(a), Self::Foreign(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}
