//! The one file of data in a zip archive, unpacked with those that belong to it.

use super::archive::Archive;
use super::atomic::reason;
use super::text::extension;
use crate::base::words::listed;
use crate::base::{Result, fail, fault};
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// The endings of data. A .txt beside any other is a read-me.
const DATA: [&[&str]; 2] = [
    &[
        "shp", "gpkg", "geojson", "json", "kml", "gpx", "tif", "tiff", "asc", "las", "laz", "dxf",
        "csv", "tsv", "xyz", "xlsx", "nmea",
    ],
    &["txt", "dat", "log", "xml"],
];

pub struct Unpacked {
    /// As the archive names it.
    pub member: String,
    pub path: PathBuf,
    /// Removes the files when it is dropped.
    _folder: TempDir,
}

/// A path such as `survey.zip/lines/a.csv`, as the archive and its member.
pub fn split(path: &Path) -> Option<(&Path, String)> {
    let archive = path
        .ancestors()
        .skip(1)
        .find(|above| extension(above) == "zip" && above.is_file())?;
    Some((
        archive,
        path.strip_prefix(archive)
            .ok()?
            .to_string_lossy()
            .replace('\\', "/"),
    ))
}

fn chosen(name: &str, members: &[String], wanted: Option<&str>) -> Result<String> {
    let with_ending = |endings: &[&str]| -> Vec<&String> {
        members
            .iter()
            .filter(|member| endings.contains(&extension(Path::new(member)).as_str()))
            .collect()
    };
    let data = DATA
        .into_iter()
        .map(with_ending)
        .find(|found| !found.is_empty())
        .unwrap_or_else(|| members.iter().collect());
    match (wanted, &data[..]) {
        (Some(wanted), _) if members.iter().any(|member| member == wanted) => Ok(wanted.into()),
        (None, [only]) => Ok((*only).clone()),
        (_, []) => fail!("{name} holds no files"),
        (_, [first, ..]) => {
            fail!("{name} holds {}", listed(data.iter().take(20), "and"); "choose one, as in \"{name}/{first}\"")
        }
    }
}

pub fn unpack(name: &str, mut archive: Archive<'_>, wanted: Option<&str>) -> Result<Unpacked> {
    let members = archive.names();
    let member = chosen(name, &members, wanted)?;
    let stem = member
        .rsplit_once('.')
        .map_or(member.as_str(), |(stem, _)| stem);
    let cannot = |error: std::io::Error| fault!("cannot unpack {name}: {}", reason(&error));
    let folder = tempfile::tempdir().map_err(cannot)?;

    // Only a plain ending is taken from a member's name, so none can leave the folder.
    let place = |other: &str| {
        let ending = other
            .strip_prefix(stem)
            .filter(|ending| ending.is_empty() || ending.starts_with('.'))?;
        ending
            .chars()
            .all(|c| c == '.' || c.is_alphanumeric())
            .then(|| folder.path().join(format!("data{ending}")))
    };
    for (other, path) in members
        .iter()
        .filter_map(|other| Some((other, place(other)?)))
    {
        std::fs::write(path, archive.bytes(other)?).map_err(cannot)?;
    }
    let path = place(&member).ok_or_else(|| fault!("{name} holds no file that fzs reads"))?;
    Ok(Unpacked {
        member,
        path,
        _folder: folder,
    })
}
