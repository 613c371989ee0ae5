//! The warning that an interpolant swings far from its points.

use super::Shape;
use super::form::Density;
use crate::base::number::{self, norm};
use crate::base::{Fault, Interval, Result, fault};
use crate::fuzzy::{Array, Treatment};

/// How far a curve may leave the box around its points, in diagonals of that box.
const FAR: f64 = 0.5;
const SOME: usize = 4096;
const PROBES: Density = Density {
    per_span: 4,
    least: 256,
    most: 100_000,
};

/// The box that a curve may roam in.
struct Room([Interval; 3]);

impl Room {
    fn around(points: &Array) -> Self {
        let ranges = extents(points);
        let margin = FAR * norm(&ranges.map(Interval::width));
        Self(ranges.map(|range| range.padded(margin)))
    }

    fn holds(&self, point: &[f64]) -> bool {
        self.0
            .iter()
            .zip(point)
            .all(|(range, &value)| range.contains(value))
    }
}

pub fn warning(curve: &Shape, data: &Array) -> Result<Option<Fault>> {
    // A curve stays among its control points, and some of the data mostly give
    // those room enough.
    let some: Vec<usize> = (0..data.len()).step_by(data.len().div_ceil(SOME)).collect();
    let room = Room::around(&data.select(&some));
    let control = extents(curve.need_spline()?.control());
    if room.holds(&control.map(|range| range.low)) && room.holds(&control.map(|range| range.high)) {
        return Ok(None);
    }

    let room = Room::around(data);
    let crisp = curve.form.treated(&Treatment::Crisp)?;
    let probes = crisp.sample(&[crisp.dense_params(0, PROBES)])?;
    Ok(probes.rows().find(|point| !room.holds(point)).map(|point| {
        fault!(
            "the curve swings far from its points, to {}", number::point(point);
            "knots=\"data\" or params=\"centripetal\" suits uneven points, and \
             monotone=true never overshoots"
        )
    }))
}

/// The ranges of the middle track's x, y and z, which is 0 in the plane.
fn extents(points: &Array) -> [Interval; 3] {
    let core = points.layout.track(points.layout.kind.tracks() / 2);
    points.ranges_of(|row| {
        let point = &row[core.clone()];
        [
            point[0],
            point.get(1).copied().unwrap_or(0.0),
            point.get(2).copied().unwrap_or(0.0),
        ]
    })
}
