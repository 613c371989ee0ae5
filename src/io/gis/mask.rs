//! The mask of a GeoTIFF, which says which cells have a value: a later image, or a .msk file.

use super::sidecars;
use super::tiles::{self, Tiff, Tiling, unreadable};
use crate::base::{Result, fail};
use crate::io::text;
use std::path::Path;
use tiff::tags::{ByteOrder, Tag};

/// The flag of `NewSubfileType`, and the value of `PhotometricInterpretation`, for a mask.
const MASK: u16 = 4;
const GREY: u16 = 1;
const MOST_IMAGES: usize = 32;

/// A number for each cell, which is 0 where the cell has no value.
pub fn read(path: &Path, bytes: &[u8], counts: [usize; 2]) -> Result<Option<Vec<f64>>> {
    let mut tiff = tiles::open(bytes)?;
    let (file, image) = match (inner_mask(&mut tiff), sidecars::mask(path)) {
        (Some(image), _) => (as_grey(bytes, &mut tiff), image),
        (None, Some(beside)) => (text::read_file(&beside)?, 0),
        (None, None) => return Ok(None),
    };

    let mut mask = tiles::open(&file)?;
    mask.seek_to_image(image).map_err(unreadable)?;
    let tiling = Tiling::read(&mut mask, file.len())?;
    if tiling.counts != counts {
        fail!("its mask is that of another raster"; "remove the .msk beside it, or export it again");
    }
    tiling.samples(&mut mask, 1).map(Some)
}

/// Moves on to the mask at full size, and gives its place among the images.
fn inner_mask(tiff: &mut Tiff<'_>) -> Option<usize> {
    (1..MOST_IMAGES)
        .map_while(|image| {
            tiff.seek_to_image(image).ok()?;
            Some((image, tiff.get_tag_u32(Tag::NewSubfileType).ok()))
        })
        .find_map(|(image, flags)| (flags == Some(MASK.into())).then_some(image))
}

/// A copy of the file in which the current image calls itself grey, since the decoder refuses masks.
fn as_grey(bytes: &[u8], tiff: &mut Tiff<'_>) -> Vec<u8> {
    const SHORT: u16 = 3;
    let short = match tiff.byte_order() {
        ByteOrder::LittleEndian => u16::to_le_bytes,
        ByteOrder::BigEndian => u16::to_be_bytes,
    };
    // An entry is a tag, a type, a count and a value. BigTIFF's counts are wider.
    let entry = [Tag::PhotometricInterpretation.to_u16(), SHORT].map(short);
    let is_big = bytes[2..4] == short(43);
    let value = if is_big { 12 } else { 8 };

    let mut copy = bytes.to_vec();
    let start = tiff.ifd_pointer().map_or(0, |pointer| pointer.0 as usize);
    let directory = copy.get_mut(start..).unwrap_or_default();
    let found = memchr::memmem::find(directory, entry.as_flattened());
    if let Some(value) = found.and_then(|at| directory.get_mut(at + value..at + value + 2)) {
        value.copy_from_slice(&short(GREY));
    }
    copy
}
