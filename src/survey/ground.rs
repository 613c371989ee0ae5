//! The ground that scattered data cover, and meshes of a surface over it.

use super::{places, terrain};
use crate::base::number::{distance, extent, linspace};
use crate::base::{Result, fail, fault};
use crate::fuzzy::Array;
use crate::geo::Place;
use crate::model::Shape;
use crate::model::form::Density;
use spade::{DelaunayTriangulation, Point2, Triangulation};
use std::collections::{BTreeMap, HashSet};

/// Points are thinned to one in each square of a raster with this many along its longer side.
const THINNING: f64 = 1500.0;
const MOST_VERTICES: usize = 120_000;
/// A triangle this many times longer than the typical one spans a bay or a hole, not a gap between lines.
const TOO_LONG: f64 = 4.0;

/// Rings that have the region on their left: outlines run anticlockwise, holes clockwise.
#[derive(Clone)]
pub struct Region {
    pub rings: Vec<Vec<Place>>,
}

pub fn signed_area(ring: &[Place]) -> f64 {
    let from_first = |place: &Place| [place[0] - ring[0][0], place[1] - ring[0][1]];
    ring.windows(2)
        .map(|pair| (from_first(&pair[0]), from_first(&pair[1])))
        .map(|(a, b)| a[0] * b[1] - a[1] * b[0])
        .sum::<f64>()
        / 2.0
}

/// A side that passes through another, found by a sweep along x.
fn crossing(ring: &[Place]) -> Option<usize> {
    let side = |i: usize| [ring[i], ring[(i + 1) % ring.len()]];
    let span = |i: usize| extent(side(i).map(|place| place[0]));
    let parts = |[a, b]: [Place; 2], [c, d]: [Place; 2]| {
        signed_area(&[a, b, c]) * signed_area(&[a, b, d]) < 0.0
    };
    let mut order: Vec<usize> = (0..ring.len()).collect();
    order.sort_by(|&a, &b| span(a)[0].total_cmp(&span(b)[0]));
    order.iter().enumerate().find_map(|(k, &i)| {
        let mut overlapping = order[k + 1..]
            .iter()
            .take_while(|&&j| span(j)[0] < span(i)[1]);
        overlapping
            .any(|&j| parts(side(i), side(j)) && parts(side(j), side(i)))
            .then_some(i)
    })
}

/// A height's distance above `level`, which is none if it is only rounding beside heights as large as `size`.
pub fn above_level(height: f64, level: f64, size: f64) -> f64 {
    if (height - level).abs() <= 1e-13 * size {
        0.0
    } else {
        height - level
    }
}

impl Region {
    /// A polygon that a script drew, in either direction.
    pub fn polygon(corners: &Array) -> Result<Self> {
        let mut ring: Vec<Place> = (0..corners.len())
            .map(|i| [corners.crisp(i)[0], corners.crisp(i)[1]])
            .collect();
        if ring.len() < 3 || signed_area(&ring) == 0.0 {
            fail!("this polygon encloses no area"; "give at least three corners, in order around it");
        }
        if let Some(corner) = crossing(&ring) {
            return Err(fault!("this polygon crosses itself, on the side that starts at corner {corner}"; "give its corners in order around it").at_item(corner));
        }
        if signed_area(&ring) < 0.0 {
            ring.reverse();
        }
        Ok(Self { rings: vec![ring] })
    }

    /// For a surface made from scattered points, their Delaunay triangles less the overlong ones.
    pub fn covered(surface: &Shape) -> Option<Self> {
        let data = surface
            .data()
            .filter(|_| surface.provenance.is_scattered() && surface.axes() == 2)?;
        let all = places(data);
        let mut sites: Vec<Place> = all
            .iter()
            .zip(terrain::strays(&all))
            .filter(|(_, stray)| !stray)
            .map(|(place, _)| *place)
            .collect();
        let ranges = [0, 1].map(|axis| extent(sites.iter().map(|site| site[axis])));
        let widths = ranges.map(|[low, high]| high - low);
        // A very oblong box is taken to have x and y in different units.
        let units = if extent(widths)[1] > 100.0 * extent(widths)[0] {
            widths
        } else {
            [extent(widths)[1]; 2]
        };
        let scaled = |site: &Place| [0, 1].map(|axis| (site[axis] - ranges[axis][0]) / units[axis]);
        let mut squares = THINNING;
        while squares == THINNING || sites.len() > MOST_VERTICES {
            let mut taken = HashSet::new();
            sites.retain(|site| taken.insert(scaled(site).map(|c| (c * squares) as u32)));
            squares /= 1.5;
        }
        let vertices = sites
            .iter()
            .map(scaled)
            .map(|[x, y]| spade::mitigate_underflow(Point2::new(x, y)))
            .collect();
        let mesh = DelaunayTriangulation::<Point2<f64>>::bulk_load(vertices).ok()?;
        let longest = |corners: [Point2<f64>; 3]| {
            (0..3)
                .map(|k| {
                    distance(
                        &<[f64; 2]>::from(corners[k]),
                        &<[f64; 2]>::from(corners[(k + 1) % 3]),
                    )
                })
                .fold(0.0, f64::max)
        };
        // Weighting by the root of the area lets neither clusters nor the bays themselves decide what is typical.
        let mut sizes: Vec<(f64, f64)> = mesh
            .inner_faces()
            .map(|face| (longest(face.positions()), face.area().sqrt()))
            .collect();
        sizes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut rest = 0.7 * sizes.iter().map(|(_, weight)| weight).sum::<f64>();
        let (typical, _) = sizes.into_iter().find(|(_, weight)| {
            rest -= weight;
            rest <= 0.0
        })?;
        let kept = |face: Option<[Point2<f64>; 3]>| {
            face.is_some_and(|corners| longest(corners) <= TOO_LONG * typical)
        };
        let edges = mesh.directed_edges().filter(|edge| {
            kept(edge.face().as_inner().map(|face| face.positions()))
                && !kept(edge.rev().face().as_inner().map(|face| face.positions()))
        });
        let place = |vertex: usize| {
            let position: [f64; 2] = mesh
                .vertex(spade::handles::FixedVertexHandle::from_index(vertex))
                .position()
                .into();
            [0, 1].map(|axis| ranges[axis][0] + position[axis] * units[axis])
        };
        let rings = loops(edges.map(|edge| (edge.from().index(), edge.to().index())));
        Some(Self {
            rings: rings
                .into_iter()
                .map(|ring| ring.into_iter().map(place).collect())
                .collect(),
        })
    }

