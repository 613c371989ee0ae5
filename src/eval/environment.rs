//! What names mean, and the evaluator's way to the world outside.

use super::builtin::Builtin;
use super::{Callable, Value};
use crate::base::words::did_you_mean;
use crate::base::{Fault, Result, fault};
use crate::syntax::tree::{Function, Statement};
use crate::syntax::{self, Known, Problem, Source, Span, Symbol, Symbols};
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub trait Host {
    /// Lets `write` write to the results.
    fn output(
        &mut self,
        write: &mut dyn FnMut(&mut dyn Write) -> std::io::Result<()>,
    ) -> Result<()>;
    fn warn(&mut self, problem: Problem);
    /// Where a path in the script leads.
    fn resolve(&self, path: &str) -> Result<PathBuf>;
    /// Hears of each file that the script reads.
    fn reads(&mut self, _path: PathBuf) {}
    /// Hears of each file that the script has written.
    fn wrote(&mut self, _path: &std::path::Path) {}
    fn digits(&self) -> usize;
    /// Whether results go to a terminal that shows colours.
    fn shows_colour(&self) -> bool {
        false
    }
    /// False inside a function that the engine calls, where keeping another could recurse for ever.
    fn may_keep_functions(&self) -> bool {
        true
    }
    /// Whether [`Self::took`] wants to hear anything.
    fn keeps_time(&self) -> bool {
        false
    }
    fn took(&mut self, _operation: &'static str, _time: Duration) {}
}

/// What one name means. Variables and operations have separate names.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
    pub variable: Option<Value>,
    pub function: Option<Arc<Function>>,
    pub builtin: Option<&'static Builtin>,
}

/// Cloning is cheap, since values are shared.
#[derive(Clone, Debug)]
pub struct Environment {
    symbols: Symbols,
    meanings: Vec<Meaning>,
}

impl Environment {
    pub const IT: Symbol = Symbol(0);
    pub const CONSTANTS: [&str; 2] = ["pi", "π"];

    pub fn new(builtins: impl IntoIterator<Item = &'static Builtin>) -> Self {
        let mut environment = Self {
            symbols: Symbols::default(),
            meanings: Vec::new(),
        };
        environment.meaning_of("it");
        for name in Self::CONSTANTS {
            environment.meaning_of(name).variable = Some(Value::Number(std::f64::consts::PI));
        }
        for builtin in builtins {
            environment.meaning_of(builtin.name).builtin = Some(builtin);
        }
        environment
    }

    pub fn meaning_of(&mut self, name: &str) -> &mut Meaning {
        let symbol = self.symbols.intern(name);
        self.meanings.resize_with(
            self.meanings.len().max(symbol.0 as usize + 1),
            Meaning::default,
        );
        self.meaning_mut(symbol)
    }

    pub fn parse(
        &mut self,
        source: &Source,
        id: u32,
    ) -> std::result::Result<Vec<(Span, Statement)>, Problem> {
        let having = |has: fn(&Meaning) -> bool| {
            self.symbols
                .all()
                .filter(|&symbol| has(self.meaning(symbol)))
                .collect()
        };
        let (variables, functions) = (
            having(|meaning| meaning.variable.is_some()),
            having(|meaning| meaning.function.is_some() || meaning.builtin.is_some()),
        );
        let parsed = syntax::parse(
            source,
            id,
            Known {
                symbols: &mut self.symbols,
                variables,
                functions,
            },
        );
        self.meanings
            .resize_with(self.symbols.all().count(), Meaning::default);
        parsed
    }

    #[inline]
    pub fn meaning(&self, symbol: Symbol) -> &Meaning {
        &self.meanings[symbol.0 as usize]
    }

    pub fn meaning_mut(&mut self, symbol: Symbol) -> &mut Meaning {
        &mut self.meanings[symbol.0 as usize]
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        self.symbols.text(symbol)
    }

    pub fn all(&self) -> impl Iterator<Item = (&str, &Meaning)> + Clone {
        self.meanings
            .iter()
            .enumerate()
            .map(|(index, meaning)| (self.text(Symbol(index as u32)), meaning))
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.meaning(self.symbols.find(name)?).variable.as_ref()
    }

    /// The operation of this name: the script's own, or else the built-in one.
    #[inline]
    pub fn operation(&self, symbol: Symbol) -> Option<Callable> {
        match self.meaning(symbol) {
            Meaning {
                function: Some(function),
                ..
            } => Some(Callable::Script(function.clone())),
            Meaning {
                variable: Some(Value::Function(callable)),
                ..
            } => Some(callable.clone()),
            Meaning { builtin, .. } => builtin.map(Callable::Builtin),
        }
    }

    pub fn unknown_name(&self, symbol: Symbol) -> Fault {
        if symbol == Self::IT {
            return fault!("there is no `it` yet"; "`it` is the latest list of points, grid, curve or surface");
        }
        let name = self.text(symbol);
        let known = self.all().filter(|(_, meaning)| {
            meaning.variable.is_some() || meaning.function.is_some() || meaning.builtin.is_some()
        });
        let near = did_you_mean(name, known.map(|(name, _)| name).chain(syntax::KEYWORDS));
        fault!("`{name}` is not defined").hint(near.unwrap_or(format!(
            "define it with `let {name} = …`; if it is text, write \"{name}\""
        )))
    }

    pub fn unknown_operation(&self, symbol: Symbol, is_variable: bool) -> Fault {
        let name = self.text(symbol);
        if is_variable {
            return fault!("`{name}` is a variable, not an operation"; "a shape is evaluated with `{name} |> at …`").hint(format!("a comma, an operator or `|>` may be missing after it; an index follows without a space, as in {name}[0]"));
        }
        let operations = self
            .all()
            .filter(|(_, meaning)| meaning.function.is_some() || meaning.builtin.is_some());
        let near = did_you_mean(
            name,
            operations
                .map(|(name, _)| name)
                .chain(["print", "assert", "let", "points", "knots", "weights"]),
        );
        fault!("there is no operation `{name}`")
            .hint(near.unwrap_or("`fzs help` lists the operations".into()))
    }
}
