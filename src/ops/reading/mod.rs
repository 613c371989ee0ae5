//! An uncertain thing stands for many crisp ones, and its reading says which.
//!
//! An operation is written once, for tracks. [`build`] remembers the calls that make a shape, a
//! [`Plan`] makes them again from crisp numbers, and [`ask`] puts a question to those shapes.

mod answers;
mod band;
mod blank;
mod construction;
mod drawn;
mod glance;
mod plan;
#[cfg(test)]
mod property;
mod question;
mod root;
mod seams;
mod study;

pub use answers::{flatten, numbers_of};
pub use band::{points, shown};
pub use construction::{build, build_each, under};
pub use plan::{Plan, Repeats, TOO_MANY};
pub use question::{Question, ask, band_for, on_bands};
pub use study::{Findings, Study};
