//! B-spline numerics on rows of plain `f64` channels. Nothing here knows of
//! fuzziness.

mod assembly;
pub mod band;
pub mod basis;
pub mod blending;
pub mod blocks;
pub mod functional;
pub mod knots;
pub mod least_squares;
pub mod net;
pub mod refine;
pub mod smoothing;
pub mod splitting;
pub mod system;
pub mod unknowns;

pub use basis::Basis;
pub use net::Net;
