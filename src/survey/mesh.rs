//! A grid of a surface's points, over its ground.

use crate::base::number::linspace;
use crate::base::{Interval, Result, fail};
use crate::fuzzy::Array;
use crate::geo::Region;
use crate::model::Shape;
use crate::model::form::Density;
use std::ops::RangeInclusive;

/// With a number of `faces` along each axis that follows the surface's detail.
/// Of a height field, only the part over `region`.
pub fn mesh(
    surface: &Shape,
    region: Option<&Region>,
    faces: RangeInclusive<usize>,
) -> Result<Array> {
    let dim = surface.layout().dim();
    if dim != 3 {
        fail!("this needs a surface in 3D, but its points are {dim}D");
    }
    surface.sample(&mesh_params(surface, region, faces)?)
}

pub fn mesh_params(
    surface: &Shape,
    region: Option<&Region>,
    faces: RangeInclusive<usize>,
) -> Result<Vec<Vec<f64>>> {
    let (least, most) = faces.into_inner();
    let Some(region) = region.filter(|_| surface.graph) else {
        let density = Density {
            per_span: 3,
            least,
            most,
        };
        return Ok((0..2)
            .map(|axis| surface.dense_params(axis, density))
            .collect());
    };

    let first = surface
        .at(&[surface.domain(0).low, surface.domain(1).low])?
        .crisp();
    let last = surface
        .at(&[surface.domain(0).high, surface.domain(1).high])?
        .crisp();
    let bounds = region.bounds();
    let along = |axis: usize| {
        let domain = surface.domain(axis);
        let run = Interval::new(first[axis], last[axis]);
        let parameter = |coordinate: f64| domain.clamp(domain.at_share(run.share_of(coordinate)));
        let window = Interval::spanning(bounds[axis].ends().map(parameter));

        let breaks = surface
            .breaks(axis)
            .into_iter()
            .filter(|&t| window.contains(t))
            .count();
        linspace(window.low, window.high, (2 * breaks).clamp(least, most) + 1)
    };
    Ok(vec![along(0), along(1)])
}

/// A height's distance above `level`, which is none if it is only rounding beside
/// heights as large as `size`.
pub fn above_level(height: f64, level: f64, size: f64) -> f64 {
    if (height - level).abs() <= 1e-13 * size {
        0.0
    } else {
        height - level
    }
}
