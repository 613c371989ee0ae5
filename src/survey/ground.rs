//! The ground that scattered data cover: all that their lines enclose.

use super::frame::UnitBox;
use super::strays::Core;
use crate::base::Rect;
use crate::base::number::distance;
use crate::base::sorting::SortByNumber;
use crate::fuzzy::Array;
use crate::geo::loops::loops;
use crate::geo::{Place, Region};
use crate::model::Shape;
use spade::handles::{DirectedEdgeHandle, FaceHandle, FixedVertexHandle, PossiblyOuterTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};

/// Points are thinned to one in each square of a raster with this many along its
/// longer side, or with fewer if that leaves too many.
const THINNING: usize = 600;
const MOST_VERTICES: usize = 20_000;
/// An opening this many times wider than the usual gap is a bay, and no gap
/// between lines.
const TOO_WIDE: f64 = 4.0;
/// The usual gap is wider than this share of the triangles.
const USUAL: f64 = 0.7;

type Mesh = DelaunayTriangulation<Point2<f64>>;
type DelaunayFace<'a> = FaceHandle<'a, PossiblyOuterTag, Point2<f64>, (), (), ()>;
type Edge<'a> = DirectedEdgeHandle<'a, Point2<f64>, (), (), ()>;

/// That of a surface made from scattered points.
pub fn covered(surface: &Shape) -> Option<Region> {
    let data = surface
        .data()
        .filter(|_| surface.provenance.is_scattered() && surface.axes() == 2)?;
    let known = surface
        .provenance
        .survey()
        .and_then(|survey| survey.ground.clone());
    let mut ground = known.or_else(|| enclosed(data, Core::of(data)))?;
    ground.crs = surface.crs.clone();
    Some(ground)
}

/// The points' Delaunay triangles, less those that are worn away from the outside
/// through wide openings (a χ-shape). None if they lie on a line.
pub fn enclosed(points: &Array, core: Core) -> Option<Region> {
    let places = || {
        (0..points.len())
            .map(|i| points.place(i))
            .filter(|&place| core.contains(place))
    };
    let bounds = Rect::around(places());
    if bounds.shorter_side() == 0.0 {
        return None;
    }
    let frame = UnitBox::new(bounds, points.crs.is_some());

    let mut squares = THINNING;
    let mut vertices = thinned(places().map(|place| frame.scaled(place)), squares);
    while vertices.len() > MOST_VERTICES {
        squares = squares * 2 / 3;
        vertices = thinned(vertices.into_iter(), squares);
    }
    let mesh = Mesh::bulk_load(
        vertices
            .into_iter()
            .map(|place| spade::mitigate_underflow(place.into()))
            .collect(),
    )
    .ok()?;

    let is_kept = worn(&mesh, usual_gap(&mesh)?);
    let is_kept = |face: DelaunayFace<'_>| is_kept[face.index()];
    let outline = mesh
        .directed_edges()
        .filter(|edge| is_kept(edge.face()) && !is_kept(edge.rev().face()));
    let rings = loops(outline.map(|edge| (edge.from().index(), edge.to().index())));

    let place = |&vertex: &usize| {
        frame.unscaled(
            mesh.vertex(FixedVertexHandle::from_index(vertex))
                .position()
                .into(),
        )
    };
    let rings = rings.iter().map(|ring| ring.iter().map(place).collect());
    Region::from_outlines(rings.collect(), points.crs.clone())
        .ok()
        .filter(|ground| ground.area() > 0.0)
}

/// A thinned set of places in the unit square about 0. Each square keeps its outermost, so that the
/// outline does not shrink.
fn thinned(places: impl Iterator<Item = Place>, squares: usize) -> Vec<Place> {
    let reach = |[x, y]: Place| x * x + y * y;
    let mut kept: Vec<Option<Place>> = vec![None; squares * squares];
    for place in places {
        let [i, j] =
            place.map(|at| (((at + 0.5) * squares as f64) as u32 as usize).min(squares - 1));
        let held = &mut kept[i * squares + j];
        if held.is_none_or(|held| reach(place) > reach(held)) {
            *held = Some(place);
        }
    }
    kept.into_iter().flatten().collect()
}

