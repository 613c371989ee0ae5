//! A bicubic height field through scattered points: least squares with a penalty on bending and
//! on slope, whose resolution and strength are chosen by cross-validation.

mod detail;
mod folds;
mod lattice;
mod multigrid;
mod penalty;
mod relax;
mod select;
mod solve;
mod stage;

pub use folds::{Folds, Parts};
use lattice::Lattice;
pub use select::{Fitted, HeldOut, Wishes, fit};
