//! Finding the line that names the columns, among titles, units and comments.

use super::cells::{is_number, sort_of};
use super::lines::{is_comment, lines};
use super::sample::{ROWS, Row};
use crate::io::rows::names::{is_usual, same_name};
use crate::io::rows::{Request, Sort};
use std::collections::HashSet;

/// A header is looked for this many lines above the data, past units and rules.
pub const REACH: usize = 4;

pub struct Heading {
    /// The first byte of its line.
    pub at: usize,
    pub names: Vec<String>,
}

fn owned(row: &Row<'_>) -> Vec<String> {
    row.cells().map(String::from).collect()
}

/// The words of a line, where a unit in brackets stays with the word before it.
fn words_with_units(line: &str) -> Vec<String> {
    let is_open = |text: &str| text.matches(['(', '[']).count() > text.matches([')', ']']).count();
    let mut words: Vec<String> = Vec::new();
    for word in line.split_whitespace() {
        match words.last_mut() {
            Some(last) if word.starts_with(['(', '[']) || is_open(last) => {
                *last += &format!(" {word}")
            }
            _ => words.push(word.into()),
        }
    }
    words
}

/// The ways in which a line could be a list of names.
fn readings(line: &str, separator: u8) -> Vec<Vec<String>> {
    let line = if is_comment(line) {
        line.trim_start().trim_start_matches(['#', '%', '!', '/'])
    } else {
        line
    };
    let mut readings = vec![owned(&Row::new(0, line, separator))];

    if matches!(separator, b' ' | b'\t') || is_comment(line) {
        let apart = line
            .split('\t')
            .flat_map(|part| part.split("  "))
            .map(str::trim);
        readings.push(words_with_units(line));
        readings.push(
            apart
                .filter(|name| !name.is_empty())
                .map(String::from)
                .collect(),
        );
        readings.push(owned(&Row::new(0, line, b',')));
    }
    readings
}

/// The names in a line, if it could be the header of `width` columns.
fn names_in(line: &str, separator: u8, width: usize) -> Option<Vec<String>> {
    readings(line, separator).into_iter().find_map(|mut names| {
        let is_word =
            |name: &&String| name.chars().any(char::is_alphabetic) && sort_of(name) == Sort::Text;
        let words = names.iter().filter(is_word).count();
        let filled = names
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(0, |last| last + 1);

        let has_unnamed_end = separator != b' ' && filled < width && names.len() > filled;
        let has_unnamed_index = width == 2 && filled == 2 && names[0].is_empty();
        let is_header =
            (2 * words > filled && (words > 1 || width == 1)) || (has_unnamed_index && words == 1);
        names.resize(width, String::new());
        ((filled == width || has_unnamed_end) && is_header).then_some(names)
    })
}

/// The likeliest header among `candidates`, which are lines with their first bytes.
pub fn likeliest(
    candidates: &[(usize, &str)],
    separator: u8,
    width: usize,
    request: &Request,
) -> Option<Heading> {
    let is_familiar =
        |name: &&String| is_usual(name) || request.names().any(|asked| same_name(name, asked));
    let familiar = |names: &[String]| names.iter().filter(is_familiar).count();

    let headings = candidates.iter().filter_map(|&(at, line)| {
        let names = names_in(line, separator, width)?;
        // In a comment, one familiar word makes no header.
        let is_prose = is_comment(line) && familiar(&names) == 1 && request.columns.is_empty();
        (!is_prose).then_some(Heading { at, names })
    });
    headings.max_by_key(|heading| {
        (
            familiar(&heading.names),
            heading.names.iter().collect::<HashSet<_>>().len(),
        )
    })
}

/// The first line that can only be the header, since it has every name that is
/// asked for, or mostly usual ones.
pub fn unmistakable(text: &str, separator: u8, request: &Request) -> Option<Heading> {
    let is_header = |row: &Row<'_>| {
        if request.names().next().is_some() {
            return request
                .names()
                .all(|name| row.cells().any(|cell| same_name(cell, name)));
        }
        let usual = row.cells().filter(|cell| is_usual(cell)).count();
        // Columns may be named by years or frequencies, as in `x,y,2019,2020`.
        match row.cells().filter(|cell| is_number(cell)).count() {
            0 => usual > (row.width() / 2).max(1),
            numbers => {
                usual + numbers == row.width()
                    && row.cells().take(2).filter(|cell| is_usual(cell)).count() == 2
            }
        }
    };

    let candidates = lines(text, 0, separator)
        .take(ROWS)
        .filter(|(_, line)| !is_comment(line));
    let row = candidates
        .map(|(at, line)| Row::new(at, line, separator))
        .find(is_header)?;
    Some(Heading {
        at: row.at,
        names: owned(&row),
    })
}

/// The units of a line such as `m, m, ft` under the header.
pub fn units(row: &Row<'_>, width: usize) -> Vec<String> {
    let is_units = row.width() == width && row.values() == 0;
    if is_units { owned(row) } else { Vec::new() }
}
