//! LAS point clouds, versions 1.0 to 1.4, and their compressed form, LAZ.

use super::bytes::Bytes;
use super::geokeys::{GeoKeys, unknown_system};
use crate::base::words::counted;
use crate::base::{Result, Warnings, fail, fault, limits, work};
use crate::io::rows::{DataFrame, System};
use laz::{LasZipDecompressor, LazVlr};
use std::io::Cursor;

const COLUMNS: [&str; 5] = ["x", "y", "z", "intensity", "classification"];
/// The least size of a point in each format.
const POINT_SIZES: [usize; 11] = [20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67];
const FIRST_WIDE_FORMAT: u8 = 6;
const COMPRESSED: u8 = 0x80;
const FORMAT: u8 = 0x3f;
/// The classes of the ground, and of a water's bed.
const GROUND: [f64; 2] = [2.0, 40.0];
/// The classes of low and of high noise.
const NOISE: [u8; 2] = [7, 18];

const WKT_RECORD: u16 = 2112;
const KEYS_RECORD: u16 = 34735;
const NUMBERS_RECORD: u16 = 34736;
const TEXTS_RECORD: u16 = 34737;
const LAZ_RECORD: u16 = 22204;

pub fn is_las(bytes: &[u8]) -> bool {
    bytes.starts_with(b"LASF")
}

/// What the records beside the points say.
#[derive(Default)]
struct Records<'a> {
    keys: GeoKeys,
    wkt: String,
    compression: &'a [u8],
}

pub fn read(
    name: &str,
    bytes: &[u8],
    without_noise: bool,
    warnings: &mut Warnings,
) -> Result<DataFrame> {
    let file = Bytes(bytes);
    let records = records(file)?;
    let (columns, noise) = columns(file, &records, without_noise)?;
    let system = match System::from_wkt(&records.wkt) {
        Ok(system) => system.or(records.keys.system(name, &mut Vec::new())),
        Err(_) => records.keys.system(name, warnings),
    };
    if system.crs.is_none() && records.wkt.contains('[') {
        warnings.push(unknown_system(name));
    }

    let is_ground = |class: &f64| GROUND.contains(class);
    let has_cover = columns[4].iter().any(is_ground) && !columns[4].iter().all(is_ground);
    let named = COLUMNS.map(String::from).into_iter().zip(columns);
    let mut frame = DataFrame::of_columns(name, system, named.collect());

    if noise > 0 {
        frame
            .header
            .losses
            .push(format!("{} classed as noise", counted(noise, "point")));
    }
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

/// Hands `visit` each of `count` points of `size` bytes.
fn each_point(
    file: Bytes<'_>,
    records: &Records<'_>,
    [count, size]: [usize; 2],
    mut visit: impl FnMut(Bytes<'_>) -> Result<()>,
) -> Result<()> {
    let start = file.u32(96)?;
    if file.u8(104)? & COMPRESSED == 0 {
        return file.records(start, count, size)?.try_for_each(visit);
    }

    let damaged = |error: &dyn std::fmt::Display| fault!("its points cannot be unpacked: {error}"; "the file is cut short or damaged; copy it again");
    let layout = LazVlr::from_buffer(records.compression).map_err(|error| damaged(&error))?;
    if layout
        .items()
        .iter()
        .map(|item| usize::from(item.size()))
        .sum::<usize>()
        != size
    {
        return Err(damaged(&"they have another size than the header says"));
    }
    check_chunks(file, start)?;
    let mut source = Cursor::new(file.0);
    source.set_position(start as u64);
    let mut packed = LasZipDecompressor::new(source, layout).map_err(|error| damaged(&error))?;
    let mut point = vec![0; size];
    (0..count).try_for_each(|_| {
        packed
            .decompress_one(&mut point)
            .map_err(|error| damaged(&error))?;
        visit(Bytes(&point))
    })
}

/// The decompressor makes room for as many chunks as the table after the points claims.
fn check_chunks(file: Bytes<'_>, start: usize) -> Result<()> {
    let chunks = file
        .u64(start)
        .ok()
        .filter(|&table| table < file.0.len())
        .map_or(Ok(0), |table| file.u32(table + 4))?;
    file.part(0, chunks).map(drop)
}

/// With the number of points that were left out as noise.
fn columns(
    file: Bytes<'_>,
    records: &Records<'_>,
    without_noise: bool,
) -> Result<([Vec<f64>; 5], usize)> {
    let format = file.u8(104)? & FORMAT;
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
    if file.u8(104)? & COMPRESSED == 0 {
        file.part(file.u32(96)?, count.saturating_mul(size))?;
    }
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

    let mut columns = COLUMNS.map(|_| Vec::with_capacity(count.min(file.0.len())));
    let mut noise = 0;
    each_point(file, records, [count, size], |point| {
        work::proceed()?;
        let flags = point.u8(15)?;
        let (class, is_withheld) = if format >= FIRST_WIDE_FORMAT {
            (point.u8(16)?, flags & 0x04 != 0)
        } else {
            (flags & 0x1f, flags & 0x80 != 0)
        };
        let is_noise = without_noise && NOISE.contains(&class);
        noise += usize::from(is_noise);
        if is_withheld || is_noise {
            return Ok(());
        }

        for axis in 0..3 {
            columns[axis].push(f64::from(point.i32(4 * axis)?) * scales[axis] + offsets[axis]);
        }
        columns[3].push(point.u16(12)?.into());
        columns[4].push(class.into());
        Ok(())
    })?;
    Ok((columns, noise))
}

/// From the records of variable length before the points, and the extended ones
/// after them.
fn records(file: Bytes<'_>) -> Result<Records<'_>> {
    let mut records = Records::default();
    let mut at = usize::from(file.u16(94)?);
    for _ in 0..file.u32(100)? {
        let header = file.part(at, 54)?;
        let body = file.part(at + 54, header.u16(20)?.into())?;
        records.note(header, body)?;
        at += 54 + body.0.len();
    }

    if is_1_4(file)? {
        let mut at = file.u64(235)?;
        for _ in 0..file.u32(243)? {
            let header = file.part(at, 60)?;
            let body = file.part(at + 60, header.u64(20)?)?;
            records.note(header, body)?;
            at += 60 + body.0.len();
        }
    }
    Ok(records)
}

impl<'a> Records<'a> {
    fn note(&mut self, header: Bytes<'_>, body: Bytes<'a>) -> Result<()> {
        let each = |size: usize| body.records(0, body.0.len() / size, size);
        match (header.part(2, 16)?.terminated(), header.u16(18)?) {
            (b"laszip encoded", LAZ_RECORD) => self.compression = body.0,
            (b"LASF_Projection", WKT_RECORD) => {
                self.wkt = String::from_utf8_lossy(body.terminated()).into()
            }
            (b"LASF_Projection", TEXTS_RECORD) => {
                self.keys.texts = String::from_utf8_lossy(body.0).into()
            }
            (b"LASF_Projection", KEYS_RECORD) => {
                self.keys.directory = each(2)?
                    .map(|number| number.u16(0))
                    .collect::<Result<_>>()?
            }
            (b"LASF_Projection", NUMBERS_RECORD) => {
                self.keys.numbers = each(8)?
                    .map(|number| number.f64(0))
                    .collect::<Result<_>>()?
            }
            _ => {}
        }
        Ok(())
    }
}
