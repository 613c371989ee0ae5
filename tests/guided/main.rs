//! Coverage-guided fuzzing of the parser and the readers. `tests/guided/run` builds and starts it.
//!
//! `FZS_TARGET` is "fzs" for scripts, or else the extension of the files to read.
#![no_main]

#[allow(dead_code)]
#[path = "../integration/samples.rs"]
mod samples;

use fzs::{Session, Value};
use std::path::PathBuf;
use std::sync::LazyLock;
use std::{env, fs, io};

static TARGET: LazyLock<String> = LazyLock::new(|| env::var("FZS_TARGET").expect("FZS_TARGET"));

/// Adds the samples that exist only as code to the corpus.
fn seed() {
    let corpus = PathBuf::from("corpus");
    let samples = samples::all().into_iter();
    for (_, bytes) in samples.filter(|(extension, _)| *extension == *TARGET) {
        fs::write(corpus.join("sample"), bytes).expect("the corpus is writable");
    }
    fs::write("input.shp", samples::shapefile()).expect("the folder is writable");
}

/// Any error will do. A panic, a hang or a flood of memory is a finding.
fn attempt(bytes: &[u8]) {
    let mut session = Session::new()
        .with_output(io::sink())
        .with_warnings(drop)
        .with_notes(|_| {});
    if *TARGET == "fzs" {
        session.check("fuzz", &String::from_utf8_lossy(bytes));
        return;
    }

    fs::write(format!("input.{}", *TARGET), bytes).expect("the folder is writable");
    // Attributes are read with their shapes.
    let file = Value::from(format!("input.{}", TARGET.replace("dbf", "shp")).as_str());
    let readers = ["load", "load_survey", "read"];
    drop(session.call(readers[bytes.len() % readers.len()], &[file], &[]));
}

libfuzzer_sys::fuzz_target!(init: seed(), |bytes: &[u8]| attempt(bytes));
