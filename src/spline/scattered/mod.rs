//! A bicubic height field through scattered points: least squares with a penalty on bending and
//! on slope, whose resolution and strength are chosen by cross-validation.

mod detail;
mod lattice;
mod multigrid;
mod select;
mod solve;

use lattice::Lattice;
pub use select::{Fitted, HeldOut, Wishes, fit};
