//! `--watch`: run again when the script or a file that it read changes.
//!
//! Files are polled by name. That follows editors that save by renaming, files that do not exist
//! yet, and network drives, all of which defeat change notifications.

use super::Status;
use super::arguments::Options;
use super::console::Console;
use super::script::Script;
use crate::base::work;
use crate::io::text::{Stamp, stamp};
use std::path::{Path, PathBuf};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(100);

pub fn watch(file: &Path, options: &Options, console: &Console) -> Status {
    loop {
        // Stamps are taken before reading, so a change during the run is not missed.
        let mut seen: Vec<(PathBuf, Stamp)> = vec![(file.to_owned(), stamp(file))];
        match Script::from_file(file) {
            Ok(script) => seen.extend(script.run(options, console).1),
            Err(fault) => console.report(&fault.into()),
        }
        console.note(&format!(
            "watching {}; Ctrl-C ends\n",
            crate::base::words::counted(seen.len(), "file")
        ));
        let stamps = || {
            seen.iter()
                .map(|(path, _)| stamp(path))
                .collect::<Vec<Stamp>>()
        };
        let mut previous = stamps();
        // Waits for a change, and then for the writer to finish.
        loop {
            std::thread::sleep(POLL);
            if work::stopped() {
                return Status::Success;
            }
            let now = stamps();
            if now == previous && now.iter().ne(seen.iter().map(|(_, stamp)| stamp)) {
                break;
            }
            previous = now;
        }
    }
}
