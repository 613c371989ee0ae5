//! Turns running out of memory into a message and exit status 1, where Rust
//! would abort.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};

const MESSAGE: &[u8] =
    b"  error: out of memory\n  help: use fewer points or samples, or work in pieces\n";

static EXITING: AtomicBool = AtomicBool::new(false);

pub struct ExitWhenFull;

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() {
        if !EXITING.swap(true, Ordering::Relaxed) {
            fzs::before_sudden_exit();
        }
        // Standard error is unbuffered, so this allocates nothing.
        drop(io::stderr().write_all(MESSAGE));
        process::exit(1);
    }
    memory
}

// SAFETY: every call goes to the system allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}
