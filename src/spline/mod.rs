//! B-spline numerics on rows of plain `f64` channels. Nothing here knows of fuzziness.

pub mod band;
pub mod basis;
pub mod knots;
pub mod least_squares;
pub mod net;
pub mod refine;
pub mod smoothing;
pub mod system;

pub use basis::Basis;
pub use net::Net;
