//! One pass over a script that knows only comments, text and brackets.
//!
//! It names an unclosed bracket better than a parser can, caps the depth before
//! anything recurses, and tells the REPL whether an input is complete.

use super::too_deep;
use crate::base::{Fault, fault, limits};
use std::iter;
use std::ops::Range;

pub struct Flaw {
    pub fault: Fault,
    pub range: Range<usize>,
    /// More lines could mend it.
    pub unfinished: bool,
}

impl Flaw {
    fn new(fault: Fault, range: Range<usize>) -> Self {
        Self {
            fault,
            range,
            unfinished: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Comment,
    Text { closed: bool },
    Word,
    Number,
    Other(char),
}

impl Token {
    /// A comment, a space, a tab or a line break.
    pub fn is_blank(self) -> bool {
        matches!(self, Self::Comment | Self::Other(' ' | '\t' | '\n'))
    }
}

fn closing_quotes(opening: char) -> Option<&'static [char]> {
    match opening {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '„' | '”' => Some(&['”', '“', '"']),
        '‘' | '’' => Some(&['’', '\'']),
        _ => None,
    }
}

/// The token that starts with `first`, and how many bytes of `rest` it takes.
fn next_token(first: char, rest: &str) -> (Token, usize) {
    let until = |stop: &dyn Fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());

    if let Some(closing) = closing_quotes(first) {
        let inside = until(&|c| c == '\n' || closing.contains(&c));
        let quote = rest[inside..].chars().next().filter(|&c| c != '\n');
        let closed = quote.is_some();
        let length = inside + quote.map_or(0, char::len_utf8);
        return (Token::Text { closed }, length);
    }

    match first {
        '#' => (Token::Comment, until(&|c| c == '\n')),
        '0'..='9' => (Token::Number, until(&|c| !c.is_alphanumeric() && c != '.')),
        _ if first.is_alphabetic() || first == '_' => {
            (Token::Word, until(&|c| !c.is_alphanumeric() && c != '_'))
        }
        _ => (Token::Other(first), 0),
    }
}

/// Splits any text into tokens that cover it.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> + '_ {
    let mut at = 0;
    iter::from_fn(move || {
        let start = at;
        let first = text[start..].chars().next()?;
        at += first.len_utf8();

        let (token, length) = next_token(first, &text[at..]);
        at += length;
        Some((token, start..at))
    })
}

fn partner(opening: char) -> char {
    match opening {
        '(' => ')',
        '[' => ']',
        _ => '}',
    }
}

/// A bracket that is not closed yet.
struct Open {
    bracket: char,
    at: usize,
}

impl Open {
    fn never_closed(&self) -> Flaw {
        let fault = fault!("this `{}` is never closed", self.bracket;
            "add the matching `{}`", partner(self.bracket));
        Flaw::new(fault, self.at..self.at + 1)
    }
}

/// Closes the innermost of the `open` brackets with `bracket`.
fn close(open: &mut Vec<Open>, bracket: char, range: Range<usize>) -> Result<(), Flaw> {
    let Some(inner) = open.pop() else {
        let fault = fault!("this `{bracket}` closes nothing";
            "remove it, or add its opening bracket");
        return Err(Flaw::new(fault, range));
    };

    let opening = inner.bracket;
    if partner(opening) == bracket {
        return Ok(());
    }
    if open.iter().any(|outer| partner(outer.bracket) == bracket) {
        return Err(inner.never_closed());
    }
    let fault = fault!("this `{bracket}` does not match the `{opening}` before it";
        "`{opening}` is closed by `{}`", partner(opening));
    Err(Flaw::new(fault, range))
}

/// The text with each line break inside `( )` or `[ ]` turned into `\r`, if its
/// brackets match.
pub fn join_lines(text: &str) -> Result<String, Flaw> {
    let mut joined = String::with_capacity(text.len());
    let mut open: Vec<Open> = Vec::new();

    for (token, range) in tokens(text) {
        match token {
            Token::Text { closed: false } => {
                let fault = fault!("this text has no closing quote";
                    "text ends on the line on which it starts");
                return Err(Flaw::new(fault, range));
            }
            Token::Other('(' | '[' | '{') if open.len() == limits::DEPTH => {
                return Err(Flaw::new(too_deep(), range));
            }
            Token::Other(bracket @ ('(' | '[' | '{')) => {
                let at = range.start;
                open.push(Open { bracket, at });
            }
            Token::Other(bracket @ (')' | ']' | '}')) => close(&mut open, bracket, range.clone())?,
            Token::Other('\n') if open.last().is_some_and(|inner| inner.bracket != '{') => {
                joined.push('\r');
                continue;
            }
            _ => {}
        }
        joined.push_str(&text[range]);
    }

    match open.last() {
        Some(inner) => Err(Flaw {
            unfinished: true,
            ..inner.never_closed()
        }),
        None => Ok(joined),
    }
}

/// Whether the input goes on: a bracket is open, or it ends in `|>`.
pub fn is_unfinished(text: &str) -> bool {
    if let Err(flaw) = join_lines(text) {
        return flaw.unfinished;
    }
    let last = tokens(text).filter(|(token, _)| !token.is_blank()).last();
    last.is_some_and(|(_, range)| text[..range.end].ends_with("|>"))
}

#[cfg(test)]
mod tests {
    use super::is_unfinished;

    #[test]
    fn an_open_bracket_goes_on() {
        assert!(is_unfinished("[1,"));
        assert!(is_unfinished("points P {\n(0, 0)"));
    }

    #[test]
    fn a_final_pipe_goes_on() {
        assert!(is_unfinished("P |> # then"));
    }

    #[test]
    fn brackets_in_comments_and_text_do_not_count() {
        assert!(!is_unfinished("1 # ("));
        assert!(!is_unfinished("print \"[\""));
    }

    #[test]
    fn a_flaw_that_no_line_can_mend_ends_the_input() {
        assert!(!is_unfinished("(1]"));
        assert!(!is_unfinished("print \"open"));
    }
}
