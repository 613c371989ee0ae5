//! The vector layers of a GeoPackage, which is an SQLite database.

use super::bytes::Bytes;
use super::features::{Attribute, Features};
use super::geokeys::unknown_system;
use super::wkb;
use crate::base::words::listed;
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::io::rows::{Choice, Datum, System};
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB};
use std::io::Read;

pub fn is_database(bytes: &[u8]) -> bool {
    bytes.starts_with(b"SQLite format 3\0") && bytes.len() >= 100
}

fn damaged(error: rusqlite::Error) -> Fault {
    fault!("it is no whole GeoPackage: {error}"; "`ogr2ogr out.gpkg` makes one of any database that GDAL reads")
}

struct Layer {
    table: String,
    geometry: String,
    epsg: Option<i64>,
    wkt: String,
}

/// Only true tables: a view could compute for ever.
const LAYERS: &str = "select table_name, column_name, iif(upper(organization) = 'EPSG', organization_coordsys_id, null), \
    coalesce(definition, '') from gpkg_geometry_columns left join gpkg_spatial_ref_sys using (srs_id) \
    join sqlite_master on name = table_name and type = 'table' order by table_name";

fn connection(bytes: &[u8]) -> rusqlite::Result<Connection> {
    // In memory there is no write-ahead log, which two bytes of the header may ask for.
    let without_log = (&bytes[..18]).chain(&[1_u8, 1][..]).chain(&bytes[20..]);
    let mut database = Connection::open_in_memory()?;
    database.set_db_config(
        rusqlite::config::DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW,
        false,
    )?;
    database.deserialize_read_exact(MAIN_DB, without_log, bytes.len(), true)?;
    Ok(database)
}

fn layers(database: &Connection) -> rusqlite::Result<Vec<Layer>> {
    let mut query = database.prepare(LAYERS)?;
    let rows = query.query_map([], |row| {
        Ok(Layer {
            table: row.get(0)?,
            geometry: row.get(1)?,
            epsg: row.get(2)?,
            wkt: row.get(3)?,
        })
    })?;
    rows.collect()
}

fn chosen<'a>(layers: &'a [Layer], choice: Option<&Choice>) -> Result<&'a Layer> {
    let found = match choice {
        _ if layers.is_empty() => {
            fail!("it has no layer of points, lines or polygons"; "`gdal_translate` makes a .tif of a raster")
        }
        None => layers.first().filter(|_| layers.len() == 1),
        Some(Choice::Number(number)) => layers.get(number - 1),
        Some(Choice::Name(name)) => layers
            .iter()
            .find(|layer| layer.table.eq_ignore_ascii_case(name)),
    };
    let names = || {
        listed(
            layers.iter().map(|layer| format!("\"{}\"", layer.table)),
            "and",
        )
    };
    found.ok_or_else(|| {
        fault!("its layers are {}", names(); "choose one, as in layer=\"{}\"", layers[0].table)
            .blame("layer")
    })
}

fn datum(value: ValueRef<'_>) -> Datum {
    match value {
        ValueRef::Integer(number) => Datum::Number(number as f64),
        ValueRef::Real(number) => Datum::Number(number),
        ValueRef::Text(text) => Datum::Text(String::from_utf8_lossy(text).into()),
        ValueRef::Null | ValueRef::Blob(_) => Datum::Missing,
    }
}

/// What follows the format's own header and bounding box.
fn well_known(blob: Bytes<'_>) -> Result<Bytes<'_>> {
    let bounds = [0, 32, 48, 48, 64].get(usize::from(blob.u8(3)? >> 1 & 7));
    match bounds.and_then(|bounds| blob.0.get(8 + bounds..)) {
        Some(rest) if blob.0.starts_with(b"GP") => Ok(Bytes(rest)),
        _ => fail!("a geometry is damaged"; "export the layer again"),
    }
}

pub fn read(
    name: &str,
    bytes: &[u8],
    choice: Option<&Choice>,
    warnings: &mut Warnings,
) -> Result<Features> {
    let database = connection(bytes).map_err(damaged)?;
    let layers = layers(&database).map_err(damaged)?;
    let layer = chosen(&layers, choice)?;

    let by_code = layer
        .epsg
        .and_then(|code| System::from_epsg(code.unsigned_abs()).ok());
    let system = by_code
        .unwrap_or_default()
        .or(System::from_wkt(&layer.wkt).unwrap_or_default());
    if system.crs.is_none() && (layer.epsg.is_some() || layer.wkt.starts_with("PROJ")) {
        warnings.push(unknown_system(name));
    }

    let mut features = Features::new(name, system)?;
    let mut query = database
        .prepare(&format!(
            "select * from \"{}\"",
            layer.table.replace('"', "\"\"")
        ))
        .map_err(damaged)?;
    let geometry = query.column_index(&layer.geometry).map_err(damaged)?;
    let names: Vec<String> = query.column_names().map(String::from).collect();
    let mut rows = query.query([]).map_err(damaged)?;
    while let Some(row) = rows.next().map_err(damaged)? {
        let ValueRef::Blob(blob) = row.get_ref(geometry).map_err(damaged)? else {
            continue;
        };
        let others = names
            .iter()
            .enumerate()
            .filter(|(column, name)| *column != geometry && *name != "fid");
        let attributes: Vec<Attribute<'_>> = others
            .map(|(column, name)| {
                (
                    name.as_str(),
                    row.get_ref(column).map_or(Datum::Missing, datum),
                )
            })
            .collect();
        for geometry in wkb::read(well_known(Bytes(blob))?)? {
            features.add(&geometry, &attributes)?;
        }
    }
    Ok(features)
}
