//! The unit of the model's data.

use crate::geo::Place;

/// The mean of one group's soundings in a small cell, or a point of the shore.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub place: Place,
    /// Grows with the distance from the shore; 0 if there is none.
    pub offshore: f64,
    pub height: f64,
    pub pings: f64,
    /// Its place in the log. Sites near in the log share their errors.
    pub row: f64,
    pub group: usize,
}

/// Far beyond any log's length.
const NO_ROW: f64 = -1e15;

impl Site {
    pub fn is_on_line(&self) -> bool {
        self.row >= 0.0
    }

    /// The `index`th of the sites that belong to no line.
    pub fn apart(place: Place, offshore: f64, height: f64, index: usize) -> Self {
        Self {
            place,
            offshore,
            height,
            pings: 1.0,

            row: NO_ROW * (index + 1) as f64,
            group: 0,
        }
    }
}
