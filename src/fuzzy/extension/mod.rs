//! The extension principle for a function that can only be evaluated: its range over
//! the box of a cut, or its quantiles over draws from the memberships.

mod climb;
mod density;
mod effects;
mod sampling;
mod search;
mod trials;

pub use density::Density;
pub use sampling::quantiles;
pub use search::{Effort, extremes, glance};
pub use trials::Extreme;

use crate::base::Result;

/// The most numbers with a spread that one question may depend on.
pub const MOST_UNCERTAIN: usize = 10_000;

/// From crisp numbers to crisp answers, always equally many. An answer that does not
/// exist at that place is NaN.
pub type Function<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>> + Sync + 'a;
