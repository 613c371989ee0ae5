//! Lengths, curvatures, normals and bounds, track by track.

use super::Shape;
use super::search::{Goal, Survey};
use crate::base::number::{self, extent, linspace, norm};
use crate::base::{Num, Result, fail, fault, work};
use crate::fuzzy::{Array, Item, Kind, Treatment};
use nalgebra::Vector3;
use rayon::prelude::*;

/// A vector shorter than this share of the shape's other tangents or its size is rounding noise.
const VANISHING: f64 = 1e-12;
/// Two estimates of a length that agree to this share end the subdivision.
const LENGTH_AGREEMENT: f64 = 1e-11;
const GAUSS_NODES: [f64; 5] = [
    -0.906179845938664,
    -0.5384693101056831,
    0.0,
    0.5384693101056831,
    0.906179845938664,
];
const GAUSS_WEIGHTS: [f64; 5] = [
    0.23692688505618908,
    0.47862867049936647,
    0.5688888888888889,
    0.47862867049936647,
    0.23692688505618908,
];

fn vector(coordinates: &[f64]) -> Vector3<f64> {
    Vector3::from_fn(|i, _| coordinates.get(i).copied().unwrap_or(0.0))
}

/// An intuitionistic shape is measured by its position.
fn measured_kind(kind: Kind) -> Kind {
    if kind.is_fuzzy() { kind } else { Kind::Crisp }
}

/// The shortest derivative along `axis` that is more than the rounding of `point`.
fn noise(shape: &Shape, axis: usize, point: &[f64]) -> f64 {
    let [start, end] = shape.domain(axis);
    VANISHING * norm(point) / (end - start)
}

pub fn normal(surface: &Shape, at: &[f64]) -> Result<Item> {
    let layout = surface.layout();
    if layout.dim() != 3 {
        fail!(
            "a normal needs a surface in 3D, but this one has {}D points",
            layout.dim()
        );
    }
    let (point, along_u, along_v) = (
        surface.at(at)?,
        surface.derivative(at, &[1, 0])?,
        surface.derivative(at, &[0, 1])?,
    );
    let mut normal = Item::zero(layout.with_kind(measured_kind(layout.kind)).with_zone(None));
    for track in 0..layout.kind.tracks() {
        let (u, v) = (along_u.track(track), along_v.track(track));
        let cross = (vector(u) / norm(u)).cross(&(vector(v) / norm(v)));
        let moves = norm(u) > noise(surface, 0, point.track(track))
            && norm(v) > noise(surface, 1, point.track(track));
        if !(moves && cross.norm() > VANISHING) {
            let fault = fault!("there is no normal at (u, v) = {}: the tangents there are parallel or zero", number::point(at);
                "the surface has a pole, a fold or a collapsed edge there; ask a little to the side");
            return Err(super::axis::in_track(fault, layout.kind, track));
        }
        normal.row_mut()[layout.track(track)].copy_from_slice(cross.normalize().as_slice());
    }
    Ok(normal)
}

pub fn curvature(curve: &Shape, t: f64) -> Result<Item> {
    let (point, first, second) = (
        curve.at(&[t])?,
        curve.derivative(&[t], &[1])?,
        curve.derivative(&[t], &[2])?,
    );
    let kind = curve.layout().kind;
    let of_track = |track: usize| {
        let (velocity, acceleration) = (first.track(track), second.track(track));
        let speed = norm(velocity);
        if speed <= noise(curve, 0, point.track(track)) {
            let fault = fault!("there is no curvature at t = {}: the curve stands still there", Num(t); "ask a little to the side");
            return Err(super::axis::in_track(fault, kind, track));
        }
        let along: f64 = velocity
            .iter()
            .zip(acceleration)
            .map(|(v, a)| v / speed * a)
            .sum();
        let across: Vec<f64> = velocity
            .iter()
            .zip(acceleration)
            .map(|(v, a)| a - along * (v / speed))
            .collect();
        Ok(if norm(&across) <= 4.0 * f64::EPSILON * along.abs() {
            0.0
        } else {
            norm(&across) / speed / speed
        })
    };
    Ok(Item::enclosing(
        kind,
        &(0..kind.tracks())
            .map(of_track)
            .collect::<Result<Vec<f64>>>()?,
    ))
}

/// The arc length of a crisp curve as a function of its parameter.
struct Arc<'a> {
    curve: &'a Shape,
    stations: Vec<f64>,
    /// From the start to each station.
    lengths: Vec<f64>,
}

impl<'a> Arc<'a> {
    fn new(curve: &'a Shape) -> Result<Self> {
        let mut arc = Self {
            curve,
            stations: curve.stations(0, 1, 64, usize::MAX),
            lengths: vec![0.0],
        };
        let piece = |pair: &[f64]| work::proceed().and_then(|()| arc.between(pair[0], pair[1]));
        let pieces: Vec<f64> = arc
            .stations
            .par_windows(2)
            .with_min_len(256)
            .map(piece)
            .collect::<Result<_>>()?;
        arc.lengths.extend(pieces.iter().scan(0.0, |sum, piece| {
            *sum += piece;
            Some(*sum)
        }));
        Ok(arc)
    }

