//! Choosing a workbook's sheet, and saying what of it is not read.

mod cells;
mod markup;

use super::rows::names::same_name;
use super::rows::{Choice, Request};
use crate::base::words::{counted, did_you_mean, listed};
use crate::base::{Fault, Result, Warnings, fault};
use calamine::{Reader, SheetVisible, Sheets};
use cells::Cells;
use markup::Markup;
use std::io::Cursor;
use std::panic::{self, AssertUnwindSafe};

/// A sheet with no more numbers than this is a cover or a note.
const FEW_NUMBERS: usize = 3;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

pub struct SheetText {
    pub title: String,
    pub text: String,
}

/// A zip archive (.xlsx, .xlsb, .ods) or a compound file (.xls).
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    fault!(
        "the workbook cannot be read: {}", error.to_string().to_lowercase();
        "open it in a spreadsheet program and save it again, or as CSV"
    )
}

fn quoted(titles: &[String]) -> String {
    listed(titles.iter().map(|title| format!("\"{title}\"")), "and")
}

/// Without a choice, the first visible sheet that holds numbers.
pub fn read(
    file: &str,
    bytes: &[u8],
    request: &Request,
    warnings: &mut Warnings,
) -> Result<SheetText> {
    // The readers of the old binary formats index past the end of damaged files.
    let choose = AssertUnwindSafe(|| chosen(file, bytes, request.sheet.as_ref(), warnings));
    let (title, cells) =
        panic::catch_unwind(choose).unwrap_or_else(|_| Err(damaged("it is damaged")))?;

    let markup = Markup::read(bytes, &title)?;
    if let Some(first) = markup.uncached.first() {
        let fault = fault!(
            "the sheet \"{title}\" of {file} has {} without a stored result, the first in {first}",
            counted(markup.uncached.len(), "formula");
            "open it in a spreadsheet program and save it again, which works them out"
        );
        if request.columns.is_empty() {
            return Err(fault.hint("or name the columns to read, if those have no formulas"));
        }
        warnings.push(fault);
    }

    let mut hidden = 0;
    let text = cells.padded(|row| {
        let is_hidden = markup.hidden_rows.contains(&row);
        hidden += usize::from(is_hidden);
        is_hidden
    });
    if hidden > 0 {
        warnings.push(fault!(
            "left out {} of the sheet \"{title}\" of {file}", counted(hidden, "hidden row");
            "to read them, show them or clear the sheet's filter"
        ));
    }
    Ok(SheetText { title, text })
}

fn chosen(
    file: &str,
    bytes: &[u8],
    choice: Option<&Choice>,
    warnings: &mut Warnings,
) -> Result<(String, Cells)> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let titles = workbook.sheet_names();
    let about = |fault: Fault| {
        fault
            .hint(format!("its sheets are {}", quoted(&titles)))
            .blame("sheet")
    };

    if let Some(choice) = choice {
        let title = find(&titles, choice).map_err(about)?;
        return Ok((title.clone(), cells_of(&mut workbook, title)?));
    }

    let sheets = workbook.sheets_metadata().iter();
    let visible = sheets.filter(|sheet| sheet.visible == SheetVisible::Visible);
    let mut visible: Vec<String> = visible.map(|sheet| sheet.name.clone()).collect();
    for index in 0..visible.len() {
        let cells = cells_of(&mut workbook, &visible[index])?;
        if cells.numbers <= FEW_NUMBERS && titles.len() > 1 {
            continue;
        }

        let mut others = visible.split_off(index + 1);
        others.retain(|title| {
            cells_of(&mut workbook, title).is_ok_and(|cells| cells.numbers > FEW_NUMBERS)
        });
        let title = visible.swap_remove(index);
        if let Some(next) = others.first() {
            warnings.push(fault!(
                "read the sheet \"{title}\" of {file}, and not {}", quoted(&others);
                "sheet=\"{title}\" or sheet=\"{next}\" settles it"
            ));
        }
        return Ok((title, cells));
    }
    Err(about(fault!("no sheet holds a table of numbers")))
}

fn find<'a>(titles: &'a [String], choice: &Choice) -> Result<&'a String> {
    let named = |name: &str| titles.iter().find(|title| same_name(title, name));
    let fault = fault!("there is no such sheet");
    match choice {
        Choice::Number(number) => titles
            .get(number - 1)
            .or_else(|| named(&number.to_string()))
            .ok_or(fault),
        Choice::Name(name) => named(name)
            .ok_or_else(|| fault.maybe_hint(did_you_mean(name, titles.iter().map(String::as_str)))),
    }
}

fn cells_of(workbook: &mut Workbook<'_>, title: &str) -> Result<Cells> {
    let cells = filled(workbook, title, Cells::default())?;
    if !cells.has_commas {
        return Ok(cells);
    }

    let mut unmarked = Cells::default();
    unmarked.without_marks = true;
    filled(workbook, title, unmarked)
}

fn filled(workbook: &mut Workbook<'_>, title: &str, mut cells: Cells) -> Result<Cells> {
    // Cell by cell: one stray cell in the far corner would make a whole range enormous.
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(title).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            cells.add(cell.get_position(), &cell.get_value().clone().into())?;
        }
        return Ok(cells);
    }

    let range = workbook.worksheet_range(title).map_err(damaged)?;
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        cells.add((top + row as u32, left + column as u32), cell)?;
    }
    Ok(cells)
}
