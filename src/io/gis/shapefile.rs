//! ESRI shapefiles, with the attributes in the .dbf beside them.

use super::bytes::Bytes;
use super::dbf::Attributes;
use super::features::{Features, Geometry, Vertex};
use super::prj;
use crate::base::{Result, Warnings, fail, fault};
use crate::io::text;
use encoding_rs::Encoding;
use std::path::Path;

const HEADER: usize = 100;
/// After a shape's type stands its bounding box.
const COUNTS: usize = 36;

pub fn is_shapefile(bytes: &[u8]) -> bool {
    bytes.starts_with(&9994_u32.to_be_bytes())
}

pub fn read(path: &Path, name: &str, bytes: &[u8], warnings: &mut Warnings) -> Result<Features> {
    let dbf = text::sibling(path, "dbf")
        .map(|path| text::read_file(&path))
        .transpose()?;
    let code_page = code_page(path, warnings)?;
    let attributes = dbf
        .as_deref()
        .map(|bytes| Attributes::new(Bytes(bytes), code_page));
    let attributes = attributes
        .transpose()
        .map_err(|fault| fault.within("in the .dbf"))?;
    if attributes.is_none() {
        warnings.push(fault!(
            "{name} has no .dbf beside it, so its shapes have no attributes"
        ));
    }

    let mut features = Features::new(name, prj::read(path, warnings))?;
    // Lengths count words of two bytes.
    let file = Bytes(bytes).part(0, HEADER.max(2 * Bytes(bytes).u32_big_endian(24)?))?;
    let mut at = HEADER;
    let mut count = 0;
    while at < file.0.len() {
        let record = file.part(at + 8, 2 * file.u32_big_endian(at + 4)?)?;
        let cells = match &attributes {
            Some(attributes) if count < attributes.count => attributes.record(count)?,
            _ => Some(Vec::new()),
        };
        if let Some(cells) = cells {
            for geometry in geometries(record)? {
                features.add(&geometry, &cells)?;
            }
        }
        at += 8 + record.0.len();
        count += 1;
    }

    if let Some(attributes) = attributes.filter(|attributes| attributes.count != count) {
        fail!(
            "there are {count} shapes, but the .dbf has {} records", attributes.count;
            "the two files do not belong together; export the layer again"
        );
    }
    Ok(features)
}

/// The encoding that the .cpg names, as in "UTF-8", "1251" or "88595".
fn code_page(path: &Path, warnings: &mut Warnings) -> Result<Option<&'static Encoding>> {
    let Some(cpg) = text::sibling(path, "cpg") else {
        return Ok(None);
    };
    let text = text::read_script(&cpg)?;
    let name = text
        .trim()
        .trim_start_matches("ANSI ")
        .trim_start_matches("OEM ")
        .trim_start_matches("CP");
    let label = match name {
        "932" => "shift_jis",
        "936" => "gbk",
        "949" => "euc-kr",
        "950" => "big5",
        "65001" => "utf-8",
        _ => name,
    };
    let labels = [
        label.into(),
        format!("windows-{label}"),
        format!("iso{label}"),
        format!("iso-{label}"),
    ];
    let encoding = labels
        .iter()
        .find_map(|label: &String| Encoding::for_label(label.as_bytes()));
    if encoding.is_none() && !name.is_empty() {
        warnings.push(fault!(
            "fzs does not know the code page in {}, so letters beyond ASCII may be wrong",
            cpg.display()
        ));
    }
    Ok(encoding)
}

fn geometries(record: Bytes<'_>) -> Result<Vec<Geometry>> {
    // The tens say whether a shape has z (1) or only measures (2).
    let shape_type = record.u32(0)?;
    let has_z = shape_type / 10 == 1;
    Ok(match (shape_type / 10, shape_type % 10) {
        (0, 0) => Vec::new(),
        (0..=2, 1) => {
            let z = if has_z { record.f64(20)? } else { f64::NAN };
            vec![Geometry::Points(vec![[record.f64(4)?, record.f64(12)?, z]])]
        }
        (0..=2, 8) => vec![Geometry::Points(vertices(
            record,
            COUNTS + 4,
            record.u32(COUNTS)?,
            has_z,
        )?)],
        (0..=2, 3) => parts(record, has_z)?
            .into_iter()
            .map(Geometry::Line)
            .collect(),
        (0..=2, 5) => vec![Geometry::Rings(parts(record, has_z)?)],
        _ => fail!("a shape of type {shape_type} is no point, line or polygon"),
    })
}

fn vertices(record: Bytes<'_>, start: usize, count: usize, has_z: bool) -> Result<Vec<Vertex>> {
    let places = record.records(start, count, 16)?;
    // The heights follow the places, after their own range.
    let heights = start + 16 * count + 16;

    let vertex = |(index, place): (usize, Bytes<'_>)| {
        let z = if has_z {
            record.f64(heights + 8 * index)?
        } else {
            f64::NAN
        };
        Ok([place.f64(0)?, place.f64(8)?, z])
    };
    places.enumerate().map(vertex).collect()
}

fn parts(record: Bytes<'_>, has_z: bool) -> Result<Vec<Vec<Vertex>>> {
    let starts = record.records(COUNTS + 8, record.u32(COUNTS)?, 4)?;
    let all = vertices(
        record,
        COUNTS + 8 + 4 * starts.len(),
        record.u32(COUNTS + 4)?,
        has_z,
    )?;

    let mut ends: Vec<usize> = starts.map(|start| start.u32(0)).collect::<Result<_>>()?;
    ends.push(all.len());
    if !ends.is_sorted() {
        fail!("the parts of a shape are out of order"; "the file is damaged; export it again");
    }
    Ok(ends
        .windows(2)
        .map(|ends| all[ends[0]..ends[1]].to_vec())
        .collect())
}
