//! What a script asks of one direction of a shape.

use super::axis::there_are;
use super::params::Params;
use super::{Axis, Direction};
use crate::base::words::counted;
use crate::base::{Result, fail, fault, limits};
use crate::fuzzy::Array;

const DEFAULT_DEGREE: usize = 3;

/// What a script said about one direction.
#[derive(Clone, Debug, Default)]
pub struct AxisOptions {
    pub degree: Option<usize>,
    pub knots: Option<Array>,
    pub closed: bool,
    pub params: Params,
    pub count: Option<usize>,
}

impl AxisOptions {
    /// The fewest points that a shape of any degree needs.
    pub fn fewest_points(&self) -> usize {
        if self.closed { 3 } else { 2 }
    }

    pub fn check_count(&self, count: usize, direction: Direction) -> Result<()> {
        let least = self.fewest_points();
        if count >= least {
            return Ok(());
        }

        let noun = direction.noun();
        let closed = if self.closed { "closed " } else { "" };
        let shape = match direction {
            Direction::T => "curve",
            Direction::U | Direction::V => "surface",
        };
        fail!(
            "a {closed}{shape} needs at least {least} distinct {noun}s, but there {}",
            there_are(count)
        )
    }

    /// The degree for `count` control points: as given, or 3, or as high as
    /// they allow.
    pub fn degree_for(&self, count: usize, direction: Direction) -> Result<usize> {
        self.check_count(count, direction)?;

        let degree = self.degree.unwrap_or(DEFAULT_DEGREE.min(count - 1));
        limits::check_degree(degree).map_err(|fault| fault.blame("degree"))?;
        if degree == 0 {
            return Err(fault!("the degree must be at least 1, but is 0").blame("degree"));
        }
        if degree >= count {
            let fault = fault!(
                "degree {degree} needs at least {}, but there {}",
                counted(degree + 1, direction.noun()), there_are(count);
                "use degree={} or lower", count - 1
            );
            return Err(fault.blame("degree"));
        }
        Ok(degree)
    }

    /// The script's knots, if it gave any, checked for `count` control points.
    pub fn given_axis(
        &self,
        degree: usize,
        count: usize,
        direction: Direction,
    ) -> Result<Option<Axis>> {
        let Some(knots) = &self.knots else {
            return Ok(None);
        };

        let axis = if self.closed {
            Axis::closed(degree, knots, count)
        } else {
            Axis::open(degree, knots, count, direction)
        };
        axis.map(Some)
            .map_err(|fault| fault.blame(direction.knots_name()))
    }
}
