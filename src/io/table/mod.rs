//! Reading a table of numbers as people really save it.
//!
//! The first lines settle the dialect, the header and the columns; then every row is read
//! strictly in that dialect, so that a row which does not fit is never quietly misread.

mod cells;
mod choose;
mod decimal;
mod dialect;
mod plain;
mod rows;

pub use cells::{Cell, Decimal, is_number, parse};

use crate::base::fault::Excerpt;
use crate::base::{Fault, Result, Warnings};
use crate::fuzzy::{Array, Kind};

#[derive(Clone, Debug)]
pub enum Choice {
    Name(String),
    /// Counted from 1.
    Number(usize),
}

/// What the script said about the file.
#[derive(Clone, Default)]
pub struct Request {
    /// Each option that names a column, such as `x` or `low`.
    pub columns: Vec<(&'static str, Choice)>,
    pub kind: Option<Kind>,
    pub sheet: Option<Choice>,
    /// A space stands for any run of spaces and tabs.
    pub separator: Option<u8>,
    pub decimal: Option<Decimal>,
    /// A number that stands for a missing value.
    pub missing: Option<f64>,
}

#[derive(Clone, Copy)]
struct File<'a> {
    name: &'a str,
    text: &'a str,
}

impl File<'_> {
    /// Shows the line that starts at byte `line`, with `cell` underlined if it can be found there.
    fn quote(&self, fault: Fault, line: usize, cell: &str) -> Fault {
        let text = self.text[line..].lines().next().unwrap_or_default();
        let own = (cell.as_ptr() as usize)
            .checked_sub(text.as_ptr() as usize)
            .filter(|offset| offset + cell.len() <= text.len());
        let range = own
            .or_else(|| text.find(cell))
            .filter(|_| !cell.is_empty())
            .map_or(0..text.len(), |start| start..start + cell.len());
        fault.quoting(Excerpt::new(
            self.name,
            self.text,
            line + range.start..line + range.end,
        ))
    }
}

pub fn read(name: &str, text: &str, request: &Request, warnings: &mut Warnings) -> Result<Array> {
    let file = File { name, text };
    let table = dialect::Table::detect(file, request)?;
    let plan = choose::plan(&table, request, warnings)?;
    let decimal = request
        .decimal
        .map_or_else(|| table.decimal(&plan.columns), Ok)?;
    rows::read(&table, &plan, decimal, request.missing, warnings)
}
