//! Whether crisp geometry is closed, and if not, where it is open.

use super::space::{self, Extent, Vector, rough, shown};
use crate::base::number::distance;
use crate::base::{Fault, Num, Result, fault};
use crate::model::form::Density;
use crate::model::{Direction, Form};

const PROBES: Density = Density {
    per_span: 3,
    least: 64,
    most: 100_000,
};

/// What is open about it, in words.
pub fn gap(form: &Form) -> Result<Option<Fault>> {
    let slack = Extent::of(form)?.slack();
    if form.axes() == 1 {
        return gap_of_curve(form, slack);
    }

    for direction in [Direction::U, Direction::V] {
        if let Some(gap) = gap_along(form, direction, slack)? {
            return Ok(Some(gap));
        }
    }
    Ok(None)
}

fn gap_of_curve(curve: &Form, slack: f64) -> Result<Option<Fault>> {
    let dim = curve.layout().dim();
    let ends = space::points_at(curve, &[curve.domain(0).ends()])?;
    let width = distance(ends[0].as_slice(), ends[1].as_slice());

    Ok((width > slack).then(|| {
        fault!(
            "the curve is open: there is a gap of {} between its start at {} and its end at {}",
            Num(rough(width)),
            shown(ends[0], dim),
            shown(ends[1], dim);
            "`cap` closes it with a straight line, and closed=true makes a smooth loop"
        )
    }))
}

fn farthest(a: &[Vector], b: &[Vector]) -> f64 {
    a.iter()
        .zip(b)
        .map(|(a, b)| distance(a.as_slice(), b.as_slice()))
        .fold(0.0, f64::max)
}

/// Whether a closed polyline comes back along each of its straight stretches, as round a tree.
fn retraces_itself(points: &[Vector], slack: f64) -> bool {
    let mut corners: Vec<Vector> = Vec::new();
    for &point in points {
        // A corner on one line with its neighbours changes nothing that the polyline bounds.
        while let [.., a, b] = corners[..] {
            let longest = (b - a)
                .norm()
                .max((point - a).norm())
                .max((point - b).norm());
            if (b - a).cross(&(point - a)).norm() > slack * longest {
                break;
            }
            corners.pop();
        }
        corners.push(point);
    }
    corners
        .iter()
        .all(|corner| (corner - points[0]).norm() <= slack)
}

/// The two edges across a direction must be one seam, or each be a pole or fold onto itself.
fn gap_along(surface: &Form, direction: Direction, slack: f64) -> Result<Option<Fault>> {
    let axis = direction.axis();
    let domain = surface.domain(1 - axis);
    let forward = surface.dense_params(1 - axis, PROBES);
    let backward: Vec<f64> = forward
        .iter()
        .map(|t| domain.clamp(domain.low + (domain.high - t)))
        .collect();

    let edge = |at: f64, params: &[f64]| {
        let mut both = [&[at][..], params];
        both.rotate_left(axis);
        space::points_at(surface, &both)
    };
    let ends = surface.domain(axis).ends();
    if farthest(&edge(ends[0], &forward)?, &edge(ends[1], &forward)?) <= slack {
        return Ok(None);
    }

    for at in ends {
        let points = edge(at, &forward)?;
        if farthest(&points, &edge(at, &backward)?) > slack && !retraces_itself(&points, slack) {
            let extent = Extent::around(points.iter().copied());
            return Ok(Some(fault!(
                "the surface is open: there is a gap along its edge {} = {}, which reaches from {} to {}",
                direction.name(),
                Num(at),
                shown(extent.low, 3),
                shown(extent.high, 3);
                "`cap` closes the ends of a tube, and `volume` measures down to a terrain"
            )));
        }
    }
    Ok(None)
}