fn longest_side(face: DelaunayFace<'_>) -> f64 {
    let Some(face) = face.as_inner() else {
        return 0.0;
    };
    let [a, b, c] = face.positions().map(Place::from);
    distance(&a, &b).max(distance(&b, &c)).max(distance(&c, &a))
}

/// Whether each face is left, if gaps are `typical`ly so wide.
fn worn(mesh: &Mesh, typical: f64) -> Vec<bool> {
    let mut is_kept = vec![true; mesh.num_all_faces()];
    is_kept[mesh.outer_face().index()] = false;

    let mut exposed: Vec<Edge<'_>> = mesh.convex_hull().map(|edge| edge.rev()).collect();
    while let Some(edge) = exposed.pop() {
        if !is_kept[edge.face().index()] {
            continue;
        }

        // Across a line lies the next gap between lines, which shows how wide they are here.
        let others = [edge.next(), edge.prev()];
        let line = others[usize::from(others[1].length_2() < others[0].length_2())];
        let is_line = TOO_WIDE * TOO_WIDE * line.length_2() < edge.length_2();
        let usual = if is_line {
            typical.max(longest_side(line.rev().face()))
        } else {
            typical
        };
        if edge.length_2().sqrt() > TOO_WIDE * usual {
            is_kept[edge.face().index()] = false;
            exposed.extend(others.map(|other| other.rev()));
        }
    }
    is_kept
}

/// The bends of a corridor may hold more ground than the corridor. So the triangles that the
/// median would wear away have no say, if the survey hangs together without them.
fn usual_gap(mesh: &Mesh) -> Option<f64> {
    let all = vec![true; mesh.num_all_faces()];
    let core = worn(mesh, length_at(0.5, mesh, &all)?);
    let voters = if joins_all(mesh, &core) { core } else { all };
    length_at(USUAL, mesh, &voters)
}

/// Whether the kept faces are one piece with every vertex. They have no holes, so Euler's
/// formula counts the pieces.
fn joins_all(mesh: &Mesh, is_kept: &[bool]) -> bool {
    let edges = mesh.undirected_edges().filter(|edge| {
        let edge = edge.as_directed();
        is_kept[edge.face().index()] || is_kept[edge.rev().face().index()]
    });
    let faces = is_kept.iter().filter(|&&is_kept| is_kept);
    mesh.num_vertices() + faces.count() == edges.count() + 1
}

/// A weighted quantile of the lengths of the triangles that count. The root of the area as the
/// weight keeps clusters from deciding.
fn length_at(share: f64, mesh: &Mesh, counts: &[bool]) -> Option<f64> {
    let faces = mesh
        .all_faces()
        .filter(|face| counts[face.index()])
        .filter_map(|face| Some((longest_side(face), face.as_inner()?.area().sqrt())));
    let mut faces: Vec<(f64, f64)> = faces.collect();
    faces.sort_by_number(|own| own.0);

    let mut rest = share * faces.iter().map(|(_, weight)| weight).sum::<f64>();
    faces.into_iter().find_map(|(length, weight)| {
        rest -= weight;
        (rest <= 0.0).then_some(length)
    })
}

/// About `count` places spread evenly over the ground.
pub fn sample(ground: &Region, count: usize) -> Vec<Place> {
    // The plastic number's sequence covers a square more evenly than chance does.
    const STEPS: [f64; 2] = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2];
    let bounds = ground.bounds();
    let interior = ground.interior();
    let place =
        |k: usize| [0, 1].map(|axis| bounds[axis].at_share((0.5 + k as f64 * STEPS[axis]).fract()));
    (0..100 * count)
        .map(place)
        .filter(|&place| interior.contains(place))
        .take(count)
        .collect()
}
