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
    /// The degree for `count` control points: as given, or 3, or as high as they allow.
    pub fn degree_for(&self, count: usize, direction: Direction) -> Result<usize> {
        let (noun, least) = (direction.noun(), if self.closed { 3 } else { 2 });
        if count < least {
            let shape = if direction == Direction::T {
                "curve"
            } else {
                "surface"
            };
            let closed = if self.closed { "closed " } else { "" };
            fail!(
                "a {closed}{shape} needs at least {least} distinct {noun}s, but there {}",
                there_are(count)
            );
        }
        let degree = self.degree.unwrap_or(DEFAULT_DEGREE.min(count - 1));
        limits::check_degree(degree).map_err(|fault| fault.blame("degree"))?;
        if degree == 0 {
            return Err(fault!("the degree must be at least 1, but is 0").blame("degree"));
        }
        if degree >= count {
            return Err(fault!("degree {degree} needs at least {}, but there {}", counted(degree + 1, noun), there_are(count);
                "use degree={} or lower", count - 1)
            .blame("degree"));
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
