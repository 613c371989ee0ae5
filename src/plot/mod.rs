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
mod options;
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
mod subject;
mod surfaces;
pub mod svg;
pub mod terminal;
mod thinning;
mod ticks;
mod typeset;
mod window;

pub use compose::{LARGEST, figure};
pub use idle::idle_options;
pub use options::{Options, PointLabels, View};
pub use scene::{Figure, Place};
pub use style::{Colour, LINE_STYLES, Pen};
pub use subject::Subject;
pub use typeset::DPI;
