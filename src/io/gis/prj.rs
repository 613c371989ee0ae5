//! The .prj beside a file, which holds its coordinate system as well-known text.

use crate::base::unit::Unit;
use crate::base::{Fault, Result, Warnings, fail, fault};
use crate::geo::Crs;
use crate::io::atomic::Staged;
use crate::io::rows::{Heights, System};
use crate::io::text::{self, extension};
use std::path::{Path, PathBuf};

/// Files that cannot do without their .prj.
const OWNERS: [&str; 2] = ["shp", "asc"];

fn parse(prj: &Path) -> Result<System> {
    let text = text::read_script(prj)?;
    if text.trim_start().to_lowercase().starts_with("projection") {
        arc_info(&text)
    } else {
        System::from_wkt(&text)
    }
}

/// The older form, of lines such as `Zone 15` and `Zunits FEET`.
fn arc_info(text: &str) -> Result<System> {
    let text = text.to_lowercase();
    let value = |key: &str| {
        text.lines()
            .find_map(|line| Some(line.trim().strip_prefix(key)?.trim()))
    };
    let unit = |key: &str| {
        value(key).and_then(|unit| Unit::named(if unit == "feet" { "usft" } else { unit }))
    };
    let zone = value("zone")
        .and_then(|zone| zone.parse::<i8>().ok())
        .filter(|zone| (1..=60).contains(&zone.unsigned_abs()));
    let is_south = zone.is_some_and(|zone| zone < 0)
        || value("yshift").is_some_and(|shift| shift.starts_with("10000000"));

    let code = match (
        value("projection"),
        value("datum"),
        zone.map(|zone| u64::from(zone.unsigned_abs())),
    ) {
        (Some("geographic"), Some("wgs84"), _) => Some(4326),
        (Some("geographic"), Some("nad83"), _) => Some(4269),
        (Some("geographic"), Some("nad27"), _) => Some(4267),
        (Some("utm"), Some("wgs84"), Some(zone)) => {
            Some(if is_south { 32700 } else { 32600 } + zone)
        }
        (Some("utm"), Some("nad83"), Some(zone @ ..=23)) => Some(26900 + zone),
        (Some("utm"), Some("nad27"), Some(zone @ ..=22)) => Some(26700 + zone),
        _ => None,
    };
    let crs = match (code.map(Crs::from_epsg).transpose()?, unit("units")) {
        (Some(crs), unit) => unit.and_then(|unit| crs.in_unit(unit)).unwrap_or(crs),
        (None, Some(unit)) => Crs::of_unit(unit)?,
        (None, None) => fail!("it names no system that fzs knows"),
    };
    Ok(System {
        crs: Some(crs),
        heights: Heights {
            unit: unit("zunits"),
            is_downward: false,
        },
    })
}

pub fn read(path: &Path, warnings: &mut Warnings) -> System {
    let unreadable = |prj: &Path, fault: Fault| {
        fault!(
            "passed over {}: {}", prj.display(), fault.message;
            "`crs=` names the system by its EPSG number"
        )
    };
    let system = text::sibling(path, "prj").and_then(|prj| {
        parse(&prj)
            .map_err(|fault| warnings.push(unreadable(&prj, fault)))
            .ok()
    });
    system.unwrap_or_default()
}

/// Another file of the same name that the .prj belongs to.
fn other_owner(path: &Path) -> Option<PathBuf> {
    let mut others = OWNERS.into_iter().filter(|owner| *owner != extension(path));
    others.find_map(|owner| text::sibling(path, owner))
}

/// Whether the .prj beside a TIFF came with another file.
pub fn is_anothers(path: &Path) -> bool {
    !OWNERS.contains(&extension(path).as_str()) && other_owner(path).is_some()
}

/// Makes the .prj of `path` say `crs`, or removes it if there is none to say. The
/// .prj of another file stays as it is, with a warning.
pub fn write(
    staged: &mut Staged,
    path: &Path,
    crs: Option<Crs>,
    warnings: &mut Warnings,
) -> Result<()> {
    let old = text::sibling(path, "prj");
    if let (Some(old), Some(owner)) = (&old, other_owner(path)) {
        let agrees = parse(old)
            .ok()
            .and_then(|old| old.crs)
            .zip(crs)
            .is_some_and(|(old, new)| old.agrees_with(&new));
        if !agrees {
            warnings.push(fault!(
                "{} belongs to {}, and does not describe this file", old.display(), owner.display();
                "save under another name, so that no program takes it for this file's"
            ));
        }
        return Ok(());
    }

    match (crs.as_ref().and_then(Crs::definition), old) {
        (Some(definition), old) => {
            let prj = old.unwrap_or_else(|| path.with_extension("prj"));
            staged.add(&prj, |out| writeln!(out, "{}", definition.wkt))?;
        }
        (None, Some(stale)) => staged.remove(stale),
        (None, None) => {}
    }
    Ok(())
}
