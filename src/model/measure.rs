//! Curvatures, normals, bounds and nearest points, track by track.

use super::axis::in_track;
use super::search::{Goal, Samples};
use super::{Shape, blend};
use crate::base::number::{self, norm};
use crate::base::{Interval, Num, Result, fail, fault};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::geo::Crs;
use nalgebra::Vector3;

/// A vector shorter than this share of the shape's other tangents or its size is
/// rounding noise.
const VANISHING: f64 = 1e-12;

/// The normals around a smooth pole agree to this many radians.
const SMOOTH: f64 = 1e-6;

/// Whether a `tangent` along `axis` is no more than the rounding of `point`.
fn vanishes(shape: &Shape, axis: usize, tangent: &[f64], point: &[f64]) -> bool {
    norm(tangent) <= VANISHING * norm(point) / shape.domain(axis).width()
}

pub fn normal(shape: &Shape, at: &[f64]) -> Result<Item> {
    let layout = shape.layout();
    match (shape.axes(), layout.dim()) {
        (1, 2) | (2, 3) => {}
        (1, _) => fail!("only a 2D curve has one normal"; "`derivative` gives a tangent"),
        (_, dim) => fail!("a normal needs a surface in 3D, but this one has {dim}D points"),
    }

    let mut normal = Item::zero(layout.with_kind(layout.kind.without_grades()));
    for track in 0..layout.kind.tracks() {
        let site = Site { shape, track };
        let unit = if shape.axes() == 1 {
            site.left(at[0])
        } else {
            site.normal(at)
        };
        let unit = unit.map_err(|fault| in_track(fault, layout.kind, track))?;
        normal.row_mut()[layout.track(track)].copy_from_slice(&unit.as_slice()[..layout.dim()]);
    }
    Ok(normal)
}

/// One track of a shape.
struct Site<'a> {
    shape: &'a Shape,
    track: usize,
}

impl Site<'_> {
    /// That of a derivative, unless it vanishes.
    fn direction(&self, at: &[f64], orders: &[usize]) -> Result<Option<Vector3<f64>>> {
        let point = self.shape.at(at)?;
        let derivative = blend::derivative(self.shape, at, orders)?;
        let vector = derivative.track(self.track);

        let axis = orders.iter().rposition(|&order| order > 0).unwrap_or(0);
        let unit = Vector3::from_fn(|i, _| vector.get(i).unwrap_or(&0.0) / norm(vector));
        Ok((!vanishes(self.shape, axis, vector, point.track(self.track))).then_some(unit))
    }

    fn left(&self, t: f64) -> Result<Vector3<f64>> {
        let Some(tangent) = self.direction(&[t], &[1])? else {
            fail!(
                "there is no normal at t = {}: the curve stands still there",
                Num(t);
                "ask a little to the side"
            );
        };
        Ok(Vector3::z().cross(&tangent))
    }

    /// On an edge that is one point, the tangent along it grows as the twist does.
    fn limit(&self, at: &[f64]) -> Result<Option<Vector3<f64>>> {
        let twist = |across: usize| -> Result<Option<Vector3<f64>>> {
            let ends = self.shape.domain(across).ends();
            let Some(end) = ends.iter().position(|&end| end == at[across]) else {
                return Ok(None);
            };
            Ok(self
                .direction(at, &[1, 1])?
                .map(|twist| twist * [1.0, -1.0][end]))
        };

        let tangents = match (self.direction(at, &[1, 0])?, self.direction(at, &[0, 1])?) {
            (Some(u), None) => Some(u).zip(twist(0)?),
            (None, Some(v)) => twist(1)?.zip(Some(v)),
            (u, v) => u.zip(v),
        };
        Ok(tangents.and_then(|(u, v)| u.cross(&v).try_normalize(VANISHING)))
    }

    fn normal(&self, at: &[f64]) -> Result<Vector3<f64>> {
        let mut normal = self.limit(at)?;

        // At a pole, the limit must be the same from every side.
        for (axis, orders) in [[1, 0], [0, 1]].iter().enumerate() {
            if self.direction(at, orders)?.is_some() {
                continue;
            }
            for share in [0.0, 0.19, 0.43, 0.62, 0.87, 1.0] {
                let mut around = at.to_vec();
                around[axis] = self.shape.domain(axis).at_share(share);
                let other = self.limit(&around)?;
                normal =
                    normal.filter(|own| other.is_some_and(|other| (own - other).norm() < SMOOTH));
            }
        }

        normal.ok_or_else(|| {
            fault!(
                "there is no normal at (u, v) = {}: the tangents there are parallel or zero",
                number::point(at);
                "the surface has a tip, a fold or a collapsed edge there; ask a little to the side"
            )
        })
    }
}

