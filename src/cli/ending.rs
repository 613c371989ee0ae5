//! Signals, and ends that run no destructors.

use crate::base::work::Signals;
use crate::io::atomic;
use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

static BUFFER: LazyLock<Mutex<BufWriter<Stdout>>> =
    LazyLock::new(|| Mutex::new(BufWriter::with_capacity(1 << 16, io::stdout())));

/// Standard output in large blocks, which a sudden end still flushes.
pub struct Buffered;

fn buffer() -> MutexGuard<'static, BufWriter<Stdout>> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Write for Buffered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        buffer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        buffer().flush()
    }
}

/// Flushes what the command has printed, and removes its unfinished files. It needs
/// no more memory, so the command can call it when there is none.
#[doc(hidden)]
pub fn before_sudden_exit() {
    atomic::remove_unfinished();
    if let Some(Ok(mut buffer)) = LazyLock::get(&BUFFER).map(Mutex::try_lock) {
        drop(buffer.flush());
    }
}

/// The first Ctrl-C asks the work to stop. A second, a hang-up or a request to terminate
/// ends the process at once.
#[cfg(unix)]
pub fn handle_signals(work: Arc<Signals>) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    let heeded = [SIGINT, SIGTERM, SIGHUP]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) else {
        return;
    };
    let watch = move || {
        for signal in signals.forever() {
            if signal != SIGINT || work.is_stopped() {
                before_sudden_exit();
                drop(signal_hook::low_level::emulate_default_handler(signal));
            }
            work.set_stop(true);
        }
    };
    drop(std::thread::Builder::new().spawn(watch));
}

/// Whether the parent had it ignored, as `nohup` and a shell's background jobs do.
#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and without a new action the call only reads the old.
    unsafe {
        let mut old: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut old) == 0
            && old.sa_sigaction == libc::SIG_IGN
    }
}

/// A shell's loop stops only if its command died by the signal itself.
#[cfg(unix)]
pub fn die_by_interrupt() {
    drop(signal_hook::low_level::emulate_default_handler(
        signal_hook::consts::SIGINT,
    ));
}

#[cfg(not(unix))]
pub fn handle_signals(work: Arc<Signals>) {
    drop(ctrlc::set_handler(|| {
        if work.is_stopped() {
            before_sudden_exit();
            die_by_interrupt();
        }
        work.set_stop(true);
    }));
}

#[cfg(not(unix))]
pub fn die_by_interrupt() {
    std::process::exit(super::status::Status::Interrupted as i32);
}
