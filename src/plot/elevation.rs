//! How a survey's heights are coloured and named: as depths in blues, as a change from blue to
//! red, or as heights.

use super::options::Options;
use super::scene::ColourBar;
use super::style::Ramp;
use super::ticks;
use crate::base::Interval;
use crate::geo::{Crs, Quantity};
use crate::model::Shape;

pub const STEPS: usize = 14;

#[derive(Clone, Copy)]
pub struct Elevation {
    /// That of the water, if depths are shown.
    level: Option<f64>,
    quantity: Option<Quantity>,
    is_metric: bool,
}

impl Elevation {
    /// Unless its file has said, a survey without a shore is under water if hardly any of it lies
    /// above 0. A script that names the z axis means z itself.
    pub fn of(surface: &Shape, options: &Options) -> Self {
        let quantity = surface.data().and_then(|data| data.quantity);
        let is_submerged = || {
            let may_be = !matches!(quantity, Some(Quantity::Height | Quantity::Change));
            may_be
                && surface.data().is_some_and(|data| {
                    100 * data.crisps().filter(|point| point[2] > 0.0).count() <= data.len()
                })
        };
        let survey = surface
            .provenance
            .survey()
            .filter(|_| options.axis_labels[2].is_none());
        Self {
            level: survey.and_then(|survey| survey.level.or_else(|| is_submerged().then_some(0.0))),
            quantity,
            is_metric: surface.crs.as_ref().and_then(Crs::unit) == Some(1.0),
        }
    }

    /// The number that the colour bar shows for a height.
    pub fn shown(self, height: f64) -> f64 {
        self.level.map_or(height, |level| level - height)
    }

    /// The shown numbers of the contours that a script asks for, ascending. Where depths are
    /// shown, levels that are all above the water are depths.
    pub fn levels(self, options: &Options) -> Vec<f64> {
        let are_depths = self
            .level
            .is_some_and(|water| options.levels.iter().all(|&level| level >= water.max(0.0)));
        let mut levels: Vec<f64> = options
            .levels
            .iter()
            .map(|&level| if are_depths { level } else { self.shown(level) })
            .collect();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        levels
    }

    /// With its brackets, or empty.
    pub fn unit(self, options: &Options) -> &str {
        match &options.axis_labels[2] {
            Some(name) => name.rfind(" (").map_or("", |start| &name[start..]),
            None if self.is_metric => " (m)",
            None => "",
        }
    }

    /// A colour bar for the shown numbers in `range`, unless the script set limits.
    pub fn colour_bar(self, range: Interval, options: &Options) -> ColourBar {
        let limits = options.limits[2]
            .map(|limits| Interval::spanning(limits.map(|height| self.shown(height))));
        let (name, ramp) = match (self.quantity, self.level) {
            (Some(Quantity::Change), _) => ("change", Ramp::Change),
            (Some(Quantity::Thickness), _) => ("thickness", Ramp::Depth),
            (_, Some(_)) => ("depth", Ramp::Depth),
            (Some(Quantity::Height), _) => ("height", Ramp::Height),
            _ => ("z", Ramp::Height),
        };

        // Colours go on beyond the levels that a script sets.
        let range = limits.unwrap_or(range);
        let mut edges = ticks::steps(range.ends(), STEPS);
        let levels = self.levels(options);
        if let Some((&least, &greatest)) = levels.first().zip(levels.last()) {
            let below = Some(edges[0]).filter(|&edge| edge < least && range.low <= least);
            let above = edges
                .pop()
                .filter(|&edge| edge > greatest && range.high >= greatest);
            edges = below.into_iter().chain(levels).chain(above).collect();
        }
        ColourBar {
            label: options.axis_labels[2]
                .clone()
                .unwrap_or_else(|| format!("{name}{}", self.unit(options))),
            ramp,
            edges,
        }
    }
}
