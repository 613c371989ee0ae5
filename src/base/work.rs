//! Signals between long computations and whoever watches them: stop, and how
//! far along.

use super::{Result, fail};
use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// Room to parse, walk and drop a tree of the greatest depth. Pages that are not touched
/// cost nothing.
pub const AMPLE_STACK: usize = 48 << 20;

/// What the threads of one piece of work share with its watcher.
#[derive(Default)]
pub struct Signals {
    stop: AtomicBool,
    permille: AtomicU32,
}

thread_local! {
    static HEEDED: OnceCell<Arc<Signals>> = const { OnceCell::new() };
}

impl Signals {
    /// Makes the work of this thread heed them from now on.
    pub fn heed(self: &Arc<Self>) {
        HEEDED.with(|heeded| drop(heeded.set(self.clone())));
    }

    pub fn set_stop(&self, stop: bool) {
        self.stop.store(stop, Relaxed);
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.load(Relaxed)
    }

    pub fn permille(&self) -> u32 {
        self.permille.load(Relaxed)
    }
}

/// Applies `read` to the signals that this thread heeds, if there are any.
#[inline]
fn heeded<T>(read: impl FnOnce(&Signals) -> T) -> Option<T> {
    HEEDED.with(|heeded| heeded.get().map(|signals| read(signals)))
}

#[inline]
pub fn stopped() -> bool {
    heeded(Signals::is_stopped) == Some(true)
}

/// Long loops call this, so that Ctrl-C ends them.
#[inline]
pub fn proceed() -> Result<()> {
    if stopped() {
        fail!("interrupted");
    }
    Ok(())
}

/// Reports the share of the current work that is done.
pub fn report(share: f64) {
    heeded(|signals| signals.permille.store((share * 1000.0) as u32, Relaxed));
}

/// Runs one level of a recursion, on a new piece of stack if this one runs low.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 8 << 20, level)
}

/// Runs a whole script with an ample stack, whatever thread the caller is on.
pub fn with_ample_stack<T>(script: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(AMPLE_STACK / 2, AMPLE_STACK, script)
}
