//! Binary STL: triangles in single precision, a file for each track.

use super::approximation::Approximation;
use super::atomic::Staged;
use super::content::{Content, Geometry, SaveOptions, track_path};
use super::mesh::{Mesh, normal};
use crate::base::number::in_space;
use crate::base::number::{self, Exact};
use crate::base::{Result, Warnings, fail, fault};
use crate::model::approximate;
use crate::survey::trim::Faces;
use std::io::{self, Write};
use std::path::Path;

/// Single precision may cost this share of the mesh's size before the mesh is
/// moved.
const SINGLE_PRECISION_LOSS: f64 = 2e-6;
const HEADER_BYTES: usize = 80;

type Triangle = [[f64; 3]; 3];

/// The surfaces of one track.
struct Layer {
    track: &'static str,
    grids: Vec<Faces>,
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut approximation = Approximation::new(options);
    let layers = layers(content, &mut approximation)?;
    warnings.extend(approximation.warning("STL"));

    let origin = local_origin(&layers)?;
    let mut remark = String::new();
    if let Some(origin) = origin {
        let [x, y, z] = origin.map(Exact);
        remark = format!(" origin {x} {y} {z}");
        warnings.push(fault!(
            "STL's single precision would blur these coordinates, \
             so they are written relative to {}",
            number::point(&origin);
            "add that offset in the program that reads the file, \
             or save as .obj, which keeps every digit"
        ));
    }

    let accuracy = approximation
        .bound()
        .map_or(String::new(), |bound| format!(" accurate to {bound}"));
    for Layer { track, grids } in &layers {
        let header = format!("fzs {track}{remark}{accuracy:HEADER_BYTES$}");
        let triangles = rounded_triangles(grids, origin.unwrap_or_default());
        staged.add(&track_path(path, track, layers.len()), |out| {
            out.write_all(&header.as_bytes()[..HEADER_BYTES])?;
            write_triangles(out, &triangles)
        })?;
    }
    Ok(())
}

fn layers(content: &Content, approximation: &mut Approximation<'_>) -> Result<Vec<Layer>> {
    let mut grid = |piece: Geometry| match piece {
        Geometry::Shape(surface, ground) if surface.axes() == 2 => {
            approximation.facets(&surface, ground.as_ref())
        }
        Geometry::Points(grid) if grid.columns.is_some() => Ok(grid.into()),
        _ => fail!("STL holds only surfaces"; "save curves and points as .obj, .dxf or .step"),
    };

    let mut layers = Vec::new();
    for (track, pieces) in content.layers()? {
        let grids = pieces.into_iter().map(&mut grid).collect::<Result<_>>()?;
        layers.push(Layer { track, grids });
    }
    Ok(layers)
}

/// A round point near the surfaces, if they lie too far from 0 for single
/// precision.
fn local_origin(layers: &[Layer]) -> Result<Option<[f64; 3]>> {
    let first = &layers[0].grids[0].points;
    let size = approximate::diagonal(first);
    let grids = layers.iter().flat_map(|layer| &layer.grids);
    let magnitude = grids
        .map(|grid| grid.points.magnitude())
        .fold(0.0, f64::max);
    if !(1e-30..1e30).contains(&size) || magnitude > 1e30 {
        fail!(
            "STL's single precision cannot hold a surface of this size";
            "scale it, or save it as .obj"
        );
    }

    let is_far = magnitude * f64::from(f32::EPSILON) > SINGLE_PRECISION_LOSS * size;
    let unit = 10f64.powf(size.log10().ceil());
    let origin = in_space(first.row(0)).map(|c| (c / unit).round() * unit);
    Ok(is_far.then_some(origin))
}

/// Relative to `origin` and in single precision, without those that this leaves
/// no area.
fn rounded_triangles(grids: &[Faces], origin: [f64; 3]) -> Vec<Triangle> {
    let rounded =
        |vertex: [f64; 3]| [0, 1, 2].map(|axis| f64::from((vertex[axis] - origin[axis]) as f32));

    let mut triangles = Vec::new();
    for mesh in grids.iter().map(Mesh::new) {
        for triangle in &mesh.triangles {
            let corners = triangle.map(|i| rounded(mesh.vertices[i]));
            if normal(corners).norm() > 0.0 {
                triangles.push(corners);
            }
        }
    }
    triangles
}

fn write_triangles(out: &mut dyn Write, triangles: &[Triangle]) -> io::Result<()> {
    const NO_ATTRIBUTES: [u8; 2] = [0, 0];

    out.write_all(&(triangles.len() as u32).to_le_bytes())?;
    for &corners in triangles {
        let unit_normal: [f64; 3] = normal(corners).normalize().into();
        for &value in unit_normal.iter().chain(corners.as_flattened()) {
            out.write_all(&(value as f32).to_le_bytes())?;
        }
        out.write_all(&NO_ATTRIBUTES)?;
    }
    Ok(())
}
