//! The REPL's line editor: completion, highlighting, and knowing when an input is whole.

use crate::eval::{Environment, fields};
use crate::ops;
use crate::syntax::KEYWORDS;
use crate::syntax::brackets::{Token, is_unfinished, tokens};
use rustyline::Context;
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use std::borrow::Cow;

pub const COMMANDS: [&str; 5] = [":help", ":vars", ":load", ":save", ":quit"];
const DECLARATIONS: [&str; 3] = ["points", "knots", "weights"];

pub struct Assistant {
    /// As it was when the prompt appeared.
    pub environment: Environment,
    pub colour: bool,
}

impl Assistant {
    /// Where the word before the cursor starts, and what it could become.
    fn candidates(&self, typed: &str) -> (usize, Vec<String>) {
        let last = tokens(typed).last();
        let start = last
            .filter(|(token, _)| matches!(token, Token::Word | Token::Text { closed: false }))
            .map_or(typed.len(), |(_, range)| range.start);
        let (before, word) = typed.split_at(start);
        let words = |text: &'_ str| {
            tokens(text)
                .filter(|(token, _)| *token == Token::Word)
                .map(|(_, range)| text[range].to_owned())
                .collect::<Vec<String>>()
        };
        let stage = words(
            before
                .rsplit(['\n', ';'])
                .next()
                .and_then(|line| line.rsplit("|>").next())
                .unwrap_or_default(),
        );
        let operation = stage.iter().find_map(|word| ops::find(word));
        let option = operation
            .zip(stage.last())
            .and_then(|(operation, name)| operation.options().find(|option| option.name == name));
        let names = |wanted: fn(&crate::eval::environment::Meaning) -> bool| {
            self.environment
                .all()
                .filter(move |(_, meaning)| wanted(meaning))
                .map(|(name, _)| name.to_owned())
        };
        let operations =
            || names(|meaning| meaning.builtin.is_some() || meaning.function.is_some());
        let mut all: Vec<String> = match (before.chars().next_back(), option) {
            _ if before == ":" => COMMANDS.map(|command| command[1..].to_owned()).into(),
            _ if before.starts_with(":help") || before.trim_end().ends_with("|>") => {
                operations().collect()
            }
            (Some('.'), _) => stage
                .last()
                .and_then(|name| self.environment.variable(name))
                .map(fields::names)
                .unwrap_or_default()
                .into_iter()
                .map(String::from)
                .collect(),
            (Some('='), Some(option)) if !option.choices.is_empty() => option
                .choices
                .iter()
                .map(|choice| format!("\"{choice}\""))
                .collect(),
            _ => {
                let options = operation
                    .into_iter()
                    .flat_map(|operation| operation.options())
                    .map(|option| format!("{}=", option.name));
                let near: Vec<String> = options
                    .filter(|_| !before.ends_with('='))
                    .chain(names(|meaning| meaning.variable.is_some()))
                    .collect();
                // After an operation, its options and the variables come first.
                match operation.is_some() && near.iter().any(|name| name.starts_with(word)) {
                    true => near,
                    false => near
                        .into_iter()
                        .chain(operations())
                        .chain(KEYWORDS.into_iter().chain(DECLARATIONS).map(String::from))
                        .collect(),
                }
            }
        };
        all.retain(|candidate| candidate.starts_with(word));
        all.sort();
        all.dedup();
        (start, all)
    }
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = &line[..cursor];
        let (start, candidates) = self.candidates(typed);
        let in_text = matches!(
            tokens(typed).last(),
            Some((Token::Text { closed: false }, _))
        );
        if typed.starts_with(":load ")
            || typed.starts_with(":save ")
            || (in_text && candidates.is_empty())
        {
            let (start, paths) = FilenameCompleter::new().complete_path(line, cursor)?;
            return Ok((
                start,
                paths.into_iter().map(|path| path.replacement).collect(),
            ));
        }
        Ok((start, candidates))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> Cow<'l, str> {
        let painted = |(token, range): (Token, std::ops::Range<usize>)| {
            let text = &line[range.clone()];
            let style = match token {
                Token::Comment => "2",
                Token::Text { .. } => "32",
                Token::Number => "33",
                Token::Word
                    if KEYWORDS.contains(&text)
                        || (DECLARATIONS.contains(&text)
                            && !line[range.end..].starts_with('=')) =>
                {
                    "35"
                }
                Token::Word
                    if ops::find(text).is_some() && self.environment.variable(text).is_none() =>
                {
                    "36"
                }
                _ => return text.to_owned(),
            };
            format!("\x1b[{style}m{text}\x1b[0m")
        };
        if self.colour {
            tokens(line).map(painted).collect::<String>().into()
        } else {
            line.into()
        }
    }

    fn highlight_char(&self, _line: &str, _cursor: usize, kind: CmdKind) -> bool {
        self.colour && kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let goes_on =
            !context.input().trim_start().starts_with(':') && is_unfinished(context.input());
        Ok(if goes_on {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl rustyline::Helper for Assistant {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn completes_operations_options_choices_variables_and_fields() {
        let mut session = crate::Session::new();
        session
            .run("", "let outline = [(0, 0), (1, 1)] |> bezier")
            .unwrap();
        let assistant = Assistant {
            environment: session.environment,
            colour: false,
        };
        let completed = |typed| assistant.candidates(typed).1;
        assert_eq!(completed("P |> interp"), ["interpolate"]);
        assert_eq!(completed("P |> bspline de"), ["degree="]);
        assert_eq!(completed("interpolate params=\"ce"), ["\"centripetal\""]);
        assert_eq!(completed("print outl"), ["outline"]);
        assert_eq!(completed("outline.con"), ["control"]);
        assert_eq!(completed(":va"), ["vars"]);
    }
}
