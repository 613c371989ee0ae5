//! How near a point of a curve comes to other crisp geometry, searched from a known place.

use super::descent::descend;
use super::space::{self, Vector};
use crate::base::{Interval, Result};
use crate::model::Form;
use smallvec::SmallVec;

/// One parameter or two.
pub type Params = SmallVec<[f64; 2]>;

/// A point of the curve, and its foot on the other shape.
#[derive(Clone)]
pub struct Approach {
    pub t: f64,
    pub foot: Params,
    /// From the foot to the point.
    pub offset: Vector,
}

impl Approach {
    pub fn distance(&self) -> f64 {
        self.offset.norm()
    }
}

pub struct Pair<'a> {
    pub curve: &'a Form,
    pub other: &'a Form,
    /// Distances below this are rounding.
    pub noise: f64,
}

/// At a corner that ends `span`, that of the side within it.
fn tangent_within(form: &Form, at: &[f64], spans: &[Interval], axis: usize) -> Result<Vector> {
    let inside = |(&t, span): (&f64, &Interval)| span.padded(-1e-9 * span.width()).clamp(t);
    let at: Params = at.iter().zip(spans).map(inside).collect();
    space::tangent_at(form, &at, axis)
}

impl Pair<'_> {
    /// The tangents at the foot along which it can move toward its point, with their axes.
    fn free_tangents(
        &self,
        approach: &Approach,
        within: &[Interval],
    ) -> Result<Vec<(usize, Vector)>> {
        let mut free = Vec::new();
        for (axis, span) in within.iter().enumerate() {
            let tangent = tangent_within(self.other, &approach.foot, within, axis)?;
            let pull = tangent.dot(&approach.offset);
            let t = approach.foot[axis];
            let is_held = (t <= span.low && pull < 0.0) || (t >= span.high && pull > 0.0);

            if !is_held && tangent.norm() * span.width() > self.noise {
                free.push((axis, tangent));
            }
        }
        Ok(free)
    }

    /// By Gauss and Newton's method, from `start`.
    pub fn approach(&self, t: f64, start: &[f64], within: &[Interval]) -> Result<Approach> {
        let point = space::point_at(self.curve, &[t])?;
        let from = |foot: Params| -> Result<Approach> {
            let offset = point - space::point_at(self.other, &foot)?;
            Ok(Approach { t, foot, offset })
        };

        descend(
            from(start.into())?,
            Approach::distance,
            self.noise,
            |best, share| {
                let tangents = self.free_tangents(best, within)?;
                let mut foot = best.foot.clone();
                for (&(axis, _), step) in tangents.iter().zip(components(best.offset, &tangents)) {
                    foot[axis] = within[axis].clamp(foot[axis] + share * step);
                }
                from(foot)
            },
        )
    }

    /// The nearest approach within a span of the curve and a cell of the other shape.
    pub fn nearest(&self, t: f64, span: Interval, cell: &[Interval]) -> Result<Approach> {
        let middle: Params = cell.iter().map(|span| span.middle()).collect();

        descend(
            self.approach(t, &middle, cell)?,
            Approach::distance,
            self.noise,
            |best, share| {
                // Only the part of the curve's motion that the foot cannot follow closes the gap.
                let tangents = self.free_tangents(best, cell)?;
                let mut across = tangent_within(self.curve, &[best.t], &[span], 0)?;
                for ((_, tangent), part) in tangents.iter().zip(components(across, &tangents)) {
                    across -= tangent * part;
                }

                let step = -best.offset.dot(&across) / across.norm_squared().max(f64::MIN_POSITIVE);
                let step = step.clamp(-span.width(), span.width());
                self.approach(span.clamp(best.t + share * step), &best.foot, cell)
            },
        )
    }
}

/// The multiples of up to two tangents whose sum is nearest to `vector`.
fn components(vector: Vector, tangents: &[(usize, Vector)]) -> [f64; 2] {
    match tangents {
        [] => [0.0; 2],
        [(_, a), (_, b)] if a.cross(b).norm() > 1e-9 * a.norm() * b.norm() => {
            let normal = a.cross(b);
            [vector.cross(b), a.cross(&vector)]
                .map(|area| area.dot(&normal) / normal.norm_squared())
        }
        [(_, only), ..] => [vector.dot(only) / only.norm_squared(), 0.0],
    }
}
