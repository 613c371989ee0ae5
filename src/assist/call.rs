//! The call that the end of a text lies in.

use crate::syntax::KEYWORDS;
use crate::syntax::brackets::{Token, tokens};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Call<'a> {
    pub operation: &'a str,
    pub is_piped: bool,
    /// The unnamed arguments before the one that is being typed.
    pub earlier: usize,
    /// The option whose value is being typed.
    pub option: Option<&'a str>,
}

/// What is known within one pair of brackets.
#[derive(Default)]
struct BracketScope<'a> {
    call: Option<Call<'a>>,
    /// These are the call's own brackets, so commas part its arguments.
    has_commas: bool,
    /// Line ends mean nothing here.
    is_bracketed: bool,
    follows_pipe: bool,
    in_argument: bool,
}

impl<'a> BracketScope<'a> {
    fn restart(&mut self, follows_pipe: bool) {
        *self = Self {
            is_bracketed: self.is_bracketed,
            follows_pipe,
            ..Self::default()
        };
    }

    fn end_argument(&mut self) {
        if let Some(call) = self.call.as_mut().filter(|_| self.in_argument)
            && call.option.take().is_none()
        {
            call.earlier += 1;
        }
        self.in_argument = false;
    }

    fn start(&mut self, operation: &'a str) -> Call<'a> {
        Call {
            operation,
            is_piped: std::mem::take(&mut self.follows_pipe),
            ..Call::default()
        }
    }
}

/// `is_operation` says whether a word names an operation, and `is_variable` a variable.
pub fn innermost<'a>(
    typed: &'a str,
    is_operation: impl Fn(&str) -> bool,
    is_variable: impl Fn(&str) -> bool,
) -> Option<Call<'a>> {
    let mut outer: Vec<BracketScope<'a>> = Vec::new();
    let mut level = BracketScope::default();
    let mut opening: Option<Call<'a>> = None;

    for (token, range) in tokens(typed) {
        let [before, text, rest] = [
            &typed[..range.start],
            &typed[range.clone()],
            &typed[range.end..],
        ];
        let is_named =
            rest.trim_start_matches(' ').starts_with('=') && !rest.trim_start().starts_with("==");
        let is_called =
            token == Token::Word && is_operation(text) && !before.ends_with('.') && !is_named;

        match token {
            Token::Comment | Token::Other('=' | '|') => {}
            Token::Other('>') if before.ends_with('|') => level.restart(true),
            Token::Other('\n') if level.is_bracketed || level.follows_pipe => {}
            Token::Other('\n' | ';') => level.restart(false),
            Token::Other(' ' | '\t') if level.has_commas => {}
            Token::Other(' ' | '\t') => level.end_argument(),
            Token::Other(',') if level.has_commas => level.end_argument(),
            Token::Other(',') => level.restart(false),
            Token::Other(bracket @ ('(' | '[' | '{')) => {
                level.in_argument = true;
                let inner = BracketScope {
                    has_commas: opening.is_some(),
                    call: opening.take(),
                    is_bracketed: bracket != '{',
                    ..BracketScope::default()
                };
                outer.push(std::mem::replace(&mut level, inner));
            }
            Token::Other(')' | ']' | '}') => level = outer.pop().unwrap_or_default(),
            Token::Word
                if KEYWORDS.contains(&text)
                    && !level.has_commas
                    && !["true", "false"].contains(&text) =>
            {
                level.restart(false)
            }
            Token::Word if is_called && rest.starts_with('(') => opening = Some(level.start(text)),
            Token::Word
                if is_called
                    && level.call.is_none()
                    && (level.follows_pipe || !is_variable(text)) =>
            {
                level.call = Some(level.start(text));
                level.in_argument = false;
            }
            Token::Word if is_named && let Some(call) = &mut level.call => {
                call.option = Some(text);
                level.in_argument = false;
            }
            _ => level.in_argument = true,
        }
    }

    level
        .call
        .or_else(|| outer.iter().rev().find_map(|level| level.call))
}

#[cfg(test)]
mod tests {
    use super::innermost;

    fn read(typed: &str) -> Option<(&str, bool, usize, Option<&str>)> {
        let call = innermost(
            typed,
            |word| crate::ops::find(word).is_some(),
            |word| word == "area",
        )?;
        Some((call.operation, call.is_piped, call.earlier, call.option))
    }

    #[test]
    fn finds_the_call_and_its_argument() {
        assert_eq!(
            read("let length = c |> sample 10 "),
            Some(("sample", true, 1, None))
        );
        assert_eq!(
            read("P |>\n  fit count=9 params="),
            Some(("fit", true, 0, Some("params")))
        );
        assert_eq!(
            read("print arc(1, sqrt(2) + 1, "),
            Some(("arc", false, 2, None))
        );
        assert_eq!(
            read("plot 'a' labels=[\n'b', "),
            Some(("plot", false, 1, Some("labels")))
        );
    }

    #[test]
    fn finds_none_outside_a_call() {
        assert_eq!(read("cut 0.5\nprint area "), None);
        assert_eq!(read("print sqrt(2), "), None);
    }
}
