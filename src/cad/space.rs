//! Crisp geometry as vectors in space, where 2D lies in the plane z = 0.

use crate::base::{Result, number};
use crate::model::Form;
use crate::model::form::Density;
use nalgebra::Vector3;

pub type Vector = Vector3<f64>;

/// Points this near, as a share of a shape's size, are the same.
const SAME: f64 = 1e-9;

/// And so are those within this many roundings of their coordinates.
const ROUNDINGS: f64 = 1024.0;

const PROBES: Density = Density {
    per_span: 4,
    least: 32,
    most: 400,
};

pub fn vector(coordinates: &[f64]) -> Vector {
    number::in_space(coordinates).into()
}

/// A point as it reads in messages.
pub fn shown(point: Vector, dim: usize) -> String {
    let rounded = point.map(|value| rough(number::denoised(value, point.amax(), 0.0)));
    number::point(&rounded.as_slice()[..dim.min(3)])
}

/// To the digits that a message needs.
pub fn rough(value: f64) -> f64 {
    number::format(value, 7).parse().unwrap_or(value)
}

pub fn point_at(form: &Form, at: &[f64]) -> Result<Vector> {
    Ok(vector(form.at(at)?.row()))
}

pub fn tangent_at(form: &Form, at: &[f64], axis: usize) -> Result<Vector> {
    let orders = [usize::from(axis == 0), usize::from(axis == 1)];
    Ok(vector(form.derivative(at, &orders[..at.len()])?.row()))
}

pub fn points_at(form: &Form, params: &[impl AsRef<[f64]>]) -> Result<Vec<Vector>> {
    Ok(form.sample(params)?.rows().map(vector).collect())
}

/// The box around some points.
#[derive(Clone, Copy)]
pub struct Extent {
    pub low: Vector,
    pub high: Vector,
}

impl Extent {
    pub fn around(points: impl IntoIterator<Item = Vector>) -> Self {
        let empty = Self {
            low: Vector::repeat(f64::INFINITY),
            high: Vector::repeat(f64::NEG_INFINITY),
        };
        points.into_iter().fold(empty, |extent, point| Self {
            low: extent.low.inf(&point),
            high: extent.high.sup(&point),
        })
    }

    pub fn of(form: &Form) -> Result<Self> {
        let params: Vec<Vec<f64>> = (0..form.axes())
            .map(|axis| form.dense_params(axis, PROBES))
            .collect();
        points_at(form, &params).map(Self::around)
    }

    pub fn size(self) -> f64 {
        number::distance(self.low.as_slice(), self.high.as_slice())
    }

    pub fn centre(self) -> Vector {
        self.low / 2.0 + self.high / 2.0
    }

    /// What arithmetic on its coordinates may have lost.
    pub fn rounding(self) -> f64 {
        ROUNDINGS * f64::EPSILON * self.low.amax().max(self.high.amax())
    }

    /// The distance within which two of its points are the same.
    pub fn slack(self) -> f64 {
        self.slack_with(self)
    }

    /// That between its points and those of `other`. The smaller shape decides.
    pub fn slack_with(self, other: Self) -> f64 {
        SAME * self.size().min(other.size()) + self.rounding().max(other.rounding())
    }
}
