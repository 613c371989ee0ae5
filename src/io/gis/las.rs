//! LAS point clouds, versions 1.0 to 1.4.

use super::bytes::Bytes;
use super::geokeys::{GeoKeys, unknown_system};
use crate::base::unit::Unit;
use crate::base::{Result, Warnings, fail, fault, limits, work};
use crate::geo::Crs;
use crate::io::rows::Frame;

const COLUMNS: [&str; 5] = ["x", "y", "z", "intensity", "classification"];
/// The least size of a point in each format.
const POINT_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const FIRST_WIDE_FORMAT: u8 = 6;
const COMPRESSED: u8 = 0x80;
/// The classes of the ground, and of a water's bed.
const GROUND: [f64; 2] = [2.0, 40.0];

const WKT_RECORD: u16 = 2112;
const KEYS_RECORD: u16 = 34735;

pub fn is_las(bytes: &[u8]) -> bool {
    bytes.starts_with(b"LASF")
}

#[derive(Default)]
struct System {
    keys: GeoKeys,
    wkt: Option<String>,
}

pub fn read(name: &str, bytes: &[u8], warnings: &mut Warnings) -> Result<Frame> {
    let file = Bytes(bytes);
    let columns = columns(file)?;
    let system = system(file)?;
    let crs = match &system.wkt {
        Some(wkt) => Crs::from_wkt(wkt)
            .map_err(|_| warnings.push(unknown_system(name)))
            .ok(),
        None => system.keys.crs(name, warnings),
    };

    let is_ground = |class: &f64| GROUND.contains(class);
    let has_cover = columns[4].iter().any(is_ground) && !columns[4].iter().all(is_ground);
    let named = COLUMNS.map(String::from).into_iter().zip(columns);
    let mut frame = Frame::of_columns(name, crs, named.collect());

    let unit = system
        .wkt
        .as_deref()
        .and_then(vertical_unit)
        .or(system.keys.vertical_unit());
    frame.header.set_unit(2, unit);
    if has_cover {
        frame.header.doubts.push(fault!(
            "{name} has other points than those classed as ground, such as trees \
             or the water's surface";
            "to keep the ground, give `where=` a function such as `row.classification == 2`"
        ));
    }
    Ok(frame)
}

fn is_1_4(file: Bytes<'_>) -> Result<bool> {
    Ok(file.u8(25)? >= 4)
}

fn columns(file: Bytes<'_>) -> Result<[Vec<f64>; 5]> {
    let format = file.u8(104)?;
    if format & COMPRESSED != 0 {
        fail!(
            "the points are compressed, as in .laz";
            "`pdal translate` or `laszip` makes a .las of it"
        );
    }
    let size = usize::from(file.u16(105)?);
    if POINT_SIZES
        .get(usize::from(format))
        .is_none_or(|&least| size < least)
    {
        fail!(
            "LAS has no points of format {format} and {size} bytes";
            "the file is damaged; copy it again"
        );
    }

    let count = if is_1_4(file)? {
        file.u64(247)?.max(file.u32(107)?)
    } else {
        file.u32(107)?
    };
    let points = file.records(file.u32(96)?, count, size)?;
    limits::check_points(count as f64)?;

    let scales = [file.f64(131)?, file.f64(139)?, file.f64(147)?];
    let offsets = [file.f64(155)?, file.f64(163)?, file.f64(171)?];
    if scales.contains(&0.0)
        || !scales
            .iter()
            .chain(&offsets)
            .all(|number| number.abs() < 1e100)
    {
        fail!(
            "the scales or offsets of the coordinates are unusable";
            "the file is damaged; copy it again"
        );
    }

    let mut columns = COLUMNS.map(|_| Vec::with_capacity(count));
    for point in points {
        work::proceed()?;
        let flags = point.u8(15)?;
        let (class, is_withheld) = if format >= FIRST_WIDE_FORMAT {
            (point.u8(16)?, flags & 0x04 != 0)
        } else {
            (flags & 0x1f, flags & 0x80 != 0)
        };
        if is_withheld {
            continue;
        }

        for axis in 0..3 {
            columns[axis].push(f64::from(point.i32(4 * axis)?) * scales[axis] + offsets[axis]);
        }
        columns[3].push(point.u16(12)?.into());
        columns[4].push(class.into());
    }
    Ok(columns)
}

/// From the records of variable length before the points, and the extended ones
/// after them.
fn system(file: Bytes<'_>) -> Result<System> {
    let mut system = System::default();
    let mut at = usize::from(file.u16(94)?);
    for _ in 0..file.u32(100)? {
        let header = file.part(at, 54)?;
        let body = file.part(at + 54, header.u16(20)?.into())?;
        system.note(header, body)?;
        at += 54 + body.0.len();
    }

    if is_1_4(file)? {
        let mut at = file.u64(235)?;
        for _ in 0..file.u32(243)? {
            let header = file.part(at, 60)?;
            let body = file.part(at + 60, header.u64(20)?)?;
            system.note(header, body)?;
            at += 60 + body.0.len();
        }
    }
    Ok(system)
}

impl System {
    fn note(&mut self, header: Bytes<'_>, body: Bytes<'_>) -> Result<()> {
        if header.part(2, 16)?.terminated() != b"LASF_Projection" {
            return Ok(());
        }
        match header.u16(18)? {
            WKT_RECORD => self.wkt = Some(String::from_utf8_lossy(body.terminated()).into()),
            KEYS_RECORD => {
                let numbers = body.records(0, body.0.len() / 2, 2)?;
                self.keys.directory = numbers.map(|number| number.u16(0)).collect::<Result<_>>()?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// From `VERT_CS[…, UNIT["foot", 0.3048]]`.
fn vertical_unit(wkt: &str) -> Option<Unit> {
    let (_, unit) = wkt[wkt.find("VERT")?..].split_once("UNIT[")?;
    Unit::of_size(unit.split([',', ']']).nth(1)?.trim().parse().ok()?)
}
