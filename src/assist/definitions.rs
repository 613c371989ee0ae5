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
struct Lexeme<'a> {
    token: Token,
    text: &'a str,
    place: Range<usize>,
    /// The brackets around it. A bracket itself is outside its pair.
    depth: usize,
}

fn lexemes(script: &str) -> Vec<Lexeme<'_>> {
    let mut depth = 0_usize;
    let mut lexemes = Vec::new();

    for (token, place) in tokens(script) {
        let text = &script[place.clone()];
        depth = depth.saturating_sub(matches!(text, ")" | "]" | "}").into());
        if !token.is_blank() || text == "\n" {
            lexemes.push(Lexeme {
                token,
                text,
                place,
                depth,
            });
        }
        depth += usize::from(matches!(text, "(" | "[" | "{"));
    }
    lexemes
}

/// The names in `a, b, c`.
fn listed<'a>(lexemes: &'a [Lexeme<'a>]) -> impl Iterator<Item = &'a Lexeme<'a>> {
    let is_listed = |lexeme: &&Lexeme<'_>| {
        (lexeme.token == Token::Word && lexeme.text != "in") || matches!(lexeme.text, "," | "\n")
    };
    lexemes
        .iter()
        .take_while(is_listed)
        .filter(|lexeme| lexeme.token == Token::Word)
}

impl Definitions {
    pub fn new(script: &str) -> Self {
        let lexemes = lexemes(script);
        let whole = 0..script.len();
        let mut found = Self::default();
        let mut function = 0..0;
        let mut brackets: Vec<usize> = Vec::new();

        for (index, lexeme) in lexemes.iter().enumerate() {
            let rest = &lexemes[index + 1..];
            let until = |stop: &dyn Fn(&Lexeme<'_>) -> bool| {
                rest.iter()
                    .find(|later| stop(later))
                    .map_or(script.len(), |later| later.place.end)
            };
            let scope = if function.contains(&lexeme.place.start) {
                &function
            } else {
                &whole
            };
            brackets.truncate(lexeme.depth);

            match (lexeme.text, rest) {
                ("(" | "[" | "{", _) => brackets.push(lexeme.place.start),
                ("fn", [bracket, rest @ ..]) if bracket.text == "(" => {
                    let ends = |later: &Lexeme<'_>| {
                        later.depth < lexeme.depth
                            || (matches!(later.text, "\n" | ";" | ",")
                                && later.depth == lexeme.depth)
                    };
                    let own = lexeme.place.end..until(&ends);
                    listed(rest).for_each(|word| found.add(word, &own, None));
                }
                ("fn", [name, _, rest @ ..]) => {
                    let ends_line = |later: &Lexeme<'_>| {
                        matches!(later.text, "\n" | ";") && later.depth <= lexeme.depth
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
                        .map(|&start| start..until(&|later| later.depth < lexeme.depth));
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

    fn add(&mut self, name: &Lexeme<'_>, scope: &Range<usize>, parameters: Option<Vec<String>>) {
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
