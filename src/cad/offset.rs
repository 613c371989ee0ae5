//! The curve at a distance from a plane curve. Corners are rounded, and loops are cut off.

use super::follow::follow;
use super::join::chained;
use super::mass;
use super::nurbs::{Control, Nurbs};
use super::revolve::Turn;
use super::space::{Vector, shown};
use super::tracks::{Tracks, controls_of, kind_with};
use super::trimming::Trimming;
use crate::base::{Interval, Result, fail};
use crate::fuzzy::Item;
use crate::model::Shape;

/// Unless a tolerance is given, as a share of the curve's size.
const TOLERANCE: f64 = 1e-6;

/// Outward from a closed curve, and to the left of an open one.
pub fn offset(curve: &Tracks, distance: &Item, tolerance: Option<f64>) -> Result<Shape> {
    let kind = kind_with(curve.layout.kind, distance.layout.kind)?;
    let distances = controls_of(distance, kind);

    let moved = curve.widened(kind)?.mapped(|track, own| {
        let extent = own.extent();
        if extent.high.z - extent.low.z > extent.slack() {
            fail!("`offset` needs a 2D curve, or a level one in 3D"; "offset it first, then `rotate` it");
        }
        if extent.size() <= extent.slack() {
            fail!("the curve is a single point, and has no sides");
        }

        let is_anticlockwise = own.is_closed() && mass::vector_area(&own.form()?)?.z > 0.0;
        let distance = distances[track].point.x;
        let side = Offsetting {
            left: if is_anticlockwise { -distance } else { distance },
            tolerance: tolerance.unwrap_or(TOLERANCE * extent.size() + extent.slack()),
            slack: extent.slack(),
        };
        side.of(own)
    });
    moved?.into_shape()
}

struct Offsetting {
    /// The distance, which is negative to the right.
    left: f64,
    tolerance: f64,
    slack: f64,
}

fn to_the_left(direction: Vector) -> Vector {
    Vector::z().cross(&direction)
}

/// Between its corners.
fn smooth_pieces(curve: &Nurbs, slack: f64) -> Result<Vec<Nurbs>> {
    let mut pieces = curve.pieces(&curve.basis().joints())?;
    pieces.retain(|piece| piece.extent().size() > slack);
    pieces
        .chunk_by(|a, b| !a.has_corner_with(b))
        .map(chained)
        .collect()
}

/// A piece of the offset before it is trimmed.
struct Stretch {
    curve: Nurbs,
    /// It goes round an inner corner, and so is no part of the result.
    is_inner: bool,
}

impl Offsetting {
    fn of(&self, curve: &Nurbs) -> Result<Nurbs> {
        if self.left == 0.0 {
            return Ok(curve.clone());
        }

        let stretches = self.stretches(curve)?;
        let curves: Vec<Nurbs> = stretches
            .iter()
            .map(|stretch| stretch.curve.clone())
            .collect();
        let whole = chained(&curves)?;

        let mut spans = Vec::new();
        let mut start = whole.domain().low;
        for stretch in &stretches {
            let span = Interval::new(start, start + stretch.curve.domain().width());
            spans.push((span, stretch.is_inner));
            start = span.high;
        }

        let trimming = Trimming::new(curve, &whole, self.left.abs(), self.tolerance)?;
        let inner: Vec<Interval> = spans
            .iter()
            .filter(|(_, is_inner)| *is_inner)
            .map(|(span, _)| *span)
            .collect();
        let kept = trimming.kept(&inner)?;

        // What is left of a stretch takes all its parameters, so that tracks still correspond.
        let mut chain = Vec::new();
        for (span, _) in spans {
            let overlaps = kept
                .iter()
                .map(|run| Interval::new(span.clamp(run.low), span.clamp(run.high)));
            let parts: Vec<Interval> = overlaps
                .filter(|part| part.width() > 1e-9 * span.width())
                .collect();
            let total: f64 = parts.iter().map(|part| part.width()).sum();

            for part in parts {
                chain.push(
                    whole
                        .part(part)?
                        .stretched(Interval::new(0.0, part.width() * span.width() / total))?,
                );
            }
        }

        let moved = chained(&chain)?.stretched(curve.domain())?;
        if curve.is_closed() {
            shut(&moved)
        } else {
            Ok(moved)
        }
    }

    fn stretches(&self, curve: &Nurbs) -> Result<Vec<Stretch>> {
        let pieces = smooth_pieces(curve, self.slack)?;
        let mut stretches = Vec::new();

        for (index, piece) in pieces.iter().enumerate() {
            stretches.push(Stretch {
                curve: self.moved(piece)?,
                is_inner: false,
            });

            let next = pieces
                .get(index + 1)
                .or(pieces.first().filter(|_| curve.is_closed()));
            if let Some(next) = next.filter(|next| piece.has_corner_with(next)) {
                stretches.extend(self.around_corner(piece, next)?);
            }
        }
        Ok(stretches)
    }

    fn moved(&self, piece: &Nurbs) -> Result<Nurbs> {
        let mut curves = follow(piece, self.tolerance, |t| {
            let own = piece.at(t);
            let Some(direction) = piece.direction(t) else {
                fail!(
                    "the curve stands still at {}, and has no side",
                    shown(own.point, 2)
                );
            };
            Ok([own.moved_to(own.point + to_the_left(direction) * self.left)])
        })?;
        Ok(curves.swap_remove(0))
    }

    fn around_corner(&self, before: &Nurbs, after: &Nurbs) -> Result<Option<Stretch>> {
        let end = before.domain().high;
        let Some((from, to)) = before
            .direction(end)
            .zip(after.direction(after.domain().low))
        else {
            return Ok(None);
        };

        let mut angle = from.cross(&to).z.atan2(from.dot(&to)).to_degrees();
        if angle.abs() > 180.0 - 1e-6 {
            angle = -180.0 * self.left.signum();
        }

        let radius = to_the_left(from) * self.left;
        let turn = Turn::new(radius.y.atan2(radius.x).to_degrees(), angle)?;
        let span = Interval::new(
            0.0,
            before.domain().width().min(after.domain().width()) / 4.0,
        );
        Ok(Some(Stretch {
            curve: turn.arc(before.at(end), self.left.abs())?.stretched(span)?,
            is_inner: angle * self.left > 0.0,
        }))
    }
}

/// With its end exactly on its start.
fn shut(curve: &Nurbs) -> Result<Nurbs> {
    let mut controls: Vec<Control> = curve.controls().collect();
    let last = controls.len() - 1;
    controls[last] = controls[last].moved_to(controls[0].point);
    Nurbs::new(curve.0.bases.clone(), controls)
}
