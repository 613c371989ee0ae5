//! `--watch`: run again when the script or a file that it read changes.
//!
//! Files are polled by name. That follows editors that save by renaming, files
//! that do not exist yet, and network drives, all of which defeat change
//! notifications.

use super::arguments::Options;
use super::console::Console;
use super::script::Script;
use super::status::Status;
use crate::base::words::counted;
use crate::base::{Result, work};
use crate::io::text::{Stamp, stamp};
use crate::session::FileRead;
use std::path::Path;
use std::thread;
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);

pub fn watch(file: &Path, options: &Options, console: &Console) -> Status {
    loop {
        // Stamps are taken before reading, so a change during the run is not missed.
        let mut files = vec![FileRead::now(file.to_owned())];
        match Script::from_file(file) {
            Ok(script) => files.extend(script.run(options, console).files_read),
            Err(fault) => console.report(&fault.into()),
        }

        let count = counted(files.len(), "file");
        console.note(&format!("watching {count}; Ctrl-C ends\n"));
        if await_change(&files).is_err() {
            return Status::Success;
        }
    }
}

/// Waits for a change, and then for the writer to finish. Fails at Ctrl-C.
fn await_change(files: &[FileRead]) -> Result<()> {
    let stamps = || -> Vec<Stamp> { files.iter().map(|file| stamp(&file.path)).collect() };
    let as_read: Vec<Stamp> = files.iter().map(|file| file.stamp).collect();

    let mut previous = stamps();
    loop {
        thread::sleep(POLL);
        work::proceed()?;

        let now = stamps();
        if now == previous && now != as_read {
            return Ok(());
        }
        previous = now;
    }
}
