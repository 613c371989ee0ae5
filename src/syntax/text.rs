//! Text literals and their `{name}` insertions.

use super::tree::{Expr, Node, Piece};
use super::{Builder, Built, Problem, Span};
use crate::base::{Fault, fault, limits};
use std::mem;

fn is_name(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && word.chars().all(|c| c.is_alphanumeric() || c == '_')
}

/// Whether this is a name and its fields, as in `p.x.left`.
fn is_path(text: &str) -> bool {
    text.split('.').all(is_name) && text.split('.').count() < limits::DEPTH
}

fn not_a_path() -> Fault {
    fault!("only a variable or its field can stand between braces in text";
        "name the value with `let` first; for a brace itself write `{{{{` or `}}}}`")
}

impl Builder<'_> {
    /// `quoted` includes its quotes.
    pub(super) fn text(&mut self, quoted: &str, span: Span) -> Built<Vec<Piece>> {
        let mut at = quoted.chars().next().map_or(0, char::len_utf8);
        let end = quoted.len() - quoted.chars().next_back().map_or(0, char::len_utf8);
        let mut pieces = Vec::new();
        let mut literal = String::new();

        while let Some(offset) = quoted[at..end].find(['{', '}']) {
            literal.push_str(&quoted[at..at + offset]);
            at += offset;

            let rest = &quoted[at..end];
            let is_doubled = rest.starts_with("{{") || rest.starts_with("}}");
            if is_doubled || rest.starts_with('}') {
                literal.push_str(&rest[..1]);
                at += if is_doubled { 2 } else { 1 };
                continue;
            }

            let path = rest[1..].split_once('}').map(|(path, _)| path);
            let length = path.map_or(1, |path| path.len() + 2);
            let start = span.start as usize + at;
            let braces = Span::new(span.source, start..start + length);
            let Some(path) = path.filter(|path| is_path(path)) else {
                return Err(Problem::new(not_a_path(), braces));
            };

            pieces.push(Piece::Literal(mem::take(&mut literal)));
            pieces.push(Piece::Inserted(self.path(path, braces)));
            at += length;
        }

        pieces.push(Piece::Literal(literal + &quoted[at..end]));
        Ok(pieces)
    }

    fn path(&mut self, path: &str, span: Span) -> Expr {
        let mut words = path.split('.');
        let variable = words.next().unwrap_or_default();

        let mut node = Node::Name(self.name_at(variable, span));
        for field in words {
            node = Node::Field(Box::new(Expr { node, span }), self.name_at(field, span));
        }
        Expr { node, span }
    }
}
