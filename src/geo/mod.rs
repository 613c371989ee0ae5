//! The plane of a map: its coordinate system, places in it, and what lies near them.

mod crs;
pub mod loops;
pub mod neighbours;
mod nesting;
mod region;
pub mod stations;

pub use crs::{Crs, Zone};
pub use region::Region;

/// x and y.
pub type Place = [f64; 2];
