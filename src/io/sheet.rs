//! A workbook's sheet as tab-separated text, line for row, for the table reader.

use super::table::{Choice, is_number};
use crate::base::number::Exact;
use crate::base::words::{did_you_mean, listed};
use crate::base::{Fault, Result, fail, fault, limits};
use calamine::{Data, Reader, SheetVisible, Sheets};
use std::io::Cursor;

/// Excel's own limits; a cell beyond them is damage.
const LAST_CELL: (u32, u32) = (1_048_575, 16_383);

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;

/// A zip archive (.xlsx, .xlsb, .ods) or a compound file (.xls).
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    fault!("the workbook cannot be read: {}", error.to_string().to_lowercase(); "open it in a spreadsheet program and save it again, or as CSV")
}

/// The sheet's name and its text. Without a choice, the first visible sheet that holds numbers.
pub fn as_text(bytes: Vec<u8>, choice: Option<&Choice>) -> Result<(String, String)> {
    let read = || {
        let mut workbook =
            calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(damaged)?;
        let names = workbook.sheet_names();
        let hidden: Vec<String> = workbook
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.visible != SheetVisible::Visible)
            .map(|sheet| sheet.name.clone())
            .collect();
        let wanted = |(index, name): &(usize, &String)| match choice {
            Some(Choice::Name(wanted)) => {
                name.trim().to_lowercase() == wanted.trim().to_lowercase()
            }
            Some(Choice::Number(number)) => {
                index + 1 == *number || (*number > names.len() && **name == number.to_string())
            }
            None => !hidden.contains(name),
        };
        for (_, name) in names.iter().enumerate().filter(wanted) {
            let mut sheet = SheetText::read(&mut workbook, name, false)?;
            if sheet.has_commas {
                sheet = SheetText::read(&mut workbook, name, true)?;
            }
            if choice.is_some() || sheet.numbers > 3 || names.len() == 1 {
                return Ok((name.clone(), sheet.padded()));
            }
        }
        let near = if let Some(Choice::Name(wanted)) = choice {
            did_you_mean(wanted, names.iter().map(String::as_str))
        } else {
            None
        };
        let fault = if choice.is_some() {
            fault!("there is no such sheet")
        } else {
            fault!("no sheet holds a table of numbers")
        };
        Err(fault
            .maybe_hint(near)
            .hint(format!(
                "its sheets are {}",
                listed(names.iter().map(|name| format!("\"{name}\"")), "and")
            ))
            .blame("sheet"))
    };
    // The readers of the old binary formats index past the end of damaged files.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged("it is damaged")))
}

#[derive(Default)]
struct SheetText {
    text: String,
    /// The row and column of the last cell.
    at: (u32, u32),
    last_column: u32,
    /// The cells that hold digits.
    numbers: usize,
    /// Whether a number was typed as text with a comma, which may make the comma the decimal mark.
    has_commas: bool,
    /// Writes 2.125 as 2125e-3, which reads the same under either mark.
    without_marks: bool,
}

impl SheetText {
    fn read(workbook: &mut Workbook<'_>, name: &str, without_marks: bool) -> Result<Self> {
        let mut sheet = Self {
            without_marks,
            ..Self::default()
        };
        if let Sheets::Xlsx(workbook) = workbook {
            // Cell by cell: one stray cell in the far corner would make a whole range enormous.
            let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                sheet.add(cell.get_position(), &cell.get_value().clone().into())?;
            }
        } else {
            let range = workbook.worksheet_range(name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, cell)| {
                sheet.add((top + row as u32, left + column as u32), cell)
            })?;
        }
        Ok(sheet)
    }

    fn add(&mut self, place: (u32, u32), cell: &Data) -> Result<()> {
        let shown = match cell {
            Data::Empty => return Ok(()),
            Data::Float(number) if self.without_marks && number.fract() != 0.0 => {
                let text = number.to_string();
                format!(
                    "{}e-{}",
                    text.replace('.', ""),
                    text.rsplit('.').next().map_or(0, str::len)
                )
            }
            Data::Float(number) => Exact(*number).to_string(),
            Data::Error(_) => "NA".into(),
            Data::DateTime(date) => format!("date:{}", date.as_f64()),
            other => other.to_string().replace(['\t', '\n', '\r', '"'], " "),
        };
        let (at, text) = (self.at, &mut self.text);
        if place < at
            || place.0 > LAST_CELL.0
            || place.1 > LAST_CELL.1
            || text.len() > 10 * limits::POINTS
        {
            fail!(
                "the sheet is damaged or too large, at row {}",
                u64::from(place.0) + 1
            );
        }
        text.extend(std::iter::repeat_n('\n', (place.0 - at.0) as usize));
        text.extend(std::iter::repeat_n(
            '\t',
            (place.1 - if place.0 == at.0 { at.1 } else { 0 }) as usize,
        ));
        text.push_str(&shown);
        self.numbers += usize::from(shown.contains(|c: char| c.is_ascii_digit()));
        self.has_commas |= shown.contains(',') && is_number(&shown);
        (self.at, self.last_column) = (place, self.last_column.max(place.1));
        Ok(())
    }

    /// With every row as long as the longest, as a spreadsheet exports them, unless that is very long.
    fn padded(self) -> String {
        let tabs = if self.last_column < 64 {
            self.last_column as usize
        } else {
            0
        };
        let row = |line: &str| match line {
            "" => "\n".into(),
            _ => format!(
                "{line}{}\n",
                "\t".repeat(tabs.saturating_sub(line.matches('\t').count()))
            ),
        };
        self.text.lines().map(row).collect()
    }
}
