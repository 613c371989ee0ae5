//! The formats of maps and of survey instruments.

mod bytes;
mod dbf;
pub mod drawing;
pub mod features;
pub mod geojson;
pub mod geokeys;
pub mod geopackage;
pub mod geotiff;
pub mod gpx;
pub mod kml;
pub mod las;
mod mask;
pub mod nmea;
pub mod prj;
pub mod shapefile;
pub mod sidecars;
mod tiles;
pub mod to_geojson;
mod wkb;
