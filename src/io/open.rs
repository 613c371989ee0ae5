//! Telling a file's format by its content, and handing it to its reader.

use super::archive::Archive;
use super::content::Content;
use super::gis::features::Features;
use super::gis::{geojson, geokeys, geotiff, gpx, kml, las, nmea, prj, shapefile};
use super::raster::Raster;
use super::rows::{Frame, Request, Rows};
use super::sheet::{self, SheetText};
use super::text::{self, extension};
use super::{asc, json, landxml, table, xml};
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::geo::Crs;
use std::path::Path;

/// Formats that could be mistaken for a table, or that people expect: their
/// extensions, what they are, and the way to their points.
const UNREAD: [(&[&str], &str, &str); 9] = [
    (
        &["obj", "stl", "ply", "off"],
        "a mesh",
        "export its vertices as .xyz or .csv",
    ),
    (
        &["sl2", "sl3", "slg"],
        "a Lowrance sonar log",
        "Sonar Viewer or ReefMaster exports it as .csv",
    ),
    (
        &["rsd", "son", "xtf", "s7k", "gsf", "kmall", "jsf"],
        "a sonar's raw recording",
        "export the soundings as .xyz or .csv",
    ),
    (
        &["dxf", "dwg"],
        "a CAD drawing",
        "QGIS or `ogr2ogr` makes a .geojson or .shp of it",
    ),
    (
        &["step", "stp", "igs", "iges"],
        "a CAD model",
        "only .json keeps a shape that fzs can read back",
    ),
    (
        &["gpkg", "gdb", "sqlite", "gml", "mif"],
        "a GIS database",
        "QGIS or `ogr2ogr` makes a .geojson or .shp of it",
    ),
    (
        &["nc", "grd", "h5", "hdf", "bag", "img"],
        "a raster",
        "`gdal_translate` makes a .tif of it",
    ),
    (
        &["laz", "e57"],
        "a compressed point cloud",
        "`pdal translate` makes a .las of it",
    ),
    (
        &["dbf", "shx", "prj", "cpg"],
        "part of a shapefile",
        "load the .shp beside it",
    ),
];

pub enum Opened {
    Text(Text),
    Frame(Frame),
    Features(Box<Features>),
    Raster(Raster),
    Surface(landxml::Surface),
    Saved(Content),
}

/// A table, still to be detected.
pub struct Text {
    name: String,
    text: String,
    /// Overrides that of the request.
    separator: Option<u8>,
    crs: Option<Crs>,
}

impl Text {
    /// `least` is how many values a line needs to count as a row.
    pub fn with_rows<T>(
        &self,
        request: &Request,
        least: usize,
        read: impl FnOnce(&dyn Rows) -> Result<T>,
    ) -> Result<T> {
        let request = Request {
            separator: self.separator.or(request.separator),
            ..request.clone()
        };
        let mut table = table::detect(&self.name, &self.text, &request, least)?;
        table.header.crs = self.crs;
        read(&table)
    }
}

pub fn open(path: &Path, request: &Request, warnings: &mut Warnings) -> Result<Opened> {
    let name = path.display().to_string();
    let bytes = text::read_file(path).map_err(|fault| fault.blame("file"))?;
    let opened = by_content(path, &name, bytes, request, warnings);
    let opened = opened.map_err(|fault| named(fault, &name))?;
    if request.surface.is_some() && !matches!(opened, Opened::Surface(_)) {
        return Err(fault!("{name} is no LandXML file, so it has no surfaces").blame("surface"));
    }
    if request.crs.is_some() {
        let answered = geokeys::unknown_system(&name);
        warnings.retain(|warning| warning.message != answered.message);
    }

    Ok(match (opened, request.missing) {
        (Opened::Frame(frame), Some(mark)) => Opened::Frame(frame.without(mark)),
        (Opened::Features(features), Some(mark)) => Opened::Features(features.without(mark).into()),
        (opened, _) => opened,
    })
}

