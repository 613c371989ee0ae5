//! The plane of a map: its coordinate system, places in it, and what lies near them.

mod crs;
mod definition;
pub mod epsg;
pub mod loops;
pub mod neighbours;
mod nesting;
pub mod network;
mod region;
pub mod utm;
pub mod wkt;

pub use crs::Crs;
pub use region::{Interior, Region};
pub use utm::Zone;

/// A map whose scale is off by more than this, as Web Mercator's is, is no map to measure on.
pub const SCALE_ERROR: f64 = 0.01;

/// x and y.
pub type Place = [f64; 2];

/// What the z of a survey stands for. It counts upward in any case.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Height,
    Depth,
    Thickness,
    /// From one surface to another.
    Change,
}
