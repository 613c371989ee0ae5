//! The ground that scattered data cover.

use super::{places, terrain};
use crate::base::Rect;
use crate::base::number::distance;
use crate::geo::loops::loops;
use crate::geo::{Place, Region};
use crate::model::Shape;
use spade::handles::{FaceHandle, FixedVertexHandle, PossiblyOuterTag};
use spade::{DelaunayTriangulation, Point2, Triangulation};
use std::collections::HashSet;

/// Points are thinned to one in each square of a raster with this many along its
/// longer side.
const THINNING: f64 = 1500.0;
const MOST_VERTICES: usize = 120_000;
/// A triangle this many times longer than the typical one spans a bay or a hole,
/// not a gap between lines.
const TOO_LONG: f64 = 4.0;
/// A box more oblong than this is taken to have x and y in different units.
const OBLONG: f64 = 100.0;

type Mesh = DelaunayTriangulation<Point2<f64>>;
type Face<'a> = FaceHandle<'a, PossiblyOuterTag, Point2<f64>, (), (), ()>;

/// For a surface made from scattered points, their Delaunay triangles less the
/// overlong ones.
pub fn covered(surface: &Shape) -> Option<Region> {
    let data = surface
        .data()
        .filter(|_| surface.provenance.is_scattered() && surface.axes() == 2)?;
    let mut sites = places(data);
    let mut strays = terrain::strays(&sites).into_iter();
    sites.retain(|_| strays.next() == Some(false));

    let bounds = Rect::around(sites.iter().copied());
    let is_oblong = bounds.longer_side() > OBLONG * bounds.shorter_side();
    let unit = |axis: usize| {
        if is_oblong {
            bounds[axis].width()
        } else {
            bounds.longer_side()
        }
    };
    let scaled = |site: Place| [0, 1].map(|axis| (site[axis] - bounds[axis].low) / unit(axis));

    let vertices = thinned(sites.into_iter().map(scaled).collect()).into_iter();
    let mesh = Mesh::bulk_load(
        vertices
            .map(|site| spade::mitigate_underflow(site.into()))
            .collect(),
    )
    .ok()?;
    let limit = TOO_LONG * typical_length(&mesh)?;
    let is_kept = |face: Face<'_>| {
        face.as_inner()
            .is_some_and(|face| longest_side(face.positions()) <= limit)
    };

    let outline = mesh
        .directed_edges()
        .filter(|edge| is_kept(edge.face()) && !is_kept(edge.rev().face()));
    let rings = loops(outline.map(|edge| (edge.from().index(), edge.to().index())));
    let place = |&vertex: &usize| {
        let scaled: Place = mesh
            .vertex(FixedVertexHandle::from_index(vertex))
            .position()
            .into();
        [0, 1].map(|axis| bounds[axis].low + scaled[axis] * unit(axis))
    };
    let rings = rings
        .iter()
        .map(|ring| ring.iter().map(place).collect())
        .collect();
    Region::from_outlines(rings, surface.crs).ok()
}

/// Of places in the unit square.
fn thinned(mut sites: Vec<Place>) -> Vec<Place> {
    let mut squares = THINNING;
    loop {
        let mut taken = HashSet::new();
        sites.retain(|site| taken.insert(site.map(|coordinate| (coordinate * squares) as u32)));
        if sites.len() <= MOST_VERTICES {
            return sites;
        }
        squares /= 1.5;
    }
}

fn longest_side(corners: [Point2<f64>; 3]) -> f64 {
    let [a, b, c] = corners.map(Place::from);
    distance(&a, &b).max(distance(&b, &c)).max(distance(&c, &a))
}

/// A weighted quantile of the triangles' lengths. The root of the area as the
/// weight lets neither clusters nor the bays themselves decide.
fn typical_length(mesh: &Mesh) -> Option<f64> {
    let faces = mesh
        .inner_faces()
        .map(|face| (longest_side(face.positions()), face.area().sqrt()));
    let mut faces: Vec<(f64, f64)> = faces.collect();
    faces.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut rest = 0.7 * faces.iter().map(|(_, weight)| weight).sum::<f64>();
    faces.into_iter().find_map(|(length, weight)| {
        rest -= weight;
        (rest <= 0.0).then_some(length)
    })
}
