//! fzs is a scripting language for curves and surfaces over fuzzy, type-2 and intuitionistic data.
//!
//! A [`Session`] runs scripts and hands back [`Value`]s, or a [`Diagnostic`] that
//! points at the cause.

mod assist;
mod base;
mod cad;
mod cli;
mod diagnostic;
mod eval;
mod fuzzy;
mod geo;
mod io;
mod lsp;
mod model;
mod operation;
mod ops;
mod plot;
mod regression;
mod session;
mod spline;
mod survey;
mod syntax;
mod value;
mod workers;

pub use cli::{before_sudden_exit, run_command, run_command_with};
pub use diagnostic::Diagnostic;
pub use operation::{Operation, Passing};
pub use session::Session;
pub use value::{Column, Value};
pub use workers::Workers;
