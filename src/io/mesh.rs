//! The triangle mesh of a grid of points.

use crate::base::number::distance;
use crate::base::number::in_space;
use crate::model::approximate;
use crate::survey::trim::Faces;
use nalgebra::Vector3;
use std::collections::{HashMap, HashSet};

/// Rim vertices this near, as a share of the mesh's size, are one vertex.
const WELD: f64 = 1e-9;

/// Triangles turn anticlockwise as seen from outside, or, if the mesh is open, from the
/// side that Sᵤ × Sᵥ points to.
pub struct Mesh {
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[usize; 3]>,
}

/// A triangle's normal, whose length is twice its area.
pub fn normal(corners: [[f64; 3]; 3]) -> Vector3<f64> {
    let [a, b, c] = corners.map(Vector3::from);
    (b - a).cross(&(c - a))
}

/// The vertices on a grid's rim, by the cube of side `reach` that each lies in.
struct Rim {
    reach: f64,
    vertices: HashMap<[i64; 3], usize>,
}

impl Rim {
    /// A known vertex near `point`; if there is none, it becomes vertex `next`.
    fn weld(&mut self, point: [f64; 3], next: usize) -> usize {
        let cube = point.map(|c| (c / self.reach).floor() as i64);
        let [x, y, z] = cube;
        let mut around = (0..27).map(|n: i64| [x + n % 3 - 1, y + n / 3 % 3 - 1, z + n / 9 - 1]);
        if let Some(&known) = around.find_map(|cube| self.vertices.get(&cube)) {
            return known;
        }

        self.vertices.insert(cube, next);
        next
    }
}

impl Mesh {
    /// Welds the seams and poles of a grid, and leaves out the triangles that
    /// have no area.
    pub fn new(faces: &Faces) -> Self {
        let grid = &faces.points;
        let columns = grid.columns.unwrap_or(1);
        let count = grid.len();
        let size = approximate::diagonal(grid);
        let reach = (WELD * size + 8.0 * f64::EPSILON * grid.magnitude()).max(f64::MIN_POSITIVE);

        let mut rim = Rim {
            reach,
            vertices: HashMap::new(),
        };
        let mut vertices = Vec::new();
        let mut indexes = Vec::with_capacity(count);
        let mut is_used = vec![faces.shown.is_empty(); count];
        for corner in faces.firsts().flat_map(|first| faces.corners(first)) {
            is_used[corner] = true;
        }
        for (k, point) in grid.rows().map(in_space).enumerate() {
            let is_on_rim = k < columns || k + columns >= count || (k + 1) % columns <= 1;
            let is_collapsed = |step: usize| {
                let neighbours = [k - step, k + step].map(|other| in_space(grid.row(other)));
                neighbours
                    .iter()
                    .any(|other| distance(other, &point) <= reach)
            };
            let next = vertices.len();
            let index = if !is_used[k] {
                usize::MAX
            } else if is_on_rim || is_collapsed(1) || is_collapsed(columns) {
                rim.weld(point, next)
            } else {
                next
            };
            if index == next {
                vertices.push(point);
            }
            indexes.push(index);
        }

        let mut triangles = Vec::new();
        for first in faces.firsts() {
            let [a, b, c, d] = faces.corners(first).map(|k| indexes[k]);
            for triangle in [[a, b, c], [a, c, d]] {
                if normal(triangle.map(|i| vertices[i])).norm() > 1e-4 * reach * size {
                    triangles.push(triangle);
                }
            }
        }

        let mut mesh = Self {
            vertices,
            triangles,
        };
        if mesh.volume() < 0.0 && mesh.is_closed(&rim) {
            mesh.triangles
                .iter_mut()
                .for_each(|triangle| triangle.reverse());
        }
        mesh
    }

    /// Six times over, and negative if it faces inward.
    fn volume(&self) -> f64 {
        let from_first =
            |i: usize| Vector3::from(self.vertices[i]) - Vector3::from(self.vertices[0]);
        let corners = self
            .triangles
            .iter()
            .map(|triangle| triangle.map(from_first));
        corners.map(|[a, b, c]| a.dot(&b.cross(&c))).sum()
    }

    /// Whether each edge along the rim is also run the other way.
    fn is_closed(&self, rim: &Rim) -> bool {
        let on_rim: HashSet<usize> = rim.vertices.values().copied().collect();
        let edges = self
            .triangles
            .iter()
            .flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let edges: HashSet<[usize; 2]> = edges
            .filter(|ends| ends.iter().all(|end| on_rim.contains(end)))
            .collect();
        !edges.is_empty() && edges.iter().all(|&[a, b]| edges.contains(&[b, a]))
    }
}
