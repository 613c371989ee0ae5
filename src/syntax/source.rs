//! A script's text, and places in it.

use crate::base::Fault;
use crate::base::fault::Excerpt;
use std::ops::{Deref, Range};

#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    pub name: String,
    /// With every line end as `\n`.
    pub text: String,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

/// A fault with its place in a script.
#[derive(Clone, Debug)]
pub struct Problem(Box<Located>);

#[derive(Clone, Debug)]
pub struct Located {
    pub fault: Fault,
    pub span: Span,
    /// The outermost call, if the fault lies in a function's body.
    pub called_from: Option<Span>,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text
                .trim_start_matches('\u{feff}')
                .replace("\r\n", "\n")
                .replace('\r', "\n"),
        }
    }

    /// The line on which `span` starts.
    pub fn excerpt(&self, span: Span) -> Excerpt {
        let range = span.start as usize..span.end as usize;
        Excerpt::new(&self.name, &self.text, range)
    }
}

impl Span {
    /// That of a call which a program makes, and which stands in no script.
    pub const OUTSIDE: Self = Self {
        source: u32::MAX,
        start: 0,
        end: 0,
    };

    pub fn new(source: u32, range: Range<usize>) -> Self {
        Self {
            source,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    pub fn to(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }
}

impl Problem {
    pub fn new(fault: Fault, span: Span) -> Self {
        Self(Box::new(Located {
            fault,
            span,
            called_from: None,
        }))
    }

    pub fn called_from(mut self, call: Span) -> Self {
        self.0.called_from = Some(call);
        self
    }
}

impl Deref for Problem {
    type Target = Located;

    fn deref(&self) -> &Located {
        &self.0
    }
}

/// Gives a fault its place.
pub trait At<T> {
    fn at(self, span: Span) -> Result<T, Problem>;
}

impl<T> At<T> for Result<T, Fault> {
    #[inline]
    fn at(self, span: Span) -> Result<T, Problem> {
        self.map_err(|fault| Problem::new(fault, span))
    }
}
