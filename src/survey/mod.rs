//! From measured points to height fields with honest bands, and what surveyors ask of those.

mod band;
mod bed;
pub mod bin;
mod bursts;
mod calibration;
mod cells;
pub mod contour;
mod fences;
mod field;
mod frame;
pub mod ground;
mod interval;
pub mod mesh;
mod nodes;
pub mod options;
mod prisms;
pub mod projection;
mod screening;
pub mod series;
mod setting;
mod shore;
mod strays;
pub mod terrain;
pub mod trim;
pub mod validate;
pub mod volume;
