//! Standard output and standard error, and the progress bar that shares the terminal with them.

use super::Status;
use super::arguments::Options;
use crate::base::work;
use crate::session::Timings;
use crate::{Diagnostic, Session};
use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, BufWriter, IsTerminal, LineWriter, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// Work shows a progress bar once it has been silent for this long.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Console(Arc<Mutex<Progress>>);

struct Progress {
    bar: Option<ProgressBar>,
    silent_since: Instant,
}

/// Standard output on a terminal, which takes the bar away before each write.
struct Terminal(Console);

impl Write for Terminal {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.without_bar(|| io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

impl Console {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(Progress {
            bar: None,
            silent_since: Instant::now(),
        })))
    }

    fn without_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        let mut progress = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        progress.bar.take().inspect(|bar| bar.finish_and_clear());
        progress.silent_since = Instant::now();
        write()
    }

    /// To standard output; a reader that has gone is no error.
    pub fn show(&self, text: &str) -> Status {
        drop(self.without_bar(|| io::stdout().write_all(text.as_bytes())));
        Status::Success
    }

    /// To standard error.
    pub fn note(&self, text: &str) {
        drop(self.without_bar(|| io::stderr().write_all(text.as_bytes())));
    }

    pub fn report(&self, diagnostic: &Diagnostic) {
        self.note(&diagnostic.render(has_colour(&io::stderr())));
    }

    pub fn fail(&self, diagnostic: &Diagnostic, status: Status) -> Status {
        self.report(diagnostic);
        status
    }

    /// A session that talks to this console.
    pub fn session(&self, options: &Options) -> Session {
        let (for_warnings, for_files) = (self.clone(), self.clone());
        let session = Session::new()
            .with_digits(options.digits.into())
            .with_warnings(move |warning| for_warnings.report(&warning));
        let mut session = match io::stdout().is_terminal() {
            true => session.with_output(LineWriter::new(Terminal(self.clone()))),
            false => session.with_output(BufWriter::with_capacity(1 << 16, io::stdout())),
        };
        session.world.colour = has_colour(&io::stdout());
        session.world.timings = options.timings.then(Timings::default);
        if io::stderr().is_terminal() {
            session.world.on_write = Some(Box::new(move |path: &Path| {
                for_files.note(&format!("wrote {}\n", path.display()))
            }));
        }
        session
    }

    /// Runs `job`, with a progress bar if it is long and standard error is a terminal.
    pub fn with_progress<T>(&self, job: impl FnOnce() -> T) -> T {
        if !io::stderr().is_terminal() {
            return job();
        }
        self.without_bar(|| ());
        let (running, ended) = mpsc::channel::<()>();
        let result = std::thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    self.redraw();
                }
            });
            let _running = running;
            job()
        });
        self.without_bar(|| result)
    }

    fn redraw(&self) {
        let mut progress = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let waited = progress.silent_since.elapsed();
        if waited < PATIENCE {
            return;
        }
        let bar = progress
            .bar
            .get_or_insert_with(|| ProgressBar::new(1000).with_elapsed(waited));
        let template = if work::permille() == 0 {
            "{spinner} working {elapsed}"
        } else {
            "{spinner} working {elapsed} [{bar:30}] {percent}%"
        };
        bar.set_style(
            ProgressStyle::with_template(template)
                .unwrap_or(ProgressStyle::default_spinner())
                .progress_chars("=> "),
        );
        bar.set_position(work::permille().into());
        bar.tick();
    }

    /// Reports and forgets the session's timings, if it keeps them.
    pub fn report_timings(&self, session: &mut Session) {
        let Some(timings) = session.world.timings.as_mut().map(std::mem::take) else {
            return;
        };
        let row = |time: Duration, what: String| {
            format!("{:>12.3} ms  {what}\n", time.as_secs_f64() * 1e3)
        };
        let mut text = String::from("statements\n");
        text.extend(timings.statements.iter().map(|(line, source, time)| {
            row(
                *time,
                format!("line {line}: {}", crate::base::words::shortened(source, 70)),
            )
        }));
        let mut operations: Vec<_> = timings.operations.into_iter().collect();
        operations.sort_by_key(|(_, (_, time))| std::cmp::Reverse(*time));
        text += "operations\n";
        text.extend(
            operations
                .into_iter()
                .map(|(name, (calls, time))| row(time, format!("{name} × {calls}"))),
        );
        self.note(
            &(text
                + &row(
                    timings.statements.iter().map(|(.., time)| *time).sum(),
                    "total".into(),
                )),
        );
    }
}
