//! What a band is calibrated on: the data, and the errors at points that a fit left out.

use crate::fuzzy::Array;
use crate::geo::Place;
use crate::geo::neighbours::Tree;

/// The error at a point of a fit that left it out.
#[derive(Clone, Copy)]
pub struct HeldOut {
    pub index: usize,
    pub fit: usize,
    pub miss: f64,
}

pub struct Evidence<'a> {
    /// 2D or 3D points, whose last coordinate the net fits.
    pub data: &'a Array,
    pub sites: Vec<Place>,
    pub tree: Tree,
    /// Points that were left out by themselves, and with all the points around them.
    pub alone: Vec<HeldOut>,
    pub in_tiles: Vec<HeldOut>,
    /// The same for repeats at one place.
    pub station: &'a (dyn Fn(usize) -> u32 + Sync),
    /// Whether a fit left a point out.
    pub lacks: &'a (dyn Fn(usize, usize) -> bool + Sync),
}
