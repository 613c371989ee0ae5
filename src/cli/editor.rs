//! The REPL's line editor: completion, highlighting, and knowing when an input
//! is whole.

use crate::assist::completion::{Completion, complete};
use crate::eval::Environment;
use crate::ops;
use crate::syntax::brackets::{Token, is_unfinished, tokens};
use crate::syntax::{DECLARATIONS, KEYWORDS, SOFT_KEYWORDS};
use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};
use std::borrow::Cow;

// The terminal's codes for each style.
const FAINT: u8 = 2;
const GREEN: u8 = 32;
const YELLOW: u8 = 33;
const MAGENTA: u8 = 35;
const CYAN: u8 = 36;

pub struct Assistant {
    /// As it was when the prompt appeared.
    pub environment: Environment,
    pub colour: bool,
}

impl Assistant {
    /// The style of the token `text`, which `rest` follows.
    fn style(&self, token: Token, text: &str, rest: &str) -> Option<u8> {
        let is_declaration = (DECLARATIONS.contains(&text) || SOFT_KEYWORDS.contains(&text))
            && !rest.starts_with('=');
        let is_builtin = || ops::find(text).is_some() && self.environment.variable(text).is_none();

        match token {
            Token::Comment => Some(FAINT),
            Token::Text { .. } => Some(GREEN),
            Token::Number => Some(YELLOW),
            Token::Word if KEYWORDS.contains(&text) || is_declaration => Some(MAGENTA),
            Token::Word if is_builtin() => Some(CYAN),
            _ => None,
        }
    }
}

fn opening_quote(typed: &str) -> Option<char> {
    let (_, range) = tokens(typed).last()?;
    typed[range].chars().next()
}

/// A folder's name goes on, and a file's ends the text.
fn closed(mut path: String, quote: Option<char>) -> String {
    if !path.ends_with(std::path::is_separator) {
        path.extend(quote);
    }
    path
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
        let Completion { start, candidates } = complete(typed, &self.environment);

        let last = tokens(typed).last().map(|(token, _)| token);
        let in_text = last == Some(Token::Text { closed: false });
        let takes_file = typed.starts_with(":load ") || typed.starts_with(":save ");
        if takes_file || (in_text && candidates.is_empty()) {
            let (start, paths) = FilenameCompleter::new().complete_path(line, cursor)?;
            let quote = opening_quote(typed)
                .filter(|_| in_text && !line[cursor..].starts_with(['"', '\'']));
            let paths = paths
                .into_iter()
                .map(|path| closed(path.replacement, quote));
            return Ok((start, paths.collect()));
        }
        Ok((start, candidates))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _cursor: usize) -> Cow<'l, str> {
        if !self.colour {
            return line.into();
        }

        let mut painted = String::new();
        for (token, range) in tokens(line) {
            let rest = &line[range.end..];
            let text = &line[range];
            match self.style(token, text, rest) {
                Some(style) => painted += &format!("\x1b[{style}m{text}\x1b[0m"),
                None => painted += text,
            }
        }
        painted.into()
    }

    fn highlight_char(&self, _line: &str, _cursor: usize, kind: CmdKind) -> bool {
        self.colour && kind != CmdKind::MoveCursor
    }
}

impl Validator for Assistant {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        let input = context.input();
        let is_command = input.trim_start().starts_with(':');
        if !is_command && is_unfinished(input) {
            Ok(ValidationResult::Incomplete)
        } else {
            Ok(ValidationResult::Valid(None))
        }
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Helper for Assistant {}