    pub fn ranges(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|axis| extent(self.rings.iter().flatten().map(|place| place[axis])))
    }

    /// A test for many places, which looks only at the edges level with each.
    pub fn tester(&self) -> impl Fn(&[f64]) -> bool + Sync + use<> {
        const STRIPS: usize = 256;
        let [low, high] = self.ranges()[1];
        let strip =
            move |y: f64| (((y - low) / (high - low) * STRIPS as f64) as usize).min(STRIPS - 1);
        let mut strips: Vec<Vec<[Place; 2]>> = vec![Vec::new(); STRIPS];
        for (&a, &b) in self
            .rings
            .iter()
            .flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)))
        {
            strips[strip(a[1].min(b[1]))..=strip(a[1].max(b[1]))]
                .iter_mut()
                .for_each(|edges| edges.push([a, b]));
        }
        move |place| {
            let crossed = |[a, b]: &&[Place; 2]| {
                (a[1] <= place[1]) != (b[1] <= place[1])
                    && place[0] < a[0] + (place[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
            };
            strips[strip(place[1])].iter().filter(crossed).count() % 2 == 1
        }
    }
}

/// Joins directed edges into closed loops of their vertices.
pub fn loops(edges: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    let mut onward = BTreeMap::<usize, smallvec::SmallVec<[usize; 2]>>::new();
    edges.for_each(|(from, to)| onward.entry(from).or_default().push(to));
    let mut loops = Vec::new();
    while let Some((&start, _)) = onward.first_key_value() {
        let (mut ring, mut at) = (Vec::new(), start);
        while let Some(next) = onward.get_mut(&at).and_then(|next| next.pop()) {
            if onward[&at].is_empty() {
                onward.remove(&at);
            }
            ring.push(std::mem::replace(&mut at, next));
        }
        loops.push(ring);
    }
    loops
}

/// A grid of the surface's points, of `sides` faces along each axis at least and at most.
/// Of a height field, only the part over `region`.
pub fn mesh(surface: &Shape, region: Option<&Region>, sides: [usize; 2]) -> Result<Array> {
    if surface.layout().dim() != 3 {
        fail!(
            "this needs a surface in 3D, but its points are {}D",
            surface.layout().dim()
        );
    }
    surface.sample(&mesh_params(surface, region, sides)?)
}

pub fn mesh_params(
    surface: &Shape,
    region: Option<&Region>,
    sides: [usize; 2],
) -> Result<Vec<Vec<f64>>> {
    let corner =
        |end: usize| surface.at(&[surface.domain(0).ends()[end], surface.domain(1).ends()[end]]);
    let corners = [corner(0)?, corner(1)?];
    let along = |axis: usize| {
        let ([start, end], [from, to]) = (
            surface.domain(axis).ends(),
            corners.map(|corner| corner.crisp()[axis]),
        );
        let window = region.filter(|_| surface.graph).map(|region| {
            extent(region.ranges()[axis].map(|c| start + (c - from) / (to - from) * (end - start)))
        });
        let [low, high] = window.map_or([start, end], |window| window.map(|t| t.clamp(start, end)));
        let breaks: Vec<f64> = surface
            .breaks(axis)
            .into_iter()
            .filter(|t| (low..=high).contains(t))
            .collect();
        match window {
            Some(_) => linspace(low, high, (2 * breaks.len()).clamp(sides[0], sides[1]) + 1),
            None => surface.dense_params(
                axis,
                Density {
                    per_span: 3,
                    least: sides[0],
                    most: sides[1],
                },
            ),
        }
    };
    Ok(vec![along(0), along(1)])
}
