//! Signals, and ends that run no destructors.

use crate::base::work;
use crate::io::atomic;
use std::io::{self, BufWriter, Stdout, Write};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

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

/// The first Ctrl-C asks the work to stop. A second, or a request to terminate,
/// ends the process at once.
#[cfg(unix)]
pub fn handle_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};

    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else {
        return;
    };
    let watch = move || {
        for signal in signals.forever() {
            if signal == SIGTERM || work::stopped() {
                before_sudden_exit();
                drop(signal_hook::low_level::emulate_default_handler(signal));
            }
            work::set_stop(true);
        }
    };
    drop(std::thread::Builder::new().spawn(watch));
}

/// A shell's loop stops only if its command died by the signal itself.
#[cfg(unix)]
pub fn die_by_interrupt() {
    drop(signal_hook::low_level::emulate_default_handler(
        signal_hook::consts::SIGINT,
    ));
}

#[cfg(not(unix))]
pub fn handle_signals() {
    drop(ctrlc::set_handler(|| {
        if work::stopped() {
            before_sudden_exit();
            die_by_interrupt();
        }
        work::set_stop(true);
    }));
}

#[cfg(not(unix))]
pub fn die_by_interrupt() {
    std::process::exit(super::status::Status::Interrupted as i32);
}
