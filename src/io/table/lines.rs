//! Text into lines, and lines into cells.

use super::cells::is_number;
use std::borrow::Cow;

/// A quote that is not closed within this many bytes hides no line break.
const LONGEST_QUOTED: usize = 2000;

/// A cell, trimmed and without its quotes.
#[derive(Clone, Debug)]
pub struct Field<'a> {
    pub text: Cow<'a, str>,
    pub quoted: bool,
}

impl<'a> Field<'a> {
    fn bare(text: &'a str) -> Self {
        Self {
            text: text.trim().into(),
            quoted: false,
        }
    }
}

/// "#12" and "#N/A" start rows.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    match line.strip_prefix('#') {
        Some(rest) => !rest.starts_with(|c: char| c.is_ascii_digit()) && !rest.starts_with("N/A"),
        None => line.starts_with(['%', '!']) || line.starts_with("//"),
    }
}

/// The lines from byte `start` on, each with its first byte. A quoted cell may
/// hold line breaks.
pub fn lines(text: &str, start: usize, separator: u8) -> impl Iterator<Item = (usize, &str)> {
    let mut next = start;
    std::iter::from_fn(move || {
        let start = Some(next).filter(|&start| start < text.len())?;
        let end = line_end(text, start, separator);
        next = end + 1;
        Some((start, text[start..end].trim_end_matches(['\r', '\x1a'])))
    })
}

/// The break that ends the line at `start`, or the end of the text.
pub fn line_end(text: &str, start: usize, separator: u8) -> usize {
    let bytes = text.as_bytes();
    let mut end = start;
    loop {
        end += memchr::memchr2(b'\n', b'"', &bytes[end..]).unwrap_or(bytes.len() - end);
        if bytes.get(end) != Some(&b'"') {
            return end;
        }

        // Only a quote that opens a cell, and is closed soon at a cell's end, hides a break.
        let opens = (end == start || bytes[end - 1] == separator) && !is_comment(&text[start..end]);
        end += 1;
        if opens {
            let near = &bytes[end..bytes.len().min(end + LONGEST_QUOTED)];
            end += closing_quote(near, separator).map_or(0, |offset| offset + 1);
        }
    }
}

/// The first quote that is not doubled, if a cell ends after it.
fn closing_quote(rest: &[u8], separator: u8) -> Option<usize> {
    let mut quotes = memchr::memchr_iter(b'"', rest);
    loop {
        let quote = quotes.next()?;
        match rest.get(quote + 1) {
            Some(b'"') => drop(quotes.next()),
            Some(next) if ![separator, b'\r', b'\n', b' '].contains(next) => return None,
            _ => return Some(quote),
        }
    }
}

/// Splits a line into `fields`, and drops a comment after the last. `width` is the
/// number of columns, if that is known.
pub fn split<'a>(line: &'a str, separator: u8, width: Option<usize>, fields: &mut Vec<Field<'a>>) {
    fields.clear();
    let mut rest = Some(line);
    while let Some(text) = rest {
        let (field, after) = first_field(text, separator);
        rest = after;
        if separator != b' ' || field.quoted || !field.text.is_empty() {
            fields.push(field);
        }
    }

    if line.contains('#') {
        drop_comment(fields, separator, width);
    }
    if separator == b' ' && width.is_some_and(|width| fields.len() > width) {
        let aligned = split_aligned(line).filter(|aligned| Some(aligned.len()) == width);
        *fields = aligned.unwrap_or_else(|| std::mem::take(fields));
    }
}

/// The first cell of `text`, and what follows its separator.
fn first_field(text: &str, separator: u8) -> (Field<'_>, Option<&str>) {
    let is_separator = |c: char| {
        if separator == b' ' {
            c.is_whitespace()
        } else {
            c == char::from(separator)
        }
    };
    let text = text
        .trim_start_matches(|c: char| c.is_whitespace() && (separator == b' ' || !is_separator(c)));

    if let Some(inside) = text.strip_prefix('"')
        && let Some(end) = closing_quote(
            inside.as_bytes(),
            if separator == b' ' { b'\t' } else { separator },
        )
    {
        let content = inside[..end].trim();
        let text = if content.contains('"') {
            content.replace("\"\"", "\"").into()
        } else {
            content.into()
        };
        let after = inside[end + 1..]
            .split_once(is_separator)
            .map(|(_, after)| after);
        return (Field { text, quoted: true }, after);
    }

    match text.split_once(is_separator) {
        Some((cell, after)) => (Field::bare(cell), Some(after)),
        None => (Field::bare(text), None),
    }
}

/// A `#` starts a comment only after a row's last cell. Elsewhere it is part of a
/// label, as in "T1 #1".
fn drop_comment(fields: &mut Vec<Field<'_>>, separator: u8, width: Option<usize>) {
    for index in 1..fields.len() {
        let field = &fields[index];
        let Some((before, after)) = field.text.split_once('#').filter(|_| !field.quoted) else {
            continue;
        };
        let follows_number = before.ends_with([' ', '\t']) && is_number(before.trim());
        if !(before.is_empty() || follows_number) || after.starts_with("N/A") {
            continue;
        }

        let kept = index + usize::from(follows_number);
        let stands_apart = after.starts_with(' ') || (separator == b' ' && after.is_empty());
        let ends_row = match width {
            Some(width) => kept >= width || (separator == b' ' && stands_apart),
            None => {
                stands_apart
                    || !fields[index + 1..]
                        .iter()
                        .any(|later| is_number(&later.text))
            }
        };
        if ends_row {
            fields[index].text = before.trim().to_owned().into();
            fields.truncate(kept);
            return;
        }
    }
}

/// The cells of aligned text, between runs of two or more spaces, if only labels
/// have single spaces in them.
pub fn split_aligned(line: &str) -> Option<Vec<Field<'_>>> {
    let parts = line.split('\t').flat_map(|part| part.split("  "));
    let fields: Vec<Field<'_>> = parts
        .map(Field::bare)
        .filter(|field| !field.text.is_empty())
        .collect();

    let is_one_cell = |field: &Field<'_>| {
        field
            .text
            .split_once(' ')
            .is_none_or(|(first, _)| !is_number(first))
    };
    fields.iter().all(is_one_cell).then_some(fields)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cells(line: &str, separator: u8, width: usize) -> Vec<String> {
        let mut fields = Vec::new();
        split(line, separator, Some(width), &mut fields);
        fields
            .into_iter()
            .map(|field| field.text.into_owned())
            .collect()
    }

    #[test]
    fn quotes_hide_separators_and_doubled_quotes() {
        assert_eq!(
            cells(r#"1, "a, ""b""" ,2"#, b',', 3),
            ["1", r#"a, "b""#, "2"]
        );
    }

    #[test]
    fn a_quote_inside_a_cell_is_a_sign_of_seconds() {
        assert_eq!(
            cells(r#"52° 20' 32.37", 12° 59' 54""#, b',', 2),
            [r#"52° 20' 32.37""#, r#"12° 59' 54""#]
        );
    }

    #[test]
    fn a_hash_inside_a_row_is_a_label() {
        assert_eq!(cells("1,12 #1,#2,3", b',', 4), ["1", "12 #1", "#2", "3"]);
    }

    #[test]
    fn a_hash_after_a_row_is_a_comment() {
        assert_eq!(cells("1,2 # was 3, 4", b',', 2), ["1", "2"]);
    }

    #[test]
    fn an_aligned_label_may_have_a_space() {
        assert_eq!(
            cells("Pier 1   10.5  20", b' ', 3),
            ["Pier 1", "10.5", "20"]
        );
    }
}
