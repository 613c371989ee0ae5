//! What a survey knows beside its spline, in JSON and back.

use super::restore_items::require;
use super::v3;
use crate::base::Result;
use crate::geo::Region;
use crate::model::survey::{Patch, Survey, VolumeError};

pub fn store(survey: &Survey) -> v3::Survey {
    let patch = |patch: &Patch| {
        [
            patch.centre[0],
            patch.centre[1],
            patch.deviation,
            patch.correlated_area,
        ]
    };
    v3::Survey {
        ground: survey.ground.as_ref().map(Region::rings),
        level: survey.level,
        rejected: survey.rejected.clone(),
        offsets: survey.offsets.clone(),
        noise: survey.noise,
        exact: survey.is_exact,
        error: survey.error.as_ref().map(|error| v3::VolumeError {
            patches: error.patches.iter().map(patch).collect(),
            shared: error.shared,
            own_spread: error.own_spread,
        }),
    }
}

/// `points` is the count of its data.
pub fn restore(stored: v3::Survey, points: usize) -> Result<Survey> {
    require(
        stored.rejected.iter().all(|&index| index < points),
        "the rejected points",
    )?;
    let ground = stored
        .ground
        .map(|rings| Region::from_outlines(rings, None))
        .transpose()?;
    require(
        ground.as_ref().is_none_or(|ground| ground.area() > 0.0),
        "the rings of the ground",
    )?;

    let patch = |[x, y, deviation, area]: [f64; 4]| Patch {
        centre: [x, y],
        deviation,
        correlated_area: area.abs(),
    };
    Ok(Survey {
        ground,
        level: stored.level,
        rejected: stored.rejected,
        offsets: stored.offsets,
        noise: stored.noise,
        is_exact: stored.exact,
        error: stored.error.map(|error| VolumeError {
            patches: error.patches.into_iter().map(patch).collect(),
            shared: error.shared,
            own_spread: error.own_spread.abs(),
        }),
    })
}
