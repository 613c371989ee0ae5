//! The table of built-ins, as a program sees it.

use crate::eval::Type;
use crate::eval::builtin::{Builtin, Role, Run};
use crate::ops::{self, manual};

/// A built-in operation.
///
/// ```
/// let cut = fzs::Operation::all().find(|operation| operation.name() == "cut").unwrap();
/// assert!(cut.has_subject() && cut.help().contains("alpha"));
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Operation(pub(crate) &'static Builtin);

/// How an operation takes one of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Passing {
    /// First, and never by name.
    Subject,
    /// By position or by name.
    Required,
    /// The same, or not at all.
    Optional,
    /// As all further arguments.
    Rest,
    /// By name, or not at all.
    Named,
    /// As options of any names.
    AnyNames,
}

impl Operation {
    /// Every operation, in the order of the reference.
    pub fn all() -> impl Iterator<Item = Self> {
        ops::all().map(Self)
    }

    /// As a script calls it.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// What `fzs help` says of it.
    pub fn help(self) -> String {
        manual::entries(self.0)
    }

    /// Whether it works on a subject, which [`crate::Session::pipe`] passes.
    pub fn has_subject(self) -> bool {
        self.0.parameters[0].role == Role::Subject
    }

    /// Whether it is natural to pipe a value into it, other than crisp numbers and text.
    pub fn is_stage(self) -> bool {
        let takes = self.0.parameters[0].takes;
        let works_on_values = takes.overlaps(Type::TRACKED.or(Type::EQUALITY).or(Type::RECORD));
        self.has_subject()
            || (works_on_values && takes != Type::NUMBER && !takes.overlaps(Type::TABLE))
    }

    /// Its parameters in order. A literal with several forms has only its `tracks`, as a rest.
    pub fn parameters(self) -> Vec<(&'static str, Passing)> {
        match self.0.run {
            Run::Literal {
                longer: Some(_), ..
            } => return vec![("tracks", Passing::Rest), ("named", Passing::AnyNames)],
            Run::Record => return vec![("parts", Passing::Rest), ("fields", Passing::AnyNames)],
            _ => {}
        }
        let passing = |role: Role| match role {
            Role::Subject => Passing::Subject,
            Role::Required => Passing::Required,
            Role::Optional => Passing::Optional,
            Role::Rest => Passing::Rest,
            Role::Named => Passing::Named,
        };
        let parameters = self.0.parameters.iter();
        parameters
            .map(|parameter| (parameter.name, passing(parameter.role)))
            .collect()
    }
}
