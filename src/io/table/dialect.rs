//! Finding a table's separator, first row and header.

use super::cells::{self, Cell, Cells, Decimal, is_comment, is_number, lines};
use super::{Choice, File, Request, choose};
use crate::base::words::counted;
use crate::base::{Result, fault};

/// The dialect is judged from this many rows of numbers.
const SAMPLE: usize = 200;
/// A header is looked for this many lines above the data, past units and rules.
const HEADER_REACH: usize = 4;
/// Spaces and commas also stand inside cells, so the others come first.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b' ', b','];

pub struct Table<'a> {
    pub file: File<'a>,
    pub separator: u8,
    /// Where the rows start, in bytes.
    pub start: usize,
    /// The cells in a row.
    pub width: usize,
    /// For each column, whether it holds numbers.
    pub numeric: Vec<bool>,
    /// One for each column, or none.
    pub names: Vec<String>,
    pub header_line: Option<usize>,
}

fn split(line: &str, separator: u8) -> Cells<'_> {
    let mut cells = Vec::new();
    cells::split(line, separator, &mut cells);
    cells
}

fn numbers_in(cells: &Cells<'_>) -> usize {
    cells.iter().filter(|cell| is_number(cell)).count()
}

/// Whether a column holds more numbers than words.
fn is_numeric(rows: &[(usize, Cells<'_>)], column: usize) -> bool {
    let cells = || rows.iter().filter_map(|(_, cells)| cells.get(column));
    let is_word = |cell: &str| cells::parse(cell, Decimal::Point) == Cell::Text && !is_number(cell);
    cells().filter(|cell| is_number(cell)).count() > cells().filter(|cell| is_word(cell)).count()
}

/// A line with more numbers than the rows have cells, such as the counts that some programs write first.
fn is_title(cells: &Cells<'_>, width: usize) -> bool {
    cells.len() > width && numbers_in(cells) == cells.len()
}

/// The first lines with at least `least` numbers.
pub fn sample(text: &str, separator: u8, least: usize) -> Vec<(usize, Cells<'_>)> {
    let candidates = lines(text, 0, separator)
        .filter(|(_, line)| !is_comment(line) && line.bytes().any(|byte| byte.is_ascii_digit()));
    let rows = candidates
        .take(5 * SAMPLE)
        .map(|(at, line)| (at, split(line, separator)));
    rows.filter(|(_, cells)| numbers_in(cells) >= least)
        .take(SAMPLE)
        .collect()
}

fn separator(text: &str) -> u8 {
    if let Some(&[declared]) = text
        .lines()
        .next()
        .and_then(|line| line.trim_end_matches('\r').strip_prefix("sep="))
        .map(str::as_bytes)
    {
        return declared;
    }
    let samples = SEPARATORS.map(|separator| sample(text, separator, 2));
    let most = samples.iter().map(Vec::len).max().unwrap_or(0);
    let even = |k: usize| {
        samples[k]
            .iter()
            .all(|(_, cells)| cells.len() == samples[k][0].1.len())
    };
    let share = |k: usize| {
        samples[k]
            .iter()
            .map(|(_, cells)| numbers_in(cells) as f64 / cells.len() as f64)
            .sum::<f64>()
    };
    match (0..3).find(|&k| 2 * samples[k].len() > most) {
        // Tabs that only align the columns vary in number.
        Some(0) if !even(0) && even(3) && samples[3].len() == most => b' ',
        Some(k) => SEPARATORS[k],
        None if share(3) > share(4) => b' ',
        None => b',',
    }
}

/// The names in a line, if it could be the header of `width` columns.
fn names_in(line: &str, separator: u8, width: usize) -> Option<Vec<String>> {
    let line = if is_comment(line) {
        line.trim_start().trim_start_matches(['#', '%', '!', '/'])
    } else {
        line
    };
    let owned = |cells: Cells<'_>| cells.into_iter().map(String::from).collect::<Vec<String>>();
    let mut readings = vec![owned(split(line, separator))];
    if matches!(separator, b' ' | b'\t') || is_comment(line) {
        let mut words: Vec<String> = Vec::new();
        for word in line.split_whitespace() {
            match words.last_mut() {
                Some(last)
                    if word.starts_with(['(', '['])
                        || last.matches(['(', '[']).count() > last.matches([')', ']']).count() =>
                {
                    *last += &format!(" {word}")
                }
                _ => words.push(word.into()),
            }
        }
        let apart = line
            .split('\t')
            .flat_map(|part| part.split("  "))
            .map(str::trim)
            .filter(|name| !name.is_empty());
        readings.extend([
            words,
            apart.map(String::from).collect(),
            owned(split(line, b',')),
        ]);
    }
    readings.into_iter().find_map(|mut names| {
        let named = names
            .iter()
            .filter(|name| {
                name.chars().any(char::is_alphabetic)
                    && !is_number(name)
                    && cells::parse(name, Decimal::Point) == Cell::Text
            })
            .count();
        let filled = names
            .iter()
            .rposition(|name| !name.is_empty())
            .map_or(0, |last| last + 1);
        let fits = filled == width
            || (separator != b' ' && names.len() >= width.min(filled + 1) && filled < width);
        names.resize(width, String::new());
        (fits && 2 * named > filled && (named > 1 || width == 1)).then_some(names)
    })
}

/// The first line that can only be the header, since it has every name asked for, or two usual ones.
fn named_line(text: &str, separator: u8, request: &Request) -> Option<(usize, Vec<String>)> {
    let asked = || {
        request.columns.iter().filter_map(|(_, choice)| {
            if let Choice::Name(name) = choice {
                Some(name)
            } else {
                None
            }
        })
    };
    let is_header = |cells: &Cells<'_>| match asked().next() {
        Some(_) => asked().all(|name| cells.iter().any(|cell| choose::same_name(cell, name))),
        None => {
            numbers_in(cells) == 0
                && cells.iter().filter(|cell| choose::is_usual(cell)).count()
                    > (cells.len() / 2).max(1)
        }
    };
    let candidates = lines(text, 0, separator)
        .take(SAMPLE)
        .filter(|(_, line)| !is_comment(line));
    let (at, cells) = candidates
        .map(|(at, line)| (at, split(line, separator)))
        .find(|(_, cells)| is_header(cells))?;
    Some((at, cells.into_iter().map(String::from).collect()))
}

impl<'a> Table<'a> {
    pub fn detect(file: File<'a>, request: &Request) -> Result<Self> {
        let separator = request.separator.unwrap_or_else(|| separator(file.text));
        let mut rows = sample(file.text, separator, 2);
        if rows.is_empty() && file.text.starts_with("value") {
            rows = sample(file.text, separator, 1);
        }
        let named = named_line(file.text, separator, request).filter(|(at, _)| {
            let before = rows.partition_point(|(row, _)| row <= at);
            before <= HEADER_REACH && before < rows.len()
        });
        rows.retain(|(row, _)| named.as_ref().is_none_or(|(at, _)| row > at));
        let widths = || rows.iter().map(|(_, cells)| cells.len());
        let Some(mut width) =
            widths().max_by_key(|width| widths().filter(|other| other == width).count())
        else {
            return Err(fault!("{} holds no rows with two or more numbers", file.name; "dates, percentages and numbers with letters are text; give a date as a year or a count of days").hint("columns may be separated by commas, semicolons, tabs or spaces; `separator=` names another character"));
        };
        // A note may make the first rows longer than the rest, and a gap shorter.
        let numeric_columns: Vec<usize> = (0..width).filter(|&k| is_numeric(&rows, k)).collect();
        let has_every_number = |cells: &Cells<'_>| {
            numeric_columns.len() > 1
                && numeric_columns
                    .iter()
                    .all(|&k| cells.get(k).is_some_and(|cell| is_number(cell)))
        };
        let (at, first) = rows
            .iter()
            .find(|(_, cells)| {
                cells.len() == width || (has_every_number(cells) && !is_title(cells, width))
            })
            .unwrap_or(&rows[0]);
        let above: Vec<(usize, &str)> = lines(&file.text[..*at], 0, separator)
            .filter(|(_, line)| line.chars().any(char::is_alphanumeric))
            .collect();
        // Rows of numbers above the first whole one are data with gaps, and no header.
        let is_data = |line: &str| {
            !is_comment(line)
                && split(line, separator).iter().all(|cell| {
                    is_number(cell) || cells::parse(cell, Decimal::Point) == Cell::Missing
                })
        };
        let near: Vec<&(usize, &str)> = above
            .iter()
            .rev()
            .skip_while(|(_, line)| is_data(line))
            .take(HEADER_REACH)
            .collect();
        if let Some((line, names)) = near
            .first()
            .filter(|(_, line)| separator != b' ' && !is_comment(line))
            .map(|(at, line)| (*at, split(line, separator)))
        {
            let named = names
                .iter()
                .filter(|name| !name.is_empty() && !is_number(name))
                .count();
            let filled = first
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1);
            if named == names.len() && named > width {
                width = named;
            } else if separator == b','
                && named == names.len()
                && (2..filled).contains(&named)
                && first.iter().skip(named).any(|cell| is_number(cell))
                && names.iter().any(|name| choose::is_usual(name))
            {
                let fault = fault!("the header has {}, but the rows have {filled} cells", counted(named, "name");
                    "if commas are also the decimal marks, save the file with semicolons or with decimal points");
                return Err(file.quote(fault, line, ""));
            }
        }
        let known = |names: &Vec<String>| {
            let asked = |name: &String| {
                request.columns.iter().any(
                    |(_, choice)| matches!(choice, Choice::Name(wanted) if choose::same_name(name, wanted)),
                )
            };
            let distinct = names.iter().collect::<std::collections::HashSet<_>>().len();
            (
                names
                    .iter()
                    .filter(|name| asked(name) || choose::is_usual(name))
                    .count(),
                distinct,
            )
        };
        let headers = near.iter().rev().filter_map(|(at, line)| {
            let names = names_in(line, separator, width)?;
            // In a comment, one familiar word makes no header.
            (!is_comment(line) || known(&names).0 != 1 || !request.columns.is_empty())
                .then_some((*at, names))
        });
        let mut header = headers.max_by_key(|(_, names)| known(names));
        let mut has_row_names = false;
        if let Some((line, mut names)) =
            named.filter(|(line, _)| header.as_ref().is_none_or(|(at, ..)| at < line))
        {
            // R leaves the column of row names without a name.
            has_row_names = names.len() + 1 == width && file.text[*at..].starts_with('"');
            if has_row_names {
                names.insert(0, String::new());
            }
            if !first.iter().skip(names.len()).any(|cell| is_number(cell)) {
                names.resize(width, String::new());
                header = Some((line, names));
            } else if request.columns.is_empty() && names.iter().all(|name| choose::is_usual(name))
            {
                let fault = fault!("the header has {}, but the rows have {width} cells", counted(names.len(), "name"); "choose the columns by number, as in x=1 y=2");
                return Err(file.quote(fault, line, ""));
            }
        }
        let numeric = (0..width).map(|k| !(k == 0 && has_row_names) && is_numeric(&rows, k));
        let gappy = above
            .iter()
            .rev()
            .take_while(|(_, line)| {
                is_data(line) && (header.is_some() || split(line, separator).len() == width)
            })
            .last();
        // Under a header, every line that starts like a row is one, however spoilt.
        let spoilt = header.as_ref().and_then(|(header, ..)| {
            above.iter().find(|(at, line)| {
                at > header && numbers_in(&split(line, separator)) > usize::from(is_comment(line))
            })
        });
        let start = spoilt.or(gappy).map_or(*at, |(at, _)| *at);
        let (header_line, names) = header.unzip();
        Ok(Self {
            file,
            separator,
            start,
            width,
            numeric: numeric.collect(),
            names: names.unwrap_or_default(),
            header_line,
        })
    }

    /// Whether a comment could as well be a row whose label starts with `#`.
    pub fn may_be_row(&self, cells: &Cells<'_>) -> bool {
        let fits = |(cell, &is_numeric): (&std::borrow::Cow<'_, str>, &bool)| {
            !is_numeric || is_number(cell)
        };
        cells.len() == self.width && cells.iter().zip(&self.numeric).all(fits)
    }
}
