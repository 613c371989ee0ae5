//! What every layer needs: errors, limits, number formatting, buffers and long-work signals.

pub mod bisect;
pub mod buffer;
pub mod clip;
pub mod date;
pub mod fault;
pub mod format;
mod interval;
pub mod limits;
pub mod number;
pub mod parallel;
pub mod random;
pub mod sorting;
pub mod tex;
pub mod unit;
pub mod vector;
pub mod words;
pub mod work;

pub use buffer::Shared;
pub(crate) use fault::{Fault, Result, Warnings, fail, fault};
pub use interval::{Interval, Rect};
pub use number::Num;
