//! Triangle meshes: Wavefront OBJ and binary STL.

use super::atomic::Staged;
use super::{Content, Geometry, SaveOptions, in_space, track_path};
use crate::base::number::{self, Exact};
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::fuzzy::Array;
use crate::model::{Shape, approximate};
use nalgebra::Vector3;
use std::collections::HashMap;
use std::path::Path;

/// Rim vertices this near, as a share of the mesh's size, are one vertex.
const WELD: f64 = 1e-9;
/// STL's single precision may cost this share of the mesh's size before the mesh is moved.
const SINGLE_PRECISION_LOSS: f64 = 2e-6;

/// Triangles turn anticlockwise as seen from the side that Sᵤ × Sᵥ points to.
pub struct Mesh {
    pub vertices: Vec<[f64; 3]>,
    pub triangles: Vec<[usize; 3]>,
}

fn cross(corners: [[f64; 3]; 3]) -> Vector3<f64> {
    let [a, b, c] = corners.map(Vector3::from);
    (b - a).cross(&(c - a))
}

impl Mesh {
    /// Welds the seams and poles of a grid, and leaves out the triangles that have no area.
    pub fn new(grid: &Array) -> Self {
        let (columns, size) = (grid.columns.unwrap_or(1), approximate::diagonal(grid));
        let reach = (WELD * size + 8.0 * f64::EPSILON * grid.magnitude()).max(f64::MIN_POSITIVE);
        let (mut vertices, mut rim) = (Vec::<[f64; 3]>::new(), HashMap::<[i64; 3], usize>::new());
        let mut vertex = |k: usize| {
            let point = in_space(grid.row(k));
            if k < columns || k + columns >= grid.len() || (k + 1) % columns <= 1 {
                let cube = point.map(|c| (c / reach).floor() as i64);
                let around = (0..27).map(|n: i64| {
                    [
                        cube[0] + n % 3 - 1,
                        cube[1] + n / 3 % 3 - 1,
                        cube[2] + n / 9 - 1,
                    ]
                });
                if let Some(&known) = around.into_iter().find_map(|cube| rim.get(&cube)) {
                    return known;
                }
                rim.insert(cube, vertices.len());
            }
            vertices.push(point);
            vertices.len() - 1
        };
        let indexes: Vec<usize> = (0..grid.len()).map(&mut vertex).collect();
        let faces = (0..grid.len() - columns)
            .filter(|k| k % columns + 1 < columns)
            .flat_map(|k| {
                [
                    [k, k + columns, k + columns + 1],
                    [k, k + columns + 1, k + 1],
                ]
            });
        let has_area = |triangle: &[usize; 3]| {
            cross(triangle.map(|i| vertices[i])).norm() > 1e-4 * reach * size
        };
        Self {
            triangles: faces
                .map(|face| face.map(|k| indexes[k]))
                .filter(has_area)
                .collect(),
            vertices,
        }
    }
}

/// The largest error of the stand-ins in one file.
#[derive(Default)]
pub struct Approximation(Option<f64>);

impl Approximation {
    pub fn note(&mut self, miss: Option<f64>) {
        self.0 = self.0.into_iter().chain(miss).reduce(f64::max);
    }

    /// The corners of a polyline or a mesh.
    pub fn facets(&mut self, shape: &Shape, options: &SaveOptions) -> Result<Array> {
        let (corners, miss) = approximate::facets(shape, options.samples.as_deref())
            .map_err(|fault| fault.blame("samples"))?;
        self.note(Some(miss).filter(|miss| *miss > 1e-14 * corners.magnitude()));
        Ok(corners)
    }

    /// Rounded up to two digits.
    pub fn statement(&self) -> Option<String> {
        self.0.map(|miss| {
            format!(
                "approximated to within about {}",
                number::format(miss * 1.06, 2)
            )
        })
    }

    pub fn warning(&self, format: &str) -> Option<Fault> {
        self.statement()
            .map(|statement| fault!("{format} cannot hold this shape exactly; it is {statement}"))
    }
}

