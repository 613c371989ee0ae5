//! Rows of named columns, whatever file they come from, and the points that they
//! make.

pub mod axes;
mod frame;
mod header;
pub mod names;
mod plan;
pub mod points;
mod request;
mod source;
mod system;
pub mod uncertainty;

pub use frame::DataFrame;
pub use header::{Header, Sort};
pub use plan::{Extra, Plan};
pub use request::{Choice, Decimal, Request, Stated};
pub use source::{Datum, Extract, Filter, GroupLabels, Rows, Skipped, Visit};
pub use system::{Heights, System};
