//! GeoTIFF in and out, a band for each track.

use super::geokeys::GeoKeys;
use super::mask;
use super::sidecars::{self, Grid, Notes};
use super::tiles::{self, Tiff, Tiling};
use crate::base::number::Exact;
use crate::base::{Result, Warnings, fail, fault};
use crate::fuzzy::Kind;
use crate::io::atomic::Staged;
use crate::io::raster::Raster;
use std::io::Cursor;
use std::path::Path;
use tiff::TiffResult;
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

/// The tags that tie the cells to the map.
struct Ties {
    matrix: Vec<f64>,
    scale: Vec<f64>,
    point: Vec<f64>,
}

impl Ties {
    fn read(tiff: &mut Tiff<'_>) -> Self {
        let mut numbers = |tag: Tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
        Self {
            matrix: numbers(Tag::ModelTransformationTag),
            scale: numbers(Tag::ModelPixelScaleTag),
            point: numbers(Tag::ModelTiepointTag),
        }
    }

    fn grid(&self, keys: &GeoKeys) -> Result<Option<Grid>> {
        let (corner, step) = match (&self.matrix[..], &self.scale[..], &self.point[..]) {
            (_, &[dx, dy, ..], &[i, j, _, x, y, ..]) => ([x - i * dx, y + j * dy], [dx, -dy]),
            (&[dx, 0.0, _, x, 0.0, dy, _, y, ..], ..) => ([x, y], [dx, dy]),
            ([], ..) => return Ok(None),
            _ => fail!("the raster is rotated"; "`gdalwarp` turns it north up"),
        };
        let shift = if keys.cells_are_points() { 0.5 } else { 0.0 };
        Ok(Some(Grid {
            corner: [0, 1].map(|axis| corner[axis] - shift * step[axis]),
            step,
        }))
    }

    /// With a vertical system, the tags also give the heights' scale and offset.
    fn calibration(&self, keys: &GeoKeys) -> [f64; 2] {
        match (&self.scale[..], &self.point[..]) {
            (&[_, _, dz], &[_, _, k, _, _, z]) if dz != 0.0 && keys.has_vertical_system() => {
                [dz, z - k * dz]
            }
            _ => [1.0, 0.0],
        }
    }
}

/// The raster's place, from the first that has it in GDAL's order: the .aux.xml, the TIFF itself, a
/// world file.
fn grid(path: &Path, ties: &Ties, keys: &GeoKeys, notes: &Notes) -> Result<Grid> {
    let found = (notes.grid().transpose())
        .or_else(|| ties.grid(keys).transpose())
        .or_else(|| sidecars::world_file(path).transpose())
        .transpose()?;
    let Some(grid) = found else {
        fail!("the TIFF does not say where it lies"; "export it as a GeoTIFF");
    };
    if !(grid.step[0] > 0.0 && grid.step.iter().all(|step| step.is_normal())) {
        fail!("the cells have no usable size");
    }
    Ok(grid)
}

pub fn read(
    path: &Path,
    name: &str,
    bytes: &[u8],
    missing: Option<f64>,
    warnings: &mut Warnings,
) -> Result<Raster> {
    let mut tiff = tiles::open(bytes)?;
    let tiling = Tiling::read(&mut tiff, bytes.len())?;
    let Tiling { counts, bands, .. } = tiling;

    let keys = GeoKeys {
        directory: tiff
            .get_tag_u16_vec(Tag::GeoKeyDirectoryTag)
            .unwrap_or_default(),
        numbers: tiff
            .get_tag_f64_vec(Tag::GeoDoubleParamsTag)
            .unwrap_or_default(),
        texts: tiff
            .get_tag_ascii_string(Tag::GeoAsciiParamsTag)
            .unwrap_or_default(),
    };
    let notes = Notes::read(
        path,
        &tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default(),
    )?;
    let ties = Ties::read(&mut tiff);
    let Grid { corner, step } = grid(path, &ties, &keys, &notes)?;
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
    notes.calibrate(&mut heights, kind.tracks(), &marks, ties.calibration(&keys));

    if let Some(mask) = mask::read(path, bytes, counts)? {
        let cells = heights.chunks_mut(kind.tracks()).zip(mask);
        for (cell, _) in cells.filter(|(_, shown)| *shown == 0.0) {
            cell.fill(f64::NAN);
        }
    }

    // A raster counts its rows from the north.
    if step[1] > 0.0 {
        let rows = heights.rchunks(counts[0] * kind.tracks());
        heights = rows.flatten().copied().collect();
    }

    let own = keys.system(name, warnings);
    let system = notes.system(path, own, warnings);
    Ok(Raster {
        kind,
        corner: [
            corner[0],
            corner[1].min(corner[1] + counts[1] as f64 * step[1]),
        ],
        cell: step.map(f64::abs),
        counts,
        heights,
        crs: system.crs.clone(),
        vertical: system.heights,
    })
}

pub fn write(staged: &mut Staged, path: &Path, raster: &Raster) -> Result<()> {
    let bytes = encoded(raster).map_err(|error| fault!("cannot make a TIFF of this: {error}"))?;
    sidecars::remove_stale(staged, path);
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
    let keys = GeoKeys::new(raster.crs.clone());
    image.write_tag(Tag::GeoKeyDirectoryTag, &keys.directory[..])?;
    if !keys.texts.is_empty() {
        image.write_tag(Tag::GeoAsciiParamsTag, keys.texts.as_str())?;
    }
    image.write_tag(GDAL_METADATA, band_names(raster.kind).as_str())?;
    image.write_tag(Tag::GdalNodata, Exact(mark).to_string().as_str())?;

    image.finish()?;
    Ok(bytes.into_inner())
}
