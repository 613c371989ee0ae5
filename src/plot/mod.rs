//! Pictures. Subjects become scenes in data coordinates, scenes are laid out as ink on a page, and
//! a back end turns the ink into SVG, PNG, PDF or terminal characters.

mod calendar;
mod charts;
mod colour_bar;
mod compose;
mod curves;
mod drawing;
mod elevation;
mod flat;
pub mod html;
mod idle;
mod ink;
pub mod label;
mod layout;
mod legend;
mod logarithm;
mod map;
mod marks;
mod names;
mod page;
pub mod pdf;
pub mod png;
mod points;
mod relief;
mod sampling;
mod scale_bar;
mod scene;
mod sharing;
mod solid;
mod style;
mod surfaces;
pub mod svg;
pub mod terminal;
mod thinning;
mod ticks;
mod typeset;
mod window;

pub use compose::{LARGEST, figure};
pub use idle::idle_options;
pub use scene::{Figure, Place};
pub use style::{Colour, LINE_STYLES, Pen};
pub use typeset::DPI;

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

#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Solid,
    Map,
}

#[derive(Clone)]
pub enum PointLabels {
    Indexes,
    Given(Vec<String>),
}

/// `None` leaves a choice to the subject.
#[derive(Clone, Default)]
pub struct Options {
    pub title: Option<String>,
    /// For each subject: its name in the legend, or its panel's title.
    pub labels: Vec<String>,
    pub axis_labels: [Option<String>; 3],
    /// The ranges of x and y on flat axes, and of a map's colours.
    pub limits: [Option<[f64; 2]>; 3],
    pub hides_legend: bool,
    pub legend_place: Place,
    /// A pen for each subject in turn, and then from the first again.
    pub pens: Vec<Pen>,
    /// The size of ticks and the legend, in points.
    pub font_size: Option<f64>,
    pub point_labels: Option<PointLabels>,
    pub shares_axes: Option<bool>,
    /// Whether the axes are logarithmic: x and y.
    pub is_logarithmic: [bool; 2],
    /// The ascending levels of a curve's cuts, to draw in place of its tracks.
    pub cuts: Vec<f64>,
    /// The heights of a map's contours, at which its colours change too.
    pub levels: Vec<f64>,
    /// The width and height, in pixels of the SVG.
    pub size: Option<[f64; 2]>,
    pub layout: Option<[usize; 2]>,
    pub control: Option<bool>,
    pub data: Option<bool>,
    pub equal: Option<bool>,
    pub view: Option<View>,
    /// The field of the one grade to show.
    pub grade: Option<String>,
    /// The viewer's direction, in degrees.
    pub azimuth: f64,
    pub elevation: f64,
}

impl Options {
    fn pen(&self, index: usize) -> Pen {
        self.pens
            .iter()
            .cycle()
            .nth(index)
            .copied()
            .unwrap_or_default()
    }
}
