//! Approximations of a crisp shape, for formats that cannot hold it, each with
//! its measured error.

use super::edit::Edit;
use super::form::Density;
use super::interpolate::interpolate;
use super::manner::Manner;
use super::params::Params;
use super::{AxisOptions, Shape, Spline};
use crate::base::number::{distance, norm};
use crate::base::{Interval, Result};
use crate::fuzzy::Array;

/// The errors aimed at, as shares of the shape's diagonal.
const SPLINE_TOLERANCE: f64 = 1e-6;
const MESH_TOLERANCE: f64 = 2e-4;
/// The most points along an axis of a curve, and of a surface.
const MOST_POINTS: [usize; 2] = [20_000, 300];

/// A spline through some of a shape's points.
struct Interpolant {
    shape: Shape,
    /// Its largest distance from the shape, midway between those points.
    error: f64,
}

pub fn diagonal(points: &Array) -> f64 {
    (0..points.layout.dim())
        .map(|axis| points.extent(axis))
        .fold(0.0, |sum, range| range.width().hypot(sum))
}

/// The parameters, and those midway between them.
fn with_middles(params: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let halved = |along: &Vec<f64>| {
        along
            .windows(2)
            .flat_map(|pair| [pair[0], pair[0].midpoint(pair[1])])
            .chain(along.last().copied())
            .collect()
    };
    params.iter().map(halved).collect()
}

/// The spline of `degree` through the shape's points at `params`.
fn through(shape: &Shape, params: &[Vec<f64>], degree: usize) -> Result<Interpolant> {
    let options = |along: &Vec<f64>| AxisOptions {
        degree: Some(degree),
        params: Params::Given(along.clone().into()),
        ..AxisOptions::default()
    };
    let options: Vec<AxisOptions> = params.iter().map(options).collect();
    let points = shape.sample(params)?;
    let interpolant = interpolate(&points, &options, None, Manner::default(), &mut Vec::new())?;

    let probes = with_middles(params);
    let exact = shape.sample(&probes)?;
    let near = interpolant.sample(&probes)?;
    let errors = exact.rows().zip(near.rows()).map(|(a, b)| distance(a, b));
    Ok(Interpolant {
        shape: interpolant,
        error: Interval::spanning(errors).high,
    })
}

/// Halves the spacing until the error is within the tolerance, or the
/// interpolant is as large as may be.
fn refined(shape: &Shape, degree: usize, tolerance: f64) -> Result<Interpolant> {
    let most = MOST_POINTS[shape.axes() - 1];
    let density = Density {
        per_span: 1,
        least: 8,
        most: 3 * most,
    };
    let mut params: Vec<Vec<f64>> = (0..shape.axes())
        .map(|axis| shape.dense_params(axis, density))
        .collect();
    let size = diagonal(&shape.sample(&params)?);

    loop {
        let interpolant = through(shape, &params, degree)?;
        let is_full = params.iter().any(|along| 2 * along.len() > most);
        if interpolant.error <= tolerance * size || is_full {
            return Ok(interpolant);
        }
        params = with_middles(&params);
    }
}

/// The shape's own spline, with knots that end where its domain does.
fn clamped(shape: &Shape) -> Result<Spline> {
    let mut shape = shape.clone();
    for axis in 0..shape.axes() {
        let domain = shape.domain(axis);
        let knots = shape.need_spline()?.axes()[axis].crisp_basis().knots();
        if Interval::new(knots[0], knots[knots.len() - 1]) != domain {
            shape = shape.edited(Edit::Restrict(axis, domain))?;
        }
    }
    shape.need_spline().cloned()
}

/// The shape's own spline with clamped knots if its degree is at most
/// `highest`; otherwise a cubic one, with its error.
pub fn spline(shape: &Shape, highest: usize) -> Result<(Spline, Option<f64>)> {
    let fits = |spline: &Spline| spline.axes().iter().all(|axis| axis.degree() <= highest);
    if shape.spline().is_some_and(fits) {
        return Ok((clamped(shape)?, None));
    }

    let cubic = refined(shape, 3, SPLINE_TOLERANCE)?;
    Ok((cubic.shape.need_spline()?.clone(), Some(cubic.error)))
}

/// The corners of a polyline or mesh, `counts` of them or else as many as the
/// shape needs, with its error.
pub fn facets(shape: &Shape, counts: Option<&[usize]>) -> Result<(Array, f64)> {
    let linear = match counts {
        Some(counts) => through(shape, &shape.even_params(&counts[..shape.axes()])?, 1)?,
        None => refined(shape, 1, MESH_TOLERANCE)?,
    };
    let corners = linear.shape.need_spline()?.control().clone();

    // Two triangles leave their bilinear patch by a quarter of its twist.
    let error = linear.error + largest_twist(&corners) / 4.0;
    Ok((corners, error))
}

/// Over the cells of a grid; a list has none.
fn largest_twist(corners: &Array) -> f64 {
    let Some(columns) = corners.columns else {
        return 0.0;
    };

    let twist = |first: usize| {
        let [a, b, c, d] = [0, 1, columns, columns + 1].map(|step| corners.row(first + step));
        let vector: Vec<f64> = (0..corners.layout.dim())
            .map(|axis| a[axis] - b[axis] - c[axis] + d[axis])
            .collect();
        norm(&vector)
    };
    (0..corners.len() - columns)
        .filter(|first| first % columns + 1 < columns)
        .map(twist)
        .fold(0.0, f64::max)
}
