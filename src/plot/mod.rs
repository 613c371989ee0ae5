//! Pictures. Subjects become scenes in data coordinates, scenes are laid out as ink on a page, and
//! a back end turns the ink into SVG, PNG or terminal characters.

mod calendar;
mod charts;
mod colour_bar;
mod compose;
mod curves;
mod drawing;
mod elevation;
mod flat;
pub mod html;
mod ink;
mod layout;
mod legend;
mod map;
mod marks;
mod page;
pub mod png;
mod points;
mod relief;
mod scale_bar;
mod scene;
mod solid;
mod style;
mod surfaces;
pub mod svg;
pub mod terminal;
mod thinning;
mod ticks;
mod window;

pub use compose::{LARGEST, figure};
pub use scene::Figure;

use crate::fuzzy::equality::Equality;
use crate::fuzzy::{Array, Curved};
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
    /// The contour lines of one level.
    Lines(crate::survey::contour::Level),
    /// Overlaid, with one label.
    Group(Vec<Subject>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Solid,
    Map,
}

/// `None` leaves a choice to the subject.
#[derive(Clone, Default)]
pub struct Options {
    pub title: Option<String>,
    /// For each subject: its name in the legend, or its panel's title.
    pub labels: Vec<String>,
    pub axis_labels: [Option<String>; 3],
    /// Of x and y on flat axes, and of a map's colours.
    pub limits: [Option<[f64; 2]>; 3],
    pub hides_legend: bool,
    /// In pixels of the SVG.
    pub size: Option<[f64; 2]>,
    pub layout: Option<[usize; 2]>,
    pub control: Option<bool>,
    pub data: Option<bool>,
    pub equal: Option<bool>,
    pub view: Option<View>,
    /// The field of the one grade to show.
    pub grade: Option<String>,
    /// In degrees.
    pub azimuth: f64,
    pub elevation: f64,
}
