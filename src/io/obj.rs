//! Wavefront OBJ: meshes, polylines and points, an object for each track.

use super::approximation::Approximation;
use super::atomic::Staged;
use super::content::{Content, Geometry, SaveOptions};
use super::mesh::Mesh;
use crate::base::number::Exact;
use crate::base::number::in_space;
use crate::base::{Result, Warnings};
use crate::survey::trim::Faces;
use std::io::{self, Write};
use std::path::Path;

struct Object {
    track: &'static str,
    /// What a list of points makes: `l` for a line, `p` for points. A grid
    /// makes faces.
    element: &'static str,
    faces: Faces,
}

impl Object {
    /// Numbers its vertices from `first`, and gives their count.
    fn write(&self, out: &mut dyn Write, first: usize) -> io::Result<usize> {
        if self.faces.points.columns.is_some() {
            let mesh = Mesh::new(&self.faces);
            write_vertices(out, mesh.vertices.iter().copied())?;
            for triangle in &mesh.triangles {
                let [a, b, c] = triangle.map(|i| first + i);
                writeln!(out, "f {a} {b} {c}")?;
            }
            return Ok(mesh.vertices.len());
        }

        write_vertices(out, self.faces.points.rows().map(in_space))?;
        write!(out, "{}", self.element)?;
        for index in first..first + self.faces.points.len() {
            write!(out, " {index}")?;
        }
        writeln!(out)?;
        Ok(self.faces.points.len())
    }
}

fn write_vertices(out: &mut dyn Write, vertices: impl Iterator<Item = [f64; 3]>) -> io::Result<()> {
    for vertex in vertices {
        let [x, y, z] = vertex.map(Exact);
        writeln!(out, "v {x} {y} {z}")?;
    }
    Ok(())
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut approximation = Approximation::new(options);
    let mut pieces = Vec::new();
    for (track, layer) in content.layers()? {
        for geometry in layer {
            let (element, faces) = match geometry {
                Geometry::Shape(shape, ground) => {
                    ("l", approximation.facets(&shape, ground.as_ref())?)
                }
                Geometry::Line(points) => ("l", points.into()),
                Geometry::Points(points) => ("p", points.into()),
            };
            pieces.push(Object {
                track,
                element,
                faces,
            });
        }
    }
    warnings.extend(approximation.warning("OBJ"));

    staged.add(path, |out| {
        match approximation.statement() {
            Some(statement) => writeln!(out, "# written by fzs, {statement}")?,
            None => writeln!(out, "# written by fzs")?,
        }

        let mut next_vertex = 1;
        for object in pieces.chunk_by(|a, b| a.track == b.track) {
            writeln!(out, "o {}", object[0].track)?;
            for piece in object {
                next_vertex += piece.write(out, next_vertex)?;
            }
        }
        Ok(())
    })
}
