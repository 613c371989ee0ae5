//! What a half-typed word could become.

use super::call;
use crate::eval::builtin::Builtin;
use crate::eval::environment::Meaning;
use crate::eval::{Environment, fields};
use crate::ops;
use crate::syntax::brackets::{Token, tokens};
use crate::syntax::{DECLARATIONS, KEYWORDS, SOFT_KEYWORDS};

pub const COMMANDS: [&str; 5] = [":help", ":vars", ":load", ":save", ":quit"];

pub struct Completion {
    /// Where the word before the cursor starts.
    pub start: usize,
    pub candidates: Vec<String>,
}

pub fn complete(typed: &str, environment: &Environment) -> Completion {
    let start = match tokens(typed).last() {
        Some((Token::Word | Token::Text { closed: false }, range)) => range.start,
        _ => typed.len(),
    };
    let (before, word) = typed.split_at(start);

    let mut candidates = fitting(before, word, environment);
    candidates.retain(|candidate| candidate.starts_with(word));
    candidates.sort();
    candidates.dedup();
    Completion { start, candidates }
}

/// The words that can follow `before`.
fn fitting(before: &str, word: &str, environment: &Environment) -> Vec<String> {
    if before == ":" {
        return COMMANDS.map(|command| command[1..].to_owned()).into();
    }
    if before.starts_with(":help") || before.trim_end().ends_with("|>") {
        return names(environment, is_operation);
    }

    if let Some(before) = before.strip_suffix('.') {
        let subject = tokens(before)
            .last()
            .and_then(|(_, name)| environment.variable(&before[name]));
        let fields = subject.map(fields::names).unwrap_or_default();
        return fields.into_iter().map(String::from).collect();
    }

    let call = call::innermost(
        before,
        |word| ops::find(word).is_some(),
        |word| environment.variable(word).is_some(),
    );
    let operation = call.and_then(|call| ops::find(call.operation));
    let mut near = match operation {
        Some(operation) if before.ends_with('=') => {
            let choices = choices(operation, call.and_then(|call| call.option));
            if !choices.is_empty() {
                return choices;
            }
            Vec::new()
        }
        Some(operation) => options(operation),
        None => Vec::new(),
    };
    near.extend(names(environment, |meaning| meaning.variable.is_some()));

    // After an operation, its options and the variables come first.
    if operation.is_none() || !near.iter().any(|name| name.starts_with(word)) {
        near.extend(names(environment, is_operation));
        near.extend(
            KEYWORDS
                .into_iter()
                .chain(SOFT_KEYWORDS)
                .chain(DECLARATIONS)
                .map(String::from),
        );
    }
    near
}

fn is_operation(meaning: &Meaning) -> bool {
    meaning.builtin.is_some() || meaning.function.is_some()
}

fn names(environment: &Environment, wanted: fn(&Meaning) -> bool) -> Vec<String> {
    environment
        .all()
        .filter(|(_, meaning)| wanted(meaning))
        .map(|(name, _)| name.to_owned())
        .collect()
}

fn options(operation: &Builtin) -> Vec<String> {
    let options = operation.options();
    options.map(|option| format!("{}=", option.name)).collect()
}

/// The quoted choices of the option `name`, if it has any.
fn choices(operation: &Builtin, name: Option<&str>) -> Vec<String> {
    let Some(option) = operation.options().find(|option| Some(option.name) == name) else {
        return Vec::new();
    };
    let choices = option.choices.iter();
    choices.map(|choice| format!("\"{choice}\"")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Session;

    fn completed(typed: &str) -> Vec<String> {
        let mut session = Session::new();
        let script = "let outline = [(0, 0), (1, 1)] |> bezier";
        session.run("", script).unwrap();
        complete(typed, &session.environment).candidates
    }

    #[test]
    fn an_operation_follows_a_pipe() {
        assert_eq!(completed("P |> interp"), ["interpolate"]);
    }

    #[test]
    fn an_option_follows_its_operation() {
        assert_eq!(completed("P |> bspline de"), ["degree="]);
    }

    #[test]
    fn a_choice_follows_its_option() {
        assert_eq!(completed("interpolate params=\"ce"), ["\"centripetal\""]);
    }

    #[test]
    fn a_variable_follows_a_keyword() {
        assert_eq!(completed("print outl"), ["outline"]);
    }

    #[test]
    fn a_field_follows_a_dot() {
        assert_eq!(completed("outline.con"), ["control"]);
    }

    #[test]
    fn a_command_follows_a_colon() {
        assert_eq!(completed(":va"), ["vars"]);
    }
}
