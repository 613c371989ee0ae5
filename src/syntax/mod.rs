//! From a script's text to a tree with spans.

pub mod brackets;
mod explain;
mod expressions;
mod functions;
pub mod source;
mod statements;
mod text;
pub mod tree;

pub use source::{Problem, Source, Span};
pub use tree::{Symbol, Symbols};

use crate::base::{Fault, fault, limits};
use pest::Parser;
use pest::iterators::{Pair, Pairs};
use std::collections::HashSet;
use tree::{Expr, Name, Statement};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/fzs.pest"]
struct Grammar;

pub const KEYWORDS: [&str; 13] = [
    "let", "fn", "for", "in", "if", "else", "print", "assert", "and", "or", "not", "true", "false",
];
/// The nouns that start a declaration. Elsewhere they are ordinary names.
pub const DECLARATIONS: [&str; 3] = ["points", "knots", "weights"];

/// They start statements, and are ordinary names elsewhere.
pub const SOFT_KEYWORDS: [&str; 5] = ["while", "break", "continue", "return", "import"];

type Built<T> = Result<T, Problem>;

/// What names mean before the script starts, which decides whether `a -1`
/// subtracts.
pub struct Known<'a> {
    pub symbols: &'a mut Symbols,
    pub variables: HashSet<Symbol>,
    pub functions: HashSet<Symbol>,
}

impl Known<'_> {
    /// Takes in what other top-level statements define.
    pub fn learn(&mut self, statements: &[&Statement]) {
        for statement in statements {
            match statement {
                Statement::Let(name, _) => self.variables.insert(name.symbol),
                Statement::Declare(declaration) => self.variables.insert(declaration.name.symbol),
                Statement::Define(name, _) => self.functions.insert(name.symbol),
                _ => continue,
            };
        }
    }
}

/// Turns pest's pairs into the tree.
struct Builder<'a> {
    known: Known<'a>,
    source: u32,
    /// The parameters and comprehension variables in scope; their positions are
    /// their slots.
    locals: Vec<Symbol>,
    /// Every name that the script binds anywhere, which a function's body may
    /// refer to.
    bound_later: HashSet<Symbol>,
    own_functions: HashSet<Symbol>,
    /// The script has a function called `return`, perhaps further down.
    defines_return: bool,
    /// Where in the source the text of the pairs starts.
    offset: usize,
    in_function: bool,
    /// The names so far in the function that is being built.
    mentions: HashSet<Symbol>,
    /// How many lie around the statement that is being built.
    blocks: usize,
    loops: usize,
    depth: usize,
}

/// The top-level statements with their places. `id` goes into every span, to
/// name `source`.
pub fn parse(source: &Source, id: u32, known: Known<'_>) -> Built<Vec<(Span, Statement)>> {
    let text = &source.text;
    if text.len() > limits::SCRIPT_BYTES {
        return Err(Problem::new(limits::script_too_long(), Span::new(id, 0..0)));
    }

    let joined = brackets::join_lines(text)
        .map_err(|flaw| Problem::new(flaw.fault, Span::new(id, flaw.range)))?;
    let pairs = Grammar::parse(Rule::script, &joined)
        .map_err(|error| explain::explain(&error, text, id))?;

    let mut builder = Builder {
        known,
        source: id,
        locals: Vec::new(),
        bound_later: HashSet::new(),
        own_functions: HashSet::new(),
        defines_return: false,
        offset: 0,
        in_function: false,
        mentions: HashSet::new(),
        blocks: 0,
        loops: 0,
        depth: 0,
    };
    for word in bound_names(pairs.clone()) {
        let symbol = builder.known.symbols.intern(word.as_str());
        builder.bound_later.insert(symbol);
    }
    let mut functions = function_names(pairs.clone()).into_iter();
    builder.defines_return = functions.any(|word| word.as_str() == "return");

    pairs
        .filter(|pair| pair.as_rule() != Rule::EOI)
        .map(|pair| Ok((builder.span(&pair), builder.statement(pair)?)))
        .collect()
}

