//! LandXML's triangulated surfaces, in and out. A point is written northing first.

use super::approximation::Approximation;
use super::atomic::Staged;
use super::content::{Content, Geometry, SaveOptions};
use super::mesh::Mesh;
use super::rows::{Choice, DataFrame};
use super::xml::{self, Element, Tag};
use crate::base::number::Exact;
use crate::base::unit::Unit;
use crate::base::words::{listed, shortened};
use crate::base::{Result, Warnings, fail, fault, limits};
use crate::fuzzy::{Array, Kind, Layout};
use crate::geo::Crs;
use crate::geo::network::{Face, Network};
use crate::model::Shape;
use crate::survey::triangulation;
use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

/// The format's names for units of length, and ours.
const UNITS: [(&str, &str); 7] = [
    ("meter", "m"),
    ("millimeter", "mm"),
    ("centimeter", "cm"),
    ("kilometer", "km"),
    ("foot", "ft"),
    ("USSurveyFoot", "usft"),
    ("inch", "inch"),
];

/// Rounded corners turn slivers over, which may cover this share of the ground twice.
const OVERLAP: f64 = 1e-4;

#[derive(Default)]
pub struct Surface {
    name: String,
    /// x, y and z of each point.
    values: Vec<f64>,
    /// Without the hidden ones.
    faces: Vec<Face>,
    crs: Option<Crs>,
    /// The units of x and y, and of z.
    units: [Option<Unit>; 2],
}

#[derive(Default)]
struct Reader {
    surfaces: Vec<Surface>,
    /// The index of each point of the last surface.
    indexes: HashMap<String, u32>,
    /// That of the point that is being read.
    id: String,
    is_hidden: bool,
    crs: Option<Crs>,
    units: [Option<Unit>; 2],
}

fn unit(name: &str) -> Result<Unit> {
    let known = UNITS
        .iter()
        .find(|(own, _)| own.eq_ignore_ascii_case(name))
        .map_or(name, |(_, ours)| ours);
    Unit::named(&known.to_lowercase())
        .ok_or_else(|| fault!("fzs does not know the unit \"{}\"", shortened(name, 40)))
}

