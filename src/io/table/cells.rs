//! What a cell of text holds.

use super::angle;
use crate::base::date::{self, Evidence};
use crate::io::rows::{Decimal, Sort};

/// From ASCII to the wide forms of East Asian keyboards.
const FULL_WIDTH: u32 = 0xFEE0;
const LONGEST_NUMBER: usize = 400;
const MISSING: [&str; 16] = [
    "", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "nd", "n.d.", "inf", "-inf", "-", "--",
    "–", "?",
];
const SUMMARIES: [&str; 17] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "max",
    "maximum",
    "min",
    "minimum",
    "count",
    "std",
    "stdev",
    "std dev",
    "standard deviation",
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cell {
    Number(f64),
    Missing,
    Text,
}

/// Whether it labels a row that sums the others up.
#[inline]
pub fn is_summary(label: &[u8]) -> bool {
    let label = label.trim_ascii();
    let word = label
        .strip_suffix(b":")
        .or(label.strip_suffix(b"."))
        .unwrap_or(label);
    SUMMARIES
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
    let is_spreadsheet_error = cell.starts_with('#') && cell.ends_with(['!', '?']);
    if is_spreadsheet_error
        || MISSING
            .iter()
            .any(|missing| cell.eq_ignore_ascii_case(missing))
    {
        return Cell::Missing;
    }

    let mark = char::from(decimal.mark());
    let grouping = char::from(decimal.other().mark());
    let is_grouping = |c: char| {
        c == grouping || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\u{2009}' | '\'' | '’')
    };
    let (whole, fraction) = cell.split_at(cell.find(mark).unwrap_or(cell.len()));
    let is_misgrouped = whole.contains(is_grouping) && !is_grouped_in_threes(whole, is_grouping);
    if cell.len() > LONGEST_NUMBER || fraction.contains(grouping) || is_misgrouped {
        return Cell::Text;
    }

    let plain = |c: char| match c {
        '−' | '–' => '-',
        'D' | 'd' => 'e',
        '０'..='９' | '－' | '．' => char::from_u32(c as u32 - FULL_WIDTH).unwrap_or(c),
        _ if c == mark => '.',
        _ => c,
    };
    let characters = whole
        .chars()
        .filter(|&c| !is_grouping(c))
        .chain(fraction.chars());
    let number = characters
        .map(plain)
        .collect::<String>()
        .parse::<f64>()
        .ok();
    number
        .filter(|number| number.is_finite())
        .map_or(Cell::Text, Cell::Number)
}

fn is_grouped_in_threes(whole: &str, is_grouping: impl Fn(char) -> bool) -> bool {
    let mut groups = whole
        .trim_start_matches(['-', '+', '−', '–'])
        .split(is_grouping);
    let leads = groups
        .next()
        .is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'));
    leads && groups.all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()))
}

/// With either decimal mark.
pub fn is_number(cell: &str) -> bool {
    Decimal::BOTH
        .into_iter()
        .any(|decimal| matches!(parse(cell, decimal), Cell::Number(_)))
}

pub fn sort_of(cell: &str) -> Sort {
    if is_number(cell) {
        Sort::Number
    } else if parse(cell, Decimal::Point) == Cell::Missing {
        Sort::Empty
    } else if date::evidence(cell) != Evidence::NoDate {
        Sort::Date
    } else if let Some(angle) = angle::parse(cell) {
        angle.sort
    } else if date::parse_clock(cell).is_some() {
        Sort::Clock
    } else {
        Sort::Text
    }
}

/// Whether it could be a coordinate: a number, an angle or a date.
pub fn is_value(cell: &str) -> bool {
    let sort = sort_of(cell);
    sort.is_measure() || sort == Sort::Date
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_in_their_convention() {
        for (cell, decimal, number) in [
            ("-.５", Decimal::Point, -0.5),
            ("−1,234.5", Decimal::Point, -1234.5),
            ("1.5D3", Decimal::Point, 1500.0),
            ("1,5", Decimal::Comma, 1.5),
            ("1.234,5", Decimal::Comma, 1234.5),
            ("1 234", Decimal::Comma, 1234.0),
        ] {
            assert_eq!(parse(cell, decimal), Cell::Number(number), "{cell}");
        }
    }

    #[test]
    fn the_other_convention_is_no_number() {
        for (cell, decimal) in [
            ("1,5", Decimal::Point),
            ("12,34", Decimal::Point),
            ("1.5", Decimal::Comma),
            ("0.123", Decimal::Comma),
        ] {
            assert_eq!(parse(cell, decimal), Cell::Text, "{cell}");
        }
    }

    #[test]
    fn each_sort_is_told_from_the_others() {
        let sorts = ["6.100.200", "N/A", "1.3.2021", "70°15'W", "12:30", "T1"].map(sort_of);
        assert_eq!(
            sorts,
            [
                Sort::Number,
                Sort::Empty,
                Sort::Date,
                Sort::Longitude,
                Sort::Clock,
                Sort::Text
            ]
        );
    }
}
