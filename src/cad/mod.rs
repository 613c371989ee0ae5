//! Shapes that are made from other shapes, and what is measured on solids. Each track goes
//! its own way, as a plain NURBS in space.

mod nurbs;
mod space;
mod tracks;

pub use space::vector;
pub use tracks::Tracks;
