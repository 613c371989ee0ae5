//! A script in an editor, whose places are lines and UTF-16 units.

use crate::assist::definitions::Definitions;
use crate::io::text::{decode, read_file};
use crate::syntax::Source;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value as Json, json};
use std::ops::Range;
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'/')
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b':');

pub struct Document {
    pub uri: String,
    /// With every line end as `\n`.
    pub text: String,
    pub definitions: Definitions,
}

impl Document {
    pub fn new(uri: &str, text: &str) -> Self {
        let text = Source::new(uri, text).text;
        Self {
            uri: uri.into(),
            definitions: Definitions::new(&text),
            text,
        }
    }

    /// None for a script that has no file yet.
    pub fn path(&self) -> Option<PathBuf> {
        let path = percent_decode_str(self.uri.strip_prefix("file://")?)
            .decode_utf8()
            .ok()?;
        // On Windows, the drive follows a slash.
        let path = if cfg!(windows) {
            path.trim_start_matches('/')
        } else {
            &path
        };
        Some(path.into())
    }

    pub fn folder(&self) -> PathBuf {
        self.path()
            .and_then(|path| path.parent().map(Path::to_owned))
            .unwrap_or_default()
    }

    /// The script that this one imports by that name.
    pub fn imported(&self, name: &str) -> Option<Self> {
        let path = self.folder().join(name);
        let text = decode(read_file(&path).ok()?).ok()?;

        let path = std::path::absolute(path).ok()?.to_str()?.replace('\\', "/");
        let uri = format!(
            "file:///{}",
            utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)
        );
        Some(Self::new(&uri, &text))
    }

    /// A place beyond the end of a line is that end.
    pub fn offset(&self, position: &Json) -> Option<usize> {
        let lines = self.text.split_inclusive('\n');
        let start: usize = lines
            .take(position["line"].as_u64()? as usize)
            .map(str::len)
            .sum();
        let line = self.text[start..].lines().next().unwrap_or_default();

        let mut units = position["character"].as_u64()? as usize;
        let before = line.chars().take_while(|letter| {
            let fits = units >= letter.len_utf16();
            units = units.saturating_sub(letter.len_utf16());
            fits
        });
        Some(start + before.map(char::len_utf8).sum::<usize>())
    }

    fn position(&self, offset: usize) -> Json {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        json!({ "line": before.matches('\n').count(), "character": line.encode_utf16().count() })
    }

    pub fn range(&self, range: &Range<usize>) -> Json {
        json!({ "start": self.position(range.start), "end": self.position(range.end) })
    }

    /// The name that the cursor touches, also between the braces of a text.
    pub fn word_at(&self, offset: usize) -> Option<Range<usize>> {
        let is_letter = |letter: char| letter.is_alphanumeric() || letter == '_';
        let start = self.text[..offset].trim_end_matches(is_letter).len();
        let end = self.text.len() - self.text[offset..].trim_start_matches(is_letter).len();
        (start < end).then_some(start..end)
    }
}
