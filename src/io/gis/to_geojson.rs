//! GeoJSON out: points, curves, contours and regions, in longitude and latitude.

use crate::base::{Result, Warnings, fail, fault, work};
use crate::fuzzy::{Array, Treatment};
use crate::geo::{Crs, Place, Region};
use crate::io::atomic::Staged;
use crate::io::columns;
use crate::io::content::{Content, SaveOptions};
use crate::io::json::System;
use crate::model::Shape;
use crate::survey::contour::Isolines;
use serde_json::{Map, Value, json};
use std::path::Path;

const SAMPLES: [[usize; 2]; 2] = [[201, 100_001], [51, 301]];

type Transform = Box<dyn Fn(Place) -> Option<Place>>;

struct Writer<'a> {
    options: &'a SaveOptions,
    to_degrees: Option<Transform>,
    /// A feature a line.
    features: String,
}

pub fn write(
    staged: &mut Staged,
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<()> {
    let degrees = Crs::degrees()?;
    let mut writer = Writer {
        options,
        to_degrees: None,
        features: String::new(),
    };
    let member = match options.crs.clone().filter(Crs::is_map) {
        Some(crs) if crs == degrees => String::new(),
        Some(crs) => {
            writer.to_degrees = Some(Box::new(crs.transform_to(&degrees)?));
            warnings.extend(crs.datum_warning(&degrees));
            format!("\"fzs_crs\":{},", json!(System::of(crs)))
        }
        None => {
            warnings.push(fault!(
                "the coordinate system is not known, so a GIS program will take \
                 x and y for degrees";
                "`crs=` names it by its EPSG number"
            ));
            "\"crs\":null,".into()
        }
    };
    writer.add(content)?;

    staged.add(path, |out| {
        write!(
            out,
            "{{\"type\":\"FeatureCollection\",{member}\"features\":["
        )?;
        writeln!(out, "{}\n]}}", writer.features)
    })
}

impl Writer<'_> {
    fn add(&mut self, content: &Content) -> Result<()> {
        match content {
            Content::Item(point) => self.points(&Array::from(point)),
            Content::Array(points) => self.points(points),
            Content::Shape(curve) if curve.axes() == 1 => self.curve(curve),
            Content::Contours(level) => self.contours(level),
            Content::Region(region) => self.region(region),
            Content::List(members) => members.iter().try_for_each(|member| self.add(member)),
            _ => fail!(
                "GeoJSON holds points, curves, contours and regions";
                "save a surface as .tif, or save its `contours`"
            ),
        }
    }

    fn feature(&mut self, sort: &str, coordinates: Value, properties: Value) -> Result<()> {
        let separator = if self.features.is_empty() { "" } else { "," };
        self.features += &format!(
            "{separator}\n{{\"type\":\"Feature\",\"properties\":{properties},\
             \"geometry\":{{\"type\":\"{sort}\",\"coordinates\":{coordinates}}}}}"
        );
        work::proceed()
    }

    fn position(&self, point: &[f64]) -> Result<Value> {
        let [x, y, ..] = *point else {
            fail!("GeoJSON holds points, not numbers"; "save them as .csv or .json");
        };
        let place = self
            .to_degrees
            .as_ref()
            .map_or(Some([x, y]), |transform| transform([x, y]));
        let place = place.ok_or_else(|| fault!("a point lies outside its coordinate system"))?;
        Ok(place.iter().chain(point.get(2)).copied().collect())
    }

    fn line<P: AsRef<[f64]>>(&self, points: impl Iterator<Item = P>) -> Result<Value> {
        points.map(|point| self.position(point.as_ref())).collect()
    }

    /// The other tracks and the grades are properties, named as in a table.
    fn points(&mut self, points: &Array) -> Result<()> {
        let names = columns::names(points.layout);
        for (index, row) in points.rows().enumerate() {
            let channels = names.iter().zip(row);
            let others = channels.filter(|(name, _)| !matches!(name.as_str(), "x" | "y" | "z"));
            let mut properties: Map<String, Value> = others
                .map(|(name, number)| (name.clone(), json!(number)))
                .collect();
            if let Some(group) = points.group(index) {
                properties.insert("group".into(), json!(*group.label()));
            }
            self.feature(
                "Point",
                self.position(&points.crisp(index))?,
                properties.into(),
            )?;
        }
        Ok(())
    }

    fn curve(&mut self, curve: &Shape) -> Result<()> {
        let samples = self.options.sampled(curve, SAMPLES)?;
        let kind = samples.layout.kind;
        for (track, name) in kind.track_names().enumerate() {
            let line = self.line(samples.treated(&Treatment::Track(kind, track)).rows())?;
            self.feature("LineString", line, json!({ "track": name }))?;
        }
        Ok(())
    }

    fn contours(&mut self, level: &Isolines) -> Result<()> {
        for (name, lines) in level.kind.track_names().zip(&level.tracks) {
            for line in lines {
                let properties = json!({ "level": level.height, "track": name });
                self.feature("LineString", self.line(line.rows())?, properties)?;
            }
        }
        Ok(())
    }

    fn region(&mut self, region: &Region) -> Result<()> {
        let closed = |ring: &Vec<Place>| self.line(ring.iter().chain(ring.first()));
        let polygon = |rings: Vec<Vec<Place>>| rings.iter().map(closed).collect::<Result<Value>>();
        let polygons = region.polygons().map(polygon).collect::<Result<Value>>()?;
        self.feature("MultiPolygon", polygons, json!({}))
    }
}
