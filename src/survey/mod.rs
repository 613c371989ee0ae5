//! From measured points to height fields with honest bands, and what surveyors ask of those.

pub mod band;
pub mod bin;
pub mod contour;
mod evidence;
pub mod ground;
pub mod mesh;
mod prisms;
pub mod projection;
pub mod scattered;
pub mod series;
mod stands;
pub mod terrain;
mod tiles;
mod trend;
pub mod validate;
pub mod volume;
mod width;

use crate::fuzzy::Array;
use crate::geo::Place;

/// The crisp x and y of 3D points, or the x of 2D points with 0 for y.
pub fn places(points: &Array) -> Vec<Place> {
    (0..points.len())
        .map(|i| points.crisp(i))
        .map(|point| [point[0], if point.len() > 2 { point[1] } else { 0.0 }])
        .collect()
}
