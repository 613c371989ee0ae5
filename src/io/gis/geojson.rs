//! GeoJSON in. Features are parsed one at a time, so memory follows the points
//! and not the text's tree.

use super::features::{Attribute, Features, Geometry, Vertex};
use crate::base::fault::Excerpt;
use crate::base::number::point;
use crate::base::words::shortened;
use crate::base::{Fault, Result, fail, fault, work};
use crate::geo::utm::could_be_degrees;
use crate::geo::{Crs, Place};
use crate::io::json::{self, System};
use crate::io::rows::{self, Datum, Heights};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;
use serde_json::{Map, Value};

/// Collections within collections; the standard advises against even two.
const DEEPEST: usize = 8;

/// A collection, a feature or a geometry.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type")]
    sort: String,
    #[serde(borrow, alias = "geometries")]
    features: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    geometry: Option<&'a RawValue>,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    properties: Option<Map<String, Value>>,
    /// Null says that the coordinates are local ones.
    #[serde(default, deserialize_with = "present")]
    crs: Option<Value>,
    /// The system that fzs had the coordinates in, before it wrote them as degrees.
    fzs_crs: Option<System>,
}

fn present<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Option<Value>, D::Error> {
    Value::deserialize(from).map(Some)
}

type Position = Vec<f64>;
type Transform = Box<dyn Fn(Place) -> Option<Place>>;

struct Reader<'a> {
    file: &'a str,
    text: &'a str,
    features: Features,
    /// Back to the system that the points were saved from.
    transform: Option<Transform>,
    is_in_degrees: bool,
}

pub fn is_geojson(text: &str) -> bool {
    let head = &text[..text.floor_char_boundary(200)];
    let is_saved = head.contains("\"format\"") && head.contains("\"fzs\"");
    text.trim_start().starts_with('{')
        && !is_saved
        && (text.contains("\"coordinates\"") || text.contains("\"FeatureCollection\""))
}

/// If the script states the system, coordinates need not be degrees.
pub fn read(file: &str, text: &str, is_stated: bool) -> Result<Features> {
    let top: Object<'_> = parse(file, text, text)?;
    let rows::System {
        crs: stated,
        heights,
    } = stated_system(top.crs.as_ref())?;
    let original = top.fzs_crs.as_ref().map(System::crs).transpose()?;
    let transform = match stated.clone().zip(original.clone()) {
        Some((from, to)) => Some(Box::new(from.transform_to(&to)?) as Transform),
        None => None,
    };

    let mut reader = Reader {
        file,
        text,
        features: Features::new(
            file,
            rows::System {
                crs: original.or(stated.clone()),
                heights,
            },
        )?,
        transform,
        is_in_degrees: !is_stated && stated.as_ref().is_some_and(Crs::is_geographic),
    };
    reader.add(&top, &[], 0)?;
    Ok(reader.features)
}

/// `part` lies in `text`.
fn parse<'a, T: Deserialize<'a>>(file: &str, text: &str, part: &'a str) -> Result<T> {
    serde_json::from_str(part).map_err(|error| {
        let (reason, within) = json::explain(&error, part);
        let at = part.as_ptr() as usize - text.as_ptr() as usize + within;
        fault!("the GeoJSON is damaged: {reason}").quoting(Excerpt::new(file, text, at..at + 1))
    })
}

/// The standard has only degrees. Its first edition, and many programs still, name
/// another system as `urn:ogc:def:crs:EPSG::32615`.
fn stated_system(crs: Option<&Value>) -> Result<rows::System> {
    let Some(crs) = crs else {
        return rows::System::from_epsg(4326);
    };
    if crs.is_null() {
        return Ok(rows::System::default());
    }

    let name = crs
        .pointer("/properties/name")
        .and_then(Value::as_str)
        .unwrap_or_default();
    // A compound name lists the horizontal system, and then the vertical one.
    let parts = name
        .split([',', '+', '&'])
        .filter(|_| name.contains("EPSG"));
    let mut named = parts.filter_map(|part| part.rsplit([':', '/']).next()?.parse().ok());
    let numbered = ["/properties/code", "/horizontal/value"]
        .into_iter()
        .find_map(|path| crs.pointer(path)?.as_u64());
    let system = rows::System::from_epsg(named.next().or(numbered).unwrap_or(4326))?;
    Ok(rows::System {
        heights: named.next().map_or(system.heights, Heights::from_epsg),
        ..system
    })
}

