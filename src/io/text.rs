//! Reading files, and decoding text however it was saved.

use super::atomic::{folder_of, reason};
use crate::base::words::did_you_mean;
use crate::base::{Fault, Result, buffer, fail, fault, limits};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use rayon::prelude::*;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Bytes that one thread reads at a time.
const PART: usize = 2 << 20;

/// The extension, in lower case; empty if there is none.
pub fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_lowercase()
}

/// The file of the same name with another extension, in small or capital letters.
pub fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    spellings
        .into_iter()
        .map(|extension| path.with_extension(extension))
        .find(|path| path.is_file())
}

/// The files that a wildcard matches, in name order. Only `*` and `?` are wild, since
/// brackets are common in names.
pub fn matches(pattern: &Path) -> Result<Vec<PathBuf>> {
    let text = pattern.to_string_lossy();
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };

    let found = glob::glob_with(&text.replace('[', "[[]"), options)
        .map_err(|error| fault!("{text} is no usable wildcard: {}", error.msg))?;
    Ok(found.flatten().filter(|path| path.is_file()).collect())
}

/// At least one file that a wildcard matches; or else the path itself.
pub fn matching(pattern: &Path) -> Result<Vec<PathBuf>> {
    let text = pattern.to_string_lossy();
    if pattern.exists() || !text.contains(['*', '?']) {
        return Ok(vec![pattern.to_owned()]);
    }

    let files = matches(pattern)?;
    if files.is_empty() {
        fail!("no file matches {text}");
    }
    Ok(files)
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Fault {
    let neighbours: Vec<String> = fs::read_dir(folder_of(path))
        .into_iter()
        .flatten()
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .take(10_000)
        .collect();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let near = did_you_mean(&name, neighbours.iter().map(String::as_str))
        .filter(|_| error.kind() == io::ErrorKind::NotFound);
    fault!("cannot read {}: {}", path.display(), reason(error)).maybe_hint(near)
}

/// Text from UTF-8 or UTF-16, with or without a byte-order mark, or else from Windows-1252.
/// Numbers and separators are the same in every other code page, so only names can suffer.
pub fn decode(bytes: Vec<u8>) -> Result<String> {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let unmarked = match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && even < odd / 8 + 1 => Some(UTF_16LE),
        (even, odd) if even > head.len() / 4 && odd < even / 8 + 1 => Some(UTF_16BE),
        _ => None,
    };
    let text = match Encoding::for_bom(&bytes)
        .map(|(encoding, _)| encoding)
        .or(unmarked)
    {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes)
            .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned()),
    };
    if text.as_bytes().iter().take(4096).any(|&byte| byte == 0) {
        fail!("this is not a text file"; "save it as plain text in UTF-8");
    }
    Ok(text)
}

/// Stops reading at the limit, so that an endless input is refused too.
pub fn script_from(input: impl Read, name: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    input
        .take(limits::SCRIPT_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| cannot_read(name, &error))?;
    if bytes.len() > limits::SCRIPT_BYTES {
        return Err(limits::script_too_long());
    }
    decode(bytes).map_err(|fault| fault.within(&format!("in {}", name.display())))
}

pub fn read_script(path: &Path) -> Result<String> {
    script_from(
        File::open(path).map_err(|error| cannot_read(path, &error))?,
        path,
    )
}

/// What tells one version of a file from another; `None` while it is missing.
pub type Stamp = Option<(Option<SystemTime>, Option<SystemTime>, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    std::fs::metadata(path)
        .ok()
        .map(|file| (file.modified().ok(), file.created().ok(), file.len()))
}

/// A whole file. A device or a pipe is refused, since it may never end.
pub fn read_file(path: &Path) -> Result<Vec<u8>> {
    let read = || {
        let about = fs::metadata(path)?;
        if !about.is_file() {
            return Err(io::Error::other("it is a folder or a device"));
        }
        let from = |start: usize| {
            File::open(path)
                .and_then(|mut file| file.seek(SeekFrom::Start(start as u64)).map(|_| file))
        };
        // With room for the rest, which is read to whatever end the file has by then.
        let in_parts = about.len() as usize / PART * PART;
        let mut bytes = buffer::zeroed::<u8>(in_parts + PART);
        bytes.truncate(in_parts);
        bytes
            .par_chunks_mut(PART)
            .enumerate()
            .try_for_each(|(index, part)| from(index * PART)?.read_exact(part))?;
        from(in_parts)?.read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|error| match cannot_read(path, &error) {
        fault
            if error.kind() == io::ErrorKind::NotFound
                && fault.hints.is_empty()
                && path.is_relative() =>
        {
            fault.hint("a path starts from the folder of the script")
        }
        fault => fault,
    })
}
