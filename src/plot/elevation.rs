//! How a survey's heights are coloured: a lake's as depths in blues, and any other's
//! as heights.

use super::Options;
use super::scene::ColourBar;
use super::style::Ramp;
use super::ticks;
use crate::base::Interval;
use crate::geo::Crs;
use crate::model::Shape;

pub const STEPS: usize = 14;

#[derive(Clone, Copy)]
pub struct Elevation {
    /// That of the water, if depths are shown.
    level: Option<f64>,
    is_metric: bool,
}

impl Elevation {
    /// A survey without a shore is under water if hardly any of it lies above 0. A
    /// script that names the z axis means z itself.
    pub fn of(surface: &Shape, options: &Options) -> Self {
        let is_submerged = || {
            surface.data().is_some_and(|data| {
                100 * data.crisps().filter(|point| point[2] > 0.0).count() <= data.len()
            })
        };
        let survey = surface
            .provenance
            .survey()
            .filter(|_| options.axis_labels[2].is_none());
        Self {
            level: survey.and_then(|survey| survey.level.or_else(|| is_submerged().then_some(0.0))),
            is_metric: surface.crs.and_then(Crs::unit) == Some(1.0),
        }
    }

    /// The number that the colour bar shows for a height.
    pub fn shown(self, height: f64) -> f64 {
        self.level.map_or(height, |level| level - height)
    }

    /// With its brackets, or empty.
    pub fn unit(self, options: &Options) -> &str {
        match &options.axis_labels[2] {
            Some(name) => name.rfind(" (").map_or("", |start| &name[start..]),
            None if self.is_metric => " (m)",
            None => "",
        }
    }

    /// For the shown numbers in `range`, unless the script set limits.
    pub fn colour_bar(self, range: Interval, options: &Options) -> ColourBar {
        let limits = options.limits[2]
            .map(|limits| Interval::spanning(limits.map(|height| self.shown(height))));
        let (name, ramp) = if self.level.is_some() {
            ("depth", Ramp::Depth)
        } else {
            ("z", Ramp::Height)
        };
        ColourBar {
            label: options.axis_labels[2]
                .clone()
                .unwrap_or_else(|| format!("{name}{}", self.unit(options))),
            ramp,
            edges: ticks::steps(limits.unwrap_or(range).ends(), STEPS),
        }
    }
}
