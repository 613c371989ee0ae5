//! Telling a file's format by its content, and handing it to its reader.

use super::archive::{self, Archive};
use super::content::Content;
use super::gis::features::Features;
use super::gis::sidecars::Notes;
use super::gis::{
    drawing, geojson, geokeys, geopackage, geotiff, gpx, kml, las, nmea, prj, shapefile,
};
use super::raster::Raster;
use super::rows::{DataFrame, Request, Rows, System};
use super::sheet::{self, SheetText};
use super::text::{self, extension};
use super::{asc, download, json, landxml, program, table, xml};
use crate::base::{Fault, Result, Warnings, fail, fault};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Formats that could be mistaken for a table, or that people expect: their
/// extensions, what they are, and the way to their points.
const UNREAD: [(&[&str], &str, &str); 16] = [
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
    (&["dwg"], "a CAD drawing", "save it as .dxf"),
    (
        &["step", "stp", "igs", "iges"],
        "a CAD model",
        "only .json keeps a shape that fzs can read back",
    ),
    (
        &["gdb", "gml", "mif", "fgb", "parquet"],
        "a GIS layer",
        "`ogr2ogr out.gpkg` converts it",
    ),
    (
        &["geojsonl", "geojsons", "ndjson", "jsonl"],
        "a sequence of GeoJSON features",
        "`ogr2ogr out.gpkg` converts it",
    ),
    (
        &["nc", "nc4", "cdf"],
        "a netCDF file",
        "`gdal_translate -of GTiff` converts it",
    ),
    (
        &["bag"],
        "a Bathymetric Attributed Grid",
        "`gdal_translate -b 1 -of GTiff` converts it",
    ),
    (
        &["vrt"],
        "a virtual dataset of GDAL",
        "`gdal_translate -of GTiff` converts a raster, and `ogr2ogr out.gpkg` a layer",
    ),
    (
        &["bil", "bip", "bsq", "flt", "hgt"],
        "a raw raster",
        "`gdal_translate -of GTiff` converts it",
    ),
    (
        &["dem"],
        "a USGS elevation model",
        "`gdal_translate -of GTiff` converts it",
    ),
    (
        &["grd", "h5", "hdf", "img", "adf"],
        "a raster",
        "`gdal_translate -of GTiff` converts it",
    ),
    (
        &["e57"],
        "a laser scan",
        "`pdal translate` makes a .las of it",
    ),
    (
        &["7z", "rar", "tar", "tgz", "bz2", "xz"],
        "an archive",
        "unpack it first",
    ),
    (
        &["dbf", "shx", "prj", "cpg"],
        "part of a shapefile",
        "load the .shp beside it",
    ),
];

/// Where data come from.
pub enum Source {
    File(PathBuf),
    /// The columns of a program that embeds us.
    Table(Arc<DataFrame>),
}

impl Source {
    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Table(table) => table.header.file.clone(),
        }
    }
}

pub enum Opened {
    Text(Text),
    DataFrame(DataFrame),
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
    system: System,
}

impl Text {
    fn with_tabs(name: String, text: String) -> Self {
        Self {
            name,
            text,
            separator: Some(b'\t'),
            system: System::default(),
        }
    }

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
        table.header.crs = self.system.crs.clone();
        table.header.heights = self.system.heights;
        read(&table)
    }
}

