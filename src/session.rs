//! The library's face: an evaluator with the built-ins.

use crate::base::fault::Excerpt;
use crate::base::number::{ALL_DIGITS, DEFAULT_DIGITS};
use crate::base::{Result as Outcome, fail, work};
use crate::eval::check::check;
use crate::eval::{self, Environment, Host, Runner};
use crate::io::atomic;
use crate::io::text::{Stamp, stamp};
use crate::syntax::tree::{Node, Statement};
use crate::syntax::{Problem, Source, Span};
use crate::{Diagnostic, Value, ops};
use std::collections::HashMap;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// One place in a script warns at most this often, however long its loop runs.
const WARNINGS_A_PLACE: usize = 3;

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

type OnWrite = Box<dyn FnMut(&Path) + Send>;

/// Everything outside the language that a script touches.
pub(crate) struct World {
    sources: Vec<Source>,
    /// Absent once its reader has gone, as `head` does; the script still
    /// writes its files.
    output: Option<Box<dyn Write + Send>>,
    on_warning: Box<dyn FnMut(Diagnostic) + Send>,
    on_note: Box<dyn FnMut(&str) + Send>,
    warned: HashMap<Span, Vec<String>>,
    pub on_write: Option<OnWrite>,
    pub folder: PathBuf,
    pub digits: usize,
    pub colour: bool,
    pub files_read: Vec<FileRead>,
    pub timings: Option<Timings>,
}

/// A file as it was when it was first read.
pub(crate) struct FileRead {
    pub path: PathBuf,
    pub stamp: Stamp,
}

impl FileRead {
    pub fn now(path: PathBuf) -> Self {
        let stamp = stamp(&path);
        Self { path, stamp }
    }
}

/// A name that `--set` may replace.
pub(crate) struct TopLevelName {
    pub name: String,
    /// The script sets it to a text literal.
    pub is_text: bool,
}

#[derive(Default)]
pub(crate) struct Timings {
    pub statements: Vec<StatementTime>,
    pub operations: HashMap<&'static str, OperationTime>,
}

/// The time of one top-level statement.
pub(crate) struct StatementTime {
    pub line: usize,
    pub first_line: String,
    pub time: Duration,
}

/// The time of all the calls of one operation.
#[derive(Default)]
pub(crate) struct OperationTime {
    pub calls: usize,
    pub total: Duration,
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
        let world = World {
            sources: Vec::new(),
            output: Some(Box::new(io::stdout())),
            on_warning: Box::new(|warning| drop(writeln!(io::stderr(), "{warning}"))),
            on_note: Box::new(|note| drop(writeln!(io::stderr(), "note: {note}"))),
            warned: HashMap::new(),
            on_write: None,
            folder: PathBuf::new(),
            digits: DEFAULT_DIGITS,
            colour: false,
            files_read: Vec::new(),
            timings: None,
        };

        Self {
            environment: Environment::new(ops::all()),
            world,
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
        let before = self.environment.clone();
        let result = work::with_ample_stack(|| self.execute(name, script));
        let flushed = self.world.flush();

        let error = match (result, flushed) {
            (Ok(last), Ok(())) => return Ok(last.map(|value| Value::new(value, self.world.digits))),
            (Ok(_), Err(fault)) => fault.into(),
            (Err(problem), _) => self.world.diagnose(&problem),
        };
        self.environment = before;
        Err(error)
    }

    /// The value of a variable, `it` included.
    pub fn get(&self, name: &str) -> Option<Value> {
        let value = self.environment.variable(name)?;
        Some(Value::new(value.clone(), self.world.digits))
    }

    /// Finds errors of syntax, unknown names and unknown options, without
    /// running anything.
    pub fn check(&mut self, name: &str, script: &str) -> Vec<Diagnostic> {
        let problems = work::with_ample_stack(|| match self.parse(name, script) {
            Ok(statements) => check(
                statements.iter().map(|(_, statement)| statement),
                &self.environment,
            ),
            Err(problem) => vec![problem],
        });
        problems
            .iter()
            .map(|problem| self.world.diagnose(problem))
            .collect()
    }