fn datum(value: &Value) -> Datum {
    match value {
        Value::Bool(truth) => Datum::Bool(*truth),
        Value::Number(number) => number.as_f64().map_or(Datum::Missing, Datum::Number),
        Value::String(text) => Datum::Text(text.as_str().into()),
        _ => Datum::Missing,
    }
}

impl<'a> Reader<'a> {
    fn parse<T: Deserialize<'a>>(&self, part: &'a RawValue) -> Result<T> {
        parse(self.file, self.text, part.get())
    }

    fn add(
        &mut self,
        object: &Object<'a>,
        inherited: &[Attribute<'_>],
        depth: usize,
    ) -> Result<()> {
        work::proceed()?;
        if depth > DEEPEST {
            fail!("collections are nested more than {DEEPEST} deep");
        }

        let own: Vec<Attribute<'_>>;
        let mut attributes = inherited;
        if let Some(properties) = object
            .properties
            .as_ref()
            .filter(|_| object.sort == "Feature")
        {
            own = properties
                .iter()
                .map(|(name, value)| (name.as_str(), datum(value)))
                .collect();
            attributes = &own;
        }

        for member in object.features.iter().flatten().chain(&object.geometry) {
            self.add(&self.parse(member)?, attributes, depth + 1)?;
        }
        if let Some(coordinates) = object.coordinates {
            for geometry in self.geometries(&object.sort, coordinates)? {
                self.features.add(&geometry, attributes)?;
            }
        }
        Ok(())
    }

    fn geometries(&self, sort: &str, coordinates: &'a RawValue) -> Result<Vec<Geometry>> {
        let lines = |lines: Vec<Vec<Position>>| {
            lines
                .iter()
                .map(|line| self.vertices(line))
                .collect::<Result<Vec<_>>>()
        };
        Ok(match sort {
            "Point" => vec![Geometry::Points(
                self.vertices(&[self.parse(coordinates)?])?,
            )],
            "MultiPoint" => vec![Geometry::Points(
                self.vertices(&self.parse::<Vec<Position>>(coordinates)?)?,
            )],
            "LineString" => vec![Geometry::Line(
                self.vertices(&self.parse::<Vec<Position>>(coordinates)?)?,
            )],
            "MultiLineString" => lines(self.parse(coordinates)?)?
                .into_iter()
                .map(Geometry::Line)
                .collect(),
            "Polygon" => vec![Geometry::Rings(lines(self.parse(coordinates)?)?)],
            "MultiPolygon" => {
                let polygons: Vec<Vec<Vec<Position>>> = self.parse(coordinates)?;
                vec![Geometry::Rings(lines(polygons.concat())?)]
            }
            other => fail!("GeoJSON has no geometry \"{}\"", shortened(other, 40)),
        })
    }

    fn vertices(&self, positions: &[Position]) -> Result<Vec<Vertex>> {
        let vertex = |position: &Position| {
            let [x, y, ..] = position[..] else {
                fail!("a position has fewer than two numbers");
            };
            if self.is_in_degrees && !could_be_degrees([x, y]) {
                return Err(no_degrees([x, y]));
            }

            let moved = self
                .transform
                .as_ref()
                .map_or(Some([x, y]), |transform| transform([x, y]));
            let [x, y] = moved.ok_or_else(|| no_degrees([x, y]))?;
            Ok([x, y, position.get(2).copied().unwrap_or(f64::NAN)])
        };
        positions.iter().map(vertex).collect()
    }
}

fn no_degrees(place: Place) -> Fault {
    fault!(
        "{} is no longitude and latitude, and the file names no other system", point(&place);
        "`crs=` names it by its EPSG number, and crs=0 takes the numbers as they are"
    )
}
