//! GeoTIFF in and out, a band for each track.

use super::geokeys::GeoKeys;
use super::tiles::{Tiff, Tiling, unreadable};
use crate::base::number::Exact;
use crate::base::{Result, Warnings, fail, fault, limits};
use crate::fuzzy::Kind;
use crate::io::atomic::Staged;
use crate::io::raster::{Raster, is_mark};
use crate::io::rows::names::Name;
use crate::io::xml::{self, Step};
use std::collections::HashMap;
use std::io::Cursor;
use std::path::Path;
use tiff::TiffResult;
use tiff::decoder::{Decoder, Limits};
use tiff::encoder::TiffEncoder;
use tiff::tags::Tag;

const GDAL_METADATA: Tag = Tag::Unknown(42112);
/// The numbers in a strip, about.
const STRIP: usize = 1 << 15;

pub fn is_tiff(bytes: &[u8]) -> bool {
    [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]
        .iter()
        .any(|start| bytes.starts_with(*start))
}

/// What GDAL notes of each band, by role and band.
struct Notes(HashMap<(String, usize), String>);

impl Notes {
    fn read(tiff: &mut Tiff<'_>) -> Result<Self> {
        let text = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
        let mut notes = HashMap::new();
        let mut key = None;
        xml::walk("GDAL's metadata", &text, |step| {
            match step {
                Step::Open(item) => {
                    key = item
                        .attribute("role")
                        .zip(item.attribute("sample").and_then(|band| band.parse().ok()))
                }
                Step::Close { text, .. } => {
                    notes.extend(key.take().map(|key| (key, text.to_owned())))
                }
            }
            Ok(())
        })?;
        Ok(Self(notes))
    }

    fn get(&self, role: &str, band: usize) -> Option<&str> {
        self.0.get(&(role.into(), band)).map(String::as_str)
    }

    fn number(&self, role: &str, band: usize) -> Option<f64> {
        self.get(role, band)?.parse().ok()
    }

    /// The kind whose tracks the bands are named after.
    fn kind(&self, bands: usize) -> Option<Kind> {
        let is_named = |kind: &Kind| {
            kind.track_names()
                .enumerate()
                .all(|(band, name)| self.get("description", band) == Some(name))
        };
        Kind::all()
            .filter(|kind| kind.tracks() == bands)
            .find(is_named)
    }
}

/// The north-west corner of the first cell, and the steps to the next column and row.
struct Placement {
    corner: [f64; 2],
    step: [f64; 2],
    /// With a vertical system, a height is its cell's number times this, plus `z_offset`.
    z_scale: f64,
    z_offset: f64,
}

fn placement(tiff: &mut Tiff<'_>, keys: &GeoKeys) -> Result<Placement> {
    let mut numbers = |tag: Tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
    let matrix = numbers(Tag::ModelTransformationTag);
    let scale = numbers(Tag::ModelPixelScaleTag);
    let tie = numbers(Tag::ModelTiepointTag);

    let (corner, step) = match (&matrix[..], &scale[..], &tie[..]) {
        (_, &[dx, dy, ..], &[i, j, _, x, y, ..]) => ([x - i * dx, y + j * dy], [dx, -dy]),
        (&[dx, 0.0, _, x, 0.0, dy, _, y, ..], ..) => ([x, y], [dx, dy]),
        ([], ..) => fail!("the TIFF does not say where it lies"; "export it as a GeoTIFF"),
        _ => fail!("the raster is rotated"; "`gdalwarp` turns it north up"),
    };
    if !(step[0] > 0.0 && step.iter().all(|step| step.is_normal())) {
        fail!("the cells have no usable size");
    }

    let (z_scale, z_offset) = match (&scale[..], &tie[..]) {
        (&[_, _, dz], &[_, _, k, _, _, z]) if dz != 0.0 && keys.has_vertical_system() => {
            (dz, z - k * dz)
        }
        _ => (1.0, 0.0),
    };
    let shift = if keys.cells_are_points() { 0.5 } else { 0.0 };
    Ok(Placement {
        corner: [0, 1].map(|axis| corner[axis] - shift * step[axis]),
        step,
        z_scale,
        z_offset,
    })
}

/// Whether a later image says which cells have a value. It leaves the first image.
fn has_mask(tiff: &mut Tiff<'_>) -> bool {
    const MASK: u32 = 4;
    const MOST_IMAGES: usize = 32;

    for _ in 0..MOST_IMAGES {
        if !tiff.more_images() || tiff.next_image().is_err() {
            break;
        }
        if tiff.get_tag_u32(Tag::NewSubfileType).unwrap_or(0) & MASK != 0 {
            return true;
        }
    }
    false
}

