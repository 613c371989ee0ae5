//! Shapes whose control points are given: Bézier, B-spline and NURBS.

use super::axis::wrapped;
use super::tracked::check_weights;
use super::{Axis, AxisOptions, Direction, Provenance, Shape, Spline};
use crate::base::number::linspace;
use crate::base::words::counted;
use crate::base::{Result, fault, limits};
use crate::fuzzy::Array;
use crate::spline::{Basis, knots};

pub fn bezier(points: &Array, weights: Option<Array>) -> Result<Shape> {
    let mut options = Vec::new();
    for count in points.counts() {
        limits::check_degree(count.saturating_sub(1))
            .map_err(|fault| fault.within(&format!("with {count} points")))?;
        options.push(AxisOptions {
            degree: count.checked_sub(1),
            ..AxisOptions::default()
        });
    }
    bspline(points, &options, weights)
}

pub fn bspline(points: &Array, options: &[AxisOptions], weights: Option<Array>) -> Result<Shape> {
    let counts = points.counts();
    let mut axes = Vec::new();
    for &direction in Direction::all(counts.len()) {
        let index = direction.axis();
        let axis = axis_for(&options[index], counts[index], direction);
        axes.push(axis.map_err(|fault| direction.locate(fault))?);
    }

    let weights = matching_weights(weights, &counts)?.map(|weights| wrapped(&weights, &axes));
    let control = wrapped(points, &axes);
    let spline = Spline::new(axes, control, weights)?;
    Ok(Shape::new(spline, Provenance::ControlPoints).with_crs(points.crs.clone()))
}

/// The script's knots for `count` control points, or else uniform ones.
fn axis_for(options: &AxisOptions, count: usize, direction: Direction) -> Result<Axis> {
    let degree = options.degree_for(count, direction)?;
    if let Some(axis) = options.given_axis(degree, count, direction)? {
        return Ok(axis);
    }

    let knots = if options.closed {
        knots::periodic(&linspace(0.0, 1.0, count + 1), degree)
    } else {
        knots::uniform(count, degree)
    };
    Basis::new(degree, knots).map(Axis::crisp)
}

/// Checks that there is a positive weight for each of `counts` points. A
/// surface's may come as one list.
pub fn matching_weights(weights: Option<Array>, counts: &[usize]) -> Result<Option<Array>> {
    let Some(weights) = weights else {
        return Ok(None);
    };

    let size = |counts: &[usize], noun: &str| match counts {
        [rows, columns] => format!("{} of {}", counted(*rows, "row"), counted(*columns, noun)),
        _ => counted(counts[0], noun),
    };
    let total: usize = counts.iter().product();
    if weights.counts() != counts && weights.counts() != [total] {
        let fault = fault!(
            "each point needs one weight, but there are {} and {}",
            size(counts, "point"),
            size(&weights.counts(), "weight")
        );
        return Err(fault.blame("weights"));
    }
    check_weights(&weights).map_err(|fault| fault.blame("weights"))?;

    Ok(Some(Array {
        columns: counts.get(1).copied(),
        ..weights
    }))
}
