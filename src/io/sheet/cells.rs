//! A sheet's cells as tab-separated text, line for row, for the table reader.

use crate::base::number::Exact;
use crate::base::{Result, fail, limits};
use crate::io::table::cells::{is_number, is_value};
use calamine::{Data, ExcelDateTime};
use std::iter::repeat_n;

/// Excel's own limits; a cell beyond them is damage.
const LAST_ROW: u32 = 1_048_575;
const LAST_COLUMN: u32 = 16_383;
/// Wider sheets have a stray cell, and are not padded out to it.
const WIDEST_PADDED: u32 = 64;

#[derive(Default)]
pub struct Cells {
    text: String,
    /// Those of the last cell.
    row: u32,
    column: u32,
    last_column: u32,
    /// The cells that hold numbers or dates.
    pub numbers: usize,
    /// Whether a number was typed as text with a comma, which may make the comma
    /// the decimal mark.
    pub has_commas: bool,
    /// Writes 2.125 as 2125e-3, which reads the same under either mark.
    pub without_marks: bool,
}

fn moment(cell: &ExcelDateTime) -> String {
    if cell.is_duration() {
        return Exact(cell.as_f64()).to_string();
    }
    let (year, month, day, hour, minute, second, milli) = cell.to_ymd_hms_milli();
    let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
    if cell.as_f64() < 1.0 {
        clock
    } else {
        format!("{year:04}-{month:02}-{day:02}T{clock}")
    }
}

impl Cells {
    fn shown(&self, cell: &Data) -> String {
        match cell {
            Data::Float(number) if self.without_marks && number.fract() != 0.0 => {
                let text = number.to_string();
                let decimals = text.rsplit('.').next().map_or(0, str::len);
                format!("{}e-{decimals}", text.replace('.', ""))
            }
            Data::Float(number) => Exact(*number).to_string(),
            Data::Error(_) => "NA".into(),
            Data::DateTime(cell) => moment(cell),
            other => other.to_string().replace(['\t', '\n', '\r', '"'], " "),
        }
    }

    /// Cells come in the order of reading.
    pub fn add(&mut self, (row, column): (u32, u32), cell: &Data) -> Result<()> {
        if *cell == Data::Empty {
            return Ok(());
        }
        let is_out_of_order = (row, column) < (self.row, self.column);
        if is_out_of_order
            || row > LAST_ROW
            || column > LAST_COLUMN
            || self.text.len() > 10 * limits::POINTS
        {
            fail!(
                "the sheet is damaged or too large, at row {}",
                u64::from(row) + 1
            );
        }

        let shown = self.shown(cell);
        let tabs = if row == self.row {
            column - self.column
        } else {
            column
        };
        self.text.extend(repeat_n('\n', (row - self.row) as usize));
        self.text.extend(repeat_n('\t', tabs as usize));
        self.text.push_str(&shown);

        self.numbers += usize::from(is_value(&shown));
        self.has_commas |= shown.contains(',') && is_number(&shown);
        self.row = row;
        self.column = column;
        self.last_column = self.last_column.max(column);
        Ok(())
    }

    /// With every row as long as the longest, as a spreadsheet exports them. The
    /// rows to leave out become empty lines, so that the others keep their numbers.
    pub fn padded(&self, mut is_left_out: impl FnMut(u32) -> bool) -> String {
        let tabs = if self.last_column < WIDEST_PADDED {
            self.last_column as usize
        } else {
            0
        };
        let mut text = String::new();
        for (row, line) in (0..).zip(self.text.lines()) {
            if !line.is_empty() && !is_left_out(row) {
                text.push_str(line);
                text.extend(repeat_n(
                    '\t',
                    tabs.saturating_sub(line.matches('\t').count()),
                ));
            }
            text.push('\n');
        }
        text
    }
}