pub fn open(source: &Source, request: &Request, warnings: &mut Warnings) -> Result<Opened> {
    let name = source.name();
    let opened = match source {
        Source::Table(table) => {
            program::check_choices(table, request)?;
            match program::spelt_out(table, request)? {
                Some(text) => Opened::Text(Text::with_tabs(name.clone(), text)),
                None => Opened::DataFrame(DataFrame::clone(table)),
            }
        }
        Source::File(path) => {
            let (file, member) = download::split(path)
                .map_or((&**path, None), |(archive, member)| (archive, Some(member)));
            let bytes = text::read_file(file).map_err(|fault| fault.blame("file"))?;
            let opened = unpacking(file, member.as_deref(), bytes, request, warnings);
            opened.map_err(|fault| named(fault, &name))?
        }
    };
    if request.surface.is_some() && !matches!(opened, Opened::Surface(_)) {
        return Err(fault!("{name} is no LandXML file, so it has no surfaces").blame("surface"));
    }
    if request.crs.is_some() {
        let answered = geokeys::unknown_system(&name);
        warnings.retain(|warning| warning.message != answered.message);
    }

    Ok(match (opened, request.missing) {
        (Opened::DataFrame(frame), Some(mark)) => Opened::DataFrame(frame.without(mark)),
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

/// Opens the file, or the one that is packed in it.
fn unpacking(
    path: &Path,
    member: Option<&str>,
    bytes: Vec<u8>,
    request: &Request,
    warnings: &mut Warnings,
) -> Result<Opened> {
    let name = path.display().to_string();
    if let Some(inner) = archive::gunzipped(&bytes) {
        let is_named_so = extension(path) == "gz";
        let path = if is_named_so {
            path.with_extension("")
        } else {
            path.into()
        };
        return by_content(&path, &name, inner?, request, warnings);
    }

    let is_document = |archive: &Archive<'_>| {
        let parts = ["[content_types].xml", "workbook.xml", "mimetype"];
        parts.into_iter().any(|part| archive.find(part).is_some())
            || (extension(path) != "zip" && archive.find(".kml").is_some())
    };
    match Archive::open(&bytes).filter(|archive| !is_document(archive)) {
        Some(archive) => {
            let unpacked = download::unpack(&name, archive, member)?;
            let bytes = text::read_file(&unpacked.path)?;
            by_content(
                &unpacked.path,
                &format!("{name}/{}", unpacked.member),
                bytes,
                request,
                warnings,
            )
        }
        None => by_content(path, &name, bytes, request, warnings),
    }
}

fn by_content(
    path: &Path,
    name: &str,
    bytes: Vec<u8>,
    request: &Request,
    warnings: &mut Warnings,
) -> Result<Opened> {
    if geopackage::is_database(&bytes) {
        if path
            .with_extension("gpkg-wal")
            .metadata()
            .is_ok_and(|log| log.len() > 0)
        {
            warnings.push(fault!(
                "{name} is open in another program, and its latest changes may be missing"
            ));
        }
        return Ok(Opened::Features(
            geopackage::read(name, &bytes, request.layer.as_ref(), warnings)?.into(),
        ));
    }
    if request.layer.is_some() {
        return Err(
            fault!("{name} is no GeoPackage"; "`where=` chooses among a drawing's layers")
                .blame("layer"),
        );
    }
    if let Some(mut archive) =
        Archive::open(&bytes).filter(|archive| archive.find(".kml").is_some())
    {
        let members = archive
            .names()
            .into_iter()
            .filter(|member| extension(Path::new(member)) == "kml");
        let layers: Vec<String> = members
            .map(|member| archive.text(&member))
            .collect::<Result<_>>()?;
        return Ok(Opened::Features(kml::read(name, &layers)?.into()));
    }
    if sheet::is_workbook(&bytes) {
        let SheetText { title, text } = sheet::read(name, &bytes, request, warnings)?;
        let name = format!("{name} [{title}]");
        return Ok(Opened::Text(Text::with_tabs(name, text)));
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
        Opened::Features(shapefile::read(path, name, &bytes, warnings)?.into())
    } else if geotiff::is_tiff(&bytes) {
        Opened::Raster(geotiff::read(
            path,
            name,
            &bytes,
            request.missing,
            warnings,
        )?)
    } else if las::is_las(&bytes) {
        Opened::DataFrame(las::read(name, &bytes, request.without_noise, warnings)?)
    } else if let Some(text) = nmea::among_binary(&bytes) {
        Opened::DataFrame(nmea::read(name, &text)?)
    } else if bytes.starts_with(b"AutoCAD Binary DXF") {
        fail!("{name} is a binary DXF drawing"; "save it as ASCII DXF")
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
        Some("gpx") => Opened::DataFrame(gpx::read(name, &text)?),
        Some("kml") => Opened::Features(kml::read(name, &[text])?.into()),
        _ if matches!(extension.as_str(), "gpx" | "kml" | "xml") => {
            fail!("{name} is no whole GPX, KML or LandXML file")
        }
        _ if extension == "dxf" => Opened::Features(
            drawing::read(name, &text, prj::read(path, warnings), warnings)?.into(),
        ),
        _ if extension == "geojson" || geojson::is_geojson(&text) => {
            Opened::Features(geojson::read(name, &text, request.crs.is_some())?.into())
        }
        _ if extension == "json" || text.trim_start().starts_with("{\"") => {
            Opened::Saved(json::read(name, &text)?)
        }
        _ if asc::is_grid(&text) => {
            let notes = Notes::read(path, "")?;
            let system = notes.system(path, System::default(), warnings);
            let mut raster = asc::read(name, &text, request.missing)?;
            notes.calibrate(&mut raster.heights, 1, &[], [1.0, 0.0]);
            Opened::Raster(Raster {
                crs: system.crs.clone(),
                vertical: system.heights,
                ..raster
            })
        }
        _ if nmea::is_log(&text) => Opened::DataFrame(nmea::read(name, &text)?),
        _ => Opened::Text(Text {
            name: name.into(),
            text,
            separator: None,
            system: prj::read(path, warnings),
        }),
    })
}
