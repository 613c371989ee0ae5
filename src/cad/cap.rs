//! Closing a curve with a line, and a tube with a lid at each open end.

use super::join::chained;
use super::nurbs::{Control, Nurbs};
use super::space::{self, Vector, shown};
use super::spine::{self, Node};
use super::tracks::Tracks;
use crate::base::clip::clipped;
use crate::base::{Fault, Interval, Result, fail};
use crate::model::Shape;
use crate::model::form::Density;

const PROBES: Density = Density {
    per_span: 4,
    least: 256,
    most: 100_000,
};

/// The closing line's share of the domain. It is the same for every curve, so that the corners of
/// lofted sections match.
const CLOSING_LINE: f64 = 1.0 / 64.0;

/// A lid may fold back over this share of its area.
const FOLD: f64 = 1e-7;

/// How often a rim's spans are halved, in search of a polygon that lies as the rim does.
const MOST_HALVINGS: usize = 8;
const MOST_CORNERS: usize = 2000;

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
    let with_spines = |fault: Fault| {
        let rings = shape
            .mapped(|_, tube| Ok(tube.along(1 - axis)))?
            .unified()?;
        let capped = with_spines(&rings)?.ok_or(fault)?;
        capped.mapped(|_, tube| Ok(tube.along(1 - axis)))
    };
    let capped = with(Lid::Fan)
        .or_else(|_| with(Lid::Zip))
        .or_else(with_spines);
    capped?.into_shape()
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
    let [start, end] = open_rims(&tube)?.map(|rim| rim.map(|rim| lid_on(&rim, lid)).transpose());
    between_lids(tube, [start?, end?])
}

/// Each end of a tube that runs along its first axis, unless it is a point.
fn open_rims(tube: &Nurbs) -> Result<[Option<Nurbs>; 2]> {
    let slack = tube.extent().slack();
    let [start, end] = tube.ends().map(|rim| {
        let rim = Nurbs::new(vec![tube.0.bases[1].clone()], rim)?;
        Result::Ok(Some(rim).filter(|rim| rim.extent().size() > slack))
    });
    Ok([start?, end?])
}

/// The lids run from their rims inward.
fn between_lids(tube: Nurbs, lids: [Option<Nurbs>; 2]) -> Result<Nurbs> {
    let span = Interval::new(0.0, tube.domain().width() / 8.0);
    let [start, end] = lids.map(|lid| lid.map(|lid| lid.stretched(span)).transpose());
    let start = start?.map(|lid| lid.reversed()).transpose()?;
    let pieces: Vec<Nurbs> = [start, Some(tube), end?].into_iter().flatten().collect();
    chained(&pieces)
}

/// Lids that run to a [`spine`], on tubes that close along their first axis. All tracks share
/// the spines of the middle one, so that a blend of tracks is closed too.
fn with_spines(rings: &Tracks) -> Result<Option<Tracks>> {
    let middle = &rings.each[rings.each.len() / 2];
    let rims = open_rims(&middle.along(1))?;
    let slack = middle.extent().slack();
    let mut cuts = middle.basis().breaks();

    for _ in 0..MOST_HALVINGS {
        let walks = rims
            .each_ref()
            .map(|rim| spine::walks(&corners_of(rim.as_ref()?, &cuts), slack));
        if (0..2).all(|end| walks[end].is_some() == rims[end].is_some()) {
            let capped = rings.each.iter().map(|ring| on_spines(ring, &cuts, &walks));
            if let Some(each) = capped.collect::<Result<Option<Vec<Nurbs>>>>()? {
                return Ok(Some(Tracks {
                    each,
                    ..rings.clone()
                }));
            }
        }

        // Where a rim curves, its polygon must follow it more closely.
        let is_curved = |&&[low, high]: &&[f64; 2]| {
            rims.iter()
                .flatten()
                .any(|rim| !is_straight(rim, low, high, slack))
        };
        let middles = cuts
            .array_windows()
            .filter(is_curved)
            .map(|&[low, high]| low.midpoint(high));
        let middles: Vec<f64> = middles.collect();
        if middles.is_empty() || cuts.len() > MOST_CORNERS {
            break;
        }
        cuts.extend(middles);
        cuts.sort_by(f64::total_cmp);
    }
    Ok(None)
}

