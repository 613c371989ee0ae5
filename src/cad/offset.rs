//! The curve at a distance from a plane curve. Outer corners are rounded, and inner ones trimmed.

use super::follow::follow;
use super::join::chained;
use super::mass;
use super::nurbs::Nurbs;
use super::outline::self_crossing;
use super::revolve::Turn;
use super::space::{Vector, rough, shown};
use super::tracks::{Tracks, controls_of, kind_with};
use crate::base::{Fault, Interval, Num, Result, fail, fault};
use crate::fuzzy::Item;
use crate::model::Shape;
use crate::model::form::Density;
use nalgebra::{Matrix2, Vector2};

/// Unless a tolerance is given, as a share of the curve's size.
const TOLERANCE: f64 = 1e-6;

const PROBES: Density = Density {
    per_span: 32,
    least: 512,
    most: 2_000_000,
};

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
        let side = Side {
            left: if is_anticlockwise { -distance } else { distance },
            tolerance: tolerance.unwrap_or(TOLERANCE * extent.size() + extent.slack()),
            slack: extent.slack(),
        };
        side.of(own)
    });
    moved?.into_shape()
}

struct Side {
    /// The distance, which is negative to the right.
    left: f64,
    tolerance: f64,
    slack: f64,
}

fn to_the_left(direction: Vector) -> Vector {
    Vector::z().cross(&direction)
}

/// Between its corners. A closed curve has at least two, so that no piece meets itself.
fn smooth_pieces(curve: &Nurbs, slack: f64) -> Result<Vec<Nurbs>> {
    let mut pieces = curve.pieces(&curve.basis().joints())?;
    pieces.retain(|piece| piece.extent().size() > slack);

    if pieces.len() == 1 && curve.is_closed() && curve.has_corner_with(curve) {
        let domain = pieces[0].domain();
        return pieces[0].pieces(&[domain.low, domain.middle(), domain.high]);
    }

    let runs = pieces.chunk_by(|a, b| !a.has_corner_with(b));
    let runs: Vec<Nurbs> = runs.map(chained).collect::<Result<_>>()?;
    Ok(if runs.len() == 1 && curve.is_closed() {
        pieces
    } else {
        runs
    })
}

impl Side {
    fn of(&self, curve: &Nurbs) -> Result<Nurbs> {
        if self.left == 0.0 {
            return Ok(curve.clone());
        }

        let pieces = smooth_pieces(curve, self.slack)?;
        let moved: Vec<Nurbs> = pieces
            .iter()
            .map(|piece| self.moved(piece))
            .collect::<Result<_>>()?;
        let mut kept: Vec<Interval> = moved.iter().map(Nurbs::domain).collect();
        let mut arcs = vec![None; pieces.len()];

        for i in 0..pieces.len() - usize::from(!curve.is_closed()) {
            let next = (i + 1) % pieces.len();
            if !pieces[i].has_corner_with(&pieces[next]) {
                continue;
            }

            arcs[i] = self.rounding(&pieces[i], &pieces[next])?;
            if arcs[i].is_none() {
                let meeting = self.meeting(&moved[i], &moved[next]);
                [kept[i].high, kept[next].low] = meeting.ok_or_else(|| self.no_room(&pieces[i]))?;
            }
        }

        let mut chain = Vec::new();
        for (i, arc) in arcs.into_iter().enumerate() {
            if kept[i].width() <= 1e-9 * moved[i].domain().width() {
                return Err(self.no_room(&pieces[i]));
            }
            chain.push(moved[i].part(kept[i])?.stretched(moved[i].domain())?);
            chain.extend(arc);
        }

        let whole = chained(&chain)?.stretched(curve.domain())?;
        self.check_loops(curve, &whole)?;
        Ok(whole)
    }

    fn moved(&self, piece: &Nurbs) -> Result<Nurbs> {
        self.check_bends(piece)?;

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

    fn check_bends(&self, piece: &Nurbs) -> Result<()> {
        let bend_toward_offset = |t: f64| {
            let velocity = piece.derivative(t, 1);
            let bend = velocity.cross(&piece.derivative(t, 2)).z / velocity.norm().powi(3);
            (t, bend * self.left.signum())
        };
        let params = piece.form()?.dense_params(0, PROBES);
        let bends = params[1..params.len() - 1]
            .iter()
            .map(|&t| bend_toward_offset(t));
        let sharpest = bends
            .filter(|(_, bend)| bend.is_finite())
            .max_by(|a, b| a.1.total_cmp(&b.1));

        if let Some((t, bend)) = sharpest.filter(|(_, bend)| bend * self.left.abs() > 1.0 - 1e-9) {
            fail!(
                "the curve bends with a radius of {} near {}, so an offset of {} on that side would loop",
                Num(rough(1.0 / bend)),
                shown(piece.at(t).point, 2),
                Num(self.left.abs());
                "offset by less than that radius, or smooth the curve with `fit`"
            );
        }
        Ok(())
    }

    /// The arc around an outer corner.
    fn rounding(&self, before: &Nurbs, after: &Nurbs) -> Result<Option<Nurbs>> {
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
        if angle * self.left > 0.0 {
            return Ok(None);
        }

        let radius = to_the_left(from) * self.left;
        let turn = Turn::new(radius.y.atan2(radius.x).to_degrees(), angle)?;
        let span = Interval::new(
            0.0,
            before.domain().width().min(after.domain().width()) / 4.0,
        );
        turn.arc(before.at(end), self.left.abs())?
            .stretched(span)
            .map(Some)
    }

    /// The parameters at which two offsets cross near their inner corner, by Newton's method.
    fn meeting(&self, before: &Nurbs, after: &Nurbs) -> Option<[f64; 2]> {
        let inward = |curve: &Nurbs, share: f64| curve.domain().at_share(share);
        let mut at = [inward(before, 1.0 - 1e-6), inward(after, 1e-6)];

        for _ in 0..60 {
            let miss: Vector2<f64> = (before.at(at[0]).point - after.at(at[1]).point).xy();
            if miss.norm() <= self.slack / 100.0 {
                return Some(at);
            }

            let tangents = [
                -before.derivative(at[0], 1).xy(),
                after.derivative(at[1], 1).xy(),
            ];
            let step = Matrix2::from_columns(&tangents).lu().solve(&miss)?;
            at = [
                before.domain().clamp(at[0] + step.x),
                after.domain().clamp(at[1] + step.y),
            ];
        }
        None
    }

    fn no_room(&self, piece: &Nurbs) -> Fault {
        fault!(
            "an offset of {} leaves nothing of the side that ends at {}",
            Num(self.left.abs()),
            shown(piece.at(piece.domain().high).point, 2);
            "offset by less, or leave out that side"
        )
    }

    fn check_loops(&self, curve: &Nurbs, moved: &Nurbs) -> Result<()> {
        if let Some(place) = self_crossing(&moved.form()?, Vector::z())?
            && self_crossing(&curve.form()?, Vector::z())?.is_none()
        {
            fail!(
                "the offset would cross itself near {}, where the curve has a narrow neck",
                shown(place, 2);
                "offset by less"
            );
        }
        Ok(())
    }
}