pub fn read(
    name: &str,
    bytes: &[u8],
    missing: Option<f64>,
    warnings: &mut Warnings,
) -> Result<Raster> {
    let mut room = Limits::default();
    room.decoding_buffer_size = 16 * limits::POINTS;
    let mut tiff = Decoder::new(Cursor::new(bytes))
        .map_err(unreadable)?
        .with_limits(room);

    let tiling = Tiling::read(&mut tiff, bytes.len())?;
    let Tiling { counts, bands, .. } = tiling;

    let keys = GeoKeys {
        directory: tiff
            .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
            .unwrap_or_default(),
        texts: tiff
            .get_tag_ascii_string(Tag::GeoAsciiParamsTag)
            .unwrap_or_default(),
    };
    let Placement {
        corner,
        step,
        z_scale,
        z_offset,
    } = placement(&mut tiff, &keys)?;
    let notes = Notes::read(&mut tiff)?;
    let kind = notes.kind(bands).unwrap_or(Kind::CRISP);
    if kind.tracks() < bands {
        warnings.push(fault!(
            "read the first of the {bands} bands of {name}";
            "`gdal_translate -b 2` picks another"
        ));
    }

    let no_data = tiff
        .get_tag_ascii_string(Tag::GdalNodata)
        .ok()
        .and_then(|text| text.trim().parse().ok());
    let marks: Vec<f64> = no_data.into_iter().chain(missing).collect();
    let mut heights = tiling.samples(&mut tiff, kind.tracks())?;
    for band in 0..kind.tracks() {
        let scale = notes.number("scale", band).unwrap_or(z_scale);
        let offset = notes.number("offset", band).unwrap_or(z_offset);
        for height in heights.iter_mut().skip(band).step_by(kind.tracks()) {
            let is_missing = marks.iter().any(|&mark| is_mark(*height, mark));
            *height = if is_missing {
                f64::NAN
            } else {
                *height * scale + offset
            };
        }
    }

    // A raster counts its rows from the north.
    if step[1] > 0.0 {
        let rows = heights.rchunks(counts[0] * kind.tracks());
        heights = rows.flatten().copied().collect();
    }
    if has_mask(&mut tiff) {
        warnings.push(fault!(
            "{name} has a mask, and the cells under it are read like the others";
            "`gdalwarp -dstnodata -9999` marks them as missing"
        ));
    }

    let unit = notes
        .get("unittype", 0)
        .and_then(|unit| Name::new(&format!("z ({unit})")).unit());
    Ok(Raster {
        kind,
        corner: [
            corner[0],
            corner[1].min(corner[1] + counts[1] as f64 * step[1]),
        ],
        cell: step.map(f64::abs),
        counts,
        heights,
        crs: keys.crs(name, warnings),
        unit: unit.or(keys.vertical_unit()),
    })
}

pub fn write(staged: &mut Staged, path: &Path, raster: &Raster) -> Result<()> {
    let bytes = encoded(raster).map_err(|error| fault!("cannot make a TIFF of this: {error}"))?;
    staged.add(path, |out| out.write_all(&bytes))
}

fn band_names(kind: Kind) -> String {
    let item = |(band, name): (usize, &str)| {
        format!("<Item name=\"DESCRIPTION\" sample=\"{band}\" role=\"description\">{name}</Item>")
    };
    let items: String = kind.track_names().enumerate().map(item).collect();
    format!("<GDALMetadata>{items}</GDALMetadata>")
}

fn encoded(raster: &Raster) -> TiffResult<Vec<u8>> {
    const FLOATS: u16 = 3;
    const GREY: u16 = 1;
    let [columns, rows] = raster.counts;
    let bands = raster.kind.tracks();
    let mark = raster.mark();

    let mut bytes = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut bytes)?;
    let mut image = encoder.image_directory()?;

    let rows_a_strip = STRIP.div_ceil(columns * bands);
    let mut offsets = Vec::new();
    let mut sizes = Vec::new();
    for strip in raster.heights.chunks(rows_a_strip * columns * bands) {
        let marked: Vec<f64> = strip
            .iter()
            .map(|&height| if height.is_nan() { mark } else { height })
            .collect();
        offsets.push(u32::try_from(image.write_data(&marked[..])?)?);
        sizes.push(u32::try_from(size_of_val(strip))?);
    }

    image.write_tag(Tag::ImageWidth, columns as u32)?;
    image.write_tag(Tag::ImageLength, rows as u32)?;
    image.write_tag(Tag::RowsPerStrip, rows_a_strip as u32)?;
    image.write_tag(Tag::StripOffsets, &offsets[..])?;
    image.write_tag(Tag::StripByteCounts, &sizes[..])?;
    image.write_tag(Tag::Compression, 1_u16)?;
    image.write_tag(Tag::PlanarConfiguration, 1_u16)?;
    image.write_tag(Tag::PhotometricInterpretation, GREY)?;
    image.write_tag(Tag::SamplesPerPixel, bands as u16)?;
    image.write_tag(Tag::BitsPerSample, &vec![64_u16; bands][..])?;
    image.write_tag(Tag::SampleFormat, &vec![FLOATS; bands][..])?;
    if bands > 1 {
        image.write_tag(Tag::ExtraSamples, &vec![0_u16; bands - 1][..])?;
    }

    let north = raster.corner[1] + rows as f64 * raster.cell[1];
    image.write_tag(
        Tag::ModelPixelScaleTag,
        &[raster.cell[0], raster.cell[1], 0.0][..],
    )?;
    image.write_tag(
        Tag::ModelTiepointTag,
        &[0.0, 0.0, 0.0, raster.corner[0], north, 0.0][..],
    )?;
    let keys = GeoKeys::new(raster.crs);
    image.write_tag(Tag::GeoKeyDirectoryTag, &keys.directory[..])?;
    if !keys.texts.is_empty() {
        image.write_tag(Tag::GeoAsciiParamsTag, keys.texts.as_str())?;
    }
    image.write_tag(GDAL_METADATA, band_names(raster.kind).as_str())?;
    image.write_tag(Tag::GdalNodata, Exact(mark).to_string().as_str())?;

    image.finish()?;
    Ok(bytes.into_inner())
}
