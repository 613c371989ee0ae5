//! Threads on which a program can watch and stop long work.

use crate::Diagnostic;
use crate::base::fault;
use crate::base::work::{self, Signals};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

const BETWEEN_LOOKS: Duration = Duration::from_millis(50);
/// Waking a thread takes longer than a small job, so the caller stays awake for this long.
const AWAKE: Duration = Duration::from_micros(50);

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
}

impl Workers {
    /// Fails if the system has no threads to spare.
    pub fn new() -> Result<Self, Diagnostic> {
        let signals = Arc::<Signals>::default();
        let pool = signals.pool().stack_size(work::AMPLE_STACK).build();
        let pool = pool.map_err(|error| fault!("cannot start threads: {error}"))?;
        Ok(Self { pool, signals })
    }

    /// Whether this thread is a worker's, as in a function that their job calls.
    pub fn is_within() -> bool {
        work::heeded(|_| ()).is_some()
    }

    /// Runs `job`, while this thread asks `go_on` twenty times a second, with the share that is
    /// done. Once that answers false, whatever the job asks of fzs fails as "interrupted".
    pub fn run<T: Send>(
        &mut self,
        job: impl FnOnce() -> T + Send,
        mut go_on: impl FnMut(f64) -> bool,
    ) -> T {
        let signals = &self.signals;
        signals.set_stop(false);

        let mut result = None;
        self.pool.in_place_scope(|scope| {
            let (done, outcome) = mpsc::sync_channel(1);
            scope.spawn(move |_| {
                work::report(0.0);
                drop(done.send(job()));
            });
            result = awaited(&outcome, || {
                if !signals.is_stopped() && !go_on(f64::from(signals.permille()) / 1000.0) {
                    signals.set_stop(true);
                }
            });
        });
        result.expect("a job without a result has panicked, and the scope has passed that on")
    }
}

fn awaited<T>(outcome: &Receiver<T>, mut look: impl FnMut()) -> Option<T> {
    let started = Instant::now();
    while started.elapsed() < AWAKE {
        if let Ok(result) = outcome.try_recv() {
            return Some(result);
        }
        std::thread::yield_now();
    }

    loop {
        match outcome.recv_timeout(BETWEEN_LOOKS) {
            Err(RecvTimeoutError::Timeout) => look(),
            ended => return ended.ok(),
        }
    }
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
