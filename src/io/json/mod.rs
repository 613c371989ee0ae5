//! Our own format, which keeps every bit. docs/files.md describes it.
//!
//! A released version is never changed: a new one adds optional fields, or gets
//! its own types and a migration from the one before.

mod lineage;
mod migrate;
mod regression;
mod restore;
mod restore_items;
mod restore_shape;
mod store;
mod survey;
mod system;
mod v1;
mod v3;

use super::atomic::Staged;
use super::content::Content;
use crate::base::fault::Excerpt;
use crate::base::{Fault, Result, fail, fault};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::path::Path;
pub use v3::System;

const FORMAT: &str = "fzs";
const VERSION: u64 = 3;

#[derive(Serialize, Deserialize)]
struct Document<Value> {
    format: String,
    version: u64,
    value: Value,
}

/// Read first, so that a newer file is told apart from a damaged one.
#[derive(Default, Deserialize)]
struct Label {
    format: Option<serde_json::Value>,
    version: Option<serde_json::Value>,
}

fn document(content: &Content) -> Result<Document<v3::Value>> {
    Ok(Document {
        format: FORMAT.into(),
        version: VERSION,
        value: store::value(content, 0)?,
    })
}

pub fn text(content: &Content) -> Result<String> {
    serde_json::to_string(&document(content)?)
        .map_err(|error| fault!("cannot make JSON of this: {error}"))
}

pub fn write(staged: &mut Staged, path: &Path, content: &Content) -> Result<()> {
    let document = document(content)?;
    staged.add(path, |out| {
        serde_json::to_writer(&mut *out, &document)?;
        writeln!(out)
    })
}

pub fn read(name: &str, text: &str) -> Result<Content> {
    let is_list = text.trim_start().starts_with('[');
    let label: Label = if is_list {
        Label::default()
    } else {
        parse(name, text)?
    };
    if label.format.is_none_or(|format| format != FORMAT) {
        fail!(
            "{name} was not written by fzs: it lacks \"format\": \"fzs\"";
            "other data load from tables, workbooks, rasters and GIS files such as GeoJSON"
        );
    }

    let value = match label.version.and_then(|version| version.as_u64()) {
        Some(1) => migrate::value(parse::<Document<v1::Value>>(name, text)?.value),
        Some(2 | VERSION) => Ok(parse::<Document<v3::Value>>(name, text)?.value),
        Some(newer) if newer > VERSION => fail!(
            "{name} has format version {newer}, which is newer than version {VERSION} of this fzs";
            "update fzs to read it"
        ),
        _ => fail!("{name} is damaged: it has no valid version"),
    };
    value
        .and_then(restore::content)
        .map_err(|fault| damaged(name, &fault.message))
}

fn damaged(name: &str, reason: &str) -> Fault {
    fault!("{name} is damaged: {reason}"; "save it again from its script")
}

/// The reason, and the byte of `text` at which it lies.
pub fn explain(error: &serde_json::Error, text: &str) -> (String, usize) {
    let lines_before = text
        .split_inclusive('\n')
        .take(error.line().saturating_sub(1));
    let at = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);

    let reason = error
        .to_string()
        .replace("EOF while parsing", "it ends in the middle of");
    (
        reason.split(" at line ").next().unwrap_or_default().into(),
        at,
    )
}

fn parse<T: DeserializeOwned>(name: &str, text: &str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| {
        let (reason, at) = explain(&error, text);
        damaged(name, &reason).quoting(Excerpt::new(name, text, at..at + 1))
    })
}
