//! Lines into cells, and cells into numbers.

use std::borrow::Cow;

/// From ASCII to the wide forms of East Asian keyboards.
const FULL_WIDTH: u32 = 0xFEE0;
const MISSING: [&str; 16] = [
    "", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "nd", "n.d.", "inf", "-inf", "-", "--",
    "–", "?",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Missing,
    Text,
}

pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start().trim_start_matches('"');
    (line.starts_with(['#', '%', '!']) && !line.starts_with("#N/A")) || line.starts_with("//")
}

/// The label of a row that sums the others up.
pub fn is_summary(label: &[u8]) -> bool {
    let word = label
        .trim_ascii()
        .strip_suffix(b":")
        .unwrap_or(label.trim_ascii());
    ["total", "totals", "sum", "mean", "average"]
        .iter()
        .any(|own| word.eq_ignore_ascii_case(own.as_bytes()))
}

/// Reads `-1.5e3`, and also `−1.5`, `1.5D3` and digits grouped in threes.
#[inline]
pub fn parse(cell: &str, decimal: Decimal) -> Cell {
    match fast_float2::parse::<f64, _>(cell) {
        Ok(number) if number.is_finite() && (decimal == Decimal::Point || !cell.contains('.')) => {
            Cell::Number(number)
        }
        _ => parse_unusual(cell.trim(), decimal),
    }
}

fn parse_unusual(cell: &str, decimal: Decimal) -> Cell {
    if MISSING
        .iter()
        .any(|missing| cell.eq_ignore_ascii_case(missing))
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
    {
        return Cell::Missing;
    }
    let (mark, grouping) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let is_grouping = |c: char| {
        c == grouping || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
    };
    let (whole, fraction) = cell.split_at(cell.find(mark).unwrap_or(cell.len()));
    let mut groups = whole
        .trim_start_matches(['-', '+', '−', '–'])
        .split(is_grouping);
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    let grouped = leads
        && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    if cell.len() > 400 || fraction.contains(grouping) || (whole.contains(is_grouping) && !grouped)
    {
        return Cell::Text;
    }
    let plain = |c: char| match c {
        '−' | '–' => '-',
        'D' | 'd' => 'e',
        '０'..='９' | '－' | '．' => char::from_u32(c as u32 - FULL_WIDTH).unwrap_or(c),
        _ if c == mark => '.',
        _ => c,
    };
    let plain: String = whole
        .chars()
        .filter(|&c| !is_grouping(c))
        .chain(fraction.chars())
        .map(plain)
        .collect();
    plain
        .parse::<f64>()
        .ok()
        .filter(|number| number.is_finite())
        .map_or(Cell::Text, Cell::Number)
}

/// With either decimal mark.
pub fn is_number(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma]
        .into_iter()
        .any(|decimal| matches!(parse(cell, decimal), Cell::Number(_)))
}

pub type Cells<'a> = Vec<Cow<'a, str>>;

/// The lines from byte `start` on, each with its first byte. A quoted cell may hold line breaks.
pub fn lines(text: &str, start: usize, separator: u8) -> impl Iterator<Item = (usize, &str)> {
    let (bytes, mut at) = (text.as_bytes(), start);
    std::iter::from_fn(move || {
        let begin = Some(at).filter(|&at| at < bytes.len())?;
        let mut end = begin;
        loop {
            end += memchr::memchr2(b'\n', b'"', &bytes[end..]).unwrap_or(bytes.len() - end);
            if bytes.get(end) != Some(&b'"') {
                break;
            }
            // Only a quote that opens a cell, and is closed soon at a cell's end, hides a line break.
            let opens =
                (end == begin || bytes[end - 1] == separator) && !is_comment(&text[begin..end]);
            let closing = opens
                .then(|| closing_quote(&bytes[end + 1..bytes.len().min(end + 2000)], separator))
                .flatten();
            end += 1 + closing.map_or(0, |offset| offset + 1);
        }
        at = end + 1;
        Some((begin, text[begin..end].trim_end_matches(['\r', '\x1a'])))
    })
}

fn closing_quote(rest: &[u8], separator: u8) -> Option<usize> {
    let mut quotes = memchr::memchr_iter(b'"', rest);
    loop {
        let quote = quotes.next()?;
        match rest.get(quote + 1) {
            Some(b'"') => drop(quotes.next()),
            next => {
                return next
                    .is_none_or(|next| [separator, b'\r', b'\n'].contains(next))
                    .then_some(quote);
            }
        }
    }
}

/// Splits a line into `cells`, trimmed and unquoted. A comment after the last is dropped.
pub fn split<'a>(line: &'a str, separator: u8, cells: &mut Cells<'a>) {
    cells.clear();
    if separator != b' ' && line.contains('"') {
        let tidy = line.split(separator as char).map(|part| {
            if part.trim_start().starts_with('"') {
                part.trim_start()
            } else {
                part
            }
        });
        let tidy = tidy
            .collect::<Vec<&str>>()
            .join(&(separator as char).to_string());
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .delimiter(separator)
            .buffer_capacity(tidy.len() + 1)
            .from_reader(tidy.as_bytes());
        return cells.extend(reader.records().take(1).flatten().flat_map(|record| {
            record
                .iter()
                .map(|cell| cell.trim().to_owned().into())
                .collect::<Vec<_>>()
        }));
    }
    let line = line
        .find('#')
        .filter(|&at| {
            at > 1
                && line[..at].ends_with([' ', '\t'])
                && line[..at]
                    .trim_end()
                    .ends_with(|c: char| c.is_ascii_digit())
                && !line[at..].starts_with("#N/A")
        })
        .map_or(line, |at| line[..at].trim_end());
    if separator != b' ' {
        return cells.extend(line.split(separator as char).map(|cell| cell.trim().into()));
    }
    let mut rest = line.trim_start();
    while !rest.is_empty() {
        let quoted = rest
            .strip_prefix('"')
            .and_then(|inside| inside.split_once('"'));
        let (cell, after) = quoted
            .unwrap_or_else(|| rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len())));
        cells.push(cell.into());
        rest = after.trim_start();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_strictly_in_their_convention() {
        let point = ["-.５", "−1,234.5", "1.5D3", "1,5", "12,34", "N/A"]
            .map(|cell| parse(cell, Decimal::Point));
        assert_eq!(
            point,
            [
                Cell::Number(-0.5),
                Cell::Number(-1234.5),
                Cell::Number(1500.0),
                Cell::Text,
                Cell::Text,
                Cell::Missing
            ]
        );
        let comma =
            ["1,5", "1.234,5", "1 234", "1.5", "0.123"].map(|cell| parse(cell, Decimal::Comma));
        assert_eq!(
            comma,
            [
                Cell::Number(1.5),
                Cell::Number(1234.5),
                Cell::Number(1234.0),
                Cell::Text,
                Cell::Text
            ]
        );
    }
}
