//! Approximations of a crisp shape, for formats that cannot hold it, each with
//! its measured error.

use super::edit::Edit;
use super::form::Density;
use super::interpolate::interpolate;
use super::interpolation_options::InterpolationOptions;
use super::params::Params;
use super::{AxisOptions, Shape, Spline};
use crate::base::number::{distance, in_space, norm};
use crate::base::{Interval, Result, work};
use crate::fuzzy::Array;
use nalgebra::Vector3;

/// The errors aimed at, as shares of the shape's diagonal.
const SPLINE_TOLERANCE: f64 = 1e-6;
const MESH_TOLERANCE: f64 = 2e-4;
/// The most points along an axis of a curve, and of a surface.
const MOST_POINTS: [usize; 2] = [20_000, 300];
const MOST_POINTS_ASKED: [usize; 2] = [2_000_000, 2100];

/// The error is measured midway between corners, and may be this much larger elsewhere.
const BETWEEN_PROBES: f64 = 1.15;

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
    let interpolant = interpolate(
        &points,
        &options,
        None,
        InterpolationOptions::default(),
        &mut Vec::new(),
    )?;

    let probes = with_middles(params);
    let exact = shape.sample(&probes)?;
    let near = interpolant.sample(&probes)?;
    let errors = exact.rows().zip(near.rows()).map(|(a, b)| distance(a, b));
    Ok(Interpolant {
        shape: interpolant,
        error: Interval::spanning(errors).high,
    })
}

/// `params` at which a shape is first tried, and the error to aim at.
fn outset(shape: &Shape, tolerance: Option<f64>, share: f64) -> Result<(Vec<Vec<f64>>, f64)> {
    let density = Density {
        per_span: 1,
        least: 8,
        most: 3 * most_points(shape, tolerance),
    };
    let params: Vec<Vec<f64>> = (0..shape.axes())
        .map(|axis| shape.dense_params(axis, density))
        .collect();

    let size = diagonal(&shape.sample(&params)?);
    Ok((params, tolerance.unwrap_or(share * size)))
}

fn most_points(shape: &Shape, tolerance: Option<f64>) -> usize {
    let most = if tolerance.is_some() {
        MOST_POINTS_ASKED
    } else {
        MOST_POINTS
    };
    most[shape.axes() - 1]
}

/// Halves the spacing until the error is within the tolerance, or the spline is as
/// large as may be.
fn cubic(shape: &Shape, tolerance: Option<f64>) -> Result<Interpolant> {
    let (mut params, goal) = outset(shape, tolerance, SPLINE_TOLERANCE)?;

    loop {
        let interpolant = through(shape, &params, 3)?;
        let is_full = params
            .iter()
            .any(|along| 2 * along.len() > most_points(shape, None));
        if interpolant.error <= goal || is_full {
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
pub fn spline(
    shape: &Shape,
    highest: usize,
    tolerance: Option<f64>,
) -> Result<(Spline, Option<f64>)> {
    let fits = |spline: &Spline| spline.axes().iter().all(|axis| axis.degree() <= highest);
    if shape.spline().is_some_and(fits) {
        return Ok((clamped(shape)?, None));
    }

    let cubic = cubic(shape, tolerance)?;
    Ok((cubic.shape.need_spline()?.clone(), Some(cubic.error)))
}

/// The corners of a polyline or a mesh.
pub struct Facets {
    pub corners: Array,
    /// Its greatest distance from the shape.
    pub error: f64,
    /// How far the edges along each axis are from it.
    sags: [f64; 2],
}

/// With `counts` corners along each axis, or else as many as the tolerance takes.
pub fn facets(shape: &Shape, counts: Option<&[usize]>, tolerance: Option<f64>) -> Result<Facets> {
    if let Some(counts) = counts {
        return facets_at(shape, &shape.even_params(&counts[..shape.axes()])?);
    }

    let (mut params, goal) = outset(shape, tolerance, MESH_TOLERANCE)?;
    loop {
        let facets = facets_at(shape, &params)?;

        // What neither axis explains is twist, which the coarser one removes most cheaply.
        let coarser = usize::from(params[params.len() - 1].len() < params[0].len());
        let [along_u, along_v] = facets.sags;
        let axis = match along_u.max(along_v) < facets.error / 3.0 {
            true => coarser,
            false => usize::from(along_v > along_u),
        };

        if facets.error <= goal || 2 * params[axis].len() > most_points(shape, tolerance) {
            return Ok(facets);
        }
        params[axis] = with_middles(&params).swap_remove(axis);
    }
}

fn facets_at(shape: &Shape, params: &[Vec<f64>]) -> Result<Facets> {
    work::proceed()?;
    let corners = shape.sample(params)?;
    let fine = shape.sample(&with_middles(params))?;
    let columns = fine.columns.unwrap_or(1);
    let point = |i: usize, j: usize| Vector3::from(in_space(fine.row(i * columns + j)));

    let mut sags = [0.0_f64; 2];
    let mut error: f64 = 0.0;
    for (i, j) in (0..fine.len()).map(|k| (k / columns, k % columns)) {
        let off_line = |from, to| from_segment(point(i, j), from, to);
        match (i % 2, j % 2) {
            (1, 0) => sags[0] = sags[0].max(off_line(point(i - 1, j), point(i + 1, j))),
            (0, 1) => sags[1] = sags[1].max(off_line(point(i, j - 1), point(i, j + 1))),
            (1, 1) => {
                let cell = [
                    (i - 1, j - 1),
                    (i + 1, j - 1),
                    (i + 1, j + 1),
                    (i - 1, j + 1),
                ];
                error = error.max(from_cell(point(i, j), cell.map(|(i, j)| point(i, j))));
            }
            _ => {}
        }
    }

    Ok(Facets {
        corners,
        error: BETWEEN_PROBES * error.max(sags[0]).max(sags[1]),
        sags,
    })
}

pub fn from_segment(point: Vector3<f64>, from: Vector3<f64>, to: Vector3<f64>) -> f64 {
    let along = to - from;
    let share = (point - from).dot(&along) / along.norm_squared().max(f64::MIN_POSITIVE);
    norm((point - from - along * share.clamp(0.0, 1.0)).as_slice())
}

/// From the diagonal that parts a cell's two triangles, along their normal.
fn from_cell(point: Vector3<f64>, [a, b, c, d]: [Vector3<f64>; 4]) -> f64 {
    let normal = (c - a).cross(&(d - b)).try_normalize(0.0);
    normal.map_or(0.0, |normal| (point - a).dot(&normal).abs())
}
