//! The library's face: an evaluator with the built-ins.

use crate::base::number::{ALL_DIGITS, DEFAULT_DIGITS};
use crate::base::{Result as Outcome, fault, work};
use crate::eval::{self, Environment, Host, Runner};
use crate::syntax::tree::{Node, Statement};
use crate::syntax::{Problem, Source, Span};
use crate::{Diagnostic, Value, io, ops};
use std::collections::HashMap;
use std::io::{ErrorKind, Write};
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
    /// Absent once its reader has gone, as `head` does; the script still writes its files.
    output: Option<Box<dyn Write + Send>>,
    on_warning: Box<dyn FnMut(Diagnostic) + Send>,
    warned: HashMap<Span, Vec<String>>,
    pub on_write: Option<OnWrite>,
    pub folder: PathBuf,
    pub digits: usize,
    pub colour: bool,
    /// Each as it was when it was first read.
    pub files_read: Vec<(PathBuf, io::text::Stamp)>,
    pub timings: Option<Timings>,
}

#[derive(Default)]
pub(crate) struct Timings {
    /// Each top-level statement's line number, first line and time.
    pub statements: Vec<(usize, String, Duration)>,
    /// Each operation's calls and total time.
    pub operations: HashMap<&'static str, (usize, Duration)>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session that prints to standard output, warns on standard error, and starts relative
    /// paths from the current folder.
    pub fn new() -> Self {
        let world = World {
            sources: Vec::new(),
            output: Some(Box::new(std::io::stdout())),
            on_warning: Box::new(|warning| drop(writeln!(std::io::stderr(), "{warning}"))),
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

    /// Runs `script`, which diagnostics call `name`, and gives the value of its last statement if
    /// that is an expression. After an error, variables and functions are as they were before.
    pub fn run(&mut self, name: &str, script: &str) -> Result<Option<Value>, Diagnostic> {
        let before = self.environment.clone();
        let result = work::with_ample_stack(|| self.execute(name, script));
        let flushed = self.world.output(&mut |out| out.flush());
        let result = result
            .map_err(|problem| self.world.diagnose(&problem))
            .and_then(|value| Ok(flushed.map(|()| value)?));
        if result.is_err() {
            self.environment = before;
        }
        Ok(result?.map(|value| Value::new(value, self.world.digits)))
    }

    /// The value of a variable, `it` included.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.environment
            .variable(name)
            .map(|value| Value::new(value.clone(), self.world.digits))
    }

    /// Finds errors of syntax, unknown names and unknown options, without running anything.
    pub fn check(&mut self, name: &str, script: &str) -> Vec<Diagnostic> {
        let problems = work::with_ample_stack(|| match self.parse(name, script) {
            Ok(statements) => eval::check::check(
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

    /// The names that `--set` may replace, each with whether it is set to text; `None` if the script does not parse.
    pub(crate) fn top_level_names(&mut self, script: &str) -> Option<Vec<(String, bool)>> {
        work::with_ample_stack(|| {
            let statements = self.parse("", script).ok()?;
            let name = |(_, statement): &(Span, Statement)| match statement {
                Statement::Let(name, expr) => {
                    Some((name.symbol, matches!(expr.node, Node::Text(_))))
                }
                Statement::Declare(declaration) => Some((declaration.name.symbol, false)),
                _ => None,
            };
            Some(
                statements
                    .iter()
                    .filter_map(name)
                    .map(|(symbol, is_text)| (self.environment.text(symbol).to_owned(), is_text))
                    .collect(),
            )
        })
    }

    fn execute(&mut self, name: &str, script: &str) -> Result<Option<eval::Value>, Problem> {
        let mut last = None;
        for (span, statement) in self.parse(name, script)? {
            drop(last);
            let started = Instant::now();
            last = Runner {
                environment: &mut self.environment,
                host: &mut self.world,
                replacements: &self.replacements,
            }
            .run(&statement)?;
            if let Some(timings) = &mut self.world.timings {
                let (time, excerpt) = (
                    started.elapsed(),
                    self.world.sources[span.source as usize].excerpt(span),
                );
                timings.statements.push((
                    excerpt.line,
                    excerpt.text[excerpt.underline].to_owned(),
                    time,
                ));
            }
        }
        Ok(last)
    }
}

impl World {
    fn diagnose(&self, problem: &Problem) -> Diagnostic {
        let excerpt = |span: Span| self.sources[span.source as usize].excerpt(span);
        Diagnostic::new(
            &problem.fault,
            Some(excerpt(problem.span)),
            problem.called_from.map(excerpt),
        )
    }
}

impl Host for World {
    fn output(
        &mut self,
        write: &mut dyn FnMut(&mut dyn Write) -> std::io::Result<()>,
    ) -> Outcome<()> {
        match self.output.as_mut().map(|output| write(output)) {
            Some(Err(error)) if error.kind() == ErrorKind::BrokenPipe => self.output = None,
            Some(Err(error)) => {
                return Err(fault!(
                    "cannot write the results: {}",
                    io::atomic::reason(&error)
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn warn(&mut self, problem: Problem) {
        let earlier = self.warned.entry(problem.span).or_default();
        if earlier.len() < WARNINGS_A_PLACE && !earlier.contains(&problem.fault.message) {
            earlier.push(problem.fault.message.clone());
            // Keeps the order on a shared terminal; a failure shows at the next write.
            drop(self.output(&mut |out| out.flush()));
            let warning = self.diagnose(&problem).into_warning();
            (self.on_warning)(warning);
        }
    }

    fn resolve(&self, path: &str) -> Outcome<PathBuf> {
        Ok(self.folder.join(path))
    }

    fn reads(&mut self, path: PathBuf) {
        if self.files_read.iter().all(|(known, _)| *known != path) {
            let stamp = io::text::stamp(&path);
            self.files_read.push((path, stamp));
        }
    }

    fn wrote(&mut self, path: &Path) {
        // A script that rewrites a file it reads must not wake `--watch` itself.
        self.files_read
            .iter_mut()
            .filter(|(read, _)| read == path)
            .for_each(|(_, stamp)| *stamp = io::text::stamp(path));
        self.on_write.iter_mut().for_each(|on_write| on_write(path));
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
            let (calls, total) = timings.operations.entry(operation).or_default();
            (*calls, *total) = (*calls + 1, *total + time);
        }
    }
}
