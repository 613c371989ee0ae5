//! Text literals and their `{name}` insertions.

use super::tree::{Expr, Node, Piece};
use super::{Builder, Built, Problem, Span};
use crate::base::{fault, limits};

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

impl Builder<'_> {
    /// `quoted` includes its quotes.
    pub(super) fn text(&mut self, quoted: &str, span: Span) -> Built<Vec<Piece>> {
        let mut at = quoted.chars().next().map_or(0, char::len_utf8);
        let end = quoted
            .char_indices()
            .next_back()
            .map_or(0, |(index, _)| index);
        let within = |start: usize, end: usize| Span {
            start: span.start + start as u32,
            end: span.start + end as u32,
            ..span
        };
        let (mut pieces, mut literal) = (Vec::new(), String::new());
        while let Some(offset) = quoted[at..end].find(['{', '}']) {
            literal.push_str(&quoted[at..at + offset]);
            at += offset;
            let rest = &quoted[at..end];
            if rest.starts_with("{{") || rest.starts_with('}') {
                literal.push_str(&rest[..1]);
                at += if rest.starts_with("{{") || rest.starts_with("}}") {
                    2
                } else {
                    1
                };
                continue;
            }
            let path = rest[1..].split_once('}').map(|(path, _)| path);
            let Some(path) = path.filter(|path| {
                path.split('.').all(is_name) && path.split('.').count() < limits::DEPTH
            }) else {
                let fault = fault!("only a variable or its field can stand between braces in text";
                    "name the value with `let` first; for a brace itself write `{{{{` or `}}}}`");
                return Err(Problem::new(
                    fault,
                    within(at, at + path.map_or(1, |path| path.len() + 2)),
                ));
            };
            let span = within(at, at + path.len() + 2);
            let inserted = path.split('.').fold(None, |subject: Option<Expr>, word| {
                let name = self.name_at(word, span);
                Some(Expr {
                    node: subject.map_or(Node::Name(name), |subject| {
                        Node::Field(Box::new(subject), name)
                    }),
                    span,
                })
            });
            pieces.push(Piece::Literal(std::mem::take(&mut literal)));
            pieces.extend(inserted.map(Piece::Inserted));
            at += path.len() + 2;
        }
        pieces.push(Piece::Literal(literal + &quoted[at..end]));
        Ok(pieces)
    }
}
