//! Curves and surfaces of every kind of point: where tracks meet splines.

pub mod approximate;
pub mod average;
pub mod axis;

pub mod construct;
pub mod crossings;
pub mod edit;
pub mod enclose;
pub mod envelope;
pub mod features;
mod finder;
pub mod fit;
pub mod form;
pub mod grades;
pub mod height;
pub mod integral;
pub mod interpolate;
pub mod inverse;
pub mod length;
pub mod lineage;
pub mod manner;
pub mod measure;
pub mod monotone;
mod options;
pub mod params;
pub mod precision;
mod provenance;
pub mod quadrature;
pub mod ranges;
pub mod recipe;
pub mod robust;
pub mod search;
pub mod shape;
pub mod sugeno;
pub mod survey;
mod sweep;
mod swing;
pub mod tracked;

pub use axis::{Axis, Direction};
pub use form::{Form, Rule, Window};
pub use options::AxisOptions;
pub use provenance::Provenance;
pub use shape::Shape;
pub use tracked::Spline;
