//! One pass over a script that knows only comments, text and brackets.
//!
//! It names an unclosed bracket better than a parser can, caps the depth before anything recurses,
//! and tells the REPL whether an input is complete.

use crate::base::{Fault, fault, limits};
use std::ops::Range;

pub struct Flaw {
    pub fault: Fault,
    pub range: Range<usize>,
    /// More lines could mend it.
    pub unfinished: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Comment,
    Text { closed: bool },
    Word,
    Number,
    Other(char),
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

/// Splits any text into tokens that cover it.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> + '_ {
    let mut at = 0;
    std::iter::from_fn(move || {
        let first = text[at..].chars().next()?;
        let rest = &text[at + first.len_utf8()..];
        let until = |stop: &dyn Fn(char) -> bool| rest.find(stop).unwrap_or(rest.len());
        let (token, length) = match (first, closing_quotes(first)) {
            ('#', _) => (Token::Comment, until(&|c| c == '\n')),
            (_, Some(closing)) => {
                let inside = until(&|c| c == '\n' || closing.contains(&c));
                let quote = rest[inside..].chars().next().filter(|&c| c != '\n');
                (
                    Token::Text {
                        closed: quote.is_some(),
                    },
                    inside + quote.map_or(0, char::len_utf8),
                )
            }
            ('0'..='9', _) => (
                Token::Number,
                until(&|c| !(c.is_alphanumeric() || c == '.')),
            ),
            _ if first.is_alphabetic() || first == '_' => {
                (Token::Word, until(&|c| !(c.is_alphanumeric() || c == '_')))
            }
            _ => (Token::Other(first), 0),
        };
        let start = at;
        at += first.len_utf8() + length;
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

/// The text with each line break inside `( )` or `[ ]` turned into `\r`, if its brackets match.
pub fn join_lines(text: &str) -> Result<String, Flaw> {
    let (mut joined, mut open) = (
        String::with_capacity(text.len()),
        Vec::<(char, usize)>::new(),
    );
    let flaw = |fault: Fault, range: Range<usize>| {
        Err(Flaw {
            fault,
            range,
            unfinished: false,
        })
    };
    let unclosed = |(bracket, at): (char, usize)| {
        (
            fault!("this `{bracket}` is never closed"; "add the matching `{}`", partner(bracket)),
            at..at + 1,
        )
    };
    for (token, range) in tokens(text) {
        match token {
            Token::Text { closed: false } => {
                return flaw(
                    fault!("this text has no closing quote"; "text ends on the line on which it starts"),
                    range,
                );
            }
            Token::Other('(' | '[' | '{') if open.len() == limits::DEPTH => {
                return flaw(super::too_deep(), range);
            }
            Token::Other(bracket @ ('(' | '[' | '{')) => open.push((bracket, range.start)),
            Token::Other(bracket @ (')' | ']' | '}')) => match open.pop() {
                Some((opening, _)) if partner(opening) == bracket => {}
                Some(inner) if open.iter().any(|(outer, _)| partner(*outer) == bracket) => {
                    let (fault, range) = unclosed(inner);
                    return flaw(fault, range);
                }
                Some((opening, _)) => {
                    return flaw(
                        fault!("this `{bracket}` does not match the `{opening}` before it"; "`{opening}` is closed by `{}`", partner(opening)),
                        range,
                    );
                }
                None => {
                    return flaw(
                        fault!("this `{bracket}` closes nothing"; "remove it, or add its opening bracket"),
                        range,
                    );
                }
            },
            Token::Other('\n') if open.last().is_some_and(|(bracket, _)| *bracket != '{') => {
                joined.push('\r');
                continue;
            }
            _ => {}
        }
        joined.push_str(&text[range]);
    }
    match open.pop().map(unclosed) {
        Some((fault, range)) => Err(Flaw {
            fault,
            range,
            unfinished: true,
        }),
        None => Ok(joined),
    }
}

/// Whether the input goes on: a bracket is open, or it ends in `|>`.
pub fn is_unfinished(text: &str) -> bool {
    let meaningful = |(token, _): &(Token, Range<usize>)| {
        !matches!(token, Token::Comment | Token::Other(' ' | '\t' | '\n'))
    };
    match join_lines(text) {
        Ok(_) => tokens(text)
            .filter(meaningful)
            .last()
            .is_some_and(|(_, last)| text[..last.end].ends_with("|>")),
        Err(flaw) => flaw.unfinished,
    }
}

#[cfg(test)]
mod tests {
    use super::is_unfinished;

    #[test]
    fn brackets_in_comments_and_text_do_not_count() {
        assert!(
            ["[1,", "points P {\n(0, 0)", "P |> # then"]
                .into_iter()
                .all(is_unfinished)
        );
        assert!(
            !["1 # (", "print \"[\"", "(1]", "print \"open"]
                .into_iter()
                .any(is_unfinished)
        );
    }
}
