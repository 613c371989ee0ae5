//! The plane of a map: places in it, and what lies near them.

pub mod neighbours;
pub mod stations;

/// x and y.
pub type Place = [f64; 2];
