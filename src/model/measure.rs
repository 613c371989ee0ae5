//! Curvatures, normals, bounds and nearest points, track by track.

use super::Shape;
use super::axis::in_track;
use super::search::{Goal, Samples};
use crate::base::number::{self, norm};
use crate::base::{Interval, Num, Result, fail, fault};
use crate::fuzzy::{Array, Item, Layout, Treatment};
use crate::geo::Crs;
use nalgebra::Vector3;

/// A vector shorter than this share of the shape's other tangents or its size is
/// rounding noise.
const VANISHING: f64 = 1e-12;

/// Whether a `tangent` along `axis` is no more than the rounding of `point`.
fn vanishes(shape: &Shape, axis: usize, tangent: &[f64], point: &[f64]) -> bool {
    norm(tangent) <= VANISHING * norm(point) / shape.domain(axis).width()
}

pub fn normal(surface: &Shape, at: &[f64]) -> Result<Item> {
    let layout = surface.layout();
    if layout.dim() != 3 {
        fail!(
            "a normal needs a surface in 3D, but this one has {}D points",
            layout.dim()
        );
    }

    let point = surface.at(at)?;
    let along_u = surface.form.derivative(at, &[1, 0])?;
    let along_v = surface.form.derivative(at, &[0, 1])?;
    let unit = |tangent: &[f64]| Vector3::from_row_slice(tangent) / norm(tangent);

    let mut normal = Item::zero(Layout::new(layout.kind.without_grades(), 3));
    for track in 0..layout.kind.tracks() {
        let u = along_u.track(track);
        let v = along_v.track(track);
        let cross = unit(u).cross(&unit(v));

        let is_defined = !vanishes(surface, 0, u, point.track(track))
            && !vanishes(surface, 1, v, point.track(track))
            && cross.norm() > VANISHING;
        if !is_defined {
            let fault = fault!(
                "there is no normal at (u, v) = {}: the tangents there are parallel or zero",
                number::point(at);
                "the surface has a pole, a fold or a collapsed edge there; ask a little to the side"
            );
            return Err(in_track(fault, layout.kind, track));
        }
        normal.row_mut()[layout.track(track)].copy_from_slice(cross.normalize().as_slice());
    }
    Ok(normal)
}

pub fn curvature(curve: &Shape, t: f64) -> Result<Item> {
    let kind = curve.layout().kind;
    let point = curve.at(&[t])?;
    let velocity = curve.form.derivative(&[t], &[1])?;
    let acceleration = curve.form.derivative(&[t], &[2])?;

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
    corners(points.layout, &ranges).with_crs(points.crs)
}

/// Of the shape itself, not of its control points.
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
    Ok(corners(shape.layout(), &ranges).with_crs(shape.crs))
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
    Crs::joined(shape.crs, target.crs)?;

    let nearest = Samples::new(&crisp)?.best(Goal::NearestTo(target.row()))?;
    let point = crisp.at(&nearest.at)?.with_crs(shape.crs);
    Ok(Closest {
        params: nearest.at,
        point,
        distance: nearest.cost,
    })
}