/// The warning for the first `+-`, which is valid and is seldom meant.
pub fn suspect_sign(source: &Source, id: u32) -> Option<Problem> {
    let text = &source.text;
    let mut signs =
        brackets::tokens(text).filter(|(token, _)| *token == brackets::Token::Other('+'));
    let (_, plus) = signs.find(|(_, plus)| text[plus.end..].starts_with('-'))?;

    let fault =
        fault!("`+-` adds a negative number"; "a spread is written `+/-`; to add, write `+ -`");
    Some(Problem::new(fault, Span::new(id, plus.start..plus.end + 1)))
}

pub fn is_name(text: &str) -> bool {
    Grammar::parse(Rule::name, text).is_ok_and(|parsed| parsed.as_str() == text)
}

impl Builder<'_> {
    /// From a piece of the source that was parsed by itself, and lies at `start`.
    fn expression_at(&mut self, start: usize, pair: Pair<'_, Rule>) -> Built<Expr> {
        let outer = std::mem::replace(&mut self.offset, start);
        let expression = self.expression(pair);
        self.offset = outer;
        expression
    }

    fn span(&self, pair: &Pair<'_, Rule>) -> Span {
        let start = self.offset + pair.as_span().start();
        Span::new(self.source, start..start + pair.as_str().trim_end().len())
    }

    fn name(&mut self, pair: &Pair<'_, Rule>) -> Name {
        self.name_at(pair.as_str(), self.span(pair))
    }

    fn name_at(&mut self, text: &str, span: Span) -> Name {
        let symbol = self.known.symbols.intern(text);
        if self.in_function {
            self.mentions.insert(symbol);
        }
        let slot = self.locals.iter().rposition(|local| *local == symbol);
        Name {
            symbol,
            local: slot.map(|slot| slot as u32),
            span,
        }
    }

    /// Counts nesting that brackets do not show, as in `- - - x` or `2 ^ 2 ^ 2`.
    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth >= limits::DEPTH {
            return Err(Problem::new(too_deep(), span));
        }

        self.depth += 1;
        let built = build(self);
        self.depth -= 1;
        built
    }
}

/// The names that these statements set, but for those within their functions.
fn bound_names(statements: Pairs<'_, Rule>) -> Vec<Pair<'_, Rule>> {
    let mut names = Vec::new();
    for statement in statements {
        let rule = statement.as_rule();
        let mut parts = statement.into_inner();
        match rule {
            Rule::binding | Rule::declaration => {
                names.extend(parts.find(|part| part.as_rule() == Rule::name))
            }
            Rule::names => names.extend(parts),
            Rule::repetition
            | Rule::for_clause
            | Rule::persistence
            | Rule::branch
            | Rule::block => names.extend(bound_names(parts)),
            _ => {}
        }
    }
    names
}

/// Those of the functions that these statements define, but for those within other functions.
fn function_names(statements: Pairs<'_, Rule>) -> Vec<Pair<'_, Rule>> {
    let mut names = Vec::new();
    for statement in statements {
        match statement.as_rule() {
            Rule::function => names.extend(statement.into_inner().next()),
            Rule::repetition | Rule::persistence | Rule::branch | Rule::block => {
                names.extend(function_names(statement.into_inner()))
            }
            _ => {}
        }
    }
    names
}

fn too_deep() -> Fault {
    fault!("this is nested more than {} deep, which is the limit", limits::DEPTH;
        "name the inner parts with `let`")
}

fn no_operation_after_pipe() -> Fault {
    fault!("an operation must follow `|>`"; "as in `P |> bspline degree=2`")
}

/// The parts of a rule, without those that are only `punctuation`.
fn parts_without(pair: Pair<'_, Rule>, punctuation: Rule) -> impl Iterator<Item = Pair<'_, Rule>> {
    let parts = pair.into_inner();
    parts.filter(move |part| part.as_rule() != punctuation)
}

/// The next part of a rule, which the grammar guarantees.
fn part<'i>(parts: &mut impl Iterator<Item = Pair<'i, Rule>>) -> Pair<'i, Rule> {
    parts.next().expect("the grammar requires this part")
}