pub fn curvature(curve: &Shape, t: f64) -> Result<Item> {
    let kind = curve.layout().kind;
    let point = curve.at(&[t])?;
    let velocity = blend::derivative(curve, &[t], &[1])?;
    let acceleration = blend::derivative(curve, &[t], &[2])?;

    let mut curvatures = Vec::new();
    for track in 0..kind.tracks() {
        if vanishes(curve, 0, velocity.track(track), point.track(track)) {
            let fault = fault!(
                "there is no curvature at t = {}: the curve stands still there", Num(t);
                "ask a little to the side"
            );
            return Err(in_track(fault, kind, track));
        }
        curvatures.push(crisp_curvature(
            velocity.track(track),
            acceleration.track(track),
        ));
    }
    Ok(Item::enclosing(kind, &curvatures))
}

fn crisp_curvature(velocity: &[f64], acceleration: &[f64]) -> f64 {
    let speed = norm(velocity);
    let parts = || velocity.iter().zip(acceleration);
    let along: f64 = parts().map(|(v, a)| v / speed * a).sum();
    let across: Vec<f64> = parts().map(|(v, a)| a - along * (v / speed)).collect();

    let is_straight = norm(&across) <= 4.0 * f64::EPSILON * along.abs();
    if is_straight {
        0.0
    } else {
        norm(&across) / speed / speed
    }
}

/// The low and the high corner, from the range of each coordinate channel.
fn corners(layout: Layout, ranges: &[Interval]) -> Array {
    let lows = ranges.iter().map(|range| range.low);
    let highs = ranges.iter().map(|range| range.high);
    let values: Vec<f64> = lows.chain(highs).collect();
    Array::list(layout.with_kind(layout.kind.without_grades()), values)
}

pub fn bounds_of_points(points: &Array) -> Array {
    let channels = 0..points.layout.coordinates();
    let ranges: Vec<Interval> = channels
        .map(|channel| Interval::spanning(points.channel(channel)))
        .collect();
    corners(points.layout, &ranges).with_crs(points.crs.clone())
}

/// The bounds of the shape itself, not of its control points.
pub fn bounds(shape: &Shape) -> Result<Array> {
    let mut ranges = Vec::new();
    for track in shape.form.tracks()? {
        let samples = Samples::new(&track)?;
        for axis in 0..shape.layout().dim() {
            let low = samples.best(Goal::Least(axis))?.cost;
            let high = -samples.best(Goal::Greatest(axis))?.cost;
            ranges.push(Interval::new(low, high));
        }
    }
    Ok(corners(shape.layout(), &ranges).with_crs(shape.crs.clone()))
}

pub struct Closest {
    pub params: Vec<f64>,
    pub point: Item,
    pub distance: f64,
}

/// On the crisp track.
pub fn closest(shape: &Shape, target: &Item) -> Result<Closest> {
    let crisp = shape.form.treated(&Treatment::Crisp)?;
    let target = Treatment::Crisp.item(target);
    crisp.layout().joined(target.layout)?;
    Crs::joined(shape.crs.clone(), target.crs.clone())?;

    let nearest = Samples::new(&crisp)?.best(Goal::NearestTo(target.row()))?;
    let point = crisp.at(&nearest.at)?.with_crs(shape.crs.clone());
    Ok(Closest {
        params: nearest.at,
        point,
        distance: nearest.cost,
    })
}
