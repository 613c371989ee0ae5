//! A closed surface as faces that share their edges, which is how CAD programs hold a solid.

use super::nurbs::{Control, Nurbs};
use super::space::Vector;
use super::tracks::Tracks;
use super::{closure, mass};
use crate::base::Result;
use crate::model::{Provenance, Shape, Spline};
use rstar::RTree;
use rstar::primitives::GeomWithData;

pub struct Shell {
    pub vertices: Vec<Vector>,
    pub edges: Vec<Edge>,
    /// Sᵤ × Sᵥ of each points outward.
    pub faces: Vec<Face>,
}

pub struct Edge {
    pub curve: Spline,
    /// The indexes of its vertices.
    pub ends: [usize; 2],
}

pub struct Face {
    pub surface: Spline,
    /// Anticlockwise from outside.
    pub sides: Vec<HalfEdge>,
}

pub struct HalfEdge {
    pub edge: usize,
    pub is_forward: bool,
}

/// Numbers the points that it is shown, and knows them again.
struct Register {
    known: RTree<GeomWithData<[f64; 3], usize>>,
    slack: f64,
}

impl Register {
    fn index(&mut self, point: Vector) -> usize {
        let near = self
            .known
            .locate_within_distance(point.into(), self.slack * self.slack);
        near.map(|known| known.data).min().unwrap_or_else(|| {
            let index = self.known.size();
            self.known.insert(GeomWithData::new(point.into(), index));
            index
        })
    }
}

/// That of a crisp surface, if it is closed and every edge of its patches has one partner.
pub fn shell(surface: &Spline) -> Result<Option<Shell>> {
    let shape = Shape::new(surface.clone(), Provenance::Built);
    if shape.axes() != 2 || shape.layout().dim() != 3 || closure::gap(&shape.form)?.is_some() {
        return Ok(None);
    }

    let tracks = Tracks::of(&shape)?;
    let whole = match mass::faces_inward(&shape.form)? {
        true => tracks.each[0].reversed()?,
        false => tracks.each[0].clone(),
    };
    let register = || Register {
        known: RTree::new(),
        slack: 10.0 * whole.extent().slack(),
    };

    let mut builder = Builder {
        tracks: &tracks,
        corners: register(),
        middles: register(),
        shell: Shell {
            vertices: Vec::new(),
            edges: Vec::new(),
            faces: Vec::new(),
        },
    };
    for strip in patches(&whole)? {
        for patch in patches(&strip.along(1))? {
            builder.add_face(&patch.along(1))?;
        }
    }
    Ok(Some(builder.shell).filter(is_manifold))
}

/// Smooth, and so short that none meets itself.
fn patches(surface: &Nurbs) -> Result<Vec<Nurbs>> {
    let mut cuts = surface.basis().joints();
    if cuts.len() == 2 {
        cuts.insert(1, surface.domain().middle());
    }
    surface.pieces(&cuts)
}

fn is_manifold(shell: &Shell) -> bool {
    let mut uses = vec![[0; 2]; shell.edges.len()];
    for side in shell.faces.iter().flat_map(|face| &face.sides) {
        uses[side.edge][usize::from(side.is_forward)] += 1;
    }
    !uses.is_empty() && uses.iter().all(|uses| *uses == [1, 1])
}

struct Builder<'a> {
    tracks: &'a Tracks,
    corners: Register,
    /// An edge is known by its middle.
    middles: Register,
    shell: Shell,
}

impl Builder<'_> {
    fn spline(&self, nurbs: &Nurbs) -> Result<Spline> {
        let tracks = Tracks {
            each: vec![nurbs.clone()],
            crs: self.tracks.crs.clone(),
            ..*self.tracks
        };
        tracks.into_shape()?.need_spline().cloned()
    }

    fn add_face(&mut self, patch: &Nurbs) -> Result<()> {
        let extent = patch.extent();
        if extent.size() <= self.corners.slack || !mass::has_area(&patch.form()?)? {
            return Ok(());
        }

        let curve = |axis: usize, controls: Vec<Control>| {
            Nurbs::new(vec![patch.0.bases[axis].clone()], controls)
        };
        let [left, right] = patch.ends();
        let [bottom, top] = patch.along(1).ends();
        let around = [
            curve(0, bottom)?,
            curve(1, right)?,
            curve(0, top)?.reversed()?,
            curve(1, left)?.reversed()?,
        ];

        let mut sides = Vec::new();
        for curve in &around {
            // A pole is no edge.
            if curve.extent().size() > self.corners.slack {
                sides.push(self.side(curve)?);
            }
        }

        let surface = self.spline(patch)?;
        self.shell.faces.push(Face { surface, sides });
        Ok(())
    }

    fn side(&mut self, curve: &Nurbs) -> Result<HalfEdge> {
        let ends = curve.ends().map(|end| self.vertex(end[0].point));
        let edge = self.middles.index(curve.at(curve.domain().middle()).point);

        if edge == self.shell.edges.len() {
            let curve = self.spline(curve)?;
            self.shell.edges.push(Edge { curve, ends });
        }
        Ok(HalfEdge {
            edge,
            is_forward: self.shell.edges[edge].ends == ends,
        })
    }

    fn vertex(&mut self, point: Vector) -> usize {
        let index = self.corners.index(point);
        if index == self.shell.vertices.len() {
            self.shell.vertices.push(point);
        }
        index
    }
}
