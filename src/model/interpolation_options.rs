//! How an interpolant is to run between its points and at its ends.

use super::AxisOptions;
use crate::base::{Result, fault};
use crate::fuzzy::{Array, Item};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Placement {
    Averaged,
    AtData,
}

#[derive(Clone, Default)]
pub struct InterpolationOptions {
    pub tangents: [Option<Item>; 2],
    /// One for each point, which makes Hermite's cubic.
    pub all_tangents: Option<Array>,
    /// Where to put the knots. Unless given, at the data for a graph, and averaged otherwise.
    pub placement: Option<Placement>,
    /// An end without a tangent has no second derivative.
    pub natural: bool,
    pub monotone: bool,
}

impl InterpolationOptions {
    /// Whether the start and the end each have a condition on a derivative.
    pub fn conditioned_ends(&self) -> [bool; 2] {
        self.tangents
            .clone()
            .map(|tangent| tangent.is_some() || self.natural)
    }

    pub fn end_conditions(&self) -> usize {
        self.conditioned_ends().into_iter().map(usize::from).sum()
    }

    pub fn has_tangents(&self) -> bool {
        self.all_tangents.is_some() || self.tangents.iter().any(Option::is_some)
    }

    /// Natural, monotone and Hermite's curves are polynomial cubics.
    pub fn check(&self, options: &[AxisOptions], has_weights: bool) -> Result<()> {
        let is_hermite = self.all_tangents.is_some();
        let (name, written) = match (self.monotone, self.natural) {
            (true, _) => ("monotone", "monotone=true"),
            _ if is_hermite => ("tangents", "`tangents`"),
            (_, true) => ("ends", "ends=\"natural\""),
            _ => return Ok(()),
        };

        let curve = &options[0];
        let has_knots = curve.knots.is_some() || self.placement.is_some();
        let clashes = [
            (options.len() > 1, "a grid of points"),
            (curve.closed && name != "tangents", "`closed`"),
            (
                curve.degree.is_some_and(|degree| degree != 3),
                "a degree other than 3",
            ),
            (has_weights, "`weights`"),
            ((self.monotone || is_hermite) && has_knots, "`knots`"),
            (
                self.monotone && (self.natural || self.has_tangents()),
                "tangents or natural ends",
            ),
            (
                is_hermite && self.end_conditions() > 0,
                "other conditions at the ends",
            ),
        ];
        match clashes.into_iter().find(|(applies, _)| *applies) {
            Some((_, other)) => Err(fault!("{written} does not go with {other}").blame(name)),
            None => Ok(()),
        }
    }
}