pub fn obj(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let (mut approximation, mut objects) = (Approximation::default(), Vec::new());
    for (name, pieces) in content.layers()? {
        for piece in pieces {
            objects.push(match piece {
                Geometry::Shape(shape) => (name, "l", approximation.facets(&shape, options)?),
                Geometry::Line(points) => (name, "l", points),
                Geometry::Points(points) => (name, "p", points),
            });
        }
    }
    warnings.extend(
        approximation
            .warning("OBJ")
            .filter(|_| options.samples.is_none()),
    );
    staged.add(path, |out| {
        writeln!(
            out,
            "# written by fzs{}",
            approximation
                .statement()
                .map(|statement| format!(", {statement}"))
                .unwrap_or_default()
        )?;
        let (mut first, mut current) = (1, "");
        for (name, element, points) in &objects {
            if std::mem::replace(&mut current, name) != *name {
                writeln!(out, "o {name}")?;
            }
            let mesh = match points.columns {
                Some(_) => Mesh::new(points),
                None => Mesh {
                    vertices: points.rows().map(in_space).collect(),
                    triangles: Vec::new(),
                },
            };
            mesh.vertices
                .iter()
                .map(|vertex| vertex.map(Exact))
                .try_for_each(|[x, y, z]| writeln!(out, "v {x} {y} {z}"))?;
            mesh.triangles
                .iter()
                .map(|triangle| triangle.map(|i| first + i))
                .try_for_each(|[a, b, c]| writeln!(out, "f {a} {b} {c}"))?;
            if points.columns.is_none() {
                writeln!(
                    out,
                    "{element}{}",
                    (first..first + points.len())
                        .map(|i| format!(" {i}"))
                        .collect::<String>()
                )?;
            }
            first += mesh.vertices.len();
        }
        Ok(())
    })
}

pub fn stl(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut approximation = Approximation::default();
    let mut grid = |piece: Geometry| match piece {
        Geometry::Shape(surface) if surface.axes() == 2 => approximation.facets(&surface, options),
        Geometry::Points(grid) if grid.columns.is_some() => Ok(grid),
        _ => fail!("STL holds only surfaces"; "save curves and points as .obj, .dxf or .step"),
    };
    let layers = content.layers()?.into_iter().map(|(name, pieces)| {
        Ok((
            name,
            pieces
                .into_iter()
                .map(&mut grid)
                .collect::<Result<Vec<Array>>>()?,
        ))
    });
    let layers: Vec<(&str, Vec<Array>)> = layers.collect::<Result<_>>()?;
    warnings.extend(
        approximation
            .warning("STL")
            .filter(|_| options.samples.is_none()),
    );
    let first = &layers[0].1[0];
    let (size, far) = (
        approximate::diagonal(first),
        layers
            .iter()
            .flat_map(|(_, grids)| grids)
            .map(Array::magnitude)
            .fold(0.0, f64::max),
    );
    if !(1e-30..1e30).contains(&size) || far > 1e30 {
        fail!("STL's single precision cannot hold a surface of this size"; "scale it, or save it as .obj");
    }
    let unit = 10f64.powf(size.log10().ceil());
    let is_far = far * f64::from(f32::EPSILON) > SINGLE_PRECISION_LOSS * size;
    let origin = in_space(first.row(0)).map(|c| {
        if is_far {
            (c / unit).round() * unit
        } else {
            0.0
        }
    });
    let mut title = String::new();
    if is_far {
        title = format!(
            " origin {} {} {}",
            Exact(origin[0]),
            Exact(origin[1]),
            Exact(origin[2])
        );
        warnings.push(fault!("STL's single precision would blur these coordinates, so they are written relative to {}", number::point(&origin);
            "add that offset in the program that reads the file, or save as .obj, which keeps every digit"));
    }
    for (name, grids) in &layers {
        let single = |mesh: Mesh| {
            let corner = move |i: usize| {
                [0, 1, 2].map(|axis| f64::from((mesh.vertices[i][axis] - origin[axis]) as f32))
            };
            mesh.triangles
                .into_iter()
                .map(move |triangle| triangle.map(&corner))
        };
        let triangles: Vec<[[f64; 3]; 3]> = grids
            .iter()
            .map(Mesh::new)
            .flat_map(single)
            .filter(|corners| cross(*corners).norm() > 0.0)
            .collect();
        staged.add(&track_path(path, name, layers.len()), |out| {
            out.write_all(&format!("fzs {name}{title:80}").as_bytes()[..80])?;
            out.write_all(&(triangles.len() as u32).to_le_bytes())?;
            for corners in &triangles {
                let normal: [f64; 3] = cross(*corners).normalize().into();
                [&normal]
                    .into_iter()
                    .chain(corners)
                    .flatten()
                    .try_for_each(|&value| out.write_all(&(value as f32).to_le_bytes()))?;
                out.write_all(&[0, 0])?;
            }
            Ok(())
        })?;
    }
    Ok(())
}
