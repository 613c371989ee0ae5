//! Texts in a zip archive, as in .kmz and .xlsx.

use super::text;
use crate::base::{Result, fail, fault};
use std::io::{Cursor, Read};
use zip::ZipArchive;

/// XML shrinks to a tenth or a twentieth. Far more than that is a trap.
const MOST_EXPANSION: usize = 200;
const ALWAYS_ALLOWED: usize = 16 << 20;

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    largest: usize,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let zip = bytes
            .starts_with(b"PK\x03\x04")
            .then(|| ZipArchive::new(Cursor::new(bytes)))?
            .ok()?;
        Some(Self {
            zip,
            largest: ALWAYS_ALLOWED + MOST_EXPANSION * bytes.len(),
        })
    }

    /// The first member whose name ends so, in any letter case.
    pub fn find(&self, ending: &str) -> Option<String> {
        let mut names = self.zip.file_names().flatten();
        names
            .find(|name| name.to_lowercase().ends_with(ending))
            .map(String::from)
    }

    pub fn text(&mut self, name: &str) -> Result<String> {
        let damaged =
            |error: &dyn std::fmt::Display| fault!("its part {name} cannot be unpacked: {error}");
        let member = self.zip.by_name(name).map_err(|error| damaged(&error))?;

        let mut bytes = Vec::new();
        member
            .take(self.largest as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| damaged(&error))?;
        if bytes.len() > self.largest {
            fail!("its part {name} unpacks to more than {MOST_EXPANSION} times the file's size");
        }
        text::decode(bytes)
    }
}
