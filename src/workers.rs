//! Threads on which a program can watch and stop long work.

use crate::Diagnostic;
use crate::base::fault;
use crate::base::work::{self, Signals};
use std::cell::OnceCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// Waking a thread takes longer than a small job, so one that waits stays awake for this long.
const AWAKE: Duration = Duration::from_micros(50);

/// What the thread that waits for a job hears.
enum Message {
    Errand(Box<dyn FnOnce() + Send>),
    Done,
}

thread_local! {
    static CALLER: OnceCell<Sender<Message>> = const { OnceCell::new() };
}

/// Says that a job is over, however it ends.
struct Ending<'a>(&'a Sender<Message>);

impl Drop for Ending<'_> {
    fn drop(&mut self) {
        drop(self.0.send(Message::Done));
    }
}

/// A thread for each core. Stopping their work disturbs no other.
///
/// ```
/// let mut workers = fzs::Workers::new()?;
/// let endless = || fzs::Session::new().run("loop", "while true { }");
/// let stopped = workers.run(endless, |_share_done| false);
/// assert_eq!(stopped.unwrap_err().message(), "interrupted");
/// # Ok::<(), fzs::Diagnostic>(())
/// ```
pub struct Workers {
    pool: rayon::ThreadPool,
    signals: Arc<Signals>,
    to_caller: Sender<Message>,
    messages: Receiver<Message>,
}

impl Workers {
    /// Fails if the system has no threads to spare.
    pub fn new() -> Result<Self, Diagnostic> {
        let signals = Arc::<Signals>::default();
        let (to_caller, messages) = mpsc::channel();
        let (heeded, caller) = (signals.clone(), to_caller.clone());
        let pool = rayon::ThreadPoolBuilder::new()
            .stack_size(work::AMPLE_STACK)
            .start_handler(move |_| {
                heeded.heed();
                CALLER.with(|own| drop(own.set(caller.clone())));
            })
            .build()
            .map_err(|error| fault!("cannot start threads: {error}"))?;
        Ok(Self {
            pool,
            signals,
            to_caller,
            messages,
        })
    }

    /// Runs `job`, while this thread asks `go_on` at least twenty times a second, with the share
    /// that is done. Once that answers false, whatever the job asks of fzs fails as "interrupted".
    pub fn run<T: Send>(
        &mut self,
        job: impl FnOnce() -> T + Send,
        mut go_on: impl FnMut(f64) -> bool,
    ) -> T {
        let (signals, to_caller) = (&self.signals, &self.to_caller);
        signals.set_stop(false);

        let mut result = None;
        self.pool.in_place_scope(|scope| {
            scope.spawn(|_| {
                let _ending = Ending(to_caller);
                work::report(0.0);
                result = Some(job());
            });
            loop {
                match next(&self.messages, BETWEEN_LOOKS) {
                    Ok(Message::Done) => break,
                    Ok(Message::Errand(errand)) => errand(),
                    Err(_) => {}
                }
                if !signals.is_stopped() && !go_on(f64::from(signals.permille()) / 1000.0) {
                    signals.set_stop(true);
                }
            }
        });
        result.expect("a job without a result has panicked, and the scope has passed that on")
    }

    /// Within a job, runs `errand` on the thread that waits for the job, and waits for it in
    /// turn. Anywhere else it runs it here.
    pub fn on_caller<T: Send + 'static>(errand: impl FnOnce() -> T + Send + 'static) -> T {
        let Some(caller) = CALLER.with(|caller| caller.get().cloned()) else {
            return errand();
        };

        let (reply, replies) = mpsc::sync_channel(1);
        let errand = move || drop(reply.send(panic::catch_unwind(AssertUnwindSafe(errand))));
        drop(caller.send(Message::Errand(Box::new(errand))));
        let outcome =
            next(&replies, Duration::MAX).expect("the caller waits until the job is over");
        outcome.unwrap_or_else(|cause| panic::resume_unwind(cause))
    }
}

fn next<T>(channel: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let started = Instant::now();
    while started.elapsed() < AWAKE {
        if let Ok(message) = channel.try_recv() {
            return Ok(message);
        }
        std::thread::yield_now();
    }
    channel.recv_timeout(patience)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Session;

    fn count(script: &str) -> Result<f64, String> {
        match Session::new().run("test", script) {
            Ok(value) => Ok(value.unwrap().as_number().unwrap()),
            Err(error) => Err(error.message().into()),
        }
    }

    #[test]
    fn an_errand_runs_on_the_thread_that_waits() {
        let here = || std::thread::current().id();
        let (of_job, of_errand) = Workers::new()
            .unwrap()
            .run(|| (here(), Workers::on_caller(here)), |_| true);
        assert_ne!(of_job, here());
        assert_eq!(of_errand, here());
    }

    #[test]
    fn a_stop_reaches_parallel_work_and_no_other() {
        let endless = "fn f(x) { while x != 1 { }\n x }\nextend f (1 +/- 1)";
        let mut workers = Workers::new().unwrap();
        let mut beside = None;
        let job = || {
            let stopped = count(endless);
            beside = std::thread::spawn(|| count("len(range(5))")).join().ok();
            stopped
        };

        assert!(
            workers
                .run(job, |_| false)
                .unwrap_err()
                .contains("interrupted")
        );
        assert_eq!(beside, Some(Ok(5.0)));
        assert_eq!(workers.run(|| count("1 + 1"), |_| true), Ok(2.0));
    }
}
