//! The model of a survey, which docs/mathematics.md states: a Gaussian field, an
//! offset for each group, an error that wanders along the line, and noise.
//!
//! Places are scaled to a unit box here, and heights to a unit spread.

mod covariance;
mod crossings;
mod errors;
mod estimate;
mod fitted;
mod kriging;
mod levels;
mod lines;
mod offsets;
pub mod patches;
pub mod rival;
mod site;
mod trials;

pub use fitted::{Design, Field};
pub use site::Site;
