//! Standard output and standard error, and the progress bar that shares the
//! terminal with them.

use super::arguments::Options;
use super::ending::Buffered;
use super::status::Status;
use crate::base::words::shortened;
use crate::base::work::Signals;
use crate::session::Timings;
use crate::{Diagnostic, Session};
use indicatif::{ProgressBar, ProgressStyle};
use std::cmp::Reverse;
use std::io::{self, IsTerminal, LineWriter, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, mem, thread};

/// Work shows a progress bar once it has been silent for this long.
const PATIENCE: Duration = Duration::from_secs(1);
const REDRAW: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Console {
    progress: Arc<Mutex<Progress>>,
    pub signals: Arc<Signals>,
}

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
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
}

impl Console {
    /// The command's work, on this thread and on rayon's, heeds the console from now on.
    pub fn new() -> Self {
        let signals = Arc::<Signals>::default();
        signals.heed();
        let heeded = signals.clone();
        let pool = rayon::ThreadPoolBuilder::new().start_handler(move |_| heeded.heed());
        // A program that has made the pool already only loses the stop within parallel loops.
        drop(pool.build_global());

        let progress = Progress {
            bar: None,
            silent_since: Instant::now(),
        };
        Self {
            progress: Arc::new(Mutex::new(progress)),
            signals,
        }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn without_bar<T>(&self, write: impl FnOnce() -> T) -> T {
        let mut progress = self.progress();
        if let Some(bar) = progress.bar.take() {
            bar.finish_and_clear();
        }
        progress.silent_since = Instant::now();
        write()
    }

    /// To standard output; a reader that has gone is no error.
    pub fn show(&self, text: &str) {
        drop(self.without_bar(|| io::stdout().write_all(text.as_bytes())));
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
        let console = self.clone();
        let for_notes = self.clone();
        let session = Session::new()
            .with_notes(move |note| for_notes.note(&format!("note: {note}\n")))
            .with_digits(options.digits.into())
            .with_warnings(move |warning| console.report(&warning));
        let mut session = if io::stdout().is_terminal() {
            session.with_output(LineWriter::new(Terminal(self.clone())))
        } else {
            session.with_output(Buffered)
        };

        session.world.colour = has_colour(&io::stdout());
        session.world.timings = options.timings.then(Timings::default);
        if io::stderr().is_terminal() {
            let console = self.clone();
            session.world.on_write = Some(Box::new(move |path: &Path| {
                console.note(&format!("wrote {}\n", path.display()))
            }));
        }
        session
    }

    /// Runs `job`, with a progress bar if it is long and standard error is a
    /// terminal.
    pub fn with_progress<T>(&self, job: impl FnOnce() -> T) -> T {
        if !io::stderr().is_terminal() {
            return job();
        }

        self.without_bar(|| ());
        let (running, ended) = mpsc::channel::<()>();
        let result = thread::scope(|scope| {
            scope.spawn(move || {
                while ended.recv_timeout(REDRAW) == Err(RecvTimeoutError::Timeout) {
                    self.redraw();
                }
            });
            // Dropped when the job ends, however it ends, which stops the redrawing.
            let _running = running;
            job()
        });
        self.without_bar(|| result)
    }

    fn redraw(&self) {
        let mut progress = self.progress();
        let waited = progress.silent_since.elapsed();
        if waited < PATIENCE {
            return;
        }

        let template = if self.signals.permille() == 0 {
            "{spinner} working {elapsed}"
        } else {
            "{spinner} working {elapsed} [{bar:30}] {percent}%"
        };
        let style = ProgressStyle::with_template(template)
            .unwrap_or(ProgressStyle::default_spinner())
            .progress_chars("=> ");

        let bar = progress
            .bar
            .get_or_insert_with(|| ProgressBar::new(1000).with_elapsed(waited));
        bar.set_style(style);
        bar.set_position(self.signals.permille().into());
        bar.tick();
    }

    /// Reports and forgets the session's timings, if it keeps them.
    pub fn report_timings(&self, session: &mut Session) {
        if let Some(timings) = &mut session.world.timings {
            self.note(&timings_table(mem::take(timings)));
        }
    }
}

fn timings_table(timings: Timings) -> String {
    let row =
        |time: Duration, what: &str| format!("{:>12.3} ms  {what}\n", time.as_secs_f64() * 1e3);

    let mut table = String::from("statements\n");
    let mut total = Duration::ZERO;
    for statement in &timings.statements {
        let source = shortened(&statement.first_line, 70);
        table += &row(
            statement.time,
            &format!("line {}: {source}", statement.line),
        );
        total += statement.time;
    }

    let mut operations: Vec<_> = timings.operations.into_iter().collect();
    operations.sort_by_key(|(_, time)| Reverse(time.total));
    table += "operations\n";
    for (name, time) in operations {
        table += &row(time.total, &format!("{name} × {}", time.calls));
    }

    table + &row(total, "total")
}