impl Reader {
    fn open(&mut self, element: &Element<'_>, warnings: &mut Warnings) -> Result<()> {
        let text = |name: &str| element.attribute(name).filter(|text| !text.is_empty());
        match element.name() {
            "Metric" | "Imperial" => {
                let linear = text("linearUnit").map(|name| unit(&name)).transpose()?;
                self.units = [
                    linear,
                    text("elevationUnit")
                        .map(|name| unit(&name))
                        .transpose()?
                        .or(linear),
                ];
            }
            "CoordinateSystem" => {
                let by_code = text("epsgCode")
                    .and_then(|code| code.parse().ok())
                    .map(Crs::from_epsg);
                match by_code.or_else(|| text("ogcWktCode").map(|wkt| Crs::from_wkt(&wkt))) {
                    Some(Ok(crs)) => self.crs = Some(crs),
                    _ => warnings.push(fault!("passed over the file's coordinate system, which fzs does not know"; "`crs=` names it by its EPSG number")),
                }
            }
            "Surface" => {
                self.indexes.clear();
                self.surfaces.push(Surface {
                    name: text("name").unwrap_or_default(),
                    ..Surface::default()
                });
            }
            "P" => self.id = text("id").unwrap_or_default(),
            "F" => self.is_hidden = text("i").is_some_and(|flag| flag == "1" || flag == "true"),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str, text: &str) -> Result<()> {
        match (name, self.surfaces.last_mut()) {
            ("P", Some(surface)) => {
                let number =
                    |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
                let numbers: Option<Vec<f64>> = text.split_whitespace().map(number).collect();
                let Some(&[north, east, height]) = numbers.as_deref() else {
                    fail!(
                        "a point is a northing, an easting and a height, but this is \"{}\"",
                        shortened(text, 60)
                    );
                };
                let index = limits::check_points((surface.values.len() / 3) as f64)?;
                self.indexes
                    .insert(std::mem::take(&mut self.id), index as u32);
                surface.values.extend([east, north, height]);
            }
            ("F", Some(surface)) if !self.is_hidden => {
                let corners: Option<Vec<u32>> = text
                    .split_whitespace()
                    .map(|id| self.indexes.get(id).copied())
                    .collect();
                match corners.as_deref() {
                    Some(&[a, b, c]) => surface.faces.push([a, b, c]),
                    Some(&[a, b, c, d]) => surface.faces.extend([[a, b, c], [a, c, d]]),
                    _ => fail!(
                        "the face \"{}\" is not three or four of the surface's points",
                        shortened(text, 60)
                    ),
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// The surface of this `choice`; or else the crisp one that fzs wrote, or the first.
pub fn read(
    file: &str,
    text: &str,
    choice: Option<&Choice>,
    warnings: &mut Warnings,
) -> Result<Surface> {
    let mut reader = Reader::default();
    xml::walk(file, text, |step| match step {
        Tag::Open(element) => reader.open(&element, warnings),
        Tag::Close { name, text } => reader.close(name, text),
    })?;

    let mut surfaces = reader.surfaces;
    surfaces.retain(|surface| !surface.values.is_empty());
    if surfaces.is_empty() {
        fail!("{file} holds no surface with points"; "export it with its points and faces");
    }
    let names = listed(
        surfaces
            .iter()
            .take(20)
            .map(|own| format!("\"{}\"", shortened(&own.name, 40))),
        "and",
    );
    let named = |name: &str| surfaces.iter().position(|own| own.name == name);
    let index = match choice {
        Some(Choice::Name(name)) => named(name),
        Some(Choice::Number(number)) => (*number <= surfaces.len()).then(|| number - 1),
        None => named("crisp").or(Some(0)),
    };
    let index = index
        .ok_or_else(|| fault!("{file} has no such surface"; "it has {names}").blame("surface"))?;

    if choice.is_none() && surfaces.len() > 1 {
        warnings.push(fault!(
            "{file} holds the surfaces {names}; read \"{}\"", shortened(&surfaces[index].name, 40);
            "`surface=` chooses one"
        ));
    }
    Ok(Surface {
        // As in GeoTIFF, the stated unit overrides the system's own.
        crs: reader
            .crs
            .as_ref()
            .zip(reader.units[0])
            .and_then(|(crs, unit)| crs.in_unit(unit))
            .or(reader.crs),
        units: reader.units,
        ..surfaces.swap_remove(index)
    })
}

impl Surface {
    fn points(&self) -> Array {
        Array::list(Layout::new(Kind::CRISP, 3), self.values.clone()).with_crs(self.crs.clone())
    }

    /// A row for each point that is not only a corner of hidden faces.
    pub fn rows(&self, file: &str) -> Result<DataFrame> {
        let mut shown: Vec<usize> = self
            .faces
            .iter()
            .flatten()
            .map(|&corner| corner as usize)
            .collect();
        shown.sort_unstable();
        shown.dedup();
        let mut frame = DataFrame::of_points(
            file,
            &if shown.is_empty() {
                self.points()
            } else {
                self.points().select(&shown)
            },
        )?;
        [0, 0, 1]
            .into_iter()
            .enumerate()
            .for_each(|(column, unit)| frame.header.set_unit(column, self.units[unit]));
        Ok(frame)
    }

    /// On its own faces, in its own units, and in the system that a script has `stated` if any.
    pub fn into_shape(
        mut self,
        file: &str,
        stated: Option<Crs>,
        warnings: &mut Warnings,
    ) -> Result<Shape> {
        let [linear, vertical] = self.units.map(|unit| unit.unwrap_or(Unit::METRE));
        let mut crs = stated.or(self.crs.clone());
        if linear != Unit::METRE {
            warnings.push(fault!(
                "{file} is in {}, and so are the surface's heights, areas and volumes", linear.name;
                "`load_survey` gives its points in metres"
            ));
            crs = crs.or(Some(Crs::of_unit(linear)?));
        }
        if vertical != linear {
            warnings.push(fault!(
                "the heights of {file} are converted from {} to {}, like its x and y",
                vertical.name,
                linear.name
            ));
            self.values
                .iter_mut()
                .skip(2)
                .step_by(3)
                .for_each(|height| *height *= vertical.metres / linear.metres);
        }

        let points = self.points().with_crs(crs);
        if self.faces.is_empty() {
            return triangulation::triangulate(&points, &[], None, warnings);
        }

        let mut seen = HashSet::new();
        self.faces.retain(|&(mut corners)| {
            corners.sort_unstable();
            seen.insert(corners)
        });
        let network = Network::new(
            (0..points.len()).map(|index| points.place(index)).collect(),
            self.faces,
        )?;
        let ground = network.ground(points.crs.clone())?;
        if (ground.area() / network.area() - 1.0).abs() > OVERLAP {
            fail!("its faces overlap, so it has no single height at a place"; "`load_survey` gives its points, and `triangulate` joins them anew");
        }
        Ok(triangulation::surface(network, points, ground))
    }
}

/// A surface for each track.
pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let mut approximation = Approximation::new(options);
    let mut meshes = Vec::new();
    for (track, layer) in content.layers()? {
        for (index, geometry) in layer.into_iter().enumerate() {
            let mesh = match geometry {
                Geometry::Shape(shape, ground) if shape.axes() == 2 => {
                    Mesh::new(&approximation.facets(&shape, ground.as_ref())?)
                }
                _ => fail!("LandXML holds surfaces"; "`triangulate` makes one of points"),
            };
            meshes.push((
                if index == 0 {
                    track.to_owned()
                } else {
                    format!("{track} {}", index + 1)
                },
                mesh,
            ));
        }
    }
    warnings.extend(approximation.warning("LandXML"));

    staged.add(path, |out| {
        write_head(out, options.crs.clone())?;
        meshes
            .iter()
            .try_for_each(|(name, mesh)| write_surface(out, name, mesh))?;
        writeln!(out, "</Surfaces>\n</LandXML>")
    })
}

fn write_head(out: &mut dyn Write, crs: Option<Crs>) -> io::Result<()> {
    // The schema asks for a date. A fixed one keeps the file the same on every run.
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(
        out,
        r#"<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="1970-01-01" time="00:00:00">"#
    )?;

    let unit = crs
        .as_ref()
        .and_then(Crs::unit)
        .and_then(Unit::of_size)
        .unwrap_or(Unit::METRE);
    let linear = UNITS
        .iter()
        .find(|(_, ours)| *ours == unit.name)
        .map_or("meter", |(name, _)| name);
    let others = match unit.name {
        "ft" | "usft" => {
            r#"Imperial areaUnit="squareFoot" volumeUnit="cubicFeet" temperatureUnit="fahrenheit" pressureUnit="inHG""#
        }
        _ => {
            r#"Metric areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA""#
        }
    };
    writeln!(out, r#"<Units><{others} linearUnit="{linear}"/></Units>"#)?;

    match (
        crs.as_ref().and_then(Crs::epsg),
        crs.as_ref().and_then(Crs::definition),
    ) {
        (Some(code), _) => writeln!(out, r#"<CoordinateSystem epsgCode="{code}"/>"#)?,
        (_, Some(own)) => writeln!(
            out,
            r#"<CoordinateSystem ogcWktCode="{}"/>"#,
            quick_xml::escape::escape(&own.wkt)
        )?,
        _ => {}
    }
    writeln!(out, "<Surfaces>")
}

fn write_surface(out: &mut dyn Write, name: &str, mesh: &Mesh) -> io::Result<()> {
    writeln!(
        out,
        r#"<Surface name="{name}"><Definition surfType="TIN"><Pnts>"#
    )?;
    for (id, vertex) in (1..).zip(&mesh.vertices) {
        let [east, north, height] = vertex.map(Exact);
        writeln!(out, r#"<P id="{id}">{north} {east} {height}</P>"#)?;
    }
    writeln!(out, "</Pnts><Faces>")?;
    for [a, b, c] in mesh
        .triangles
        .iter()
        .map(|corners| corners.map(|corner| corner + 1))
    {
        writeln!(out, "<F>{a} {b} {c}</F>")?;
    }
    writeln!(out, "</Faces></Definition></Surface>")
}