    fn total(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    fn speed(&self, t: f64) -> Result<f64> {
        Ok(norm(self.curve.derivative(&[t], &[1])?.row()))
    }

    fn gauss(&self, start: f64, end: f64) -> Result<f64> {
        let (middle, half) = (start.midpoint(end), (end - start) / 2.0);
        GAUSS_NODES
            .iter()
            .zip(GAUSS_WEIGHTS)
            .map(|(node, weight)| Ok(half * weight * self.speed(middle + half * node)?))
            .sum()
    }

    fn between(&self, start: f64, end: f64) -> Result<f64> {
        let whole = self.gauss(start, end)?;
        // Below the rounding of the coordinates, or of finite differences, halving gains nothing.
        let agreement = if self.curve.spline().is_some() {
            LENGTH_AGREEMENT
        } else {
            1e-7
        };
        let floor = 16.0 * f64::EPSILON * norm(self.curve.at(&[start])?.row());
        self.refine(start, end, whole, agreement * whole + floor, 16)
    }

    fn refine(
        &self,
        start: f64,
        end: f64,
        whole: f64,
        tolerance: f64,
        depth: usize,
    ) -> Result<f64> {
        let middle = start.midpoint(end);
        let (first, second) = (self.gauss(start, middle)?, self.gauss(middle, end)?);
        if depth > 0 && (first + second - whole).abs() > tolerance {
            return Ok(self.refine(start, middle, first, tolerance, depth - 1)?
                + self.refine(middle, end, second, tolerance, depth - 1)?);
        }
        Ok(first + second)
    }

    /// Newton's method, kept inside a shrinking bracket.
    fn parameter_at(&self, length: f64) -> Result<f64> {
        let i =
            self.lengths[1..self.lengths.len() - 1].partition_point(|&reached| reached < length);
        let (start, wanted, whole) = (
            self.stations[i],
            length - self.lengths[i],
            self.lengths[i + 1] - self.lengths[i],
        );
        let (mut low, mut high) = (start, self.stations[i + 1]);
        let mut t = if whole > 0.0 {
            (low + (high - low) * wanted / whole).min(high)
        } else {
            low
        };
        for _ in 0..60 {
            let excess = self.between(start, t)? - wanted;
            if excess.abs() <= 10.0 * LENGTH_AGREEMENT * whole + f64::EPSILON * length {
                break;
            }
            if excess > 0.0 {
                high = t
            } else {
                low = t
            }
            let next = t - excess / self.speed(t)?;
            t = if low < next && next < high {
                next
            } else {
                low.midpoint(high)
            };
        }
        work::proceed().map(|()| t)
    }
}

pub fn length(curve: &Shape) -> Result<Item> {
    let lengths = curve
        .tracks()?
        .iter()
        .map(|track| Ok(Arc::new(track)?.total()))
        .collect::<Result<Vec<f64>>>()?;
    Ok(Item::enclosing(curve.layout().kind, &lengths))
}

/// `count` parameters that are evenly spaced along the crisp track.
pub fn params_by_length(curve: &Shape, count: usize) -> Result<Vec<f64>> {
    let crisp = curve.crisp_track()?;
    let arc = Arc::new(&crisp)?;
    if !arc.total().is_finite() {
        fail!("the curve is too long to measure");
    }
    let lengths = linspace(0.0, arc.total(), count);
    let mut params: Vec<f64> = lengths
        .par_iter()
        .with_min_len(256)
        .map(|&length| arc.parameter_at(length))
        .collect::<Result<_>>()?;
    [params[0], params[count - 1]] = curve.domain(0);
    Ok(params)
}

/// The low and the high corner, from the range of each coordinate channel.
fn corners(layout: crate::fuzzy::Layout, ranges: &[[f64; 2]]) -> Array {
    let values: Vec<f64> = (0..2)
        .flat_map(|end| ranges.iter().map(move |range| range[end]))
        .collect();
    Array::list(layout.with_kind(measured_kind(layout.kind)), values)
}

pub fn bounds_of_points(points: &Array) -> Array {
    corners(
        points.layout,
        &(0..points.layout.coordinates())
            .map(|channel| extent(points.channel(channel)))
            .collect::<Vec<_>>(),
    )
}

/// Of the shape itself, not of its control points.
pub fn bounds(shape: &Shape) -> Result<Array> {
    let mut ranges = Vec::new();
    for track in shape.tracks()? {
        let survey = Survey::new(&track)?;
        for axis in 0..shape.layout().dim() {
            ranges.push([
                survey.least(Goal::Coordinate(axis, 1.0))?.1,
                -survey.least(Goal::Coordinate(axis, -1.0))?.1,
            ]);
        }
    }
    Ok(corners(shape.layout(), &ranges))
}

/// The parameters, the point and the distance of the crisp track's nearest point.
pub fn closest(shape: &Shape, target: &Item) -> Result<(Vec<f64>, Item, f64)> {
    let crisp = shape.crisp_track()?;
    let target = Treatment::CRISP.item(target);
    crisp.layout().joined(target.layout)?;
    let (at, distance) = Survey::new(&crisp)?.least(Goal::DistanceTo(target.row()))?;
    let point = crisp.at(&at)?;
    Ok((at, point, distance))
}
