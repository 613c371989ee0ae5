//! Where a plane curve crosses itself.

use super::space::{self, Vector};
use crate::base::{Result, work};
use crate::model::Form;
use crate::model::form::Density;
use rstar::RTree;
use rstar::RTreeObject;
use rstar::primitives::{GeomWithData, Line};

const CORNERS: Density = Density {
    per_span: 8,
    least: 2048,
    most: 2_000_000,
};

/// Chords can cross where the curves only come near, as at a cusp. A loop counts once it
/// has this share of the area that the curve sweeps.
const LEAST_LOOP: f64 = 1e-6;

/// As seen along `normal`.
pub fn self_crossing(curve: &Form, normal: Vector) -> Result<Option<Vector>> {
    let points = space::points_at(curve, &[curve.dense_params(0, CORNERS)])?;
    let dropped = normal.iamax();
    let flat = |point: &Vector| [1, 2].map(|step| (point - points[0])[(dropped + step) % 3]);
    let places: Vec<[f64; 2]> = points.iter().map(flat).collect();

    // Twice the signed area that is swept from the start up to each corner.
    let mut swept = vec![0.0];
    for &[a, b] in places.array_windows() {
        swept.push(swept[swept.len() - 1] + turn([0.0; 2], a, b));
    }
    let total = swept[swept.len() - 1];
    let least = LEAST_LOOP
        * swept
            .array_windows()
            .map(|[a, b]| (b - a).abs())
            .sum::<f64>();

    let sides = places.array_windows().enumerate();
    let sides = sides.map(|(index, &[a, b])| GeomWithData::new(Line::new(a, b), index));
    let tree = RTree::bulk_load(sides.collect());

    for side in tree.iter() {
        work::proceed()?;
        for other in tree.locate_in_envelope_intersecting(side.envelope()) {
            let (i, j) = (side.data, other.data);
            let Some(share) = crossing(side.geom(), other.geom()).filter(|_| j > i + 1) else {
                continue;
            };

            let place = flat(&points[i].lerp(&points[i + 1], share));
            let closing = turn([0.0; 2], places[j], place) + turn([0.0; 2], place, places[i + 1]);
            let in_loop = swept[j] - swept[i + 1] + closing;
            let is_open = (points[points.len() - 1] - points[0]).norm() > least.sqrt();
            if in_loop.abs() > least && (is_open || (total - in_loop).abs() > least) {
                return Ok(Some(points[i].lerp(&points[i + 1], share)));
            }
        }
    }
    Ok(None)
}

/// Twice the signed area of a triangle.
fn turn(a: [f64; 2], b: [f64; 2], c: [f64; 2]) -> f64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// How far along `side` it meets `other`.
fn crossing(side: &Line<[f64; 2]>, other: &Line<[f64; 2]>) -> Option<f64> {
    let [from, to] = [side.from, side.to].map(|end| turn(other.from, other.to, end));
    let [start, end] = [other.from, other.to].map(|end| turn(side.from, side.to, end));
    (from * to <= 0.0 && start * end <= 0.0 && from != to).then(|| from / (from - to))
}
