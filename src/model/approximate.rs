//! Stand-ins for a crisp shape, for formats that cannot hold it, each with its measured error.

use super::edit::Edit;
use super::params::Params;
use super::{AxisOptions, Shape, Spline, interpolate};
use crate::base::Result;
use crate::base::number::{distance, extent};
use crate::fuzzy::Array;
use crate::model::form::Density;

/// The errors aimed at, as shares of the shape's diagonal.
const SPLINE_TOLERANCE: f64 = 1e-6;
const MESH_TOLERANCE: f64 = 2e-4;
/// The most points along an axis of a curve, and of a surface.
const MOST_STATIONS: [usize; 2] = [20_000, 300];

pub fn diagonal(points: &Array) -> f64 {
    (0..points.layout.dim())
        .map(|axis| points.extent(axis))
        .fold(0.0, |sum, range| range.width().hypot(sum))
}

/// The stations, and those midway between them.
fn with_middles(stations: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let halved = |along: &Vec<f64>| {
        along
            .windows(2)
            .flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])])
            .chain(along.last().copied())
            .collect()
    };
    stations.iter().map(halved).collect()
}

/// The spline of `degree` through the shape's points at `stations`, and its largest miss between them.
fn through(shape: &Shape, stations: &[Vec<f64>], degree: usize) -> Result<(Shape, f64)> {
    let options = |along: &Vec<f64>| AxisOptions {
        degree: Some(degree),
        params: Params::Given(along.clone().into()),
        ..AxisOptions::default()
    };
    let options: Vec<AxisOptions> = stations.iter().map(options).collect();
    let stand_in = interpolate::interpolate(
        &shape.sample(stations)?,
        &options,
        None,
        [None; 2],
        &mut Vec::new(),
    )?;
    let probes = with_middles(stations);
    let (exact, near) = (shape.sample(&probes)?, stand_in.sample(&probes)?);
    Ok((
        stand_in,
        extent(exact.rows().zip(near.rows()).map(|(a, b)| distance(a, b)))[1],
    ))
}

/// Halves the spacing until the miss is within the tolerance, or the stand-in is as large as may be.
fn refined(shape: &Shape, degree: usize, tolerance: f64) -> Result<(Shape, f64)> {
    let most = MOST_STATIONS[shape.axes() - 1];
    let mut stations: Vec<Vec<f64>> = (0..shape.axes())
        .map(|axis| {
            shape.dense_params(
                axis,
                Density {
                    per_span: 1,
                    least: 8,
                    most: 3 * most,
                },
            )
        })
        .collect();
    let size = diagonal(&shape.sample(&stations)?);
    loop {
        let (stand_in, miss) = through(shape, &stations, degree)?;
        if miss <= tolerance * size || stations.iter().any(|along| 2 * along.len() > most) {
            return Ok((stand_in, miss));
        }
        stations = with_middles(&stations);
    }
}

/// The shape's own spline with clamped knots if its degree is at most `highest`; otherwise a cubic
/// one, with its error.
pub fn spline(shape: &Shape, highest: usize) -> Result<(Spline, Option<f64>)> {
    if shape
        .spline()
        .is_some_and(|spline| spline.axes().iter().all(|axis| axis.degree() <= highest))
    {
        let clamp = |shape: Shape, axis: usize| {
            let knots = shape.need_spline()?.axes()[axis].crisp_basis().knots();
            if [knots[0], knots[knots.len() - 1]] == shape.domain(axis).ends() {
                Ok(shape)
            } else {
                shape.edited(Edit::Restrict(axis, shape.domain(axis)))
            }
        };
        return Ok((
            (0..shape.axes())
                .try_fold(shape.clone(), clamp)?
                .need_spline()?
                .clone(),
            None,
        ));
    }
    let (stand_in, miss) = refined(shape, 3, SPLINE_TOLERANCE)?;
    Ok((stand_in.need_spline()?.clone(), Some(miss)))
}

/// The corners of a polyline or mesh, `counts` of them or else as many as the shape needs, with its error.
pub fn facets(shape: &Shape, counts: Option<&[usize]>) -> Result<(Array, f64)> {
    let (stand_in, miss) = match counts {
        Some(counts) => through(shape, &shape.even_params(&counts[..shape.axes()])?, 1)?,
        None => refined(shape, 1, MESH_TOLERANCE)?,
    };
    let corners = stand_in.need_spline()?.control().clone();
    // Two triangles leave their bilinear patch by a quarter of its twist.
    let twist = |k: usize, n: usize| {
        crate::base::number::norm(
            &(0..corners.layout.dim())
                .map(|c| {
                    corners.row(k)[c] - corners.row(k + 1)[c] - corners.row(k + n)[c]
                        + corners.row(k + n + 1)[c]
                })
                .collect::<Vec<f64>>(),
        )
    };
    let twisted = corners.columns.map_or(0.0, |n| {
        (0..corners.len() - n)
            .filter(|k| k % n + 1 < n)
            .map(|k| twist(k, n))
            .fold(0.0, f64::max)
            / 4.0
    });
    Ok((corners, miss + twisted))
}
