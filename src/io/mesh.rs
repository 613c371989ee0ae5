//! The triangle mesh of a grid of points.

use super::content::in_space;
use crate::model::approximate;
use crate::survey::trim::Faces;
use nalgebra::Vector3;
use std::collections::HashMap;

/// Rim vertices this near, as a share of the mesh's size, are one vertex.
const WELD: f64 = 1e-9;

/// Triangles turn anticlockwise as seen from the side that Sᵤ × Sᵥ points to.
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
            let next = vertices.len();
            let index = if !is_used[k] {
                usize::MAX
            } else if is_on_rim {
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

        Self {
            vertices,
            triangles,
        }
    }
}
