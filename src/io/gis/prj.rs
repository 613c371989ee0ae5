//! The .prj beside a file, which holds its coordinate system as well-known text.

use crate::base::{Fault, Result, Warnings, fault};
use crate::geo::Crs;
use crate::io::atomic::Staged;
use crate::io::text::{self, extension};
use std::path::{Path, PathBuf};

/// Files that cannot do without their .prj.
const OWNERS: [&str; 2] = ["shp", "asc"];

fn parse(prj: &Path) -> Result<Crs> {
    Crs::from_wkt(&text::read_script(prj)?)
}

pub fn read(path: &Path, warnings: &mut Warnings) -> Result<Option<Crs>> {
    let Some(prj) = text::sibling(path, "prj") else {
        return Ok(None);
    };

    let unreadable = |fault: Fault| {
        warnings.push(fault!(
            "passed over {}: {}", prj.display(), fault.message;
            "`crs=` names the system by its EPSG number"
        ));
    };
    Ok(parse(&prj).map_err(unreadable).ok())
}

/// Another file of the same name that the .prj belongs to.
fn other_owner(path: &Path) -> Option<PathBuf> {
    let mut others = OWNERS.into_iter().filter(|owner| *owner != extension(path));
    others.find_map(|owner| text::sibling(path, owner))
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
            .zip(crs)
            .is_some_and(|(old, new)| old.agrees_with(new));
        if !agrees {
            warnings.push(fault!(
                "{} belongs to {}, and does not describe this file", old.display(), owner.display();
                "save under another name, so that no program takes it for this file's"
            ));
        }
        return Ok(());
    }

    match (crs.and_then(Crs::definition), old) {
        (Some(definition), old) => {
            let prj = old.unwrap_or_else(|| path.with_extension("prj"));
            staged.add(&prj, |out| writeln!(out, "{}", definition.wkt))?;
        }
        (None, Some(stale)) => staged.remove(stale),
        (None, None) => {}
    }
    Ok(())
}
