//! Shapes that are made from other shapes, and what is measured on solids. Each track goes
//! its own way, as a plain NURBS in space.

pub mod cap;
pub mod closure;
mod contact;
mod descent;
mod follow;
mod frames;
pub mod intersect;
pub mod join;
pub mod loft;
pub mod mass;
mod nurbs;
pub mod offset;
mod outline;
pub mod revolve;
pub mod shell;
pub mod simplify;
mod space;
mod spine;
pub mod sweep;
mod tracks;
mod trimming;

pub use space::vector;
pub use tracks::Tracks;
