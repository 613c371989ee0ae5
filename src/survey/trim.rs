//! A mesh of a survey that ends at the edge of its ground.

use super::mesh::mesh_params;
use super::{ground, shore};
use crate::base::Result;
use crate::base::number::linspace;
use crate::fuzzy::{Array, Item};
use crate::geo::Region;
use crate::geo::neighbours::Tree;
use crate::geo::network::{Face, twice_area};
use crate::model::Shape;
use crate::model::height::Heights;
use crate::model::triangles::Triangles;
use nalgebra::Vector3;

/// A grid of points, of whose faces only some may count.
pub struct Faces {
    pub points: Array,
    /// For each point, whether the face that it is the first corner of counts; empty
    /// if all do.
    pub shown: Vec<bool>,
}

impl From<Array> for Faces {
    fn from(points: Array) -> Self {
        Self {
            points,
            shown: Vec::new(),
        }
    }
}

impl Faces {
    /// Those of the face that starts at point `first`, in order around it.
    pub fn corners(&self, first: usize) -> [usize; 4] {
        let columns = self.points.columns.unwrap_or(1);
        [first, first + columns, first + columns + 1, first + 1]
    }

    /// The first corner of each face that counts.
    pub fn firsts(&self) -> impl Iterator<Item = usize> {
        let columns = self.points.columns.unwrap_or(1);
        let all =
            (0..self.points.len() - columns).filter(move |first| first % columns + 1 < columns);
        all.filter(|&first| self.shown.get(first) != Some(&false))
    }
}

/// The ground to cut a surface to, if it is a fitted survey that still has one
/// height at each place.
pub fn ground_to_cut(surface: &Shape) -> Option<Region> {
    surface
        .provenance
        .survey()
        .filter(|_| surface.graph)
        .and_then(|_| ground::covered(surface))
}

/// Whether a triangulated surface's ground is all of its triangles.
pub fn is_whole(surface: &Shape) -> bool {
    let ground = surface
        .provenance
        .survey()
        .and_then(|survey| survey.ground.as_ref());
    surface
        .form
        .triangles()
        .is_some_and(|triangles| fills(triangles, ground))
}

fn fills(triangles: &Triangles, ground: Option<&Region>) -> bool {
    let area = |&face: &Face| {
        let [a, b, c] = face.map(|corner| triangles.vertices.place(corner as usize));
        twice_area(a, b, c).abs() / 2.0
    };
    ground.is_none_or(|ground| {
        ground.area() >= (1.0 - 1e-6) * triangles.network.faces().iter().map(area).sum::<f64>()
    })
}

/// A surface's own triangles, if they are all on the `ground`. Each is a face with two
/// corners in one.
pub fn own_faces(surface: &Shape, ground: Option<&Region>) -> Option<Faces> {
    let triangles = surface
        .form
        .triangles()
        .filter(|triangles| fills(triangles, ground))?;
    let corners = triangles
        .network
        .faces()
        .iter()
        .flat_map(|&[a, b, c]| [a, c, b, c]);
    let corners: Vec<usize> = corners.map(|corner| corner as usize).collect();
    Some(Faces {
        shown: (0..corners.len()).map(|index| index % 4 == 0).collect(),
        points: Array {
            columns: Some(2),
            ..triangles.vertices.select(&corners)
        },
    })
}

/// With so many faces along each axis. A face that the edge crosses has its outer
/// corners moved onto the edge.
pub fn trimmed(surface: &Shape, ground: &Region, counts: [usize; 2]) -> Result<Faces> {
    let ends = mesh_params(surface, Some(ground), 1..=1)?;
    let params = [0, 1].map(|axis| linspace(ends[axis][0], ends[axis][1], counts[axis] + 1));
    let mut faces = Faces::from(surface.sample(&params)?);
    let points = faces.points.clone();

    let interior = ground.interior();
    let is_inside: Vec<bool> = (0..points.len())
        .map(|i| interior.contains(points.place(i)))
        .collect();
    let mut shown = vec![false; points.len()];
    let mut is_used = shown.clone();
    for first in faces
        .firsts()
        .filter(|&first| faces.corners(first).iter().any(|&i| is_inside[i]))
    {
        shown[first] = true;
        for corner in faces.corners(first) {
            is_used[corner] = true;
        }
    }

    let spacing = ground.bounds().longer_side() / (8 * counts[0].max(counts[1])) as f64;
    let edge = shore::along(ground, spacing);
    let tree = Tree::new(edge.iter().copied());
    let heights = Heights::new(surface)?;
    let mut values = points.values.to_vec();
    for (i, row) in values.chunks_exact_mut(points.layout.width()).enumerate() {
        if is_used[i]
            && !is_inside[i]
            && let Some([x, y]) = tree
                .nearest(points.place(i), 1, |_| true)
                .into_indexes()
                .next()
                .map(|k| edge[k])
            && let Some(tracks) = heights.near(&[x, y])?.heights()
        {
            for (point, z) in row.chunks_exact_mut(3).zip(tracks) {
                point.copy_from_slice(&[x, y, z]);
            }
        }
    }

    faces.points.values = values.into();
    faces.shown = shown;
    Ok(faces)
}

/// The area of each track's own slopes over the ground.
pub fn surface_area(surface: &Shape, ground: &Region) -> Result<Item> {
    let counts = [0, 1].map(|axis| (2 * surface.breaks(axis).len()).clamp(300, 1000));
    let faces =
        own_faces(surface, Some(ground)).map_or_else(|| trimmed(surface, ground, counts), Ok)?;
    let layout = faces.points.layout;

    // The mesh only nearly ends at the ground's edge, so it gives the ratio to the map's area.
    let of_track = |track: usize| {
        let corner = |i: usize| Vector3::from_row_slice(&faces.points.row(i)[layout.track(track)]);
        let (mut sloping, mut level) = (0.0, 0.0);
        for [a, b, c, d] in faces.firsts().map(|first| faces.corners(first).map(corner)) {
            let normal = (c - a).cross(&(d - b));
            sloping += normal.norm();
            level += normal.z.abs();
        }
        ground.area() * sloping / level
    };

    let areas: Vec<f64> = (0..layout.kind.tracks()).map(of_track).collect();
    Ok(Item::enclosing(layout.kind, &areas))
}
