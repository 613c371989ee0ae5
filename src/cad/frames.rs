//! Frames along a path that turn as little as they can, by double reflection (Wang, Jüttler,
//! Zheng and Liu, 2008).

use super::nurbs::Nurbs;
use super::space::{Vector, shown};
use crate::base::{Result, fault, work};
use crate::model::form::Density;
use nalgebra::{Matrix3, Rotation3, Unit};

const STEPS: Density = Density {
    per_span: 32,
    least: 2048,
    most: 2_000_000,
};

#[derive(Clone, Copy)]
struct Trihedron {
    origin: Vector,
    tangent: Vector,
    side: Vector,
}

pub struct Frames<'a> {
    path: &'a Nurbs,
    pub params: Vec<f64>,
    known: Vec<Trihedron>,
    /// The angle by which a closed path's frames turn in all, so that they meet.
    twist: f64,
}

fn tangent(path: &Nurbs, t: f64) -> Result<Vector> {
    path.direction(t).ok_or_else(|| {
        fault!(
            "the path stands still at {}, and has no direction",
            shown(path.at(t).point, 3)
        )
    })
}

fn reflected(vector: Vector, normal: Vector) -> Vector {
    match normal.try_normalize(0.0) {
        Some(unit) => vector - unit * (2.0 * unit.dot(&vector)),
        None => vector,
    }
}

impl Trihedron {
    /// Level, so that a plane profile's y points upward; on an upright path, x stays x.
    fn first(origin: Vector, tangent: Vector) -> Self {
        let level = Vector::z().cross(&tangent).try_normalize(1e-9);
        Self {
            origin,
            tangent,
            side: level.unwrap_or_else(|| (Vector::x() - tangent * tangent.x).normalize()),
        }
    }

    fn carried_to(self, origin: Vector, tangent: Vector) -> Self {
        // So short a chord has only the direction of its rounding.
        let chord = origin - self.origin;
        let step = if chord.amax() > 1e-11 * origin.amax() {
            chord
        } else {
            self.tangent
        };

        let side = reflected(
            reflected(self.side, step),
            tangent - reflected(self.tangent, step),
        );
        Self {
            origin,
            tangent,
            side,
        }
    }
}

impl<'a> Frames<'a> {
    pub fn new(path: &'a Nurbs) -> Result<Self> {
        let params = path.form()?.dense_params(0, STEPS);
        let first = Trihedron::first(path.at(params[0]).point, tangent(path, params[0])?);

        let mut known = vec![first];
        for &t in &params[1..] {
            work::proceed()?;
            known.push(known[known.len() - 1].carried_to(path.at(t).point, tangent(path, t)?));
        }

        let last = known[known.len() - 1].side;
        let mismatch = last
            .cross(&first.side)
            .dot(&first.tangent)
            .atan2(last.dot(&first.side));
        let is_loop = path.is_closed() && !path.has_corner_with(path);
        Ok(Self {
            path,
            params,
            known,
            twist: if is_loop { mismatch } else { 0.0 },
        })
    }

    /// Its columns are two directions across the path, and the one along it.
    pub fn at(&self, t: f64) -> Result<Matrix3<f64>> {
        let before = self.params.partition_point(|&known| known <= t).max(1) - 1;
        let frame = self.known[before].carried_to(self.path.at(t).point, tangent(self.path, t)?);

        let angle = self.twist * self.path.domain().share_of(t);
        let side =
            Rotation3::from_axis_angle(&Unit::new_unchecked(frame.tangent), angle) * frame.side;
        Ok(Matrix3::from_columns(&[
            side,
            frame.tangent.cross(&side),
            frame.tangent,
        ]))
    }
}
