//! Errors and warnings without a place in the script: the evaluator attaches
//! that.

use std::ops::{Deref, Range};
use std::sync::Arc;

pub type Result<T> = std::result::Result<T, Fault>;
pub type Warnings = Vec<Fault>;
/// The error of a function that belongs to the program around us.
pub type Cause = Arc<dyn std::error::Error + Send + Sync>;

/// Boxed, so that a `Result` costs little on paths that run once a point.
#[derive(Clone, Debug)]
pub struct Fault(Box<Details>);

#[derive(Clone, Debug, Default)]
pub struct Details {
    pub message: String,
    pub hints: Vec<String>,
    /// The parameter whose argument is the cause.
    pub blamed: Option<&'static str>,
    /// The item of that argument, if it is a list.
    pub item: Option<usize>,
    pub excerpt: Option<Excerpt>,
    /// The operations that make a warning needless by being the next step.
    pub remedies: &'static [&'static str],
    pub cause: Option<Cause>,
}

/// One line of a named text, with the bytes to underline.
#[derive(Clone, Debug, PartialEq)]
pub struct Excerpt {
    pub name: String,
    /// Counted from 1.
    pub line: usize,
    pub text: String,
    pub underline: Range<usize>,
}

impl Excerpt {
    /// The line of `text` on which `range` starts, underlined to the range's
    /// end or its own.
    pub fn new(name: &str, text: &str, range: Range<usize>) -> Self {
        let at = text.floor_char_boundary(range.start);
        let start = text[..at].rfind('\n').map_or(0, |i| i + 1);
        let line = text[start..].lines().next().unwrap_or_default();
        let offset = |byte: usize| line.floor_char_boundary(byte.max(at) - start);
        let lines_before = memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count();

        Self {
            name: name.into(),
            line: 1 + lines_before,
            text: line.into(),
            underline: offset(at)..offset(range.end),
        }
    }

    /// `file:line:column`, with columns counted in characters.
    pub fn place(&self) -> String {
        format!("{}:{}:{}", self.name, self.line, self.column())
    }

    pub fn column(&self) -> usize {
        1 + self.text[..self.underline.start].chars().count()
    }
}

impl Fault {
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            message: message.into(),
            ..Details::default()
        }))
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    pub fn maybe_hint(self, hint: Option<String>) -> Self {
        match hint {
            Some(hint) => self.hint(hint),
            None => self,
        }
    }

    /// Names the parameter at fault, unless code nearer the cause already did.
    pub fn blame(mut self, parameter: &'static str) -> Self {
        self.0.blamed.get_or_insert(parameter);
        self
    }

    pub fn remedied_by(mut self, operations: &'static [&'static str]) -> Self {
        self.0.remedies = operations;
        self
    }

    pub fn caused_by(mut self, cause: Option<Cause>) -> Self {
        self.0.cause = cause;
        self
    }

    pub fn at_item(mut self, index: usize) -> Self {
        self.0.item = Some(index);
        self
    }

    pub fn quoting(mut self, excerpt: Excerpt) -> Self {
        self.0.excerpt = Some(excerpt);
        self
    }

    /// Puts context such as "along u" before the message.
    pub fn within(mut self, context: &str) -> Self {
        if !context.is_empty() {
            self.0.message = format!("{context}, {}", self.0.message);
        }
        self
    }
}

impl Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

/// Builds a [`Fault`]: `fault!("message {x}"; "hint {y}")`.
macro_rules! fault {
    ($message:literal $(, $argument:expr)* $(; $hint:literal $(, $hint_argument:expr)*)*) => {
        $crate::base::Fault::new(format!($message $(, $argument)*))
            $(.hint(format!($hint $(, $hint_argument)*)))*
    };
}

/// Returns early with a [`fault!`].
macro_rules! fail {
    ($($part:tt)*) => {
        return Err($crate::base::fault!($($part)*))
    };
}

pub(crate) use {fail, fault};
