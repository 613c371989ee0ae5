//! Reading a table as people really save it.
//!
//! The first lines settle the dialect, the header and the columns; then every row
//! is read strictly in that dialect, so that a row which does not fit is never
//! quietly misread.

mod angle;
pub mod cells;
mod detect;
mod digits;
mod heading;
mod lines;
mod marks;
mod plain;
mod reader;
mod records;
mod sample;
mod text_table;

use super::rows::{Extract, Header, Plan, Rows, Visit};
use crate::base::{Fault, Result, Warnings};
pub use detect::detect;
pub use records::FORMULA_SIGNS;
pub use text_table::Table;

impl Rows for Table<'_> {
    fn header(&self) -> &Header {
        &self.header
    }

    fn extract(&self, plan: &Plan, unwanted: &[usize], warnings: &mut Warnings) -> Result<Extract> {
        reader::extract(self, plan, unwanted, warnings)
    }

    fn each_row(&self, strict: bool, visit: Visit<'_>) -> Result<()> {
        records::each_row(self, strict, visit)
    }

    fn locate(&self, line: usize, fault: Fault) -> Fault {
        self.file.quote(fault, line, "")
    }
}
