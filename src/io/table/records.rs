//! Every cell of every row, as what it is.

use super::cells::{self, Cell};
use super::lines::Field;
use super::marks::{self, Reading};
use super::text_table::{Line, Table};
use crate::base::{Result, work};
use crate::io::rows::{Datum, Sort, Visit};

/// Before one of these, an apostrophe keeps a spreadsheet from running the text.
pub const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

pub fn each_row(table: &Table<'_>, strict: bool, visit: Visit<'_>) -> Result<()> {
    let columns: Vec<usize> = (0..table.header.width()).collect();
    let mut readings = Vec::new();
    for reading in marks::readings(table, &columns)? {
        readings.push(if strict { Some(reading?) } else { reading.ok() });
    }

    let mut fields = Vec::new();
    let mut cells = Vec::new();
    let mut quotes_numbers = None;
    for (at, line) in table.lines() {
        work::proceed()?;
        // A record keeps a row such as "Total", which is only no point.
        match table.split(at, line, &mut fields)? {
            Line::Nothing => continue,
            Line::Skipped if !strict || line.starts_with(['#', '%', '!', '/']) => continue,
            _ => {}
        }

        let quotes_numbers = *quotes_numbers.get_or_insert_with(|| self::quotes_numbers(table));
        cells.clear();
        for (column, reading) in readings.iter().enumerate() {
            let is_text = fields
                .get(column)
                .is_some_and(|field| field.quoted && !quotes_numbers && !field.text.contains(','));
            cells.push(datum(table, &fields, column, reading.filter(|_| !is_text)));
        }
        visit(at, &cells)?;
    }
    Ok(())
}

/// Whether quotes say nothing, since no number near the top stands without them.
/// `save` quotes text that could be taken for a number, and its headers never.
fn quotes_numbers(table: &Table<'_>) -> bool {
    let rows = super::sample::sample(&table.file.text[table.start..], table.separator, 0);
    let mut fields = rows.iter().flat_map(|row| &row.fields);
    !fields.any(|field| !field.quoted && cells::is_number(&field.text))
}

/// Text, without a `reading`.
pub fn datum(
    table: &Table<'_>,
    fields: &[Field<'_>],
    column: usize,
    reading: Option<Reading>,
) -> Datum {
    let text = fields.get(column).map_or("", |field| &*field.text);
    let sort = table.header.sorts[column];
    let is_code =
        text.len() > 1 && text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());

    let cell = match reading.filter(|_| !(is_code || sort == Sort::Text)) {
        Some(Reading::Number(decimal)) if cells::parse(text, decimal) == Cell::Text => {
            Reading::Number(decimal.other()).read(fields, column)
        }
        Some(reading) => reading.read(fields, column),
        None => Cell::Text,
    };
    match (cell, text) {
        (Cell::Number(days), _) if sort == Sort::Date => Datum::Date(days),
        (Cell::Number(number), _) if Some(number) != table.request.missing => Datum::Number(number),
        (Cell::Number(_) | Cell::Missing, _) | (_, "") => Datum::Missing,
        (_, "true" | "TRUE" | "True") if reading.is_some() => Datum::Bool(true),
        (_, "false" | "FALSE" | "False") if reading.is_some() => Datum::Bool(false),
        _ => Datum::Text(
            text.strip_prefix('\'')
                .filter(|rest| rest.starts_with(FORMULA_SIGNS))
                .unwrap_or(text)
                .into(),
        ),
    }
}
