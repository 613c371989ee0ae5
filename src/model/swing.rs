//! The warning that an interpolant swings far from its points.

use super::Shape;
use super::form::Density;
use crate::base::number::{self, norm};
use crate::base::{Fault, Interval, Result, fault};
use crate::fuzzy::{Array, Treatment};
use rayon::prelude::*;

/// How far a curve may leave the box around its points, in diagonals of that box.
const FAR: f64 = 0.5;
/// Points that stay in the cache while each coordinate is read.
const BLOCK: usize = 2048;
const PROBES: Density = Density {
    per_span: 4,
    least: 256,
    most: 100_000,
};

pub fn warning(curve: &Shape, data: &Array) -> Result<Option<Fault>> {
    let ranges: Vec<Interval> = extents(data);
    let sides: Vec<f64> = ranges.iter().map(|range| range.width()).collect();
    let room = FAR * norm(&sides);
    let is_near = |axis: usize, value: f64| ranges[axis].padded(room).contains(value);

    // A curve stays among its control points, which mostly settles it.
    let control = extents(curve.need_spline()?.control());
    let stays = |axis: usize| is_near(axis, control[axis].low) && is_near(axis, control[axis].high);
    if (0..ranges.len()).all(stays) {
        return Ok(None);
    }

    let crisp = curve.form.treated(&Treatment::Crisp)?;
    let probes = crisp.sample(&[crisp.dense_params(0, PROBES)])?;
    let is_far = |point: &&[f64]| (0..ranges.len()).any(|axis| !is_near(axis, point[axis]));
    Ok(probes.rows().find(is_far).map(|point| {
        fault!(
            "the curve swings far from its points, to {}", number::point(point);
            "knots=\"data\" or params=\"centripetal\" suits uneven points, and monotone=true never overshoots"
        )
    }))
}

/// Of each crisp coordinate.
fn extents(points: &Array) -> Vec<Interval> {
    let layout = points.layout;
    let core = layout.track(layout.kind.tracks() / 2);
    let of_block = |block: &[f64]| -> Vec<Interval> {
        let rows = block.chunks_exact(layout.width());
        let of_channel = |channel: usize| Interval::spanning(rows.clone().map(|row| row[channel]));
        core.clone().map(of_channel).collect()
    };

    let blocks: Vec<Vec<Interval>> = points
        .values
        .par_chunks(BLOCK * layout.width())
        .map(of_block)
        .collect();
    let joined =
        |axis: usize| Interval::spanning(blocks.iter().flat_map(|block| block[axis].ends()));
    (0..layout.dim()).map(joined).collect()
}