fn corners_of(rim: &Nurbs, cuts: &[f64]) -> Vec<Vector> {
    cuts[..cuts.len() - 1]
        .iter()
        .map(|&t| rim.at(t).point)
        .collect()
}

fn is_straight(rim: &Nurbs, low: f64, high: f64, slack: f64) -> bool {
    let at = |share: f64| rim.at(Interval::new(low, high).at_share(share)).point;
    let chord = at(1.0) - at(0.0);
    let is_on_chord = |share| (at(share) - at(0.0)).cross(&chord).norm() <= slack * chord.norm();
    [0.25, 0.5, 0.75].into_iter().all(is_on_chord)
}

/// The tube stands still at each cut, for as long as a lid's inner end walks along its spine.
/// None if a lid folds.
fn on_spines(
    ring: &Nurbs,
    cuts: &[f64],
    walks: &[Option<Vec<Vec<Node>>>; 2],
) -> Result<Option<Nurbs>> {
    let [start, end] = ring
        .along(1)
        .ends()
        .map(|rim| Nurbs::new(vec![ring.basis().clone()], rim));
    let corners = [start?, end?].map(|rim| corners_of(&rim, cuts));
    let node = |end: usize, cut: usize, step: usize| {
        let walk = &walks[end].as_ref()?[cut];
        Some(walk[step.min(walk.len() - 1)].of(&corners[end]))
    };
    let pause = Interval::new(0.0, ring.domain().width() / (16 * cuts.len()) as f64);

    let mut strips = Vec::new();
    for (cut, piece) in ring.pieces(cuts)?.into_iter().enumerate() {
        let [row, _] = piece.ends();
        let still = Nurbs::ruled(Some(ring.0.bases[1].clone()), &row, &row)?.stretched(pause)?;
        let steps = walks
            .iter()
            .flatten()
            .map(|walks| walks[cut].len() - 1)
            .max()
            .unwrap_or(0);
        for step in 0..steps {
            let inner = [0, 1].map(|end| Some([node(end, cut, step)?, node(end, cut, step + 1)?]));
            strips.push(with_wedges(&still, inner)?);
        }
        strips.push(with_wedges(
            &piece,
            [0, 1].map(|end| node(end, cut, steps).map(|node| [node; 2])),
        )?);
    }
    let capped = chained(&strips)?.stretched(ring.domain())?;

    let inner_edges = capped.along(1).ends();
    let lids = capped.along(1);
    for end in (0..2).filter(|&end| walks[end].is_some()) {
        let breaks = lids.basis().breaks();
        let rim_at = if end == 0 {
            breaks[1]
        } else {
            breaks[breaks.len() - 2]
        };
        let rim = Nurbs(lids.0.fixed(0, rim_at));
        let inner = Nurbs::new(rim.0.bases.clone(), inner_edges[end].iter().copied())?;
        if folds(&rim, &inner)? {
            return Ok(None);
        }
    }
    Ok(Some(capped))
}

/// A strip that runs round a tube, with lines from each of its rims to a point that goes
/// straight from one place to another.
fn with_wedges(strip: &Nurbs, inner: [Option<[Vector; 2]>; 2]) -> Result<Nurbs> {
    let tube = strip.along(1);
    let rims = tube.ends();
    let [start, end] = [0, 1].map(|end| {
        let [from, to] = inner[end]?;
        let moved =
            |(index, own): (usize, &Control)| own.moved_to(if index == 0 { from } else { to });
        let inner: Vec<Control> = rims[end].iter().enumerate().map(moved).collect();
        Some(Nurbs::ruled(
            Some(strip.basis().clone()),
            &rims[end],
            &inner,
        ))
    });
    Ok(between_lids(tube, [start.transpose()?, end.transpose()?])?.along(1))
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
    if folds(rim, &inner_curve)? {
        fail!(
            "no lid fits the rim through {}, which meets itself or is far from flat",
            shown(outer_points[0], 3);
            "`intersect` finds where an outline crosses itself"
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

/// Whether the lines between two curves on one basis turn back anywhere.
fn folds(rim: &Nurbs, inner: &Nurbs) -> Result<bool> {
    let rim = rim.form()?;
    let params = [rim.dense_params(0, PROBES)];
    let outer = space::points_at(&rim, &params)?;
    let inner = space::points_at(&inner.form()?, &params)?;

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
    Ok(backward > FOLD * total.norm_squared())
}
