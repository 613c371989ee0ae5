//! Packed files: zip archives, as .kmz and .xlsx also are, and gzip.

use super::text;
use crate::base::{Result, fail, fault};
use flate2::read::MultiGzDecoder;
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// XML shrinks to a tenth or a twentieth. Far more than that is a trap.
const MOST_EXPANSION: usize = 200;
const ALWAYS_ALLOWED: usize = 16 << 20;
const MOST_BYTES: usize = 2 << 30;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// The bytes that may still be unpacked.
    room: usize,
}

fn room(packed: &[u8]) -> usize {
    (ALWAYS_ALLOWED + MOST_EXPANSION * packed.len()).min(MOST_BYTES)
}

/// `what` is the subject of an error.
fn unpacked(what: &str, packed: impl Read, room: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    packed
        .take(room as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| fault!("{what} cannot be unpacked: {error}"))?;
    if bytes.len() > room {
        fail!("{what} unpacks to more than {MOST_EXPANSION} times the file's size, or 2 GiB"; "if you trust it, unpack it yourself");
    }
    Ok(bytes)
}

/// None if it is no gzip file.
pub fn gunzipped(bytes: &[u8]) -> Option<Result<Vec<u8>>> {
    bytes
        .starts_with(b"\x1f\x8b")
        .then(|| unpacked("it", MultiGzDecoder::new(bytes), room(bytes)))
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let zip = bytes
            .starts_with(b"PK\x03\x04")
            .then(|| ZipArchive::new(Cursor::new(bytes)))?
            .ok()?;
        Some(Self {
            zip,
            room: room(bytes),
        })
    }

    /// The first member whose name ends so, in any letter case.
    pub fn find(&self, ending: &str) -> Option<String> {
        let mut names = self.zip.file_names().flatten();
        names
            .find(|name| name.to_lowercase().ends_with(ending))
            .map(String::from)
    }

    /// The files in it, without the shadows that macOS adds.
    pub fn names(&self) -> Vec<String> {
        let names = self.zip.file_names().flatten().map(String::from);
        names
            .filter(|name| !name.ends_with('/') && !name.starts_with("__MACOSX"))
            .collect()
    }

    pub fn bytes(&mut self, name: &str) -> Result<Vec<u8>> {
        let what = format!("its part {name}");
        let member = self
            .zip
            .by_name(name)
            .map_err(|error| fault!("{what} cannot be unpacked: {error}"))?;
        let bytes = unpacked(&what, member, self.room)?;
        self.room -= bytes.len();
        Ok(bytes)
    }

    pub fn text(&mut self, name: &str) -> Result<String> {
        text::decode(self.bytes(name)?)
    }
}
