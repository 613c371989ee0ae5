//! Closing a curve with a line, and a tube with a lid at each open end.

use super::join::chained;
use super::nurbs::{Control, Nurbs};
use super::space::{self, Extent, Vector, shown};
use super::tracks::Tracks;
use crate::base::clip::clipped;
use crate::base::{Interval, Result, fail};
use crate::model::Shape;
use crate::model::form::Density;

const PROBES: Density = Density {
    per_span: 4,
    least: 256,
    most: 100_000,
};

/// Of the domain. It is the same for every curve, so that the corners of lofted sections match.
const CLOSING_LINE: f64 = 1.0 / 64.0;

/// A lid may fold back over this share of its area.
const FOLD: f64 = 1e-7;

/// How the lines of a lid run from its rim.
#[derive(Clone, Copy)]
enum Lid {
    /// To the middle.
    Fan,
    /// To the points that lie as far along the rim from its other end, which suits a thin
    /// and bent outline such as an airfoil.
    Zip,
}

pub fn cap(shape: &Tracks) -> Result<Shape> {
    if shape.each[0].0.bases.len() == 1 {
        return closed_curve(shape);
    }

    let is_ring = |axis: usize| shape.each.iter().all(|nurbs| nurbs.along(axis).is_closed());
    let axis = match (is_ring(0), is_ring(1)) {
        (true, true) => return shape.clone().into_shape(),
        (true, false) => 1,
        (false, true) => 0,
        (false, false) => fail!(
            "`cap` needs a tube, but this surface closes along neither u nor v";
            "`cap` its profile or its sections first"
        ),
    };

    let with =
        |lid: Lid| shape.mapped(|_, tube| Ok(with_lids(&tube.along(axis), lid)?.along(axis)));
    with(Lid::Fan).or_else(|_| with(Lid::Zip))?.into_shape()
}

fn closed_curve(curve: &Tracks) -> Result<Shape> {
    if curve.each.iter().all(Nurbs::is_closed) {
        return curve.clone().into_shape();
    }

    let closed = curve.mapped(|_, curve| {
        let [start, end] = curve.ends();
        let span = Interval::new(0.0, CLOSING_LINE * curve.domain().width());
        chained(&[
            curve.clone(),
            Nurbs::ruled(None, &end, &start)?.stretched(span)?,
        ])
    });
    closed?.into_shape()
}

/// The tube runs along its first axis.
fn with_lids(tube: &Nurbs, lid: Lid) -> Result<Nurbs> {
    let tube = match lid {
        Lid::Fan => tube.clone(),
        Lid::Zip => symmetric(&tube.along(1))?.along(1),
    };
    let slack = tube.extent().slack();
    let span = Interval::new(0.0, tube.domain().width() / 8.0);

    let [start, end] = tube.ends().map(|rim| {
        let is_open = Extent::around(rim.iter().map(|control| control.point)).size() > slack;
        let rim = Nurbs::new(vec![tube.0.bases[1].clone()], rim)?;
        is_open
            .then(|| lid_on(&rim, lid)?.stretched(span))
            .transpose()
    });

    let start = start?.map(|lid| lid.reversed()).transpose()?;
    let pieces: Vec<Nurbs> = [start, Some(tube), end?].into_iter().flatten().collect();
    chained(&pieces)
}

/// On knots that read the same from both ends, with a joint in the middle.
fn symmetric(ring: &Nurbs) -> Result<Nurbs> {
    let domain = ring.domain();
    let halves = chained(&ring.pieces(&[domain.low, domain.middle(), domain.high])?)?;
    let halves = halves.stretched(domain)?;
    Ok(Nurbs::unified(&[halves.reversed()?, halves])?.swap_remove(1))
}

/// From the rim inward.
fn lid_on(rim: &Nurbs, lid: Lid) -> Result<Nurbs> {
    let form = rim.form()?;
    let params = form.dense_params(0, PROBES);
    let outer_points = space::points_at(&form, &[&params])?;
    let middle = middle_of(&outer_points);

    let outer: Vec<Control> = rim.controls().collect();
    let grades = outer.iter().map(|control| control.grades).sum::<Vector>() / outer.len() as f64;
    let inner = |(own, opposite): (&Control, &Control)| match lid {
        Lid::Fan => Control {
            point: middle,
            grades,
            weight: own.weight,
        },
        Lid::Zip => {
            Control::from_weighted(own.weighted().lerp(&opposite.weighted(), 0.5).as_slice())
        }
    };
    let inner: Vec<Control> = outer.iter().zip(outer.iter().rev()).map(inner).collect();

    let inner_curve = Nurbs::new(rim.0.bases.clone(), inner.iter().copied())?;
    if folds(
        &outer_points,
        &space::points_at(&inner_curve.form()?, &[params])?,
    ) {
        fail!(
            "no simple lid fits the rim through {}, which winds too much or crosses itself",
            shown(outer_points[0], 3);
            "save it without lids and add them in a CAD program; `enclosed` of the outline gives its area"
        );
    }
    Nurbs::ruled(Some(rim.basis().clone()), &outer, &inner)
}

/// A point that sees all of a closed polygon if any does: its centroid, or else the middle
/// of what lies within all its sides.
fn middle_of(polygon: &[Vector]) -> Vector {
    let origin = polygon[0];
    let sides = || {
        polygon
            .array_windows()
            .map(|[a, b]| [a - origin, b - origin])
    };
    let normal: Vector = sides().map(|[a, b]| a.cross(&b)).sum();
    let moment: Vector = sides()
        .map(|[a, b]| (a + b) * a.cross(&b).dot(&normal))
        .sum();
    let centroid = moment / (3.0 * normal.norm_squared()).max(f64::MIN_POSITIVE);

    let within = |[a, b]: [Vector; 2], point: Vector| (b - a).cross(&(point - a)).dot(&normal);
    if sides().all(|side| within(side, centroid) >= 0.0) {
        return origin + centroid;
    }

    let mut kernel: Vec<[f64; 3]> = sides().map(|[corner, _]| corner.into()).collect();
    for side in sides() {
        kernel = clipped(&kernel, |point: &[f64; 3]| {
            within(side, Vector::from(*point))
        });
    }
    origin + kernel.iter().copied().map(Vector::from).sum::<Vector>() / kernel.len().max(1) as f64
}

fn folds(outer: &[Vector], inner: &[Vector]) -> bool {
    let triangles = |([a, b], [c, d]): (&[Vector; 2], &[Vector; 2])| {
        [(b - a).cross(&(d - a)), (d - a).cross(&(c - a))]
    };
    let strips = outer.array_windows().zip(inner.array_windows());
    let normals: Vec<Vector> = strips.flat_map(triangles).collect();

    let total: Vector = normals.iter().sum();
    let backward: f64 = normals
        .iter()
        .map(|normal| -normal.dot(&total).min(0.0))
        .sum();
    backward > FOLD * total.norm_squared()
}
