//! Text literals and their `{…}` insertions.

use super::brackets::{Token, join_lines, tokens};
use super::tree::{Node, TextPart};
use super::{Builder, Built, Grammar, Rule, Span, part};
use crate::base::format::Format;
use crate::base::{Fault, fault};
use crate::syntax::source::At;
use pest::Parser;
use std::mem;

pub fn unquoted(quoted: &str) -> &str {
    let mut letters = quoted.chars();
    letters.next();
    letters.next_back();
    letters.as_str()
}

/// What stands between a pair of braces.
struct Insertion<'a> {
    code: &'a str,
    format: Option<&'a str>,
    /// Its length in bytes, with the braces.
    length: usize,
}

impl<'a> Insertion<'a> {
    /// From text that starts with `{`.
    fn read(text: &'a str) -> Option<Self> {
        let mut depth = 0;
        let (token, range) = tokens(text).find(|(token, _)| {
            match token {
                Token::Other('(' | '[' | '{') => depth += 1,
                Token::Other(')' | ']' | '}') => depth -= 1,
                _ => {}
            }
            depth == 0 || (depth == 1 && *token == Token::Other(':'))
        })?;

        let code = &text[1..range.start];
        let format = match token {
            Token::Other('}') => None,
            Token::Other(':') => Some(text[range.end..].split_once('}')?.0),
            _ => return None,
        };
        let length = range.end + format.map_or(0, |format| format.len() + 1);
        Some(Self {
            code,
            format,
            length,
        })
    }
}

fn no_insertion() -> Fault {
    fault!(
        "braces in text insert a value, but these hold no expression or variable";
        "for LaTeX write r\"…\", and for one brace `{{{{` or `}}}}`";
        "text within the braces takes the other kind of quote"
    )
}

impl Builder<'_> {
    /// `quoted` includes its quotes.
    pub(super) fn text(&mut self, quoted: &str, span: Span) -> Built<Vec<TextPart>> {
        let opening = quoted.chars().next().map_or(0, char::len_utf8);
        let text = unquoted(quoted);
        let mut at = 0;
        let mut pieces = Vec::new();
        let mut literal = String::new();

        while let Some(offset) = text[at..].find(['{', '}']) {
            literal.push_str(&text[at..at + offset]);
            at += offset;

            let rest = &text[at..];
            let is_doubled = rest.starts_with("{{") || rest.starts_with("}}");
            if is_doubled || rest.starts_with('}') {
                literal.push_str(&rest[..1]);
                at += if is_doubled { 2 } else { 1 };
                continue;
            }

            let start = span.start as usize + opening + at;
            let braces = |length: usize| Span::new(span.source, start..start + length);
            let insertion = Insertion::read(rest)
                .ok_or_else(no_insertion)
                .at(braces(1))?;
            pieces.push(TextPart::Literal(mem::take(&mut literal)));
            pieces.push(self.inserted(&insertion, braces(insertion.length))?);
            at += insertion.length;
        }

        pieces.push(TextPart::Literal(literal + &text[at..]));
        Ok(pieces)
    }

    fn inserted(&mut self, insertion: &Insertion<'_>, braces: Span) -> Built<TextPart> {
        let code = insertion.code.trim_start();
        join_lines(code).map_err(|flaw| flaw.fault).at(braces)?;
        let parsed = Grammar::parse(Rule::whole_expression, code);
        let mut parsed = parsed.map_err(|_| no_insertion()).at(braces)?;

        let start = braces.start as usize + 1 + insertion.code.len() - code.len();
        let expr = self.expression_at(start, part(&mut parsed))?;
        let format = insertion.format.map(Format::parse).transpose().at(braces)?;

        // As in 10^{-3}, where the braces are LaTeX's.
        if matches!(expr.node, Node::Number(_)) && format.is_none() {
            return Err(no_insertion()).at(braces);
        }
        Ok(TextPart::Inserted(expr, format))
    }
}
