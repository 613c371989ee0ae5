//! Everything outside the language that a script touches.

use crate::Diagnostic;
use crate::base::fault::Excerpt;
use crate::base::number::DEFAULT_DIGITS;
use crate::base::random::Random;
use crate::base::{Result as Outcome, fail};
use crate::eval::Host;
use crate::eval::environment::resolved;
use crate::io::atomic;
use crate::io::text::{Stamp, stamp};
use crate::syntax::{Problem, Source, Span};
use std::collections::{HashMap, HashSet};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// One place in a script warns at most this often, however long its loop runs.
const WARNINGS_A_PLACE: usize = 3;

/// Checks may take this long in all, or else a third of the time so far.
const TIME_TO_CHECK: Duration = Duration::from_millis(500);

type OnText = Box<dyn FnMut(&str) + Send>;
type OnWrite = Box<dyn FnMut(&Path) + Send>;

pub(crate) struct World {
    pub(super) sources: Vec<Source>,
    /// Absent once its reader has gone, as `head` does; the script still
    /// writes its files.
    pub(super) output: Option<Box<dyn Write + Send>>,
    pub(super) on_warning: Box<dyn FnMut(Diagnostic) + Send>,
    pub(super) on_note: OnText,
    pub(super) on_figure: Option<OnText>,
    warned: HashMap<Span, Vec<String>>,
    pub on_write: Option<OnWrite>,
    pub folder: PathBuf,
    pub digits: usize,
    pub colour: bool,
    pub files_read: Vec<FileRead>,
    pub timings: Option<Timings>,
    stream: Random,
    started: Instant,
    checked_places: HashSet<Span>,
    time_checking: Duration,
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

impl World {
    pub(super) fn new() -> Self {
        Self {
            sources: Vec::new(),
            output: Some(Box::new(io::stdout())),
            on_warning: Box::new(|warning| drop(writeln!(io::stderr(), "{warning}"))),
            on_note: Box::new(|note| drop(writeln!(io::stderr(), "note: {note}"))),
            on_figure: None,
            warned: HashMap::new(),
            on_write: None,
            folder: PathBuf::new(),
            digits: DEFAULT_DIGITS,
            colour: false,
            files_read: Vec::new(),
            timings: None,
            stream: Random::default(),
            started: Instant::now(),
            checked_places: HashSet::new(),
            time_checking: Duration::ZERO,
        }
    }

    /// Gives the number by which spans name it. A call that is made again and again
    /// keeps one.
    pub(super) fn add_source(&mut self, source: Source) -> u32 {
        if self.sources.last() != Some(&source) {
            self.sources.push(source);
        }
        self.sources.len() as u32 - 1
    }

    /// A script or a call that is run again warns again.
    pub(super) fn forget_warnings(&mut self) {
        self.warned.clear();
        self.checked_places.clear();
    }

    /// None for a call from outside.
    pub fn excerpt(&self, span: Span) -> Option<Excerpt> {
        Some(self.sources.get(span.source as usize)?.excerpt(span))
    }

    pub(super) fn diagnose(&self, problem: &Problem) -> Diagnostic {
        let call = problem.called_from.and_then(|span| self.excerpt(span));
        Diagnostic::new(&problem.fault, self.excerpt(problem.span), call)
    }

    pub(super) fn flush(&mut self) -> Outcome<()> {
        self.output(&mut |out| out.flush())
    }

    pub(super) fn statement_took(&mut self, span: Span, time: Duration) {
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
        let is_enough = earlier.len() >= WARNINGS_A_PLACE && problem.span != Span::OUTSIDE;
        if is_enough || earlier.contains(&problem.fault.message) {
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
        Ok(resolved(&self.folder, path))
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

    fn stream(&mut self) -> Outcome<&mut Random> {
        Ok(&mut self.stream)
    }

    fn viewer(&mut self) -> Option<&mut dyn FnMut(&str)> {
        drop(self.flush());
        Some(self.on_figure.as_deref_mut()?)
    }

    fn shows_colour(&self) -> bool {
        self.colour
    }

    fn time_to_check(&mut self, place: Span) -> Option<Duration> {
        if !self.checked_places.insert(place) {
            return None;
        }
        TIME_TO_CHECK
            .max(self.started.elapsed() / 3)
            .checked_sub(self.time_checking)
    }

    fn checked(&mut self, time: Duration) {
        self.time_checking += time;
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
