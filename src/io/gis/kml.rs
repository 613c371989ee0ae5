//! KML: the polygons, lines and points of placemarks.

use super::features::{Attribute, Features, Geometry, Vertex};
use crate::base::words::{counted, shortened};
use crate::base::{Result, fail, fault};
use crate::geo::Crs;
use crate::io::rows::Datum;
use crate::io::xml::{self, Tag};
use std::mem::take;

#[derive(Default)]
struct Placemark {
    geometries: Vec<Geometry>,
    attributes: Vec<(String, Datum)>,
    /// Those of the geometry that is being read.
    lines: Vec<Vec<Vertex>>,
    in_polygon: bool,
    /// Its heights count from the ground or the sea floor.
    is_relative: bool,
    /// The name of the value that is being read.
    key: String,
}

impl Placemark {
    fn close(&mut self, element: &str, text: &str) -> Result<()> {
        match element {
            "coordinates" => self.lines.push(vertices(text)?),
            "coord" => self.lines.push(vertices(
                &text.split_whitespace().collect::<Vec<_>>().join(","),
            )?),
            "Point" | "Track" => self
                .geometries
                .push(Geometry::Points(take(&mut self.lines).concat())),
            "LinearRing" if self.in_polygon => {}
            "LineString" | "LinearRing" => self
                .geometries
                .push(Geometry::Line(take(&mut self.lines).concat())),
            "Polygon" => {
                self.in_polygon = false;
                self.geometries.push(Geometry::Rings(take(&mut self.lines)));
            }
            "altitudeMode" => self.is_relative |= text.trim().starts_with("relative"),
            "name" => self
                .attributes
                .push(("name".into(), Datum::Text(text.into()))),
            "value" | "SimpleData" => self
                .attributes
                .push((take(&mut self.key), Datum::Text(text.into()))),
            _ => {}
        }
        Ok(())
    }

    fn add_to(&self, features: &mut Features) -> Result<()> {
        let attributes = self
            .attributes
            .iter()
            .map(|(name, datum)| (name.as_str(), datum.clone()));
        let attributes: Vec<Attribute<'_>> = attributes.collect();
        self.geometries
            .iter()
            .try_for_each(|geometry| features.add(geometry, &attributes))
    }
}

/// The `layers` are the texts of one file, or of those in a KMZ.
pub fn read(file: &str, layers: &[String]) -> Result<Features> {
    let mut features = Features::new(file, Some(Crs::degrees()?))?;
    let mut relative = 0;
    for text in layers {
        each_placemark(file, text, |placemark| {
            relative += usize::from(placemark.is_relative);
            placemark.add_to(&mut features)
        })?;
    }
    if relative > 0 {
        features.doubt(fault!(
            "{file} has {} with heights above the ground or the sea floor, not above the sea",
            counted(relative, "placemark");
            "they are read as they stand; add the ground's heights if you need them"
        ));
    }
    Ok(features)
}

fn each_placemark(
    file: &str,
    text: &str,
    mut visit: impl FnMut(&Placemark) -> Result<()>,
) -> Result<()> {
    let mut current: Option<Placemark> = None;
    xml::walk(file, text, |step| {
        match (step, &mut current) {
            (Tag::Open(element), _) if element.name() == "Placemark" => {
                current = Some(Placemark::default())
            }
            (Tag::Open(element), Some(placemark)) => match element.name() {
                "Polygon" => placemark.in_polygon = true,
                "Data" | "SimpleData" => {
                    placemark.key = element.attribute("name").unwrap_or_default()
                }
                _ => {}
            },
            (
                Tag::Close {
                    name: "Placemark", ..
                },
                Some(placemark),
            ) => {
                visit(placemark)?;
                current = None;
            }
            (Tag::Close { name, text }, Some(placemark)) => placemark.close(name, text)?,
            (_, None) => {}
        }
        Ok(())
    })
}

/// From `longitude,latitude,height`, with spaces between one and the next.
fn vertices(text: &str) -> Result<Vec<Vertex>> {
    let tidy = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let vertex = |tuple: &str| {
        let numbers: Option<Vec<f64>> =
            tuple.split(',').map(|number| number.parse().ok()).collect();
        match numbers.as_deref() {
            Some(&[x, y]) => Ok([x, y, f64::NAN]),
            Some(&[x, y, z]) => Ok([x, y, z]),
            _ => fail!("\"{}\" is no longitude and latitude", shortened(tuple, 40)),
        }
    };
    tidy.split_whitespace().map(vertex).collect()
}
