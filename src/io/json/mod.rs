//! Our own format, which keeps every bit. docs/files.md describes it.
//!
//! A released version is never changed: a new one gets its own types, and a migration from these.

mod restore;
mod store;
mod v1;

use super::Content;
use super::atomic::Staged;
use crate::base::fault::Excerpt;
use crate::base::{Result, fail, fault};
use serde::{Deserialize, Serialize};
use std::path::Path;

const FORMAT: &str = "fzs";
const VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct Document {
    format: String,
    version: u64,
    value: v1::Value,
}

/// Read first, so that a newer file is told apart from a damaged one.
#[derive(Deserialize)]
struct Label {
    format: Option<serde_json::Value>,
    version: Option<serde_json::Value>,
}

pub fn write(staged: &mut Staged, path: &Path, content: &Content) -> Result<()> {
    let document = Document {
        format: FORMAT.into(),
        version: VERSION,
        value: store::value(content, 0)?,
    };
    staged.add(path, |out| {
        serde_json::to_writer(&mut *out, &document)?;
        writeln!(out)
    })
}

pub fn read(name: &str, text: &str) -> Result<Content> {
    let damaged = |error: serde_json::Error| {
        let line: usize = text
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum();
        let (at, reason) = (
            line + error.column().saturating_sub(1),
            error
                .to_string()
                .replace("EOF while parsing", "it ends in the middle of"),
        );
        fault!("{name} is damaged: {}", reason.split(" at line ").next().unwrap_or_default(); "save it again from its script")
            .quoting(Excerpt::new(name, text, at..at + 1))
    };
    let label: Option<Label> = if text.trim_start().starts_with('[') {
        None
    } else {
        Some(serde_json::from_str(text).map_err(damaged)?)
    };
    let Some(label) =
        label.filter(|label| label.format.as_ref().is_some_and(|format| format == FORMAT))
    else {
        fail!("{name} was not written by fzs: it lacks \"format\": \"fzs\""; "other data load from CSV, text, Excel or .asc");
    };
    match label.version.and_then(|version| version.as_u64()) {
        Some(VERSION) => {}
        Some(newer) if newer > VERSION => {
            fail!("{name} has format version {newer}, which is newer than version {VERSION} of this fzs"; "update fzs to read it")
        }
        _ => fail!("{name} is damaged: it has no valid version"),
    }
    let document: Document = serde_json::from_str(text).map_err(damaged)?;
    restore::content(document.value).map_err(
        |fault| fault!("{name} is damaged: {}", fault.message; "save it again from its script"),
    )
}
