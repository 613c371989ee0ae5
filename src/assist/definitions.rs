//! Where a script defines its names, and where each can be seen.

use crate::syntax::DECLARATIONS;
use crate::syntax::brackets::{Token, tokens};
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub place: Range<usize>,
    pub scope: Range<usize>,
    /// Those of a function.
    pub parameters: Option<Vec<String>>,
}

#[derive(Default)]
pub struct Definitions {
    pub all: Vec<Definition>,
    /// Each file's name, with the place of its text.
    pub imports: Vec<(String, Range<usize>)>,
}

/// A token that is no space and no comment.
struct Piece<'a> {
    token: Token,
    text: &'a str,
    place: Range<usize>,
    /// The brackets around it. A bracket itself is outside its pair.
    depth: usize,
}

fn pieces(script: &str) -> Vec<Piece<'_>> {
    let mut depth = 0_usize;
    let mut pieces = Vec::new();

    for (token, place) in tokens(script) {
        let text = &script[place.clone()];
        depth = depth.saturating_sub(matches!(text, ")" | "]" | "}").into());
        if !token.is_blank() || text == "\n" {
            pieces.push(Piece {
                token,
                text,
                place,
                depth,
            });
        }
        depth += usize::from(matches!(text, "(" | "[" | "{"));
    }
    pieces
}

/// The names in `a, b, c`.
fn listed<'a>(pieces: &'a [Piece<'a>]) -> impl Iterator<Item = &'a Piece<'a>> {
    let is_listed = |piece: &&Piece<'_>| {
        (piece.token == Token::Word && piece.text != "in") || matches!(piece.text, "," | "\n")
    };
    pieces
        .iter()
        .take_while(is_listed)
        .filter(|piece| piece.token == Token::Word)
}

impl Definitions {
    pub fn new(script: &str) -> Self {
        let pieces = pieces(script);
        let whole = 0..script.len();
        let mut found = Self::default();
        let mut function = 0..0;
        let mut brackets: Vec<usize> = Vec::new();

        for (index, piece) in pieces.iter().enumerate() {
            let rest = &pieces[index + 1..];
            let until = |stop: &dyn Fn(&Piece<'_>) -> bool| {
                rest.iter()
                    .find(|later| stop(later))
                    .map_or(script.len(), |later| later.place.end)
            };
            let scope = if function.contains(&piece.place.start) {
                &function
            } else {
                &whole
            };
            brackets.truncate(piece.depth);

            match (piece.text, rest) {
                ("(" | "[" | "{", _) => brackets.push(piece.place.start),
                ("fn", [bracket, rest @ ..]) if bracket.text == "(" => {
                    let ends = |later: &Piece<'_>| {
                        later.depth < piece.depth
                            || (matches!(later.text, "\n" | ";" | ",")
                                && later.depth == piece.depth)
                    };
                    let own = piece.place.end..until(&ends);
                    listed(rest).for_each(|word| found.add(word, &own, None));
                }
                ("fn", [name, _, rest @ ..]) => {
                    let ends_line = |later: &Piece<'_>| {
                        matches!(later.text, "\n" | ";") && later.depth <= piece.depth
                    };
                    function = name.place.end..until(&ends_line);

                    let parameters = listed(rest).map(|word| word.text.to_owned()).collect();
                    found.add(name, &whole, Some(parameters));
                    listed(rest).for_each(|word| found.add(word, &function, None));
                }
                ("for", _) => {
                    let comprehension = brackets
                        .last()
                        .filter(|&&start| script[start..].starts_with('['));
                    let own = comprehension
                        .map(|&start| start..until(&|later| later.depth < piece.depth));
                    listed(rest)
                        .for_each(|word| found.add(word, own.as_ref().unwrap_or(scope), None));
                }
                ("import", [file, ..]) if matches!(file.token, Token::Text { closed: true }) => {
                    let mut name = file.text.chars();
                    name.next();
                    name.next_back();
                    found.imports.push((name.collect(), file.place.clone()));
                }
                ("let", [name, ..]) => found.add(name, scope, None),
                (noun, [name, next, ..])
                    if DECLARATIONS.contains(&noun) && matches!(next.text, "=" | "{") =>
                {
                    found.add(name, scope, None)
                }
                _ => {}
            }
        }
        found
    }

    fn add(&mut self, name: &Piece<'_>, scope: &Range<usize>, parameters: Option<Vec<String>>) {
        if name.token == Token::Word {
            self.all.push(Definition {
                name: name.text.into(),
                place: name.place.clone(),
                scope: scope.clone(),
                parameters,
            });
        }
    }

    pub fn seen_from(&self, offset: usize) -> impl Iterator<Item = &Definition> {
        self.all
            .iter()
            .filter(move |found| found.scope.start <= offset && offset <= found.scope.end)
    }

    /// The definition in the innermost scope: the latest before `offset`, or else the first after
    /// it.
    pub fn find(&self, name: &str, offset: usize, prefers_function: bool) -> Option<&Definition> {
        let named = self.seen_from(offset).filter(|found| found.name == name);
        named.min_by_key(|found| {
            let start = found.place.start;
            let is_other_sort = found.parameters.is_some() != prefers_function;
            (
                is_other_sort,
                found.scope.len(),
                start > offset,
                start.abs_diff(offset),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Definitions;

    #[test]
    fn a_name_leads_to_its_innermost_definition() {
        let script = "let x = 1\nfn f(x) {\n  x + y\n}\nlet y = [x for x in [1]]\nprint x";
        let found = Definitions::new(script);
        let place = |name: &str, usage: &str| {
            found
                .find(name, script.find(usage).unwrap(), false)
                .unwrap()
                .place
                .start
        };

        assert_eq!(place("x", "x + y"), script.find("x) {").unwrap());
        assert_eq!(place("y", "y\n}"), script.find("y = [").unwrap());
        assert_eq!(place("x", "x for"), script.find("x in").unwrap());
        assert_eq!(place("x", "print"), 4);
    }
}