/// Says in which file the fault lies, unless it does so itself.
pub fn named(fault: Fault, name: &str) -> Fault {
    if fault.message.contains(name) || fault.excerpt.is_some() {
        return fault;
    }
    fault.within(&format!("in {name}"))
}

fn by_content(
    path: &Path,
    name: &str,
    bytes: Vec<u8>,
    request: &Request,
    warnings: &mut Warnings,
) -> Result<Opened> {
    if let Some(mut archive) = Archive::open(&bytes) {
        if let Some(member) = archive.find(".kml") {
            return Ok(Opened::Features(
                kml::read(name, &archive.text(&member)?)?.into(),
            ));
        }
        if archive.find(".shp").is_some() {
            fail!("{name} is a zipped shapefile"; "unpack it, and load the .shp");
        }
    }
    if sheet::is_workbook(&bytes) {
        let SheetText { title, text } = sheet::read(name, &bytes, request, warnings)?;
        let name = format!("{name} [{title}]");
        return Ok(Opened::Text(Text {
            name,
            text,
            separator: Some(b'\t'),
            crs: None,
        }));
    }
    if request.sheet.is_some() {
        return Err(fault!("{name} is no workbook, so it has no sheets").blame("sheet"));
    }

    let extension = extension(path);
    if let Some((_, what, way)) = UNREAD
        .iter()
        .find(|(known, ..)| known.contains(&extension.as_str()))
        && !asc::is_grid(&String::from_utf8_lossy(&bytes[..bytes.len().min(200)]))
    {
        fail!("{name} is {what}, and fzs does not read .{extension} files"; "{way}");
    }

    Ok(if shapefile::is_shapefile(&bytes) {
        Opened::Features(shapefile::read(path, &bytes, warnings)?.into())
    } else if geotiff::is_tiff(&bytes) {
        Opened::Raster(geotiff::read(name, &bytes, request.missing, warnings)?)
    } else if las::is_las(&bytes) {
        Opened::Frame(las::read(name, &bytes, warnings)?)
    } else {
        of_text(
            path,
            name,
            with_line_feeds(text::decode(bytes)?),
            request,
            warnings,
        )?
    })
}

/// Old programs end their lines with a carriage return alone.
fn with_line_feeds(text: String) -> String {
    let first_line = text.split('\n').next().unwrap_or_default();
    if first_line.len() == text.len() || first_line.trim_end().contains('\r') {
        return text.replace("\r\n", "\n").replace('\r', "\n");
    }
    text
}

fn of_text(
    path: &Path,
    name: &str,
    text: String,
    request: &Request,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let extension = extension(path);
    Ok(match xml::root(&text).as_deref() {
        Some("LandXML") => Opened::Surface(landxml::read(
            name,
            &text,
            request.surface.as_ref(),
            warnings,
        )?),
        Some("gpx") => Opened::Frame(gpx::read(name, &text)?),
        Some("kml") => Opened::Features(kml::read(name, &text)?.into()),
        _ if matches!(extension.as_str(), "gpx" | "kml" | "xml") => {
            fail!("{name} is no whole GPX, KML or LandXML file")
        }
        _ if extension == "geojson" || geojson::is_geojson(&text) => {
            Opened::Features(geojson::read(name, &text, request.crs.is_some())?.into())
        }
        _ if extension == "json" || text.trim_start().starts_with("{\"") => {
            Opened::Saved(json::read(name, &text)?)
        }
        _ if asc::is_grid(&text) => {
            let crs = prj::read(path, warnings)?;
            Opened::Raster(Raster {
                crs,
                ..asc::read(name, &text, request.missing)?
            })
        }
        _ if nmea::is_log(&text) => Opened::Frame(nmea::read(name, &text)?),
        _ => Opened::Text(Text {
            name: name.into(),
            text,
            separator: None,
            crs: prj::read(path, warnings)?,
        }),
    })
}
