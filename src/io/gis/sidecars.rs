//! What GDAL notes of a raster, inside it and in the small files beside it.

use super::prj;
use crate::base::{Result, Warnings, fail, fault};
use crate::fuzzy::Kind;
use crate::io::atomic::Staged;
use crate::io::raster::is_mark;
use crate::io::rows::System;
use crate::io::rows::names::Name;
use crate::io::text;
use crate::io::xml::{self, Tag};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// The file whose name is this one's with an `ending` added.
fn appended(path: &Path, ending: &str) -> Option<PathBuf> {
    Some(path.with_added_extension(ending)).filter(|path| path.is_file())
}

/// A GIS program would show the old raster's overviews, statistics and mask.
pub fn remove_stale(staged: &mut Staged, path: &Path) {
    for stale in ["ovr", "aux.xml", "msk"]
        .into_iter()
        .filter_map(|ending| appended(path, ending))
    {
        staged.remove(stale);
    }
}

pub fn mask(path: &Path) -> Option<PathBuf> {
    appended(path, "msk")
}

/// The north-west corner of the first cell, and the steps to the next column and row.
#[derive(Clone, Copy)]
pub struct Grid {
    pub corner: [f64; 2],
    pub step: [f64; 2],
}

/// By role and band.
#[derive(Default)]
pub struct Notes(HashMap<(String, usize), String>);

impl Notes {
    /// Those of a TIFF's own `metadata`, overridden by the .aux.xml of `path`.
    pub fn read(path: &Path, metadata: &str) -> Result<Self> {
        let mut notes = HashMap::new();
        let mut key = None;
        xml::walk("GDAL's metadata", metadata, |step| {
            match step {
                Tag::Open(item) => {
                    key = item
                        .attribute("role")
                        .zip(item.attribute("sample").and_then(|band| band.parse().ok()))
                }
                Tag::Close { text, .. } => {
                    notes.extend(key.take().map(|key| (key, text.to_owned())))
                }
            }
            Ok(())
        })?;

        if let Some(aux) = appended(path, "aux.xml") {
            let mut band = 0;
            xml::walk(
                &aux.display().to_string(),
                &text::read_script(&aux)?,
                |step| {
                    match step {
                        Tag::Open(element) => {
                            let stated = element
                                .attribute("band")
                                .and_then(|band| band.parse::<usize>().ok());
                            band = stated.map_or(band, |stated| stated.saturating_sub(1));
                        }
                        Tag::Close { name, text } => {
                            drop(notes.insert((name.to_lowercase(), band), text.to_owned()))
                        }
                    }
                    Ok(())
                },
            )?;
        }
        Ok(Self(notes))
    }

    fn get(&self, role: &str, band: usize) -> Option<&str> {
        self.0.get(&(role.into(), band)).map(String::as_str)
    }

    fn number(&self, role: &str, band: usize) -> Option<f64> {
        self.get(role, band)?.parse().ok()
    }

    /// The kind whose tracks the bands are named after.
    pub fn kind(&self, bands: usize) -> Option<Kind> {
        let is_named = |kind: &Kind| {
            kind.track_names()
                .enumerate()
                .all(|(band, name)| self.get("description", band) == Some(name))
        };
        Kind::all()
            .filter(|kind| kind.tracks() == bands)
            .find(is_named)
    }

    /// Turns the cells' numbers into heights. `scale` and `offset` hold unless others are noted.
    pub fn calibrate(
        &self,
        cells: &mut [f64],
        bands: usize,
        marks: &[f64],
        [scale, offset]: [f64; 2],
    ) {
        for band in 0..bands {
            let scale = self.number("scale", band).unwrap_or(scale);
            let offset = self.number("offset", band).unwrap_or(offset);
            let noted = self.number("nodatavalue", band);
            for cell in cells.iter_mut().skip(band).step_by(bands) {
                let is_missing = marks.iter().chain(&noted).any(|&mark| is_mark(*cell, mark));
                *cell = if is_missing {
                    f64::NAN
                } else {
                    *cell * scale + offset
                };
            }
        }
    }

    /// The noted system overrides the raster's `own`, and a .prj fills in for both.
    pub fn system(&self, path: &Path, own: System, warnings: &mut Warnings) -> System {
        let unreadable = |_| {
            warnings.push(fault!("passed over the coordinate system in the .aux.xml"; "`crs=` names it by its EPSG number"))
        };
        let noted = self
            .get("srs", 0)
            .and_then(|wkt| System::from_wkt(wkt).map_err(unreadable).ok());
        let mut system = noted.unwrap_or_default().or(own);
        if system.crs.is_none() && !prj::is_anothers(path) {
            system = system.or(prj::read(path, warnings));
        }
        let unit = self
            .get("unittype", 0)
            .and_then(|unit| Name::new(&format!("z ({unit})")).unit());
        system.heights.unit = unit.or(system.heights.unit);
        system
    }

    /// Where the .aux.xml puts the raster.
    pub fn grid(&self) -> Result<Option<Grid>> {
        let numbers = self.get("geotransform", 0).map(numbers);
        numbers
            .map(|numbers| match numbers[..] {
                [x, dx, 0.0, y, 0.0, dy] => Ok(Grid {
                    corner: [x, y],
                    step: [dx, dy],
                }),
                _ => fail!("its .aux.xml does not place it north up"; "`gdalwarp` turns it so"),
            })
            .transpose()
    }
}

fn numbers(text: &str) -> Vec<f64> {
    text.split([',', ' ', '\n', '\r', '\t'])
        .filter_map(|word| word.parse().ok())
        .collect()
}

/// Where a world file puts the raster. It gives the first cell's centre.
pub fn world_file(path: &Path) -> Result<Option<Grid>> {
    let Some(world) = ["tfw", "tifw", "wld"]
        .into_iter()
        .find_map(|ending| text::sibling(path, ending))
    else {
        return Ok(None);
    };
    match numbers(&text::read_script(&world)?)[..] {
        [dx, 0.0, 0.0, dy, x, y] => Ok(Some(Grid {
            corner: [x - dx / 2.0, y - dy / 2.0],
            step: [dx, dy],
        })),
        _ => fail!("{} does not place it north up", world.display(); "`gdalwarp` turns it so"),
    }
}
