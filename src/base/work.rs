//! Signals between long computations and whoever watches them: stop, and how
//! far along.

use super::{Result, fail};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

static STOP: AtomicBool = AtomicBool::new(false);
static PERMILLE: AtomicU32 = AtomicU32::new(0);

pub fn set_stop(stop: bool) {
    STOP.store(stop, Relaxed);
}

pub fn stopped() -> bool {
    STOP.load(Relaxed)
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
    PERMILLE.store((share * 1000.0) as u32, Relaxed);
}

pub fn permille() -> u32 {
    PERMILLE.load(Relaxed)
}

/// Runs one level of a recursion, on a new piece of stack if this one runs low.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 8 << 20, level)
}

/// Runs a whole script with room to parse, walk and drop a tree of the greatest
/// depth, whatever thread the caller is on. Pages that are not touched cost
/// nothing.
pub fn with_ample_stack<T>(script: impl FnOnce() -> T) -> T {
    const AMPLE: usize = 48 << 20;
    stacker::maybe_grow(AMPLE / 2, AMPLE, script)
}
