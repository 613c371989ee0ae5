//! The library's face: an evaluator with the built-ins.

mod calls;
mod imports;
mod world;

pub(crate) use world::{FileRead, Timings};

use crate::base::number::ALL_DIGITS;
use crate::base::words::shortened;
use crate::base::{Fault, fault, work};
use crate::eval::check::check;
use crate::eval::{self, Environment, Host, Runner, Type};
use crate::syntax::tree::{Node, Statement};
use crate::syntax::{self, Problem};
use crate::{Diagnostic, Value, ops};
use std::collections::HashMap;
use std::io::Write;
use std::mem;
use std::path::PathBuf;
use std::time::Instant;
use world::World;

/// Runs scripts and keeps their variables and functions.
///
/// ```
/// let mut session = fzs::Session::new();
/// session.run("curve.fzs", "let c = [(0, 0), (2, 2 +/- 1)] |> bezier")?;
/// let middle = session.run("query", "(c |> at 0.5).y")?.unwrap();
/// assert_eq!(middle.to_string(), "fuzzy(0.5, 1, 1.5)");
/// assert_eq!(middle.numbers(), Some(&[0.5, 1.0, 1.5][..]));
/// # Ok::<(), fzs::Diagnostic>(())
/// ```
pub struct Session {
    pub(crate) environment: Environment,
    pub(crate) world: World,
    pub(crate) replacements: HashMap<String, eval::Value>,
}

/// A name that `--set` may replace.
pub(crate) struct TopLevelName {
    pub name: String,
    /// The script sets it to a text literal.
    pub is_text: bool,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session that prints to standard output, warns on standard error, and
    /// starts relative paths from the current folder.
    pub fn new() -> Self {
        Self {
            environment: Environment::new(ops::all()),
            world: World::new(),
            replacements: HashMap::new(),
        }
    }

    /// Sends what scripts print to `output`.
    pub fn with_output(mut self, output: impl Write + Send + 'static) -> Self {
        self.world.output = Some(Box::new(output));
        self
    }

    /// Sends each warning to `on_warning` as it arises.
    pub fn with_warnings(mut self, on_warning: impl FnMut(Diagnostic) + Send + 'static) -> Self {
        self.world.on_warning = Box::new(on_warning);
        self
    }

    /// Hands over each note, such as what `load_survey` assumed, in place of writing
    /// it to standard error.
    pub fn with_notes(mut self, on_note: impl FnMut(&str) + Send + 'static) -> Self {
        self.world.on_note = Box::new(on_note);
        self
    }

    /// Hands over the SVG of each `plot` that names no file, in place of drawing it in text.
    pub fn with_figures(mut self, on_figure: impl FnMut(&str) + Send + 'static) -> Self {
        self.world.on_figure = Some(Box::new(on_figure));
        self
    }

    /// Starts relative paths from `folder`.
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.world.folder = folder.into();
        self
    }

    /// Prints numbers with this many significant digits, from 1 to 17.
    pub fn with_digits(mut self, digits: usize) -> Self {
        self.world.digits = digits.clamp(1, ALL_DIGITS);
        self
    }

    /// Runs `script`, which diagnostics call `name`, and gives the value of its
    /// last statement if that is an expression. After an error, variables and
    /// functions are as they were before.
    pub fn run(&mut self, name: &str, script: &str) -> Result<Option<Value>, Diagnostic> {
        self.world.forget_warnings();
        let before = self.environment.clone();
        let result = work::with_ample_stack(|| self.execute(name, script));
        let flushed = self.world.flush();

        let error = match (result, flushed) {
            (Ok(last), Ok(())) => return Ok(last.map(|value| Value::new(value, self.world.digits))),
            (Ok(_), Err(fault)) => fault.into(),
            (Err(problem), _) => self.world.diagnose(&problem),
        };
        self.environment.restore(before);
        Err(error)
    }

    /// The value of a variable, `it` included.
    pub fn get(&self, name: &str) -> Option<Value> {
        let value = self.environment.variable(name)?;
        Some(Value::new(value.clone(), self.world.digits))
    }

    /// Sets a variable, as `let` would, but leaves `it` alone.
    ///
    /// ```
    /// # use fzs::{Session, Value};
    /// let mut session = Session::new();
    /// session.set("P", Value::points(2, &[0.0, 0.0, 3.0, 4.0])?)?;
    /// assert_eq!(session.run("query", "length P")?.unwrap().as_number(), Some(5.0));
    /// # Ok::<(), fzs::Diagnostic>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Diagnostic> {
        check_name(name)?;
        let value = self.admit(name, &value.into(), Type::LIST)?;
        self.environment.meaning_of(name).variable = Some(value);
        Ok(())
    }

    /// The names of the variables and of the functions that scripts have defined.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        let all = self.environment.all();
        let own = all.filter(|(name, meaning)| {
            meaning.function.is_some()
                || (meaning.variable.is_some() && !Environment::CONSTANTS.contains(name))
        });
        own.map(|(name, _)| name)
    }

    /// Finds errors of syntax, unknown names and unknown options, without
    /// running anything.
    pub fn check(&mut self, name: &str, script: &str) -> Vec<Diagnostic> {
        let problems = self.problems(name, script);
        problems
            .iter()
            .map(|problem| self.world.diagnose(problem))
            .collect()
    }

    pub(crate) fn problems(&mut self, name: &str, script: &str) -> Vec<Problem> {
        work::with_ample_stack(|| match self.steps(name, script) {
            Ok(steps) => check(steps.iter().map(|step| &step.statement), &self.environment),
            Err(problem) => vec![problem],
        })
    }

    /// `None` if the script does not parse.
    pub(crate) fn top_level_names(&mut self, script: &str) -> Option<Vec<TopLevelName>> {
        work::with_ample_stack(|| {
            let mut names = Vec::new();
            for step in self.steps("", script).ok()? {
                let (name, is_text) = match step.statement {
                    Statement::Let(name, value) => (name, matches!(value.node, Node::Text(_))),
                    Statement::Declare(declaration) => (declaration.name, false),
                    _ => continue,
                };
                let name = self.environment.text(name.symbol).to_owned();
                names.push(TopLevelName { name, is_text });
            }
            Some(names)
        })
    }

    fn execute(&mut self, name: &str, script: &str) -> Result<Option<eval::Value>, Problem> {
        let mut last = None;
        let known = self.world.sources.len();
        let steps = self.steps(name, script)?;

        for id in known..self.world.sources.len() {
            if let Some(problem) = syntax::suspect_sign(&self.world.sources[id], id as u32) {
                self.world.warn(problem);
            }
        }

        for step in steps {
            // It may be large, so it goes before the next value is made.
            drop(last);

            let started = Instant::now();
            let own_folder = mem::replace(&mut self.world.folder, step.folder.to_path_buf());
            let runner = Runner::new(&mut self.environment, &mut self.world);
            let result = runner.run(&step.statement, &self.replacements);
            self.world.folder = own_folder;

            last = result?;
            self.world.statement_took(step.span, started.elapsed());
        }
        Ok(last)
    }
}

fn check_name(name: &str) -> Result<(), Fault> {
    match syntax::is_name(name) {
        true => Ok(()),
        false => Err(fault!(
            "\"{}\" is no name that a script could use",
            shortened(name, 40)
        )),
    }
}
