//! The cells of a TIFF, a strip or a tile at a time, so that memory follows what the
//! file holds and not what its header says.

use super::bytes::cut_short;
use crate::base::{Fault, Result, fail, fault, limits, work};
use std::io::Cursor;
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

/// No compression of TIFF shrinks cells by more than this.
const MOST_COMPRESSION: f64 = 5000.0;

pub type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

pub fn unreadable(error: impl std::fmt::Display) -> Fault {
    fault!(
        "the TIFF cannot be read: {}", error.to_string().to_lowercase();
        "if it is whole, `gdal_translate -co COMPRESS=DEFLATE` makes one that can"
    )
}

pub fn open(bytes: &[u8]) -> Result<Tiff<'_>> {
    let mut room = Limits::default();
    room.decoding_buffer_size = 16 * limits::POINTS;
    let tiff = Decoder::new(Cursor::new(bytes)).map_err(unreadable)?;
    Ok(tiff.with_limits(room))
}

/// A strip counts as a tile that is as wide as the image.
pub struct Tiling {
    /// Columns and rows.
    pub counts: [usize; 2],
    pub bands: usize,
    /// The columns and rows of a tile.
    tile: [usize; 2],
    /// Each band has tiles of its own.
    is_planar: bool,
    /// Each tile's size, in bytes. A sparse file gives 0 for a tile without values.
    sizes: Vec<u64>,
}

impl Tiling {
    pub fn read(tiff: &mut Tiff<'_>, file_size: usize) -> Result<Self> {
        check_grey(tiff)?;
        let (columns, rows) = tiff.dimensions().map_err(unreadable)?;
        limits::check_points(f64::from(columns) * f64::from(rows))?;

        let (width, height) = tiff.chunk_dimensions();
        let (sizes, height) = match tiff.get_chunk_type() {
            ChunkType::Strip => (Tag::StripByteCounts, height.min(rows)),
            ChunkType::Tile => (Tag::TileByteCounts, height),
        };
        let tiling = Self {
            counts: [columns as usize, rows as usize],
            bands: tag_number(tiff, Tag::SamplesPerPixel),
            tile: [width as usize, height as usize],
            is_planar: tag_number(tiff, Tag::PlanarConfiguration) == 2,
            sizes: tiff.get_tag_u64_vec(sizes).map_err(unreadable)?,
        };

        let is_packed = tag_number(tiff, Tag::Compression) != 1 || tiling.sizes.contains(&0);
        let most = file_size as f64 * if is_packed { MOST_COMPRESSION } else { 1.0 };
        let cells = f64::from(columns.max(width)) * f64::from(rows.max(height));
        if tiling.tile.contains(&0) || cells * tiling.bands as f64 > most {
            return Err(cut_short());
        }
        Ok(tiling)
    }

    /// The first `wanted` bands of each cell in turn, with NaN where there is no tile.
    pub fn samples(&self, tiff: &mut Tiff<'_>, wanted: usize) -> Result<Vec<f64>> {
        let [columns, rows] = self.counts;
        let across = columns.div_ceil(self.tile[0]);
        let tiles = across * rows.div_ceil(self.tile[1]);
        let planes = if self.is_planar { wanted } else { 1 };
        let stored = if self.is_planar { 1 } else { self.bands };
        let copied = wanted / planes;

        // Rows keep their padding, since the LZW decoder can fail when it skips that.
        let stride = self.tile[0] * stored;
        let bits = bits_a_sample(tiff)?;
        let stride_in_bytes = (stride * bits).div_ceil(8);

        let mut samples = Vec::new();
        for index in 0..tiles * planes {
            work::proceed()?;
            if *self.sizes.get(index).ok_or_else(cut_short)? == 0 {
                continue;
            }

            let mut tile = DecodingResult::U8(Vec::new());
            tiff.read_chunk_to_buffer(&mut tile, index as u32, stride_in_bytes)
                .map_err(unreadable)?;
            let tile = match tile {
                DecodingResult::U8(bytes) if bits == 1 => unpacked(&bytes, stride),
                tile => widened(tile)?,
            };

            let left = index % across * self.tile[0];
            let top = index % tiles / across * self.tile[1];
            let width = self.tile[0].min(columns - left);
            let bottom = rows.min(top + self.tile[1]);
            if tile.len() < (bottom - top) * stride {
                return Err(cut_short());
            }

            samples.resize(samples.len().max(bottom * columns * wanted), f64::NAN);
            for (row, line) in (top..bottom).zip(tile.chunks(stride)) {
                let start = (row * columns + left) * wanted + index / tiles;
                let cells = line.chunks(stored).take(width);
                for (to, from) in samples[start..].chunks_mut(wanted).zip(cells) {
                    to[..copied].copy_from_slice(&from[..copied]);
                }
            }
        }
        samples.resize(rows * columns * wanted, f64::NAN);
        Ok(samples)
    }
}

fn tag_number(tiff: &mut Tiff<'_>, tag: Tag) -> usize {
    tiff.get_tag_u32(tag).unwrap_or(1) as usize
}

fn bits_a_sample(tiff: &mut Tiff<'_>) -> Result<usize> {
    match tiff.colortype().map_err(unreadable)?.bit_depth() {
        bits @ (1 | 8 | 16 | 32 | 64) => Ok(bits.into()),
        bits => Err(unusual_cells(&format!("{bits}-bit numbers"))),
    }
}

fn unusual_cells(what: &str) -> Fault {
    fault!(
        "the TIFF's cells are {what}";
        "`gdal_translate -ot Float64` makes one that fzs reads"
    )
}

fn check_grey(tiff: &mut Tiff<'_>) -> Result<()> {
    match tag_number(tiff, Tag::PhotometricInterpretation) {
        // The decoder would invert the numbers.
        0 => fail!(
            "the TIFF is stored as a negative, with white for zero";
            "`gdal_translate -co PHOTOMETRIC=MINISBLACK` makes one that fzs reads"
        ),
        1 => Ok(()),
        _ => fail!("the TIFF is a colour picture, and holds no heights"),
    }
}

/// Rows of `length` single bits, each of which starts a new byte.
fn unpacked(bytes: &[u8], length: usize) -> Vec<f64> {
    let bit = |row: &[u8], at: usize| {
        row.get(at / 8)
            .map(|byte| f64::from(byte >> (7 - at % 8) & 1))
    };
    let rows = bytes.chunks(length.div_ceil(8));
    rows.flat_map(|row| (0..length).map_while(move |at| bit(row, at)))
        .collect()
}

fn widened(samples: DecodingResult) -> Result<Vec<f64>> {
    fn each<T: Into<f64>>(samples: Vec<T>) -> Vec<f64> {
        samples.into_iter().map(Into::into).collect()
    }

    Ok(match samples {
        DecodingResult::U8(samples) => each(samples),
        DecodingResult::U16(samples) => each(samples),
        DecodingResult::U32(samples) => each(samples),
        DecodingResult::I8(samples) => each(samples),
        DecodingResult::I16(samples) => each(samples),
        DecodingResult::I32(samples) => each(samples),
        DecodingResult::F16(samples) => each(samples),
        DecodingResult::F32(samples) => each(samples),
        DecodingResult::F64(samples) => samples,
        _ => return Err(unusual_cells("64-bit integers")),
    })
}
