//! What a script asks of a figure.

use super::scene::Place;
use super::style::Pen;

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
    pub(super) fn pen(&self, index: usize) -> Pen {
        self.pens
            .iter()
            .cycle()
            .nth(index)
            .copied()
            .unwrap_or_default()
    }
}
