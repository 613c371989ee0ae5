//! The plane of a map: its coordinate system, places in it, and what lies near them.

mod crs;
pub mod neighbours;
pub mod stations;

pub use crs::{Crs, Zone};

/// x and y.
pub type Place = [f64; 2];
