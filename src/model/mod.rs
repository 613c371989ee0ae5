//! Curves and surfaces of every kind of point: where tracks meet splines.

pub mod approximate;
pub mod axis;
pub mod construct;
pub mod edit;
pub mod envelope;
pub mod fit;
pub mod grades;
pub mod height;
pub mod interpolate;
pub mod measure;
pub mod params;
pub mod recipe;
pub mod search;
pub mod shape;
pub mod sugeno;
pub mod tracked;

pub use axis::{Axis, AxisOptions, Direction};
pub use shape::{Form, Rule, Shape, Source, Window};
pub use tracked::Spline;
