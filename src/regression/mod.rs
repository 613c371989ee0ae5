//! One statistical model for a noisy curve, on rows of plain `f64`.
//!
//! The control points of a spline are a straight line plus a Matérn process, and the readings
//! are that spline plus noise. docs/mathematics.md gives the formulas.

mod estimate;
mod evidence;
mod lattice;
mod limits;
mod noise;
mod pattern;
mod placement;
mod posterior;
mod prior;
mod readings;
mod series;
mod student;
mod triangle;
mod warp;

pub use estimate::{Wishes, estimate, estimate_correlation};
pub use limits::{Limits, Trend};
pub use noise::Profile;
pub use posterior::Posterior;
pub use prior::{Prior, Process};
pub use series::{MOST_ORDER, Series};

use crate::spline::Basis;

/// What a fit believes of a curve before it sees the heights of the readings.
#[derive(Clone, Debug)]
pub struct Model {
    pub basis: Basis,
    /// Each with its weight; those add up to 1.
    pub priors: Vec<(f64, Prior)>,
    /// The correlation of the noise at neighbouring readings.
    pub correlation: f64,
    /// The deviation that was stated for a reading of precision 1.
    pub stated_noise: Option<f64>,
    /// How the noise varies beyond what the precisions say.
    pub profile: Option<Profile>,
    pub limits: Limits,
}

impl Model {
    /// Least squares on given knots, under one prior.
    pub fn plain(basis: Basis, prior: Prior) -> Self {
        Self {
            basis,
            priors: vec![(1.0, prior)],
            correlation: 0.0,
            stated_noise: None,
            profile: None,
            limits: Limits::NONE,
        }
    }
}