    fn parse(&mut self, name: &str, script: &str) -> Result<Vec<(Span, Statement)>, Problem> {
        let id = self.world.sources.len();
        self.world.sources.push(Source::new(name, script));
        self.environment.parse(&self.world.sources[id], id as u32)
    }

    /// `None` if the script does not parse.
    pub(crate) fn top_level_names(&mut self, script: &str) -> Option<Vec<TopLevelName>> {
        work::with_ample_stack(|| {
            let mut names = Vec::new();
            for (_, statement) in self.parse("", script).ok()? {
                let (name, is_text) = match statement {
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
        for (span, statement) in self.parse(name, script)? {
            // It may be large, so it goes before the next value is made.
            drop(last);

            let started = Instant::now();
            last = Runner {
                environment: &mut self.environment,
                host: &mut self.world,
                replacements: &self.replacements,
            }
            .run(&statement)?;
            self.world.statement_took(span, started.elapsed());
        }
        Ok(last)
    }
}

impl World {
    fn excerpt(&self, span: Span) -> Excerpt {
        self.sources[span.source as usize].excerpt(span)
    }

    fn diagnose(&self, problem: &Problem) -> Diagnostic {
        let cause = self.excerpt(problem.span);
        let call = problem.called_from.map(|span| self.excerpt(span));
        Diagnostic::new(&problem.fault, Some(cause), call)
    }

    fn flush(&mut self) -> Outcome<()> {
        self.output(&mut |out| out.flush())
    }

    fn statement_took(&mut self, span: Span, time: Duration) {
        let Some(timings) = &mut self.timings else {
            return;
        };
        let excerpt = self.sources[span.source as usize].excerpt(span);
        timings.statements.push(StatementTime {
            line: excerpt.line,
            first_line: excerpt.text[excerpt.underline].to_owned(),
            time,
        });
    }
}

impl Host for World {
    fn output(&mut self, write: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> Outcome<()> {
        let Some(output) = &mut self.output else {
            return Ok(());
        };
        match write(output) {
            Ok(()) => {}
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.output = None,
            Err(error) => fail!("cannot write the results: {}", atomic::reason(&error)),
        }
        Ok(())
    }

    fn warn(&mut self, problem: Problem) {
        let earlier = self.warned.entry(problem.span).or_default();
        if earlier.len() >= WARNINGS_A_PLACE || earlier.contains(&problem.fault.message) {
            return;
        }
        earlier.push(problem.fault.message.clone());

        // Keeps the order on a shared terminal; a failure shows at the next write.
        drop(self.flush());
        let warning = self.diagnose(&problem).into_warning();
        (self.on_warning)(warning);
    }

    fn note(&mut self, text: &str) {
        drop(self.flush());
        (self.on_note)(&text.replace(char::is_control, " "));
    }

    fn resolve(&self, path: &str) -> Outcome<PathBuf> {
        let in_home = Path::new(path).strip_prefix("~").ok().zip(dirs::home_dir());
        Ok(in_home.map_or_else(|| self.folder.join(path), |(rest, home)| home.join(rest)))
    }

    fn reads(&mut self, path: PathBuf) {
        if self.files_read.iter().all(|file| file.path != path) {
            self.files_read.push(FileRead::now(path));
        }
    }

    fn wrote(&mut self, path: &Path) {
        // A script that rewrites a file it reads must not wake `--watch` itself.
        for file in &mut self.files_read {
            if file.path == path {
                file.stamp = stamp(path);
            }
        }

        if let Some(on_write) = &mut self.on_write {
            on_write(path);
        }
    }

    fn digits(&self) -> usize {
        self.digits
    }

    fn shows_colour(&self) -> bool {
        self.colour
    }

    fn keeps_time(&self) -> bool {
        self.timings.is_some()
    }

    fn took(&mut self, operation: &'static str, time: Duration) {
        if let Some(timings) = &mut self.timings {
            let so_far = timings.operations.entry(operation).or_default();
            so_far.calls += 1;
            so_far.total += time;
        }
    }
}
