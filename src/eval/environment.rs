//! What names mean, and the evaluator's way to the world outside.

use super::builtin::Builtin;
use super::{Callable, Value};
use crate::base::Result;
use crate::base::random::Random;
use crate::syntax::tree::{Function, Name, Statement};
use crate::syntax::{self, Known, Problem, Source, Span, Symbol, Symbols};
use std::collections::HashSet;
use std::f64::consts::PI;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

pub trait Host {
    /// Lets `write` write to the results.
    fn output(&mut self, write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> Result<()>;
    fn warn(&mut self, problem: Problem);
    /// Tells the user what was assumed, apart from the results.
    fn note(&mut self, text: &str);
    /// Where a path in the script leads.
    fn resolve(&self, path: &str) -> Result<PathBuf>;
    /// Hears of each file that the script reads.
    fn reads(&mut self, _path: PathBuf) {}
    /// Hears of each file that the script has written.
    fn wrote(&mut self, _path: &Path) {}
    fn digits(&self) -> usize;
    /// The numbers that `random` draws if it is given no seed.
    fn stream(&mut self) -> Result<&mut Random>;
    /// Who takes the SVG of a plot without a file, if not the terminal.
    fn viewer(&mut self) -> Option<&mut dyn FnMut(&str)> {
        None
    }
    /// Whether results go to a terminal that shows colours.
    fn shows_colour(&self) -> bool {
        false
    }
    /// False inside a function that the engine calls, where keeping another could
    /// recurse for ever.
    fn may_keep_functions(&self) -> bool {
        true
    }
    /// The time that a check of the call at this place may take. Each place is checked once.
    fn time_to_check(&mut self, _place: Span) -> Option<Duration> {
        None
    }
    /// Hears of the time that such a check took.
    fn checked(&mut self, _time: Duration) {}
    /// Whether [`Self::took`] wants to hear anything.
    fn keeps_time(&self) -> bool {
        false
    }
    fn took(&mut self, _operation: &'static str, _time: Duration) {}
}

/// Where a path leads from `folder`, or from the home folder if it starts with `~`.
pub fn resolved(folder: &Path, path: &str) -> PathBuf {
    let in_home = Path::new(path).strip_prefix("~").ok().zip(dirs::home_dir());
    in_home.map_or_else(|| folder.join(path), |(rest, home)| home.join(rest))
}

/// What one name means. Variables and operations have separate names.
#[derive(Clone, Debug, Default)]
pub struct Meaning {
    pub variable: Option<Value>,
    pub function: Option<Arc<Function>>,
    pub builtin: Option<&'static Builtin>,
}

impl Meaning {
    pub(super) fn is_variable(&self) -> bool {
        self.variable.is_some()
    }

    pub(super) fn is_operation(&self) -> bool {
        self.function.is_some() || self.builtin.is_some()
    }
}

/// Cloning is cheap, since values are shared.
#[derive(Clone, Debug)]
pub struct Environment {
    symbols: Arc<Symbols>,
    meanings: Vec<Meaning>,
    /// What hints tell a user to type for help.
    pub help_command: &'static str,
}

impl Environment {
    pub const IT: Symbol = Symbol(0);
    pub const CONSTANTS: [&str; 2] = ["pi", "π"];

    pub fn new(builtins: impl IntoIterator<Item = &'static Builtin>) -> Self {
        let mut environment = Self {
            symbols: Arc::default(),
            meanings: Vec::new(),
            help_command: "fzs help",
        };
        environment.meaning_of("it");
        for name in Self::CONSTANTS {
            environment.meaning_of(name).variable = Some(Value::Number(PI));
        }
        for builtin in builtins {
            environment.meaning_of(builtin.name).builtin = Some(builtin);
        }
        environment
    }

    pub fn symbol(&mut self, name: &str) -> Symbol {
        if let Some(symbol) = self.symbols.find(name) {
            return symbol;
        }
        let symbol = Arc::make_mut(&mut self.symbols).intern(name);
        self.meanings
            .resize_with(symbol.0 as usize + 1, Meaning::default);
        symbol
    }

    pub fn meaning_of(&mut self, name: &str) -> &mut Meaning {
        let symbol = self.symbol(name);
        self.meaning_mut(symbol)
    }

    /// As if the `imported` statements had run.
    pub fn parse(
        &mut self,
        source: &Source,
        id: u32,
        imported: &[&Statement],
    ) -> std::result::Result<Vec<(Span, Statement)>, Problem> {
        let mut known = Known {
            variables: self.symbols_where(Meaning::is_variable),
            functions: self.symbols_where(Meaning::is_operation),
            symbols: Arc::make_mut(&mut self.symbols),
        };
        known.learn(imported);
        let parsed = syntax::parse(source, id, known);

        let count = self.symbols.all().count();
        self.meanings.resize_with(count, Meaning::default);
        parsed
    }

    fn symbols_where(&self, holds: fn(&Meaning) -> bool) -> HashSet<Symbol> {
        self.symbols
            .all()
            .filter(|&symbol| holds(self.meaning(symbol)))
            .collect()
    }

    /// Gives names the meanings that they had `before`. Names that have come since
    /// stay known, since a value may mention them.
    pub fn restore(&mut self, before: Self) {
        let count = self.meanings.len();
        self.meanings = before.meanings;
        self.meanings.resize_with(count, Meaning::default);
    }

    /// Without the variables that `callable` cannot reach, so that whoever keeps it
    /// does not keep those alive.
    pub fn seen_by(&self, callable: &Callable) -> Self {
        let mut seen = Self {
            help_command: self.help_command,
            symbols: self.symbols.clone(),
            meanings: vec![Meaning::default(); self.meanings.len()],
        };
        let mut visited = HashSet::new();
        let mut pending = vec![Self::IT];
        Value::Function(callable.clone())
            .visit_functions(&mut |function| pending.extend(&function.mentions));
        while let Some(symbol) = pending.pop() {
            if !visited.insert(symbol) {
                continue;
            }
            let meaning = self.meaning(symbol);
            pending.extend(
                meaning
                    .function
                    .iter()
                    .flat_map(|function| &function.mentions),
            );
            if let Some(value) = &meaning.variable {
                value.visit_functions(&mut |function| pending.extend(&function.mentions));
            }
            *seen.meaning_mut(symbol) = meaning.clone();
        }
        seen
    }

    pub fn it_at(span: Span) -> Name {
        Name {
            symbol: Self::IT,
            local: None,
            span,
        }
    }

    /// The latest points or shape.
    #[inline]
    pub fn it(&self) -> Option<&Value> {
        self.meaning(Self::IT).variable.as_ref()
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

    pub fn find(&self, name: &str) -> Option<&Meaning> {
        Some(self.meaning(self.symbols.find(name)?))
    }

    pub fn variable(&self, name: &str) -> Option<&Value> {
        self.find(name)?.variable.as_ref()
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
}
