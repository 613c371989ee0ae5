//! Work without the interpreter's lock, which Ctrl-C can stop.
//!
//! Python's code runs only on the thread that made the call. There it sees its own context, and
//! there a signal can interrupt it.

use fzs::{Diagnostic, Workers};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use std::cell::RefCell;
use std::collections::TryReserveError;
use std::error::Error;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{mem, process};

/// Each with the process that started its threads.
static IDLE: Mutex<Vec<(u32, Workers)>> = Mutex::new(Vec::new());

thread_local! {
    /// What ends the call under way, whatever its job makes of that.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

pub fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops the call that this thread waits for, and makes it raise `error`.
pub fn end_call(error: PyErr) {
    let first = RAISED.take().unwrap_or(error);
    RAISED.set(Some(first));
}

fn idle_workers(py: Python<'_>, process: u32) -> PyResult<Workers> {
    let last = locked(&IDLE).pop();
    match last {
        Some((owner, workers)) if owner == process => return Ok(workers),
        // A fork leaves their threads behind.
        other => mem::forget(other),
    }
    Workers::new().map_err(|error| exception(py, &error))
}

pub fn on_workers<T: Send>(
    py: Python<'_>,
    job: impl FnOnce() -> Result<T, Diagnostic> + Send,
) -> PyResult<T> {
    let go_on = |_| {
        Python::attach(|py| py.check_signals().unwrap_or_else(end_call));
        RAISED.with_borrow(Option::is_none)
    };
    let process = process::id();
    let mut workers = idle_workers(py, process)?;
    let result = here(py, || workers.run(job, go_on));
    locked(&IDLE).push((process, workers));
    result?.map_err(|error| exception(py, &error))
}

/// On this thread, for a job that is too short to stop and to share.
pub fn here<T: Send>(py: Python<'_>, job: impl FnOnce() -> T + Send) -> PyResult<T> {
    let outcome = py.detach(|| panic::catch_unwind(AssertUnwindSafe(job)));
    match (outcome, RAISED.take()) {
        (Err(cause), _) if cause.is::<TryReserveError>() => Err(out_of_memory()),
        (Err(cause), _) => panic::resume_unwind(cause),
        (Ok(_), Some(raised)) => Err(raised),
        (Ok(result), None) => Ok(result),
    }
}

pub fn out_of_memory() -> PyErr {
    PyMemoryError::new_err("out of memory: use fewer points or samples, or work in pieces")
}

/// A callback's own exception, or else an `fzs.Error`.
pub fn exception(py: Python<'_>, error: &Diagnostic) -> PyErr {
    match error
        .source()
        .and_then(|cause| cause.downcast_ref::<PyErr>())
    {
        Some(own) => own.clone_ref(py),
        None => report(py, "Error", error).map_or_else(|failure| failure, PyErr::from_value),
    }
}

/// An instance of the `class` of `fzs._messages`.
pub fn report<'py>(
    py: Python<'py>,
    class: &str,
    diagnostic: &Diagnostic,
) -> PyResult<Bound<'py, PyAny>> {
    let parts = (
        diagnostic.to_string(),
        diagnostic.message(),
        diagnostic.hints(),
        diagnostic.position(),
    );
    py.import("fzs._messages")?.call_method1(class, parts)
}
