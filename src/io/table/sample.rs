//! The first rows of a text, and what they show: its separator, its width and the
//! sort of each column.

use super::cells::{is_value, sort_of};
use super::lines::{Field, is_comment, lines, split, split_aligned};
use crate::io::rows::Sort;

/// The dialect is judged from this many rows.
pub const ROWS: usize = 200;

pub struct Row<'a> {
    /// Its first byte.
    pub at: usize,
    pub line: &'a str,
    pub fields: Vec<Field<'a>>,
}

impl<'a> Row<'a> {
    pub fn new(at: usize, line: &'a str, separator: u8) -> Self {
        let mut fields = Vec::new();
        split(line, separator, None, &mut fields);
        Self { at, line, fields }
    }

    pub fn width(&self) -> usize {
        self.fields.len()
    }

    pub fn cells(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        self.fields.iter().map(|field| &*field.text)
    }

    /// How many of its cells could be coordinates.
    pub fn values(&self) -> usize {
        self.cells().filter(|cell| is_value(cell)).count()
    }

    /// Its width without empty cells at its end.
    pub fn filled(&self) -> usize {
        self.cells()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }
}

/// The first lines with at least `least` values.
pub fn sample(text: &str, separator: u8, least: usize) -> Vec<Row<'_>> {
    let has_digit = |line: &str| line.bytes().any(|byte| byte.is_ascii_digit());
    let may_be_row =
        |line: &str| !is_comment(line) && !line.is_empty() && (least == 0 || has_digit(line));
    let candidates = lines(text, 0, separator).filter(|(_, line)| may_be_row(line));
    let rows = candidates
        .take(5 * ROWS)
        .map(|(at, line)| Row::new(at, line, separator));
    let mut rows: Vec<Row<'_>> = rows
        .filter(|row| row.values() >= least)
        .take(ROWS)
        .collect();

    if separator == b' ' {
        align(&mut rows);
    }
    rows
}

/// Splits at wide gaps only, if that makes every row equally long and loses no
/// column of numbers: "Pier 1" is then one cell.
fn align(rows: &mut [Row<'_>]) {
    let aligned: Option<Vec<Vec<Field<'_>>>> =
        rows.iter().map(|row| split_aligned(row.line)).collect();
    let Some(aligned) = aligned else { return };

    let is_even = aligned
        .windows(2)
        .all(|pair| pair[0].len() == pair[1].len());
    let has_point =
        |fields: &Vec<Field<'_>>| fields.iter().filter(|field| is_value(&field.text)).count() >= 2;
    let is_plain = |row: &Row<'_>| !row.line.contains(['"', '#']);
    if is_even && aligned.iter().all(has_point) && rows.iter().all(is_plain) {
        for (row, fields) in rows.iter_mut().zip(aligned) {
            row.fields = fields;
        }
    }
}

/// The separator of a text whose rows have at least `least` values.
pub fn separator(text: &str, least: usize) -> u8 {
    let first_line = text.lines().next().unwrap_or_default();
    if let Some(&[declared]) = first_line.strip_prefix("sep=").map(str::as_bytes) {
        return declared;
    }

    let rows_by = |separator: u8| {
        let mut rows = sample(text, separator, least);
        rows.retain(|row| row.width() > 1);
        rows
    };
    let spaced = rows_by(b' ');
    let commas = rows_by(b',');
    let others = [b'\t', b';', b'|'].map(|separator| (separator, rows_by(separator)));
    let most = others
        .iter()
        .map(|(_, rows)| rows.len())
        .fold(spaced.len().max(commas.len()), usize::max);

    let is_even = |rows: &[Row<'_>]| rows.iter().all(|row| row.width() == rows[0].width());
    let purity = |rows: &[Row<'_>]| {
        rows.iter()
            .map(|row| row.values() as f64 / row.width() as f64)
            .sum::<f64>()
    };

    // Spaces and commas also stand inside cells, so the others come first.
    match others.iter().find(|(_, rows)| 2 * rows.len() > most) {
        // Tabs that only align the columns vary in number.
        Some((b'\t', rows)) if !is_even(rows) && is_even(&spaced) && spaced.len() == most => b' ',
        Some((separator, _)) => *separator,
        None if purity(&spaced) > purity(&commas) && (least > 0 || commas.is_empty()) => b' ',
        None => b',',
    }
}

/// The number of cells that most rows have.
pub fn usual_width(rows: &[Row<'_>]) -> Option<usize> {
    let widths = rows.iter().map(Row::width);
    widths.clone().max_by_key(|&width| {
        (
            widths.clone().filter(|&other| other == width).count(),
            width,
        )
    })
}

/// What most cells of a column are. Labels win a tie.
pub fn sort_of_column(rows: &[Row<'_>], column: usize) -> Sort {
    let cells = rows.iter().filter_map(|row| row.fields.get(column));
    let sorts: Vec<Sort> = cells
        .map(|field| sort_of(&field.text))
        .filter(|&sort| sort != Sort::Empty)
        .collect();

    // A place without a fix may be a plain 0 among angles.
    let angle = sorts.iter().copied().find(|sort| sort.is_angle());
    let pooled = |sort: Sort| {
        if sort.is_measure() {
            Sort::Number
        } else {
            sort
        }
    };
    let votes = |sort: &Sort| sorts.iter().filter(|&&own| pooled(own) == *sort).count();
    let candidates = [Sort::Number, Sort::Date, Sort::Clock, Sort::Text].into_iter();

    match candidates.max_by_key(votes).filter(|_| !sorts.is_empty()) {
        Some(Sort::Number) => angle.unwrap_or(Sort::Number),
        sort => sort.unwrap_or(Sort::Empty),
    }
}
