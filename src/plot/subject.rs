//! What can be plotted.

use crate::base::Interval;
use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Curved, Item};
use crate::geo::Region;
use crate::model::Shape;
use std::sync::Arc;

#[derive(Clone)]
pub enum Subject {
    Number(Curved),
    Points(Array),
    Region(Arc<Region>),
    Shape(Arc<Shape>),
    Equality(Arc<Equality>),
    /// One number for each index, and what it is.
    Series(Array, &'static str),
    /// A name and a length for each bar, from the top down.
    Bars(Vec<(String, f64)>),
    /// Each bin with its count.
    Histogram(Vec<(Interval, Item)>),
    /// The contour lines of one level.
    Lines(crate::survey::contour::Isolines),
    /// Overlaid, with one label.
    Group(Vec<Subject>),
}
