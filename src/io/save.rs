//! Choosing a file's writer by its extension.

use super::atomic::Staged;
use super::content::{Content, SaveOptions};
use super::gis::{geotiff, prj, to_geojson};
use super::raster::Raster;
use super::text::extension;
use super::{asc, csv, dxf, json, landxml, latex, obj, step, stl};
use crate::base::words::shortened;
use crate::base::{Fault, Result, Warnings, fault};
use std::path::{Path, PathBuf};

/// Writes all its files or none, and gives their paths.
pub fn save(
    path: &Path,
    content: &Content,
    options: &SaveOptions,
    warnings: &mut Warnings,
) -> Result<Vec<PathBuf>> {
    let mut staged = Staged::default();
    let raster = || Raster::new(content, options.cell, options.crs.clone());
    match extension(path).as_str() {
        "csv" => {
            csv::write(&mut staged, path, content, options)?;
            prj::write(&mut staged, path, options.crs.clone(), warnings)
        }
        "tex" => latex::write(&mut staged, path, content, options, warnings),
        "json" => json::write(&mut staged, path, content),
        "obj" => obj::write(&mut staged, path, content, options, warnings),
        "stl" => stl::write(&mut staged, path, content, options, warnings),
        "dxf" => dxf::write(&mut staged, path, content, options, warnings),
        "step" | "stp" => step::write(&mut staged, path, content, options, warnings),
        "asc" => asc::write(&mut staged, path, &raster()?, warnings),
        "tif" | "tiff" => geotiff::write(&mut staged, path, &raster()?),
        "xml" | "landxml" => landxml::write(&mut staged, path, content, options, warnings),
        "geojson" => to_geojson::write(&mut staged, path, content, options, warnings),
        _ => Err(unknown_format(path)),
    }?;
    staged.commit()
}

fn unknown_format(path: &Path) -> Fault {
    let fault = fault!(
        "`save` writes .csv, .tex, .json, .obj, .stl, .dxf, .step, .asc, .tif, .geojson or .xml, \
         but this file is {}",
        shortened(&path.display().to_string(), 80);
        "`plot` writes pictures"
    );
    fault.blame("file")
}
