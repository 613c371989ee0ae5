//! The tree of a script.

use super::Span;
use crate::base::format::Format;
use crate::fuzzy::arithmetic::Operator;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// A name as a small number, so that looking it up is an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub u32);

#[derive(Clone, Debug, Default)]
pub struct Symbols {
    names: Vec<Arc<str>>,
    numbers: HashMap<Arc<str>, Symbol>,
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.find(name) {
            return symbol;
        }

        let symbol = Symbol(self.names.len() as u32);
        let name = Arc::<str>::from(name);
        self.names.push(name.clone());
        self.numbers.insert(name, symbol);
        symbol
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.numbers.get(name).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        &self.names[symbol.0 as usize]
    }

    pub fn all(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.names.len() as u32).map(Symbol)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub symbol: Symbol,
    /// The slot in the current call, if it names a parameter, or a variable of
    /// a function's body or of a comprehension.
    pub local: Option<u32>,
    pub span: Span,
}

#[derive(Debug)]
pub enum Statement {
    Let(Name, Expr),
    Declare(Declaration),
    Define(Name, Arc<Function>),
    For(Vec<Name>, Expr, Vec<Statement>),
    While(Expr, Vec<Statement>),
    Break,
    Continue,
    Return(Option<Expr>),
    Import(String, Span),
    /// Each condition with its block, then the `else` block.
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    Print(Span, Vec<Expr>),
    Assert(Expr, Option<Expr>),
    Evaluate(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declared {
    Points(Option<&'static str>),
    Knots,
    Weights,
}

#[derive(Debug)]
pub struct Declaration {
    pub declared: Declared,
    pub name: Name,
    pub body: Body,
}

#[derive(Debug)]
pub enum Body {
    Value(Expr),
    Table(Vec<Row>),
}

#[derive(Debug)]
pub struct Row {
    pub cells: Vec<Expr>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Function {
    /// Its name, or "fn" if it has none.
    pub text: Arc<str>,
    /// The variables around it that it keeps, as they are named there. Their slots come
    /// before the parameters'.
    pub captures: Vec<Name>,
    /// The capture by which it calls itself.
    pub own_slot: Option<usize>,
    pub parameters: Vec<Symbol>,
    /// Every name in its body.
    pub mentions: Vec<Symbol>,
    pub body: FunctionBody,
}

#[derive(Debug)]
pub enum FunctionBody {
    Value(Expr),
    Block {
        /// The names that it sets, whose slots follow the parameters'.
        locals: Vec<Symbol>,
        statements: Vec<Statement>,
    },
}

#[derive(Debug)]
pub struct Expr {
    pub node: Node,
    pub span: Span,
    /// Set once it has met more than crisp numbers. It affects speed alone.
    pub is_mixed: AtomicBool,
}

#[derive(Debug)]
pub enum Node {
    Number(f64),
    Bool(bool),
    Text(Vec<TextPart>),
    Name(Name),
    Point(Vec<Expr>),
    List(Vec<Expr>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    /// Operators of one precedence, from left to right. A flat run keeps long
    /// sums shallow.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    /// `a < b <= c` holds if each pair does.
    Compare(Box<Expr>, Vec<(Comparison, Expr)>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    /// Conditions and their values in turn, then the `else` value.
    If(Vec<Expr>),
    Field(Box<Expr>, Name),
    Index(Box<Expr>, Box<Expr>),
    Slice(Box<Expr>, Box<[Option<Expr>; 2]>),
    Call(Box<Call>),
    Pipeline(Box<Expr>, Vec<Call>),
    Function(Arc<Function>),
}

#[derive(Debug)]
pub enum TextPart {
    Literal(String),
    Inserted(Expr, Option<Format>),
}

#[derive(Debug)]
pub enum Clause {
    /// Binds so many of the next local slots.
    For(usize, Expr),
    If(Expr),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Equal,
    Unequal,
    Near,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "==",
            Self::Unequal => "!=",
            Self::Near => "~=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::In => "in",
            Self::NotIn => "not in",
        }
    }
}

#[derive(Debug)]
pub struct Call {
    pub name: Name,
    pub arguments: Vec<Expr>,
    pub options: Vec<(Name, Expr)>,
    pub span: Span,
    /// The stage of a pipeline that takes its result.
    pub next: Option<Name>,
    /// Its result is that of a whole statement, which needs none.
    pub ends_line: bool,
}

impl Call {
    pub fn bare(name: Name) -> Self {
        Self {
            name,
            arguments: Vec::new(),
            options: Vec::new(),
            span: name.span,
            next: None,
            ends_line: false,
        }
    }
}

impl Expr {
    pub fn new(node: Node, span: Span) -> Self {
        Self {
            node,
            span,
            is_mixed: AtomicBool::new(false),
        }
    }

    /// The span of item `index`, if this is a list written out.
    pub fn item_span(&self, index: Option<usize>) -> Span {
        match (&self.node, index) {
            (Node::List(items), Some(index)) => {
                items.get(index).map_or(self.span, |item| item.span)
            }
            _ => self.span,
        }
    }
}
